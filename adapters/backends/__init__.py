"""One `solve` over several solvers. Each is a module whose `solve` takes a formula and a limit."""

import dataclasses
import functools
import importlib
import math
import re
from collections.abc import Callable
from typing import Any

from ..._solve.options import checked_time_limit
from ...errors import shown
from ...result import Result
from .._formulas.wcnf import formula_of
from .._history import Timeline, note
from . import callables, maxdpll
from .answers import WrongAnswer as WrongAnswer

BACKENDS = ("maxdpll", "rc2", "scip", "sat", "highs", "cpsat")
# Only these make a single solve, of a formula that `export` can write.
_WRITERS_OF_PROOFS = ("solve", "Model.solve")
_UNSET_BY_NONE = ("seed", "proof", *maxdpll.LIMITS)
Backend = str | Callable[..., Any]


def solve(
    problem: Any, backend: Backend = "maxdpll", *, time_limit: float | None = None, **options: Any
) -> Result:
    """Solves a PySAT formula or a `Model`, which is never changed, and checks the model found.

    `backend` is "maxdpll", "rc2", "scip", "highs", "cpsat", "sat", or a callable that takes a WCNF
    and returns an optimal model, None if there is none, or a `Result`. `options` go to the backend,
    which refuses those that it cannot honour. Ours takes `seed`, `gap` and `work_limit`, and SCIP,
    HiGHS and CP-SAT the first two. Ours also takes `proof`.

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
    options = options if callable(backend) else without_unset(options)
    seconds = checked_time_limit(time_limit)
    run = resolved(backend)
    timeline = Timeline()
    result = run(formula_of(problem), None if math.isinf(seconds) else seconds, **options)
    history, spent = list(timeline.moments_of(result)), timeline.seconds
    note(history, spent, result.cost, result.lower_bound)
    result = dataclasses.replace(result, seconds=spent, history=history)
    if hasattr(problem, "interpret"):
        result = problem.interpret(result)
    return result


def without_unset(options: dict[str, Any]) -> dict[str, Any]:
    """Every backend can do without a seed or a limit."""
    return {
        name: value
        for name, value in options.items()
        if value is not None or name not in _UNSET_BY_NONE
    }


def check_keywords(caller: str, backend: Backend, options: dict[str, Any]) -> None:
    """Refuses those that the backend lacks, in the name of the function that the user called."""
    run = resolved(backend)
    if callable(backend):
        return
    ours: tuple[str, ...] = maxdpll.SOLVER_OPTIONS + maxdpll.SOLVE_OPTIONS + maxdpll.LIMITS
    if caller in _WRITERS_OF_PROOFS:
        ours += ("proof",)
    elif options.get("proof") is not None:
        raise TypeError(f"{caller}() writes no proof. Make a Model of it, whose solve() does.")
    known = ours if backend == "maxdpll" else tuple(run.__kwdefaults__ or ())
    for name in without_unset(options):
        if name not in known:
            *first, last = (f'"{each}"' for each in takers_of(name))
            takers = (
                f"backends {', '.join(first)} and {last} take" if first else f"backend {last} takes"
            )
            raise TypeError(
                f"{caller}() got an unexpected keyword argument {name!r}"
                + f", which only {takers}" * (name in ours)
                + f'. Backend "{backend}" takes {", ".join(known) or "no options"}.'
            )


def takers_of(option: str) -> tuple[str, ...]:
    """The backends that take this option of ours."""
    return ("maxdpll", "scip", "highs", "cpsat") if option in ("seed", "gap") else ("maxdpll",)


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

    >>> parse_options("engine=dpll,threads=2,minz=false,gap=0.5")
    {'engine': 'dpll', 'threads': 2, 'minz': False, 'gap': 0.5}
    """
    options: dict[str, Any] = {}
    for pair in filter(None, text.split(",")):
        name, equals, value = pair.partition("=")
        if not equals:
            raise ValueError(f"an option is NAME=VALUE, not {shown(pair)}")
        options[name] = parse_value(value)
    return options


def parse_value(text: str) -> Any:
    if text.removeprefix("-").isdecimal():
        return int(text)
    if re.fullmatch(r"-?(\d+\.?|\d*\.\d+)(e[-+]?\d+)?", text):
        return float(text)
    return {"true": True, "false": False}.get(text.lower(), text)
