"""A formula as a 0-1 linear program: Appendix B of the paper."""

import math
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple, Self

from . import encodings
from .original import GivenFormula


class Row(NamedTuple):
    """The sum of coefficient times variable is at most `bound`."""

    coefficients: dict[int, int]
    bound: int


class LinearProgram:
    """Minimise `constant` plus the `objective`, both in the unit of the formula's weights.

    The caller's variables keep their numbers. After them comes one for each soft clause of two or
    more literals, which is 1 where the clause is falsified. Each at-most constraint is one row.
    """

    def __init__(self, given: GivenFormula, poll: Callable[[], object] = lambda: None) -> None:
        self._poll = poll
        self.variables = given.declared
        self.rows: list[Row] = []
        self.constant = 0
        #: Each later variable, and the clause that is false where it is 1.
        self.falsifiers: dict[int, list[int]] = {}
        self._slopes: dict[int, int] = defaultdict(int)
        for clause in given.hard:
            self._add_clause(clause)
        for literals, bound, weights in given.at_most:
            self._add_at_most(literals, bound, weights)
        for clause, weight in zip(given.soft, given.weights.multiples, strict=True):
            if weight:
                self._add_soft(list(dict.fromkeys(clause)), weight)
        self.objective = {variable: slope for variable, slope in self._slopes.items() if slope}

    def used_variables(self) -> list[int]:
        return sorted(set(self.objective).union(*(row.coefficients for row in self.rows)))

    def drop_constants(self) -> Self:
        """Not every reader takes a constant or an empty sum, so a last variable is fixed at 1."""
        has_sums = self.objective and self.rows and all(row.coefficients for row in self.rows)
        if self.constant or not has_sums:
            one = self.variables = self.variables + 1
            self.objective[one], self.constant, self.falsifiers[one] = self.constant, 0, []
            self.rows = [row if row.coefficients else Row({one: 1}, 0) for row in self.rows]
            self.rows.append(Row({one: -1}, -1))
        return self

    def _add_clause(self, clause: list[int]) -> None:
        self._poll()
        coefficients = {abs(literal): 1 if literal < 0 else -1 for literal in clause}
        if len(coefficients) == len(set(clause)):  # Otherwise it is a tautology.
            self.rows.append(Row(coefficients, list(coefficients.values()).count(1) - 1))

    def _add_at_most(self, literals: list[int], bound: int, weights: list[int]) -> None:
        self._poll()
        literals, weights, bound = encodings.normal_lists(literals, bound, weights)
        if sum(weights) <= bound:
            return
        if bound < 0:
            self.rows.append(Row({}, -1))
            return
        if max(weights) > bound + 1:
            weights = [min(weight, bound + 1) for weight in weights]
        if (divisor := math.gcd(*weights)) > 1:
            weights = [weight // divisor for weight in weights]
        signed = [w if literal > 0 else -w for literal, w in zip(literals, weights, strict=True)]
        coefficients = dict(zip(map(abs, literals), signed, strict=True))
        shift = (sum(signed) - sum(weights)) // 2  # the sum of the negative ones
        self.rows.append(Row(coefficients, bound // divisor + shift))

    def _add_soft(self, clause: list[int], weight: int) -> None:
        if not clause:
            self.constant += weight
        elif len(clause) == 1 and clause[0] > 0:
            self.constant += weight
            self._slopes[clause[0]] -= weight
        elif len(clause) == 1:
            self._slopes[-clause[0]] += weight
        else:
            falsified = self.variables = self.variables + 1
            self._slopes[falsified], self.falsifiers[falsified] = weight, clause
            self._add_clause([*clause, falsified])
            if weight < 0:  # A reward would be taken even where the clause holds.
                for literal in clause:
                    self._add_clause([-literal, -falsified])
