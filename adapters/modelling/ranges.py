"""The values that a sum can take."""

import math
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from ...weights import Exact
from .traversal import Terms


def range_of(terms: Terms) -> tuple[Exact, Exact]:
    """A value that it is never below, and one that it is never above."""
    least = most = terms.constant
    cases: dict[Any, dict[int, Exact]] = defaultdict(lambda: defaultdict(int))
    for part, coefficient in terms.coefficients.items():
        if part._is_case:
            cases[part._parts[0]][part.value] += coefficient
            continue
        ends = (0, 1) if part._is_constraint else (part._least, part._most)
        least += coefficient * ends[coefficient < 0]
        most += coefficient * ends[coefficient > 0]
    for by_value in cases.values():  # An integer has one value at a time.
        least += min(0, *by_value.values())
        most += max(0, *by_value.values())
    return least, most


def in_whole_steps(sums: Sequence[Terms]) -> tuple[Exact, list[Terms]]:
    """The largest number that divides all of theirs, and the sums divided by it."""
    numbers = [n for each in sums for n in (each.constant, *each.coefficients.values())]
    divisor = math.gcd(*(number.numerator for number in numbers)) or 1
    common = math.lcm(*{number.denominator for number in numbers})

    def divided(number: Exact) -> int:
        return number.numerator // divisor * (common // number.denominator)

    whole = [
        Terms(
            {part: divided(c) for part, c in each.coefficients.items()}, divided(each.constant), int
        )
        for each in sums
    ]
    return divisor if common == 1 else Fraction(divisor, common), whole
