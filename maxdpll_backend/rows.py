"""Hard constraints as they travel to a backend: clauses where they will do, else linear rows."""

import math
from collections.abc import Sequence
from typing import Any

from .encodings import normalised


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
        terms, bound = normalised(literals, bound, weights)
        if bound < 0:
            self.clauses.append([*unless])
            return
        self.clauses += [[*unless, -literal] for literal, weight in terms if weight > bound]
        terms = [term for term in terms if term[1] <= bound]
        divisor = math.gcd(*(weight for _, weight in terms)) or 1
        literals = [literal for literal, _ in terms]
        weights, bound = [weight // divisor for _, weight in terms], bound // divisor
        excess = sum(weights) - bound
        if excess <= 0:
            return
        if min(weights) >= excess:
            self.clauses.append([*unless, *(-literal for literal in literals)])
            return
        # The big-M method: any true literal of `unless` frees just enough room for every term.
        literals += [-literal for literal in unless]
        weights += [excess] * len(unless)
        bound += excess * len(unless)
        self.at_most.append(
            [literals, bound] if set(weights) == {1} else [literals, bound, weights]
        )
