"""The backends of one check or one campaign."""

import dataclasses
import importlib.util
import math
import time
from collections.abc import Iterable
from typing import Any, Self

from ..._solve.options import checked_time_limit
from .._formulas.wcnf import wcnf_of
from ..backends import Backend, resolved, solve
from ..backends.callables import name_of
from . import veripb
from .case import Case
from .report import CRASHED, WRONG, Report, Verdict, report_on
from .shrinking import shrunk
from .worker import Worker

DEFAULT_TIME_LIMIT = 10.0
_SHRINKING_SECONDS = 120.0

Entry = Backend | tuple[Backend, dict[str, Any]]


def default_backends() -> list[Entry]:
    return (
        ["maxdpll", "rc2", "scip"] if importlib.util.find_spec("pyscipopt") else ["maxdpll", "rc2"]
    )


class Panel:
    def __init__(self, backends: Iterable[Entry] | None, time_limit: float | None) -> None:
        if isinstance(backends, str) or callable(backends):
            raise TypeError("backends is a list of two or more, such as [mine, 'maxdpll']")
        self._time_limit = checked_time_limit(time_limit)
        self._workers: list[Worker] = []
        for entry in default_backends() if backends is None else backends:
            self._add(*(entry if isinstance(entry, tuple) else (entry, {})))
        if len(self._workers) < 2:
            raise ValueError("a cross-check needs two or more backends")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        for worker in self._workers:
            worker.stop()

    def check(self, case: Case, *, shrink: bool = True) -> Report:
        report = report_on(case, [each.answer(case, self._time_limit) for each in self._workers])
        if shrink and report.verdict in (Verdict.DISAGREE, Verdict.CRASH):
            return dataclasses.replace(report, shrunk=self._shrunk(case, report).to_wcnf())
        return report

    def _add(self, backend: Backend, options: dict[str, Any]) -> None:
        # A missing solver or a bad option is an error, not a crash.
        if backend == veripb.NAME:
            veripb.solve(wcnf_of([], [], []), math.inf, **options)
        elif isinstance(backend, str) and options:
            solve(wcnf_of([], [], []), backend, **options)
        else:
            resolved(backend)
        name = backend if isinstance(backend, str) else name_of(backend)
        if options:
            name += ":" + ",".join(f"{option}={value}" for option, value in options.items())
        if any(worker.name == name for worker in self._workers):
            name += f"#{len(self._workers) + 1}"
        self._workers.append(Worker(name, backend, options))

    def _shrunk(self, case: Case, report: Report) -> Case:
        """Reruns only the backend at fault and, if it takes one to show that, one witness."""
        fault = WRONG if report.verdict is Verdict.DISAGREE else CRASHED
        answers = report.answers
        culprit = [answer.status for answer in answers].index(fault)
        chosen = [culprit]
        if answers[culprit].result is not None:
            witnesses = [
                (cost, answer.status != "optimal", answer.seconds, at)
                for at, answer in enumerate(answers)
                if at != culprit and answer.result and answer.result.model is not None
                if (cost := case.cost_of(answer.result.model)) is not None
            ]
            chosen += [min(witnesses)[-1]] if witnesses else []
        time_limit = min(self._time_limit, 1 + 4 * max(answers[at].seconds for at in chosen))

        def still_fails(candidate: Case) -> bool:
            again = [self._workers[at].answer(candidate, time_limit) for at in chosen]
            return report_on(candidate, again).answers[0].status == fault

        return shrunk(case, still_fails, time.monotonic() + _SHRINKING_SECONDS)
