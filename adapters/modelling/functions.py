"""Functions and constraints over integers and choices."""

import numbers
from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from ...errors import shown
from ...weights import Exact, exact
from .expressions import (
    FALSE,
    TRUE,
    And,
    AtLeast,
    Boolean,
    Equal,
    Is,
    Linear,
    Maximum,
    Not,
    NotAbove,
    Or,
    Sum,
    TitledAnd,
    TitledSum,
    Whole,
    as_linear,
    items_of,
    largest,
)
from .integers import Choice, Position
from .ranges import in_whole_steps, range_of
from .text import call_text
from .traversal import terms_of

# An item of `all_different` gets a constraint for each of its values while they are at most this
# many, or so many for each item. Otherwise it is compared with each other item.
_FEW_VALUES, _VALUES_PER_ITEM = 64, 16

#: Each value that something can take, and the constraint that it does.
_Cases = dict[Any, Boolean]


def maximum(*items: Any) -> Linear:
    """The largest of some expressions and numbers, given one by one or as one collection."""
    operands = list(map(as_linear, _operands("maximum", items)))
    title = call_text("maximum", operands)
    if all(isinstance(each, Boolean) for each in operands):
        return TitledSum(title, Or(*operands))
    return largest(operands, title)


def minimum(*items: Any) -> Linear:
    """The smallest, as in `maximum`."""
    operands = list(map(as_linear, _operands("minimum", items)))
    title = call_text("minimum", operands)
    if all(isinstance(each, Boolean) for each in operands):
        return TitledSum(title, And(*operands))
    return TitledSum(title, -largest([-each for each in operands], f"-{title}"))


def all_different(*items: Any) -> Boolean:
    """No two of the integers, choices, expressions and constants have the same value."""
    operands = _operands("all_different", items, may_be_empty=True)
    most = max(_FEW_VALUES, _VALUES_PER_ITEM * len(operands))
    cases = [_cases_of(each, most) for each in operands]
    takers: dict[Any, list[Boolean]] = defaultdict(list)
    for own in filter(None, cases):
        for value, case in own.items():
            takers[value].append(case)
    rules = [Sum(*each) <= 1 for each in takers.values() if len(each) > 1]
    if len(takers) == sum(own is not None for own in cases):  # Then no value is left over.
        rules += [Or(*each) for each in takers.values()]
    for at, listed in enumerate(cases):
        if listed is None:
            others = (
                o for place, o in enumerate(operands) if place > at or cases[place] is not None
            )
            rules += [~_equals(operands[at], other) for other in others]
    return TitledAnd(call_text("all_different", operands), *rules)


def table(items: Iterable[Any], rows: Iterable[Iterable[Any]]) -> Boolean:
    """The items take the values of one of the rows."""
    columns = _operands("table", [items])
    title = call_text("table", columns)
    cases: list[_Cases] = [{} for _ in columns]
    allowed: dict[tuple[Any, ...], None] = {}
    for position, given in enumerate(_listed(rows, f"{title}: the rows")):
        row = tuple(_listed(given, f"{title}: row {position}"))
        if len(row) != len(columns):
            raise ValueError(f"{title}: row {position} has {len(row)} values, not {len(columns)}")
        for column, own, value in zip(columns, cases, row, strict=True):
            try:
                if value not in own:
                    own[value] = _takes(column, value)
            except (TypeError, ValueError) as error:
                raise type(error)(f"{title}: row {position}: {error}") from None
        allowed[row] = None
    # Each value needs a row that supports it. With two columns, the other value stands for it.
    supports: list[dict[Any, list[Boolean]]] = [defaultdict(list) for _ in columns]
    for row in allowed:
        parts = [own[value] for own, value in zip(cases, row, strict=True)]
        witnesses = parts[::-1] if len(parts) <= 2 else [And(*parts)] * len(parts)
        for by_value, value, witness in zip(supports, row, witnesses, strict=True):
            by_value[value].append(witness)
    rules: list[Linear] = [Or(*own.values()) for own in cases]
    for own, by_value in zip(cases, supports, strict=True):
        rules += [Or(~own[value], *witnesses) for value, witnesses in by_value.items()]
    return TitledAnd(title, *rules)


def shortfall(constraint: Boolean) -> Linear:
    """By how much a comparison is missed, or several that are joined by `&` in all."""
    excesses: list[Linear] = []
    stack: list[Linear] = [constraint]
    while stack:
        node = stack.pop()
        if type(node) in (And, Equal):
            stack += node._parts
        elif (found := _excesses(node)) is not None:
            excesses += found
        else:
            raise ValueError(
                f"per_unit needs a comparison of numbers by <=, >= or ==, or of whole numbers by < "
                f"or >, but {node!r} is none"
            )
    return Sum(*(largest([as_linear(0), each], "a shortfall") for each in excesses))


def _excesses(node: Linear) -> list[Linear] | None:
    """Sums that it wants to be at most 0."""
    inner = node._parts[0] if isinstance(node, Not) else node
    if isinstance(inner, NotAbove):
        excess = inner._parts[0] - inner._parts[1]
    elif isinstance(inner, AtLeast):
        excess = inner.value - inner._parts[0]
    elif isinstance(node, Is) and not isinstance(node._parts[0], Position):
        return [node.value - node._parts[0], node._parts[0] - node.value]
    else:
        return None
    if inner is node:
        return [excess]
    step, _ = in_whole_steps([terms_of(excess)])
    return [1 - excess] if step.denominator == 1 else None


def _operands(function: str, items: Sequence[Any], *, may_be_empty: bool = False) -> list[Any]:
    if len(items) == 1 and not isinstance(items[0], Linear | Choice):
        if isinstance(items[0], str | bytes) or not isinstance(items[0], Iterable):
            raise TypeError(f"{function} needs a list of expressions, not {shown(items[0])}")
        items = list(items_of(items[0]))
    if not items and not may_be_empty:
        raise ValueError(f"{function} needs at least one expression")
    return list(items)


def _listed(given: Any, role: str) -> Iterable[Any]:
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        raise TypeError(f"{role}: expected a list, not {shown(given)}")
    return given.tolist() if hasattr(given, "tolist") else given


def _takes(item: Any, value: object) -> Boolean:
    if isinstance(item, Choice):
        return item == value
    if not isinstance(value, numbers.Real | Decimal):
        raise TypeError(f"{item!r} is a number, but {shown(value)} is none")
    return as_linear(item) == value


def _equals(expression: Any, other: Any) -> Boolean:
    if isinstance(other, Choice):
        numeric = ((v, c) for v, c in other._cases.items() if isinstance(v, numbers.Real | Decimal))
        return Or(*(case & (expression == value) for value, case in numeric))
    return FALSE if isinstance(other, str) else as_linear(expression) == other


def _cases_of(item: Any, most_values: int) -> _Cases | None:
    """None if it has too many values. A number is a key by its exact value."""
    if isinstance(item, Choice):
        return {_key(value): case for value, case in item._cases.items()}
    if isinstance(item, str):
        return {item: TRUE}
    coefficients, constant, _ = terms = terms_of(as_linear(item))
    if not coefficients:
        return {constant: TRUE}
    step: Exact
    if len(coefficients) == 1 and isinstance(whole := next(iter(coefficients)), Whole):
        step = coefficients[whole]
    else:
        step, (steps,) = in_whole_steps([terms._replace(constant=0)])
        least, most = map(int, range_of(steps))
        whole = Maximum([steps], least, most, repr(item))
    if whole._size > most_values:
        return None
    return {constant + step * v: Is(whole, v) for v in range(whole._least, whole._most + 1)}


def _key(value: Any) -> Any:
    return exact(value, "a choice") if isinstance(value, numbers.Real | Decimal) else value
