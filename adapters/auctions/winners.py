"""Winner determination."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ...digits import repr_of_fields
from ...plotting import Plotted
from ...result import Moment, Status
from ...weights import Number
from .._history import restore_result
from .._solving.selection import Gains, Selection, best_packing
from .._solving.solves import Solves, status_of
from ..backends import Backend
from ..modelling.model import Model
from .bids import Bid
from .constrained import outcome_of, problem_of
from .market import Market
from .payments import vcg_payments


@dataclass(frozen=True)
class AuctionResult(Plotted):
    """`winners` are the accepted bids, valid even after a time limit, and `revenue` is their total.

    No allocation is better by more than `bound - revenue`. `payments` maps every bidder to a VCG
    payment. It is None unless it was asked for and every solve behind it was proven in time.
    `history` has (seconds, revenue, bound) for each change, both less any reserve prices.
    Only side constraints can leave no solution, and so None as the revenue or a payment.
    """

    status: Status
    winners: list[Bid]
    revenue: Number | None
    bound: Number | None
    payments: dict[Any, Number | None] | None = None
    stats: dict[str, Any] = field(default_factory=dict, repr=False, compare=False)
    seconds: float = field(default=0.0, repr=False, compare=False)
    history: list[Moment] = field(default_factory=list, repr=False, compare=False)

    __repr__ = repr_of_fields
    __setstate__ = restore_result


def solve(
    bids: Iterable[Bid] | Model,
    backend: Backend = "maxdpll",
    *,
    supply: Mapping[Any, int] | None = None,
    reserve: Mapping[Any, Number] | None = None,
    payments: bool = False,
    time_limit: float | None = None,
    **options: Any,
) -> AuctionResult:
    """Accepts the bids that offer the most beyond the reserve prices. Goods may stay unsold.

    `supply` gives a good's number of units, which is otherwise 1, and `reserve` what an unsold unit
    is worth to the seller. `payments` takes up to one more solve for each winning bidder, all
    within the one `time_limit` and `work_limit`. In place of the bids, it takes a model from
    `to_model` with side constraints.

    >>> result = solve([Bid("Ada", ["vase"], 10), Bid("Bo", ["vase"], 7)], payments=True)
    >>> result.revenue, result.payments
    (10, {'Ada': 7, 'Bo': 0})
    """
    if isinstance(bids, Model):
        if problem_of(bids).sense > 0:
            raise ValueError("this model has a demand: give it to auctions.procure")
        if supply is not None or reserve is not None:
            raise ValueError("a model gets its supply and reserve from auctions.to_model")
        found = outcome_of("auctions.solve", bids, backend, payments, time_limit, options)
        return AuctionResult(*found)
    solves = Solves("auctions.solve", backend, time_limit, options)
    market = Market(bids, supply, reserve)
    best = best_allocation(market, solves)
    history = best.told(solves.timeline.seconds, market.money)
    owed = vcg_payments(market, best, solves) if payments else None
    revenue = sum(map(market.prices.__getitem__, best.chosen))
    return AuctionResult(
        status_of(best.value, best.bound),
        [market.bids[item - 1] for item in best.chosen],
        market.money(revenue),
        market.money(revenue + best.bound - best.value),
        None if owed is None else {bidder: market.money(amount) for bidder, amount in owed.items()},
        solves.stats,
        solves.timeline.seconds,
        history,
    )


def best_allocation(market: Market, solves: Solves) -> Selection:
    solves.log_in(market.money, -1)
    gains = market.gains()
    contenders = gains if solves.is_spent else market.without_outbid(gains)
    return best_packing(Gains(contenders), market.rivals, solves, market.limits)
