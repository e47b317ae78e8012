"""From a formula or a `Model` to a program.

A model's linear constraints and objective stay as they are. The rest goes by way of its formula.
"""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from ..._formula.linear import LinearProgram
from ..._formula.original import GivenFormula
from ...steps import finish
from ...weights import Exact, decimal_places
from ..modelling.contents import Constraint, Contents
from ..modelling.expressions import And, AtLeast, Equal, Is, Linear, Not, NotAbove, Or, Variable
from ..modelling.integers import Integer, Position
from ..modelling.ranges import in_whole_steps
from ..modelling.translation import Translation
from ..modelling.traversal import Terms, excess_of, parts_first
from .program import Column, Program, Row


@dataclass(frozen=True)
class _Helper:
    """Its name may be spelled as one of the user's is, and is still another."""

    number: int

    def __str__(self) -> str:
        return f"x{self.number}"


def formula_program(linear: LinearProgram, unit: Exact, names: Mapping[int, Hashable]) -> Program:
    def named(coefficients: dict[int, int], factor: Exact = 1) -> dict[Hashable, Exact]:
        return {name(variable): each * factor for variable, each in coefficients.items()}

    def name(variable: int) -> Hashable:
        return names[variable] if variable in names else _Helper(variable)

    return Program(
        {name(variable): Column(0, 1, True) for variable in [*names, *linear.used_variables()]},
        [Row(None, named(row.coefficients), None, row.bound) for row in linear.rows],
        named(linear.objective, unit),
        linear.constant * unit,
    )


def model_program(contents: Contents) -> Program:
    """Its objective is the model's or, if that has several, their sum by their priorities."""
    rows: list[Row] = []
    others: list[Constraint] = []
    for constraint in contents.hard:
        if (own := _rows_of(constraint.expression)) is None:
            others.append(constraint)
        elif not constraint.is_removed:
            rows += [replace(row, name=constraint.given_label) for row in own]
    goal, plain = contents.goal, {}
    if len(goal.objectives) == 1:
        coefficients, constant, kind = goal.objectives[0]
        plain = {part: each for part, each in coefficients.items() if _is_column(part)}
        rest = {part: each for part, each in coefficients.items() if part not in plain}
        goal = goal._replace(objectives=(Terms(rest, constant, kind),))
    program = _through_formula(replace(contents, hard=others, goal=goal))
    program.rows[:0] = rows
    for part, each in plain.items():
        program.objective[part.name] = program.objective.get(part.name, 0) + each
    if not program.columns:  # A file cannot have a row without a variable.
        program.columns[_Helper(1)] = Column(0, 1, True)
    return program


def _through_formula(contents: Contents) -> Program:
    roots = [each.expression for each in [*contents.hard, *contents.soft]]
    roots += [part for objective in contents.goal.objectives for part in objective.coefficients]
    met: set[Linear] = set()
    finish(parts_first(roots, lambda node: node._parts, met))
    encoded = [integer for integer in contents.integers if integer in met]
    translation = Translation(replace(contents, integers=encoded))
    translation.catch_up()
    given, sense = GivenFormula(translation.formula), contents.goal.sense
    names = {variable._number: name for name, variable in contents.variables.items()}
    program = formula_program(LinearProgram(given), sense * given.weights.unit, names)
    program.sense, program.constant = sense, program.constant + sense * translation.offset
    for integer in contents.integers:
        program.columns[integer.name] = Column(integer._least, integer._most, True)
    for integer in encoded:
        digits = {_Helper(x): -worth for x, worth in translation.digits_of(integer) if worth}
        program.columns.update((digit, Column(0, 1, True)) for digit in digits)
        terms: dict[Hashable, Exact] = {integer.name: 1}
        terms.update(digits.items())
        program.rows.append(Row(None, terms, integer._least, integer._least))
    return program


def _is_column(part: Any) -> bool:
    return isinstance(part, Variable | Integer) and not isinstance(part, Position)


def _rows_of(constraint: Linear) -> list[Row] | None:
    """None unless it is a clause or a linear comparison, or a few of those."""
    parts = constraint._parts if type(constraint) is And else [constraint]
    rows = [row for part in parts if (row := _row_of(part)) is not None]
    return rows if len(rows) == len(parts) else None


def _row_of(constraint: Linear) -> Row | None:
    holds = not isinstance(constraint, Not)
    node = constraint if holds else constraint._parts[0]
    is_equation = holds and isinstance(node, Equal | Is)
    if isinstance(node, Variable) or (holds and type(node) is Or):
        excess = Terms(
            dict.fromkeys([node] if isinstance(node, Variable) else node._parts, -1), 1, int
        )
    elif isinstance(node, AtLeast) or (is_equation and isinstance(node, Is)):
        excess = Terms({node._parts[0]: -1}, node.value, int)
    elif is_equation or isinstance(node, NotAbove):
        excess = finish(excess_of(node._parts[0] if is_equation else node))
    else:
        return None
    if not holds:  # The excess is at least one step.
        _, (steps,) = in_whole_steps([excess])
        excess = Terms({p: -c for p, c in steps.coefficients.items()}, 1 - steps.constant, int)
    terms: dict[Hashable, Exact] = {}
    bound = -excess.constant
    for part, each in excess.coefficients.items():
        if isinstance(part, Not):
            part, each, bound = part._parts[0], -each, bound - each
        if not _is_column(part):
            return None
        terms[part.name] = terms.get(part.name, 0) + each
    factor = decimal_factor([bound, *terms.values()])
    if all(each < 0 for each in terms.values()):
        factor = -factor
    row = Row(None, {name: each * factor for name, each in terms.items() if each})
    row.lower = bound * factor if is_equation or factor < 0 else None
    row.upper = bound * factor if is_equation or factor > 0 else None
    return row


def decimal_factor(numbers: list[Exact]) -> int:
    """What they must be multiplied by, so that all can be written as decimals."""
    fractions = {number for number in numbers if number.denominator > 1}
    if all(decimal_places(number) is not None for number in fractions):
        return 1
    return math.lcm(*(number.denominator for number in fractions))
