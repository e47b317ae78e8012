"""Ending solves that are out of the caller's reach, such as those behind a graph or a backend."""

import contextlib
import threading
from collections.abc import Iterator
from contextvars import ContextVar

_own: ContextVar[tuple[threading.Event, ...]] = ContextVar("halts", default=())


class _Halt(threading.Event):
    """While it is set, every solve in the process ends as at its time limit."""

    def is_set(self) -> bool:
        events = _own.get()
        return super().is_set() or (bool(events) and any(each.is_set() for each in events))


halt = _Halt()


@contextlib.contextmanager
def halted_by(event: threading.Event) -> Iterator[None]:
    """In this thread, `halt` also counts as set while the event is."""
    token = _own.set((*_own.get(), event))
    try:
        yield
    finally:
        _own.reset(token)
