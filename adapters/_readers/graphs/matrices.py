"""Adjacency matrices: what their entries mean, and those that are saved as tables."""

import itertools
from collections.abc import Callable
from typing import Any

from ....errors import shown
from ....reader.source import FormatError
from ....reader.table import Table
from ....reader.words import WordError, number
from ..names import is_numeral
from .builder import Builder, Text
from .headings import Row, preamble_length


class MatrixBuilder(Builder):
    def disagree(self, attributes: dict[str, Any], name: str, value: Any, edge: str) -> None:
        """An asymmetric matrix still has edges. Text is refused if it is used as a weight."""
        if self.needs.attributes is not None:
            super().disagree(attributes, name, value, edge)
        elif not isinstance(attributes[name], str):
            attributes[name] = f"{attributes[name]} one way and {value} the other"

    def settle_diagonal(self, text: Text, line_of: Callable[[Any], int | None]) -> None:
        """A full diagonal, as a Laplacian has, would leave no independent node."""
        graph = self.graph
        looped = [node for node, neighbours in graph.adjacency() if node in neighbours]
        if not looped:
            return
        if 1 < len(looped) == sum(bool(neighbours) for _, neighbours in graph.adjacency()):
            graph.remove_edges_from((node, node) for node in looped)
            doubt = (
                "the diagonal is full, so it is left out. If its entries are self-loops, give the "
                "graph as an edge list."
            )
        else:
            doubt = (
                f"the diagonal entry of node {shown(looped[0])} is read as a self-loop, so the "
                "node is in every cover and no independent set. If it is no edge, delete it."
            )
        if self.needs.loops:
            text.warn(line_of(looped[0]), doubt)


def is_matrix(rows: list[list[str]]) -> bool:
    return _names_in(rows) is not None


def matrix_in(text: Text, table: Table, sample: list[Row]) -> Any:
    """The graph, or None if the table is no adjacency matrix."""
    titles = preamble_length(sample)
    width = len(sample[-1][1]) if sample else 0
    if len(sample) - titles > width + 1:
        return None
    rows = list(itertools.islice(table, titles, titles + width + 2))
    if not any(cells[-1] for _, cells in rows):  # Each line ends with the delimiter.
        rows = [(at, cells[:-1]) for at, cells in rows]
    names = _names_in([cells for _, cells in rows])
    if names is None:
        return None
    size = len(names)
    return _graph(text, table, names, [(at, cells[-size:]) for at, cells in rows[-size:]])


def _names_in(rows: list[list[str]]) -> list[str] | None:
    """Of the nodes, if it is a matrix. Its rows or its columns may have labels."""
    if len(rows) < 3 or len({len(row) for row in rows[1:]}) > 1:
        return None
    first, size = rows[0], len(rows) - 1
    labels, body = [row[0] for row in rows[1:]], [row[1:] for row in rows[1:]]
    has_labels = not first[0] or (size > 2 and (len(first) == size or not is_numeral(first[0])))
    if has_labels and len(body[0]) == size:
        if _is_adjacency(body) and first[-size:] in (labels, [f"V{row}" for row in labels]):
            return labels
        # pandas numbers both the rows and the columns of a short list of edges too.
        may_be_edges = size < 4 and labels == list(map(str, range(size)))
        if first[-size:] == labels and not may_be_edges:
            cells = [cell for row in body for cell in row if cell]
            return labels if 2 * sum(map(is_numeral, cells)) > len(cells) else None
    if len(first) == size and _is_adjacency(rows[1:]):
        return first
    return list(map(str, range(len(rows)))) if _is_adjacency(rows) else None


def _is_adjacency(rows: list[list[str]]) -> bool:
    """Without labels, it takes an empty diagonal, and symmetry or nothing but 0 and 1."""
    if len(rows) < 3 or any(len(row) != len(rows) for row in rows):
        return False
    try:
        values = [[number(cell or "0") for cell in row] for row in rows]
    except WordError:
        return False
    if any(row[at] for at, row in enumerate(values)):
        return False
    is_symmetric = values == list(map(list, zip(*values, strict=True)))
    return is_symmetric or set(itertools.chain(*values)) <= {0, 1}


def _graph(text: Text, table: Table, names: list[str], rows: list[Row]) -> Any:
    builder = MatrixBuilder(text.needs, keeps_zeros=True)
    lines = {builder.node(name): at for name, (at, _) in zip(names, rows, strict=True)}
    if len(lines) < len(names) or not all(names):
        raise FormatError(text.source, rows[0][0], "each row of a matrix needs a name of its own")
    for name, (line_number, cells) in zip(names, rows, strict=True):
        try:
            for other, cell in zip(names, cells, strict=True):
                if cell and (weight := table.number(cell, "matrix entry")):
                    builder.edge(name, other, {"weight": weight})
        except WordError as error:
            raise FormatError(text.source, line_number, str(error)) from None
    builder.settle_diagonal(text, lines.get)
    return builder.graph
