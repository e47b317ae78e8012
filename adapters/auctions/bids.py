"""An offer for a bundle of goods."""

import numbers
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Self

from ...digits import repr_of_fields
from ...errors import shown, warn
from ...weights import Number, exact


@dataclass(frozen=True, init=False)
class Bid:
    """`bidder` offers `price` for all of `goods` together. Bidders and goods are any hashables.

    `goods` is a collection, or maps each good to its number of units. Of one bidder's bids with the
    same `xor`, such as True, a name or a number from 0, at most one wins. False and an empty cell
    (None, "" or NaN) are no group. `label` is the caller's own name for the bid.

    >>> from decimal import Decimal
    >>> bid = Bid("Ada", {"chair": 4}, Decimal("149.90"), xor=True)
    >>> bid.quantities, bid.price
    ({'chair': 4}, Decimal('149.90'))
    """

    bidder: Hashable
    goods: frozenset[Any]
    price: Number
    xor: Hashable
    label: Hashable

    __repr__ = repr_of_fields

    def __init__(
        self,
        bidder: Hashable,
        goods: Iterable[Hashable] | Mapping[Any, int],
        price: Number,
        *,
        xor: Hashable = None,
        label: Hashable = None,
    ) -> None:
        place = f"the bid of {shown(bidder)}"
        if isinstance(goods, str | bytes):
            raise TypeError(f"{place}: goods is a collection, so write [{shown(goods)}]")
        try:
            hash((bidder, xor, label))
            bundle = _bundle(goods, place)
        except TypeError as error:
            raise TypeError(
                f"{place}: goods is a collection, and each good, the bidder, xor and label are "
                f"hashable ({error})"
            ) from None
        try:
            exact(price, place)
        except (TypeError, ValueError) as error:
            raise type(error)(str(error).replace(": the weight ", ": the price ")) from None
        if type(xor).__name__ in ("bool", "bool_"):  # NumPy's too
            xor = True if xor else None
        xor = None if is_empty_cell(xor) else xor
        vars(self).update(bidder=bidder, goods=bundle, price=price, xor=xor, label=label)

    @property
    def quantities(self) -> dict[Any, int]:
        """The number of units of each good."""
        if isinstance(self.goods, SeveralUnits):
            return self.goods.quantities.copy()
        return dict.fromkeys(self.goods, 1)


class SeveralUnits(frozenset[Any]):
    """Goods of which some are wanted more than once. A bid's copies keep their quantities so."""

    quantities: dict[Any, int]

    def __new__(cls, quantities: dict[Any, int]) -> Self:
        goods = super().__new__(cls, quantities)
        goods.quantities = quantities
        return goods

    def __reduce__(self) -> tuple[type, tuple[dict[Any, int]]]:
        return type(self), (self.quantities,)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, SeveralUnits):
            return self.quantities == other.quantities
        return False

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return super().__hash__()

    def __repr__(self) -> str:
        return repr(self.quantities)


def is_empty_cell(value: Any) -> bool:
    """Whether it is what a spreadsheet library gives for one."""
    if isinstance(value, str | bytes):
        return not value.strip()
    if isinstance(value, Decimal):
        return value.is_nan()
    if isinstance(value, numbers.Real):
        return bool(value != value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")  # from pandas


def unit_count(value: Any, place: str) -> int:
    """A whole number from 0, of any type."""
    try:
        count = exact(value, "")
    except (TypeError, ValueError):
        count = -1
    if count < 0 or count.denominator > 1:
        raise ValueError(f"{place} is a whole number of units, not {shown(value)}")
    return int(count)


def _bundle(goods: Any, place: str) -> frozenset[Any]:
    if isinstance(goods, SeveralUnits):
        return goods
    if isinstance(goods, Mapping):
        quantities = {
            good: count
            for good, given in goods.items()
            if not is_empty_cell(good) and not is_empty_cell(given)
            if (count := unit_count(given, f"{place}: the quantity of {shown(good)}"))
        }
        is_plural = max(quantities.values(), default=1) > 1
        return SeveralUnits(quantities) if is_plural else frozenset(quantities)
    listed = [good for good in goods if type(good) is int or not is_empty_cell(good)]
    bundle = frozenset(listed)
    if len(bundle) < len(listed):
        ((good, count),) = Counter(listed).most_common(1)
        warn(
            f"{place} lists {shown(good)} {count} times, which counts as one unit. For several, "
            f"give quantities, as in {{{shown(good)}: {count}}}, and a supply."
        )
    return bundle
