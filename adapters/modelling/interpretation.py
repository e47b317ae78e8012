"""From a formula's result to a model's, which is checked against the model's own constraints."""

import functools
import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from ..._kernel import Valuation
from ..._solve.log import Objective
from ...errors import InternalError
from ...result import Moment, Result, Status
from ...weights import Exact, Number, as_kind, exact
from .._history import note
from .._solving.clock import nothing_found
from .evaluation import total_of
from .solution import ModelResult, values_at
from .sums import exact_sum
from .translation import Translation


def objective_bound(translation: Translation, lower_bound: Number) -> Number:
    """What no solution's first objective beats, from a bound on the formula's cost."""
    total = _exact(lower_bound) + translation.offset
    if translation.priorities is not None:
        total = translation.priorities.bound_on_first(total, translation.constant)
    return as_kind(translation.contents.goal.sense * total, translation.contents.kind)


def logged_objective(translation: Translation) -> Objective:
    return Objective(
        functools.partial(objective_bound, translation), translation.contents.goal.sense
    )


def objective_history(translation: Translation, moments: Iterable[Moment]) -> list[Moment]:
    """Costs and bounds of the formula, as those of the first objective."""
    history: list[Moment] = []
    for seconds, *costs in moments:
        value, bound = (None if c is None else objective_bound(translation, c) for c in costs)
        note(history, seconds, value, bound)
    return history


def formula_cutoff(translation: Translation, objective: Exact) -> Exact:
    """The cost below which the first objective is better than this."""
    total = translation.contents.goal.sense * objective
    if translation.priorities is not None:
        total = translation.priorities.cutoff(total, translation.constant)
    return total - translation.offset


def unsolved(translation: Translation) -> ModelResult:
    """The result when time has run out before any search."""
    result = nothing_found()
    if translation.knows_offset:
        return interpreted(translation, result)
    contents = translation.contents
    return ModelResult(**vars(result), bound=-contents.goal.sense * math.inf, _owner=contents.owner)


def interpreted(translation: Translation, result: Result) -> ModelResult:
    contents = translation.contents
    found: dict[str, Any] = {**vars(result), "_owner": contents.owner}
    if result.lower_bound is not None:
        found["lower_bound"] = _as_cost(translation, result.lower_bound)
        found["bound"] = objective_bound(translation, result.lower_bound)
    if result.model is None or result.cost is None:
        return ModelResult(**found)

    true, numbers = assignment = translation.assignment_in(result.model)
    values = translation.evaluator.values(assignment)
    if any(number > each._most for number, each in zip(numbers, contents.integers, strict=True)):
        raise InternalError("a solution has an integer above its bound")
    if not all(values[hard.expression] for hard in contents.hard):
        raise InternalError("a solution breaks a hard constraint of its model")
    violated = [at for at, soft in enumerate(contents.soft) if not values[soft.expression]]
    broken = [contents.soft[at] for at in violated]
    missed = [1 if each.miss is None else total_of(each.miss, values) for each in broken]
    penalty = exact_sum(
        each.weight if each.miss is None else each.weight * amount
        for each, amount in zip(broken, missed, strict=True)
    )
    objectives = [total_of(each, values) for each in contents.goal.objectives]
    if (base := contents.base) is not None and contents.goal.is_inherited:
        lost = sum(map(base.costs.__getitem__, Valuation(result.model).falsified(base.soft)))
        objectives[0] += (base.ideal + base.sense * lost) * base.weights.unit
    objectives[0] += contents.goal.sense * penalty

    # A model that is not optimal may pay for a helper variable that it need not have set.
    factors = [1] if translation.priorities is None else translation.priorities.factors
    total = contents.goal.sense * sum(f * o for f, o in zip(factors, objectives, strict=True))
    is_proven = result.lower_bound is not None and (
        total - translation.offset == _exact(result.lower_bound)
    )
    if result.status is Status.OPTIMAL and not is_proven:
        raise InternalError("a solution's objective differs from its formula's cost")
    kinds = [contents.kind, *(each.kind for each in contents.goal.objectives[1:])]
    reported = tuple(map(as_kind, objectives, kinds))
    named: dict[Any, Any] = {name: x._number in true for name, x in contents.variables.items()}
    others = values_at(list(contents.others.values()), assignment, len(contents.variables))
    named.update(zip(contents.others, others, strict=True))
    found.update(
        status=Status.OPTIMAL if is_proven else result.status,
        cost=_as_cost(translation, result.cost),
        objective=reported[0],
        objectives=reported,
        penalty=as_kind(penalty, contents.penalty_kind),
        violated=list(map(translation.label, violated)),
        missed=[
            amount if each.miss is None else as_kind(amount, each.miss.kind)
            for each, amount in zip(broken, missed, strict=True)
        ],
        values=named,
        _true=true,
        _numbers=numbers,
        _booleans=len(contents.variables),
    )
    return ModelResult(**found)


def _exact(cost: Number) -> Exact:
    return cost if isinstance(cost, int | Fraction) else exact(cost, "the formula's cost")


def _as_cost(translation: Translation, cost: Number) -> Number:
    return as_kind(_exact(cost), translation.contents.cost_kind)
