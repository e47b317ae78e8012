"""A formula's solutions, best first, at a level cost for each.

A clause against each solution would make every solve harder than the last. So the space is split
into cells by fixing variables, as Lawler (1972) does. A solve looks at one cell, where only the few
solutions that came from it are in the way. A cell is solved only when its bound is the least.
"""

import dataclasses
import functools
import heapq
import itertools
import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from ..._kernel import ClauseList
from ..._solve.halting import halt
from ...flat import FlatFormula
from ...result import Moment, Result, Status
from ...weights import Number
from .._history import Timeline, note
from ..backends import Backend
from .growing import GrowingSolver, literal_count
from .limits import Limits

# A cell is split once it has given out so many.
_MOST_GIVEN = 3
# The clauses of other cells only cost the time to skip them. Once they are this many, and one for
# so many literals of the formula, a new solver starts without them and without what was learned.
_MOST_PILED, _LITERALS_PER_PILED = 50, 10


@dataclass(eq=False)
class _Cell:
    """The assignments with the `fixed` literals, except for those `given` out already."""

    fixed: list[int]
    #: The true variables of each.
    given: list[frozenset[int]]
    #: None of the others costs less.
    bound: Number
    #: The best of the others that is known.
    best: Result | None = None
    #: The number of a solver, and how many of the given ones it has been told of.
    sent: tuple[int, int] = (0, 0)


class Ranking:
    """Solutions that differ in `variables`, of a formula with exact weights and none negative.

    With a gap, each is within it of the best that is left. The work limit is for all of them.
    """

    def __init__(
        self,
        formula: FlatFormula,
        variables: Sequence[int],
        backend: Backend = "maxdpll",
        limits: Limits | None = None,
    ) -> None:
        self._limits = limits or Limits()
        self._original, self._variables, self._backend = formula, variables, backend
        self._most_piled = max(_MOST_PILED, literal_count(formula) // _LITERALS_PER_PILED)
        self._heap: list[tuple[Any, bool, int, _Cell]] = []
        self._ages = itertools.count(0, -1)
        self._solvers = 0
        self._start_solver()
        self._push(_Cell([], [], 0))

    def next_best(self, deadline: float, options: dict[str, Any]) -> Result:
        """As a solve of the formula without the solutions that earlier calls gave.

        The `options` are those of a solve, with the same assumptions each time.
        """
        news = _News(options) if self._backend == "maxdpll" else _News({})
        unfinished: set[_Cell] = set()
        stats: dict[str, Any] = {"engine": "none", "nodes": 0}
        has_time = True
        while self._heap and not self._is_solved(cell := self._heap[0][-1]):
            if cell in unfinished or not has_time:
                break
            heapq.heappop(self._heap)
            others = self._heap[0][0] if self._heap else None
            result = self._solve(cell, deadline, options | news.callbacks(cell.bound, others))
            news.record(result, cell.bound, others)
            stats = result.stats
            if result.lower_bound is not None:
                cell.bound = max(cell.bound, result.lower_bound)
                if result.model is not None and not _is_better(cell.best, result):
                    cell.best = result
                if not self._is_solved(cell):
                    unfinished.add(cell)
                self._push(cell)
            has_time = not unfinished or not (
                self._limits.is_spent or halt.is_set() or time.monotonic() >= deadline
            )
        if not self._heap:
            return Result(Status.UNSATISFIABLE, stats=stats)
        found = self._take_best() or Result(
            Status.UNKNOWN, None, None, self._heap[0][0], None, stats
        )
        return news.conclude(found)

    def _is_solved(self, cell: _Cell) -> bool:
        return cell.best is not None and self._limits.is_close(cell.best.cost, cell.bound)

    def _take_best(self) -> Result | None:
        bound, _, _, cell = self._heap[0]
        if self._is_solved(cell):
            heapq.heappop(self._heap)
        else:
            for *_, other in self._heap:
                if _is_better(other.best, cell.best):
                    cell = other
            self._heap = [entry for entry in self._heap if entry[-1] is not cell or not cell.best]
            heapq.heapify(self._heap)
        best, cell.best = cell.best, None
        if best is None or best.model is None:
            return None
        model = best.model
        cell.given.append(frozenset([each for each in self._variables if model[each - 1] > 0]))
        for part in self._halves(cell) if len(cell.given) >= _MOST_GIVEN else [cell]:
            self._push(part)
        return _with_bound(best, bound)

    def _halves(self, cell: _Cell) -> list[_Cell]:
        """Split by the variable that parts the given solutions most evenly."""
        counts = Counter(itertools.chain.from_iterable(cell.given))
        variable = min(counts, key=lambda each: abs(2 * counts[each] - len(cell.given)))
        halves = []
        for literal in variable, -variable:
            solver, count = cell.sent
            is_inside = [(variable in true) == (literal > 0) for true in cell.given]
            given = list(itertools.compress(cell.given, is_inside))
            sent = solver, sum(is_inside[:count])
            halves.append(_Cell([*cell.fixed, literal], given, cell.bound, sent=sent))
        return halves

    def _push(self, cell: _Cell) -> None:
        """Among ties the newest comes first, so that few cells wait unsolved."""
        heapq.heappush(self._heap, (cell.bound, not self._is_solved(cell), next(self._ages), cell))

    def _start_solver(self) -> None:
        hard = ClauseList.copy_of(self._original.hard)
        self._formula = dataclasses.replace(self._original, hard=hard)
        self._solver = GrowingSolver()
        self._solvers += 1

    def _solve(self, cell: _Cell, deadline: float, options: dict[str, Any]) -> Result:
        is_kept = self._backend == "maxdpll"
        piled = len(self._formula.hard) - len(self._original.hard)
        if not is_kept or piled > self._most_piled:
            self._start_solver()
        solver, count = cell.sent
        for true in cell.given[count if solver == self._solvers else 0 :]:
            self._formula.hard.append([-each if each in true else each for each in self._variables])
        cell.sent = self._solvers, len(cell.given)
        if is_kept:
            options = options | {"assumptions": [*options.get("assumptions", ()), *cell.fixed]}
        else:
            self._formula.hard.extend(ClauseList.copy_of([literal] for literal in cell.fixed))
        return self._solver.solve(
            self._formula, self._backend, deadline, options, self._limits, cell.bound
        )


class _News:
    """Tells the callbacks and the history what a cell's models and bounds mean for all cells."""

    def __init__(self, options: dict[str, Any]) -> None:
        self._on_model: Callable[[Result], object] | None = options.get("on_model")
        self._on_bound: Callable[[Number], object] | None = options.get("on_bound")
        self._best: Result | None = None
        self._bound: Any = 0
        self._timeline = Timeline()
        self._history: list[Moment] = []

    def callbacks(self, known: Any, others: Any) -> dict[str, Any]:
        """For a cell whose bound is `known`. `others` is the least bound of the rest, if any."""
        overall = functools.partial(_overall, known, others)

        def on_model(result: Result) -> None:
            if _is_better(result, self._best):
                self._tell_model(_with_bound(result, overall(result.lower_bound)))

        callbacks: dict[str, Any] = {}
        if self._on_model is not None:
            callbacks["on_model"] = on_model
        if self._on_bound is not None:
            callbacks["on_bound"] = lambda bound: self._tell_bound(overall(bound))
        return callbacks

    def record(self, result: Result, known: Any, others: Any) -> None:
        """Takes in the history of a cell's solve."""
        for seconds, cost, bound in self._timeline.moments_of(result):
            if bound is not None:
                earlier = self._history[-1][1] if self._history else None
                least = min((each for each in (earlier, cost) if each is not None), default=None)
                note(self._history, seconds, least, _overall(known, others, bound))

    def conclude(self, found: Result) -> Result:
        if _is_better(found, self._best):
            self._tell_model(found)
        self._tell_bound(found.lower_bound)
        seconds = self._timeline.seconds
        note(self._history, seconds, found.cost, found.lower_bound)
        return dataclasses.replace(found, seconds=seconds, history=self._history)

    def _tell_model(self, result: Result) -> None:
        self._best = result
        if self._on_model is not None:
            self._on_model(result)

    def _tell_bound(self, bound: Any) -> None:
        if self._on_bound is not None and bound > self._bound:
            self._bound = bound
            self._on_bound(bound)


def _overall(known: Any, others: Any, bound: Any) -> Any:
    return max(known, bound if others is None else min(bound, others))


def _is_better(one: Any, other: Any) -> bool:
    """For results, which may be None or lack a model."""
    if one is None or one.cost is None:
        return False
    return other is None or other.cost is None or bool(one.cost < other.cost)


def _with_bound(result: Result, bound: Number) -> Result:
    status = Status.OPTIMAL if result.cost == bound else Status.SATISFIABLE
    return dataclasses.replace(result, status=status, lower_bound=bound)
