"""Sums of many fractions. Added one by one, each would meet the denominator of all before it."""

import math
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from typing import overload

from ...steps import Steps, chunks, finish
from ...weights import Exact


def exact_sum(numbers: Iterable[Exact]) -> Exact:
    return finish(summing(numbers))


def summing(numbers: Iterable[Exact]) -> Steps[Exact]:
    """Adds up those with the same denominator, and then those sums in pairs."""
    numerators: dict[int, int] = defaultdict(int)
    for chunk in chunks(numbers):
        for number in chunk:
            numerators[number.denominator] += number.numerator
        yield len(chunk)
    whole = numerators.pop(1, 0)
    # As in counting in binary, only sums of equally many fractions meet.
    partial: list[Fraction] = []
    for count, (denominator, numerator) in enumerate(numerators.items(), 1):
        partial.append(Fraction(numerator, denominator))
        for _ in range((count & -count).bit_length() - 1):
            partial.append(partial.pop() + partial.pop())
            yield 1
    return sum(reversed(partial)) + whole


@overload
def common_denominator(numbers: Iterable[Exact]) -> Steps[int]: ...
@overload
def common_denominator(numbers: Iterable[Exact], most_bits: int) -> Steps[int | None]: ...
def common_denominator(numbers: Iterable[Exact], most_bits: float = math.inf) -> Steps[int | None]:
    """None as soon as it has more bits than that."""
    common = 1
    seen: set[int] = set()
    for chunk in chunks(numbers):
        new = {number.denominator for number in chunk} - seen
        seen |= new
        common = math.lcm(common, math.lcm(*new))
        if common.bit_length() > most_bits:
            return None
        yield len(chunk)
    return common
