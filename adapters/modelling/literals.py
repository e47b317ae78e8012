"""Assumptions and starting solutions, from a model's terms to its formula's literals."""

import numbers
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from ..._formula.original import checked_literals
from ...errors import shown, warn
from ...steps import Steps, chunks, collected
from .contents import Contents
from .expressions import Boolean, Linear, Not, Variable, as_boolean
from .solution import ModelResult
from .translation import Translation


def assumed_literals(translation: Translation, assumptions: Any) -> Steps[list[int]]:
    """They mean their constraints once the translation has caught up again."""
    stated = yield from collected(_stated(translation.contents, assumptions, "assumptions"))
    literals = (each if isinstance(each, int) else translation.literal(each) for each in stated)
    return (yield from collected(literals))


def starting_literals(translation: Translation, start: Any, assumed: list[int]) -> Steps[list[int]]:
    """Variables that it leaves out are false, and each helper is what it stands for."""
    literals = yield from collected(map(_literal, _stated(translation.contents, start, "start")))
    count = len(translation.contents.variables)
    true: set[int] = set()
    for chunk in chunks([*literals, *assumed]):
        for literal in chunk:
            if literal < 0:
                true.discard(-literal)
            elif literal <= count:
                true.add(literal)
        yield len(chunk)
    completed = yield from translation.with_helpers(true)
    return completed + [literal for literal in literals if abs(literal) > count]


def _literal(stated: Boolean | int) -> int:
    if isinstance(stated, Not) and isinstance(stated._parts[0], Variable):
        return -stated._parts[0]._number
    if not isinstance(stated, int | Variable):
        raise TypeError(f"start: {stated!r} is not a variable or its negation")
    return stated if isinstance(stated, int) else stated._number


def _stated(contents: Contents, given: Any, role: str) -> Iterator[Boolean | int]:
    """A mapping's keys are never literals. In a list an integer always is."""
    if isinstance(given, ModelResult):
        given = given.values or {}
    if isinstance(given, Mapping):
        for key, value in given.items():
            if isinstance(value, Linear) or value not in (True, False):
                raise TypeError(f"{role}: {shown(key)} is True or False, not {shown(value)}")
            constraint = _constraint(contents, key, role)
            yield constraint if value else ~constraint
        return
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise TypeError(f"{role} is a list or a dict, as in [{shown(given)}]")
    for each in given:
        if not isinstance(each, numbers.Integral):
            yield _constraint(contents, each, role)
            continue
        (literal,) = checked_literals([each], f"{role} (give a name as {{{each}: True}})")
        named = contents.variables.get(abs(literal))
        if named is not None and named._number != abs(literal):
            warn(
                f"{role}: {literal} is taken as a literal of the formula. For the variable named "
                f"{abs(literal)}, write model[{abs(literal)}] or {{{abs(literal)}: True}}."
            )
        yield literal


def _constraint(contents: Contents, key: Any, role: str) -> Boolean:
    if isinstance(key, Linear):
        contents.check_owner(key)
        return as_boolean(key)
    try:
        return contents.variable(key)
    except (KeyError, TypeError):
        raise ValueError(f"{role}: no variable is named {shown(key)}") from None
