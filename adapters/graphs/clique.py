"""Maximum weight clique, as independent sets of the complements of a graph's parts.

kernel/graphs/neighbourhoods.hpp finds the parts, so a sparse graph never needs its own complement.
"""

import math

from ..._kernel import ClauseList, Neighbourhoods
from .._history import note
from .._solving.selection import Gains, Selection, best_packing
from .._solving.solves import GainMoment, Solves

# A part is solved whole while it lacks at most this many edges for each that it has.
_MISSING_PER_EDGE = 10
_GREEDY_STARTS = 32


def heaviest_clique(gains: Gains, edges: ClauseList, solves: Solves) -> Selection:
    parts = Neighbourhoods(gains.coarse, edges)
    best = parts.greedy_clique(_GREEDY_STARTS)
    value = gains.of(best)
    unproven = 0
    history: list[GainMoment] = []

    def solve_among(fixed: list[int], nodes: list[int]) -> Selection | None:
        nonlocal best, value, unproven
        if solves.is_spent:
            unproven = max(unproven, gains.of(fixed + nodes))
            return None
        nodes.sort()
        own = Gains([0, *map(gains.exact.__getitem__, nodes)])
        found = best_packing(own, parts.apart(nodes), solves, zero=-gains.of(fixed))
        unproven = max(unproven, gains.of(fixed) + found.bound)
        if gains.of(fixed) + found.value > value:
            best = fixed + [nodes[position - 1] for position in found.chosen]
            value = gains.of(best)
        return found

    has_time = solves.has_time_for(_MISSING_PER_EDGE * edges.literal_count)
    dense = parts.dense_end(value >> gains.shift, _MISSING_PER_EDGE if has_time else 1)
    greedy, elsewhere = value, max(value, parts.bound_on_rest() << gains.shift)
    if (found := solve_among([], dense)) is not None:
        history += [(at, max(v or 0, greedy), max(b, elsewhere)) for at, v, b in found.history]
    ceiling = max(value, unproven, elsewhere)
    while not parts.is_done and not solves.is_spent:
        note(history, solves.timeline.seconds, value, ceiling)
        enough = value + math.floor(solves.limits.share * value)  # Lighter cliques are passed over.
        unproven = max(unproven, enough)
        if part := parts.next(enough >> gains.shift):
            solve_among(part[:1], part[1:])
    unproven = min(ceiling, max(unproven, parts.bound_on_rest() << gains.shift))
    if unproven > value:
        unproven = min(unproven, parts.bound_on_all() << gains.shift)
    return Selection(best, value, max(value, unproven), history)
