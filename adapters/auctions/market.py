"""Bids, supply and reserve prices, as items that compete."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from typing import Any

from ..._formula.original import AtMost
from ..._kernel import rivals_of
from ...errors import shown, warn
from .bids import Bid, SeveralUnits, unit_count
from .offers import Offers, per_good

_EXCLUSIVE_OR = object()


class Market(Offers):
    """At most one bid of each row of `rivals` wins, and `limits` are the goods of several units."""

    def __init__(self, bids: Any, supply: Any, reserve: Any) -> None:
        super().__init__(bids, reserve)
        self.supply = {
            good: unit_count(count, f"the supply of {shown(good)}")
            for good, count in per_good(supply, "supply").items()
        }
        #: The bids that ask for more than there is.
        self.oversized = self._oversized()
        self._plural = frozenset(good for good, count in self.supply.items() if count > 1)
        self.rivals = rivals_of(map(self._sole_claims, self.bids))
        self.limits = self._limits() if self._plural else []

    def gains(self) -> list[int]:
        """The surpluses, made negative for the bids that never win."""
        gains = [
            gain if price > 0 else -1
            for gain, price in zip(self.surpluses, self.prices, strict=True)
        ]
        for item in self.oversized:
            gains[item] = -1
        gains[0] = 0
        return gains

    def without_outbid(self, gains: list[int]) -> list[int]:
        """Of bids for exactly the same things, where only one can win, only the highest stays."""
        kept = gains.copy()
        highest: dict[Hashable, int] = {}
        for item, bid in enumerate(self.bids, 1):
            if gains[item] > 0 and bid.goods and self._plural.isdisjoint(bid.goods):
                claims = bid.goods if bid.xor is None else (bid.goods, bid.bidder, bid.xor)
                rival = highest.setdefault(claims, item)
                if gains[item] > gains[rival]:
                    kept[rival], highest[claims] = -1, item
                elif rival != item:
                    kept[item] = -1
        return kept

    def _oversized(self) -> list[int]:
        absent = {good for good, count in self.supply.items() if not count}
        oversized, unlisted = [], []
        for item, bid in enumerate(self.bids, 1):
            if type(bid.goods) is SeveralUnits:
                wanted = bid.goods.quantities.items()
                if short := [good for good, count in wanted if count > self.supply.get(good, 1)]:
                    oversized.append(item)
                    unlisted += [(item, good) for good in short if good not in self.supply]
            elif absent and not absent.isdisjoint(bid.goods):
                oversized.append(item)
        for item, good in unlisted[:1]:
            warn(
                f"bid {item - 1} asks for several units of {shown(good)} and cannot win, since a "
                "good that the supply does not list has one unit"
            )
        return oversized

    def _sole_claims(self, bid: Bid) -> Iterable[Hashable]:
        goods = bid.goods - self._plural if self._plural else bid.goods
        return goods if bid.xor is None else [*goods, (_EXCLUSIVE_OR, bid.bidder, bid.xor)]

    def _limits(self) -> list[AtMost]:
        claims: dict[Hashable, dict[int, int]] = defaultdict(dict)
        for item, bid in enumerate(self.bids, 1):
            for good, count in bid.quantities.items():
                if good in self._plural:
                    claims[good][item] = count
        return [
            AtMost(list(claims[good]), units, list(claims[good].values()))
            for good, units in self.supply.items()
            if sum(claims[good].values()) > units
        ]
