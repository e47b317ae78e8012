"""What Ctrl-C, SIGTERM and the time limit do, before the search and during it."""

import _thread
import signal
import threading
import time
from typing import Self

from ..._solve.halting import halt
from .signals import STOPPING_SIGNALS

# A short time limit still leaves time to find the faults of a small file.
_LEAST_READING_SECONDS = 1.0
_LONGEST_ALARM_SECONDS = 10.0**6


class Stopping:
    """Until `begin_search`, a signal or the time limit raises KeyboardInterrupt, since nothing is
    lost yet. After it, a signal makes the search return what it has. Later signals do nothing, so
    they cannot cut the answer short or change the exit code. `signals.guarded` restores the
    handlers.
    """

    def __init__(self, time_limit: float | None) -> None:
        self._began = time.monotonic()
        self._time_limit = time_limit
        self._is_searching = self._was_signalled = False
        self._handled: list[int] = []
        self._timer: threading.Timer | None = None

    def __enter__(self) -> Self:
        if threading.current_thread() is not threading.main_thread():
            return self
        for number in STOPPING_SIGNALS:
            self._handle(number)
        if self._time_limit is not None:
            seconds = max(self._time_limit, _LEAST_READING_SECONDS)
            self._set_alarm(min(seconds, _LONGEST_ALARM_SECONDS))
        return self

    def __exit__(self, *exception: object) -> None:
        self._cancel_alarm()
        for number in self._handled:
            signal.signal(number, signal.SIG_IGN)
        halt.clear()

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._began

    def begin_search(self) -> float | None:
        """Returns the seconds that are left."""
        self._cancel_alarm()
        self._is_searching = True
        return None if self._time_limit is None else max(0.0, self._time_limit - self.elapsed)

    def _on_signal(self, *_: object) -> None:
        if self._was_signalled:
            return
        self._was_signalled = True
        if not self._is_searching:
            raise KeyboardInterrupt
        halt.set()

    def _handle(self, number: int) -> None:
        self._handled.append(number)
        signal.signal(number, self._on_signal)

    def _set_alarm(self, seconds: float) -> None:
        if hasattr(signal, "SIGALRM"):
            self._handle(signal.SIGALRM)
            signal.setitimer(signal.ITIMER_REAL, seconds)
        else:
            # Windows has no alarm. Unlike one, this cannot end a read that waits for a pipe.
            self._timer = threading.Timer(seconds, _thread.interrupt_main)
            self._timer.start()

    def _cancel_alarm(self) -> None:
        if self._timer is not None:
            self._timer.cancel()
            self._timer.join()
        elif getattr(signal, "SIGALRM", None) in self._handled:
            signal.setitimer(signal.ITIMER_REAL, 0)
