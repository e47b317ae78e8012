"""Jobs that are too big to prove, where only the best model within a time limit counts."""

import itertools
from collections import Counter
from random import Random
from typing import Any

from pysat.card import CardEnc, EncType

from maxdpll_backend.adapters._formulas.wcnf import wcnf_of
from maxdpll_backend.adapters._generators.families import Weigh, random_edges, with_soft_units

from .core_guided import exactly_one

#: What a student pays for two exams that are so many slots apart.
_PROXIMITY_COSTS = {1: 4, 2: 2, 3: 1}
_RELATED_EXAMS = 24
_QUOTA_LENGTH = 12
_QUOTA_ENCODINGS = [EncType.seqcounter, EncType.totalizer, EncType.cardnetwrk]


def dominating_set(rng: Random, weigh: Weigh, nodes: int, edges: int) -> Any:
    """Each node of a random graph is chosen, or is next to a chosen one."""
    neighbourhoods = [[node] for node in range(1, nodes + 1)]
    for a, b in random_edges(rng, nodes, edges):
        neighbourhoods[a - 1].append(b)
        neighbourhoods[b - 1].append(a)
    return with_soft_units(neighbourhoods, range(-1, -nodes - 1, -1), weigh)


def exam_timetable(rng: Random, _: Weigh, exams: int, slots: int, students: int) -> Any:
    """No student sits two exams at once, and each pays for two that are close in time."""
    planted = [rng.randrange(slots) for _ in range(exams)]
    shared: Counter[tuple[int, int]] = Counter()
    for _student in range(students):
        first = rng.randrange(exams)
        wanted = [(first + rng.randrange(_RELATED_EXAMS)) % exams for _ in range(4)]
        # One exam from each planted slot, so that a timetable exists.
        taken = {planted[exam]: exam for exam in [*wanted, rng.randrange(exams)]}
        shared.update(itertools.combinations(sorted(taken.values()), 2))
    choices = [range(exam * slots + 1, (exam + 1) * slots + 1) for exam in range(exams)]
    hard = [clause for choice in choices for clause in exactly_one(choice)]
    soft, weights = [], []
    for (a, b), count in shared.items():
        for x, y in itertools.product(range(slots), repeat=2):
            if x == y:
                hard.append([-choices[a][x], -choices[b][y]])
            elif cost := _PROXIMITY_COSTS.get(abs(x - y)):
                soft.append([-choices[a][x], -choices[b][y]])
                weights.append(count * cost)
    return wcnf_of(hard, soft, weights)


def encoded_quotas(rng: Random, weigh: Weigh, variables: int, quotas: int) -> Any:
    """At-most-k constraints as clauses. A hidden model meets each exactly, and ignores costs."""

    def signed(numbers: list[int]) -> list[int]:
        return [rng.choice((-v, v)) for v in numbers]

    numbers = list(range(1, variables + 1))
    planted, hard, top = set(signed(numbers)), [], variables
    for _ in range(quotas):
        literals = signed(rng.sample(numbers, min(variables, _QUOTA_LENGTH)))
        bound = len(planted.intersection(literals))
        encoded = CardEnc.atmost(literals, bound, top_id=top, encoding=rng.choice(_QUOTA_ENCODINGS))
        hard += encoded.clauses
        top = max(top, encoded.nv)
    return with_soft_units(hard, signed(numbers), weigh)
