"""What a model holds."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ...errors import shown
from ...weights import Exact, kind_of
from .base_problem import BaseProblem
from .expressions import TRUE, Boolean, Linear, Variable
from .integers import Choice, Integer
from .traversal import Terms


class Constraint(NamedTuple):
    expression: Boolean
    given_label: Any
    weight: Exact = 0
    #: By how much it is missed, if the weight is for each unit of that.
    miss: Terms | None = None

    @property
    def label(self) -> Any:
        return repr(self.expression) if self.given_label is None else self.given_label

    @property
    def is_removed(self) -> bool:
        return self.given_label is _Removed


class _Removed:
    """A label that is still itself after pickling."""


#: It keeps the place of a constraint that was removed.
REMOVED = Constraint(TRUE, _Removed)


class Goal(NamedTuple):
    """Objectives in order of priority. `sense` is 1 if they are minimised, and -1 if maximised."""

    objectives: tuple[Terms, ...] = (Terms({}, 0, int),)
    sense: int = 1
    #: If so, the base problem's objective is the only one.
    is_inherited: bool = False


@dataclass(eq=False)
class Contents:
    """Variables are only added, constraints keep their places, and a goal is replaced whole."""

    owner: object = field(default_factory=object)
    variables: dict[Hashable, Variable] = field(default_factory=dict)
    hard: list[Constraint] = field(default_factory=list)
    soft: list[Constraint] = field(default_factory=list)
    penalty_kind: type = int
    goal: Goal = field(default_factory=Goal)
    base: BaseProblem | None = None
    #: Integers, choices, and expressions that stand for a file's variables.
    others: dict[Hashable, Linear | Choice] = field(default_factory=dict)
    arrays: dict[Hashable, Any] = field(default_factory=dict)
    #: With the position of each choice among them.
    integers: list[Integer] = field(default_factory=list)
    #: The position of a soft constraint for each time that it was changed.
    edits: list[int] = field(default_factory=list)
    #: How many hard constraints were removed.
    removals: int = 0

    def __setstate__(self, state: dict[str, Any]) -> None:
        """An older release's pickle lacks the later fields."""
        vars(self).update(vars(Contents()) | state)

    @property
    def kind(self) -> type:
        """The type of number that the first objective is reported in."""
        return kind_of([self.penalty_kind(), self.goal.objectives[0].kind()])

    @property
    def cost_kind(self) -> type:
        """That of the formula's cost, which has all the objectives in it."""
        return kind_of([self.penalty_kind(), *(each.kind() for each in self.goal.objectives)])

    def has(self, name: Hashable) -> bool:
        return name in self.variables or name in self.others or name in self.arrays

    def named(self, name: Hashable) -> Any:
        for known in self.variables, self.others, self.arrays:
            if name in known:
                return known[name]
        raise KeyError(f"no variable is named {shown(name)}")

    def check_owner(self, expression: Linear | Choice) -> None:
        if expression._owner is not None and expression._owner is not self.owner:
            raise ValueError(f"{expression!r} belongs to another model")

    def with_own_constraints(self) -> "Contents":
        return replace(self, hard=[*self.hard], soft=[*self.soft], edits=[*self.edits])

    def snapshot(self) -> "Contents":
        own = self.with_own_constraints()
        own.variables, own.others = {**self.variables}, {**self.others}
        own.integers = [*self.integers]
        return own
