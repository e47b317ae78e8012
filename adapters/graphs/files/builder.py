"""What every graph reader shares: nodes, edges, and the faults that any format can have."""

import re
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from ....errors import shown, warn
from ....reader.source import FormatError, Source
from ....reader.words import WordError, integer, number

# networkx needs some hundred bytes for each node, and a header alone can ask for any number.
_MAX_NODES = 5_000_000
_WHOLE = re.compile(r"[-+]?[0-9]{1,99}(\.0*|\.[0-9]+[eE]\+[0-9]{1,2})?")


class Text(NamedTuple):
    source: Source
    lines: list[str]

    def each(self, take: Callable[[list[str]], None], comments: str, start: int = 0) -> None:
        """Hands over the words of each line from `start` on that is no comment."""
        line_number = start
        try:
            for line_number, line in enumerate(self.lines[start:], start + 1):  # noqa: B007
                words = (line.partition(" #")[0] if "#" in line else line).split()
                if words and words[0][0] not in comments:
                    take(words)
        except WordError as error:
            raise FormatError(self.source, line_number, str(error)) from None


class Builder:
    """An undirected graph. Nodes are 1 to a header's count or, without one, any names."""

    def __init__(self, *, keeps_zeros: bool = False) -> None:
        import networkx as nx

        self.graph = nx.Graph()
        self.count: int | None = None
        self.listed_edges = self.weighted_repeats = 0
        self._keeps_zeros = keeps_zeros
        # For each word, its node and that node's own neighbours: `add_edge` takes twice as long.
        self._known: dict[str, tuple[Any, dict[Any, Any]]] = {}

    def declare(self, word: str) -> None:
        count = integer(word, "node count")
        if not 0 <= count <= _MAX_NODES:
            raise WordError(f"the node count is from 0 to {_MAX_NODES:,}, not {shown(count)}")
        self.count = count
        self._numbers = list(range(count + 1))
        self.graph.add_nodes_from(self._numbers[1:])

    def node(self, word: str) -> Any:
        return (self._known.get(word) or self._meet(word))[0]

    def edge(self, first: str, second: str, attributes: dict[str, Any]) -> None:
        """An edge that is listed again counts once. It takes over `attributes`."""
        one, ones_neighbours = self._known.get(first) or self._meet(first)
        other, others_neighbours = self._known.get(second) or self._meet(second)
        self.listed_edges += 1
        earlier = ones_neighbours.setdefault(other, attributes)
        if earlier is attributes:
            others_neighbours[one] = attributes
        elif attributes:
            self.weighted_repeats += "weight" in attributes
            for name, value in attributes.items():
                set_attribute(earlier, name, value, f"edge {first} {second}")

    def listed_edge(self, words: list[str]) -> None:
        """Two nodes, and perhaps a weight."""
        if len(words) == 2:
            self.edge(words[0], words[1], {})
        elif len(words) == 3:
            self.edge(words[0], words[1], {"weight": number(words[2], "weight value")})
        else:
            raise WordError(f"expected `NODE NODE` or `NODE NODE WEIGHT`, not {quoted(words)}")

    def check_edge_count(self, source: Source, promised: int) -> None:
        """Files differ in whether they list an edge, and count it, once or in both directions."""
        if promised == self.listed_edges:
            return
        edges = self.graph.number_of_edges()
        if promised not in (edges, 2 * edges):
            warn(
                f"{source.name}: the header says {shown(promised)} edges, but there are {edges}"
                + ": the file may be cut short" * (self.listed_edges < promised)
            )

    def check_repeats(self, source: Source) -> None:
        """Unless every edge stands in both directions, the author may want their weights added."""
        repeats = self.weighted_repeats
        if repeats and repeats != self.graph.number_of_edges() - self._loops():
            warn(f"{source.name}: {repeats} weighted edges are listed again, and count once")

    def _loops(self) -> int:
        return sum(node in neighbours for node, neighbours in self.graph.adjacency())

    def _meet(self, word: str) -> tuple[Any, dict[Any, Any]]:
        node: Any
        if self.count is None:
            node = self._name(word)
            self.graph.add_node(node)
        elif 1 <= (node := integer(word, "node")) <= self.count:
            node = self._numbers[node]
        else:
            hint = ". Nodes from 0 need an edge list with no header." * (node == 0)
            raise WordError(f"the header has nodes 1 to {self.count}, not {shown(node)}{hint}")
        found = self._known[word] = node, self.graph._adj[node]
        return found

    def _name(self, word: str) -> Any:
        """A whole number becomes an int."""
        if not _WHOLE.fullmatch(word) or (self._keeps_zeros and re.match(r"\+|0[0-9]", word)):
            return word
        value = number(word, "node")
        return value if isinstance(value, int) else word


def set_attribute(attributes: dict[str, Any], name: str, value: Any, owner: str) -> None:
    if attributes.setdefault(name, value) != value:
        what = "weights" if name == "weight" else f"values for {shown(name)}"
        raise WordError(f"{owner} has two {what}, {attributes[name]} and {value}")


def quoted(words: Iterable[str]) -> str:
    return shown(" ".join(words))
