"""From another solver's answer to a result that is checked and exact."""

import math
import time
from collections.abc import Iterable
from typing import Any

from ..._formula.original import GivenFormula
from ..._formula.problem import Problem
from ..._solve.run import Run
from ...result import Result, Status


class WrongAnswer(RuntimeError):
    """A backend's answer contradicts the formula or itself, so it is withheld."""


def deadline_after(time_limit: float | None) -> float:
    return math.inf if time_limit is None else time.monotonic() + time_limit


def seconds_until(deadline: float) -> float:
    return max(0.0, deadline - time.monotonic())


def least_cost(given: GivenFormula) -> int:
    """The lower bound that needs no search, in units."""
    return sum(weight for weight in given.weights.multiples if weight < 0)


def complete_model(given: GivenFormula, literals: Iterable[int]) -> list[int]:
    """A literal for each of the formula's variables. Those not named are false."""
    true = set(literals)
    return [v if v in true else -v for v in range(1, given.declared + 1)]


def judged(
    given: GivenFormula, model: list[int] | None, lower: int | None, stats: dict[str, Any]
) -> Result:
    """The result for a model and a lower bound in units.

    Without a bound the search was complete: the model is optimal, or there is none.
    """
    number = given.weights.number
    if model is None:
        if lower is None:
            return Result(Status.UNSATISFIABLE, stats=stats)
        return Result(Status.UNKNOWN, lower_bound=number(lower), stats=stats)
    falsified = given.falsified(model)
    if falsified is None:
        raise WrongAnswer("the backend's model breaks a hard constraint")
    cost = given.multiple_of(falsified)
    lower = cost if lower is None else lower
    if lower > cost:
        raise WrongAnswer(
            f"the backend's lower bound, {number(lower)}, is above its model's cost, {number(cost)}"
        )
    status = Status.OPTIMAL if lower == cost else Status.SATISFIABLE
    return Result(status, model, number(cost), number(lower), falsified, stats)


def judged_run(problem: Problem, run: Run) -> Result:
    model = None if run.model is None else problem.numbering.outer_model(run.model)
    has_no_model = model is None and run.is_settled
    lower = None if has_no_model else run.lower + problem.offset
    return judged(problem.given, model, lower, run.stats)
