"""A line for each node, with its name and then its neighbours, as networkx's `write_adjlist`."""

import itertools
import re
from collections.abc import Iterator
from typing import Any

from ..names import is_numeral
from .builder import Builder, Text
from .doubts import check_nodes

_SAMPLED_LINES = 200
_NAMED = re.compile(r"([^:,;|\t]++):(?:\s|$)")


def is_adjacency_lists(text: Text) -> bool:
    """Whether every line is `NODE: NEIGHBOURS`, or the lines fit each other as no edges would."""
    sample = list(itertools.islice(_lines(text), _SAMPLED_LINES))
    if all(map(_NAMED.match, sample)):
        return all(map(_NAMED.match, _lines(text)))
    rows = _rows(sample)
    if len({row[0] for row in rows}) < len(rows) or _could_be_edges(rows):
        return False
    rows = _rows(list(_lines(text)))
    if len({row[0] for row in rows}) < len(rows):
        return False
    nodes = {row[0] for row in rows}
    arcs = {(row[0], other) for row in rows for other in row[1:]}
    if len(arcs) < sum(len(row) - 1 for row in rows) or any(end not in nodes for _, end in arcs):
        return False
    # A writer lists each edge at both ends, or at one: then some node has none left.
    return any(len(row) == 1 for row in rows) or all((other, one) in arcs for one, other in arcs)


def read_adjacency_lists(text: Text) -> Any:
    builder = Builder(text.needs)
    for row in _rows(list(_lines(text))):
        builder.star(row[0], row[1:])
    check_nodes(text, builder)
    return builder.graph


def _lines(text: Text) -> Iterator[str]:
    return (text.lines[at - 1].partition(" #")[0].strip() for at, _ in text.rows())


def _rows(lines: list[str]) -> list[list[str]]:
    mark = next((mark for mark in "\t,;|" if any(mark in line for line in lines)), None)
    are_named = all(map(_NAMED.match, lines))
    rows = []
    for line in lines:
        name, _, rest = line.partition(":") if are_named else ("", "", line)
        cells = [name, *(rest.strip(" []{}") if are_named else rest).split(mark)]
        rows.append([cell.strip() for cell in cells if cell.strip()] or [line])
    return rows


def _could_be_edges(rows: list[list[str]]) -> bool:
    """A list of edges may have counts above it, and lines for nodes with no edge."""
    listed = {name for row in rows for name in row[1:]}
    below = itertools.dropwhile(lambda row: len(row) == 1, rows)
    rows = [row for row in below if len(row) > 1 or row[0] in listed]
    widths = set(map(len, rows))
    return all(is_numeral(row[2]) for row in rows) if widths == {3} else widths <= {2}
