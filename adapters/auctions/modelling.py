"""An auction as a `Model`, to which side constraints can be added."""

from collections.abc import Iterable, Mapping
from typing import Any

from ..._kernel import ClauseList, packing_formula
from ...flat import FlatFormula
from ...weights import Number
from .._solving.selection import Selection
from .._solving.solves import Solves
from ..modelling.model import Model, model_of
from .bids import Bid
from .constrained import AuctionProblem
from .market import Market
from .procurement import procurement_model
from .winners import best_allocation

_LISTED_BIDS = 8


def to_model(
    bids: Iterable[Bid],
    *,
    supply: Mapping[Any, int] | None = None,
    reserve: Mapping[Any, Number] | None = None,
    demand: Mapping[Any, int] | None = None,
) -> Model:
    """A model whose variable `model[i]` is true where `bids[i]` wins.

    The objective is the winners' total price, less the reserve prices of what they get. A bid under
    its reserve price never wins. With a `demand` it is a procurement, whose cost is minimised.

    >>> model = to_model([Bid("Ada", ["vase"], 10), Bid("Bo", ["lamp"], 7)])
    >>> rule = model.add(model[0] + model[1] <= 1, label="one winner")
    >>> model.solve().values
    {0: True, 1: False}
    """
    if demand is None:
        return model_of(_Auction(Market(bids, supply, reserve), -1))
    if supply is not None or reserve is not None:
        raise ValueError("a demand belongs to a procurement, and supply and reserve to a sale")
    return procurement_model(bids, demand)


class _Auction(AuctionProblem):
    _market: Market

    def solve_alone(self, solves: Solves) -> Selection:
        return best_allocation(self._market, solves)

    def constraints(self, variables: int) -> FlatFormula:
        market = self._market
        can_win = [int(gain >= 0) for gain in market.gains()]
        hard, groups, _ = packing_formula(can_win, market.rivals)
        hard.extend(ClauseList.copy_of([-item] for item, can in enumerate(can_win) if not can))
        at_most = [list(limit) for limit in market.limits]
        return FlatFormula(variables, hard, ClauseList(), [], at_most, groups)

    def label(self, literals: list[int]) -> str:
        positions = [abs(literal) - 1 for literal in literals]
        if len(positions) == 1:
            return f"bid {positions[0]} offers too little, or asks for more than the supply"
        bids = [self._market.bids[position] for position in positions]
        shared = frozenset.intersection(*(bid.goods for bid in bids))
        prize = ", ".join(sorted(map(repr, shared))) or f"one exclusive-or of {bids[0].bidder!r}"
        listed = ", ".join(map(str, positions[:_LISTED_BIDS]))
        return f"bids {listed}{', ...' * (len(positions) > _LISTED_BIDS)} compete for {prize}"
