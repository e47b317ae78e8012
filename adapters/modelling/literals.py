"""Assumptions and starting solutions, from a model's terms to its formula's literals."""

from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

from ..._formula.original import checked_literals
from ...errors import shown, warn
from ...steps import Steps, chunks, collected
from ...weights import exact
from .contents import Contents
from .evaluation import Assignment
from .expressions import Boolean, Is, Linear, Not, Variable, as_boolean, items_of
from .integers import Choice, Integer
from .solution import ModelResult
from .translation import Translation


def assumed_literals(translation: Translation, assumptions: Any) -> Steps[list[int]]:
    """They mean their constraints once the translation has caught up again."""
    stated = yield from collected(_stated(translation.contents, assumptions, "assumptions"))
    literals = (each if isinstance(each, int) else translation.literal(each) for each in stated)
    return (yield from collected(literals))


def starting_literals(translation: Translation, start: Any, assumed: list[int]) -> Steps[list[int]]:
    """Booleans that it leaves out are false, and other variables have their first value."""
    contents = translation.contents
    stated = yield from collected(_stated(contents, start, "start"))
    count, numbers = len(contents.variables), [each._least for each in contents.integers]
    true: set[int] = set()
    helpers = []
    for chunk in chunks([*stated, *assumed]):
        for each in chunk:
            if isinstance(each, Is) and isinstance(integer := each._parts[0], Integer):
                numbers[integer._number] = each.value
            elif abs(literal := _literal(each)) > count:
                helpers.append(literal)
            elif literal < 0:
                true.discard(-literal)
            else:
                true.add(literal)
        yield len(chunk)
    completed = yield from translation.with_helpers(Assignment(true, numbers))
    return completed + helpers


def _literal(stated: Boolean | int) -> int:
    if isinstance(stated, Not) and isinstance(stated._parts[0], Variable):
        return -stated._parts[0]._number
    if not isinstance(stated, int | Variable):
        raise TypeError(f"start: {stated!r} is not a variable, its negation or its value")
    return stated if isinstance(stated, int) else stated._number


def assumed_constraints(contents: Contents, assumptions: Any) -> list[Boolean]:
    variables = list(contents.variables.values())

    def constraint(literal: int) -> Boolean:
        if abs(literal) > len(variables):
            raise ValueError(
                f"assumptions: the model has no Boolean variable number {abs(literal)}"
            )
        return variables[literal - 1] if literal > 0 else ~variables[-literal - 1]

    stated = _stated(contents, assumptions, "assumptions")
    return [constraint(each) if isinstance(each, int) else each for each in stated]


def _stated(contents: Contents, given: Any, role: str) -> Iterator[Boolean | int]:
    """A mapping's keys are never literals. In a list an integer always is."""
    if isinstance(given, ModelResult):
        given = given.values or {}
    if isinstance(given, Mapping):
        for key, value in given.items():
            yield from _having(_named(contents, key, role), value, role)
        return
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise TypeError(f"{role} is a list or a dict, as in [{shown(given)}]")
    for each in items_of(given):
        if not isinstance(each, Integral):
            yield as_boolean(_named(contents, each, role))
            continue
        (literal,) = checked_literals([each], f"{role} (give a name as {{{each}: True}})")
        named = contents.variables.get(abs(literal))
        if named is not None and named._number != abs(literal):
            warn(
                f"{role}: {literal} is taken as a literal of the formula. For the variable named "
                f"{abs(literal)}, write model[{abs(literal)}] or {{{abs(literal)}: True}}."
            )
        yield literal


def _having(item: Any, value: Any, role: str) -> Iterator[Boolean]:
    if isinstance(item, Boolean):
        if isinstance(value, Linear) or value not in (True, False):
            raise TypeError(f"{role}: {shown(item)} is True or False, not {shown(value)}")
        yield item if value else ~item
    elif isinstance(item, Choice):
        yield item == value
    elif not isinstance(item, Linear):
        raise TypeError(f"{role}: give an array's values as a constraint, as in `x == values`")
    elif not isinstance(value, Real | Decimal):
        raise TypeError(f"{role}: {shown(item)} is a number, not {shown(value)}")
    elif isinstance(item, Integer):
        number = exact(value, f"{role}: {shown(item)}")
        yield item.__eq__(number.numerator if number.denominator == 1 else number)
    elif role != "start":  # The other variables determine it.
        yield item == value


def _named(contents: Contents, key: Any, role: str) -> Any:
    if isinstance(key, Linear | Choice):
        contents.check_owner(key)
        return key
    try:
        return contents.named(key)
    except (KeyError, TypeError):
        raise ValueError(f"{role}: no variable is named {shown(key)}") from None
