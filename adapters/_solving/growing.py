"""Solves of a formula that grows or is reweighed. Handing it over counts towards the time limit."""

import dataclasses
import time
from typing import Any

from ..._kernel import ClauseList
from ...flat import FlatFormula
from ...result import Result
from ...solver import MaxDPLL
from ...steps import OutOfTime, Steps, expect, is_limited
from ...weights import Number, Weights
from ..backends import Backend, callables, maxdpll, solve
from ..backends.answers import seconds_until
from .clock import allowance_until, leaving_room, nothing_found
from .limits import Limits

# Handing over all the clauses cannot be stopped, and neither can handing over one row.
_SECONDS_PER_LITERAL, _SECONDS_PER_TERM, _FOR_OTHER_BACKENDS = 3e-8, 5e-7, 2e-6
_TERMS_PER_ROW = 4
_TIMED_WEIGHTS = 500
# A weight that is not whole may make the solver scale all the earlier ones again.
_MOST_ADDED_FRACTIONS = 32


class GrowingSolver:
    """For a formula with no negative weight. This package's solver is kept from solve to solve."""

    def __init__(self) -> None:
        self._solver: MaxDPLL | None = None
        self._options: dict[str, Any] = {}
        self._has_solved = False
        self._variables = self._hard = self._soft = self._rows = 0
        self._terms = 0
        #: The soft clauses whose weights have changed since the last solve.
        self.reweighed: set[int] = set()

    def has_solved_with(self, options: dict[str, Any]) -> bool:
        return self._has_solved and maxdpll.split(options)[0] == self._options

    def solve(
        self,
        formula: FlatFormula,
        backend: Backend,
        deadline: float,
        options: dict[str, Any],
        limits: Limits,
        least_cost: Number = 0,
    ) -> Result:
        """It may end without a proof at a model of `least_cost`, which the caller knows is best."""
        options = options | limits.options()
        if backend != "maxdpll":
            return _by_other_backend(formula, backend, deadline, options)
        for_solver, for_solve = maxdpll.split(options)
        try:
            solver, deadline = self.loaded(formula, for_solver, deadline)
        except OutOfTime:
            return nothing_found()
        self._has_solved = True
        solver.clear_interrupt()
        if least_cost:
            for_solve["on_model"] = maxdpll.ending_at(least_cost, solver, for_solve.get("on_model"))
        result = solver.solve(time_limit=seconds_until(deadline), **for_solve)
        limits.charge(result)
        return result

    def loaded(
        self, formula: FlatFormula, options: dict[str, Any], deadline: float
    ) -> tuple[MaxDPLL, float]:
        """A solver with the whole formula, and when its search must end.

        After `OutOfTime`, a later call goes on from there.
        """
        added = formula.wght[self._soft :] if self._solver else ()
        fractions = sum(type(weight) is not int for weight in added)
        if options != self._options or fractions > _MOST_ADDED_FRACTIONS:
            self._solver = None
        allowance = allowance_until(deadline)
        with allowance.applied():
            solver = allowance.run(self._sending(formula, options))
        # The solver checks its answer against the whole formula.
        items = self._terms + formula.nv + self._soft + _TERMS_PER_ROW * self._rows
        return solver, leaving_room(deadline, _SECONDS_PER_TERM * items)

    def _sending(self, formula: FlatFormula, options: dict[str, Any]) -> Steps[MaxDPLL]:
        if self._solver is None:
            expect(_seconds_for_clauses(formula))
            self._solver = MaxDPLL(dataclasses.replace(formula, atms=[]), **options)
            self._options, self._has_solved = options, False
            self._variables, self._rows, self._terms = formula.nv, 0, 0
            self._hard, self._soft = len(formula.hard), len(formula.soft)
            self.reweighed.clear()
        solver = self._solver
        while self.reweighed:
            if (position := self.reweighed.pop()) < self._soft:
                solver.set_weight(position, formula.wght[position])
            yield 1
        while self._variables < formula.nv:
            self._variables += 1
            solver.add_clause([self._variables, -self._variables])  # So that models list it.
            yield 1
        while self._hard < len(formula.hard):
            solver.add_clause(formula.hard[self._hard])
            self._hard += 1
            yield 1
        while self._rows < len(formula.atms):
            row = formula.atms[self._rows]
            expect(_SECONDS_PER_TERM * len(row[0]))
            self._solver = None  # It is of no use if a long encoding is cut short.
            solver.add_clause(row)
            self._solver, self._rows = solver, self._rows + 1
            self._terms += len(row[0])
            yield len(row[0])
        while self._soft < len(formula.soft):
            solver.add_clause(formula.soft[self._soft], formula.wght[self._soft])
            self._soft += 1
            yield 1
        return solver


def _seconds_for_clauses(formula: FlatFormula) -> float:
    literals = formula.hard.literal_count + formula.soft.literal_count + formula.nv
    seconds = _SECONDS_PER_LITERAL * literals
    if is_limited() and len(formula.wght) > _TIMED_WEIGHTS:
        # Some kinds of number take a hundred times as long as others.
        sample = formula.wght[:: len(formula.wght) // _TIMED_WEIGHTS]
        began = time.monotonic()
        Weights(sample)
        seconds += (time.monotonic() - began) * len(formula.wght) / len(sample)
    return seconds


def _by_other_backend(
    formula: FlatFormula, backend: Backend, deadline: float, options: dict[str, Any]
) -> Result:
    """Assumptions become hard clauses, unless a callable has a parameter for them."""
    hard, options = ClauseList.copy_of(formula.hard), options.copy()
    if not (callable(backend) and callables.takes(backend, "assumptions")):
        for literal in options.pop("assumptions", ()):
            hard.append([literal])
    plain = dataclasses.replace(formula.without_groups(), hard=hard)
    try:
        with allowance_until(deadline).applied():
            expect(_FOR_OTHER_BACKENDS * literal_count(plain))
            return solve(plain, backend, time_limit=seconds_until(deadline), **options)
    except OutOfTime:
        return nothing_found()


def literal_count(formula: FlatFormula) -> int:
    in_lists = sum(each.literal_count for each in (formula.hard, formula.soft, formula.groups))
    return in_lists + sum(len(row[0]) for row in formula.atms)
