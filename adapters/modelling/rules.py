"""The handle of a constraint in a model."""

from typing import Any

from ...errors import shown
from ...weights import Number, exact, is_infinite, kind_of
from .contents import REMOVED, Constraint, Contents


class Rule:
    """Made by `Model.add`. Its `weight` can be set, and is None while it is hard."""

    __slots__ = ("_constraint", "_contents", "_position", "_weight")

    def __init__(self, contents: Contents, constraint: Constraint, weight: Number | None) -> None:
        self._contents, self._constraint = contents, constraint
        self._position: int | None = None
        self._weight: Number | None = None
        self._place(weight)

    def __repr__(self) -> str:
        state = "hard" if self._weight is None else f"weight {shown(self._weight)}"
        state += " per unit" * (self._weight is not None and self._constraint.miss is not None)
        return f"<Rule {shown(self.label)}: {'removed' if self._position is None else state}>"

    @property
    def label(self) -> Any:
        return self._constraint.label

    @property
    def weight(self) -> Number | None:
        return self._weight

    @weight.setter
    def weight(self, weight: Number | None) -> None:
        if self._position is None:
            raise ValueError(f"the constraint {shown(self.label)} was removed: add it again")
        self._place(weight)

    def remove(self) -> None:
        """Takes the constraint out of its model, if it is still there."""
        if self._position is None:
            return
        if self._weight is None:
            self._contents.hard[self._position] = REMOVED
            self._contents.removals += 1
        else:
            self._contents.soft[self._position] = REMOVED
            self._contents.edits.append(self._position)
        self._position = None

    def _place(self, weight: Number | None) -> None:
        contents, constraint = self._contents, self._constraint
        was_hard = self._position is not None and self._weight is None
        if weight is None or is_infinite(weight):
            if not was_hard:
                self.remove()
                self._position, self._weight = len(contents.hard), None
                contents.hard.append(constraint)
            return
        position = len(contents.soft) if was_hard or self._position is None else self._position
        expression, label, _, miss = constraint
        place = f"soft constraint {position if label is None else shown(label)}"
        weighed = Constraint(expression, label, exact(weight, place), miss)
        contents.penalty_kind = kind_of(
            [contents.penalty_kind(), weight, miss.kind() if miss else 0]
        )
        if was_hard:
            self.remove()
        if position < len(contents.soft):
            contents.soft[position] = weighed
            contents.edits.append(position)
        else:
            contents.soft.append(weighed)
        self._position, self._weight = position, weight
