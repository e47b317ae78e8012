"""The solver that users hold."""

import contextlib
import inspect
import numbers
import os
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, Self

from ._formula.blocking import block_model
from ._formula.original import GivenFormula, checked_literals, is_at_most
from ._formula.problem import Problem
from ._solve.conflict import conflict_among_all, hides_clash
from ._solve.log import Log
from ._solve.options import (
    check_options,
    checked_gap,
    checked_seed,
    checked_time_limit,
    cutoff_in_units,
    gap_test,
    ticks_within,
)
from ._solve.reporting import Reporter
from ._solve.run import Run, Stopped
from ._solve.session import Connect, Session, Settings
from ._solve.starting import Findings, completed, start_from
from .errors import shown, warn
from .result import Conflict, Result, Status
from .weights import Number, is_infinite

if TYPE_CHECKING:
    from concurrent.futures import Executor


class MaxDPLL:
    """An exact weighted Max-SAT solver for a PySAT formula, which is copied and never changed.

    `engine` is "auto", "dpll", "dp" or "cores". `level` from 1 to 4 runs exactly the paper's
    Max-DPLL-1 to 4. `threads` splits the search here, and `executor` among its workers.
    `verbose` prints what presolve found, which method is running, and both bounds. `seed`
    changes the choices that are made at random.

    >>> from pysat.formula import WCNF
    >>> wcnf = WCNF()
    >>> wcnf.append([-1, -2])
    >>> wcnf.extend([[1], [2]], weights=[3, 5])
    >>> with MaxDPLL(wcnf) as solver:
    ...     solver.compute(), solver.cost
    ([-1, 2], 3)
    """

    def __init__(
        self,
        formula: Any = None,
        *,
        engine: str = "auto",
        level: int | None = None,
        threads: int = 1,
        executor: "Executor | None" = None,
        verbose: int = 0,
        seed: int | None = None,
    ) -> None:
        check_options(engine, level, threads, executor)
        self._seed = checked_seed(seed)
        #: For tests: an optimal model, which the kernel then checks that it never loses.
        self._known_optimum: list[int] | None = None
        # The paper's levels and variable elimination work on clauses.
        problem = Problem(formula, keeps_rows=level is None and engine != "dp")
        self._problem: Problem | None = problem
        level = None if level is None else int(level)
        self._session = Session(
            problem, Settings(engine, level, int(threads), _connection(executor))
        )
        self._remembers = level is None  # The paper's levels begin every solve from nothing.
        self._findings: Findings | None = None
        self._busy = threading.Lock()
        self._seconds = 0.0
        self.verbose = verbose
        #: Whether `interrupt` was called, and `clear_interrupt` was not since.
        self.interrupted = False
        #: The outcome of the last solve, even one that Ctrl-C ended.
        self.result: Result | None
        self._publish_result(None)
        #: The last model that a solve returned, and its cost.
        self.model: list[int] | None = None
        self.cost: Number = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.delete()

    def delete(self) -> None:
        """Frees the formula. `cost`, `model` and `result` stay readable."""
        if self._problem is not None:
            with self._claim():
                self._session.close()
                self._problem = self._findings = None
                del self._session

    def add_clause(self, clause: Any, weight: Any = None) -> None:
        """Adds a clause, which is hard without a finite weight. `[literals, k]` is at-most-k."""
        if type(weight) is not int and is_infinite(weight):
            weight = None
        with self._claim():
            problem = self._usable_problem()
            if not is_at_most(clause):
                if weight is None:
                    problem.add_hard(clause)
                else:
                    problem.add_soft(clause, weight)
            elif weight is None:
                problem.add_at_most(clause)
            else:
                raise ValueError(f"{shown(clause)}: an at-most constraint is hard, with no weight")

    def set_weight(self, position: int, weight: Number) -> None:
        """Gives a soft clause, numbered as in `Result.falsified`, another finite weight.

        The next solve starts from the last model, and from the last bound less any reductions.

        >>> solver = MaxDPLL()
        >>> solver.add_clause([1], 3)
        >>> solver.add_clause([-1], 5)
        >>> solver.set_weight(1, 2)
        >>> solver.solve().cost
        2
        """
        with self._claim():
            problem = self._usable_problem()
            _check_position(position, problem.given)
            findings, self._findings = self._findings, None
            self._session.close()
            fall = problem.set_weight(int(position), weight)
            self._findings = findings and findings.after_fall(fall, problem.scale)

    def compute(self) -> list[int] | None:
        """A model that is proven optimal. None if there is no model, or after `interrupt`."""
        result = self.solve()
        return result.model if result.status is Status.OPTIMAL else None

    def solve(
        self,
        assumptions: Iterable[int] = (),
        *,
        time_limit: float | None = None,
        work_limit: float | None = None,
        gap: Number | None = None,
        cutoff: Number | None = None,
        start: Iterable[int] | None = None,
        on_model: Callable[[Result], object] | None = None,
        on_bound: Callable[[Number], object] | None = None,
        proof: "str | os.PathLike[str] | None" = None,
    ) -> Result:
        """Searches for a best model in which the `assumptions` hold.

        After `time_limit` seconds or an `interrupt`, it returns the best model and bound so far.
        So it does once no model can cost less than `cutoff`, or the bound is within `gap` times the
        cost. `work_limit` is in units of about a second, and with one thread it gives the same
        result on every run. `start` is a model to begin from.
        `on_model` hears of better models as they are found, and `on_bound` of better lower bounds.
        `proof` is a file to write, with which VeriPB can check both bounds. If that cannot be
        written, the OSError has the best model so far in its `result`.
        Ctrl-C raises KeyboardInterrupt as usual, with the best model so far left in `result`.
        """
        began = time.perf_counter()  # On Windows, the other clock can miss a short solve.
        deadline = time.monotonic() + checked_time_limit(time_limit)
        with self._claim():
            problem = self._usable_problem()
            assumed = checked_literals(assumptions, "assumptions")
            first = None if start is None else checked_literals(start, "the starting model")
            reporter = Reporter(problem, assumed, began, on_model, on_bound)
            run = Run(
                problem,
                problem.numbering.inner(assumed),
                deadline=deadline,
                cutoff=cutoff_in_units(cutoff, problem),
                seed=self._seed,
                most_ticks=ticks_within(work_limit),
                is_close_enough=gap_test(checked_gap(gap), problem),
                is_interrupted=lambda: self.interrupted,
                on_change=reporter.note_change,
                log=Log(problem) if self.verbose else None,
            )
            certifying = None
            if proof is not None:
                from ._solve.certifying import Certifying  # Most solves need none of it.

                certifying = Certifying(proof, problem, self._session.settings, assumed)
            try:
                if self._known_optimum is not None:
                    run.known_optimum = completed(self._known_optimum, problem, run)
                if self._findings is not None:
                    (self._findings.without_bound() if certifying else self._findings).hand_to(run)
                if first is not None:
                    start_from(first, problem, run)
                run.poll()
                run.review()
                if certifying is not None:
                    certifying.solve(run)
                elif not run.is_settled:
                    self._session.solve(run)
            except Stopped:
                pass
            finally:
                self._seconds += time.perf_counter() - began
                result = self._conclude(run, reporter)
                if certifying is not None:
                    certifying.finish(result)
        return result

    def enumerate(self, block: int = 0) -> Iterator[list[int]]:
        """Yields models by rising cost, each with `cost` set, and blocks each for good.

        `block=0` rules out that model. With 1, later models falsify a soft clause that it
        satisfies. With -1, they satisfy a soft clause that it falsifies.
        """
        if block not in (0, 1, -1):
            raise ValueError(f"block is 0, 1 or -1, not {shown(block)}")
        return self._blocked_models(block)

    def conflict(self, assumptions: Iterable[int] = ()) -> Conflict | None:
        """Hard constraints and assumptions that clash, or None if there is a model."""
        with self._claim():
            problem = self._usable_problem()
            assumed = checked_literals(assumptions, "assumptions")
            found = conflict_among_all(problem.given, assumed)
            if found is None and hides_clash(problem.given, assumed):
                warn(
                    "conflict() looks only at hard constraints, and every clause of a CNF is soft. "
                    "To learn which of them clash, make them hard: wcnf = WCNF(); "
                    "wcnf.extend(clauses)."
                )
            return found

    def interrupt(self) -> None:
        """Stops the running solve, and any later one until `clear_interrupt`.

        Call it from another thread, a signal handler or a callback.
        """
        self.interrupted = True

    def clear_interrupt(self) -> None:
        self.interrupted = False

    def _claim(self) -> contextlib.AbstractContextManager[object]:
        """The lock itself: Ctrl-C could strike inside a wrapper, and leave it held for ever."""
        if self._busy.locked():
            raise RuntimeError("this solver is busy: while it solves, only interrupt() is allowed")
        return self._busy

    def _usable_problem(self) -> Problem:
        if self._problem is None:
            raise ValueError("this solver was deleted, or its `with` block has ended")
        if not self._problem.is_whole:
            raise RuntimeError("adding a clause to this solver was cut short: make a new one")
        return self._problem

    def _blocked_models(self, block: int) -> Iterator[list[int]]:
        while (model := self.compute()) is not None:
            with self._claim():
                problem = self._usable_problem()
                block_model(problem, model, block)
            yield model

    def _publish_result(self, result: Result | None) -> None:
        """A subclass written for RC2, which has no `result`, may have one of its own."""
        if isinstance(inspect.getattr_static(self, "result", None), Result | None):
            self.result = result

    def _conclude(self, run: Run, reporter: Reporter) -> Result:
        if self._remembers:
            self._findings = Findings.of(run)
        result = reporter.result_of(run)
        self._publish_result(result)
        if result.cost is not None:
            self.model, self.cost = result.model, result.cost
        if run.log is not None:
            run.log.end(result.status, run.lower, run.best)
        return result


def _check_position(position: Any, given: GivenFormula) -> None:
    if not isinstance(position, numbers.Integral) or isinstance(position, bool):
        raise TypeError(f"a soft clause's position is a whole number, not {shown(position)}")
    if not 0 <= int(position) < len(given.soft):
        raise ValueError(
            f"there is no soft clause {shown(position)}: the formula has {len(given.soft)}, "
            "numbered from 0"
        )
    if position in given.hardened:
        raise ValueError(f"soft clause {position} has an infinite weight, and stays hard")


def _connection(executor: "Executor | None") -> Connect | None:
    if executor is None:
        return None
    from ._distributed.cubes import Coordinators  # It loads concurrent.futures, which is slow.

    return lambda kernel: Coordinators(kernel, executor)
