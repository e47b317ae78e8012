"""Exact weights: the caller's numbers as whole multiples of one unit, and back."""

import itertools
import math
import numbers
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ._kernel import in_common_unit
from .digits import EXACT, decimal_of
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
    decimal = Decimal(text := str(weight))
    if not decimal.is_finite():
        raise ValueError(f"{place}: the weight {shown(weight)} is not a finite number")
    if not decimal:
        return 0
    if len(text) > MAX_WEIGHT_DIGITS:
        decimal = decimal.normalize(EXACT)
    # Each decimal place adds at least a bit to the denominator.
    is_too_fine = len(text) > MAX_DENOMINATOR_BITS and len(str(decimal)) > MAX_DENOMINATOR_BITS
    if is_too_fine or abs(decimal.adjusted()) > MAX_WEIGHT_DIGITS:
        raise ValueError(
            f"{place}: the weight {shown(weight)} is past the limit of {MAX_WEIGHT_DIGITS} digits"
        )
    return Fraction(decimal)


def exact_sum(values: Iterable[Exact]) -> Exact:
    """In pairs: a running total would carry its long denominator through every addition."""
    sums = list(values)
    while len(sums) > 1:
        sums = [a + b for a, b in itertools.zip_longest(sums[::2], sums[1::2], fillvalue=0)]
    return sum(sums)


def negated(number: Any) -> Any:
    """A Decimal's own minus would round it, or overflow."""
    return number.copy_negate() if isinstance(number, Decimal) else -number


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
    return decimal_of(value.numerator * (10**places // value.denominator)).scaleb(-places, EXACT)


class ScaledList:
    """Whole numbers that are often all multiplied. That is put off until they are read."""

    def __init__(self, values: list[int]) -> None:
        self._values = values
        #: Each factor, and how many of the first values it is owed to.
        self._owed: list[tuple[int, int]] = []

    def __len__(self) -> int:
        return len(self._values)

    @property
    def last(self) -> int:
        is_owed = bool(self._owed) and self._owed[-1][1] == len(self._values)
        return self.values[-1] if is_owed else self._values[-1]

    @property
    def values(self) -> list[int]:
        if self._owed:
            values, product = self._values.copy(), 1
            for (factor, end), (_, start) in itertools.pairwise([*self._owed[::-1], (1, 0)]):
                product *= factor
                values[start:end] = [value * product for value in values[start:end]]
            self._values, self._owed = values, []
        return self._values

    def append(self, value: int) -> None:
        self._values.append(value)

    def replace(self, position: int, value: int) -> None:
        self.values[position] = value

    def multiply(self, factor: int) -> None:
        self._owed.append((factor, len(self._values)))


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
            multiples, digits, exponent = quick
            denominator = 10**-exponent
        else:
            multiples, digits, denominator = _in_largest_unit(given, types, place)
        self.scaled = ScaledList(multiples)
        self.unit: Exact = digits if denominator == 1 else Fraction(digits, denominator)
        self._are_all_zero = not any(multiples)

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "multiples" in state:  # Version 0.1 pickled them as a plain list.
            state["scaled"] = ScaledList(state.pop("multiples"))
        self.__dict__.update(state)

    @property
    def multiples(self) -> list[int]:
        return self.scaled.values

    def append(self, weight: Any) -> int:
        """Adds a weight, or raises and changes nothing. Returns the factor by which the earlier
        multiples grew, which is 1 unless the unit had to shrink."""
        multiple, factor = self._admit(weight, len(self.scaled))
        self.scaled.append(multiple)
        return factor

    def replace(self, position: int, weight: Any) -> int:
        """As `append`, in place of an earlier weight."""
        multiple, factor = self._admit(weight, position)
        self.scaled.replace(position, multiple)
        return factor

    def _admit(self, weight: Any, position: int) -> tuple[int, int]:
        """Its multiple, and the factor by which the unit shrinks for it."""
        place = f"soft clause {position}"
        value = exact(weight, place)
        unit: Exact = max(value, -value) if self._are_all_zero and value else self.unit
        multiple, rest = divmod(value, unit)
        factor = 1
        if rest:
            multiple, factor = Fraction(value, unit).as_integer_ratio()
            unit = Fraction(unit, factor)
            _check_denominator(unit.denominator, place)
            self.scaled.multiply(factor)
        self.unit = unit
        self._are_all_zero &= not value
        if type(weight) is not self.kind:
            self.kind = max(self.kind, _kind(type(weight)), key=_KINDS.index)
        return multiple, factor

    def exact_numbers(self, multiples: list[int]) -> list[Number]:
        """As `number` for each, but with Decimals for floats, whose sums would be rounded."""
        if self.kind is int:
            return [multiple * self.unit for multiple in multiples]
        places = decimal_places(self.unit)
        if self.kind is Fraction or places is None:
            return [Fraction(multiple * self.unit) for multiple in multiples]
        digits = int(self.unit * 10**places)
        return [decimal_of(multiple * digits).scaleb(-places, EXACT) for multiple in multiples]

    def number(self, multiple: int) -> Number:
        return as_kind(multiple * self.unit, self.kind)


def _in_largest_unit(
    given: Sequence[Any], types: set[type], place: Callable[[int], str]
) -> tuple[list[int], int, int]:
    """The multiples, and their unit's numerator and denominator."""
    if types == {int}:
        # The sum changes nothing, but usually makes the divisor short from the first step on.
        divisor = math.gcd(sum(given), *given) or 1
        return list(given) if divisor == 1 else [each // divisor for each in given], divisor, 1
    values = []
    common, denominators = 1, set()
    for position, weight in enumerate(given):
        try:
            values.append(exact(weight, ""))
        except (TypeError, ValueError) as error:
            raise type(error)(f"{place(position)}{error}") from None
        if (denominator := values[-1].denominator) not in denominators:
            denominators.add(denominator)
            if rest := common % denominator:
                common *= denominator // math.gcd(denominator, rest)
                _check_denominator(common, place(position))
    # The multiples have the same divisor as the numerators, which are far shorter.
    divisor = math.gcd(*(value.numerator for value in values)) or 1
    shares = {denominator: common // denominator for denominator in denominators}
    return [v.numerator // divisor * shares[v.denominator] for v in values], divisor, common


def _check_denominator(denominator: int, place: str) -> None:
    if denominator.bit_length() > MAX_DENOMINATOR_BITS:
        raise ValueError(
            f"{place}: with this weight, the common denominator of all is past the limit of "
            f"2**{MAX_DENOMINATOR_BITS}. Round them, or give them as floats."
        )
