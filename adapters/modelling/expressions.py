"""Expressions. An operator makes one node in constant time, so long sums and chains stay linear."""

import functools
import numbers
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NoReturn, TypeVar

from ...errors import shown
from ...weights import Exact, exact, kind_of
from . import products
from .pickling import state_of
from .ranges import in_whole_steps, range_of
from .text import call_text, name_text, number_text, text_of
from .traversal import Terms, terms_of

_Result = TypeVar("_Result")

# A longer conjunction counts as one factor, or else a chain of products would copy it each time.
_MOST_FACTORS = 32
# A function of one integer with up to so many values is a sum over them, which bounds far better.
_MOST_TABULATED = 256


class Reflecting:
    """An operand whose own operators know how to combine it with an expression."""

    __slots__ = ()

    def _as_number(self) -> "Linear":
        raise NotImplementedError


def _unless_reflected(
    operator: Callable[["Linear", Any], _Result],
) -> Callable[["Linear", Any], _Result]:
    @functools.wraps(operator)
    def applied(self: "Linear", other: Any) -> Any:
        return NotImplemented if isinstance(other, Reflecting) else operator(self, other)

    return applied


class Linear:
    """A weighted sum of Booleans, integers and a constant, made with `+ - * / **` and `abs`.

    Comparing it with `<=`, `<`, `>=`, `>`, `==` or `!=` gives a constraint.
    """

    __slots__ = ("_owner", "_parts")
    _is_constraint = _is_summand = _is_scaled = _is_conjunction = _is_case = False
    _symbol = ""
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

    @_unless_reflected
    def __add__(self, other: Any) -> "Linear":
        return Sum(self, as_linear(other))

    def __radd__(self, other: Any) -> "Linear":
        return self if type(other) is int and other == 0 else Sum(as_linear(other), self)

    @_unless_reflected
    def __sub__(self, other: Any) -> "Linear":
        return Sum(self, -as_linear(other))

    def __rsub__(self, other: Any) -> "Linear":
        return Sum(as_linear(other), -self)

    def __neg__(self) -> "Linear":
        return Scaled(self, -1)

    def __abs__(self) -> "Linear":
        return largest([self, -self], call_text("abs", [self]), least=0)

    def __pos__(self) -> "Linear":
        return self

    @_unless_reflected
    def __mul__(self, other: Any) -> "Linear":
        if not isinstance(other, Linear):
            return Scaled(self, other)
        if isinstance(self, Boolean) and isinstance(other, Boolean):
            return And(self, other)
        Sum(self, other)  # It refuses variables of different models.
        one, two = terms_of(self), terms_of(other)
        if (table := _tabulated([one, two], lambda a, b: a * b)) is not None:
            return table
        factors = _Factors()
        return factors.expression(products.product(*map(factors.polynomial, (one, two))))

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
        base, times, factors = terms_of(self), int(exponent), _Factors()
        if times <= _MOST_FACTORS and (table := _tabulated([base], lambda a: a**times)) is not None:
            return table
        try:
            return factors.expression(products.power(factors.polynomial(base), times))
        except products.TooLarge as reason:
            raise ValueError(f"({self!r}) ** {shown(exponent)} is too large: {reason}") from None

    @_unless_reflected
    def __le__(self, other: Any) -> "Boolean":
        return NotAbove(self, as_linear(other))

    @_unless_reflected
    def __ge__(self, other: Any) -> "Boolean":
        return NotAbove(as_linear(other), self)

    @_unless_reflected
    def __lt__(self, other: Any) -> "Boolean":
        return ~(self >= as_linear(other))

    @_unless_reflected
    def __gt__(self, other: Any) -> "Boolean":
        return ~(self <= as_linear(other))

    @_unless_reflected
    def __eq__(self, other: Any) -> "Boolean":  # type: ignore[override]
        if not isinstance(other, Linear | numbers.Real | Decimal) and not _is_truth(other):
            return NotImplemented
        if isinstance(self, Boolean) and isinstance(other, Boolean):
            return self.iff(other)
        right = as_linear(other)
        return Equal(NotAbove(self, right), NotAbove(right, self))

    @_unless_reflected
    def __ne__(self, other: Any) -> "Boolean":  # type: ignore[override]
        equal = self.__eq__(other)
        return equal if equal is NotImplemented else ~equal

    @_unless_reflected
    def __and__(self, other: Any) -> "Boolean":
        return And(as_boolean(self), as_boolean(other))

    @_unless_reflected
    def __or__(self, other: Any) -> "Boolean":
        return Or(as_boolean(self), as_boolean(other))

    @_unless_reflected
    def __xor__(self, other: Any) -> "Boolean":
        return Xor(as_boolean(self), as_boolean(other))

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__

    def __invert__(self) -> "Boolean":
        return self._parts[0] if isinstance(self, Not) else Not(as_boolean(self))

    def __repr__(self) -> str:
        return text_of(self)

    def _title(self) -> str | None:
        """Its text, if that is a name or a call."""
        return None

    def _relation(self, holds: bool = True) -> str | None:
        """Its text or its negation's, if it compares one integer with a number."""
        return None


class Boolean(Linear):
    """A constraint, made with `~ & | ^`, `implies` and `iff`. In a sum it counts as 0 or 1."""

    __slots__ = ()
    _is_constraint = _is_summand = True

    def implies(self, other: Any) -> "Boolean":
        """If this holds, so does `other`. Also written `self >> other`."""
        return Or(~self, as_boolean(other))

    def iff(self, other: Any) -> "Boolean":
        """Both hold, or neither. Also written `self == other`."""
        return ~Xor(self, as_boolean(other))

    def __rshift__(self, other: Any) -> "Boolean":
        return NotImplemented if isinstance(other, Reflecting) else self.implies(other)

    def __rrshift__(self, other: Any) -> "Boolean":
        return as_boolean(other).implies(self)


class Variable(Boolean):
    """Made by `Model.var`. `number` is its variable in the model's formula."""

    __slots__ = ("_number", "name")

    def __init__(self, owner: object, name: Hashable, number: int) -> None:
        self._parts, self._owner, self.name, self._number = (), owner, name, number

    def _title(self) -> str:
        return name_text(self.name)


class Not(Boolean):
    __slots__ = ()
    _parts: tuple[Boolean]
    _symbol = "~"

    def _relation(self, holds: bool = True) -> str | None:
        return self._parts[0]._relation(not holds)


class And(Boolean):
    __slots__ = ()
    _is_conjunction, _symbol = True, " & "


class Equal(And):
    """A comparison and its mirror image."""

    __slots__ = ()


class TitledAnd(And):
    __slots__ = ("title",)

    def __init__(self, title: str, *parts: Linear) -> None:
        super().__init__(*parts)
        self.title = title

    def _title(self) -> str:
        return self.title


class Or(Boolean):
    __slots__ = ()
    _symbol = " | "


class Xor(Boolean):
    __slots__ = ()
    _symbol = " ^ "


class NotAbove(Boolean):
    """Its first part is at most its second."""

    __slots__ = ()
    _symbol = " <= "


class Sum(Linear):
    __slots__ = ()
    _symbol = " + "


class TitledSum(Sum):
    __slots__ = ("title",)

    def __init__(self, title: str, *parts: Linear) -> None:
        super().__init__(*parts)
        self.title = title

    def _title(self) -> str:
        return self.title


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


class Whole(Linear):
    """A whole number within bounds, which stays one term of a sum until it is encoded."""

    __slots__ = ("_least", "_most")
    _is_summand = True
    _least: int
    _most: int

    @property
    def _size(self) -> int:
        return self._most - self._least + 1

    def _value_text(self, value: int) -> str:
        return number_text(value)


class Maximum(Whole):
    """The largest of some sums with whole coefficients."""

    __slots__ = ("operands", "title")

    def __init__(self, operands: Sequence[Terms], least: int, most: int, title: str) -> None:
        super().__init__(*dict.fromkeys(part for each in operands for part in each.coefficients))
        self.operands, self._least, self._most, self.title = tuple(operands), least, most, title

    def _title(self) -> str:
        return self.title


class View(Boolean):
    """A fact about one integer, for which an encoding of that integer may have a variable."""

    __slots__ = ("value",)
    _parts: tuple[Whole]

    def __init__(self, integer: Whole, value: int) -> None:
        self._parts, self._owner, self.value = (integer,), integer._owner, value

    def holds_at(self, number: int) -> bool:
        raise NotImplementedError


class Is(View):
    __slots__ = ()
    _is_case = True

    def holds_at(self, number: int) -> bool:
        return number == self.value

    def _relation(self, holds: bool = True) -> str:
        (integer,) = self._parts
        return f"{integer!r} {'==' if holds else '!='} {integer._value_text(self.value)}"


class AtLeast(View):
    __slots__ = ()

    def holds_at(self, number: int) -> bool:
        return number >= self.value

    def _relation(self, holds: bool = True) -> str:
        sign, bound = (">=", self.value) if holds else ("<=", self.value - 1)
        return f"{self._parts[0]!r} {sign} {number_text(bound)}"


class Bit(View):
    """A binary digit of how far the integer is above its least value."""

    __slots__ = ()

    def holds_at(self, number: int) -> bool:
        return bool((number - self._parts[0]._least) >> self.value & 1)

    def _title(self) -> str:
        return f"bit({self._parts[0]!r}, {self.value})"


TRUE, FALSE = And(), Or()


def largest(operands: Sequence[Linear], title: str, least: Exact | None = None) -> Linear:
    """Their maximum, of which `least` is a known lower bound."""
    Sum(*operands)  # It refuses variables of different models.
    terms = list(map(terms_of, operands))
    kind = kind_of(each.kind() for each in terms)
    step, terms = in_whole_steps(terms)
    ranges = list(map(range_of, terms))
    surest = max(range(len(terms)), key=lambda at: ranges[at][0])
    floor = ranges[surest][0]
    rivals = [at for at, (_, most) in enumerate(ranges) if most > floor or at == surest]
    if len(rivals) == 1:
        return TitledSum(title, operands[surest])
    floor = floor if least is None else max(floor, least // step)
    most = max(most for _, most in ranges)
    whole = Maximum([terms[at] for at in rivals], int(floor), int(most), title)
    return TitledSum(title, Scaled.exactly(whole, step, kind))


def _tabulated(operands: Sequence[Terms], function: Callable[..., Exact]) -> Linear | None:
    """The function's value, if the operands depend on one small integer alone."""
    parts = {part for each in operands for part in each.coefficients}
    if len(parts) != 1 or not isinstance(integer := parts.pop(), Whole):
        return None
    if integer._size > _MOST_TABULATED or not all(each.coefficients for each in operands):
        return None
    kind = kind_of(each.kind() for each in operands)
    rises: list[Linear] = []
    before: Exact = 0
    for value in range(integer._least, integer._most + 1):
        now = function(*(each.constant + value * each.coefficients[integer] for each in operands))
        rises.append(Scaled.exactly(AtLeast(integer, value) if rises else TRUE, now - before, kind))
        before = now
    return Sum(*rises)


class _Factors:
    """Takes expressions to polynomials and back. Factors are numbered in the order of meeting."""

    def __init__(self) -> None:
        self._numbers: dict[Linear, int] = {}
        self._met: dict[int, Linear] = {}
        self._bits: dict[Whole, list[Bit]] = {}
        self._kind: type = int

    def polynomial(self, expression: Terms) -> products.Polynomial:
        coefficients, constant, kind = self._over_booleans(expression)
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

    def _over_booleans(self, expression: Terms) -> Terms:
        coefficients: dict[Linear, Exact] = {}
        constant = expression.constant
        for node, coefficient in expression.coefficients.items():
            if not isinstance(node, Whole):
                coefficients[node] = coefficient
                continue
            if node not in self._bits:
                self._bits[node] = [Bit(node, at) for at in range((node._size - 1).bit_length())]
            constant += coefficient * node._least
            coefficients.update((bit, coefficient * 2**bit.value) for bit in self._bits[node])
        return Terms(coefficients, constant, expression.kind)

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
    if isinstance(value, Linear):
        return value
    return value._as_number() if isinstance(value, Reflecting) else Scaled(TRUE, value)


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
    return map(as_boolean, items_of(constraints))


def items_of(collection: Iterable[Any]) -> Iterable[Any]:
    """A mapping's values, all of an array, or the items of anything else."""
    if isinstance(collection, Mapping):
        return collection.values()
    return getattr(collection, "flat", collection)


def _is_truth(value: Any) -> bool:
    """Python's bool, or NumPy's."""
    return type(value).__name__ in ("bool", "bool_")
