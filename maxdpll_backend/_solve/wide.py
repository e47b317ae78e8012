"""A problem whose weights are too wide for the kernel, as a series of problems that are not.

The optimum under rounded weights is a lower bound. Where that leaves a gap, the search splits on
the heavy clauses that this optimum falsifies. If they stay falsified they are a constant, and the
other heavy ones become hard, so the weights that are left have fewer digits. If one of them must
hold, the rounded bound usually rules the case out.
"""

from collections.abc import Callable
from typing import NamedTuple

from .._formula.instance import Instance
from .._kernel import ClauseList, falsified_by
from .narrowing import Narrowing
from .params import HEAVY_BITS
from .run import Run


class _Case(NamedTuple):
    #: Soft clauses that are falsified, and further hard ones.
    paid: frozenset[int]
    required: list[list[int]]
    lower: int


class WideSearch:
    """`solve` settles a run of narrow weights, and returns the ticks that it took."""

    def __init__(self, run: Run, solve: Callable[[Run], int]) -> None:
        self._run = run
        self._solve = solve
        self._cases = [_Case(frozenset(), [], 0)]

    def step(self) -> int:
        """Solves one case. Returns the ticks spent."""
        run, case = self._run, self._cases.pop()
        spent = 0
        if case.lower < run.upper:
            spent = self._search(case)
        self._publish(run.upper)
        return spent

    def _search(self, case: _Case) -> int:
        run, problem = self._run, self._run.problem
        constant = sum(map(problem.weights.__getitem__, case.paid))
        room = run.upper - constant
        if room <= 0:
            return 0
        hard, weights = self._constraints(case, room)
        narrowing = Narrowing(weights)

        def bound(narrow: Run) -> int:
            return max(case.lower, constant + narrowing.least_cost(narrow.lower))

        def report(narrow: Run) -> None:
            if narrow.model is not None:
                run.offer_if_model(narrow.model)
            self._publish(bound(narrow))

        instance = Instance(
            problem.variables, hard, problem.soft, narrowing.weights, problem.groups, problem.rows
        )
        narrow = run.for_copy(instance, narrowing.cutoff(room), report)
        spent = self._solve(narrow)
        if narrow.model is not None and not narrowing.is_exact and bound(narrow) < run.upper:
            least = sum(weights) >> HEAVY_BITS
            heavy = [at for at in falsified_by(narrow.model, problem.soft) if weights[at] >= least]
            one_holds = [literal for at in heavy for literal in problem.soft[at]]
            if one_holds:
                self._cases.append(_Case(case.paid, [*case.required, one_holds], bound(narrow)))
            self._cases.append(_Case(case.paid.union(heavy), case.required, bound(narrow)))
        return spent

    def _constraints(self, case: _Case, room: int) -> tuple[ClauseList, list[int]]:
        """The hard clauses of a case, and the weights that are still open in it."""
        problem = self._run.problem
        hard, weights = ClauseList.copy_of(problem.hard), problem.weights.copy()
        for clause in case.required:
            hard.append(clause)
        for at, weight in enumerate(problem.weights):
            if at in case.paid:
                weights[at] = 0
                for literal in problem.soft[at]:
                    hard.append([-literal])
            elif weight >= room:
                weights[at] = 0
                hard.append(problem.soft[at])
        return hard, weights

    def _publish(self, current: int) -> None:
        self._run.raise_lower(min([current, *(case.lower for case in self._cases)]))
