"""One `solve` over several solvers. Each is a module whose `solve` takes a formula and a limit."""

import functools
import importlib
import math
from collections.abc import Callable, Iterable
from typing import Any

from ..._solve.options import checked_time_limit
from ...errors import shown
from ...result import Result
from .._formulas.wcnf import formula_of
from . import callables, maxdpll
from .answers import WrongAnswer as WrongAnswer

BACKENDS = ("maxdpll", "rc2", "scip", "sat")
Backend = str | Callable[..., Any]


def solve(
    problem: Any, backend: Backend = "maxdpll", *, time_limit: float | None = None, **options: Any
) -> Result:
    """Solves a PySAT formula or a `Model`, which is never changed, and checks the model found.

    `backend` is "maxdpll", "rc2", "scip", "sat", or a callable that takes a WCNF and returns an
    optimal model, None if there is none, or a `Result`. `options` go to the backend.

    >>> from pysat.formula import WCNF
    >>> wcnf = WCNF()
    >>> wcnf.extend([[1], [-1]], weights=[3, 5])
    >>> solve(wcnf, backend="rc2").cost
    3
    """
    if hasattr(problem, "_solve_as"):
        solved: Result = problem._solve_as("solve", backend, time_limit, options)
        return solved
    check_keywords("solve", backend, options)
    seconds = checked_time_limit(time_limit)
    run = resolved(backend)
    result = run(formula_of(problem), None if math.isinf(seconds) else seconds, **options)
    if hasattr(problem, "interpret"):
        result = problem.interpret(result)
    return result


def check_keywords(caller: str, backend: Backend, keywords: Iterable[str]) -> None:
    """Refuses those that the backend lacks, in the name of the function that the user called."""
    run = resolved(backend)
    if callable(backend):
        return
    ours = maxdpll.SOLVER_OPTIONS + maxdpll.SOLVE_OPTIONS
    known = ours if backend == "maxdpll" else tuple(run.__kwdefaults__ or ())
    for name in keywords:
        if name not in known:
            raise TypeError(
                f"{caller}() got an unexpected keyword argument {name!r}"
                + ', which only backend "maxdpll" takes' * (name in ours)
                + f'. Backend "{backend}" takes {", ".join(known) or "no options"}.'
            )


def resolved(backend: Backend) -> Callable[..., Result]:
    """The backend's own `solve`, with its libraries imported."""
    if callable(backend):
        return functools.partial(callables.solve, backend)
    if not isinstance(backend, str) or backend not in BACKENDS:
        error = ValueError if isinstance(backend, str) else TypeError
        raise error(f"backend is one of {', '.join(BACKENDS)} or a callable, not {shown(backend)}")
    run: Callable[..., Result] = importlib.import_module(f".{backend}", __name__).solve
    return run


def parse_options(text: str) -> dict[str, Any]:
    """Options as a command line gives them.

    >>> parse_options("engine=dpll,threads=2,minz=false")
    {'engine': 'dpll', 'threads': 2, 'minz': False}
    """
    options: dict[str, Any] = {}
    for pair in filter(None, text.split(",")):
        name, equals, value = pair.partition("=")
        if not equals:
            raise ValueError(f"an option is NAME=VALUE, not {shown(pair)}")
        truth = {"true": True, "false": False}.get(value.lower(), value)
        options[name] = int(value) if value.isdecimal() else truth
    return options
