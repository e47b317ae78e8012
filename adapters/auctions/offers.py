"""Bids, with their prices in one unit of money."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from ...errors import shown
from ...weights import Exact, Number, Weights, as_kind, kind_of
from .bids import Bid, is_empty_cell


class Offers:
    """Bids are items, numbered from 1. Amounts are whole multiples of one unit of money."""

    def __init__(self, bids: Any, reserve: Any = None) -> None:
        self.bids = _checked(bids)
        least = {g: p for g, p in per_good(reserve, "reserve").items() if not is_empty_cell(p)}
        self._given = [bid.price for bid in self.bids] + list(least.values())
        self.amounts = Weights(self._given, lambda at: self._place(at, list(least)))
        self.prices = [0, *self.amounts.multiples[: len(self.bids)]]
        #: What each bid offers beyond the reserve prices of its goods.
        self.surpluses = self.prices.copy()
        if least:
            self._deduct(dict(zip(least, self.amounts.multiples[len(self.bids) :], strict=True)))
        self._places: int | None = None

    def money(self, multiple: int) -> Number:
        return self.amount(multiple * self.amounts.unit)

    def amount(self, value: Exact, like: Number = 0) -> Number:
        """In the kind of the prices, or a finer one of `like`. Cents give 20.50, not 20.5."""
        amount = as_kind(value, kind_of([self.amounts.kind(), like]))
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


def per_good(given: Any, role: str) -> Mapping[Any, Any]:
    if given is not None and not isinstance(given, Mapping):
        raise TypeError(f"{role} maps goods to numbers, as in {{'cpu': 3}}, not {shown(given)}")
    return given or {}
