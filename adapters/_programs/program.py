"""A linear program with names and exact numbers. A bound of None is infinite."""

import functools
import math
from collections.abc import Hashable
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ...weights import Exact, exact

# How far arithmetic may have moved a float from the number that was meant.
_NOISE_IN_ULPS = 4
_SHORT_DIGITS, _SMALL_DENOMINATOR = 12, 1000


@dataclass(slots=True)
class Column:
    lower: Exact | None = 0
    upper: Exact | None = None
    is_integer: bool = False


@dataclass(slots=True, eq=False)
class Row:
    name: Any
    coefficients: dict[Hashable, Exact]
    lower: Exact | None = None
    upper: Exact | None = None


@dataclass
class Program:
    columns: dict[Hashable, Column] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    objective: dict[Hashable, Exact] = field(default_factory=dict)
    constant: Exact = 0
    #: 1 if the objective is minimised, and -1 if maximised.
    sense: int = 1
    #: What numbers that are not whole are reported as.
    kind: type = Decimal


class Unbounded(ValueError):
    """If the program has a solution at all, it has ever better ones."""


def quotient(dividend: Exact, divisor: Exact) -> Exact:
    return whole_if_possible(Fraction(dividend, divisor))


def whole_if_possible(number: Exact) -> Exact:
    return number.numerator if number.denominator == 1 else number


def meant(number: Any, place: str) -> Exact:
    """A float that is a few roundings from a short decimal or a simple fraction counts as that."""
    if type(number) is int:
        return number
    if isinstance(number, float) and math.isfinite(number):
        return _without_noise(float(number))
    try:
        return whole_if_possible(exact(number, place))
    except (TypeError, ValueError) as error:
        raise type(error)(str(error).replace(": the weight ", ": ")) from None


def meant_bound(number: Any, side: int, place: str) -> Exact | None:
    """`side` is -1 for a lower bound, and 1 for an upper one."""
    return None if number is None or number == side * math.inf else meant(number, place)


@functools.lru_cache(maxsize=4096)
def _without_noise(number: float) -> Exact:
    if number.is_integer():
        return int(Decimal(repr(number)))
    short = Fraction(f"{number:.{_SHORT_DIGITS}g}")
    for simple in short, Fraction(number).limit_denominator(_SMALL_DENOMINATOR):
        if abs(float(simple) - number) <= _NOISE_IN_ULPS * math.ulp(number):
            return whole_if_possible(simple)
    return Fraction(repr(number))
