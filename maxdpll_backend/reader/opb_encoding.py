"""Pseudo-Boolean constraints, with products and costs, as clauses and linear rows."""

import math
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from .._formula.rows import Rows
from ..weights import Exact
from .opb_syntax import Constraint


class _AtMost(NamedTuple):
    literals: list[int]
    weights: list[int]
    bound: int

    def negated(self) -> "_AtMost":
        return _AtMost(self.literals, [-weight for weight in self.weights], -self.bound - 1)


class Encoder:
    """Each helper variable is a function of the file's own.

    So every model, and not only the best, costs what the file says, and none is counted twice.
    """

    def __init__(self, variables: int) -> None:
        self.variables = variables
        self.rows = Rows()
        #: For each of `rows.at_most` that is one side of a constraint, that side as it stands.
        self.sources: list[tuple[list[int], list[int], int]] = []
        self._products: dict[frozenset[int], int] = {}

    def require(self, constraint: Constraint) -> None:
        sides = self._sides(constraint)
        if constraint.relation != "!=":
            for side in sides:
                before = len(self.rows.at_most)
                self.rows.add_at_most(*side)
                if len(self.rows.at_most) > before:
                    self.sources.append((side.literals, side.weights, side.bound))
            return
        is_above = self._fresh()
        self.rows.add_at_most(*sides[0], unless=[is_above])
        self.rows.add_at_most(*sides[1], unless=[-is_above])

    def clause_for(self, constraint: Constraint) -> list[int]:
        """A clause that holds just when the constraint does."""
        found = [self._clause_or_truth(side) for side in self._sides(constraint)]
        clauses = [clause for clause in found if clause is not None]
        if constraint.relation == "!=":
            if len(clauses) == len(found):
                return clauses[0] + clauses[1]
            clauses = []
        if len(clauses) == 1:
            return clauses[0]
        return [self._product(-self._product(-each for each in clause) for clause in clauses)]

    def _sides(self, constraint: Constraint) -> list[_AtMost]:
        """For `!=` one of them must hold, and otherwise all."""
        exact: dict[int, Exact] = defaultdict(int)
        terms = [*constraint.terms, (constraint.bound, None)]
        for factor, literals in terms:
            value = factor if isinstance(factor, int) else Fraction(factor)
            if literals is None:
                exact[0] -= value
            elif len(literals) == 1:
                exact[literals[0]] += value
            elif value:
                exact[self._product(literals) if literals else 0] += value
        scale = math.lcm(*(value.denominator for value in exact.values()))
        bound = -int(exact.pop(0) * scale)
        at_most = _AtMost(list(exact), [int(value * scale) for value in exact.values()], bound)
        below = at_most._replace(bound=bound - 1)
        match constraint.relation:
            case "<=":
                return [at_most]
            case "<":
                return [below]
            case ">=":
                return [below.negated()]
            case ">":
                return [at_most.negated()]
            case "=":
                return [at_most, below.negated()]
            case _:
                return [below, at_most.negated()]

    def _clause_or_truth(self, side: _AtMost) -> list[int] | None:
        """None if it always holds."""
        alone = Rows()
        alone.add_at_most(*side)
        if not alone.at_most and len(alone.clauses) <= 1:
            return alone.clauses[0] if alone.clauses else None
        holds = self._fresh()
        self.rows.add_at_most(*side, unless=[-holds])
        self.rows.add_at_most(*side.negated(), unless=[holds])
        return [holds]

    def _product(self, literals: Iterable[int]) -> int:
        factors = frozenset(literals)
        if len(factors) == 1:
            return min(factors)
        if factors not in self._products:
            product = self._products[factors] = self._fresh()
            self.rows.clauses += [[-product, each] for each in sorted(factors)]
            self.rows.clauses.append([product, *(-each for each in sorted(factors))])
        return self._products[factors]

    def _fresh(self) -> int:
        self.variables += 1
        return self.variables
