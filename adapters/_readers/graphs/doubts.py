"""Checks of a list of edges against the whole graph that was read from it."""

import itertools
import re
from typing import Any

from ....errors import shown
from ....reader.words import warn_of_lookalikes
from ..names import is_numeral, odd_name
from .builder import Builder, Text
from .headings import LETTER_ENDS, Row, is_series
from .layout import is_indexed

_SEPARATOR = re.compile(r"[,;|\t\n]")
_NAME_THEM = "name the columns source and target."


def check_first_edge(text: Text, rows: list[Row], builder: Builder, delimiter: str) -> None:
    """For a file with no header."""
    if len(rows) < 2 or len(rows[0][1]) < 2 or not all(rows[0][1][:2]):
        return
    line_number, first = rows[0]
    cells = [row for _, row in rows]
    if _may_have_index(cells, delimiter):
        doubt = f"the first column is read as nodes. If it numbers the rows, {_NAME_THEM}"
    elif _may_be_header(cells, builder, delimiter):
        doubt = f"{shown(first)} is read as an edge. If it is a header, {_NAME_THEM}"
    elif not delimiter.isspace() and _may_be_counts(first, builder):
        doubt = (
            f"{shown(first)} is read as an edge. If it counts the nodes and edges, put each count "
            "on a line of its own."
        )
    else:
        return
    text.warn(line_number, doubt)


def check_nodes(text: Text, builder: Builder) -> None:
    graph = builder.graph
    if not graph:
        text.warn(None, "the file has no edges")
    if merged := builder.merged_names():
        padded, other = merged
        doubt = f"{shown(padded)} and {shown(other)} are read as one node. For two, use a CSV file."
        text.warn(next(text.lines_with(padded), None), doubt)
    if not any(isinstance(node, str) for node in graph):
        return
    names = {str(node): node for node in graph}
    found = odd_name(names, "node") or _joined_name(names, graph) or _lone_name(names, graph)
    if found:
        text.warn(next(text.lines_with(found[0]), None), found[1])
    else:
        warn_of_lookalikes(graph, "nodes", text.source)


def _may_have_index(rows: list[list[str]], delimiter: str) -> bool:
    if len(rows) < 3 or not is_indexed(rows):
        return False
    if not all(len(row) == 3 and row[2].isdigit() for row in rows):
        return False
    # In a path or a ring too, each row begins with the next number.
    if all(row[1] == following[0] for row, following in itertools.pairwise(rows)):
        return False
    # So may a few rows by chance, but they hardly have a loop or an edge twice.
    is_simple = len({frozenset(row[:2]) for row in rows if row[0] != row[1]}) == len(rows)
    return len(rows) > 4 or not is_simple or (delimiter == "," and rows[0][0] == "0")


def _may_be_header(rows: list[list[str]], builder: Builder, delimiter: str) -> bool:
    first, graph = rows[0], builder.graph
    ends = [builder.node(cell) for cell in first[:2]]
    is_apart = all(graph.degree(end) == 1 for end in ends)
    if first == ["0", "1", "2"]:
        return delimiter != " " or (is_apart and len(rows) > 2)
    if first == ["0", "1"]:
        # Below pandas' header, nodes from 1 leave 0 with no other edge. So does a path.
        is_path = all(row[1:] == following[:1] for row, following in itertools.pairwise(rows))
        is_unused = graph.degree(0) == 1 and not any("0" in row for row in rows[1:])
        return delimiter != " " and is_unused and not is_path
    if not is_apart or not all(isinstance(end, str) for end in ends):
        return False
    if any(map(is_numeral, first[2:])):
        return False
    if (first[0].lower(), first[1].lower()) in LETTER_ENDS:
        return True
    return len(rows) > 2 and not is_series([cell for row in rows for cell in row[:2]])


def _may_be_counts(first: list[str], builder: Builder) -> bool:
    if len(first) != 2 or not all(isinstance(node, int) for node in builder.graph):
        return False
    nodes, edges = map(builder.node, first)
    others = (node for node in builder.graph if node != edges or builder.graph.degree(node) > 1)
    return bool(edges == builder.listed_edges - 1 and max(others, default=0) <= nodes)


def _joined_name(names: dict[str, Any], graph: Any) -> tuple[str, str] | None:
    """One that holds other nodes and a second separator."""
    has_spaces = any(" " in name and graph.degree(node) for name, node in names.items())
    for name, node in names.items():
        if _SEPARATOR.search(name):
            parts = [part.strip("()[]{}'\" ") for part in _SEPARATOR.split(name)]
            is_odd = any(part in names for part in parts) or not all(parts) or name[0] in "[{"
        elif " " in name and all(word in names for word in name.split()):
            is_odd = True
        elif not graph.degree(node):
            words = re.split(r"\W++", name)
            is_odd = (" " in name and not has_spaces) or (
                len(words) > 1 and all(word in names for word in words)
            )
        else:
            continue
        if is_odd:
            return name, f"{shown(name)} is read as one node, but may be several, or no node"
    return None


def _lone_name(names: dict[str, Any], graph: Any) -> tuple[str, str] | None:
    """The only cell that is no whole number, where all others are."""
    odd = [name for name in names if not name.lstrip("+-").isdigit()]
    if len(odd) == 1 and len(names) > 3 and graph.degree(names[odd[0]]) <= 1:
        return odd[0], f"{shown(odd[0])} is read as a node, but all others are whole numbers"
    return None
