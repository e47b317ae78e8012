"""Exact weights: the caller's numbers as whole multiples of one unit, and back."""

import math
import numbers
from collections.abc import Callable, Iterable, Sequence
from decimal import MAX_PREC, Context, Decimal
from fractions import Fraction
from typing import Any

from ._kernel import in_common_unit
from .errors import shown
from .limits import MAX_DENOMINATOR_BITS, MAX_WEIGHT_DIGITS

Number = int | float | Decimal | Fraction
Exact = int | Fraction

# Where kinds are mixed, a cost has the one that comes last.
_KINDS: tuple[type, ...] = (int, float, Decimal, Fraction)


def kind_of(weights: Iterable[Any]) -> type:
    """The type that a sum of these weights is reported in."""
    return max(map(_kind, set(map(type, weights))), key=_KINDS.index, default=int)


def _kind(given: type) -> type:
    if issubclass(given, numbers.Integral):
        return int
    if issubclass(given, numbers.Rational):
        return Fraction
    return Decimal if issubclass(given, Decimal) else float


def is_infinite(weight: Any) -> bool:
    """Whether it makes its clause hard."""
    if isinstance(weight, Decimal):
        return weight.is_infinite() and weight > 0
    return isinstance(weight, numbers.Real) and bool(weight == math.inf)


def exact(weight: Any, place: str) -> Exact:
    """The value of a weight. A float counts as its shortest decimal. Errors name `place`."""
    if isinstance(weight, numbers.Integral):
        return int(weight)
    if isinstance(weight, numbers.Rational):
        return Fraction(int(weight.numerator), int(weight.denominator))
    if not isinstance(weight, Decimal | numbers.Real):
        raise TypeError(f"{place}: the weight {shown(weight)} is not a number")
    decimal = Decimal(str(weight))
    if not decimal.is_finite():
        raise ValueError(f"{place}: the weight {shown(weight)} is not a finite number")
    if decimal and abs(decimal.adjusted()) > MAX_WEIGHT_DIGITS:
        raise ValueError(
            f"{place}: the weight {shown(weight)} is past the limit of {MAX_WEIGHT_DIGITS} digits"
        )
    return Fraction(decimal) if decimal else 0


def decimal_places(value: Exact) -> int | None:
    """How many digits follow its decimal point. None if they never end."""
    denominator = value.denominator
    twos = (denominator & -denominator).bit_length() - 1
    fives = round(math.log(denominator >> twos, 5))
    return max(twos, fives) if 5**fives << twos == denominator else None


def as_kind(value: Exact, kind: type) -> Number:
    """`value` in the caller's kind of number. Only a float is rounded, once, to the nearest.

    What no float can hold is a Decimal, and what no Decimal can hold is a Fraction.
    """
    if kind is Fraction:
        return Fraction(value)
    if kind is int:
        return int(value)
    if kind is float:
        try:
            return float(value)
        except OverflowError:
            pass
    places = decimal_places(value)
    if places is None:
        return value
    sign, digits, _ = Decimal(value.numerator * (10**places // value.denominator)).as_tuple()
    return Decimal((sign, digits, -places))


class Weights:
    """The soft clauses' weights: `multiples[i] * unit` is exactly the i-th.

    Errors name `place(position)`.
    """

    def __init__(
        self, given: Sequence[Any], place: Callable[[int], str] = "soft clause {}".format
    ) -> None:
        types = set(map(type, given))
        self.kind: type = max(map(_kind, types), key=_KINDS.index, default=int)
        quick = None
        is_decimal = all(issubclass(each, numbers.Real | Decimal) for each in types)
        if is_decimal and self.kind is not Fraction and types != {int}:
            quick = in_common_unit(given if type(given) is list else list(given))
        if quick is not None:
            self.multiples, digits, exponent = quick
            denominator = 10**-exponent
        else:
            denominator, whole = _on_one_denominator(given, types, place)
            digits = math.gcd(*whole) or 1
            self.multiples = whole if digits == 1 else [weight // digits for weight in whole]
        self.unit: Exact = digits if denominator == 1 else Fraction(digits, denominator)
        self._are_all_zero = not any(self.multiples)

    def append(self, weight: Any) -> int:
        """Adds a weight, or raises and changes nothing. Returns the factor by which the earlier
        multiples grew, which is 1 unless the unit had to shrink."""
        place = f"soft clause {len(self.multiples)}"
        value = exact(weight, place)
        unit: Exact = max(value, -value) if self._are_all_zero and value else self.unit
        multiple, rest = divmod(value, unit)
        factor = 1
        if rest:
            multiple, factor = Fraction(value, unit).as_integer_ratio()
            unit = Fraction(unit, factor)
            _check_denominator(unit.denominator, place)
            self.multiples = [earlier * factor for earlier in self.multiples]
        self.unit = unit
        self._are_all_zero &= not value
        self.multiples.append(multiple)
        if type(weight) is not self.kind:
            self.kind = max(self.kind, _kind(type(weight)), key=_KINDS.index)
        return factor

    def exact_numbers(self, multiples: list[int]) -> list[Number]:
        """As `number` for each, but with Decimals for floats, whose sums would be rounded."""
        if self.kind is int:
            return [multiple * self.unit for multiple in multiples]
        places = decimal_places(self.unit)
        if self.kind is Fraction or places is None:
            return [Fraction(multiple * self.unit) for multiple in multiples]
        digits, exact_context = int(self.unit * 10**places), Context(prec=MAX_PREC)
        return [Decimal(multiple * digits).scaleb(-places, exact_context) for multiple in multiples]

    def number(self, multiple: int) -> Number:
        return as_kind(multiple * self.unit, self.kind)


def _on_one_denominator(
    given: Sequence[Any], types: set[type], place: Callable[[int], str]
) -> tuple[int, list[int]]:
    if types == {int}:
        return 1, list(given)
    values = []
    denominator = 1
    for position, weight in enumerate(given):
        try:
            values.append(exact(weight, ""))
        except (TypeError, ValueError) as error:
            raise type(error)(f"{place(position)}{error}") from None
        if denominator % values[-1].denominator:
            denominator = math.lcm(denominator, values[-1].denominator)
            _check_denominator(denominator, place(position))
    return denominator, [value.numerator * (denominator // value.denominator) for value in values]


def _check_denominator(denominator: int, place: str) -> None:
    if denominator.bit_length() > MAX_DENOMINATOR_BITS:
        raise ValueError(
            f"{place}: with this weight, the common denominator of all is past the limit of "
            f"2**{MAX_DENOMINATOR_BITS}. Round them, or give them as floats."
        )
