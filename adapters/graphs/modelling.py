"""A graph problem as a `Model`, to which side constraints can be added."""

import functools
from collections import defaultdict
from collections.abc import Hashable, Set
from typing import Any

from ..._kernel import ClauseList, Neighbourhoods, cut_clauses, packing_formula
from ...errors import shown
from ...flat import FlatFormula
from .._solving.selection import Gains, Selection
from .._solving.solves import Solves
from ..modelling.base_problem import BaseProblem
from ..modelling.model import Model, model_of
from .numbered import NumberedGraph
from .problems import best_selection

PROBLEMS = ("clique", "cover", "independent-set", "cut")
# A clique gets a clause for each missing edge unless those are both many and most of all pairs.
_MANY_MISSING, _MISSING_PER_EDGE = 200_000, 10


def to_model(graph: Any, problem: str, weight: Hashable = None) -> Model:
    """A model with a variable named after each node, which is true where the node is chosen.

    `problem` is "clique", "cover", "independent-set" or "cut". The objective is the `value` of that
    problem's own function, whose rules for `weight` hold too.

    >>> import networkx as nx
    >>> model = to_model(nx.path_graph("abc"), "cover")
    >>> rule = model.add(~model["b"])
    >>> model.solve().objective
    2
    """
    if problem not in PROBLEMS:
        raise ValueError(f"problem is one of {', '.join(PROBLEMS)}, not {shown(problem)}")
    return model_of(_GraphProblem(NumberedGraph(graph, problem, weight), problem))


class _GraphProblem(BaseProblem):
    def __init__(self, graph: NumberedGraph, problem: str) -> None:
        self._graph, self._problem = graph, problem
        self.names, self.weights = graph.nodes, graph.weights
        self.sense = 1 if problem == "cover" else -1
        gains = graph.weights.multiples
        if problem != "cut":
            self.prefer(gains)
            return
        self.soft = cut_clauses(Gains(gains).coarse, graph.edges)
        self.costs = 2 * list(map(abs, gains))
        self.ideal = sum(gain for gain in gains if gain > 0)

    def solve_alone(self, solves: Solves) -> Selection:
        return best_selection(self._graph, self._problem, solves)

    def constraints(self, variables: int) -> FlatFormula:
        graph, everything = self._graph, [1] * (len(self.names) + 1)
        formula = FlatFormula(variables, ClauseList(), ClauseList(), [])
        if self._problem == "cover":
            formula.hard = ClauseList.copy_of(graph.edges)
            formula.hard.extend(ClauseList.copy_of([node] for node in graph.looped))
        elif self._problem == "independent-set":
            formula.hard = packing_formula(everything, graph.edges)[0]
            formula.hard.extend(ClauseList.copy_of([-node] for node in graph.looped))
        elif self._is_sparse_clique:
            self._add_colour_clauses(formula)
        elif self._problem == "clique":
            nodes = list(range(1, len(everything)))
            apart = Neighbourhoods(everything, graph.edges).apart(nodes)
            formula.hard = packing_formula(everything, apart)[0]
        return formula

    def label(self, literals: list[int]) -> str:
        if self._is_sparse_clique:
            return "the chosen nodes are a clique"
        ends = self._graph.named(literals if len(literals) > 1 else 2 * literals)
        return f"{'no edge' if self._problem == 'clique' else 'edge'} {tuple(ends)!r}"

    def true_helpers(self, true: Set[int], variables: int) -> list[int]:
        if not self._is_sparse_clique:
            return []
        colours = self._colouring[1]
        return [variables + 1 + colours[node] for node in true if node in colours]

    @property
    def _is_sparse_clique(self) -> bool:
        nodes, edges = len(self.names), len(self._graph.edges)
        missing = nodes * (nodes - 1) // 2 - edges
        return self._problem == "clique" and missing > max(_MANY_MISSING, _MISSING_PER_EDGE * edges)

    @functools.cached_property
    def _colouring(self) -> tuple[Any, dict[int, int]]:
        import networkx as nx

        graph = nx.empty_graph(range(1, len(self.names) + 1))
        graph.add_edges_from(self._graph.edges.rows())
        return graph, nx.greedy_color(graph)

    def _add_colour_clauses(self, formula: FlatFormula) -> None:
        """A clique has at most one node of each colour, and a helper says that it has one. Each
        chosen node then needs a chosen neighbour of that colour."""
        graph, colours = self._colouring
        used = {colour: formula.nv + 1 + colour for colour in range(max(colours.values()) + 1)}
        formula.nv += len(used)
        classes: dict[int, list[int]] = defaultdict(list)
        for node, neighbours in graph.adjacency():
            classes[colours[node]].append(node)
            clauses = {colour: [-node, -helper] for colour, helper in used.items()}
            clauses[colours[node]] = [-node, used[colours[node]]]
            for other in neighbours:
                clauses[colours[other]].append(other)
            formula.hard.extend(ClauseList.copy_of(clauses.values()))
        formula.groups = ClauseList.copy_of(each for each in classes.values() if len(each) > 1)
