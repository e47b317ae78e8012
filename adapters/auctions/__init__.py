"""Combinatorial auctions: who wins, for how much, and what each winner pays."""

from .bids import Bid
from .cats import read_cats
from .modelling import to_model
from .spreadsheet import read_csv
from .winners import AuctionResult, solve

__all__ = ["AuctionResult", "Bid", "read_cats", "read_csv", "solve", "to_model"]
