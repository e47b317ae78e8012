"""Procurement: the bids are offers to sell, and a demand is to be met at least cost."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..._kernel import ClauseList
from ...digits import repr_of_fields
from ...errors import shown
from ...flat import FlatFormula
from ...plotting import Plotted
from ...result import Moment, Status
from ...weights import Number
from ..backends import Backend
from ..modelling.expressions import Linear, Sum, Variable, at_most
from ..modelling.model import Model, model_of
from .bids import Bid, unit_count
from .constrained import AuctionProblem, outcome_of, problem_of
from .offers import Offers, per_good


@dataclass(frozen=True)
class ProcurementResult(Plotted):
    """`winners` are the accepted offers, and `cost` is their total. Without a solution it is None.

    No choice is better by more than `cost - bound`. `payments` maps every bidder to the VCG payment
    that it gets, as in `AuctionResult`. `history` has (seconds, cost, bound) for each change.
    """

    status: Status
    winners: list[Bid]
    cost: Number | None
    bound: Number | None
    payments: dict[Any, Number | None] | None = None
    stats: dict[str, Any] = field(default_factory=dict, repr=False, compare=False)
    seconds: float = field(default=0.0, repr=False, compare=False)
    history: list[Moment] = field(default_factory=list, repr=False, compare=False)

    __repr__ = repr_of_fields


def procure(
    bids: Iterable[Bid] | Model,
    demand: Mapping[Any, int] | None = None,
    *,
    backend: Backend = "maxdpll",
    payments: bool = False,
    time_limit: float | None = None,
    **options: Any,
) -> ProcurementResult:
    """Accepts the cheapest offers that together have at least the `demand` for each good.

    In place of both, it takes a model from `to_model(bids, demand=...)` with side constraints.

    >>> offers = [Bid("Ada", {"cpu": 3}, 10), Bid("Bo", {"cpu": 2}, 4), Bid("Cy", {"cpu": 2}, 5)]
    >>> result = procure(offers, demand={"cpu": 3}, payments=True)
    >>> result.cost, result.payments
    (9, {'Ada': 0, 'Bo': 5, 'Cy': 6})
    """
    if not isinstance(bids, Model):
        if demand is None:
            raise TypeError("procure needs a demand, as in demand={'cpu': 3}")
        bids = procurement_model(bids, demand)
    elif problem_of(bids).sense < 0 or demand is not None:
        raise ValueError("a model gets its demand from auctions.to_model(bids, demand=...)")
    found = outcome_of("auctions.procure", bids, backend, payments, time_limit, options)
    return ProcurementResult(*found)


def procurement_model(bids: Iterable[Bid], demand: Mapping[Any, int]) -> Model:
    offers = Offers(bids)
    needs = {
        good: unit_count(count, f"the demand for {shown(good)}")
        for good, count in per_good(demand, "demand").items()
    }
    model = model_of(_Procurement(offers, 1))
    supplies: dict[Hashable, list[Linear]] = {good: [] for good, count in needs.items() if count}
    exclusive: dict[tuple[Hashable, Hashable], list[Variable]] = defaultdict(list)
    for at, bid in enumerate(offers.bids):
        for good, count in bid.quantities.items():
            if good in supplies:
                supplies[good].append(model[at] * min(count, needs[good]))
        if bid.xor is not None:
            exclusive[bid.bidder, bid.xor].append(model[at])
    for good, terms in supplies.items():
        model.add(Sum(*terms) >= needs[good], label=f"the demand for {good!r}")
    for (bidder, _), rivals in exclusive.items():
        model.add(at_most(1, rivals), label=f"one exclusive-or of {bidder!r}")
    return model


class _Procurement(AuctionProblem):
    """Only the objective. The demand is stated as ordinary constraints."""

    def constraints(self, variables: int) -> FlatFormula:
        return FlatFormula(variables, ClauseList(), ClauseList(), [])
