"""A backend in a process of its own, where a crash or a hang harms nothing else."""

import functools
import signal
import time
import traceback
from collections.abc import Callable
from typing import Any

from ...errors import InternalError
from ...result import Status
from ..backends import Backend, WrongAnswer, resolved, solve
from . import processes, veripb
from .case import Case
from .report import CRASHED, TIMEOUT, WRONG, Answer

# Seconds past its limit for a backend to hand over its best model, before it is taken to hang.
_GRACE = 1.0
_LONGEST_WAIT = 10**6


class Worker:
    """The process serves many formulas. A lambda or a closure can be a backend."""

    def __init__(self, name: str, backend: Backend, options: dict[str, Any]) -> None:
        self.name = name
        self._setup = functools.partial(_prepared, name, backend, options)
        self._process: processes.Process | None = None

    def answer(self, case: Case, time_limit: float) -> Answer:
        if self._process is None:
            self._process = processes.start(self._setup)
        patience = None if time_limit > _LONGEST_WAIT else 1.1 * time_limit + _GRACE
        began = time.perf_counter()
        try:
            answer: Answer = self._process.ask((case, time_limit), patience)
        except EOFError:
            note = _cause_of_death(self.stop())
            return Answer(self.name, CRASHED, time.perf_counter() - began, note=note)
        except TimeoutError:
            self.stop()
            return Answer(
                self.name, TIMEOUT, time.perf_counter() - began, note="it had to be stopped"
            )
        return answer

    def stop(self) -> int:
        """Ends the process and any that it started. Returns its exit code."""
        process, self._process = self._process, None
        return 0 if process is None else process.stop()


def _cause_of_death(code: int) -> str:
    if code < 0:
        return signal.strsignal(-code) or ""
    return f"exit code {code}" if code < 256 else f"exit code {code:#x}"  # as Windows lists them


def _prepared(name: str, backend: Backend, options: dict[str, Any]) -> Callable[[Any], Answer]:
    if backend != veripb.NAME:
        resolved(backend)  # A spawned process has yet to import its library.
    return lambda request: _solve(name, backend, options, *request)


def _solve(
    name: str, backend: Backend, options: dict[str, Any], case: Case, time_limit: float
) -> Answer:
    wcnf = case.to_wcnf()
    began = time.perf_counter()
    try:
        if backend == veripb.NAME:
            result = veripb.solve(wcnf, time_limit, **options)
        else:
            result = solve(wcnf, backend, time_limit=time_limit, **options)
    except (WrongAnswer, InternalError) as error:
        return Answer(name, WRONG, time.perf_counter() - began, note=str(error))
    except BaseException as error:
        note = " ".join(traceback.format_exception_only(error)[-1].split())
        return Answer(name, CRASHED, time.perf_counter() - began, note=note)
    seconds = time.perf_counter() - began
    note = ""
    if result.status in (Status.SATISFIABLE, Status.UNKNOWN):
        note = "too fine for its tolerances" if result.stats.get("inexact") else "no proof"
    return Answer(name, result.status, seconds, result, note)
