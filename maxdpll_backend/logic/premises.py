"""Finds a rule's premises in a formula, and says so when the rule does not apply."""

from collections.abc import Iterable, Sequence

from .._formula.original import checked_literals
from .clauses import Clause, Weight, Weighted, clause_of, tidied
from .formula import Formula, Step, checked_formula
from .notation import Notation


class Match:
    """One application of a rule while it is put together."""

    def __init__(self, rule: str, formula: Formula) -> None:
        self._rule = rule
        self._formula = checked_formula(formula)
        self._premises: list[Weighted] = []

    def require(self, condition: object, need: str) -> None:
        if not condition:
            raise ValueError(f"{self._rule} does not apply: {need}")

    def literals(self, literals: Iterable[int]) -> list[int]:
        return checked_literals(literals, self._rule)

    def take(self, literals: Iterable[int]) -> Weighted:
        """Makes a clause a premise. Of several copies it takes the heaviest that is left."""
        clause = clause_of(self.literals(literals))
        weights = sorted(weight for other, weight in self._formula if other == clause)
        taken = sum(premise.clause == clause for premise in self._premises)
        lack = "no second" if taken else "no"
        self.require(len(weights) > taken, f"the formula has {lack} clause {_text(clause)}")
        self._premises.append(Weighted(clause, weights[-1 - taken]))
        return self._premises[-1]

    def take_hard(self, literals: Iterable[int]) -> Weighted:
        premise = self.take(literals)
        self.require(premise.weight == self._formula.top, f"{_text(premise.clause)} is not hard")
        return premise

    def take_bucket(self, *variables: int) -> tuple[Weighted, ...]:
        """Makes a premise of every clause that mentions these variables, or their literals."""
        bucket = self._formula.bucket(*self.literals(variables))
        self._premises += bucket
        return bucket

    def gives(
        self, *conclusions: tuple[Sequence[int], Weight], eliminated: Iterable[int] = ()
    ) -> Step:
        variables = tuple(map(abs, self.literals(eliminated)))
        top = self._formula.top
        return Step(self._rule, tuple(self._premises), tidied(conclusions), top, variables)


def _text(clause: Clause) -> str:
    return Notation().clause(clause)
