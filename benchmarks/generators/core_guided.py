"""RC2's own ground: many hard clauses, and an optimum that a few small cores explain."""

import itertools
from random import Random
from typing import Any

from maxdpll_backend.adapters._formulas.wcnf import wcnf_of
from maxdpll_backend.adapters._generators.families import Weigh, random_edges, with_soft_units

_SLOTS_A_DAY = 5


def set_cover(rng: Random, weigh: Weigh, sets: int, elements: int) -> Any:
    """Sites along a ring road. Each customer is served by two to five of the nearest."""
    hard = []
    for _ in range(elements):
        place = rng.randrange(sets)
        steps = rng.sample(range(min(12, sets)), rng.randint(2, 5))
        hard.append([(place + step) % sets + 1 for step in steps])
    return with_soft_units(hard, range(-1, -sets - 1, -1), weigh)


def hitting_set(rng: Random, weigh: Weigh, elements: int, sets: int) -> Any:
    """Sets of two to six elements, of which a few are far more common than the rest."""
    shares = list(itertools.accumulate(rank**-0.7 for rank in range(1, elements + 1)))
    hard = [
        sorted(set(rng.choices(range(1, elements + 1), cum_weights=shares, k=rng.randint(2, 6))))
        for _ in range(sets)
    ]
    return with_soft_units(hard, range(-1, -elements - 1, -1), weigh)


def colouring(rng: Random, weigh: Weigh, nodes: int, edges: int, colours: int) -> Any:
    """Every node has one colour, and each edge would rather join two different ones."""
    choices = [range(node * colours + 1, (node + 1) * colours + 1) for node in range(nodes)]
    hard = [clause for choice in choices for clause in exactly_one(choice)]
    soft, weights = [], []
    for a, b in random_edges(rng, nodes, edges):
        soft += [[-x, -y] for x, y in zip(choices[a - 1], choices[b - 1], strict=True)]
        weights += [weigh()] * colours
    return wcnf_of(hard, soft, weights)


def timetabling(rng: Random, weigh: Weigh, events: int, slots: int) -> Any:
    """Each event has one slot, and no class or teacher is in two at once.

    An event wishes for one of three slots, and a teacher for a day off.
    """
    choices = [range(event * slots + 1, (event + 1) * slots + 1) for event in range(events)]
    hard = [clause for choice in choices for clause in exactly_one(choice)]
    soft = [rng.sample(choice, 3) for choice in choices]

    def dealt(load: int) -> list[list[range]]:
        order = rng.sample(choices, events)
        return [order[start : start + load] for start in range(0, events, load)]

    classes, teachers = dealt(slots * 4 // 5), dealt(slots // 2)
    for lessons in classes + teachers:
        for same_slot in zip(*lessons, strict=True):
            hard += [[-a, -b] for a, b in itertools.combinations(same_slot, 2)]
    for is_off, lessons in enumerate(teachers, events * slots + 1):
        morning = rng.randrange(0, slots, _SLOTS_A_DAY)
        day = slice(morning, morning + _SLOTS_A_DAY)
        hard += [[-is_off, -placed] for lesson in lessons for placed in lesson[day]]
        soft.append([is_off])
    return wcnf_of(hard, soft, [weigh() for _ in soft])


def easy(rng: Random, weigh: Weigh, variables: int, clauses: int) -> Any:
    """Far too few hard clauses to clash, and wishes of which a few cannot all be met."""
    hard = [
        [rng.choice((-1, 1)) * rng.randint(1, variables) for _ in range(3)] for _ in range(clauses)
    ]
    wishes = rng.sample(range(1, variables + 1), min(variables, 1000))
    hard += [[-a, -b] for a, b in itertools.pairwise(wishes[:40])]
    return with_soft_units(hard, wishes, weigh)


def exactly_one(choice: range) -> list[list[int]]:
    return [list(choice), *([-a, -b] for a, b in itertools.combinations(choice, 2))]
