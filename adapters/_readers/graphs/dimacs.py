"""Graphs with a `p` line: DIMACS in text and in binary, and PACE."""

from typing import Any

from ....reader.source import FormatError, Source
from ....reader.words import WordError, integer, number
from .builder import EVERYTHING, Builder, Needs, Text, quoted, set_attribute

_COMMENTS = "cC%#"
_BITS = [[bit for bit in range(8) if byte << bit & 0x80] for byte in range(256)]
_NOT_GRAPHS = {"hs": "a PACE hitting-set instance", "ocr": "a PACE crossing instance"}


def read_text(text: Text, *, is_pace: bool = False) -> Any:
    reader = _Reader(text.needs, is_pace)
    text.each(reader.take, _COMMENTS, reader.builder, mark="" if is_pace else "e")
    return reader.finished(text.source)


def read_binary(source: Source) -> Any:
    """After the preamble, each node has a bit for each node up to itself, padded to whole bytes."""
    length, _, rest = source.raw().partition(b"\n")
    position = int(length)
    reader = _Reader(EVERYTHING, is_pace=False)
    Text(source, ["", *rest[:position].decode("latin-1").split("\n")]).each(reader.take, _COMMENTS)
    builder = reader.builder
    whole_bytes, more = divmod(builder.count or 0, 8)
    needed = (4 * whole_bytes + more) * (whole_bytes + 1)
    if (size := len(rest) - position) != needed:
        cause = f"{builder.count} nodes take {needed} bytes, but there are {max(size, 0)}"
        raise FormatError(source, None, cause + ": the file may be cut short" * (size < needed))
    words = list(map(str, range(1, (builder.count or 0) + 1)))
    for row, word in enumerate(words):
        start, position = position, position + row // 8 + 1
        for at, byte in enumerate(rest[start:position]):
            for bit in _BITS[byte]:
                if 8 * at + bit <= row:
                    builder.edge(word, words[8 * at + bit], {})
    return reader.finished(source)


class _Reader:
    def __init__(self, needs: Needs, is_pace: bool) -> None:
        self.builder = Builder(needs)
        self._is_pace = is_pace
        self._header = f"p {'td' if is_pace else 'edge'} NODES EDGES"
        self._promised_edges = 0
        self._has_coordinates = False

    def take(self, words: list[str]) -> None:
        builder, kind = self.builder, words[0].lower()
        if kind == "p":
            self._read_header(words)
        elif builder.count is None:
            raise WordError(f"expected the header `{self._header}`, not {quoted(words)}")
        elif self._is_pace:
            builder.listed_edge(words)
        elif kind in ("e", "a") and len(words) in (3, 4):
            builder.listed_edge(words[1:])
        elif kind in ("d", "x") or (kind == "v" and self._has_coordinates):
            # How a geometric graph was generated. Elsewhere, `v` lines are weights.
            self._has_coordinates |= kind == "d"
        elif kind in ("n", "v") and len(words) == 3:
            attributes = builder.graph.nodes[builder.node(words[1])]
            weight = number(words[2], "weight value")
            set_attribute(attributes, "weight", weight, f"node {words[1]}")
        else:
            raise WordError(f"expected `e NODE NODE` or `n NODE WEIGHT`, not {quoted(words)}")

    def finished(self, source: Source) -> Any:
        if self.builder.count is None:
            raise FormatError(source, None, f"there is no header `{self._header}`")
        self.builder.check_edge_count(source, self._promised_edges)
        return self.builder.graph

    def _read_header(self, words: list[str]) -> None:
        kind = "".join(words[1:2]).lower()
        if self.builder.count is not None:
            raise WordError("there is a second header")
        if kind in ("cnf", "wcnf", "cnf+", "wcnf+"):
            raise WordError("this is a formula, not a graph: open it with maxdpll_backend.read")
        if kind in _NOT_GRAPHS:
            raise WordError(f"this is {_NOT_GRAPHS[kind]}, not a graph")
        if len(words) != 4 or not kind.isalpha():
            raise WordError(f"the header is `{self._header}`, not {quoted(words)}")
        self._promised_edges = integer(words[3], "count of edges")
        self.builder.declare(words[2])
