"""The four graph problems, in the caller's nodes and weights."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

from ...digits import repr_of_fields
from ...plotting import Plotted
from ...result import Moment, Status
from ...weights import Number
from .._history import restore_result
from .._solving.selection import Gains, Selection, best_packing
from .._solving.solves import Solves, status_of
from ..backends import Backend
from .clique import heaviest_clique
from .cut import heaviest_cut
from .numbered import NumberedGraph


@dataclass(frozen=True)
class GraphResult(Plotted):
    """`nodes` is a valid answer even after a time limit, and `value` is what it weighs.

    No answer is better than `bound`. The status is "optimal" if the two meet, else "satisfiable".
    `history` has (seconds, value, bound) for each change of either.
    """

    status: Status
    nodes: set[Any]
    value: Number
    bound: Number
    stats: dict[str, Any] = field(default_factory=dict, repr=False, compare=False)
    seconds: float = field(default=0.0, repr=False, compare=False)
    history: list[Moment] = field(default_factory=list, repr=False, compare=False)

    __repr__ = repr_of_fields
    __setstate__ = restore_result


def min_vertex_cover(
    graph: Any,
    weight: Hashable = None,
    *,
    backend: Backend = "maxdpll",
    time_limit: float | None = None,
    **options: Any,
) -> GraphResult:
    """The lightest set of nodes that touches every edge, whatever its direction.

    `weight` names a node attribute, which is 1 where it is missing. A node with a self-loop or a
    negative weight is always in the cover.

    >>> import networkx as nx
    >>> min_vertex_cover(nx.path_graph("abc")).nodes
    {'b'}
    """
    solves = Solves("min_vertex_cover", backend, time_limit, options)
    return _solved(graph, "cover", weight, solves)


def max_independent_set(
    graph: Any,
    weight: Hashable = None,
    *,
    backend: Backend = "maxdpll",
    time_limit: float | None = None,
    **options: Any,
) -> GraphResult:
    """The heaviest set of nodes with no edge among them, whatever its direction.

    `weight` names a node attribute, which is 1 where it is missing. A node with a self-loop or a
    negative weight is never in the set.

    >>> import networkx as nx
    >>> max_independent_set(nx.petersen_graph()).value
    4
    """
    solves = Solves("max_independent_set", backend, time_limit, options)
    return _solved(graph, "independent-set", weight, solves)


def max_clique(
    graph: Any,
    weight: Hashable = None,
    *,
    backend: Backend = "maxdpll",
    time_limit: float | None = None,
    **options: Any,
) -> GraphResult:
    """The heaviest set of nodes that are all adjacent. Self-loops do not matter.

    `weight` names a node attribute, which is 1 where it is missing.

    >>> import networkx as nx
    >>> max_clique(nx.karate_club_graph()).value
    5
    """
    solves = Solves("max_clique", backend, time_limit, options)
    return _solved(graph, "clique", weight, solves)


def max_cut(
    graph: Any,
    weight: Hashable = None,
    *,
    backend: Backend = "maxdpll",
    time_limit: float | None = None,
    **options: Any,
) -> GraphResult:
    """One side of the split of the nodes that the most edge weight crosses.

    `weight` names an edge attribute, which is 1 where it is missing. Parallel edges add up.

    >>> import networkx as nx
    >>> max_cut(nx.cycle_graph(5)).value
    4
    """
    solves = Solves("max_cut", backend, time_limit, options)
    return _solved(graph, "cut", weight, solves)


def best_selection(graph: NumberedGraph, problem: str, solves: Solves) -> Selection:
    """For a cover, the bound is a lower one."""
    weights, count = graph.weights.multiples, len(graph.nodes)
    solves.log_in(graph.weights.number, 1 if problem == "cover" else -1)
    if problem == "cut":
        return heaviest_cut(count, Gains(weights), graph.edges, solves)
    gains = [0, *weights]
    if problem == "clique":
        return heaviest_clique(Gains(gains), graph.edges, solves)
    for node in graph.looped:
        gains[node] = -1
    total = sum(weights)
    apart = best_packing(Gains(gains), graph.edges, solves, zero=total if problem == "cover" else 0)
    if problem == "independent-set":
        return apart
    cover = set(range(1, count + 1)).difference(apart.chosen)
    history = [(at, None if v is None else total - v, total - b) for at, v, b in apart.history]
    return Selection(list(cover), total - apart.value, total - apart.bound, history)


def _solved(graph: Any, problem: str, weight: Hashable, solves: Solves) -> GraphResult:
    numbered = NumberedGraph(graph, problem, weight)
    best, number = best_selection(numbered, problem, solves), numbered.weights.number
    return GraphResult(
        status_of(best.value, best.bound),
        set(numbered.named(best.chosen)),
        number(best.value),
        number(best.bound),
        solves.stats,
        seconds := solves.timeline.seconds,
        best.told(seconds, number),
    )
