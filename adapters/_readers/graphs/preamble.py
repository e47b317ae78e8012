"""The rows of one cell above a list of edges: a title, or the counts of nodes and edges."""

import re

from ....errors import shown
from ....reader.source import FormatError
from ....reader.words import WordError
from .builder import Builder, Text, node_count
from .headings import Row


def apply_preamble(text: Text, rows: list[Row], builder: Builder) -> bool:
    """Returns whether there were counts."""
    counts = []
    for line_number, cells in rows:
        words = re.split(r"[\s,;|]++", cells[0])
        if all(re.fullmatch(r"[0-9]{1,18}", word) for word in words):
            counts += [(line_number, word) for word in words]
        elif cells[0][0] not in "#%" and _may_be_nodes(words, builder):
            text.warn(
                line_number,
                f"{shown(cells[0])} is read as a title. If it is a node or an edge, write it like "
                "the other rows, below a header source,target.",
            )
    if counts:
        try:
            _apply_counts(text, counts, builder)
        except WordError as error:
            raise FormatError(text.source, counts[0][0], str(error)) from None
    return bool(counts)


def _may_be_nodes(words: list[str], builder: Builder) -> bool:
    if len(words) == 1:
        return words[0] not in builder.graph
    return len(words) < 4 and any(word in builder.graph for word in words)


def _apply_counts(text: Text, counts: list[tuple[int, str]], builder: Builder) -> None:
    """Adds the nodes that have no edge, if the counts fit the edges in just one way."""
    graph, (line_number, word) = builder.graph, counts[0]
    nodes, *rest = (int(word) for _, word in counts)
    edge_counts = (builder.listed_edges, graph.number_of_edges())
    has_edge_count = len(rest) == 1 and rest[0] in edge_counts
    if nodes == len(graph) and (has_edge_count or not rest):
        return
    base = 0 if 0 in graph else 1
    fits = all(isinstance(node, int) and base <= node < base + nodes for node in graph)
    if not rest and nodes in edge_counts and not fits:
        return
    if fits and (has_edge_count or not rest):
        graph.add_nodes_from(range(base, base + node_count(word)))
        if not rest and (nodes in edge_counts or text.lines[line_number - 1].strip() != word):
            other = "counts the edges" if nodes in edge_counts else "is a node"
            doubt = f"{nodes} is read as the number of nodes. If it {other}, delete or move it."
            text.warn(line_number, doubt)
        return
    raise WordError(
        f"{shown(' '.join(word for _, word in counts))} is neither an edge like the others, nor "
        f"counts that fit the {len(graph)} nodes and {builder.listed_edges} edges below"
    )
