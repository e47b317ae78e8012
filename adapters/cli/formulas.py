"""The answer to a formula, in the terms of its file."""

import json
from typing import Any

from ..._solve.log import Objective, logging_as
from ...flat import FlatFormula
from ...reader.file_formula import FileFormula
from ...reader.words import simplest
from ...result import Status
from .. import backends
from .output import Answer, objective_of, word


def has_objective(formula: FlatFormula) -> bool:
    return not isinstance(formula, FileFormula) or formula.has_objective


def solved(formula: FlatFormula, options: dict[str, Any]) -> Answer:
    sense = formula.sense
    maximised = Objective(lambda cost: simplest(-cost), sense)
    failure = None
    try:
        with logging_as(maximised if sense < 0 else None):
            result = backends.solve(formula, **options)
    except OSError as error:
        if not hasattr(error, "result"):
            raise
        result, failure = error.result, error
    extras: dict[str, Any] = {"falsified": result.falsified, "stats": result.stats}
    value, bound = (objective_of(cost, formula.sense) for cost in (result.cost, result.lower_bound))
    history = [(at, objective_of(x, sense), objective_of(y, sense)) for at, x, y in result.history]
    answer = Answer(result.status, value, bound, result.model, extras=extras, history=history)
    answer = answer._replace(failure=failure)
    if formula.sense < 0:
        answer = answer._replace(names=("value", "bound", "model"))
    if not isinstance(formula, FileFormula):
        return answer
    if formula.names:
        extras["names"] = list(formula.names.values())
    if not formula.has_objective:
        status = result.status if result.model is None else Status.SATISFIABLE
        answer = answer._replace(status=status, value=None, bound=None)
    if result.model is None:
        return answer
    model = result.model[: formula.nv - formula.helpers]
    return answer._replace(solution=model, words=[_literal(x, formula.names) for x in model])


def _literal(literal: int, names: dict[int, str] | None) -> str:
    name = names[abs(literal)] if names else f"x{abs(literal)}"
    # Unquoted, a name that begins with a minus would read as false.
    return "-" * (literal < 0) + (json.dumps(name) if name.startswith("-") else word(name))
