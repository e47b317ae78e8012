"""METIS files: a header, then a line of neighbours for each node."""

from typing import Any

from ....reader.source import FormatError
from ....reader.words import WordError, integer, number
from .builder import Builder, Needs, Text, quoted


def is_metis(text: Text) -> bool:
    """Whether both ends list every edge, and both counts hold, which is no accident."""
    try:
        reader = text.reading = _read(text)
    except FormatError:
        return False
    return reader.builder.listed_edges == 2 * reader.promised


def read_metis(text: Text) -> Any:
    reader = text.reading or _read(text)
    if reader.builder.listed_edges != 2 * reader.promised:
        reader.builder.check_edge_count(text.source, reader.promised)
    return reader.builder.graph


def _read(text: Text) -> "_Reader":
    reader = _Reader(text.needs)
    for line_number, line in enumerate(text.lines, 1):
        words = line.split()
        try:
            if not words or words[0][0] not in "%#":
                reader.take(words, line_number)
        except WordError as error:
            raise FormatError(text.source, line_number, f"{error} (read as METIS)") from None
    builder = reader.builder
    if builder.count is None:
        raise FormatError(text.source, None, "there is no METIS header `NODES EDGES`")
    # Editors drop the empty lines of isolated last nodes, so only missing edges show a cut.
    for node, neighbours in builder.graph.adjacency():
        line_number, listed = reader.degrees.get(node, (None, 0))  # type: ignore[assignment]
        if listed != len(neighbours):
            cause = f"node {node} lists {listed} neighbours, but has {len(neighbours)}. " + (
                "The file may be cut short."
                if line_number is None
                else "In a METIS file, both ends list an edge, and list it once."
            )
            raise FormatError(text.source, line_number, cause)
    return reader


class _Reader:
    def __init__(self, needs: Needs) -> None:
        self.builder = Builder(needs)
        self.promised = 0
        #: For each node so far, its line and how many neighbours that lists.
        self.degrees: dict[int, tuple[int, int]] = {}
        self._has_sizes = self._has_edge_weights = False
        self._node_weights = 0

    def take(self, words: list[str], line_number: int) -> None:
        count = self.builder.count
        if count is not None and len(self.degrees) < count:
            self._read_node(len(self.degrees) + 1, words, line_number)
        elif words and count is None:
            self._read_header(words)
        elif words:
            raise WordError(f"the header has {count} nodes, and this is one line more")

    def _read_header(self, words: list[str]) -> None:
        flags = "".join(words[2:3]).zfill(3)
        if not 2 <= len(words) <= 4 or len(flags) > 3 or flags.strip("01"):
            raise WordError(f"expected the header `NODES EDGES [FLAGS]`, not {quoted(words)}")
        self.builder.declare(words[0])
        self.promised = integer(words[1], "count of edges")
        self._has_sizes, has_weights, self._has_edge_weights = (flag == "1" for flag in flags)
        if has_weights:
            self._node_weights = max(1, integer("".join(words[3:]) or "1", "count of weights"))

    def _read_node(self, node: int, words: list[str], line_number: int) -> None:
        builder, own = self.builder, str(node)
        first = self._has_sizes + self._node_weights
        neighbours = words[first:]
        if len(words) < first or (self._has_edge_weights and len(neighbours) % 2):
            raise WordError(f"the line of node {node} lacks a weight that the header announces")
        for at, word in enumerate(words[self._has_sizes : first], 1):
            name = "weight" if at == 1 else f"weight{at}"
            builder.graph.nodes[node][name] = number(word, "weight value")
        if self._has_edge_weights:
            for other, word in zip(neighbours[::2], neighbours[1::2], strict=True):
                builder.edge(own, other, {"weight": number(word, "weight value")})
        else:
            builder.star(own, neighbours)
        self.degrees[node] = line_number, len(neighbours) >> self._has_edge_weights
