"""Whether a row names the columns, or is an edge like those below it."""

import itertools
import re
from collections import Counter

from ....errors import shown
from ....reader.source import FormatError
from ....reader.table import column_key, column_of
from ..names import MISSING, is_numeral
from .builder import Text

#: A line's number, and its cells.
Row = tuple[int, list[str]]

_ENDS = (
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("source", "destination"),
    ("origin", "destination"),
    ("tail", "head"),
    ("start", "end"),
)
_NUMBERED_ENDS = (
    *((f"{stem}1", f"{stem}2") for stem in ("node", "vertex", "id")),
    *((f"{stem}a", f"{stem}b") for stem in ("node", "vertex")),
)
#: These name columns in one file, and nodes in another.
LETTER_ENDS = (("u", "v"), ("i", "j"), ("v1", "v2"), ("x1", "x2"))
_AFFIXES = ("{}", "{}id", "{}node", "{}nodeid", "{}name", "node{}")
_LONGEST_TITLE = 20


def named_ends(keys: list[str]) -> tuple[int, int] | None:
    pairs = [(affix.format(a), affix.format(b)) for affix in _AFFIXES for a, b in _ENDS]
    for names in (*pairs, *_NUMBERED_ENDS, LETTER_ENDS[0]):
        if names[0] in keys and names[1] in keys:
            one, other = (column_of(keys, [name]) or 0 for name in names)
            return one, other
    return None


def preamble_length(rows: list[Row]) -> int:
    """Titles and counts stand alone in their rows."""
    return len(list(itertools.takewhile(lambda row: not any(row[1][1:]), rows)))


def header_position(text: Text, rows: list[Row], start: int) -> int | None:
    """`start` is the first row with several cells. A header with known names may be lower."""
    for position in range(start, min(len(rows), _LONGEST_TITLE)):
        if _names_the_ends(text, rows[start:], position - start):
            return position
    return start if _is_unlike_the_rest(text, rows[start], rows[start + 1 :]) else None


def _names_the_ends(text: Text, rows: list[Row], position: int) -> bool:
    """Whether that row has known headings, which the other rows do not show to be nodes."""
    line_number, cells = rows[position]
    headings = {column_key(cell): cell for cell in cells}
    keys = list(headings)
    ends = named_ends(keys)
    if ends is None or "weight" in keys:
        return ends is not None
    pair = keys[ends[0]], keys[ends[1]]
    others = [row for _, row in rows if row != cells]
    uses = Counter(cell for row in others for cell in set(row) if cell)
    is_node = any(uses[headings[key]] for key in pair)
    is_below_an_edge = any(
        all(row[:2]) and any(uses[cell] > 1 and not is_numeral(cell) for cell in row[:2])
        for _, row in rows[:position]
    )
    has_number = any(map(is_numeral, cells))
    if pair in (*_NUMBERED_ENDS, *LETTER_ENDS):
        is_usual = any(_is_like(headings[pair[0]], cell) for row in others for cell in row[:2])
        is_late = position > 0 and pair in LETTER_ENDS
        return not (is_node or is_usual or is_late or is_below_an_edge or has_number)
    if is_below_an_edge or (is_node and (position or has_number)):
        return False
    if is_node:
        text.warn(
            line_number,
            f"{shown(cells)} is read as a header, though it names a node. If it is an edge, put "
            "a header above it.",
        )
    return True


def is_series(names: list[str]) -> bool:
    """Whether they are all letters, as a and b, or have one stem, as n1 and n2."""
    return all(_is_like(names[0], name) for name in names)


def _is_like(name: str, other: str) -> bool:
    if len(name) == 1:
        return len(other) == 1 and name.isdigit() == other.isdigit()
    return bool(_stem(name)) and _stem(name) == _stem(other)


def _stem(name: str) -> str:
    return name.rstrip("0123456789") if name[-1:].isdigit() else name[:-1]


def _is_unlike_the_rest(text: Text, row: Row, later: list[Row]) -> bool:
    line_number, first = row
    below = [cells for _, cells in later]
    if not below:
        return False
    if _is_positional(first):
        return _is_no_edge(first, below)
    if not first[0] and all(first[1:3]) and len(first) > 2:
        # The index of a data frame has no heading.
        return _is_positional(first[1:]) or not any(map(is_numeral, first))
    if "weight" in map(column_key, first[2:] if len(first) > 2 else []):
        return True
    if any(map(is_numeral, first[:2])):
        return False
    if {len(cells) for cells in below} == {len(first) + 1} and all(r[0].isdigit() for r in below):
        return True
    is_numeric = list(map(_is_numeric, itertools.zip_longest(*below, fillvalue="")))
    labelled = [cell for cell, numeric in zip(first, is_numeric, strict=False) if numeric and cell]
    if any(cell in MISSING or is_numeral(cell) for cell in labelled[:1]):
        return False
    is_node = any(
        text.lines[found - 1] != text.lines[line_number - 1]
        for name in first[:2]
        if name
        for found in text.lines_with(name, after=line_number)
    )
    if labelled and re.match(r"[^-+.\d]*?[^\W\d]", labelled[0]):
        if is_node and len(first) > 2:
            raise FormatError(
                text.source,
                line_number,
                f"{shown(first)} could be a header, or an edge with {shown(labelled[0])} for a "
                "number. For a header, name two columns source and target.",
            )
        return not is_node
    names = [cell for cells in below for cell in cells[:2]]
    is_apart = len(below) > 2 and is_series(names) and not _is_like(names[0], first[0])
    return not is_node and (is_apart or _are_twins(first, below))


def _is_numeric(column: tuple[str, ...]) -> bool:
    cells = [cell for cell in column if cell not in MISSING]
    return bool(cells) and all(map(is_numeral, cells))


def _is_positional(cells: list[str]) -> bool:
    """As pandas names columns that have no names."""
    return len(cells) > 1 and all(cell == str(at) for at, cell in enumerate(cells))


def _is_no_edge(first: list[str], below: list[list[str]]) -> bool:
    """Whether the rows below rule out that `0,1` or `0,1,2` is one of them."""
    if len(first) > 3 or {len(cells) for cells in below} == {len(first) + 1}:
        return True
    if not any(cell.isdigit() for cells in below for cell in cells[:2]):
        return True
    if len(first) == 2:
        return False
    if any(cells[:2] == ["0", "1"] for cells in below):
        return True
    return any(cells[2:] and cells[2].endswith(".0") for cells in below) and not any(
        cell.isdigit() for cells in below for cell in cells[2:]
    )


def _are_twins(first: list[str], below: list[list[str]]) -> bool:
    """As `City A` and `City B` or `V1` and `V2` are, above names that are not like them."""
    one, other = map(column_key, first[:2])
    if len(one) < 2 or one[:-1] != other[:-1] or one[-1] + other[-1] not in ("ab", "12"):
        return False
    if one[-1] == "a" and len(one) < 4:
        return False
    return not any(_is_like(one, column_key(cell)) for cells in below for cell in cells[:2])
