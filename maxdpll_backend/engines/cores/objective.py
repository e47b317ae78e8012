"""The cost function, as the cores found so far have rewritten it."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ..._kernel import Totalizer


class Count(NamedTuple):
    """The claim that at most `bound` of a totalizer's literals are false."""

    totalizer: Totalizer
    bound: int

    def relaxed(self) -> "Count":
        return Count(self.totalizer, self.bound + 1)


@dataclass
class Objective:
    """A model costs at least `lower`, plus the weight of each literal that it falsifies.

    If it falsifies none and nothing is `owed`, it costs no more than `lower`. The owed counts
    have a weight but no literal yet: making them late keeps the SAT calls easy (Berg and
    Järvisalo, 2017: weight-aware core extraction).
    """

    lower: int = 0
    weights: dict[int, int] = field(default_factory=dict)
    owed: dict[Count, int] = field(default_factory=dict)

    def copy(self) -> "Objective":
        return Objective(self.lower, self.weights.copy(), self.owed.copy())

    def rescale(self, factor: int) -> None:
        self.lower *= factor
        self.weights = {literal: weight * factor for literal, weight in self.weights.items()}
        self.owed = {count: weight * factor for count, weight in self.owed.items()}

    def charge(self, literal: int, weight: int) -> None:
        """Adds a cost for falsifying the literal."""
        self.weights[literal] = self.weights.get(literal, 0) + weight

    def owe(self, count: Count, weight: int) -> None:
        if count.bound < count.totalizer.size:
            self.owed[count] = self.owed.get(count, 0) + weight

    def take(self, literals: list[int]) -> int:
        """Takes the least of their weights from each of the literals, and returns it."""
        weights = self.weights
        least = min(map(weights.__getitem__, literals))
        for literal in literals:
            if weights[literal] == least:
                del weights[literal]
            else:
                weights[literal] -= least
        return least
