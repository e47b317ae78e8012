"""From a program to a `Model` with the same names."""

from collections.abc import Hashable, Mapping

from ...weights import Exact
from ..modelling.expressions import TRUE, Boolean, Linear, Scaled, Sum, TitledSum
from ..modelling.functions import maximum, minimum
from ..modelling.model import Model
from ..modelling.text import name_text
from .bounds import box_of
from .continuous import without_continuous
from .program import Column, Program, Row, whole_if_possible


def model_for(program: Program) -> tuple[Model, list[Hashable]]:
    """Also the integers that were given a bound which keeps an optimum, but not every solution."""
    whole, definitions = without_continuous(program)
    ranges, capped = box_of(program)
    model = Model()
    known: dict[Hashable, Linear] = {}
    known |= model.vars(name for name in ranges if _is_binary(program.columns[name]))
    for name, (least, most) in ranges.items():
        if name not in known:
            known[name] = model.int_var(name, least, max(least, most))
        if (upper := program.columns[name].upper) is not None and least > upper:
            model.add(False, label=f"the bounds of {name}")

    def total(coefficients: Mapping[Hashable, Exact], constant: Exact = 0) -> Linear:
        terms = [(known[name], each) for name, each in coefficients.items() if each]
        terms += [(TRUE, constant)] * bool(constant)
        parts = [x if each == 1 else _times(x, each, program.kind) for x, each in terms]
        return parts[0] if len(parts) == 1 else Sum(*parts)

    for name, forms, is_largest in reversed(definitions):
        values = [total(*form) for form in forms]
        value = values[0] if len(values) == 1 else (maximum if is_largest else minimum)(values)
        known[name] = model._contents.others[name] = TitledSum(name_text(name), value)
    for row in whole.rows:
        if (constraint := _within(total(row.coefficients), row)) is not None:
            model.add(constraint, label=row.name)
    (model.minimize if program.sense > 0 else model.maximize)(
        total(whole.objective, whole.constant)
    )
    return model, capped


def _is_binary(column: Column) -> bool:
    return (column.lower, column.upper) == (0, 1)


def _times(part: Linear, factor: Exact, kind: type) -> Linear:
    factor = whole_if_possible(factor)
    return Scaled.exactly(part, factor, int if type(factor) is int else kind)


def _within(total: Linear, row: Row) -> Boolean | None:
    lower, upper = (
        None if end is None else whole_if_possible(end) for end in (row.lower, row.upper)
    )
    if lower is None:
        return None if upper is None else total <= upper
    if upper is None:
        return total >= lower
    return total == lower if lower == upper else (total >= lower) & (total <= upper)
