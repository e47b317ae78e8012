"""The formula (F, ⊤), and one application of a rule to it."""

import itertools
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from pysat.formula import WCNF

from .._formula.original import GivenFormula, checked_literals
from ..errors import shown
from ..weights import exact
from .clauses import Weight, Weighted, cost_in, tidied, without
from .notation import Notation, weight_text

# Equivalence, ⊑ and the optimum are defined by trying every assignment.
_MOST_TRIED_VARIABLES = 20


@dataclass(frozen=True)
class Step:
    """One application of a rule: the premises are replaced by the conclusions.

    A step that eliminates no variable keeps the cost of every assignment. Any other keeps only
    the optimum. `parts` are the smaller steps that it was made of, if any.
    """

    rule: str
    premises: tuple[Weighted, ...]
    conclusions: tuple[Weighted, ...]
    top: Weight
    eliminated: tuple[int, ...] = ()
    parts: tuple["Step", ...] = field(default=(), repr=False, compare=False)

    @property
    def keeps_every_cost(self) -> bool:
        return not self.eliminated

    def restore(self, assignment: Iterable[int]) -> list[int]:
        """Turns a model of the formula after this step into one of equal cost before it."""
        true_literals = set(assignment)
        self._restore_in(true_literals)
        return sorted(true_literals, key=abs)

    def _restore_in(self, true_literals: set[int]) -> None:
        def cost_with(values: Iterable[int]) -> Weight:
            _assign_in(true_literals, values)
            return cost_in(self.premises, true_literals)

        _assign_in(true_literals, min(_assignments(self.eliminated), key=cost_with))

    def __str__(self) -> str:
        before, after = (Notation().clauses(s, self.top) for s in (self.premises, self.conclusions))
        return f"{self.rule}: {before} {'≡' if self.keeps_every_cost else '≅'} {after}"


class Formula:
    """Weighted clauses, and the bound ⊤ that a model must cost less than. It never changes.

    Each clause is a pair (literals, weight). A weight of None, or of ⊤ or more, makes it hard.
    Without `top`, ⊤ is one more than all soft weights together. `==` compares the clauses in any
    order, `<=` is the relation ⊑, and `is_equivalent` is ≡.

    >>> formula = Formula([([1, 2], None), ([-1], 2), ([-2], 3)])
    >>> print(formula)
    {(x1 ∨ x2, ⊤), (¬x1, 2), (¬x2, 3)} with ⊤ = 6
    >>> formula.cost([-1, 2]), formula.cost([-1, -2]), formula.optimum()
    (3, 6, 2)
    """

    __slots__ = ("_clauses", "_nv", "_top")

    def __init__(self, clauses: Iterable[Any] = (), top: Any = None, nv: int = 0) -> None:
        pairs = [_checked_pair(pair, f"clause {at}") for at, pair in enumerate(clauses)]
        soft = (weight for _, weight in pairs if weight is not None)
        self._top = sum(soft) + 1 if top is None else _checked_top(top)
        self._clauses = tidied(
            (literals, self._top if weight is None else min(weight, self._top))
            for literals, weight in pairs
        )
        self._nv = max([nv, *(abs(literal) for literals, _ in pairs for literal in literals)])

    @classmethod
    def from_wcnf(cls, wcnf: Any, top: Any = None) -> "Formula":
        """From a PySAT `WCNF`, or a `CNF` whose clauses each weigh 1."""
        given = GivenFormula(wcnf)
        if given.at_most:
            raise ValueError(
                "the calculus has only clauses, and this formula has at-most constraints: "
                "write them as clauses, as pysat.card does"
            )
        weights = (multiple * given.weights.unit for multiple in given.weights.multiples)
        soft = zip(given.soft, weights, strict=True)
        return cls([*soft, *((clause, None) for clause in given.hard)], top, given.declared)

    def to_wcnf(self) -> WCNF:
        """A `WCNF` has no bound on a model's cost: pass `top` to `from_wcnf` to get that back."""
        wcnf = WCNF()
        soft = [each for each in self if each.weight < self.top]
        wcnf.hard = [list(clause) for clause, weight in self if weight == self.top]
        wcnf.soft = [list(clause) for clause, _ in soft]
        wcnf.wght = [weight for _, weight in soft]
        wcnf.topw = sum(wcnf.wght) + 1
        wcnf.nv = self.nv
        return wcnf

    @property
    def top(self) -> Weight:
        return self._top

    @property
    def nv(self) -> int:
        """As in PySAT, a model lists the variables from 1 to `nv`. Rules leave it as it is."""
        return self._nv

    @property
    def variables(self) -> list[int]:
        """Those that occur in a clause."""
        return sorted({abs(literal) for clause, _ in self for literal in clause})

    @property
    def lower_bound(self) -> Weight:
        """The weight of □, which every assignment pays."""
        return min(sum(weight for clause, weight in self if not clause), self.top)

    def bucket(self, *variables: int) -> tuple[Weighted, ...]:
        """The clauses that mention any of these variables."""
        literals = {sign * variable for variable in variables for sign in (1, -1)}
        return tuple(each for each in self if not literals.isdisjoint(each.clause))

    def cost(self, assignment: Iterable[int]) -> Weight:
        """The ⊕ of the weights that these true literals falsify. A model costs less than ⊤."""
        true_literals = set(checked_literals(assignment, "the assignment"))
        for variable in self.variables:
            if (variable in true_literals) == (-variable in true_literals):
                raise ValueError(f"the assignment needs exactly one of {variable} and {-variable}")
        return self._cost(true_literals)

    def optimum(self) -> Weight:
        """The least cost of all assignments, which is ⊤ if none is a model."""
        return min(self._cost(set(each)) for each in _assignments(self.variables))

    def is_equivalent(self, other: "Formula") -> bool:
        """F ≡ G: every assignment costs the same in both."""
        return all(mine == theirs for mine, theirs in self._costs_beside(other))

    def __le__(self, other: "Formula") -> bool:
        """F ⊑ G: no assignment costs more in F than in G, so F is a relaxation of G."""
        return all(mine <= theirs for mine, theirs in self._costs_beside(other))

    def apply(self, step: Step) -> "Formula":
        """The formula with the step's conclusions in place of its premises."""
        if step.top != self.top:
            raise ValueError(f"the step was made for ⊤ = {step.top}, not for ⊤ = {self.top}")
        kept = list(self)
        for premise in step.premises:
            try:
                kept.remove(premise)
            except ValueError:
                lacking = Notation().clauses([premise], self.top)
                raise ValueError(f"{step.rule}: the formula does not hold {lacking}") from None
        if step.eliminated and self._like(kept).bucket(*step.eliminated):
            raise ValueError(f"{step.rule}: another clause has a variable that the step eliminates")
        return self._like([*kept, *step.conclusions])

    def assign(self, literal: int) -> "Formula":
        """F[l]: without the clauses that the literal satisfies, and without its negation."""
        (literal,) = checked_literals([literal], "the assignment")
        return self._like(assigned(self, literal))

    def with_top(self, top: Any) -> "Formula":
        """The same clauses under another ⊤. Hard ones stay hard, and any that reach ⊤ become so."""
        top = _checked_top(top)
        weights = (top if weight == self.top else min(weight, top) for _, weight in self)
        return self._like(map(Weighted, (clause for clause, _ in self), weights), top)

    def __iter__(self) -> Iterator[Weighted]:
        return iter(self._clauses)

    def __len__(self) -> int:
        return len(self._clauses)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Formula):
            return NotImplemented
        return self.top == other.top and Counter(self) == Counter(other)

    def __hash__(self) -> int:
        return hash((self.top, frozenset(self)))

    def __str__(self) -> str:
        return f"{Notation().clauses(self, self.top)} with ⊤ = {weight_text(self.top)}"

    def __repr__(self) -> str:
        return f"Formula({[(list(clause), weight) for clause, weight in self]}, top={self.top!r})"

    def _like(self, clauses: Iterable[Weighted], top: Weight | None = None) -> "Formula":
        """Skips the checks, for clauses that rules have made."""
        formula = object.__new__(Formula)
        formula._clauses, formula._top, formula._nv = tuple(clauses), top or self.top, self.nv
        return formula

    def _cost(self, true_literals: set[int]) -> Weight:
        return min(cost_in(self, true_literals), self.top)

    def _costs_beside(self, other: "Formula") -> Iterator[tuple[Weight, Weight]]:
        if checked_formula(other).top != self.top:
            raise ValueError(
                f"formulas are compared under one ⊤, but these have {self.top} and {other.top}: "
                "give both the same `top`, or use with_top"
            )
        for each in map(set, _assignments({*self.variables, *other.variables})):
            yield self._cost(each), other._cost(each)


def checked_formula(formula: Any) -> Formula:
    if not isinstance(formula, Formula):
        raise TypeError(f"expected a Formula, not {shown(formula)}: see Formula.from_wcnf")
    return formula


def assigned(clauses: Iterable[Weighted], literal: int) -> tuple[Weighted, ...]:
    return tuple(
        Weighted(without(clause, -literal), weight)
        for clause, weight in clauses
        if literal not in clause
    )


def restored(steps: list[Step], variables: Iterable[int], decided: Iterable[int] = ()) -> list[int]:
    """Values for `variables` before `steps`, which left no variable. Free ones are false."""
    true_literals = {-variable for variable in variables}
    _assign_in(true_literals, decided)
    for step in reversed(steps):
        if step.eliminated:
            step._restore_in(true_literals)
    return sorted(true_literals, key=abs)


def _assign_in(true_literals: set[int], literals: Iterable[int]) -> None:
    for literal in literals:
        true_literals.discard(-literal)
        true_literals.add(literal)


def _assignments(variables: Iterable[int]) -> Iterator[tuple[int, ...]]:
    choices = [(-variable, variable) for variable in variables]
    if len(choices) > _MOST_TRIED_VARIABLES:
        raise ValueError(
            f"this tries every assignment, so it takes at most {_MOST_TRIED_VARIABLES} variables, "
            f"not {len(choices):,}"
        )
    return itertools.product(*choices)


def _checked_pair(pair: Any, place: str) -> tuple[list[int], Weight | None]:
    if not (isinstance(pair, list | tuple) and len(pair) == 2 and isinstance(pair[0], Iterable)):
        raise TypeError(f"{place}: {shown(pair)} is not a pair (literals, weight)")
    literals = checked_literals(pair[0], place)
    if pair[1] is None:
        return literals, None
    weight = _whole_if_possible(exact(pair[1], place))
    if weight < 0:
        raise ValueError(
            f"{place} has the weight {weight_text(weight)}: the calculus has no negative weights"
        )
    return literals, weight


def _checked_top(top: Any) -> Weight:
    value = _whole_if_possible(exact(top, "⊤"))
    if value <= 0:
        raise ValueError(f"⊤ is more than 0, not {shown(top)}")
    return value


def _whole_if_possible(weight: Weight) -> Weight:
    return weight.numerator if weight.denominator == 1 else weight
