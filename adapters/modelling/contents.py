"""What a model holds."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ...errors import shown
from ...weights import Exact, kind_of
from .base_problem import BaseProblem
from .expressions import Boolean, Linear, Variable
from .traversal import Terms


class Constraint(NamedTuple):
    expression: Boolean
    given_label: Any
    weight: Exact = 0

    @property
    def label(self) -> Any:
        return repr(self.expression) if self.given_label is None else self.given_label


class Goal(NamedTuple):
    """Objectives in order of priority. `sense` is 1 if they are minimised, and -1 if maximised."""

    objectives: tuple[Terms, ...] = (Terms({}, 0, int),)
    sense: int = 1
    #: If so, the base problem's objective is the only one.
    is_inherited: bool = False


@dataclass(eq=False)
class Contents:
    """Variables and constraints are only ever added, and a goal is only ever replaced."""

    owner: object = field(default_factory=object)
    variables: dict[Hashable, Variable] = field(default_factory=dict)
    hard: list[Constraint] = field(default_factory=list)
    soft: list[Constraint] = field(default_factory=list)
    penalty_kind: type = int
    goal: Goal = field(default_factory=Goal)
    base: BaseProblem | None = None

    @property
    def kind(self) -> type:
        """The type of number that the first objective is reported in."""
        return kind_of([self.penalty_kind(), self.goal.objectives[0].kind()])

    @property
    def cost_kind(self) -> type:
        """That of the formula's cost, which has all the objectives in it."""
        return kind_of([self.penalty_kind(), *(each.kind() for each in self.goal.objectives)])

    def variable(self, name: Hashable) -> Variable:
        if name not in self.variables:
            raise KeyError(f"no variable is named {shown(name)}")
        return self.variables[name]

    def check_owner(self, expression: Linear) -> None:
        if expression._owner is not None and expression._owner is not self.owner:
            raise ValueError(f"{expression!r} belongs to another model")

    def snapshot(self) -> "Contents":
        return replace(self, variables={**self.variables}, hard=[*self.hard], soft=[*self.soft])
