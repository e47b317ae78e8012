"""MatrixMarket files, as adjacency matrices."""

import itertools
import re
from collections.abc import Iterator
from typing import Any

from ....errors import warn
from ....reader.source import FormatError
from ....reader.words import WordError, integer, number
from .builder import Needs, Text, quoted
from .matrices import MatrixBuilder

BANNER = re.compile(r"(?i)\s*%+\s*MatrixMarket\b(.*)")
_REFUSED = ("vector", "complex", "hermitian", "skew-symmetric")
_WEIGHTLESS = {"weight": 0}


def read_matrix_market(text: Text) -> Any:
    banner = next(filter(None, map(BANNER.match, text.lines[:20])), None)
    qualities = banner[1].lower().split() if banner else []
    for quality in _REFUSED:
        if quality in qualities:
            cause = f"this MatrixMarket file is {quality}, so it is no undirected graph"
            raise FormatError(text.source, None, cause)
    reader = _Reader(qualities, text.needs)
    text.each(reader.take, "%#", None if "array" in qualities else reader.builder)
    if reader.builder.count is None:
        raise FormatError(text.source, None, "there is no line `ROWS COLUMNS ENTRIES`")
    entries = reader.dense_entries or reader.builder.listed_edges
    if entries != reader.promised:
        warn(
            f"{text.source.name}: the header says {reader.promised} entries, but there are "
            f"{entries}" + ": the file may be cut short" * (entries < reader.promised)
        )
    reader.builder.settle_diagonal(text, lambda node: _line_of(text, node, node))
    if text.needs.weightless_edges:
        _check_zeros(text, reader.builder.graph)
    return reader.builder.graph


def _check_zeros(text: Text, graph: Any) -> None:
    """A sparse matrix may store zeros."""
    for one, neighbours in graph.adjacency():
        if _WEIGHTLESS in neighbours.values():
            other = next(node for node, data in neighbours.items() if data == _WEIGHTLESS)
            text.warn(
                _line_of(text, one, other),
                "an entry of 0 is read as an edge that weighs 0. If it is no edge, delete it.",
            )
            return


def _line_of(text: Text, one: int, other: int) -> int | None:
    entries = itertools.islice(text.rows(), 1, None)
    return next((at for at, words in entries if {*words[:2]} == {str(one), str(other)}), None)


class _Reader:
    def __init__(self, qualities: list[str], needs: Needs) -> None:
        self.builder = MatrixBuilder(needs)
        self.promised = self.dense_entries = 0
        self._is_dense, self._is_symmetric = "array" in qualities, "symmetric" in qualities
        self._has_values = "real" in qualities or "integer" in qualities
        self._cells: Iterator[tuple[int, int]] = iter(())

    def take(self, words: list[str]) -> None:
        if self.builder.count is None:
            self._read_size(words)
        elif self._is_dense:
            self._read_cells(words)
        elif self._has_values and len(words) != 3:
            raise WordError(f"expected `ROW COLUMN VALUE`, not {quoted(words)}")
        else:
            self.builder.listed_edge(words)

    def _read_size(self, words: list[str]) -> None:
        if len(words) != 3 - self._is_dense:
            header = "ROWS COLUMNS" + " ENTRIES" * (not self._is_dense)
            raise WordError(f"expected `{header}`, not {quoted(words)}")
        size, columns, *entries = (integer(word, "count") for word in words)
        if size != columns:
            raise WordError(f"the matrix is {words[0]} by {words[1]}, and a graph's is square")
        self.builder.declare(words[0])
        full = size * (size + 1) // 2 if self._is_symmetric else size * size
        self.promised = entries[0] if entries else full
        self._cells = (
            (row, column)
            for column in range(1, size + 1)
            for row in range(column if self._is_symmetric else 1, size + 1)
        )

    def _read_cells(self, words: list[str]) -> None:
        self.dense_entries += len(words)
        for word, (row, column) in zip(words, self._cells, strict=False):
            if weight := number(word, "matrix entry"):
                self.builder.edge(str(row), str(column), {"weight": weight})
