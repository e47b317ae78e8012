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
from .headings import Row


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


def is_adjacency_matrix(rows: list[list[str]]) -> bool:
    """Without labels, it takes an empty diagonal, and symmetry or nothing but 0 and 1."""
    size = len(rows)
    if size < 3 or any(len(row) != size for row in rows):
        return False
    try:
        values = [[number(cell or "0") for cell in row] for row in rows]
    except WordError:
        return False
    if any(row[at] for at, row in enumerate(values)):
        return False
    is_symmetric = values == list(map(list, zip(*values, strict=True)))
    return is_symmetric or set(itertools.chain(*values)) <= {0, 1}


def matrix_in(text: Text, table: Table, sample: list[Row]) -> Any:
    """The graph, or None if the table is no adjacency matrix."""
    width = len(sample[-1][1]) if sample else 0
    if width < 3 or len(sample) > width + 1:
        return None
    rows = list(itertools.islice(table, width + 2))
    first, cells = rows[0][1], [row for _, row in rows]
    labels, body = [row[0] for row in cells[1:]], [row[1:] for row in cells[1:]]
    if first[-len(labels) :] == labels and all(len(row) == len(labels) for row in body):
        # pandas numbers both the rows and the columns of a short list of edges too.
        may_be_edges = labels in (["0", "1"], ["0", "1", "2"]) and not is_adjacency_matrix(body)
        if may_be_edges or not all(is_numeral(cell) for row in body for cell in row if cell):
            return None
        return _graph(text, table, labels, [(at, row[1:]) for at, row in rows[1:]])
    if len(first) == len(labels) and is_adjacency_matrix(cells[1:]):
        return _graph(text, table, first, rows[1:])
    if is_adjacency_matrix(cells):
        return _graph(text, table, list(map(str, range(width))), rows)
    if is_adjacency_matrix(body) and first[-len(labels) :] == [f"V{row}" for row in labels]:
        return _graph(text, table, labels, [(at, row[1:]) for at, row in rows[1:]])
    return None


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
