"""A solve as a modelling library asks for it, with the reason why it ended."""

import enum
import math
import time
from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from ..._solve.options import checked_time_limit
from ...errors import shown
from ...result import Status
from ...weights import Number
from ..backends.answers import seconds_until
from ..modelling.model import Model
from ..modelling.solution import ModelResult
from .building import model_for
from .program import Program, Unbounded


class Ending(enum.Enum):
    OPTIMAL = enum.auto()
    GAP = enum.auto()
    LIMIT = enum.auto()
    INFEASIBLE = enum.auto()
    UNBOUNDED = enum.auto()


class Outcome(NamedTuple):
    ending: Ending
    values: dict[Hashable, float] | None = None
    objective: float | None = None
    bound: float | None = None


def solve(
    program: Program,
    start: Mapping[Hashable, float | None],
    time_limit: float | None,
    absolute_gap: float | None,
    options: dict[str, Any],
) -> Outcome:
    """`options` are those of `Model.solve`."""
    deadline = time.monotonic() + checked_time_limit(time_limit)
    if absolute_gap is not None and not absolute_gap >= 0:
        raise ValueError(f"the absolute gap is zero or more, not {shown(absolute_gap)}")
    try:
        model, _ = model_for(program)
    except Unbounded:
        return _if_unbounded(program, deadline, options)
    options = options.copy()
    if options.get("backend", "maxdpll") == "maxdpll":
        if given := _whole_values(program, start):
            options["start"] = given
        if absolute_gap:
            options |= _stopping_within(absolute_gap, model)
    result = model.solve(time_limit=seconds_until(deadline), **options)
    if result.bound is None:
        return Outcome(Ending.INFEASIBLE)
    if result.values is None or result.objective is None:
        return Outcome(Ending.LIMIT, bound=float(result.bound))
    objective, bound = float(result.objective), float(result.bound)
    allowed = max(absolute_gap or 0, float(options.get("gap") or 0) * abs(objective))
    distance = abs(objective - bound)
    is_close = allowed and (distance <= allowed or math.isclose(distance, allowed))
    ending = Ending.GAP if is_close else Ending.LIMIT
    values = {name: float(value) for name, value in result.values.items()}
    return Outcome(
        Ending.OPTIMAL if result.status is Status.OPTIMAL else ending, values, objective, bound
    )


def _if_unbounded(program: Program, deadline: float, options: dict[str, Any]) -> Outcome:
    """It is so just if it has a solution."""
    plain = replace(program, objective={}, constant=0)
    ending = solve(plain, {}, seconds_until(deadline), None, options).ending
    return Outcome(Ending.UNBOUNDED if ending is Ending.OPTIMAL else ending)


def _whole_values(program: Program, start: Mapping[Hashable, float | None]) -> dict[Hashable, int]:
    values = {}
    for name, value in start.items():
        column = program.columns[name]
        if column.is_integer and value is not None and math.isfinite(value):
            is_binary = (column.lower, column.upper) == (0, 1)
            values[name] = int(value > 0.5) if is_binary else round(value)
    return values


def _stopping_within(gap: float, model: Model) -> dict[str, Any]:
    best: float | None = None

    def on_bound(bound: Number | None) -> None:
        if best is not None and bound is not None and abs(best - float(bound)) <= gap:
            model.interrupt()

    def on_model(result: ModelResult) -> None:
        nonlocal best
        best = None if result.objective is None else float(result.objective)
        on_bound(result.bound)

    return {"on_model": on_model, "on_bound": on_bound}
