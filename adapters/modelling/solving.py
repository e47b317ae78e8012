"""Solves of one model, which keep its formula and this package's solver from one to the next."""

import contextlib
import dataclasses
import math
import time
from collections.abc import Iterator
from typing import Any

from ..._kernel import ClauseList
from ...engines.run import halt
from ...flat import FlatFormula
from ...result import Result, Status
from ...solver import MaxDPLL
from ...weights import exact
from ..backends import Backend, callables, maxdpll, solve
from ..backends.answers import seconds_until
from .contents import Contents
from .interpretation import formula_cutoff, interpreted
from .literals import assumed_literals, starting_literals
from .solution import ModelResult
from .translation import Translation
from .watching import Watch

# Checking a solution takes about this share of the time that translating took. The search leaves
# room for what goes past the grace.
_CHECKING_SHARE, _GRACE_SECONDS = 0.5, 0.1


class Solving:
    def __init__(self, contents: Contents, earlier: "Solving | None" = None) -> None:
        self.translation = Translation(contents)
        self._solver: MaxDPLL | None = None
        self._solver_options: dict[str, Any] = {}
        self._sent = 0, 0, 0, 0
        self._last_solution: frozenset[int] | None = earlier._last_solution if earlier else None

    def solve(
        self, backend: Backend, deadline: float, progress: bool, options: dict[str, Any]
    ) -> ModelResult:
        watch = Watch(self.translation, options)
        if backend == "maxdpll":
            options = options | watch.callbacks(is_shown=progress)
        with watch.live_line() if progress else contextlib.nullcontext():
            watch.result = self._solve(backend, deadline, options)
        return watch.result

    def enumerate(
        self, backend: Backend, seconds: float, progress: bool, options: dict[str, Any]
    ) -> Iterator[ModelResult]:
        """Blocks each solution in the formula, for good."""
        variables = range(1, len(self.translation.contents.variables) + 1)
        while True:
            result = self.solve(backend, time.monotonic() + seconds, progress, options)
            if result.status is Status.UNSATISFIABLE:
                return
            yield result
            if result.status is not Status.OPTIMAL:
                return
            self.translation.formula.hard.append(
                [-variable if variable in result._true else variable for variable in variables]
            )

    def _solve(self, backend: Backend, deadline: float, options: dict[str, Any]) -> ModelResult:
        translation = self.translation

        def is_out_of_time() -> bool:
            return halt.is_set() or time.monotonic() >= deadline

        is_translated = translation.catch_up(is_out_of_time)
        options = self._in_literals(options, is_for_us=backend == "maxdpll")
        checking = _CHECKING_SHARE * translation.seconds_spent
        deadline -= max(0.0, checking - _GRACE_SECONDS)
        if not is_translated or (checking > _GRACE_SECONDS and is_out_of_time()):
            stats = {"engine": "none", "nodes": 0}
            return interpreted(translation, Result(Status.UNKNOWN, lower_bound=0, stats=stats))
        if backend == "maxdpll":
            result = self._by_own_solver(deadline, options)
        else:
            result = _by_other_backend(translation.formula, backend, deadline, options)
        found = interpreted(translation, result)
        if found.values is not None:
            self._last_solution = found._true
        return found

    def _in_literals(self, options: dict[str, Any], *, is_for_us: bool) -> dict[str, Any]:
        translation, options = self.translation, options.copy()
        if "assumptions" in options:
            options["assumptions"] = assumed_literals(translation, options["assumptions"])
        if options.get("start") is not None:
            assumed = options.get("assumptions", [])
            options["start"] = starting_literals(translation, options["start"], assumed)
        if is_for_us and (cutoff := options.get("cutoff")) is not None:
            if cutoff in (math.inf, -math.inf):
                options["cutoff"] = translation.contents.goal.sense * cutoff
            else:
                options["cutoff"] = formula_cutoff(translation, exact(cutoff, "cutoff"))
        return options

    def _by_own_solver(self, deadline: float, options: dict[str, Any]) -> Result:
        for_solver, for_solve = maxdpll.split(options)
        formula = self.translation.formula
        sizes = len(formula.hard), len(formula.soft), len(formula.atms), formula.nv
        if self._solver is None or for_solver != self._solver_options:
            self._solver, self._solver_options = MaxDPLL(formula, **for_solver), for_solver
            is_papers = for_solver.get("level") is not None
            if self._last_solution is not None and not is_papers and not for_solve.get("start"):
                for_solve["start"] = self.translation.with_helpers(set(self._last_solution))
        else:
            self._send_news(self._solver, formula)
        self._sent = sizes
        return self._solver.solve(time_limit=seconds_until(deadline), **for_solve)

    def _send_news(self, solver: MaxDPLL, formula: FlatFormula) -> None:
        hard, soft, at_most, variables = self._sent
        for variable in range(variables + 1, formula.nv + 1):
            solver.add_clause([variable, -variable])  # So that models list it, even if unused.
        for constraint in [*formula.hard.rows(hard), *formula.atms[at_most:]]:
            solver.add_clause(constraint)
        for clause, weight in zip(formula.soft.rows(soft), formula.wght[soft:], strict=True):
            solver.add_clause(clause, weight)


def _by_other_backend(
    formula: FlatFormula, backend: Backend, deadline: float, options: dict[str, Any]
) -> Result:
    """Assumptions become hard clauses, unless a callable has a parameter for them."""
    hard = ClauseList.copy_of(formula.hard)
    if not (callable(backend) and callables.takes(backend, "assumptions")):
        for literal in options.pop("assumptions", ()):
            hard.append([literal])
    plain = dataclasses.replace(formula.without_groups(), hard=hard)
    return solve(plain, backend, time_limit=seconds_until(deadline), **options)
