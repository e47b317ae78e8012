"""Threads that work for a run, and that no Ctrl-C can leave behind."""

import threading
from collections.abc import Callable

from .run import Run, Stopped


class Crew:
    """Call `dismiss` in a `finally` whose `try` holds every `start`.

    Ctrl-C can strike inside `Thread.start`, and then nobody knows whether the thread will come. So
    a thread works only while it holds its lock, and only if it got that before the dismissal.
    """

    def __init__(self, run: Run) -> None:
        self.is_dismissed = False
        self._run = run
        self._members: list[tuple[threading.Thread, threading.Lock]] = []
        self._failures: list[BaseException] = []

    def start(self, work: Callable[[], object], name: str) -> bool:
        """False if the system has no more threads."""
        at_work = threading.Lock()
        thread = threading.Thread(target=self._serve, args=(work, at_work), name=name, daemon=True)
        self._members.append((thread, at_work))
        try:
            thread.start()
        except RuntimeError:
            return False
        return True

    def dismiss(self) -> None:
        """Waits for every thread, and raises what the first that failed raised."""
        self.is_dismissed = True
        while self._members:
            try:
                thread, at_work = self._members[-1]
                with at_work:
                    pass
                if thread.is_alive():
                    thread.join()
                self._members.pop()
            except BaseException as interruption:
                self._fail(interruption)
        if self._failures:
            raise self._failures.pop(0)

    def _serve(self, work: Callable[[], object], at_work: threading.Lock) -> None:
        with at_work:
            try:
                if not self.is_dismissed:
                    work()
            except Stopped:
                self._run.abandon()
            except BaseException as failure:
                self._fail(failure)

    def _fail(self, failure: BaseException) -> None:
        self._failures.append(failure)
        self._run.abandon()
