"""Expressions. An operator makes one node in constant time, so long sums and chains stay linear."""

import numbers
from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, NoReturn

from ...errors import shown
from ...weights import Exact, exact, kind_of
from . import products
from .pickling import state_of
from .traversal import terms_of

_SHOWN_DEPTH = 5
_SHOWN_PARTS = 6
# A longer conjunction counts as one factor, or else a chain of products would copy it each time.
_MOST_FACTORS = 32


class Linear:
    """A weighted sum of Booleans and a constant, made with `+`, `-`, `*`, `/` and `**`.

    Comparing it with `<=`, `<`, `>=`, `>`, `==` or `!=` gives a constraint.
    """

    __slots__ = ("_owner", "_parts")
    _is_constraint = _is_scaled = _is_conjunction = False
    __array_ufunc__ = None  # NumPy's numbers then leave their operators to us.

    def __init__(self, *parts: "Linear") -> None:
        self._parts = parts
        #: Stands for the model whose variables it has. None if it has no variable.
        self._owner: object = None
        for part in parts:
            if self._owner is None:
                self._owner = part._owner
            elif part._owner is not None and part._owner is not self._owner:
                raise ValueError(
                    f"{part!r} and what it is combined with belong to different models"
                )

    def __bool__(self) -> NoReturn:
        raise TypeError(
            f"{self!r} has no truth value before it is solved: read it as result[expression]. In a "
            "constraint, write & | ~ for `and`, `or`, `not`, any_of and all_of for `any` and "
            "`all`, and (a <= b) & (b <= c) for a <= b <= c."
        )

    __hash__ = object.__hash__

    def __getstate__(self) -> tuple[Any, ...]:
        return state_of(self)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        for name, value in state[-1].items():
            setattr(self, name, value)

    def __add__(self, other: Any) -> "Linear":
        return Sum(self, as_linear(other))

    def __radd__(self, other: Any) -> "Linear":
        return self if type(other) is int and other == 0 else Sum(as_linear(other), self)

    def __sub__(self, other: Any) -> "Linear":
        return Sum(self, -as_linear(other))

    def __rsub__(self, other: Any) -> "Linear":
        return Sum(as_linear(other), -self)

    def __neg__(self) -> "Linear":
        return Scaled(self, -1)

    def __pos__(self) -> "Linear":
        return self

    def __mul__(self, other: Any) -> "Linear":
        if not isinstance(other, Linear):
            return Scaled(self, other)
        if isinstance(self, Boolean) and isinstance(other, Boolean):
            return And(self, other)
        Sum(self, other)  # It refuses variables of different models.
        factors = _Factors()
        return factors.expression(products.product(*map(factors.polynomial, (self, other))))

    __rmul__ = __mul__

    def __truediv__(self, divisor: Any) -> "Linear":
        if isinstance(divisor, Linear):
            raise TypeError(f"({self!r}) / ({divisor!r}): only a number can divide")
        given = Scaled(self, divisor)
        if not given.factor:
            raise ZeroDivisionError(f"({self!r}) / {shown(divisor)}")
        kind = Fraction if given.kind is int else given.kind
        return Scaled.exactly(self, 1 / Fraction(given.factor), kind)

    def __pow__(self, exponent: Any) -> "Linear":
        if not isinstance(exponent, numbers.Integral) or int(exponent) < 0:
            raise TypeError(f"an exponent is a whole number from 0, not {shown(exponent)}")
        if not exponent:
            return as_linear(1)
        if exponent == 1 or isinstance(self, Boolean):
            return self
        factors = _Factors()
        try:
            return factors.expression(products.power(factors.polynomial(self), int(exponent)))
        except products.TooLarge as reason:
            raise ValueError(f"({self!r}) ** {shown(exponent)} is too large: {reason}") from None

    def __le__(self, other: Any) -> "Boolean":
        return NotAbove(self, as_linear(other))

    def __ge__(self, other: Any) -> "Boolean":
        return NotAbove(as_linear(other), self)

    def __lt__(self, other: Any) -> "Boolean":
        return ~(self >= as_linear(other))

    def __gt__(self, other: Any) -> "Boolean":
        return ~(self <= as_linear(other))

    def __eq__(self, other: Any) -> "Boolean":  # type: ignore[override]
        if not isinstance(other, Linear | numbers.Real | Decimal) and not _is_truth(other):
            return NotImplemented
        if isinstance(self, Boolean) and isinstance(other, Boolean):
            return self.iff(other)
        return And(self <= other, self >= other)

    def __ne__(self, other: Any) -> "Boolean":  # type: ignore[override]
        equal = self.__eq__(other)
        return equal if equal is NotImplemented else ~equal

    def __and__(self, other: Any) -> "Boolean":
        return And(as_boolean(self), as_boolean(other))

    def __or__(self, other: Any) -> "Boolean":
        return Or(as_boolean(self), as_boolean(other))

    def __xor__(self, other: Any) -> "Boolean":
        return Xor(as_boolean(self), as_boolean(other))

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__

    def __invert__(self) -> "Boolean":
        return self._parts[0] if isinstance(self, Not) else Not(as_boolean(self))

    def __repr__(self) -> str:
        return _text(self, _SHOWN_DEPTH)


class Boolean(Linear):
    """A constraint, made with `~ & | ^`, `implies` and `iff`. In a sum it counts as 0 or 1."""

    __slots__ = ()
    _is_constraint = True

    def implies(self, other: Any) -> "Boolean":
        """If this holds, so does `other`. Also written `self >> other`."""
        return Or(~self, as_boolean(other))

    def iff(self, other: Any) -> "Boolean":
        """Both hold, or neither. Also written `self == other`."""
        return ~Xor(self, as_boolean(other))

    __rshift__ = implies

    def __rrshift__(self, other: Any) -> "Boolean":
        return as_boolean(other).implies(self)


class Variable(Boolean):
    """Made by `Model.var`. `number` is its variable in the model's formula."""

    __slots__ = ("_number", "name")

    def __init__(self, owner: object, name: Hashable, number: int) -> None:
        self._parts, self._owner, self.name, self._number = (), owner, name, number


class Not(Boolean):
    __slots__ = ()
    _parts: tuple[Boolean]


class And(Boolean):
    __slots__ = ()
    _is_conjunction = True


class Or(Boolean):
    __slots__ = ()


class Xor(Boolean):
    __slots__ = ()


class NotAbove(Boolean):
    """Its first part is at most its second."""

    __slots__ = ()


class Sum(Linear):
    __slots__ = ()


class Scaled(Linear):
    """A number times an expression. A constant is a multiple of `TRUE`."""

    __slots__ = ("factor", "kind")
    _is_scaled = True

    def __init__(self, part: Linear, factor: Any) -> None:
        self._parts, self._owner = (part,), part._owner
        self.factor: Exact
        if type(factor) is int:
            self.factor, self.kind = factor, type(factor)
            return
        factor = bool(factor) if _is_truth(factor) else factor
        if not isinstance(factor, numbers.Real | Decimal):
            raise TypeError(f"expected a number or an expression, not {shown(factor)}")
        self.factor, self.kind = exact(factor, "in a linear expression"), kind_of([factor])

    @staticmethod
    def exactly(part: Linear, factor: Exact, kind: type) -> "Scaled":
        """For a computed factor, which is reported as a number of this kind."""
        scaled = Scaled(part, 0)
        scaled.factor, scaled.kind = factor, kind
        return scaled


TRUE, FALSE = And(), Or()


class _Factors:
    """Takes expressions to polynomials and back. Factors are numbered in the order of meeting."""

    def __init__(self) -> None:
        self._numbers: dict[Linear, int] = {}
        self._met: dict[int, Linear] = {}
        self._kind: type = int

    def polynomial(self, expression: Linear) -> products.Polynomial:
        coefficients, constant, kind = terms_of(expression)
        self._kind = kind_of([self._kind(), kind()])
        terms = [(frozenset[int](), constant)] if constant else []
        for node, coefficient in coefficients.items():
            is_opened = isinstance(node, And) and len(node._parts) <= _MOST_FACTORS
            factors = node._parts if is_opened else [node]
            terms.append((frozenset(map(self._literal, factors)), coefficient))
        return terms

    def expression(self, polynomial: products.Polynomial) -> Linear:
        order = {literal: position for position, literal in enumerate(self._met)}.__getitem__
        terms = []
        for literals, coefficient in polynomial or [(frozenset(), 0)]:
            parts = [self._met[literal] for literal in sorted(literals, key=order)]
            node = TRUE if not parts else parts[0] if len(parts) == 1 else And(*parts)
            terms.append(Scaled.exactly(node, coefficient, self._kind))
        return terms[0] if len(terms) == 1 else Sum(*terms)

    def _literal(self, factor: Linear) -> int:
        node, sign = (factor._parts[0], -1) if isinstance(factor, Not) else (factor, 1)
        literal = sign * self._numbers.setdefault(node, len(self._numbers) + 1)
        self._met.setdefault(literal, factor)
        return literal


def all_of(constraints: Iterable[Any]) -> Boolean:
    """Every constraint holds."""
    return And(*_booleans(constraints))


def any_of(constraints: Iterable[Any]) -> Boolean:
    """At least one constraint holds."""
    return Or(*_booleans(constraints))


def at_most(count: int, constraints: Iterable[Any]) -> Boolean:
    """No more than `count` of the constraints hold."""
    return Sum(*_booleans(constraints)) <= count


def at_least(count: int, constraints: Iterable[Any]) -> Boolean:
    """No fewer than `count` of the constraints hold."""
    return Sum(*_booleans(constraints)) >= count


def exactly(count: int, constraints: Iterable[Any]) -> Boolean:
    """Just `count` of the constraints hold."""
    total = Sum(*_booleans(constraints))
    return (total <= count) & (total >= count)


def as_linear(value: Any) -> Linear:
    return value if isinstance(value, Linear) else Scaled(TRUE, value)


def as_boolean(value: Any) -> Boolean:
    if isinstance(value, Boolean):
        return value
    if _is_truth(value):
        return TRUE if value else FALSE
    hint = ""
    if isinstance(value, Linear | numbers.Real):
        hint = " A comparison gives one, and needs brackets beside & | ^ >>: z | (x + y <= 1)."
    elif isinstance(value, Iterable) and not isinstance(value, str):
        hint = " Join several with all_of or any_of."
    raise TypeError(f"expected a constraint, not {shown(value)}.{hint}")


def _booleans(constraints: Any) -> Iterable[Boolean]:
    if not isinstance(constraints, Iterable):
        raise TypeError(f"expected a list of constraints, not {shown(constraints)}")
    return map(
        as_boolean, constraints.values() if isinstance(constraints, Mapping) else constraints
    )


def _is_truth(value: Any) -> bool:
    """Python's bool, or NumPy's."""
    return type(value).__name__ in ("bool", "bool_")


_SYMBOLS: dict[type, str] = {And: " & ", Or: " | ", Xor: " ^ ", Sum: " + ", NotAbove: " <= "}


def _number_text(number: Exact) -> str:
    try:
        return str(number)
    except ValueError:  # Python refuses to print many thousand digits.
        return shown(number)


def _text(node: Linear, depth: int) -> str:
    def operand(part: Linear) -> str:
        text = _text(part, depth - 1)
        needs_no_brackets = len(part._parts) < 2 or text == "..."
        is_sum_in_sum = isinstance(part, Sum) and isinstance(node, Sum | NotAbove)
        return text if needs_no_brackets or is_sum_in_sum else f"({text})"

    if isinstance(node, Variable):
        return node.name if isinstance(node.name, str) else repr(node.name)
    if not node._parts:
        return "0" if isinstance(node, Sum) else str(isinstance(node, And))
    if isinstance(node, Scaled) and node._parts[0]._is_conjunction and not node._parts[0]._parts:
        return _number_text(node.factor)
    if not depth:
        return "..."
    if isinstance(node, Scaled):
        return f"{_number_text(node.factor)} * {operand(node._parts[0])}"
    if isinstance(node, Not):
        return f"~{operand(node._parts[0])}"
    texts = [operand(part) for part in node._parts[:_SHOWN_PARTS]]
    return _SYMBOLS[type(node)].join(texts + ["..."] * (len(node._parts) > _SHOWN_PARTS))
