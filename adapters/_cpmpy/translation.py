"""A CPMpy model's formula, which grows with the model."""

import functools
import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from operator import attrgetter, index
from typing import Any

import numpy as np
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.core import BoolVal, Comparison, Expression, Operator
from cpmpy.expressions.variables import NegBoolView, _BoolVarImpl
from cpmpy.transformations.get_variables import get_variables
from cpmpy.transformations.int2bool import _decide_encoding, _encode_int_var
from cpmpy.transformations.to_cnf import to_cnf_objective
from pysat.formula import IDPool

from ..._formula.rows import Rows
from ..._kernel import ClauseList
from ...flat import FlatFormula
from ...steps import Allowance, OutOfTime, Steps, chunks, collected
from ...weights import Exact, exact
from .direct import Direct, splitting_objective
from .pipeline import Pipeline
from .views import Views
from .whole_numbers import whole_objective

# A comparison as rows `sign * left <= sign * right`.
_ROW_SIGNS = {"<=": [1], ">=": [-1], "==": [1, -1]}

Job = Callable[[], Steps[None]]


class Translation:
    """A job that fails changes nothing. The formula's weights are positive."""

    def __init__(self) -> None:
        self.pipeline = Pipeline()
        self.pool = IDPool()
        self.formula = FlatFormula(0, ClauseList(), ClauseList(), [])
        #: The user's variables. Once it is `completed`, integers give way to their Booleans.
        self.variables: set[Any] = set()
        self._unnumbered: set[Any] = set()
        self._sense = 1
        self._ideal: Exact = 0
        self._jobs: deque[Job] = deque()
        self._begun: tuple[Steps[None], Callable[[], None]] | None = None

    def __getstate__(self) -> dict[str, Any]:
        self.catch_up()
        return vars(self)

    def put_off(self, job: Job) -> None:
        self._jobs.append(job)

    def do(self, job: Job) -> None:
        self.catch_up()
        self._jobs.append(job)
        try:
            self.catch_up()
        finally:
            self._jobs.clear()

    def catch_up(self, allowance: Allowance | None = None) -> None:
        """After `OutOfTime`, a later call goes on from there. After an error, it tries again."""
        allowance = allowance or Allowance(math.inf)
        while self._jobs:
            self._begun = steps, undo = self._begun or (self._jobs[0](), self.pipeline.undoing())
            try:
                with allowance.applied():
                    allowance.run(steps)
            except OutOfTime:
                raise
            except BaseException:
                self._begun = None
                undo()
                raise
            self._begun = None
            self._jobs.popleft()

    def completed(self, allowance: Allowance | None = None) -> FlatFormula:
        """The formula with everything in it."""
        self.catch_up(allowance)
        if self._unnumbered:
            self._jobs.append(self._numbering_variables)
            self.catch_up(allowance)
        self.formula.nv = self.pool.top
        return self.formula

    def note_variables(self, variables: set[Any]) -> None:
        self._unnumbered |= variables
        self.variables |= variables

    def literal(self, variable: Any) -> int:
        if isinstance(variable, NegBoolView):
            return -int(self.pool.id(variable._bv.name))
        return int(self.pool.id(variable.name))

    def set_values(self, model: list[int] | None) -> None:
        """Gives the user's variables their values, or None."""
        numbers = self.pool.obj2id
        for variable in self.variables:
            variable = variable._bv if type(variable) is NegBoolView else variable
            variable._value = None if model is None else model[numbers[variable.name] - 1] > 0
        for encoding in self.pipeline.integers.values():
            encoding._x._value = None if model is None else encoding.decode()

    @property
    def sense(self) -> int:
        return self._sense

    @property
    def origin(self) -> Exact:
        """The cost at which the objective is 0."""
        return -self._sense * self._ideal

    def objective_at(self, cost: Any) -> Exact:
        return self._ideal + self._sense * Fraction(cost)

    def adding(self, constraints: Any) -> Steps[None]:
        listed = yield from collected(_flattened(constraints))
        variables: set[Any] = set()
        for batch, size in self.pipeline.batches(listed):
            yield from self.pipeline.step(functools.partial(get_variables, batch, variables), size)
        views = self._new_views()
        direct, rest = Direct(views), []
        for constraint in listed:
            before = len(views.rows.clauses)
            rest += yield from direct.posting(constraint)
            yield 1 + len(views.rows.clauses) - before
        yield from self._posting(rest, views.rows)
        self.note_variables(variables)

    def setting_objective(self, objective: Any, sense: int) -> Steps[None]:
        """`sense` is 1 if it is minimised, and -1 if maximised."""
        variables: set[Any] = set()
        definitions: list[Any] = []
        soft, weights = ClauseList(), list[Exact]()
        views = self._new_views()
        ideal: Exact
        (literals, ideal), rest = yield from splitting_objective(objective, Direct(views))
        for coefficient, literal in literals:
            soft.append([-literal if sense * coefficient > 0 else literal])
            weights.append(abs(coefficient))
            ideal += coefficient if sense * coefficient < 0 else 0
        if rest is not None:
            get_variables(objective, collect=variables)
            objective = Operator("wsum", list(map(list, zip(*rest, strict=True)))) if rest else 0
        for factor, part, size in self._summands(objective):
            work = functools.partial(self._encoded_objective, part, variables)
            terms, constant, scale, more = yield from self.pipeline.step(work, size)
            definitions += more
            unit = factor if scale == 1 else Fraction(factor, scale)
            for chunk in chunks(terms):
                for coefficient, variable in chunk:
                    # The objective is best where this literal is false.
                    cost, literal = sense * unit * coefficient, self.literal(variable)
                    soft.append([-literal if cost >= 0 else literal])
                    weights.append(cost if cost >= 0 else -cost)
                    constant += coefficient if cost < 0 else 0
                yield len(chunk)
            ideal += unit * constant
        yield from self._posting(definitions, views.rows)
        self.note_variables(variables)
        self.formula.soft, self.formula.wght = soft, weights
        self._sense, self._ideal = sense, ideal

    def _new_views(self) -> Views:
        return Views(self.pipeline, self.literal, self.pool)

    def _numbering_variables(self) -> Steps[None]:
        """Gives a number to each of the user's variables, even one that is in no constraint."""
        pipeline = self.pipeline
        booleans: set[Any] = set()
        domains: list[Any] = []
        integers = []
        for variable in sorted(self._unnumbered, key=attrgetter("name")):  # Not by their hashes.
            own = [variable]
            if not variable.is_bool():
                work = functools.partial(self._encoded_integer, variable)
                encoding, more = yield from pipeline.step(work, pipeline.encoding_size(variable))
                domains += more
                integers.append(variable)
                own = list(encoding.vars())
                booleans.update(own)
            for each in own:
                self.literal(each)
            yield 1
        yield from self._posting(domains, Rows())
        self.variables.difference_update(integers)
        self.variables |= booleans
        self._unnumbered = set()

    def _encoded_integer(self, variable: Any) -> Any:
        pipeline = self.pipeline
        encoding = _decide_encoding(variable, None, pipeline.encoding)
        return _encode_int_var(pipeline.integers, variable, encoding)

    def _summands(self, objective: Any) -> Iterator[tuple[Exact, Any, int]]:
        """Parts of the objective, each with an exact factor and its size."""
        batches = self.pipeline.batches
        name = getattr(objective, "name", None)
        if name == "floatsum" and not isinstance(objective, Expression):
            yield 1, objective.const, 1
            for factor, variable in zip(objective.coeffs, objective.vars, strict=True):
                yield exact(factor, "the objective"), variable, next(batches([variable]))[1]
        elif isinstance(objective, Operator) and name in ("sum", "wsum"):
            args = objective.args if name == "wsum" else ([1] * len(objective.args), objective.args)
            for terms, size in batches(zip(*args, strict=True)):
                yield 1, Operator("wsum", list(map(list, zip(*terms, strict=True)))), size
        else:
            if not isinstance(objective, Expression):
                exact(objective, "the objective")
            yield 1, objective, next(batches([objective]))[1]

    def _encoded_objective(
        self, part: Any, variables: set[Any]
    ) -> tuple[Iterable[tuple[int, Any]], int, int, list[Any]]:
        """Terms over Booleans, a constant, what divides them all, and what defines the helpers."""
        get_variables(part, collect=variables)
        whole, scale = whole_objective(part)
        if not isinstance(whole, Expression) or isinstance(whole, BoolVal):
            return [], int(whole), scale, []
        pipeline = self.pipeline
        # As a sum it stays an expression, even where CPMpy finds it to be constant.
        summed = whole if whole.name == "wsum" else Operator("wsum", [[1], [whole]])
        weights, booleans, constant, definitions = to_cnf_objective(
            summed, encoding=pipeline.encoding, csemap=pipeline.shared, ivarmap=pipeline.integers
        )
        return zip(map(int, weights), booleans, strict=True), int(constant), scale, definitions

    def _posting(self, constraints: list[Any], rows: Rows) -> Steps[None]:
        """Also the `rows`. The formula changes only in the last step."""
        hard = ClauseList()
        for chunk in chunks(rows.clauses):
            hard.extend(ClauseList.copy_of(chunk))
            yield len(chunk)
        rows.clauses.clear()
        transformed = yield from self.pipeline.transformed(constraints)
        transformed.reverse()
        while transformed:  # Each is freed as it is posted.
            yield from self._post(transformed.pop(), (), rows)
            for clause in rows.clauses:
                hard.append(clause)
            rows.clauses.clear()
        self.formula.hard.extend(hard)
        self.formula.atms += rows.at_most

    def _post(self, constraint: Any, unless: tuple[int, ...], rows: Rows) -> Steps[None]:
        if isinstance(constraint, BoolVal):
            if not constraint.value():
                rows.clauses.append([*unless])
        elif isinstance(constraint, _BoolVarImpl):
            rows.clauses.append([*unless, self.literal(constraint)])
        elif constraint.name == "or":
            literals = yield from collected(map(self.literal, constraint.args))
            rows.clauses.append([*unless, *literals])
        elif constraint.name == "->":
            condition, consequence = constraint.args
            yield from self._post(consequence, (*unless, -self.literal(condition)), rows)
        elif isinstance(constraint, Comparison) and constraint.name in _ROW_SIGNS:
            left, right = constraint.args
            weights, variables = _terms(left, constraint)
            literals = yield from collected(map(self.literal, variables))
            for sign in _ROW_SIGNS[constraint.name]:
                signed = yield from collected(sign * index(weight) for weight in weights)
                yield from rows.adding_at_most(literals, signed, sign * index(right), unless)
        else:
            raise unsupported(constraint)


def unsupported(constraint: Any) -> Exception:
    error: Exception = NotSupportedError(
        f"CPM_maxdpll does not support the constraint {constraint}"
    )
    return error


def _terms(left: Any, comparison: Any) -> Any:
    if isinstance(left, _BoolVarImpl):
        return [1], [left]
    if left.name == "wsum":
        return left.args
    if left.name == "sum":
        return [1] * len(left.args), left.args
    raise unsupported(comparison)


def _flattened(constraints: Any) -> Iterator[Any]:
    """Lists, arrays and conjunctions, as their single constraints."""
    stack = [iter([constraints])]
    while stack:
        for item in stack[-1]:
            if isinstance(item, list | tuple | np.flatiter):
                stack.append(iter(item))
            elif isinstance(item, np.ndarray):
                stack.append(item.flat)
            elif isinstance(item, Operator) and item.name == "and":
                stack.append(iter(item.args))
            else:
                yield item
                continue
            break
        else:
            stack.pop()
