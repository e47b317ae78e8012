"""Keeping a time limit in Python, where there is more to do than search."""

import contextlib
import gc
import inspect
import math
import sys
import threading
import time
from collections.abc import Callable, Iterator
from types import FrameType
from typing import Any, TypeVar

from ..._solve.halting import halt
from ...result import Result, Status
from ...steps import STEP, Allowance, OutOfTime, Steps, is_limited, poll

_Value = TypeVar("_Value")

# So much of the work after a search may come after the limit.
_GRACE_SECONDS = 0.02
_NEVER = 2**30

_lock = threading.Lock()
_limited_solves = 0
_usual_threshold = 0


def allowance_until(deadline: float) -> Allowance:
    return Allowance(deadline, halt.is_set)


def nothing_found() -> Result:
    """For a formula with no negative weight, whose search never began."""
    return Result(Status.UNKNOWN, lower_bound=0, stats={"engine": "none", "nodes": 0})


def leaving_room(deadline: float, seconds: float) -> float:
    """When a search must end, if that much work follows it. `OutOfTime` if it cannot begin."""
    Allowance(deadline).expect(seconds - _GRACE_SECONDS)
    return deadline - max(0.0, seconds - _GRACE_SECONDS)


@contextlib.contextmanager
def without_long_pauses(deadline: float) -> Iterator[None]:
    """Puts off full garbage collections, which visit every object of a large model.

    Young objects are still collected.
    """
    global _limited_solves, _usual_threshold
    if deadline == math.inf:
        yield
        return
    with _lock:
        if not _limited_solves:
            young, middle, _usual_threshold = gc.get_threshold()
            gc.set_threshold(young, middle, _NEVER)
        _limited_solves += 1
    try:
        yield
    finally:
        with _lock:
            _limited_solves -= 1
            if not _limited_solves:
                gc.set_threshold(*gc.get_threshold()[:2], _usual_threshold)


class Stopwatch:
    """Adds up how long steps take, without the pauses between them."""

    def __init__(self) -> None:
        self.seconds = 0.0

    def timed(self, steps: Steps[_Value]) -> Steps[_Value]:
        while True:
            began = time.monotonic()
            try:
                items = next(steps)
            except StopIteration as end:
                value: _Value = end.value
                return value
            finally:
                self.seconds += time.monotonic() - began
            yield items


def restartable(
    work: Callable[[], _Value], undo: Callable[[], object] = lambda: None
) -> Steps[_Value]:
    """One long call into code that never looks at a clock, such as another library's.

    At the time limit it is ended from a profile function, and undone. The next step starts it
    again. Under a real profiler it runs to its end.
    """
    while is_limited() and sys.getprofile() is None:
        try:
            try:
                sys.setprofile(_polling())
                return work()
            finally:
                sys.setprofile(None)
        except OutOfTime:
            undo()
        yield STEP
    return work()


def _polling() -> Callable[[FrameType, str, Any], None]:
    events = 0

    def on_event(frame: FrameType, event: str, _: Any) -> None:
        nonlocal events
        events += 1
        if events < STEP or event not in ("call", "c_call"):
            return
        # Python would only print an exception from a generator that is being closed.
        if not frame.f_code.co_flags & inspect.CO_GENERATOR:
            events = 0
            poll(STEP // 16)

    return on_event
