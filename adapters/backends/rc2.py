"""PySAT's RC2 in its strong configuration, on a copy that holds nothing that it gets wrong."""

import time
from collections.abc import Sequence
from typing import Any

from pysat.examples.rc2 import RC2, RC2Stratified

from ..._formula.problem import Problem
from ..._solve.run import Run, Stopped
from ...result import Result
from . import glucose
from .answers import WrongAnswer, deadline_after, judged_run
from .oracle import plain_wcnf, solve_in_slices, valued

# Looking at the models that RC2 passes by takes at most one part in this many of its time.
_SAMPLING_SHARE = 20


def solve(
    formula: Any,
    time_limit: float | None,
    *,
    adapt: bool = True,
    exhaust: bool = True,
    minz: bool = True,
    trim: int = 0,
) -> Result:
    deadline = deadline_after(time_limit)
    problem = Problem(formula, keeps_rows=False)
    run = Run(problem, [], deadline=deadline)
    run.stats["engine"] = "rc2"
    wcnf, constant = plain_wcnf(run.problem)
    if not all(wcnf.hard):
        run.settle()
        return judged_run(problem, run)

    variant = RC2Stratified if len(set(wcnf.wght)) > 1 else RC2
    with variant(wcnf, adapt=adapt, exhaust=exhaust, minz=minz, trim=trim) as rc2:
        rc2.oracle = _WatchedOracle(rc2.oracle, run)
        try:
            model = rc2.compute()
        except Stopped:
            run.raise_lower(constant + rc2.cost)
        else:
            _conclude(run, model, constant + rc2.cost)
    return judged_run(problem, run)


def _conclude(run: Run, model: list[int] | None, claimed: int) -> None:
    if model is not None:
        values, cost = valued(run.problem, model)
        if cost != claimed or claimed > run.upper:
            raise WrongAnswer("RC2's model does not have the least cost that it claims")
        run.model, run.best, run.upper = values, claimed, claimed
    elif run.model is not None:
        raise WrongAnswer("RC2 claims that there is no model, after finding one")
    run.settle()


class _WatchedOracle:
    """Stands in for RC2's SAT solver, to stop it on time and to keep the best model that it sees.

    RC2's own `interrupt` reaches only some of its SAT calls, and looks like "no model".
    """

    def __init__(self, oracle: Any, run: Run) -> None:
        self._oracle = oracle
        self._run = run
        self._has_budget = False
        self._next_sample = 0.0

    def __getattr__(self, name: str) -> Any:
        return getattr(self._oracle, name)

    def add_clause(self, clause: Sequence[int]) -> None:
        self._run.poll()
        self._oracle.add_clause(clause)

    def propagate(self, *arguments: Any, **options: Any) -> Any:
        self._run.poll()
        return self._oracle.propagate(*arguments, **options)

    def conf_budget(self, budget: int = -1) -> None:
        self._has_budget = budget > 0
        self._oracle.conf_budget(budget)

    def solve(self, assumptions: Sequence[int] = ()) -> bool | None:
        return self._sampled(solve_in_slices(self._oracle, self._run, assumptions))

    def solve_limited(self, assumptions: Sequence[int] = (), **_: Any) -> bool | None:
        if not self._has_budget:
            return self.solve(assumptions)
        self._run.poll()
        return self._sampled(glucose.solve_limited(self._oracle, assumptions))

    def _sampled(self, answer: bool | None) -> bool | None:
        began = time.monotonic()
        if answer and began >= self._next_sample:
            values, cost = valued(self._run.problem, self._oracle.get_model() or [])
            if cost is not None:
                self._run.offer(values, cost)
            self._next_sample = began + _SAMPLING_SHARE * (time.monotonic() - began)
        return answer
