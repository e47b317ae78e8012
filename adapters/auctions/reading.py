"""Bids from a file. The formats themselves are in `_readers/auctions/`."""

from ...reader.source import Origin, Source
from .._readers.auctions import Offer, cats, spreadsheet
from .bids import Bid


def read_cats(path: Origin | Source) -> list[Bid]:
    """The bids in a plain or compressed file, with exact prices and their numbers as labels.

    Bids that dummy goods link belong to one bidder, and bidders are numbered from 0. A malformed
    file raises a ValueError that names the line, and a wrong count of bids gets a warning.

    >>> import io
    >>> bid, = read_cats(io.StringIO("goods 2\\nbids 1\\ndummy 1\\n0 9.5 0 1 2 #\\n"))
    >>> sorted(bid.goods), bid.price, bid.xor
    ([0, 1], Decimal('9.5'), True)
    """
    return list(map(_bid, cats.offers_in(path)))


def read_csv(path: Origin | Source, *, separator: str | None = None) -> list[Bid]:
    """The bids in a spreadsheet with columns bidder, goods and price, and perhaps xor and label.

    A bid's goods share one cell, parted by `separator`. By default that is `;`, `|`, `,` or `+`, or
    a space where that is not in doubt. It may also hold a printed list, set or dict. `cpu:2` asks
    for two units. Rows that share a `bid_id` are one bid. A malformed file raises a ValueError
    that names the line, and one that can be read in two ways gets a warning.

    >>> import io
    >>> bid, = read_csv(io.StringIO("bidder,goods,price\\nAda,cpu:2; disk,9.50\\n"))
    >>> bid.quantities, bid.price
    ({'cpu': 2, 'disk': 1}, Decimal('9.50'))
    """
    return list(map(_bid, spreadsheet.offers_in(path, separator)))


def _bid(offer: Offer) -> Bid:
    return Bid(offer.bidder, offer.goods, offer.price, xor=offer.xor, label=offer.label)
