"""Differential testing: backends solve the same formula, and each answer checks the others."""

from collections.abc import Iterable
from typing import Any

from .case import Case
from .panel import DEFAULT_TIME_LIMIT, Entry, Panel
from .report import Answer, Report, Verdict

__all__ = ["Answer", "Report", "Verdict", "crosscheck"]


def crosscheck(
    problem: Any,
    backends: Iterable[Entry] | None = None,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    shrink: bool = True,
) -> Report:
    """Runs each backend in a process of its own, verifies every model, and compares the claims.

    A backend is anything that `solve` takes, or a pair of that and a dict of options. The default
    is "maxdpll", "rc2" and, if it is installed, "scip". "veripb" is ours with its proof checked by
    that program. Each gets `time_limit` seconds. If one is
    wrong or crashes, the report's `shrunk` is a small formula on which it still does.

    >>> from pysat.formula import CNF
    >>> crosscheck(CNF(from_clauses=[[1], [-1]]), ["maxdpll", "rc2"]).agree
    True
    """
    case = Case.of(problem)
    with Panel(backends, time_limit) as panel:
        return panel.check(case, shrink=shrink)
