"""A formula as plain data, which can be sent to a process, shrunk, and evaluated."""

from fractions import Fraction
from typing import Any, NamedTuple

from ..._formula.original import AtMost, GivenFormula
from ...weights import Exact, Number, exact_sum
from .._formulas.wcnf import formula_of, soft_weights, wcnf_of


class Case(NamedTuple):
    variables: int
    hard: list[list[int]]
    soft: list[tuple[list[int], Number]]
    at_most: list[AtMost]

    @staticmethod
    def of(problem: Any) -> "Case":
        given = GivenFormula(formula_of(problem))
        soft = list(zip(given.soft, soft_weights(given), strict=True))
        return Case(given.declared, given.hard.rows(), soft, given.at_most)

    def to_wcnf(self) -> Any:
        return wcnf_of(
            [clause.copy() for clause in self.hard],
            [clause.copy() for clause, _ in self.soft],
            [weight for _, weight in self.soft],
            [[row.literals.copy(), row.bound, row.weights.copy()] for row in self.at_most],
            self.variables,
        )

    def cost_of(self, model: list[int]) -> Exact | None:
        """The exact cost, or None if it is no model. It shares no code with any backend."""
        true = set(model)
        if sorted(map(abs, model)) != list(range(1, self.variables + 1)):
            return None
        if any(map(true.isdisjoint, self.hard)):
            return None
        for literals, bound, weights in self.at_most:
            if sum(w for each, w in zip(literals, weights, strict=True) if each in true) > bound:
                return None
        return exact_sum(
            value_of(weight) for clause, weight in self.soft if true.isdisjoint(clause)
        )


def value_of(number: Number) -> Exact:
    """A float counts as its shortest decimal."""
    return number if isinstance(number, int | Fraction) else Fraction(str(number))
