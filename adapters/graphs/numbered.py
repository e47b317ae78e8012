"""A networkx graph as the kernel's helpers take it."""

import itertools
from collections.abc import Callable, Hashable, Iterable
from typing import Any

from ..._kernel import ClauseList, edges_of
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
        self.nodes = list(graph.nodes)
        wants_data = problem == "cut" and (weight is not None or graph.is_multigraph())
        self.edges, self.looped, data = edges_of(
            self.nodes, graph.adjacency(), graph.is_directed(), wants_data
        )
        if problem != "cut":
            if weight is not None:
                data = [attributes for _, attributes in graph.nodes(data=True)]
            self.weights = _weights(data, len(self.nodes), weight, self._node_name)
        else:
            if graph.is_multigraph():
                data = self._repeat_edges(data)
            self.weights = _weights(data, len(self.edges), weight, self._edge_name)
        if weight is not None and data and not any(weight in each for each in data):
            _warn_of_missing(weight, graph, on_edges=problem == "cut")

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


def _weights(data: list[Any], count: int, weight: Hashable, place: Callable[[int], str]) -> Weights:
    given = [1] * count if weight is None else [each.get(weight, 1) for each in data]
    return Weights(given, place)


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
