"""A networkx graph as the kernel's helpers take it."""

import itertools
from collections.abc import Hashable, Iterable
from typing import Any

from ..._kernel import ClauseList, edges_of, replace_by_values
from ...errors import shown, warn
from ...weights import Weights

_NAMED_ATTRIBUTES = 10


class NumberedGraph:
    """Nodes are numbered from 1. `weights` are those of the nodes or, for a cut, of the `edges`.

    Self-loops are no edges here: `looped` has their nodes. Parallel edges are kept only for a cut.
    """

    def __init__(self, graph: Any, problem: str, weight: Hashable) -> None:
        if not all(hasattr(graph, name) for name in ("nodes", "adjacency", "is_directed")):
            hint = " Open a file with graphs.read(path)." if isinstance(graph, str) else ""
            raise TypeError(f"expected a networkx graph, not {shown(graph)}.{hint}")
        if callable(weight) or isinstance(weight, dict | list | set):
            raise TypeError(f"weight is the name of an attribute, or None, not {shown(weight)}")
        if problem in ("clique", "cut") and graph.is_directed():
            raise ValueError(
                f"a {problem} is defined for undirected graphs, and this one is directed. To "
                "ignore the directions, pass graph.to_undirected()."
            )
        is_cut, is_directed = problem == "cut", graph.is_directed()
        # A subclass may give all its edges one dict.
        may_pair = not is_directed and type(graph).__module__.startswith("networkx.")
        wants_data = is_cut and (weight is not None or graph.is_multigraph())
        self.nodes, self.edges, self.looped, data = edges_of(
            graph.adjacency(), is_directed, may_pair, wants_data
        )
        if is_cut and graph.is_multigraph():
            data = self._repeat_edges(data)
        if weight is None:
            data = [1] * len(self.edges if is_cut else self.nodes)
        else:
            if not is_cut:
                data = list(map(graph._node.__getitem__, self.nodes))
            if not replace_by_values(data, weight, 1) and data:
                _warn_of_missing(weight, graph, on_edges=is_cut)
        self.weights = Weights(data, self._edge_name if is_cut else self._node_name)

    def named(self, numbers: Iterable[int]) -> list[Any]:
        return [self.nodes[abs(number) - 1] for number in numbers]

    def _node_name(self, position: int) -> str:
        return f"node {shown(self.nodes[position])}"

    def _edge_name(self, position: int) -> str:
        return f"edge {shown(tuple(self.named(self.edges[position])))}"

    def _repeat_edges(self, parallels: list[Any]) -> list[Any]:
        """Returns the attributes of each edge."""
        data = [next(iter(keyed.values())) for keyed in parallels]
        more = ClauseList()
        for position in itertools.compress(itertools.count(), (len(k) > 1 for k in parallels)):
            for attributes in list(parallels[position].values())[1:]:
                more.append(self.edges[position])
                data.append(attributes)
        self.edges.extend(more)
        return data


def attribute_names(data: Iterable[Any]) -> list[Any]:
    return list(dict.fromkeys(itertools.chain.from_iterable(data)))


def _warn_of_missing(weight: Hashable, graph: Any, *, on_edges: bool) -> None:
    found = {
        "node": attribute_names(data for _, data in graph.nodes(data=True)),
        "edge": attribute_names(data for *_, data in graph.edges(data=True)),
    }
    owner = "edge" if on_edges else "node"
    if weight not in found[owner]:  # A self-loop may have it.
        lists = (
            f"{kind}s have {', '.join(map(shown, names[:_NAMED_ATTRIBUTES])) or 'no attribute'}"
            for kind, names in found.items()
        )
        warn(
            f"no {owner} has the attribute {shown(weight)}, so every {owner} weighs 1. The "
            + ", and the ".join(lists)
            + "."
        )
