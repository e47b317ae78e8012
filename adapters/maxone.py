"""Max-one: a model of a CNF formula with as many true variables as possible."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any

from .._formula.original import GivenFormula, checked_literals
from .._kernel import ClauseList
from ..digits import repr_of_fields
from ..errors import shown
from ..flat import FlatFormula
from ..plotting import Plotted
from ..result import Moment, Status
from ..weights import Number, Weights
from ._history import restore_result
from ._solving.solves import Solves
from .backends import Backend


@dataclass(frozen=True)
class MaxOneResult(Plotted):
    """`value` is what the true variables of `model` weigh, and both are None without a model.

    No model is worth more than `bound`, which is None only for an unsatisfiable formula.
    `history` has (seconds, value, bound) for each change of either.
    """

    status: Status
    model: list[int] | None = field(repr=False)
    value: Number | None
    bound: Number | None
    stats: dict[str, Any] = field(default_factory=dict, repr=False, compare=False)
    seconds: float = field(default=0.0, repr=False, compare=False)
    history: list[Moment] = field(default_factory=list, repr=False, compare=False)

    __repr__ = repr_of_fields
    __setstate__ = restore_result


def max_one(
    formula: Any,
    weights: Mapping[int, Number] | None = None,
    *,
    backend: Backend = "maxdpll",
    time_limit: float | None = None,
    **options: Any,
) -> MaxOneResult:
    """Satisfies every clause of a PySAT CNF, a list of clauses, or what `read` gives for a CNF.

    `weights` maps a variable to its worth, which is 1 where it is missing.

    >>> max_one([[-1, -2], [-2, -3]]).model
    [1, -2, 3]
    """
    solves = Solves("max_one", backend, time_limit, options)
    given = _checked(formula)
    worth = {} if weights is None else weights
    if not isinstance(worth, Mapping):
        raise TypeError(f"weights maps variables to numbers, as in {{1: 5}}, not {shown(weights)}")
    named = checked_literals(worth, "weights")
    if min(named, default=1) < 0:
        raise ValueError(f"weights: {min(named)} is a negated literal, not a variable")
    variables = range(1, max([given.declared, *named]) + 1)
    scaled = Weights([worth.get(v, 1) for v in variables], lambda at: f"variable {at + 1}")
    gains = {v: gain for v, gain in zip(variables, scaled.multiples, strict=True) if gain}
    given.hard.extend(given.soft)
    units = ClauseList.copy_of([v if gain > 0 else -v] for v, gain in gains.items())
    at_most = [list(constraint) for constraint in given.at_most]
    costs = list(map(abs, gains.values()))
    most = sum(gain for gain in gains.values() if gain > 0)
    solves.log_in(scaled.number, -1)
    result = solves.run(FlatFormula(len(variables), given.hard, units, costs, at_most), most)

    def worth_at(cost: Number | None) -> Number | None:
        return None if cost is None else scaled.number(most - math.ceil(cost))

    return MaxOneResult(
        result.status,
        result.model,
        worth_at(result.cost),
        worth_at(result.lower_bound),
        solves.stats,
        solves.timeline.seconds,
        [(seconds, worth_at(cost), worth_at(bound)) for seconds, cost, bound in result.history],
    )


def _checked(formula: Any) -> GivenFormula:
    is_pysat = hasattr(formula, "clauses") or hasattr(formula, "hard")
    if not is_pysat and isinstance(formula, Iterable) and not isinstance(formula, str):
        formula = SimpleNamespace(hard=list(formula), soft=[], wght=[])
    if formula is None:
        raise TypeError("expected a PySAT CNF or a list of clauses, not None")
    given = GivenFormula(formula)
    if len(given.soft) and (len(given.hard) or set(getattr(formula, "wght", [1])) != {1}):
        raise ValueError(
            "max-one must satisfy every clause, but this formula has weighted soft clauses. Pass "
            "its `hard` clauses alone, or use solve()."
        )
    return given
