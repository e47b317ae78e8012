"""Auction files, one format a module."""

from collections.abc import Hashable
from typing import NamedTuple

from ....weights import Number


class Offer(NamedTuple):
    """The arguments of a `Bid`. The package that defines it imports this one, so this cannot."""

    bidder: Hashable
    goods: set[int] | list[str] | dict[str, int]
    price: Number
    xor: Hashable
    label: Hashable
