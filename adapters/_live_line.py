"""A line with the elapsed time and both bounds, kept up to date while a solve runs."""

import contextlib
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import Any, Protocol

from ..digits import full_str
from ..weights import Number

_REFRESH_SECONDS = 0.25


def number_text(number: Number | None) -> str:
    if number is None:
        return "-"
    return f"{number:f}" if isinstance(number, Decimal) else full_str(number)


class Screen(Protocol):
    def show(self, seconds: float, bounds: str) -> None: ...
    def close(self) -> None: ...


class Terminal:
    """Overwrites one line of standard error."""

    def __init__(self) -> None:
        self._width = 0
        #: Hold it from `erase` until other output is written.
        self.lock = threading.RLock()

    @staticmethod
    def is_there() -> bool:
        return sys.stderr is not None and sys.stderr.isatty()

    def show(self, seconds: float, bounds: str) -> None:
        self._draw(_line(seconds, bounds))

    def erase(self) -> None:
        if self._width:
            self._draw("")

    def close(self) -> None:
        print(file=sys.stderr)

    def _draw(self, line: str) -> None:
        # A terminal that has gone must not end the search.
        with self.lock, contextlib.suppress(OSError):
            # A line that wraps could not be overwritten.
            line = line[: (os.get_terminal_size(sys.stderr.fileno()).columns or 80) - 1]
            padded, self._width = line.ljust(self._width), len(line)
            print(f"\r{padded}\r", end="", file=sys.stderr, flush=True)


class _Notebook:
    """Updates one output of the running cell."""

    def __init__(self, display: Callable[..., Any]) -> None:
        self._output = display({"text/plain": ""}, raw=True, display_id=True)

    def show(self, seconds: float, bounds: str) -> None:
        self._output.update({"text/plain": _line(seconds, bounds)}, raw=True)

    def close(self) -> None:
        pass


class _Log:
    """For a file or a pipe: a new line whenever a bound has moved."""

    def __init__(self) -> None:
        self._bounds: str | None = None

    def show(self, seconds: float, bounds: str) -> None:
        if bounds != self._bounds and sys.stderr is not None:
            self._bounds = bounds
            print(_line(seconds, bounds), file=sys.stderr, flush=True)

    def close(self) -> None:
        pass


def users_screen() -> Screen:
    ipython = sys.modules.get("IPython")
    if ipython is not None and hasattr(ipython.get_ipython(), "kernel"):
        return _Notebook(sys.modules["IPython.display"].display)
    return Terminal() if Terminal.is_there() else _Log()


@contextlib.contextmanager
def refreshing(
    screen: Screen, bounds: Callable[[], str], began: float, quiet_seconds: float = _REFRESH_SECONDS
) -> Iterator[None]:
    done = threading.Event()

    def refresh() -> None:
        pause = quiet_seconds
        while not done.wait(pause):
            pause = _REFRESH_SECONDS
            screen.show(time.monotonic() - began, bounds())

    thread = threading.Thread(target=refresh, name="maxdpll-progress", daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def _line(seconds: float, bounds: str) -> str:
    return f"{seconds:.1f} s  {bounds}".rstrip()
