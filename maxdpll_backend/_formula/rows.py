"""Hard constraints as they travel to a backend: clauses where they will do, else linear rows."""

import math
import operator
from collections.abc import Sequence
from itertools import compress
from typing import Any

from ..steps import Steps, chunks, collected, finish
from .encodings import normalising


class Rows:
    """`at_most` has the entries of a WCNFPlus: `[literals, bound]`, then any weights."""

    def __init__(self) -> None:
        self.clauses: list[list[int]] = []
        self.at_most: list[list[Any]] = []

    def add_at_most(
        self,
        literals: Sequence[int],
        weights: Sequence[int],
        bound: int,
        unless: Sequence[int] = (),
    ) -> None:
        """The true literals weigh at most `bound`, or one of the literals `unless` is true."""
        finish(self.adding_at_most(literals, weights, bound, unless))

    def adding_at_most(
        self, literals: Sequence[int], weights: Sequence[int], bound: int, unless: Sequence[int]
    ) -> Steps[None]:
        literals, weights, bound = yield from normalising(literals, bound, weights)
        if bound < 0:
            self.clauses.append([*unless])
            return
        if max(weights, default=0) > bound:
            terms = zip(literals, weights, strict=True)
            clauses = yield from collected([*unless, -x] if w > bound else None for x, w in terms)
            self.clauses += filter(None, clauses)
            fits = list(map(operator.not_, clauses))
            literals, weights = list(compress(literals, fits)), list(compress(weights, fits))
        divisor = 0
        for chunk in chunks(weights):
            divisor = math.gcd(divisor, *chunk)
            yield len(chunk)
        if divisor > 1:
            weights = yield from collected(weight // divisor for weight in weights)
            bound //= divisor
        excess = sum(weights) - bound
        if excess <= 0:
            return
        if min(weights) >= excess:
            self.clauses.append([*unless, *map(operator.neg, literals)])
            return
        # The big-M method: any true literal of `unless` frees just enough room for every term.
        literals += [-literal for literal in unless]
        weights += [excess] * len(unless)
        bound += excess * len(unless)
        self.at_most.append([literals, bound] if max(weights) == 1 else [literals, bound, weights])
