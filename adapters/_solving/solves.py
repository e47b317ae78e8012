"""One clock, one work limit and one backend for all the solves of a graph, auction or max-one."""

import dataclasses
import math
import threading
import time
from collections.abc import Callable
from typing import Any, NamedTuple

from ..._solve.halting import halt
from ..._solve.log import Objective, logging_as
from ..._solve.options import checked_time_limit
from ...flat import FlatFormula
from ...result import Result, Status
from ...solver import MaxDPLL
from ...weights import Exact, Number
from .._history import Timeline
from ..backends import Backend, WrongAnswer, check_keywords, maxdpll, solve
from ..backends.answers import seconds_until
from .limits import Limits

# Handing a formula over cannot be stopped, and neither can the work on its answer.
_SECONDS_PER_LITERAL, _FOR_OTHER_BACKENDS, _SECONDS_PER_VARIABLE = 1e-7, 5e-6, 1e-6
_GRACE_SECONDS = 0.1

#: Seconds, the best gain so far, and a gain that no answer exceeds.
GainMoment = tuple[float, int | None, int]


def status_of(value: int, bound: int) -> Status:
    return Status.OPTIMAL if value == bound else Status.SATISFIABLE


class Advice(NamedTuple):
    """For one solve by this package's solver. It ends at a model that costs `least_cost`."""

    start: list[int]
    least_cost: int
    threads: int


class Solves:
    """Adds up their counters. `caller` is the function that errors name. Threads may share it."""

    def __init__(
        self, caller: str, backend: Backend, time_limit: float | None, options: dict[str, Any]
    ) -> None:
        check_keywords(caller, backend, options)  # Loading a library is no part of the time limit.
        self.backend, self.timeline = backend, Timeline()
        self.limits, self.options = Limits.split_from(options, backend)
        self._deadline = time.monotonic() + checked_time_limit(time_limit)
        self._lock = threading.Lock()
        self._advised: set[MaxDPLL] = set()
        self.stats: dict[str, Any] = {"solves": 0}
        self._number: Callable[[int], Number] = int
        self._sense = -1

    def log_in(self, number: Callable[[int], Number], sense: int) -> None:
        """`number` gives the caller's number for a whole gain. `sense` is 1 if it is minimised."""
        self._number, self._sense = number, sense

    @property
    def is_spent(self) -> bool:
        return self.limits.is_spent or halt.is_set() or time.monotonic() >= self._deadline

    def has_time_for(self, literals: int) -> bool:
        """Whether a solve of that size would start before the limit, or very soon after."""
        pace = _SECONDS_PER_LITERAL if self.backend == "maxdpll" else _FOR_OTHER_BACKENDS
        loaded = time.monotonic() + pace * literals
        return not self.is_spent and loaded < self._deadline + _GRACE_SECONDS

    def abandon(self) -> None:
        """Ends the advised solves that other threads are running, and all later solves."""
        with self._lock:
            self._deadline = -math.inf
            for solver in self._advised:
                solver.interrupt()

    def run(self, formula: FlatFormula, origin: Exact, advice: Advice | None = None) -> Result:
        """The objective is 0 at the cost `origin`. An advised solve is exact, whatever the gap."""
        options = self.options | self.limits.work_option()
        if advice is None:
            options |= self.limits.gap_option(origin)
        if self.backend != "maxdpll":
            formula = formula.without_groups()
        if self.backend == "maxdpll" and advice is not None:
            result = self._run_advised(formula, advice, options)
        else:
            finishing = max(0, _SECONDS_PER_VARIABLE * formula.nv - _GRACE_SECONDS)
            seconds = seconds_until(self._deadline - finishing)
            with logging_as(self._objective(origin)):
                result = solve(formula, self.backend, time_limit=seconds, **options)
        self.limits.charge(result)
        with self._lock:
            for name, count in {**result.stats, "solves": 1}.items():
                if name in self.stats and (
                    name == "work" or type(count) is type(self.stats[name]) is int
                ):
                    self.stats[name] += count
                else:
                    self.stats.setdefault(name, count)
        return dataclasses.replace(result, history=list(self.timeline.moments_of(result)))

    def run_feasible(
        self, formula: FlatFormula, ideal: int, zero: int = 0, advice: Advice | None = None
    ) -> tuple[list[int], int, list[GainMoment]]:
        """For a formula that is known to have a model, and whose whole weights are what is lost of
        the `ideal` gain. The caller's objective is 0 at the gain `zero`.

        Gives the true variables of the best model found, a bound on the gain, and the history.
        """
        result = self.run(formula, ideal - zero, advice)
        if result.lower_bound is None:
            raise WrongAnswer("the backend calls a formula unsatisfiable that has a model")
        true = [literal for literal in result.model or () if literal > 0]
        history = [
            (seconds, None if cost is None else ideal - int(cost), ideal - max(0, math.ceil(bound)))
            for seconds, cost, bound in result.history
            if bound is not None
        ]
        return true, ideal - max(0, math.ceil(result.lower_bound)), history

    def _objective(self, origin: Exact) -> Objective:
        sense = self._sense
        return Objective(lambda cost: self._number(sense * int(cost - origin)), sense)

    def _run_advised(self, formula: FlatFormula, advice: Advice, options: dict[str, Any]) -> Result:
        for_solver, for_solve = maxdpll.split(options | {"threads": advice.threads})
        with MaxDPLL(formula, **for_solver) as solver:
            on_model = maxdpll.ending_at(advice.least_cost, solver, for_solve.get("on_model"))
            for_solve |= {"start": advice.start, "on_model": on_model}
            with self._lock:
                self._advised.add(solver)
            try:
                return solver.solve(time_limit=seconds_until(self._deadline), **for_solve)
            finally:
                with self._lock:
                    self._advised.remove(solver)
