"""Takes out the continuous variables whose values follow from the others', and refuses the rest.

Those are a fixed one, a slack (which is in one row), and the objective's own: its only variable, or
one that it presses against all its rows, as in a minimax or an absolute value.
"""

import itertools
from collections import deque
from collections.abc import Hashable
from dataclasses import replace
from typing import Any, NamedTuple

from ...errors import shown
from ...weights import Exact
from .bounds import unbounded
from .program import Program, Row, quotient

_NAMED = 3


class Form(NamedTuple):
    coefficients: dict[Hashable, Exact]
    constant: Exact


class Definition(NamedTuple):
    """The variable is the largest of the forms, or the smallest. They may name later ones."""

    name: Hashable
    forms: list[Form]
    is_largest: bool = True


def without_continuous(program: Program) -> tuple[Program, list[Definition]]:
    """Rows over integers alone. The objective may still name a variable that is defined."""
    names = [name for name, column in program.columns.items() if not column.is_integer]
    if not names:
        return program, []
    elimination = _Elimination(program, names)
    waiting = deque(names)
    while waiting:
        if (name := waiting.popleft()) in elimination.rows_of:
            waiting += elimination.take_out(name)
    if left := list(elimination.rows_of):
        listed = ", ".join(map(shown, left[:_NAMED]))
        more = f" and {len(left) - _NAMED} more" * (len(left) > _NAMED)
        subject = f"variables {listed}{more} are" if left[1:] else f"variable {listed} is"
        raise ValueError(
            f"the {subject} continuous. This solver takes binary and integer variables, and a "
            "continuous one only as a slack or as the objective's own."
        )
    return replace(elimination.program, rows=list(elimination.rows)), elimination.definitions


class _Elimination:
    def __init__(self, program: Program, names: list[Hashable]) -> None:
        self.program = replace(program, objective={n: c for n, c in program.objective.items() if c})
        self.definitions: list[Definition] = []
        self.rows: dict[Row, None] = {}
        #: For each continuous variable that is left.
        self.rows_of: dict[Hashable, dict[Row, None]] = {name: {} for name in names}
        self._sole = (
            next(iter(self.program.objective)) if len(self.program.objective) == 1 else None
        )
        for row in program.rows:
            if (row.lower, row.upper) != (None, None):
                self._add(replace(row, coefficients=row.coefficients.copy()))

    def take_out(self, name: Hashable) -> list[Hashable]:
        """If it can. Gives the variables for which that may now be possible."""
        column, own = self.program.columns[name], list(self.rows_of[name])
        bounds = Row(f"the bounds of {name}", {name: 1}, column.lower, column.upper)
        cost = self.program.sense * self.program.objective.get(name, 0)
        real = [row for row in own if len(row.coefficients) > 1]
        rows = [bounds, *own]
        equations = [row for row in rows if row.lower is not None and row.lower == row.upper]
        is_fixed = any(len(row.coefficients) == 1 for row in equations)
        is_pressed = cost and not any(_limits(real, name, 1 if cost > 0 else -1))
        if not (is_fixed or len(real) <= 1 or is_pressed or (cost and name == self._sole)):
            return []
        neighbours = [
            n for row in real for n in row.coefficients if n in self.rows_of and n != name
        ]
        if cost and neighbours and not equations:
            return []
        for row in own:
            self._remove(row)
        del self.rows_of[name]
        if equations:
            self._substitute(name, min(equations, key=lambda row: len(row.coefficients)), rows)
        else:
            self._project(name, cost, rows)
        return neighbours

    def _substitute(self, name: Hashable, equation: Row, rows: list[Row]) -> None:
        assert equation.lower is not None
        form = _solved_for(name, equation, equation.lower)
        self.definitions.append(Definition(name, [form]))
        for row in rows:
            if row is not equation:
                shift = _put_in(row.coefficients, name, form)
                ends = (None if end is None else end - shift for end in (row.lower, row.upper))
                label = equation.name if row is rows[0] else row.name
                self._add(Row(label, row.coefficients, *ends))
        if name in self.program.objective:
            self.program.constant += _put_in(self.program.objective, name, form)

    def _project(self, name: Hashable, cost: Exact, rows: list[Row]) -> None:
        """Fourier and Motzkin's rule: each of its lower limits is at most each upper one."""
        lowers, uppers = _limits(rows, name, -1), _limits(rows, name, 1)
        if cost and not (lowers if cost > 0 else uppers):
            raise unbounded(name)
        is_largest = cost > 0 or (not cost and bool(lowers))
        forms = [form for _, form in (lowers if is_largest else uppers)]
        self.definitions.append(Definition(name, forms or [Form({}, 0)], is_largest))
        for (below, lower), (above, upper) in itertools.product(lowers, uppers):
            terms = lower.coefficients.copy()
            for other, each in upper.coefficients.items():
                terms[other] = terms.get(other, 0) - each
            label = below if above == rows[0].name else above
            self._add(Row(label, terms, None, upper.constant - lower.constant))

    def _add(self, row: Row) -> None:
        row.coefficients = {name: each for name, each in row.coefficients.items() if each}
        self.rows[row] = None
        for name in row.coefficients:
            if name in self.rows_of:
                self.rows_of[name][row] = None

    def _remove(self, row: Row) -> None:
        del self.rows[row]
        for name in row.coefficients:
            if name in self.rows_of:
                del self.rows_of[name][row]


def _limits(rows: list[Row], name: Hashable, side: int) -> list[tuple[Any, Form]]:
    """What the rows keep it below (1) or above (-1), each with the row's name."""
    ends = ((row, row.upper if row.coefficients[name] * side > 0 else row.lower) for row in rows)
    return [(row.name, _solved_for(name, row, end)) for row, end in ends if end is not None]


def _solved_for(name: Hashable, row: Row, total: Exact) -> Form:
    own = row.coefficients[name]
    others = {n: quotient(-each, own) for n, each in row.coefficients.items() if n != name}
    return Form(others, quotient(total, own))


def _put_in(terms: dict[Hashable, Exact], name: Hashable, form: Form) -> Exact:
    """Gives the constant that this adds."""
    factor = terms.pop(name)
    for other, each in form.coefficients.items():
        terms[other] = terms.get(other, 0) + factor * each
    return factor * form.constant
