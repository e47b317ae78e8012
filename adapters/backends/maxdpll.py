"""This package's own solver."""

from collections.abc import Callable
from typing import Any

from ...result import Result
from ...solver import MaxDPLL
from ...weights import Number
from .answers import deadline_after, seconds_until

SOLVER_OPTIONS = ("engine", "level", "threads", "executor", "verbose", "seed")
SOLVE_OPTIONS = ("assumptions", "cutoff", "start", "on_model", "on_bound")
LIMITS = ("gap", "work_limit")
_OF_SOLVE = (*SOLVE_OPTIONS, *LIMITS, "proof")


def solve(formula: Any, time_limit: float | None, **options: Any) -> Result:
    """`options` are those of `MaxDPLL` and of its `solve`."""
    deadline = deadline_after(time_limit)
    for_solver, for_solve = split(options)
    with MaxDPLL(formula, **for_solver) as solver:
        return solver.solve(time_limit=seconds_until(deadline), **for_solve)


def split(options: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Those for the constructor, and those for `solve`."""
    for_solve = {name: value for name, value in options.items() if name in _OF_SOLVE}
    return {name: value for name, value in options.items() if name not in for_solve}, for_solve


def ending_at(
    least_cost: Number, solver: MaxDPLL, callers_own: Callable[[Result], object] | None
) -> Callable[[Result], None]:
    """An `on_model` that interrupts the solver once a model costs no more than is possible."""

    def on_model(result: Result) -> None:
        if callers_own is not None:
            callers_own(result)
        if result.cost == least_cost:
            solver.interrupt()

    return on_model
