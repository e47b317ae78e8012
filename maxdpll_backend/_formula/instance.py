"""What engines solve: the caller's whole problem, or a presolved part of it."""

from collections.abc import Iterable

from .._kernel import ClauseList, falsified_by
from .original import AtMost


class Instance:
    """Dense variables, and weights that are whole and not negative.

    At most one literal of each group is true. A row is literals, a bound and positive
    coefficients. Neither names a variable twice.
    """

    def __init__(
        self,
        variables: int,
        hard: ClauseList,
        soft: ClauseList,
        weights: list[int],
        groups: ClauseList,
        rows: Iterable[tuple[list[int], int, list[int]]],
    ) -> None:
        self._variables = variables
        self.hard, self.soft, self.weights, self.groups = hard, soft, weights, groups
        self.rows = list(map(AtMost._make, rows))
        self.total_weight = sum(weights)
        #: By how much all weights have been multiplied since it was made.
        self.scale = 1

    @property
    def variables(self) -> int:
        return self._variables

    @property
    def literal_count(self) -> int:
        in_clauses = self.hard.literal_count + self.soft.literal_count
        return in_clauses + self.groups.literal_count + sum(len(row.literals) for row in self.rows)

    def cost_of(self, values: bytes) -> int | None:
        """The cost of a 0 or 1 for each variable, or None if that is no model."""

        def is_true(literal: int) -> bool:
            return values[abs(literal) - 1] == (literal > 0)

        if falsified_by(values, self.hard):
            return None
        if any(sum(map(is_true, group)) > 1 for group in self.groups.rows()):
            return None
        for literals, bound, coefficients in self.rows:
            if sum(c for x, c in zip(literals, coefficients, strict=True) if is_true(x)) > bound:
                return None
        return sum(map(self.weights.__getitem__, falsified_by(values, self.soft)))
