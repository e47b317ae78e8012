"""The `seconds` and the `history` of a call that does more than one solve would."""

import time
from collections.abc import Iterator
from typing import Any

from ..result import Moment, Result
from ..weights import Number


class Timeline:
    """Its clock starts when it is made."""

    def __init__(self) -> None:
        self._began = time.perf_counter()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began

    def moments_of(self, result: Result) -> Iterator[Moment]:
        """The history of a solve that has just ended, on this clock."""
        delay = max(0.0, self.seconds - result.seconds)
        return ((delay + seconds, cost, bound) for seconds, cost, bound in result.history)


def note(history: list[Any], seconds: float, value: Number | None, bound: Number | None) -> None:
    """Adds the moment if something has changed."""
    if not history or history[-1][1:] != (value, bound):
        history.append((seconds, value, bound))


def restore_result(self: object, state: dict[str, Any]) -> None:
    """A `__setstate__` for results, whose pickles from an older release lack these fields."""
    vars(self).update({"seconds": 0.0, "history": []} | state)
