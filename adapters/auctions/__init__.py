"""Combinatorial auctions: who wins, for how much, and what each winner pays."""

from .bids import Bid
from .modelling import to_model
from .procurement import ProcurementResult, procure
from .reading import read_cats, read_csv
from .winners import AuctionResult, solve

__all__ = [
    "AuctionResult",
    "Bid",
    "ProcurementResult",
    "procure",
    "read_cats",
    "read_csv",
    "solve",
    "to_model",
]
