"""The problem that a model from a graph or an auction begins with."""

import abc
from collections.abc import Set
from typing import Any

from ..._kernel import ClauseList
from ...flat import FlatFormula
from ...weights import Weights
from .._solving.selection import Selection
from .._solving.solves import Solves


class BaseProblem(abc.ABC):
    """Constraints and an objective over a model's first variables, kept flat however many they are.

    In multiples of the unit of `weights`, the objective is `ideal` made worse by the `costs` of the
    `soft` clauses that are falsified. `sense` is 1 if it is minimised, and -1 if maximised.
    """

    names: list[Any]
    weights: Weights
    sense: int
    ideal: int
    soft: ClauseList
    costs: list[int]

    @abc.abstractmethod
    def constraints(self, variables: int) -> FlatFormula:
        """A new formula with no soft clause. Its helpers follow the model's `variables`."""

    def label(self, literals: list[int]) -> Any:
        """What `Model.conflict` calls the constraint with these literals."""
        return f"a constraint on {[self.names[abs(literal) - 1] for literal in literals]}"

    def solve_alone(self, solves: Solves) -> Selection | None:
        """The true variables of a best solution, its objective, and the bound.

        None if it has no quicker way than its formula.
        """
        return None

    def true_helpers(self, true: Set[int], variables: int) -> list[int]:
        return []

    def prefer(self, gains: list[int]) -> None:
        """Sets the objective from each variable's coefficient."""
        slopes = [-self.sense * gain for gain in gains]
        units = [[v if slope > 0 else -v] for v, slope in enumerate(slopes, 1) if slope]
        self.soft = ClauseList.copy_of(units)
        self.costs = [abs(slope) for slope in slopes if slope]
        self.ideal = -self.sense * sum(slope for slope in slopes if slope > 0)
