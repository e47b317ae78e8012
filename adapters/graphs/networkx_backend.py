"""What networkx calls for `backend="maxdpll"`: its own functions, answered exactly.

`_maxdpll_networkx` declares them. The `options` are those of the functions in `problems`.
"""

from collections.abc import Hashable
from typing import Any

import networkx as nx

from . import problems

_NAME = "maxdpll"


def convert_from_nx(graph: Any, **_: Any) -> Any:
    return graph


def convert_to_nx(result: Any, **_: Any) -> Any:
    return result


def should_run(name: str, args: Any, kwargs: Any) -> bool | str:
    """Asked only when networkx chooses a backend itself, from its `backend_priority`."""
    return name == "max_weight_clique" or "an exact search can take far longer than an estimate"


def max_weight_clique(G: Any, weight: Hashable = "weight", **options: Any) -> tuple[list[Any], Any]:
    _uncache(G)
    if weight is not None:
        # As in networkx, so that a wrong attribute name is not taken for weights of 1.
        for node, data in G.nodes(data=True):
            if weight not in data:
                raise KeyError(f"node {node!r} has no attribute {weight!r}")
    result = problems.max_clique(G, weight, **options)
    return [node for node in G if node in result.nodes], result.value


def max_clique(G: Any, **options: Any) -> set[Any]:
    _uncache(G)
    return problems.max_clique(G, **options).nodes


def large_clique_size(G: Any, **options: Any) -> int:
    return len(max_clique(G, **options))


def maximum_independent_set(G: Any, **options: Any) -> set[Any]:
    _uncache(G)
    # networkx's function ignores self-loops.
    loops = list(nx.selfloop_edges(G))
    graph = nx.restricted_view(G, [], loops) if loops else G
    return problems.max_independent_set(graph, **options).nodes


def min_weighted_vertex_cover(G: Any, weight: Hashable = None, **options: Any) -> set[Any]:
    _uncache(G)
    return problems.min_vertex_cover(G, weight, **options).nodes


def _uncache(graph: Any) -> None:
    """networkx files the "converted" graph, here the graph itself, in the caller's graph, and
    would warn on the next call that it may be stale."""
    cache = getattr(graph, "__networkx_cache__", None) or {}
    cache.get("backends", {}).pop(_NAME, None)
