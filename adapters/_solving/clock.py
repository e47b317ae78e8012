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

from ...engines.run import halt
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
            *young, _usual_threshold = gc.get_threshold()
            gc.set_threshold(*young, _NEVER)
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

    At the time limit it is ended from a trace function, and undone. The next step starts it again.
    """
    while is_limited():
        tracer = sys.gettrace()
        sys.settrace(_polling(tracer))
        try:
            return work()
        except OutOfTime:
            pass
        finally:
            sys.settrace(tracer)
        undo()
        yield STEP
    return work()


def _polling(tracer: Any) -> Any:
    """A trace function that hears only of calls, and passes them on to that of a debugger."""
    calls = 0

    def on_call(frame: FrameType, event: str, argument: Any) -> Any:
        nonlocal calls
        calls += 1
        # Python would only print an exception from a generator that is being closed.
        if calls >= STEP and not frame.f_code.co_flags & inspect.CO_GENERATOR:
            calls = 0
            poll(STEP // 8)
        return tracer and tracer(frame, event, argument)

    return on_call
