"""Bids, supply and reserve prices, as items that compete."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from typing import Any

from ..._formula.original import AtMost
from ..._kernel import rivals_of
from ...errors import shown, warn
from ...weights import Number, Weights
from .bids import Bid, SeveralUnits, is_empty_cell, unit_count

_EXCLUSIVE_OR = object()


class Market:
    """Bids are items, numbered from 1. Amounts are whole multiples of one unit of money.

    At most one bid of each row of `rivals` wins, and `limits` are the goods of several units.
    """

    def __init__(self, bids: Any, supply: Any, reserve: Any) -> None:
        self.bids = _checked(bids)
        self.supply = {
            good: unit_count(count, f"the supply of {shown(good)}")
            for good, count in _per_good(supply, "supply").items()
        }
        least = {g: p for g, p in _per_good(reserve, "reserve").items() if not is_empty_cell(p)}
        self._given = [bid.price for bid in self.bids] + list(least.values())
        self.amounts = Weights(self._given, lambda at: self._place(at, list(least)))
        self.prices = [0, *self.amounts.multiples[: len(self.bids)]]
        #: What each bid offers beyond the reserve prices of its goods.
        self.surpluses = self.prices.copy()
        if least:
            self._deduct(dict(zip(least, self.amounts.multiples[len(self.bids) :], strict=True)))
        #: The bids that ask for more than there is.
        self.oversized = self._oversized()
        self._plural = frozenset(good for good, count in self.supply.items() if count > 1)
        self.rivals = rivals_of(map(self._sole_claims, self.bids))
        self.limits = self._limits() if self._plural else []
        self._places: int | None = None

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

    def money(self, multiple: int) -> Number:
        """Prices in cents give 20.50, not 20.5."""
        amount = self.amounts.number(multiple)
        if not isinstance(amount, Decimal):
            return amount
        if self._places is None:
            decimals = (each for each in self._given if isinstance(each, Decimal) and each)
            self._places = max((-int(each.as_tuple().exponent) for each in decimals), default=0)
        if -int(amount.as_tuple().exponent) < self._places:
            return Decimal(f"{amount:.{self._places}f}")
        return amount

    def _place(self, position: int, reserved: list[Any]) -> str:
        if position < len(self.bids):
            return f"bid {position}"
        return f"the reserve price of {shown(reserved[position - len(self.bids)])}"

    def _deduct(self, reserve: dict[Any, int]) -> None:
        for good, price in reserve.items():
            if price < 0:
                raise ValueError(f"the reserve price of {shown(good)} is negative")
        for item, bid in enumerate(self.bids, 1):
            wanted = bid.quantities.items()
            self.surpluses[item] -= sum(reserve.get(good, 0) * count for good, count in wanted)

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


def _checked(bids: Any) -> list[Bid]:
    if isinstance(bids, str | bytes) or not isinstance(bids, Iterable):
        raise TypeError(
            f"expected a list of Bid objects, not {shown(bids)}. auctions.read_csv(path) and "
            "auctions.read_cats(path) read one from a file."
        )
    offers = list(bids)
    for position, bid in enumerate(offers):
        if not isinstance(bid, Bid):
            raise TypeError(f"bid {position}: {shown(bid)} is not a Bid(bidder, goods, price)")
    return offers


def _per_good(given: Any, role: str) -> Mapping[Any, Any]:
    if given is not None and not isinstance(given, Mapping):
        raise TypeError(f"{role} maps goods to numbers, as in {{'cpu': 3}}, not {shown(given)}")
    return given or {}
