"""From the state of a run to what the caller is told."""

import time
from collections.abc import Callable

from .._formula.problem import Problem
from ..errors import InternalError, shown
from ..result import Moment, Result, Status
from ..weights import Number
from .run import Run


class Reporter:
    """Keeps one solve's history, tells its callbacks of changes, and makes its results."""

    def __init__(
        self,
        problem: Problem,
        assumed: list[int],
        began: float,
        on_model: Callable[[Result], object] | None,
        on_bound: Callable[[Number], object] | None,
    ) -> None:
        for name, callback in (("on_model", on_model), ("on_bound", on_bound)):
            if callback is not None and not callable(callback):
                raise TypeError(f"{name} is a function, not {shown(callback)}")
        self._problem, self._assumed, self._began = problem, assumed, began
        self._on_model, self._on_bound = on_model, on_bound
        self._told_model: bytes | None = None
        self._told_lower = 0
        self._history: list[Moment] = []

    def note_change(self, run: Run) -> None:
        problem = self._problem
        cost = None if run.best is None else problem.given_cost(run.best)
        bound = None if run.lower > problem.total_weight else problem.given_cost(run.lower)
        self._history.append((time.perf_counter() - self._began, cost, bound))
        if self._on_model is not None and run.model is not self._told_model:
            self._told_model = run.model
            self._on_model(self.result_of(run))
        if self._on_bound is not None and bound is not None and self._told_lower < run.lower:
            self._told_lower = run.lower
            self._on_bound(bound)

    def result_of(self, run: Run) -> Result:
        """Translates the run's state, and checks its model against the caller's own clauses."""
        problem, given = self._problem, self._problem.given
        if run.model is None:
            if run.lower > problem.total_weight:
                return self._result(run, Status.UNSATISFIABLE)
            return self._result(run, Status.UNKNOWN, bound=problem.given_cost(run.lower))
        model = problem.numbering.outer_model(run.model)
        falsified = given.falsified(model)
        if falsified is None or (self._assumed and not set(self._assumed).issubset(model)):
            raise InternalError("a model breaks a hard constraint")
        multiple = given.multiple_of(falsified)
        if multiple - problem.offset != run.best or run.lower > run.upper:
            raise InternalError("a model's cost differs from what the search claimed")
        status = Status.OPTIMAL if run.lower == run.best else Status.SATISFIABLE
        cost, bound = given.weights.number(multiple), problem.given_cost(run.lower)
        return self._result(run, status, model, cost, bound, falsified)

    def _result(
        self,
        run: Run,
        status: Status,
        model: list[int] | None = None,
        cost: Number | None = None,
        bound: Number | None = None,
        falsified: list[int] | None = None,
    ) -> Result:
        seconds, stats = time.perf_counter() - self._began, run.stats | {"work": run.ticks / 1e9}
        return Result(status, model, cost, bound, falsified, stats, seconds, self._history.copy())
