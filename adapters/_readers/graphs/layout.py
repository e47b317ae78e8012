"""Where a table's edges begin, and which columns hold their ends."""

import itertools
import re
from typing import NamedTuple

from ....errors import shown
from ....reader.source import FormatError
from ....reader.table import Table, column_key, column_of
from ....reader.words import WordError
from ..names import MISSING, is_numeral
from .builder import Text
from .headings import Row, header_position, named_ends, preamble_length
from .matrices import is_matrix

SAMPLED_ROWS = 200
_INDEX_KEYS = re.compile(r"|unnamed\d+|index|id|no|nr|row|edge(id)?|x")
_LINK = re.compile(r"<?[-=—→↔]++>?|[:,;|]")


class Layout(NamedTuple):
    ends: tuple[int, int]
    #: The other columns. One with an empty name is not read.
    attributes: dict[int, str]
    #: The rows before the first edge.
    skipped: int
    header: list[str]


def layout_of(text: Text, table: Table, rows: list[Row]) -> Layout:
    start = preamble_length(rows)
    if start == len(rows):
        raise FormatError(
            text.source, rows[0][0] if rows else None, "expected two columns of nodes"
        )
    position = header_position(text, rows, start)
    line_number, first = rows[start if position is None else position]
    try:
        if position is None:
            # R puts the numbers of its rows in quotes, and no other numbers.
            is_quoted = bool(re.fullmatch(r'"1"[^"]++', text.lines[line_number - 1]))
            return _unnamed([cells for _, cells in rows[start:]], start, has_quoted_index=is_quoted)
        below = rows[position + 1 :]
        header = [""] * table.has_row_names(first, below) + first
        ends = _ends(text, (line_number, header), [cells for _, cells in below])
        return Layout(ends, _attributes(header, ends), position + 1, first)
    except WordError as error:
        raise FormatError(text.source, line_number, str(error)) from None


def is_bare(text: Text, rows: list[Row]) -> bool:
    """Whether rows of words hold nothing but edges."""
    words = [cells for _, cells in rows]
    if not rows:
        return True
    if preamble_length(rows) or _has_links(words) or words[0][0][0] in "([{":
        return False
    if len(words[0]) > 3 or is_matrix(words) or _has_named_index(words):
        return False
    return header_position(text, rows, 0) is None


def usual_width(rows: list[list[str]]) -> int:
    widths = list(map(len, rows))
    return max(sorted(set(widths), reverse=True), key=widths.count, default=0)


def is_indexed(rows: list[list[str]]) -> bool:
    """Whether the first column counts the rows, from 0 or from 1."""
    column = [cells[0] for cells in rows]
    return any(column == list(map(str, range(base, base + len(rows)))) for base in (0, 1))


def _has_named_index(rows: list[list[str]]) -> bool:
    """Whether each row's number is followed by two names."""
    cells = [cell for row in rows for cell in row[1:3]]
    if len(rows) < 2 or len(cells) < 2 * len(rows) or not is_indexed(rows):
        return False
    return not any(cell in MISSING or is_numeral(cell) for cell in cells)


def _has_links(rows: list[list[str]]) -> bool:
    """Whether the second column only joins its neighbours, as in `a -> b`."""
    return all(len(cells) > 2 and _LINK.fullmatch(cells[1]) for cells in rows)


def _unnamed(rows: list[list[str]], skipped: int, *, has_quoted_index: bool) -> Layout:
    filled = [max(at for at, cell in enumerate(cells, 1) if cell) for cells in rows]
    width = max(filled[0], min(max(filled), 3))
    ends, unread = (0, 1), {}
    if _has_links(rows):
        ends, unread = (0, 2), {1: ""}
    elif width > 2 and is_indexed(rows):
        is_too_wide = width == 4 and rows[0][0] == "0" and not _is_path(rows)
        if has_quoted_index or is_too_wide or _has_named_index(rows):
            ends, unread = (1, 2), {0: ""}
    if width > 3 + len(unread):
        raise WordError("with more than three columns, name two of them source and target")
    weights = {2 + len(unread): "weight"} if max(filled) > 2 + len(unread) else {}
    return Layout(ends, unread | weights, skipped, [])


def _is_path(rows: list[list[str]]) -> bool:
    return all(row[1:2] == following[:1] for row, following in itertools.pairwise(rows))


def _ends(text: Text, header: Row, below: list[list[str]]) -> tuple[int, int]:
    """Those that are named so, or else the first two that are neither an index nor weights."""
    line_number, names = header
    keys = list(map(column_key, names))
    if ends := named_ends(keys):
        return ends
    if not names[0] and _may_be_matrix(names, below):
        raise WordError(
            "this seems to be a matrix, but its rows and columns differ. If it is a list of edges, "
            "name two columns source and target."
        )
    free = [at for at, key in enumerate(keys) if key != "weight"]
    is_index = not names[0] or (_INDEX_KEYS.fullmatch(keys[0]) and is_indexed(below))
    if is_index and len(free) > 2 and keys[:2] != ["x", "y"]:
        del free[0]
    if len(free) < 2 or not (names[free[0]] and names[free[1]]):
        raise WordError("expected two columns of nodes: name them source and target")
    values = {at: {row[at] for row in below if row[at:]} - MISSING for at in free[:6]}
    one, other = free[:2]
    if keys[one][:-1] == keys[other][:-1] and keys[one][-1:].isdigit():  # As 0 and 1, or V1 and V2.
        return one, other
    if values[one].isdisjoint(values[other]) or (is_indexed(below) and not _is_path(below)):
        # Ends share their nodes. Small numbers may also be shared by chance.
        for left, right in itertools.combinations(values, 2):
            shared = values[left] & values[right]
            is_likely = (left, right) == (other, *free[2:3]) or not all(map(is_numeral, shared))
            if shared and is_likely and (left, right) != (one, other):
                text.warn(
                    line_number,
                    f"edges are read from {shown(names[one])} to {shown(names[other])}. If they "
                    f"go from {shown(names[left])} to {shown(names[right])}, name those columns "
                    "source and target.",
                )
                break
    return one, other


def _may_be_matrix(header: list[str], below: list[list[str]]) -> bool:
    """For a table whose rows have labels."""
    labels = [row[0] for row in below]
    if all(map(str.isdigit, labels)):
        return len(set(labels) & set(header)) > 3
    cells = [cell for row in below for cell in row[1:3]]
    return 2 * sum(map(is_numeral, cells)) > len(cells)


def _attributes(header: list[str], ends: tuple[int, int]) -> dict[int, str]:
    keys = list(map(column_key, header))
    column_of(keys, ["weight"])  # Refuses two of them.
    others = [at for at in range(len(header)) if at not in ends]
    if len(others) == len(header) - 2 and header[ends[0] :] == ["0", "1", "2"]:
        keys[-1] = "weight"  # As with no header.
    return {
        at: "weight" if keys[at] == "weight" else "" if keys[at] == "unnamed0" else header[at]
        for at in others
    }
