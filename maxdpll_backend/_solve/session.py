"""A solver's series of solves: which engine each goes to, and what one teaches the next."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import NamedTuple

from .._formula.instance import Instance
from .._kernel import METHODS, is_mostly_blocks
from . import dp, params
from .cores import CoreGuided
from .first_model import seek_first_model
from .kernel import Kernel, Remote
from .narrowing import KERNEL_LIMIT
from .run import FOREVER, Run
from .wide import WideSearch

ENGINES = ("auto", "dpll", "dp", "cores")

#: For each engine that is a portfolio, the methods that it does without.
LEFT_OUT = {"auto": [], "dpll": [name for name, row in METHODS.items() if row[0] != "dpll"]}

#: Opens the way from a kernel to an executor.
Connect = Callable[[Kernel], AbstractContextManager[Remote]]


class Settings(NamedTuple):
    engine: str
    level: int | None
    threads: int
    connect: Connect | None


class Session:
    """One solver's. `problem` may grow between solves, and only cores keep their work on it."""

    def __init__(self, problem: Instance, settings: Settings) -> None:
        self.settings = settings
        self._engine, self._level, self._threads, self._connect = settings
        self._cores = CoreGuided(problem)
        self._last_engine: str | None = None
        self._owed_to_cores = 0.0

    def solve(self, run: Run) -> int:
        """Settles the run, or raises `Stopped`. Returns the ticks of the portfolio, if it ran."""
        if self._engine == "cores":
            self._cores.advance(run, FOREVER)
        elif run.problem.total_weight >= KERNEL_LIMIT:
            self._solve_wide(run)
        elif self._level is not None:
            run.note_engine("dpll")
            with Kernel(run, rules=()) as kernel:
                self._search(kernel, f"max_dpll_{self._level}")
        elif self._engine == "dp":
            dp.solve(run)
        else:
            return self._solve_by_portfolio(run)
        return 0

    def close(self) -> None:
        """Forgets the cores. A later solve begins them anew."""
        self._cores.close()

    def _solve_wide(self, run: Run) -> None:
        """Cores take any weights, and are quick where many ties would make many cases."""
        search = WideSearch(run, self._solve_copy)
        while not run.is_settled:
            ticks = max(search.step(), params.SHORTEST_START)
            if self._engine == "auto" and self._level is None and not run.is_settled:
                self._cores.advance(run, ticks)

    def _solve_copy(self, run: Run) -> int:
        return Session(run.problem, self.settings).solve(run)

    def _search(self, kernel: Kernel, method: str | None) -> None:
        if self._connect is None:
            kernel.advance(method, FOREVER, self._threads)
            return
        with self._connect(kernel) as remote:
            kernel.advance(method, FOREVER, self._threads, remote)

    def _solve_by_portfolio(self, run: Run) -> int:
        spent = 0
        if self._last_engine != "cores":
            seek_first_model(run)
        if self._engine == "auto" and (ticks := self._head_start(run)):
            self._owed_to_cores = 0
            self._start_with_cores(run, ticks)
        if not run.is_settled:
            run.note_engine("dpll")
            with Kernel(run, left_out=LEFT_OUT[self._engine]) as kernel:
                self._search(kernel, None)
                spent = kernel.ticks
            self._owed_to_cores += min(spent, params.MOST_EARNING) * params.EARNED_SHARE
        self._last_engine = run.stats["engine"]
        return spent

    def _start_with_cores(self, run: Run, ticks: int) -> None:
        starts = params.MOST_STARTS if _is_encoded(run.problem) else 1
        self._cores.advance(run, ticks // 2)
        for halves in range(2, 2 * starts + 1):
            before = run.lower
            self._cores.advance(run, ticks // 2)
            in_reach = params.REACH * halves * (run.lower - before)
            if run.is_settled or run.upper - run.lower > in_reach:
                return

    def _head_start(self, run: Run) -> int:
        """What cores may spend before the kernel so much as copies the formula."""
        problem = run.problem
        if self._last_engine == "dpll":
            # Cores keep their work from solve to solve, so a long series of solves favours them.
            return int(self._owed_to_cores) if self._owed_to_cores >= params.SHORTEST_START else 0
        if self._last_engine == "cores":
            return (
                params.START_IN_SERIES + params.START_IN_SERIES_PER_LITERAL * problem.literal_count
            )
        if self._last_engine == "dp" or _suits_kernel(problem):
            return 0
        if self._last_engine is None and _needs_many_cores(run):
            return 0
        return params.FIRST_START + params.FIRST_START_PER_LITERAL * problem.literal_count


def _is_encoded(problem: Instance) -> bool:
    return len(problem.soft) < params.MOST_SOFT_SHARE * problem.variables


def _needs_many_cores(run: Run) -> bool:
    problem = run.problem
    if run.best is None or _is_encoded(problem):
        return False
    return run.best * len(problem.soft) > params.MOST_FALSIFIED * problem.total_weight


def _suits_kernel(problem: Instance) -> bool:
    """A first guess from a glance: tiny, mostly soft, a packing, or one of those rewritten."""
    hard, soft = problem.hard, problem.soft
    if problem.variables <= params.TINY:
        return True
    if soft.literal_count <= len(soft):
        is_plain = hard.literal_count <= 2 * len(hard)
    else:
        is_plain = (
            len(soft) >= params.SOFT_PER_HARD * len(hard)
            and len(soft) >= params.SOFT_PER_VARIABLE * problem.variables
        )
    return is_plain or is_mostly_blocks(problem.variables, hard, soft)
