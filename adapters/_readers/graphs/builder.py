"""What every graph reader shares: nodes, edges, and the faults that any format can have."""

import itertools
import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from ...._kernel import link_edges
from ....errors import shown, warn
from ....reader.source import FormatError, Source
from ....reader.words import WordError, integer, number
from ..names import MISSING

# networkx needs some hundred bytes for each node, and a header alone can ask for any number.
_MAX_NODES = 5_000_000
_PLAIN_WORD = r"[-+.0-9][-+.0-9eE]*+"
_WHOLE = re.compile(r"[-+]?[0-9]{1,99}(\.0*|(\.[0-9]+)?[eE]\+[0-9]{1,2})?")


class Needs(NamedTuple):
    """What the problem depends on. A doubt about anything else is not raised."""

    #: The attributes of edges, or None for all.
    attributes: frozenset[str] | None = None
    #: Whether it matters that a self-loop, or an edge that weighs 0, is there.
    loops: bool = True
    weightless_edges: bool = True

    def attribute(self, name: str) -> bool:
        return self.attributes is None or name in self.attributes


EVERYTHING = Needs()


@dataclass
class Text:
    source: Source
    lines: list[str]
    needs: Needs = EVERYTHING
    #: What telling the format has already read.
    reading: Any = None

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """The words of each line that is no comment, with its number."""
        for line_number, line in enumerate(self.lines, 1):
            words = line.partition(" #")[0].split()
            if words and words[0][0] not in "#%":
                yield line_number, words

    def lines_with(self, name: str, after: int = 0) -> Iterator[int]:
        """The numbers of the lines where it stands as a word or a cell."""
        alone = re.compile(rf"(?<![^\s,;|\"]){re.escape(name)}(?![^\s,;|\"])")
        for line_number, line in enumerate(itertools.islice(self.lines, after, None), after + 1):
            if name in line and line[0] not in "#%" and alone.search(line):
                yield line_number

    def warn(self, line: int | None, doubt: str) -> None:
        warn(str(FormatError(self.source, line, doubt)))

    def each(
        self,
        take: Callable[[list[str]], None],
        comments: str,
        builder: "Builder | None" = None,
        mark: str = "",
    ) -> None:
        """Hands over the words of each line that is no comment.

        With a builder, the plain lines that are like the first edge's go straight to it. Each may
        begin with the word `mark`.
        """
        line_number = 0
        lines = enumerate(self.lines, 1)
        try:
            for line_number, line in lines:
                words = (line.partition(" #")[0] if "#" in line else line).split()
                if words and words[0][0] not in comments:
                    take(words)
                    if builder is not None and builder.listed_edges:
                        taken = builder.plain_edges(*self._like(words, line_number - 1, mark))
                        deque(itertools.islice(lines, max(taken - 1, 0)), maxlen=0)
                        builder = None
        except WordError as error:
            raise FormatError(self.source, line_number, str(error)) from None

    def _like(self, first: list[str], start: int, mark: str) -> tuple[list[str], int]:
        """The words of the lines from `start` that have its form, and how many each has."""
        is_marked = first[0] == mark
        width = len(first) - is_marked
        line = r"[ \t]*+" + rf"{mark}[ \t]++" * is_marked + r"[ \t]++".join([_PLAIN_WORD] * width)
        text = "\n".join([*self.lines[start:], ""])
        words = text[: matched_length(line + r"[ \t]*+", text)].split()
        if is_marked:
            del words[:: width + 1]
        return words, width


def matched_length(line: str, text: str) -> int:
    """Of the first lines that all match."""
    match = re.match(f"(?:{line}\n)*+", text)
    return match.end() if match else 0


class Builder:
    """An undirected graph. Nodes are 1 to a header's count or, without one, any names."""

    def __init__(self, needs: Needs, *, keeps_zeros: bool = False) -> None:
        import networkx as nx

        self.graph = nx.Graph()
        self.count: int | None = None
        self.listed_edges = self.weighted_repeats = 0
        self.needs, self._keeps_zeros = needs, keeps_zeros
        # For each word, its node and that node's own neighbours: `add_edge` takes twice as long.
        self._known: dict[str, tuple[Any, dict[Any, Any]]] = {}

    def declare(self, word: str) -> None:
        count = node_count(word)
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
                if earlier.setdefault(name, value) != value:
                    self.disagree(earlier, name, value, f"edge {shown(one)}, {shown(other)}")

    def disagree(self, attributes: dict[str, Any], name: str, value: Any, edge: str) -> None:
        """An edge is listed again with another value."""
        if self.needs.attribute(name):
            set_attribute(attributes, name, value, edge)

    def star(self, centre: str, others: list[str]) -> None:
        """As `edge` for each, with no attributes."""
        known = self._known.get
        one, ones_neighbours = known(centre) or self._meet(centre)
        for word in others:
            other, others_neighbours = known(word) or self._meet(word)
            if other not in ones_neighbours:
                ones_neighbours[other] = others_neighbours[one] = {}
        self.listed_edges += len(others)

    def listed_edge(self, words: list[str]) -> None:
        """Two nodes, and perhaps a weight."""
        is_excused = len(words) == 3 and words[2] in MISSING and not self.needs.attribute("weight")
        if len(words) == 2 or is_excused:
            self.edge(words[0], words[1], {})
        elif len(words) == 3:
            self.edge(words[0], words[1], {"weight": number(words[2], "weight value")})
        else:
            raise WordError(f"expected `NODE NODE` or `NODE NODE WEIGHT`, not {quoted(words)}")

    def plain_edges(
        self, words: list[str], width: int, weight_of: Callable[[str, str], Any] = number
    ) -> int:
        """Many at once, as by `listed_edge`. Only the first may have been added before.

        Returns how many, or 0 if anything is amiss: adding them one by one then finds the line.
        """
        if width not in (2, 3) or not words:
            return 0
        weight_words = words[2::3] if width == 3 else []
        if weight_words:
            del words[2::3]
        positions = dict(zip(dict.fromkeys(words), itertools.count()))
        try:
            values = {word: weight_of(word, "weight value") for word in set(weight_words)}
            nodes = list(map(self.node, positions))
        except WordError:
            return 0
        if len(set(nodes)) < len(nodes):
            return 0
        repeats = link_edges(
            nodes,
            list(map(self.graph._adj.__getitem__, nodes)),
            list(map(positions.__getitem__, words)),
            list(map(values.__getitem__, weight_words)),
        )
        if repeats < 0:
            return 0
        self.listed_edges = len(words) // 2
        self.weighted_repeats = repeats if weight_words else 0
        return self.listed_edges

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
        repeats = self.weighted_repeats * self.needs.attribute("weight")
        if repeats and repeats != self.graph.number_of_edges() - self._loops():
            warn(f"{source.name}: {repeats} weighted edges are listed again, and count once")

    def merged_names(self) -> tuple[str, str] | None:
        """Two for one node that differ in their leading zeros, as `01` and `1` do."""
        if len(self._known) == len(self.graph):
            return None
        spellings: dict[Any, str] = {}
        for word in sorted(filter(str.isdigit, self._known), key=len):
            if (shortest := spellings.setdefault(self.node(word), word)) != word:
                return word, shortest
        return None

    def _loops(self) -> int:
        return sum(node in neighbours for node, neighbours in self.graph.adjacency())

    def _meet(self, word: str) -> tuple[Any, dict[Any, Any]]:
        node: Any
        is_plain = len(word) < 19 and word.isdigit() and word.isascii() and word[0] != "0"
        if self.count is None:
            node = int(word) if is_plain else self._name(word)
            self.graph._node.setdefault(node, {})
            self.graph._adj.setdefault(node, {})
        elif 1 <= (node := int(word) if is_plain else integer(word, "node")) <= self.count:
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
        raise WordError(
            f"{owner} has two {what}, {_spelled(attributes[name])} and {_spelled(value)}"
        )


def node_count(word: str) -> int:
    count = integer(word, "node count")
    if not 0 <= count <= _MAX_NODES:
        raise WordError(
            f"the node count is from 0 to the limit of {_MAX_NODES:,} nodes, not {shown(count)}"
        )
    return count


def _spelled(value: Any) -> str:
    return shown(str(value))[1:-1] if isinstance(value, Decimal | Fraction) else shown(value)


def quoted(words: Iterable[str]) -> str:
    return shown(" ".join(words))
