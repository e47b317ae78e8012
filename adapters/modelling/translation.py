"""A model's formula, which grows with the model."""

import math
import time
from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import chain, islice
from typing import Any

from ..._kernel import ClauseList
from ...flat import FlatFormula
from ...limits import MAX_DENOMINATOR_BITS
from ...steps import Allowance, Steps, chunks, collected
from ...weights import Exact, as_kind
from .._solving.clock import Stopwatch, restartable
from .base_problem import BaseProblem
from .contents import Constraint, Contents
from .encoder import Encoder
from .evaluation import Assignment, Evaluator
from .expressions import Boolean, Whole
from .integers import Integer
from .objectives import Priorities
from .sums import common_denominator, summing

# Each constraint that has a cost where it is true, and each integer that has one for each unit.
_Costs = dict[Any, Exact]
# The first and the last soft clause of a cost, whether they are for a reward, and the cost.
_Written = tuple[int, int, bool, Exact]

_TIMED_LABELS = 16
# Labels that would take more of the time left are written before the search, once for all solves.
_MOST_LABELLING_SHARE = 0.1


class Translation:
    """The model's variables come first in `formula`, which has no negative weight.

    The formula's cost plus `offset` is the objectives' sum, by their `priorities` and as minimised.
    All this holds once `catch_up` has returned.
    """

    def __init__(self, contents: Contents) -> None:
        self._source = contents
        #: The model as far as it has been taken in, and which `catch_up` turns into clauses.
        self.contents = contents.snapshot()
        count = len(contents.variables)
        self.formula = FlatFormula(count, ClauseList(), ClauseList(), [])
        self.offset: Exact = 0
        #: What the first objective is where all its expressions are false.
        self.constant: Exact = 0
        self.priorities: Priorities | None = None
        self._encoder = Encoder(count)
        self.evaluator = Evaluator(self._encoder.excesses)
        self._learning = Stopwatch()
        self._labels: list[Any] = []
        self._unsummed = 1
        #: The soft clauses whose weights have changed. Whoever follows the formula empties it.
        self.reweighed: set[int] = set()
        self.was_edited = False
        self._written: dict[Boolean, _Written] = {}
        self._slopes: dict[Whole, Exact] = defaultdict(int)
        self._learned_helpers = 0
        self._jobs: deque[Steps[None]] = deque()
        own = self.contents
        self._jobs.append(self._adding(own.hard, own.soft, [], own.integers, is_first=True))

    @property
    def knows_offset(self) -> bool:
        """Whether `offset`, `constant` and `priorities` are right already."""
        return not self._unsummed

    def follows(self, contents: Contents) -> bool:
        """Takes in what the model has gained. False if it needs a new formula instead."""
        own = self.contents
        count = len(contents.variables)
        new_hard, new_soft = contents.hard[len(own.hard) :], contents.soft[len(own.soft) :]
        if contents is not self._source or contents.goal is not own.goal:
            return False
        # An edit takes back what a constraint cost, and charges what it costs now.
        edits = [
            each
            for at in dict.fromkeys(contents.edits[len(own.edits) :])
            if at < len(own.soft)
            for each in (own.soft[at]._replace(weight=-own.soft[at].weight), contents.soft[at])
        ]
        if contents.removals != own.removals:
            return False
        if (new_soft or edits) and len(own.goal.objectives) > 1:
            return False
        if count > len(own.variables):
            if self._encoder.pool.top > len(own.variables):
                return False  # Helpers have taken the numbers of the new variables.
            self.formula.nv = self._encoder.pool.top = count
        elif not (new_hard or new_soft or edits or len(contents.others) > len(own.others)):
            return True
        new_integers = contents.integers[len(own.integers) :]
        self.contents = contents.snapshot()
        self.was_edited |= bool(edits)
        self._unsummed += 1
        self._jobs.append(self._adding(new_hard, new_soft, edits, new_integers, is_first=False))
        return True

    def catch_up(self, allowance: Allowance | None = None) -> None:
        """After `OutOfTime`, a later call goes on from there."""
        allowance = allowance or Allowance(math.inf)
        with allowance.applied():
            while self._jobs:
                allowance.run(self._jobs[0])
                self._jobs.popleft()

    def seconds_to_check(self, allowance: Allowance) -> float:
        """About how long it takes to turn a model of the formula into a result."""
        soft, labels = self.contents.soft, self._labels
        sample = soft[len(labels) :: len(soft) // _TIMED_LABELS + 1]
        began = time.monotonic()
        texts = [each.label for each in sample]
        labelling = (time.monotonic() - began) * (len(soft) - len(labels)) / max(len(texts), 1)
        if labelling > _MOST_LABELLING_SHARE * (allowance.deadline - began):
            labelling = 0
            for chunk in chunks(soft[len(labels) :]):
                labels += [each.label for each in chunk]
                allowance.spend(len(chunk))
        # Learning and evaluating walk over the same expressions.
        return labelling + self._learning.seconds

    def label(self, position: int) -> Any:
        """That of a soft constraint."""
        is_known = position < len(self._labels)
        return self._labels[position] if is_known else self.contents.soft[position].label

    def literal(self, constraint: Boolean) -> int:
        """One that can be true just when the constraint holds. Call it with nothing to catch up."""
        literal = self._encoder.switch(constraint)
        if abs(literal) > len(self.contents.variables):
            self._jobs.append(self._defining())
        return literal

    def assignment_in(self, model: list[int]) -> Assignment:
        count, integers = len(self.contents.variables), self.contents.integers
        true = frozenset([literal for literal in model if 0 < literal <= count])
        literals, digits = set(model if integers else ()), self._encoder.arithmetic.digits
        return Assignment(true, tuple(digits.value(each, literals) for each in integers))

    def digits_of(self, integer: Integer) -> list[tuple[int, int]]:
        """Variables, each with what it adds to the integer's least value."""
        return self._encoder.arithmetic.digits.terms(integer)

    def deciding_variables(self) -> list[int]:
        """Two models of the formula are the same solution just if they agree on these."""
        terms = map(self.digits_of, self.contents.integers)
        return [*range(1, len(self.contents.variables) + 1), *(x for own in terms for x, _ in own)]

    def with_helpers(self, assignment: Assignment) -> Steps[list[int]]:
        """The true variables of the formula, from the values of the model's."""
        true = assignment.true
        found: list[int] = []
        if helpers := self._encoder.pool.id2obj:
            values = yield from self.evaluator.evaluating(assignment)
            for chunk in chunks(helpers.items()):
                found += [number for number, expression in chunk if values[expression]]
                yield len(chunk)
        if (base := self.contents.base) is not None:
            found += base.true_helpers(true, len(self.contents.variables))
        return [*true, *found]

    def _adding(
        self,
        hard: Sequence[Constraint],
        soft: Sequence[Constraint],
        edits: Sequence[Constraint],
        integers: Sequence[Integer],
        *,
        is_first: bool,
    ) -> Steps[None]:
        encoder = self._encoder
        roots: list[Any] = yield from collected(
            each.expression for each in chain(hard, soft, edits)
        )
        for chunk in chunks(soft):
            roots += [part for each in chunk if each.miss for part in each.miss.coefficients]
            yield len(chunk)
        for objective in self.contents.goal.objectives if is_first else ():
            roots += objective.coefficients
        if self.contents.integers:
            yield from encoder.arithmetic.census.take(roots)
        costs = yield from self._summing_goal(soft) if is_first else self._summing_penalties(soft)
        if edits:
            costs += yield from self._summing_penalties(edits, is_edit=True)
        self._unsummed -= 1
        if is_first and self.contents.base is not None:
            yield from self._adding_base(self.contents.base)
        for integer in integers:
            yield len(encoder.arithmetic.digits.terms(integer)) + 1
        for constraints in chunks(hard):
            for constraint in constraints:
                yield from encoder.require(constraint.expression)
            yield from self._collecting()
        for terms in chunks(costs):
            for expression, cost in terms:
                first = len(self.formula.soft) + len(encoder.soft)
                yield from encoder.prefer(expression, cost < 0, max(cost, -cost))
                end = len(self.formula.soft) + len(encoder.soft)
                self._written[expression] = first, end, cost < 0, cost
            yield from self._collecting()
        yield from self._learning.timed(self.evaluator.learn(roots))
        yield from self._defining()

    def _defining(self) -> Steps[None]:
        """Encodes what is still open, and learns what the new helpers stand for."""
        yield from self._encoder.define_helpers()
        yield from self._collecting()
        helpers = self._encoder.pool.id2obj.values()
        new = yield from collected(islice(reversed(helpers), len(helpers) - self._learned_helpers))
        self._learned_helpers = len(helpers)
        yield from self._learning.timed(self.evaluator.learn(new))

    def _adding_base(self, base: BaseProblem) -> Steps[None]:
        formula = yield from restartable(lambda: base.constraints(len(self.contents.variables)))
        self.formula, self._encoder.pool.top = formula, formula.nv
        if self.contents.goal.is_inherited:
            formula.soft.extend(base.soft)
            for chunk in chunks(base.costs):
                formula.wght += base.weights.exact_numbers(chunk)
                yield len(chunk)

    def _summing_goal(self, soft: Sequence[Constraint]) -> Steps[list[tuple[Boolean, Exact]]]:
        objectives, sense, is_inherited = self.contents.goal
        if (base := self.contents.base) is not None and is_inherited:
            self.offset = base.sense * base.ideal * base.weights.unit
        levels: list[_Costs] = [{} for _ in objectives]
        for level, objective in zip(levels, objectives, strict=True):
            for chunk in chunks(objective.coefficients.items()):
                level.update(chunk if sense > 0 else [(part, -each) for part, each in chunk])
                yield len(chunk)
        constants = [sense * objective.constant for objective in objectives]
        yield from _checking_denominator(each for level in levels for each in level.values())
        constants[0] += yield from _adding_penalties(soft, levels[0])
        for at, level in enumerate(levels):
            constants[at] += yield from self._expanding(
                level, defaultdict(int) if at else self._slopes
            )
        self.constant = constants[0]
        factors = [1]
        if len(levels) > 1:
            coefficients = [level.values() for level in levels]
            found = yield from Priorities.of(list(zip(coefficients, constants, strict=True)))
            self.priorities, factors = found, found.factors
        costs = []
        for level, constant, factor in zip(levels, constants, factors, strict=True):
            self.offset += factor * constant
            costs += yield from self._weighing(level, factor)
        return costs

    def _summing_penalties(
        self, soft: Sequence[Constraint], *, is_edit: bool = False
    ) -> Steps[list[tuple[Boolean, Exact]]]:
        costs: _Costs = {}
        total = yield from _adding_penalties(soft, costs)
        total += yield from self._expanding(costs, self._slopes)
        self.constant += total
        self.offset += total
        for expression in [each for each in costs if each in self._written] if is_edit else ():
            costs[expression] = self._reweigh(expression, costs[expression])
            yield 1
        return (yield from self._weighing(costs, 1))

    def _expanding(self, costs: _Costs, slopes: dict[Whole, Exact]) -> Steps[Exact]:
        """Moves the integers' costs to their digits and into `slopes`. Gives the constant left."""
        integers: list[Whole] = []
        for chunk in chunks(costs):
            integers += [part for part in chunk if not part._is_constraint]
            yield len(chunk)
        arithmetic = self._encoder.arithmetic
        constant: Exact = 0
        for integer in integers:
            slopes[integer] += (cost := costs.pop(integer))
            if slopes[integer]:
                arithmetic.bound(integer, from_below=slopes[integer] > 0)
            constant += cost * integer._least
            summands = arithmetic.digits.summands(integer)
            costs.update((view, cost * worth) for view, worth in summands)
            yield len(summands) + 1
        return constant

    def _reweigh(self, expression: Boolean, change: Exact) -> Exact:
        """Changes the weight of its soft clauses. Gives the cost that they cannot express."""
        first, end, is_reward, before = self._written[expression]
        after = before + change
        kept = after if (after < 0) == is_reward else 0
        self._written[expression] = first, end, is_reward, kept
        self.offset += min(kept, 0) - min(before, 0)
        self.formula.wght[first:end] = self._as_weights([max(kept, -kept)] * (end - first))
        self.reweighed.update(range(first, end))
        return after - kept

    def _as_weights(self, costs: list[Exact]) -> list[Any]:
        # A float would round the product or sum of two weights, where a Decimal does not.
        kind = Decimal if (given := self.contents.cost_kind) is float else given
        return [as_kind(cost, kind) for cost in costs]

    def _weighing(self, costs: _Costs, factor: int) -> Steps[list[tuple[Boolean, Exact]]]:
        terms = (each if factor == 1 else (each[0], factor * each[1]) for each in costs.items())
        weighed = yield from collected(term for term in terms if term[1])
        rewards = yield from summing(cost if cost.numerator < 0 else 0 for _, cost in weighed)
        self.offset += rewards
        return weighed

    def _collecting(self) -> Steps[None]:
        encoder, formula = self._encoder, self.formula
        for clauses, flat in (encoder.rows.clauses, formula.hard), (encoder.soft, formula.soft):
            for chunk in chunks(clauses):
                flat.extend(ClauseList.copy_of(chunk))
                yield len(chunk)
        formula.atms += encoder.rows.at_most
        if encoder.weights:
            formula.wght += self._as_weights(encoder.weights)
        formula.nv = encoder.pool.top
        emptied: list[Any]
        for emptied in encoder.rows.clauses, encoder.rows.at_most, encoder.soft, encoder.weights:
            emptied.clear()


def _adding_penalties(soft: Sequence[Constraint], costs: _Costs) -> Steps[Exact]:
    """A soft constraint is a constant, whose total this gives, and a reward where it holds."""
    yield from _checking_denominator(each.weight for each in soft)
    repeated: dict[Boolean, list[Exact]] = {}
    for chunk in chunks(soft):
        for expression, _, weight, miss in chunk:
            if miss is not None:
                for part, coefficient in miss.coefficients.items():
                    costs[part] = costs.get(part, 0) + weight * coefficient
            elif expression in costs:
                repeated.setdefault(expression, []).append(weight)
            else:
                costs[expression] = -weight
        yield len(chunk)
    for expression, weights in repeated.items():
        costs[expression] -= yield from summing(weights)
    return (yield from summing(_constant_cost(each) for each in soft))


def _constant_cost(soft: Constraint) -> Exact:
    return soft.weight if soft.miss is None else soft.weight * soft.miss.constant


def _checking_denominator(weights: Iterable[Exact]) -> Steps[None]:
    """The solver would refuse them too, but only after they have been added up."""
    if (yield from common_denominator(weights, MAX_DENOMINATOR_BITS)) is None:
        raise ValueError(
            "the common denominator of the model's weights, or of its objective's coefficients, is "
            f"past the limit of 2**{MAX_DENOMINATOR_BITS}. Round them, or give them as floats."
        )
