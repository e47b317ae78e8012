"""Assumptions and starting solutions, from a model's terms to its formula's literals."""

import numbers
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from ...errors import shown, warn
from ...given import checked_literals
from .contents import Contents
from .expressions import Boolean, Linear, Not, Variable, as_boolean
from .solution import ModelResult
from .translation import Translation


def assumed_literals(translation: Translation, assumptions: Any) -> list[int]:
    stated = list(_stated(translation.contents, assumptions, "assumptions"))
    return [each if isinstance(each, int) else translation.literal(each) for each in stated]


def starting_literals(translation: Translation, start: Any, assumed: list[int]) -> list[int]:
    """Variables that it leaves out are false, and each helper is what it stands for."""
    literals = []
    for each in _stated(translation.contents, start, "start"):
        if isinstance(each, Not) and isinstance(each._parts[0], Variable):
            each = -each._parts[0]._number
        if not isinstance(each, int | Variable):
            raise TypeError(f"start: {each!r} is not a variable or its negation")
        literals.append(each if isinstance(each, int) else each._number)
    count = len(translation.contents.variables)
    values = {abs(literal): literal > 0 for literal in [*literals, *assumed]}
    true = {variable for variable, value in values.items() if value and variable <= count}
    return translation.with_helpers(true) + [x for x in literals if abs(x) > count]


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
