"""What a solve returns."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from .digits import full_repr
from .plotting import Moment as Moment
from .plotting import Plotted
from .weights import Number


class Status(StrEnum):
    OPTIMAL = "optimal"
    SATISFIABLE = "satisfiable"
    UNSATISFIABLE = "unsatisfiable"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Result(Plotted):
    """The outcome of a solve.

    `model`, `cost` and `falsified` (positions among the soft clauses) are None without a model.
    No model costs less than `lower_bound`, which is None only for unsatisfiable input.
    `history` has (seconds, cost, lower_bound) for each change of either.
    """

    status: Status
    model: list[int] | None = field(default=None, repr=False)
    cost: Number | None = None
    lower_bound: Number | None = None
    falsified: list[int] | None = field(default=None, repr=False)
    stats: dict[str, Any] = field(default_factory=dict, repr=False, compare=False)
    seconds: float = field(default=0.0, compare=False)
    history: list[Moment] = field(default_factory=list, compare=False)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """An older release's pickle lacks the later fields."""
        vars(self).update({"seconds": 0.0, "history": []} | state)

    def __repr__(self) -> str:
        numbers = f"cost={full_repr(self.cost)}, lower_bound={full_repr(self.lower_bound)}"
        return f"{type(self).__qualname__}(status={self.status!r}, {numbers})"


@dataclass(frozen=True)
class Conflict:
    """Constraints that no assignment satisfies together.

    `hard` and `at_most` are positions, counting those added later; `assumptions` are literals.
    """

    hard: list[int]
    at_most: list[int]
    assumptions: list[int]
