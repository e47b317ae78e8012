"""The gap and the work limit of one call, which may make many solves."""

import threading
from fractions import Fraction
from typing import Any

from ..._solve.options import Gap, checked_gap, checked_seed, ticks_within
from ...result import Result
from ...weights import Exact, Number
from ..backends import Backend, without_unset

# About what Python spends around a solve, which the kernel does not count.
_WORK_PER_SOLVE = 2e-4


class Limits:
    """Threads may share it."""

    def __init__(self, gap: Any = None, work_limit: Any = None) -> None:
        checked = checked_gap(gap)
        self.share: Exact = checked.share if checked else 0
        #: The formula's cost at which the caller's objective is 0.
        self.origin: Exact = 0
        self._work = None if ticks_within(work_limit) is None else float(work_limit)
        self._lock = threading.Lock()

    @staticmethod
    def split_from(options: dict[str, Any], backend: Backend) -> tuple["Limits", dict[str, Any]]:
        """Also the other options. A callable keeps all, since their meaning is its own."""
        if callable(backend):
            return Limits(), options
        rest = without_unset(options)
        checked_seed(rest.get("seed"))  # A bad one is refused even if no solve is needed.
        return Limits(rest.pop("gap", None), rest.pop("work_limit", None)), rest

    @property
    def counts_work(self) -> bool:
        return self._work is not None

    @property
    def is_spent(self) -> bool:
        return self._work is not None and self._work <= 0

    def work_option(self, at_most: float = float("inf"), share: float = 1) -> dict[str, Any]:
        """For the next solve, which may have that share of what is left."""
        if self._work is None:
            return {}
        return {"work_limit": min(max(self._work, 0) * share, at_most)}

    def gap_option(self, origin: Exact) -> dict[str, Any]:
        return {"gap": Gap(self.share, origin)} if self.share else {}

    def options(self) -> dict[str, Any]:
        return self.work_option() | self.gap_option(self.origin)

    def charge(self, result: Result) -> None:
        with self._lock:
            if self._work is not None:
                self._work -= result.stats["work"] + _WORK_PER_SOLVE

    def is_close(self, cost: Number | None, bound: Number | None) -> bool:
        """Whether a model of this cost is optimal, or within the gap."""
        if cost is None or bound is None or not self.share:
            return cost is not None and cost == bound
        return Fraction(cost) - Fraction(bound) <= self.share * abs(Fraction(cost) - self.origin)
