"""Bids saved from a spreadsheet or a data frame."""

import re
from collections import Counter
from typing import Any

from ....errors import shown, warn
from ....reader import formats
from ....reader.source import FormatError, Origin, Source
from ....reader.table import CURRENCY_SIGNS, Table, column_key
from ....reader.words import WordError, refusal, warn_of_lookalikes
from ..names import MISSING, odd_name
from . import Offer
from .bundles import CellError, Doubt, Entry, bundles_in
from .columns import ROLES, columns_in, is_spaced_header, unread_column, with_named_bundles
from .compounds import resolved
from .long_form import rows_of_bids

_FLAGS = {"true": True, "yes": True, "false": None, "no": None}
_NO_GROUP = {"-", *map(str.lower, MISSING)}


def offers_in(path: Origin | Source, separator: str | None) -> list[Offer]:
    if separator is not None and not (isinstance(separator, str) and separator):
        raise TypeError(f"separator is a string such as ';', not {shown(separator)}")
    with Source.of(path) as source:
        text = source.lines()
    # Commas may part goods where spaces part the cells.
    is_spaced = any(map(is_spaced_header, text[:1]))
    table = Table(source, text, " " if is_spaced else None)
    lines, rows = _rows(table, source)
    if not rows:
        warn(f"{source.name}: the file has no bids")

    def doubt(position: int, message: str) -> None:
        warn(f"{source.name}, line {lines[position]}: {message}")

    try:
        bundles = bundles_in([row["goods"] for row in rows], separator, doubt)
        if separator is None:
            bundles = resolved(bundles, doubt)
        groups = rows_of_bids(rows, bundles, doubt)
        bids = [_bid(group, rows, bundles, table, doubt) for group in groups]
    except CellError as error:
        raise FormatError(source, lines[error.position], str(error)) from None
    _check_flags(bids, source)
    if _ends_with_total(bids):
        doubt(groups[-1][0], f"{shown(bids[-1].bidder)} is read as a bidder. Delete a row of sums.")
    _check_currencies([row["price"] for row in rows], doubt)
    goods = [(entry.good, at) for at, bundle in enumerate(bundles) for entry in bundle]
    _check_names(goods, "good", source, doubt)
    _check_names([(row["bidder"], at) for at, row in enumerate(rows)], "bidder", source, doubt)
    return bids


def _rows(table: Table, source: Source) -> tuple[list[int], list[dict[str, str]]]:
    """The rows below the header, which may follow a title, and their lines."""
    remaining = iter(table)
    for line_number, header in remaining:
        try:
            if columns := columns_in(header):
                break
        except WordError as error:
            raise FormatError(source, line_number, str(error)) from None
    else:
        first = next((cells for _, cells in table if any(cells[1:])), [])
        fault = WordError(f"expected columns named bidder, goods and price, not {shown(first)}")
        raise refusal(source, None, fault, formats.BIDS, "spreadsheet", formats.EDGE_LIST)
    # Files that were joined repeat their header.
    below = [row for row in remaining if row[1] != header]
    start, width = int(table.has_row_names(header, below)), len(header)
    body = [cells[start:] for _, cells in below]
    if doubt := unread_column(header, columns, body):
        warn(f"{source.name}, line {line_number}: {doubt}")
    columns = with_named_bundles(columns, header, body)
    rows, empty = [], dict.fromkeys(ROLES, "")
    for line_number, cells in below:
        if any(cells[start + width :]):
            cause = f"expected {width} cells, not {len(cells)}"
            cause += f". Put a cell that has a {table.delimiter!r} in double quotes."
            raise FormatError(source, line_number, cause)
        cells += [""] * width
        rows.append(empty | {role: cells[start + at] for role, at in columns.items()})
        for role in ("bidder", "goods"):
            if not rows[-1][role]:
                raise FormatError(source, line_number, f"the bid has no {role}")
    return [line_number for line_number, _ in below], rows


def _bid(
    positions: list[int],
    rows: list[dict[str, str]],
    bundles: list[list[Entry]],
    table: Table,
    doubt: Doubt,
) -> Offer:
    quantities: dict[str, int] = {}
    row = rows[next((at for at in positions if rows[at]["price"] not in MISSING), positions[0])]
    try:
        for at in positions:
            each = _count(rows[at]["quantity"], table) if rows[at]["quantity"] else 1
            for good, written, _, _ in bundles[at]:
                count = _count(written, table) if written else each
                if good not in quantities:
                    quantities[good] = count
                elif (earlier := quantities[good]) != count:
                    raise WordError(f"{shown(good)} has two quantities, {earlier} and {count}")
                else:
                    two = shown(f"{good}:2")
                    doubt(at, f"{shown(good)} is listed twice, and counts once. Two are {two}.")
        if not any(quantities.values()):
            raise WordError("the bid has no goods")
        if not row["price"]:
            raise WordError("the bid has no price")
        price = table.number(row["price"], "price")
    except WordError as error:
        raise CellError(at, str(error)) from None
    wanted = {good: count for good, count in quantities.items() if count}
    xor = next((rows[at]["xor"] for at in positions if rows[at]["xor"] not in MISSING), "")
    label = row["label"] or (row["bid"] if len(positions) > 1 else "")
    # A `Bid` is made faster from names alone.
    goods = list(wanted) if max(wanted.values()) == 1 else wanted
    return Offer(row["bidder"], goods, price, _group(xor), label or None)


def _check_names(uses: list[tuple[str, int]], role: str, source: Source, doubt: Doubt) -> None:
    places: dict[str, int] = {}
    for name, position in uses:
        places.setdefault(name, position)
    if odd := odd_name(places, role):
        doubt(places[odd[0]], odd[1])
    else:
        warn_of_lookalikes(places, role + "s", source)


def _count(cell: str, table: Table) -> int:
    count = table.number(cell, "quantity")
    if not isinstance(count, int) or count < 0:
        raise WordError(f"the quantity {shown(cell)} is not a whole number of units")
    return count


def _group(cell: str) -> Any:
    if cell.lower() in _NO_GROUP:
        return None
    if whole := re.fullmatch(r"([0-9]{1,18})(\.0*)?", cell):
        return int(whole[1])
    return _FLAGS.get(cell.lower(), cell)


def _check_flags(bids: list[Offer], source: Source) -> None:
    zeros = Counter(bid.bidder for bid in bids if bid.xor == 0)
    if all(bid.xor in (0, 1) for bid in bids) and max(zeros.values(), default=0) > 1:
        warn(
            f"{source.name}: in the xor column, 0 is a group like any other, so at most one of a "
            "bidder's bids with 0 wins. For no group, leave the cell empty."
        )


def _ends_with_total(bids: list[Offer]) -> bool:
    return len(bids) > 2 and column_key(str(bids[-1].bidder)) in ("total", "grandtotal", "sum")


def _check_currencies(prices: list[str], doubt: Doubt) -> None:
    text = "".join(prices)
    places = sorted(
        next(at for at, price in enumerate(prices) if sign in price)
        for sign in CURRENCY_SIGNS
        if sign in text
    )
    if len(places) > 1:
        one, other = (shown(prices[at]) for at in places[:2])
        doubt(places[1], f"{one} and {other} are read as one currency. Convert one of them.")
