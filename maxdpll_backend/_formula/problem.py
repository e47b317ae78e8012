"""The formula as engines see it: dense variables, and weights that are whole and not negative."""

from collections.abc import Iterable
from typing import Any

from .._kernel import ClauseList, Numbering
from ..steps import poll
from ..weights import Number, ScaledList
from . import encodings
from .instance import Instance
from .original import AtMost, GivenFormula, checked_at_most, checked_literals

# A negated clause of k literals takes k²/2 literals without a new variable.
_LONGEST_EXPANDED = 3


class Problem(Instance):
    """Follows a `GivenFormula`. `hard`, `soft`, `weights`, `groups` and `rows` only ever grow,
    except in `set_weight`, and that all weights are multiplied when the unit shrinks, which `scale`
    records.

    A model of the given formula, with the best values for the helper variables, costs `offset` more
    there.
    """

    def __init__(self, formula: Any, *, keeps_rows: bool = True) -> None:
        """Without `keeps_rows`, linear constraints other than groups become clauses."""
        self._keeps_rows = keeps_rows
        self._equations = encodings.Equations()
        given = self.given = GivenFormula(formula)
        self.numbering = Numbering(given.declared, [given.hard, given.soft])
        super().__init__(0, ClauseList(), ClauseList(), [], ClauseList(), [])
        self.offset = 0
        self.has_helper_variables = False
        #: Whether it has constraints that the given formula lacks.
        self.goes_beyond_given = False
        #: For a given soft clause, its own among `soft`, unless that is one at the same position.
        self._moved: dict[int, range] = {}

        self.numbering.translate(given.hard, 0, self.hard)
        if min(given.weights.multiples, default=0) >= 0:
            self.numbering.translate(given.soft, 0, self.soft)
            self.weights = given.weights.multiples.copy()
            self.total_weight = sum(self.weights)
        else:
            for position, weight in enumerate(given.weights.multiples):
                self._follow_soft(position, given.soft[position], weight)
        self.numbering.translate(given.groups, 0, self.groups)
        for constraint in given.at_most:
            self._follow_at_most(constraint)
        self._followed = self._given_count()

    @property
    def weights(self) -> list[int]:
        return self._weights.values

    @weights.setter
    def weights(self, weights: list[int]) -> None:
        self._weights = ScaledList(weights)

    @property
    def is_whole(self) -> bool:
        """False if an exception, such as Ctrl-C, left something half added."""
        return self._followed == self._given_count()

    @property
    def variables(self) -> int:
        return self.numbering.variables

    def add_hard(self, clause: Iterable[Any]) -> None:
        self.given.hard.append(clause, "hard clause")
        self.numbering.translate(self.given.hard, len(self.given.hard) - 1, self.hard)
        self._followed += 1

    def add_soft(self, clause: Iterable[Any], weight: Any) -> None:
        literals = checked_literals(clause, f"soft clause {len(self.given.soft)}")
        factor = self.given.weights.append(weight)
        self.given.soft.append(literals)
        self._rescale(factor)
        self._follow_soft(len(self.given.soft) - 1, literals, self.given.weights.scaled.last)
        self._followed += 1

    def set_weight(self, position: int, weight: Any) -> int:
        """Returns the most that any model's cost falls by here, on the new scale."""
        weights = self.given.weights
        before = weights.multiples[position]
        self._followed -= 1
        try:
            factor = weights.replace(position, weight)
        except (TypeError, ValueError):
            self._followed += 1
            raise
        self._rescale(factor)
        before, after = factor * before, weights.multiples[position]
        keeps_clauses = (before < 0) == (after < 0)
        kept = abs(after) if keeps_clauses else 0
        for place in self._moved.get(position, [position]):
            self._weights.replace(place, kept)
            self.total_weight += kept - abs(before)
        self.offset -= min(before, 0)
        if keeps_clauses:
            self.offset += min(after, 0)
        else:
            self._follow_soft(position, self.given.soft[position], after)
        self._followed += 1
        return max(abs(before) - kept, 0)

    def add_at_most(self, constraint: Any) -> None:
        checked = checked_at_most(constraint, len(self.given.at_most))
        self.given.at_most.append(checked)
        self._follow_at_most(checked)
        self._followed += 1

    def add_any_of(self, alternatives: Iterable[list[int]]) -> None:
        """Requires that all the (outer) literals of at least one alternative are true."""
        self.goes_beyond_given = True
        clause = []
        for alternative in alternatives:
            literals = self.numbering.inner(alternative)
            if len(literals) == 1:
                clause += literals
                continue
            clause.append(self._fresh())
            for literal in literals:
                self.hard.append([-clause[-1], literal])
        self.hard.append(clause)

    def given_cost(self, cost: int) -> Number:
        """One of the engines' costs in the caller's weights."""
        return self.given.weights.number(cost + self.offset)

    def _given_count(self) -> int:
        return len(self.given.hard) + len(self.given.weights.scaled) + len(self.given.at_most)

    def _fresh(self) -> int:
        self.has_helper_variables = True
        return self.numbering.fresh()

    def _rescale(self, factor: int) -> None:
        if factor > 1:
            self._weights.multiply(factor)
            self.total_weight *= factor
            self.offset *= factor
            self.scale *= factor

    def _follow_soft(self, position: int, clause: list[int], weight: int) -> None:
        poll()
        literals, first = self.numbering.inner(clause), len(self.soft)
        if weight >= 0:
            self._add_inner_soft(literals, weight)
        else:
            self._add_reward(literals, weight)
        if weight < 0 or first != position or position in self._moved:
            self._moved[position] = range(first, len(self.soft))

    def _add_reward(self, literals: list[int], weight: int) -> None:
        """A reward for falsifying the clause is a constant, and a cost for satisfying it."""
        self.offset += weight
        if len(literals) <= _LONGEST_EXPANDED:
            for position, literal in enumerate(literals):
                self._add_inner_soft([*literals[:position], -literal], -weight)
            return
        satisfied = self._fresh()
        for literal in literals:
            self.hard.append([-literal, satisfied])
        self.hard.append([*literals, -satisfied])
        self._add_inner_soft([-satisfied], -weight)

    def _add_inner_soft(self, literals: list[int], weight: int) -> None:
        self.soft.append(literals)
        self._weights.append(weight)
        self.total_weight += weight

    def _follow_at_most(self, constraint: AtMost) -> None:
        poll()
        literals = self.numbering.inner(constraint.literals)
        terms, bound = encodings.normalised(literals, constraint.bound, constraint.weights)
        if len(terms) > 2 and all(weight <= bound < 2 * weight for _, weight in terms):
            self.groups.append([literal for literal, _ in terms])
            return
        if not self._keeps_rows or encodings.is_few_clauses(terms, bound):
            before = self.variables
            self.hard.extend(
                encodings.at_most(literals, constraint.bound, self.numbering, constraint.weights)
            )
            self.has_helper_variables |= self.variables > before
            # An equation's clauses propagate better, but only its rows add up and cancel.
            rows = self._equations.completed_by(terms, bound) if self._keeps_rows else []
        else:
            rows = encodings.narrow_rows(terms, bound, self._fresh)
        for part, most in rows:
            self.rows.append(AtMost([literal for literal, _ in part], most, [c for _, c in part]))
