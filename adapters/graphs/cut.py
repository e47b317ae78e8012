"""Maximum cut, as two soft clauses for each edge."""

from ..._kernel import ClauseList, cut_clauses, improved_cut
from ...flat import FlatFormula
from .._solving.selection import Gains, Selection
from .._solving.solves import GainMoment, Solves


def heaviest_cut(nodes: int, gains: Gains, edges: ClauseList, solves: Solves) -> Selection:
    """`gains` are the edges', and the chosen items are the nodes of one side."""
    side: list[int] = []
    history: list[GainMoment] = []
    bound = sum(gain for gain in gains.exact if gain > 0)
    if solves.has_time_for(4 * len(edges)):
        costs = list(map(abs, gains.exact))
        formula = FlatFormula(nodes, ClauseList(), cut_clauses(gains.coarse, edges), 2 * costs)
        side, bound, history = solves.run_feasible(formula, bound)
    # Moves that pay turn a search cut short into a fair answer. Rounding may mislead them.
    cuts = improved_cut(nodes, gains.coarse, edges, side)
    value, side = max(((gains.of(crossing), side) for side, crossing in cuts), key=lambda c: c[0])
    return Selection(side, value, bound, history)
