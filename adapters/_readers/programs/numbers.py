"""The numbers of LP and MPS files."""

import math
from fractions import Fraction

from ....errors import shown
from ....reader.words import WordError, is_infinity, number
from ....weights import Exact

# Solvers write an infinite bound as this, or more.
_INFINITE_BOUND = 10**20


def finite(word: str) -> Exact:
    value = number(word, "number")
    return value if isinstance(value, int) else Fraction(value)


def extended(word: str) -> Exact | float:
    """It may be infinite."""
    if is_infinity(word.removeprefix("-")):
        return -math.inf if word.startswith("-") else math.inf
    return finite(word)


def limit(value: Exact | float, side: int, *, of_variable: bool = False) -> Exact | None:
    """`side` is -1 for a lower limit, and 1 for an upper one."""
    if value == side * math.inf or (of_variable and side * value >= _INFINITE_BOUND):
        return None
    if isinstance(value, float):
        raise WordError(f"{'an upper' if side > 0 else 'a lower'} limit cannot be {shown(value)}")
    return value
