"""Translation that gives way to a time limit.

Work that can go on later is a generator, which yields how many items it has just handled. Other
work calls `poll`, and is lost if that raises.
"""

import contextlib
import math
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from contextvars import ContextVar
from itertools import islice
from typing import TypeVar

_Item = TypeVar("_Item")
_Value = TypeVar("_Value")
Steps = Generator[int, None, _Value]

#: So many items take about a millisecond at most.
STEP = 256
# Smaller work is never cut short, so that even a limit of 0 gives back a starting model.
_FREE_ITEMS = 2000


class OutOfTime(Exception):
    """The time limit passed before there was anything to search."""


class Allowance:
    """The time for one translation. Inside its `applied`, `poll` spends from it."""

    def __init__(self, deadline: float, is_halted: Callable[[], bool] = lambda: False) -> None:
        self.deadline = deadline
        self._is_halted = is_halted
        self._items = 0

    def spend(self, items: int) -> None:
        self._items += items
        if self._items > _FREE_ITEMS and (self._is_halted() or time.monotonic() >= self.deadline):
            raise OutOfTime

    def expect(self, seconds: float) -> None:
        """Call it before work that cannot be stopped."""
        if seconds > 0 and time.monotonic() + seconds >= self.deadline:
            raise OutOfTime

    def run(self, steps: Steps[_Value]) -> _Value:
        """After `OutOfTime`, the same steps can be run again, and go on where they were."""
        try:
            while True:
                self.spend(next(steps))
        except StopIteration as end:
            value: _Value = end.value
            return value

    @contextlib.contextmanager
    def applied(self) -> Iterator[None]:
        token = _current.set(self)
        try:
            yield
        finally:
            _current.reset(token)


_current: ContextVar[Allowance | None] = ContextVar("allowance", default=None)
# An estimate that is shorter than this is not worth giving up for.
_NEGLIGIBLE_SECONDS = 0.02


def poll(items: int = 1) -> None:
    if (allowance := _current.get()) is not None:
        allowance.spend(items)


def expect(seconds: float) -> None:
    """Gives up now, if work of this length that cannot be stopped would end too late."""
    if (allowance := _current.get()) is not None:
        allowance.expect(seconds - _NEGLIGIBLE_SECONDS)


def is_limited() -> bool:
    return (allowance := _current.get()) is not None and allowance.deadline < math.inf


def finish(steps: Steps[_Value]) -> _Value:
    try:
        while True:
            next(steps)
    except StopIteration as end:
        value: _Value = end.value
        return value


def polled(steps: Steps[_Value]) -> _Value:
    """As `finish`, with a `poll` after each step."""
    return finish(steps) if (allowance := _current.get()) is None else allowance.run(steps)


def chunks(items: Iterable[_Item]) -> Iterator[list[_Item]]:
    iterator = iter(items)
    while chunk := list(islice(iterator, STEP)):
        yield chunk


def collected(items: Iterable[_Item]) -> Steps[list[_Item]]:
    """`list(items)`, for items that are made as they are asked for."""
    iterator = iter(items)
    found: list[_Item] = []
    while True:
        chunk = list(islice(iterator, STEP))
        found += chunk
        yield len(chunk)
        if len(chunk) < STEP:
            return found
