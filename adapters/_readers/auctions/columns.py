"""Which column of a table of bids holds what."""

import re

from ....errors import shown
from ....reader.table import column_key, column_of
from ..names import MISSING

_COLUMNS = {
    "bidder": ("bidder", "buyer", "agent", "name", "biddername", "bidderid"),
    "goods": ("goods", "items", "bundle", "package", "lots", "good", "item", "lot"),
    "price": ("price", "amount", "value", "offer", "bid", "bidprice", "bidamount", "valuation"),
    "xor": ("xor", "xorgroup", "group", "exclusive"),
    "label": ("label", "id", "bidid"),
    "quantity": ("quantity", "qty", "units"),
}
ROLES = (*_COLUMNS, "bid")
_REQUIRED = ("bidder", "goods", "price")
# What the rows of one bid have in common, where each good has a row.
_BID_KEY = re.compile(r"(bid|bundle|package|order|offer)(id|no|nr|num|number)?")
_SECOND_CHOICES = {
    "quantity": re.compile(r"amount|count|copies|quantities|numunits|pieces"),
    "goods": re.compile(r"(good|item|lot)s?\d++"),
}
_NO_HEADING = re.compile(r"|unnamed\d++")
_TITLE_LINES = 20
_DELIMITER = re.compile(r"[,;|\t]")


def columns_in(cells: list[str]) -> dict[str, int] | None:
    """The position for each role, if this is the header. "bid" names a bid of several rows."""
    keys = list(map(column_key, cells))
    found = {role: column_of(keys, names) for role, names in _COLUMNS.items()}
    columns = {role: at for role, at in found.items() if at is not None}
    if not all(role in columns for role in _REQUIRED):
        return None
    taken = {columns[role] for role in _REQUIRED}
    for at, key in enumerate(keys):
        if at not in taken and _BID_KEY.fullmatch(key):
            columns.setdefault("bid", at)
    return columns


def with_named_bundles(
    columns: dict[str, int], header: list[str], rows: list[list[str]]
) -> dict[str, int]:
    """Beside a column `item`, a column `bundle` that has no lists only names the bid."""
    keys, at = list(map(column_key, header)), columns["goods"]
    single = next((keys.index(key) for key in ("good", "item", "lot") if key in keys), None)
    if single is None or not _BID_KEY.fullmatch(keys[at]):
        return columns
    if any(re.search(r"[;|,+]", cell) for cells in rows for cell in cells[at : at + 1]):
        return columns
    return {"bid": at, **columns, "goods": single}


def unread_column(header: list[str], columns: dict[str, int], rows: list[list[str]]) -> str | None:
    """The doubt, if a column that is left out seems to be part of the bids."""
    for at, cell in enumerate(header):
        # Cells spill to the right. An index, which has no heading either, is on the left.
        if at > min(columns.values()) and _NO_HEADING.fullmatch(column_key(cell)):
            filled = (each for cells in rows for each in cells[at : at + 1] if each not in MISSING)
            if spilled := next(filled, None):
                return (
                    f"column {at + 1} has no heading, so {shown(spilled)} is not read. If it "
                    "belongs to the cell before it, join the two. Otherwise name the column."
                )
        for role, pattern in _SECOND_CHOICES.items():
            is_open = role == "goods" or role not in columns
            if is_open and at not in columns.values() and pattern.fullmatch(column_key(cell)):
                return f"the column {shown(cell)} is not read. For {role}, use one column named so."
    return None


def has_header(head: bytes) -> bool:
    """Whether the start of a file has a line that names the columns of bids."""
    lines = head[: 1 << 16].decode(errors="replace").split("\n")[:_TITLE_LINES]
    return any(
        _has_required(_DELIMITER.split(line)) or is_spaced_header(line)
        for line in lines
        if not re.match(r"\s*+([cC]\s|[*#%\\])", line)
    )


def is_spaced_header(line: str) -> bool:
    words = line.split()
    return not _DELIMITER.search(line) and len(words) <= len(ROLES) and _has_required(words)


def _has_required(cells: list[str]) -> bool:
    keys = set(map(column_key, cells))
    return all(keys.intersection(_COLUMNS[role]) for role in _REQUIRED)
