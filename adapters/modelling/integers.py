"""Variables with more than two values."""

import numbers
from collections.abc import Callable, Hashable, Iterable
from decimal import Decimal
from typing import Any, NoReturn

from ...errors import shown
from ...weights import exact
from .expressions import (
    FALSE,
    AtLeast,
    Boolean,
    Is,
    Linear,
    Or,
    Reflecting,
    TitledAnd,
    TitledSum,
    Whole,
)
from .text import name_text


class Integer(Whole):
    """Made by `Model.int_var`."""

    __slots__ = ("_number", "name")

    def __init__(self, owner: object, name: Hashable, number: int, least: Any, most: Any) -> None:
        self._parts, self._owner, self.name, self._number = (), owner, name, number
        self._least, self._most = _whole_bound(least, name), _whole_bound(most, name)
        if self._least > self._most:
            raise ValueError(
                f"the integer {shown(name)} has no value from {shown(least)} to {shown(most)}"
            )

    __hash__ = object.__hash__

    def __eq__(self, other: Any) -> Boolean:  # type: ignore[override]
        return Is(self, int(other)) if _is_whole(other) else super().__eq__(other)

    def __ge__(self, other: Any) -> Boolean:
        return AtLeast(self, int(other)) if _is_whole(other) else super().__ge__(other)

    def __le__(self, other: Any) -> Boolean:
        return ~AtLeast(self, int(other) + 1) if _is_whole(other) else super().__le__(other)

    def __lt__(self, other: Any) -> Boolean:
        return ~(self >= other) if _is_whole(other) else super().__lt__(other)

    def __gt__(self, other: Any) -> Boolean:
        return ~(self <= other) if _is_whole(other) else super().__gt__(other)

    def _title(self) -> str:
        return name_text(self.name)


class Position(Integer):
    """That of a choice's value in its list."""

    __slots__ = ("values",)
    values: tuple[Any, ...]

    def _value_text(self, value: int) -> str:
        return shown(self.values[value])


def _as_for_number(name: str) -> Callable[..., Any]:
    def operator(self: "Choice", *others: Any) -> Any:
        operands = (each._as_number() if isinstance(each, Choice) else each for each in others)
        return getattr(self._as_number(), name)(*operands)

    return operator


class Choice(Reflecting):
    """Made by `Model.choice`. `choice == value` is a constraint, and so is `choice != value`.

    If its values are numbers, it can stand wherever an integer can.
    """

    __array_ufunc__ = None

    def __init__(self, owner: object, name: Hashable, number: int, values: Any) -> None:
        self.name, self.values, self._owner = name, _checked_values(values, name), owner
        self._position = Position(owner, name, number, 0, len(self.values) - 1)
        self._position.values = self.values
        self._cases = {value: Is(self._position, at) for at, value in enumerate(self.values)}
        self._is_numeric = all(isinstance(value, numbers.Real | Decimal) for value in self.values)

    __hash__ = object.__hash__

    def __repr__(self) -> str:
        return name_text(self.name)

    def __bool__(self) -> NoReturn:
        raise TypeError(f"{self!r} has no value before it is solved: read it as result[{self!r}]")

    def __eq__(self, other: Any) -> Boolean:  # type: ignore[override]
        if isinstance(other, Choice):
            return self._matches(other)
        if isinstance(other, Linear):
            return self._as_number() == other
        if isinstance(other, Reflecting):
            return NotImplemented
        if isinstance(other, Hashable) and other in self._cases:
            return self._cases[other]
        if self._is_numeric and isinstance(other, numbers.Real | Decimal):
            return self._as_number() == other
        raise ValueError(
            f"the choice {shown(self.name)} has no value {shown(other)}: its values are "
            f"{shown(list(self.values))}"
        )

    def __ne__(self, other: Any) -> Boolean:  # type: ignore[override]
        equal = self.__eq__(other)
        return equal if equal is NotImplemented else ~equal

    __add__, __radd__ = _as_for_number("__add__"), _as_for_number("__radd__")
    __sub__, __rsub__ = _as_for_number("__sub__"), _as_for_number("__rsub__")
    __mul__, __rmul__ = _as_for_number("__mul__"), _as_for_number("__rmul__")
    __truediv__, __pow__ = _as_for_number("__truediv__"), _as_for_number("__pow__")
    __neg__, __abs__ = _as_for_number("__neg__"), _as_for_number("__abs__")
    __le__, __lt__ = _as_for_number("__le__"), _as_for_number("__lt__")
    __ge__, __gt__ = _as_for_number("__ge__"), _as_for_number("__gt__")

    def _as_number(self) -> Linear:
        if not self._is_numeric:
            raise TypeError(
                f"the choice {shown(self.name)} is no number: its values are "
                f"{shown(list(self.values))}. Compare it with == or !=."
            )
        return TitledSum(repr(self), *(case * value for value, case in self._cases.items()))

    def _matches(self, other: "Choice") -> Boolean:
        ways = [
            Or(~case, two._cases.get(value, FALSE))
            for one, two in ((self, other), (other, self))
            for value, case in one._cases.items()
        ]
        same = Same(f"{self!r} == {other!r}", *ways)
        same.opposite = TitledAnd(
            f"{self!r} != {other!r}",
            *(~(case & other._cases[v]) for v, case in self._cases.items() if v in other._cases),
        )
        return same


class Same(TitledAnd):
    """Two choices agree. Its negation has clauses of its own, and so needs no helper."""

    __slots__ = ("opposite",)
    opposite: Boolean

    def __invert__(self) -> Boolean:
        return self.opposite


def _is_whole(value: Any) -> bool:
    return type(value) is int or isinstance(value, numbers.Integral)


def _whole_bound(bound: Any, name: Hashable) -> int:
    message = f"the bounds of the integer {shown(name)} are whole numbers, not {shown(bound)}"
    try:
        value = exact(bound, "")
    except (TypeError, ValueError) as error:
        raise type(error)(message) from None
    if value.denominator != 1:
        raise ValueError(message)
    return int(value)


def _checked_values(values: Any, name: Hashable) -> tuple[Any, ...]:
    place = f"the choice {shown(name)}"
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise TypeError(f"{place} needs a list of values, not {shown(values)}")
    distinct: dict[Any, None] = {}
    for value in values.tolist() if hasattr(values, "tolist") else values:
        if isinstance(value, Linear | Reflecting) or not isinstance(value, Hashable):
            raise TypeError(
                f"{place}: a value is a string, a number or the like, not {shown(value)}"
            )
        if value in distinct:
            raise ValueError(f"{place} lists {shown(value)} twice")
        distinct[value] = None
    if not distinct:
        raise ValueError(f"{place} has no values")
    return tuple(distinct)
