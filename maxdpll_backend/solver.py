"""The solver that users hold."""

import contextlib
import numbers
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from .conflict import find_conflict
from .engines.kernel import Kernel
from .engines.log import Log
from .engines.run import FOREVER, Run, Stopped
from .engines.series import ENGINES, Engines
from .errors import InternalError, shown
from .given import checked_literals, is_at_most
from .limits import MAX_THREADS
from .problem import Problem
from .result import Conflict, Result, Status
from .weights import Number

if TYPE_CHECKING:
    from concurrent.futures import Executor


class _Knowledge(NamedTuple):
    """What the last solve found. Added clauses never lower a cost, so its bound still holds."""

    assumptions: frozenset[int]
    scale: int
    lower: int
    model: bytes | None


class MaxDPLL:
    """An exact weighted Max-SAT solver for a PySAT formula, which is copied and never changed.

    `engine` is "auto", "dpll", "dp" or "cores". `level` from 1 to 4 runs exactly the paper's
    Max-DPLL-1 to 4. `threads` splits the search here, and `executor` among its workers.
    `verbose` prints what presolve found, which method is running, and both bounds.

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
    ) -> None:
        _check_options(engine, level, threads, executor)
        # The paper's levels, variable elimination and cores all work on clauses.
        problem = Problem(formula, keeps_rows=level is None and engine in ("auto", "dpll"))
        self._problem: Problem | None = problem
        level = None if level is None else int(level)
        self._engines = Engines(problem, engine, level, int(threads), executor)
        self._remembers = level is None
        self._knowledge: _Knowledge | None = None
        self._busy = threading.Lock()
        self._seconds = 0.0
        self.verbose = verbose
        #: Whether `interrupt` was called, and `clear_interrupt` was not since.
        self.interrupted = False
        #: The outcome of the last solve, even one that Ctrl-C ended.
        self.result: Result | None = None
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
                self._engines.close()
                self._problem = self._knowledge = None
                del self._engines

    def add_clause(self, clause: Any, weight: Any = None) -> None:
        """Adds a soft clause or, without a weight, a hard one. `[literals, k]` is at-most-k."""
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

    def compute(self) -> list[int] | None:
        """A model that is proven optimal. None if there is no model, or after `interrupt`."""
        result = self.solve()
        return result.model if result.status is Status.OPTIMAL else None

    def solve(
        self,
        assumptions: Iterable[int] = (),
        *,
        time_limit: float | None = None,
        start: Iterable[int] | None = None,
        on_model: Callable[[Result], object] | None = None,
        on_bound: Callable[[Number], object] | None = None,
    ) -> Result:
        """Searches for a best model in which the `assumptions` hold.

        After `time_limit` seconds or an `interrupt`, it returns the best model and bound so far.
        `start` is a model to begin from. `on_model` hears of better models as they are found, and
        `on_bound` of better lower bounds. Ctrl-C raises KeyboardInterrupt as usual, with the best
        model so far left in `result`.
        """
        began = time.monotonic()
        deadline = began + checked_time_limit(time_limit)
        with self._claim():
            problem = self._usable_problem()
            assumed = checked_literals(assumptions, "assumptions")
            first = None if start is None else checked_literals(start, "the starting model")
            run = Run(
                problem,
                problem.numbering.inner(assumed),
                deadline=deadline,
                is_interrupted=lambda: self.interrupted,
                on_change=_reporter(problem, assumed, on_model, on_bound),
                log=Log(problem.given_cost) if self.verbose else None,
            )
            try:
                self._recall(run)
                if first is not None:
                    _start_from(first, problem, run)
                run.poll()
                if not run.is_settled:
                    self._engines.solve(run)
            except Stopped:
                pass
            finally:
                self._seconds += time.monotonic() - began
                result = self._conclude(problem, run, assumed)
        return result

    def enumerate(self, block: int = 0) -> Iterator[list[int]]:
        """Yields models by rising cost, each with `cost` set, and blocks each for good.

        `block=0` rules out that model. With 1, later models falsify a soft clause that it
        satisfies. With -1, they satisfy a soft clause that it falsifies.
        """
        if block not in (0, 1, -1):
            raise ValueError(f"block is 0, 1 or -1, not {shown(block)}")
        return self._models(block)

    def conflict(self, assumptions: Iterable[int] = ()) -> Conflict | None:
        """Hard constraints and assumptions that clash, or None if there is a model."""
        with self._claim():
            problem = self._usable_problem()
            return find_conflict(problem.given, checked_literals(assumptions, "assumptions"))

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

    def _models(self, block: int) -> Iterator[list[int]]:
        while (model := self.compute()) is not None:
            with self._claim():
                problem = self._usable_problem()
                _block(problem, model, block)
            yield model

    def _recall(self, run: Run) -> None:
        known, problem = self._knowledge, run.problem
        if known is None:
            return
        if known.model is not None:
            run.offer_if_model(known.model.ljust(problem.variables, b"\0"))
        if known.assumptions.issubset(run.assumptions):
            run.raise_lower(known.lower * (problem.scale // known.scale))

    def _conclude(self, problem: Problem, run: Run, assumed: list[int]) -> Result:
        if self._remembers:
            assumptions = frozenset(run.assumptions)
            self._knowledge = _Knowledge(assumptions, run.problem.scale, run.lower, run.model)
        result = self.result = _result_of(problem, run, assumed)
        if result.cost is not None:
            self.model, self.cost = result.model, result.cost
        if run.log is not None:
            run.log.end(result.status, run.lower, run.best)
        return result


def checked_time_limit(time_limit: Any) -> float:
    """The limit in seconds, which is infinite for None."""
    if time_limit is None:
        return float("inf")
    if not isinstance(time_limit, numbers.Real | Decimal):
        raise TypeError(f"time_limit is a number of seconds, not {shown(time_limit)}")
    try:
        seconds = float(time_limit)
    except OverflowError:
        seconds = float("-inf" if time_limit < 0 else "inf")
    if not seconds >= 0:
        raise ValueError(f"time_limit is zero or more seconds, not {shown(time_limit)}")
    return seconds


def _check_options(engine: Any, level: Any, threads: Any, executor: Any) -> None:
    if engine not in ENGINES:
        raise ValueError(f"engine is one of {', '.join(ENGINES)}, not {shown(engine)}")
    if level is not None and not (isinstance(level, numbers.Integral) and 1 <= int(level) <= 4):
        raise ValueError(f"level is 1, 2, 3 or 4, not {shown(level)}")
    if not (isinstance(threads, numbers.Integral) and 1 <= int(threads) <= MAX_THREADS):
        raise ValueError(f"threads is a whole number from 1 to {MAX_THREADS}, not {shown(threads)}")
    if executor is not None and not hasattr(executor, "submit"):
        raise TypeError(f"executor is a concurrent.futures.Executor, not {shown(executor)}")
    if engine in ("dp", "cores") and (level is not None or executor is not None):
        raise ValueError(f'level and executor belong to engine "dpll", not to "{engine}"')


def _result_of(problem: Problem, run: Run, assumed: list[int]) -> Result:
    """Translates the run's state, and checks its model against the caller's own clauses."""
    given = problem.given
    stats = dict(run.stats)
    bound = problem.given_cost(run.lower)
    if run.model is None:
        if run.is_settled:
            return Result(Status.UNSATISFIABLE, stats=stats)
        return Result(Status.UNKNOWN, lower_bound=bound, stats=stats)
    model = problem.numbering.outer_model(run.model)
    falsified = given.falsified(model)
    if falsified is None or (assumed and not set(assumed).issubset(model)):
        raise InternalError("a model breaks a hard constraint")
    cost = given.multiple_of(falsified)
    if cost != run.upper + problem.offset or run.lower > run.upper:
        raise InternalError("a model's cost differs from what the search claimed")
    status = Status.OPTIMAL if run.is_settled else Status.SATISFIABLE
    return Result(status, model, given.weights.number(cost), bound, falsified, stats)


def _reporter(
    problem: Problem,
    assumed: list[int],
    on_model: Callable[[Result], object] | None,
    on_bound: Callable[[Number], object] | None,
) -> Callable[[Run], None] | None:
    if on_model is None and on_bound is None:
        return None
    for name, callback in (("on_model", on_model), ("on_bound", on_bound)):
        if callback is not None and not callable(callback):
            raise TypeError(f"{name} is a function, not {shown(callback)}")
    told_model: bytes | None = None
    told_lower = 0

    def report(run: Run) -> None:
        nonlocal told_model, told_lower
        if on_model is not None and run.model is not told_model:
            told_model = run.model
            on_model(_result_of(problem, run, assumed))
        if on_bound is not None and told_lower < run.lower <= run.problem.total_weight:
            told_lower = run.lower
            on_bound(problem.given_cost(run.lower))

    return report


def _start_from(start: list[int], problem: Problem, run: Run) -> None:
    """Variables that it leaves out are false. It is ignored if it is no model."""
    values = bytearray(problem.variables)
    for literal in [*map(problem.numbering.find, start), *run.assumptions]:
        if literal:
            values[abs(literal) - 1] = literal > 0
    if not problem.has_helper_variables:
        run.offer_if_model(bytes(values))
        return
    # The helper variables take whatever values the caller's variables leave them.
    outer = problem.numbering.outer_model(bytes(values))
    fixed = [literal for literal in map(problem.numbering.find, outer) if literal]
    completion = Run(problem, fixed + run.assumptions, is_interrupted=run.is_stopped)
    # Unit propagation does not decide every encoding, and without learning the rest is exponential.
    Kernel(completion).advance("learning", FOREVER)
    if completion.model is not None:
        run.offer(completion.model, completion.upper)


def _block(problem: Problem, model: list[int], block: int) -> None:
    given = problem.given
    if block == 0:
        problem.add_hard([-literal for literal in model])
        return
    falsified = set(given.falsified(model) or ())
    counted = [position for position, weight in enumerate(given.weights.multiples) if weight]
    if block == 1:
        satisfied = (given.soft[at] for at in counted if at not in falsified)
        problem.add_any_of([-literal for literal in clause] for clause in satisfied)
    else:
        problem.add_hard(literal for at in counted if at in falsified for literal in given.soft[at])
