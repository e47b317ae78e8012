"""Which format a graph file has, by its content."""

import itertools
import re

from ....reader import formats
from ....reader.source import FormatError
from .adjacency import is_adjacency_lists
from .builder import Text
from .layout import is_indexed, usual_width
from .matrices import is_matrix
from .matrix_market import BANNER
from .metis import is_metis
from .networkx_lists import has_dicts

_SAMPLED_LINES = 500
_BY_NAME = {formats.GRAPH: "dimacs", formats.PACE: "pace", formats.MATRIX: "matrix-market"}
_UNMARKED = (None, formats.EDGE_LIST, formats.ADJACENCY_LISTS, formats.SPREADSHEET)
_HEADER = re.compile(r"(?i)\s*p\s+[a-z]+\s+\d+\s+\d+")
_NO_DATA = re.compile(r"\n[ \t]*+(?=[#%c\n])")
_DELIMITED = re.compile(r'(?:"[^"]*+"|[^,;|\t])*+[,;|\t]')
_NUMBER = re.compile(r"[-+]?\.?\d[\d.]*+([eE][-+]?\d+)?")


def detected(text: Text) -> str:
    """Where the content leaves two readings open, it raises a FormatError."""
    source = text.source
    rows = [words for _, words in itertools.islice(text.rows(), _SAMPLED_LINES)]
    plain = [row for row in rows if row[0] not in ("c", "C")]
    if not rows:
        if any(map(BANNER.match, text.lines[:1])):
            return "matrix-market"
        raise FormatError(source, None, "the file is empty")
    found = formats.format_of(source.head)
    if found in _UNMARKED or found in (formats.GRAPH, formats.PACE):
        if plain and _HEADER.match(" ".join(plain[0])):
            return "pace" if plain[1:] and plain[1][0][0].isdigit() else "dimacs"
        if found == formats.GRAPH and plain and plain[0][0] not in ("p", "P", "e", "E", "n"):
            found = None  # A node named e or p.
    if found in _BY_NAME:
        return _BY_NAME[found]
    if found in _UNMARKED and has_dicts(text):
        return "networkx"
    if found is None and _is_wcnf(plain) and not (is_matrix(plain) or is_adjacency_lists(text)):
        found = formats.FORMULA
    if found not in _UNMARKED:
        raise FormatError(source, None, formats.mistaken_for(found or "", "a graph"))
    if plain and all(_NUMBER.fullmatch(word) for row in plain for word in row):
        return _of_numbers(text, plain)
    if is_adjacency_lists(text):
        return "adjacency-lists"
    lines = [line for line in text.lines[:_SAMPLED_LINES] if line.strip()[:1] not in "#%"]
    has_delimiter = sum(bool(_DELIMITED.match(line)) for line in lines)
    return "csv" if 2 * has_delimiter >= len(lines) else "edge-list"


def _is_wcnf(rows: list[list[str]]) -> bool:
    return bool(rows) and all(row[-1] == "0" for row in rows) and max(map(len, rows)) > 2


def _of_numbers(text: Text, rows: list[list[str]]) -> str:
    first, body = rows[0], rows[1:]
    widths = set(map(len, body))
    if not all(word.isascii() and word.isdigit() and len(word) < 15 for word in first):
        return "edge-list"
    if _is_table(rows):
        return "edge-list"
    nodes, count = int(first[0]), int(first[-1])
    listed = len(text.lines) - len(_NO_DATA.findall("\n".join(["", *text.lines, ""]))) - 1
    if len(first) > 1 and listed <= nodes <= len(text.lines) and is_metis(text):
        return "metis"
    if is_adjacency_lists(text):
        return "adjacency-lists"
    if len(widths) > 2:
        return "metis"
    if len(first) == 3 and first[0] == first[1] != "0" and (count == listed or widths == {2}):
        return "matrix-market"
    if len(first) == 2 and usual_width(body) == 3 and (listed == count or widths <= {2, 3}):
        # If the counts do not fit, it is an edge that lacks its weight.
        is_counted = listed == count and not text.lines[0].endswith("\t")
        return "rudy" if is_counted or _are_within(body[:1], nodes) else "edge-list"
    if max(widths, default=0) > 3 or (widths == {1, 2} and listed <= nodes):
        return "metis"
    if len(first) == 2 and _are_within(body, nodes):
        return _with_doubtful_header(text, nodes, count, listed)
    return "edge-list"


def _is_table(rows: list[list[str]]) -> bool:
    """Whether it has counts on lines of their own, numbered rows or columns, or is a matrix."""
    first, body = rows[0], rows[1:]
    if len(first) == 1:
        return len(set(map(len, body[1:]))) == 1
    if len(first) > 4 and len(set(map(len, body))) == 1:
        return True
    if first[0] == "0" and set(map(len, rows)) == {4} and is_indexed(rows):
        return True
    is_positional = first == list(map(str, range(len(first))))
    if is_positional and set(map(len, body)) == {len(first) + 1} and is_indexed(body):
        return True
    return is_matrix(rows)


def _are_within(rows: list[list[str]], nodes: int) -> bool:
    return all(word.isdigit() and int(word[:15]) <= nodes for row in rows for word in row[:2])


def _with_doubtful_header(text: Text, nodes: int, count: int, listed: int) -> str:
    """The first line of a list of pairs could be an edge, or the counts of nodes and edges."""
    line = next(text.rows())[0]
    if count == listed > nodes:
        return "rudy"
    if count == listed:
        raise FormatError(
            text.source,
            line,
            f"`{nodes} {count}` could be an edge, or the counts of nodes and edges. Give the "
            "format: edge-list for the first, rudy for the second.",
        )
    if nodes and listed and (count > nodes or (2 * count == listed and _is_two_way(text))):
        text.warn(
            line,
            f"`{nodes} {count}` is read as an edge. If it counts the nodes and edges, give the "
            "format rudy.",
        )
    return "edge-list"


def _is_two_way(text: Text) -> bool:
    arcs = {tuple(words) for _, words in itertools.islice(text.rows(), 1, None)}
    return all(arc[::-1] in arcs for arc in arcs)
