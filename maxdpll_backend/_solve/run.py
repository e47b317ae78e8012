"""The state of one solve, which all its engines share."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from .._formula.instance import Instance
from .._kernel import METHODS
from ..errors import InternalError
from .halting import halt
from .log import Log
from .params import MILLISECOND

__all__ = ["FOREVER", "MILLISECOND", "Account", "Run", "Stopped"]

FOREVER = 1 << 61


class Stopped(Exception):
    """A limit was reached, or the caller interrupted."""


@dataclass(slots=True)
class Account:
    """What a method has cost, and how often it improved the best model and the lower bound."""

    ticks: int = 0
    seconds: float = 0
    models: int = 0
    bounds: int = 0


class Run:
    """The best model and both bounds, in the problem's own numbering and weights.

    A model is a byte, 0 or 1, for each variable. Only models that cost less than `upper` are
    sought: that is the best one's cost or the `cutoff`, and without either more than any can cost.
    `lower` never passes `upper`.
    """

    def __init__(
        self,
        problem: Instance,
        assumptions: list[int],
        *,
        deadline: float = float("inf"),
        cutoff: int | None = None,
        seed: int = 0,
        most_ticks: int | None = None,
        is_close_enough: Callable[[int, int], bool] | None = None,
        is_interrupted: Callable[[], bool] = lambda: False,
        on_change: Callable[["Run"], None] | None = None,
        log: Log | None = None,
    ) -> None:
        """`is_close_enough` is asked about the best cost and the lower bound."""
        self.problem = problem
        self.assumptions = assumptions
        self.deadline = deadline
        self.seed = seed
        self.model: bytes | None = None
        #: The model's cost.
        self.best: int | None = None
        self.upper = problem.total_weight + 1
        if cutoff is not None:
            self.upper = min(max(cutoff, 0), self.upper)
        self.lower = 0
        self.stats: dict[str, Any] = {"engine": "none", "engines": [], "methods": [], "nodes": 0}
        self.log = log
        #: Whether it has a limit that `review` watches.
        self.needs_reviews = most_ticks is not None or is_close_enough is not None
        #: For tests. See kernel/formula/known_optimum.hpp.
        self.known_optimum: bytes | None = None
        self.ticks = 0
        self._most_ticks = most_ticks
        self._is_close_enough = is_close_enough
        self._whole: Run | None = None
        self._methods: set[str] = set()
        self._is_interrupted = is_interrupted
        self._on_change = on_change

    @property
    def is_settled(self) -> bool:
        """Whether it is proven that no model costs less than `upper`."""
        return self.lower >= self.upper

    @property
    def is_logged(self) -> bool:
        return (self._whole or self).log is not None

    def offer(self, model: bytes, cost: int) -> None:
        if self.best is None or cost < self.best:
            self.model, self.best, self.upper = model, cost, min(cost, self.upper)
            self._changed()

    def offer_if_model(self, values: bytes) -> None:
        """For values of unknown cost, which may break a hard constraint or an assumption."""
        if all(values[abs(literal) - 1] == (literal > 0) for literal in self.assumptions):
            cost = self.problem.cost_of(values)
            if cost is not None:
                self.offer(values, cost)

    def raise_lower(self, bound: int) -> None:
        """No model that is cheaper than `upper` costs less than `bound`."""
        if min(bound, self.upper) > self.lower:
            self.lower = min(bound, self.upper)
            if self.known_optimum and self.lower > (self.problem.cost_of(self.known_optimum) or 0):
                raise InternalError("a lower bound lost the known optimum")
            self._changed()

    def settle(self) -> None:
        """No model is cheaper than `upper`."""
        self.raise_lower(self.upper)

    def for_copy(
        self,
        copy: Instance,
        cutoff: int | None,
        on_change: Callable[["Run"], None],
        is_interrupted: Callable[[], bool] | None = None,
    ) -> "Run":
        """A run with the same assumptions and `stats`. By default it stops when this one does."""
        run = Run(
            copy,
            self.assumptions,
            deadline=self.deadline,
            cutoff=cutoff,
            seed=self.seed,
            is_interrupted=is_interrupted or (lambda: self.is_settled or self.is_stopped()),
            on_change=on_change,
        )
        run._whole, run.needs_reviews = self._whole or self, self.needs_reviews
        return run

    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    def ticks_left(self) -> int | None:
        run = self._whole or self
        return None if run._most_ticks is None else min(run._most_ticks - run.ticks, FOREVER)

    def is_stopped(self) -> bool:
        return self._is_interrupted() or halt.is_set() or time.monotonic() >= self.deadline

    def poll(self) -> None:
        """Raises `Stopped` when the solve must end. Engines call it at least every 50 ms."""
        if self.is_stopped():
            raise Stopped

    def spend(self, ticks: int) -> None:
        (self._whole or self).ticks += ticks

    def review(self) -> None:
        """Raises `Stopped` at the work limit or the gap. Only work may choose when it is called."""
        run = self._whole or self
        if run._most_ticks is not None and run.ticks >= run._most_ticks:
            raise Stopped
        if (
            run._is_close_enough
            and run.best is not None
            and run._is_close_enough(run.best, run.lower)
        ):
            raise Stopped

    def note_engine(self, engine: str) -> None:
        """`stats` names the engine that ran last, and lists all that ran."""
        stats = (self._whole or self).stats
        stats["engine"] = engine
        if engine not in stats["engines"]:
            stats["engines"] = [*stats["engines"], engine]

    def has_met(self, method: str) -> bool:
        return method in (self._whole or self)._methods

    def note_method(self, method: str) -> None:
        """The method is at work."""
        engine, whole = METHODS[method][0], self._whole or self
        self.note_engine(engine)
        if engine != "cores" and not self.has_met(method):
            whole.stats["methods"] = [*whole.stats["methods"], method]
        whole._methods.add(method)
        if whole.log is not None:
            whole.log.turn(method, whole.lower, whole.best)

    def book(self, method: str, account: Account) -> None:
        if (log := (self._whole or self).log) is not None:
            log.book(method, account.seconds, account.models, account.bounds)

    def count(self, counters: dict[str, int]) -> None:
        stats = (self._whole or self).stats
        for name, value in counters.items():
            before = stats.get(name, 0)
            stats[name] = max(before, value) if name == "width" else before + value

    def _changed(self) -> None:
        if self.log is not None and not self.is_settled:
            self.log.bounds(self.lower, self.best)
        if self._on_change is not None:
            self._on_change(self)
