"""Solves of one model, which keep its formula and this package's solver from one to the next."""

import contextlib
import dataclasses
import functools
import math
import time
from collections.abc import Callable, Iterator
from typing import Any, cast

from ..._solve.log import logging_as
from ...layout import OpbExport
from ...result import Result, Status
from ...steps import OutOfTime
from ...weights import exact
from .._solving.clock import allowance_until, leaving_room, without_long_pauses
from .._solving.growing import GrowingSolver
from .._solving.limits import Limits
from .._solving.ranking import Ranking
from ..backends import Backend, maxdpll
from ..backends.answers import seconds_until
from .contents import Contents
from .evaluation import Assignment
from .interpretation import formula_cutoff, logged_objective
from .literals import assumed_literals, starting_literals
from .solution import ModelResult
from .translation import Translation
from .watching import Watch

# From a deadline, and options in the formula's terms, to a result for the formula.
_Search = Callable[[float, dict[str, Any]], Result]


class Solving:
    def __init__(self, contents: Contents, earlier: "Solving | None" = None) -> None:
        self.translation = Translation(contents)
        self._solver = GrowingSolver()
        self._last_solution: Assignment | None = earlier._last_solution if earlier else None

    def solve(
        self,
        backend: Backend,
        deadline: float,
        limits: Limits,
        progress: bool,
        options: dict[str, Any],
    ) -> ModelResult:
        def search(until: float, translated: dict[str, Any]) -> Result:
            limits.origin = -self.translation.offset
            self._solver.reweighed |= self.translation.reweighed
            self.translation.reweighed.clear()
            return self._solver.solve(self.translation.formula, backend, until, translated, limits)

        is_new = backend == "maxdpll" and not self._solver.has_solved_with(options)
        may_resume = is_new and options.get("level") is None  # The paper's levels never do.
        first = self._last_solution if may_resume else None
        translate = functools.partial(self._translated, backend, options, first)
        found = self._watched(search, translate, backend, deadline, progress, options)
        if found.values is not None:
            self._last_solution = Assignment(found._true, found._numbers)
        return found

    def certify(
        self, deadline: float, limits: Limits, progress: bool, options: dict[str, Any]
    ) -> ModelResult:
        """The proof is for the model's export as OPB."""
        failure = None

        def search(until: float, translated: dict[str, Any]) -> Result:
            nonlocal failure
            limits.origin = -self.translation.offset
            layout = OpbExport(format="exported opb")
            formula = dataclasses.replace(self.translation.formula, _layout=layout)
            try:
                return maxdpll.solve(
                    formula, seconds_until(until), **translated, **limits.options()
                )
            except OSError as error:
                if not hasattr(error, "result"):
                    raise
                failure = error
                return cast(Result, error.result)

        def translate(_: float) -> dict[str, Any]:
            # A limit that struck now would leave no proof, or an earlier one, in the file.
            return self._translated("maxdpll", options, self._last_solution, math.inf)

        found = self._watched(search, translate, "maxdpll", deadline, progress, options)
        if failure is not None:
            failure.result = found
            raise failure
        return found

    def enumerate(
        self,
        backend: Backend,
        seconds: float,
        limits: Limits,
        progress: bool,
        options: dict[str, Any],
    ) -> Iterator[ModelResult]:
        ranking: Ranking | None = None
        translated: dict[str, Any] = {}
        is_close = False

        def translate(deadline: float) -> dict[str, Any]:
            nonlocal ranking, translated
            if ranking is None:
                translated = self._translated(backend, options, None, deadline)
                limits.origin = -self.translation.offset
                variables = self.translation.deciding_variables()
                ranking = Ranking(self.translation.formula, variables, backend, limits)
            return translated

        def search(until: float, translated: dict[str, Any]) -> Result:
            nonlocal is_close
            assert ranking is not None
            found = ranking.next_best(until, translated)
            is_close = limits.is_close(found.cost, found.lower_bound)
            return found

        while True:
            deadline, is_close = time.monotonic() + seconds, False
            with without_long_pauses(deadline):
                result = self._watched(search, translate, backend, deadline, progress, options)
            if result.status is Status.UNSATISFIABLE:
                return
            yield result
            if result.status is not Status.OPTIMAL and not is_close:
                return

    def _watched(
        self,
        search: _Search,
        translate: Callable[[float], dict[str, Any]],
        backend: Backend,
        deadline: float,
        progress: bool,
        options: dict[str, Any],
    ) -> ModelResult:
        translation = self.translation
        watch = Watch(translation, options)
        callbacks = watch.callbacks(is_shown=progress) if backend == "maxdpll" else {}
        with watch.live_line() if progress else contextlib.nullcontext():
            try:
                translated = translate(deadline) | callbacks
                if deadline < math.inf:
                    checks = 2 if callbacks.get("on_model") else 1
                    checking = translation.seconds_to_check(allowance_until(deadline))
                    deadline = leaving_room(deadline, checks * checking)
            except OutOfTime:
                return watch.conclude(None)
            with logging_as(logged_objective(translation)):
                return watch.conclude(search(deadline, translated))

    def _translated(
        self,
        backend: Backend,
        options: dict[str, Any],
        last_solution: Assignment | None,
        deadline: float,
    ) -> dict[str, Any]:
        """Brings the formula up to date, and gives the options in its terms."""
        translation, options = self.translation, options.copy()
        allowance = allowance_until(deadline)
        translation.catch_up(allowance)
        assumed = []
        if "assumptions" in options:
            assumed = allowance.run(assumed_literals(translation, options["assumptions"]))
            options["assumptions"] = assumed
            translation.catch_up(allowance)
        if (start := options.get("start")) is not None:
            options["start"] = allowance.run(starting_literals(translation, start, assumed))
        if last_solution is not None and not options.get("start"):
            options["start"] = allowance.run(translation.with_helpers(last_solution))
        if backend == "maxdpll" and (cutoff := options.get("cutoff")) is not None:
            if cutoff in (math.inf, -math.inf):
                options["cutoff"] = translation.contents.goal.sense * cutoff
            else:
                options["cutoff"] = formula_cutoff(translation, exact(cutoff, "cutoff"))
        return options
