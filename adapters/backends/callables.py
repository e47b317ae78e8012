"""Any function from a WCNF to an answer, as a backend."""

import inspect
import math
import numbers
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from ..._formula.original import GivenFormula, checked_literals
from ...errors import shown
from ...result import Result, Status
from ...steps import Allowance
from ...weights import exact
from .._formulas.wcnf import hard_clauses, soft_weights, wcnf_of
from .answers import WrongAnswer, complete_model, judged, least_cost


def name_of(function: Callable[..., Any]) -> str:
    return str(getattr(function, "__name__", type(function).__name__))


def solve(
    function: Callable[..., Any], formula: Any, time_limit: float | None, /, **options: Any
) -> Result:
    """The function gets a plain WCNF of its own, and `time_limit` if it has such a parameter."""
    given = GivenFormula(formula)
    wcnf = wcnf_of(hard_clauses(given), given.soft.rows(), soft_weights(given), (), given.declared)
    if time_limit is not None and takes(function, "time_limit"):
        options["time_limit"] = time_limit
    with Allowance(math.inf).applied():  # What the function translates is its own business.
        claim = _as_claim(function(wcnf, **options))

    has_model = claim.status in (Status.OPTIMAL, Status.SATISFIABLE)
    if has_model != (claim.model is not None):
        raise WrongAnswer(f'the backend\'s status, "{claim.status}", does not fit its model')
    model = None if claim.model is None else complete_model(given, _literals(claim.model))
    lower = None
    if claim.status in (Status.SATISFIABLE, Status.UNKNOWN):
        lower = max(least_cost(given), _lower_in_units(given, claim.lower_bound))
    result = judged(given, model, lower, {"engine": name_of(function), "nodes": 0, **claim.stats})
    falsified = result.falsified or []
    if has_model and claim.cost is not None and not _is_cost_of(claim.cost, falsified, given):
        raise WrongAnswer(f"the backend claims cost {claim.cost} for a model of cost {result.cost}")
    return result


def takes(function: Callable[..., Any], keyword: str) -> bool:
    try:
        return keyword in inspect.signature(function).parameters
    except ValueError:  # Compiled functions may have no signature.
        return False


def _as_claim(answer: Any) -> Result:
    if isinstance(answer, Result):
        return answer
    cost = None
    if isinstance(answer, tuple) and len(answer) == 2 and not isinstance(answer[0], numbers.Number):
        answer, cost = answer
    return Result(Status.UNSATISFIABLE if answer is None else Status.OPTIMAL, answer, cost)


def _literals(model: Any) -> set[int]:
    try:
        literals = set(checked_literals(model, "model"))
    except (TypeError, ValueError):
        raise WrongAnswer(
            f"a backend returns a model, None, (model, cost) or a Result, not {shown(model)}"
        ) from None
    if any(-literal in literals for literal in literals):
        raise WrongAnswer("the backend's model makes a variable both true and false")
    return literals


def _lower_in_units(given: GivenFormula, bound: Any) -> int:
    if bound is None or bound == -math.inf:
        return least_cost(given)
    value = Fraction(exact(bound, "the backend's lower bound"))
    if isinstance(bound, float):  # It may have been rounded up.
        value -= Fraction(math.ulp(bound))
    elif not isinstance(bound, numbers.Rational) and hasattr(bound, "dtype"):
        import numpy as np

        value -= Fraction(*np.spacing(abs(bound)).as_integer_ratio())
    return math.floor(value / given.weights.unit + Fraction(1, 2))


def _is_cost_of(claimed: Any, falsified: list[int], given: GivenFormula) -> bool:
    """It must be exact, except that a sum of float weights may carry its rounding errors."""
    weights = given.weights
    try:
        error = abs(Fraction(exact(claimed, "") - given.multiple_of(falsified) * weights.unit))
    except (TypeError, ValueError):
        return False
    if isinstance(claimed, float) and weights.kind is float:
        total: int = sum(map(abs, weights.multiples))
        return error * 2**52 <= total * weights.unit * len(weights.multiples)
    return not error
