"""Numbers with all their digits. Python's own `str` refuses an integer of more than 4,300."""

import dataclasses
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, Context, Decimal
from fractions import Fraction
from typing import Any

#: Arithmetic in it rounds nothing.
EXACT = Context(prec=MAX_PREC, Emax=MAX_EMAX, Emin=MIN_EMIN)
# `str` takes this many under the lowest limit that Python can be given.
_SHORT_BITS = 2048


def decimal_of(whole: int) -> Decimal:
    """By halves, since `Decimal(whole)` takes quadratic time."""
    if whole.bit_length() <= _SHORT_BITS:
        return Decimal(whole)
    half = whole.bit_length() // 2
    high, low = whole >> half, whole & ((1 << half) - 1)
    return EXACT.fma(decimal_of(high), EXACT.power(2, half), decimal_of(low))


def full_str(value: object) -> str:
    """What `str` would give without its limit."""
    if isinstance(value, int) and value.bit_length() > _SHORT_BITS:
        return str(decimal_of(value))
    if isinstance(value, Fraction):
        denominator = f"/{full_str(value.denominator)}" if value.denominator > 1 else ""
        return full_str(value.numerator) + denominator
    return str(value)


def full_repr(value: object) -> str:
    """What `repr` would give without its limit."""
    if isinstance(value, Fraction):
        return f"Fraction({full_str(value.numerator)}, {full_str(value.denominator)})"
    if type(value) is dict:
        items = (f"{full_repr(key)}: {full_repr(item)}" for key, item in value.items())
        return "{" + ", ".join(items) + "}"
    return full_str(value) if type(value) is int else repr(value)


def repr_of_fields(self: Any) -> str:
    """A `__repr__` for a dataclass: what its own would give without the limit."""
    names = (field.name for field in dataclasses.fields(self) if field.repr)
    fields = ", ".join(f"{name}={full_repr(getattr(self, name))}" for name in names)
    return f"{type(self).__qualname__}({fields})"
