"""From comparisons of integers, and their maxima, to clauses, rows and simpler constraints."""

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from ..._formula.rows import Rows
from ...steps import Steps
from ...weights import Exact
from .census import Census, spaced_pair
from .digits import Digits, ladder_clauses
from .expressions import (
    FALSE,
    And,
    AtLeast,
    Bit,
    Boolean,
    Is,
    Linear,
    Maximum,
    NotAbove,
    Or,
    View,
    Whole,
)
from .traversal import Terms

#: Asks that an expression has a truth value, unless one of some literals is true.
Demand = Callable[[tuple[Linear, bool, Sequence[int]]], None]

# With more, the thresholds and their links are fewer clauses.
_CLASHES_PER_VALUE = 5


class Arithmetic:
    """A maximum is an integer of its own, bounded only on the side where its value matters."""

    def __init__(
        self, pool: Any, rows: Rows, excesses: dict[Linear, Terms], demand: Demand
    ) -> None:
        self.census = Census(excesses)
        self.digits = Digits(pool, rows, self.census)
        self._rows, self._excesses, self._demand = rows, excesses, demand
        self._bounded: set[tuple[Maximum, bool]] = set()
        #: For a comparison that defines a maximum, that maximum.
        self._defining: dict[Linear, Maximum] = {}

    def literal(self, view: View) -> int | None:
        """None if it needs a helper, which `spelled_out` then defines."""
        if view not in self.digits.own:
            self._make_exact(view._parts[0])
        return self.digits.literal(view)

    def spelled_out(self, view: View) -> Boolean:
        """What a view without a variable means."""
        (integer,) = view._parts
        if isinstance(view, AtLeast):
            return self._not_positive(Terms({integer: -1}, view.value, int))
        if not integer._least <= view.value <= integer._most:
            return FALSE
        bits = [Bit(integer, at) for at in range((integer._size - 1).bit_length())]
        return And(*(bit if bit.holds_at(view.value) else ~bit for bit in bits))

    def bound(self, integer: Whole, *, from_below: bool) -> None:
        """Makes sure that its variables never understate it, or never overstate it."""
        if not isinstance(integer, Maximum) or (integer, from_below) in self._bounded:
            return
        self._bounded.add((integer, from_below))
        if self.census.is_table(integer):
            self._bounded.add((integer, not from_below))
            self._demand((_table_of(integer), True, ()))
            return
        sign = 1 if from_below else -1
        gaps = [_combined(sign, each, Terms({integer: -sign}, 0, int)) for each in integer.operands]
        comparisons = list(map(self._not_positive, gaps))
        self._defining.update(dict.fromkeys(comparisons, integer))
        self._demand(((And if from_below else Or)(*comparisons), True, ()))

    def without_maximum(self, comparison: Linear) -> Boolean | None:
        """A plain maximum that is compared with little else, as comparisons of its operands."""
        coefficients, constant, kind = self._excesses[comparison]
        if len(coefficients) > 2 or comparison in self._defining:
            return None
        maxima = [part for part in coefficients if isinstance(part, Maximum)]
        if len(maxima) != 1 or Maximum in map(type, maxima[0]._parts):
            return None
        if (apart := self._by_pairs(self._excesses[comparison])) is not None:
            return apart
        rest = Terms(coefficients.copy(), constant, kind)
        factor = rest.coefficients.pop(maxima[0])
        cases = (self._not_positive(_combined(factor, each, rest)) for each in maxima[0].operands)
        return (And if factor > 0 else Or)(*cases)

    def adding_row(
        self,
        comparison: Linear,
        booleans: list[tuple[int, int]],
        integers: list[tuple[Whole, int]],
        bound: int,
        unless: Sequence[int],
    ) -> Steps[None]:
        """Literals and integers, each with a weight, add up to at most `bound`."""
        digits = self.digits
        for integer, weight in integers:
            bound -= weight * integer._least
            if self._defining.get(comparison) is not integer:
                self.bound(integer, from_below=weight > 0)
            yield 1
        kinds = [digits.kind_of(integer) for integer, _ in integers]
        is_short = len(booleans) + len(integers) <= 2
        if is_short and Bit not in kinds and kinds != [Is]:
            ladders = [(weight, [literal]) for literal, weight in booleans]
            ladders += [(weight, digits.literals(each, AtLeast)) for each, weight in integers]
            self._rows.clauses += [[*unless, *clause] for clause in ladder_clauses(ladders, bound)]
            return
        for integer, weight in integers:
            terms = digits.terms(integer)
            booleans += [(literal, weight * worth) for literal, worth in terms]
            yield len(terms)
        literals, weights = [term[0] for term in booleans], [term[1] for term in booleans]
        yield from self._rows.adding_at_most(literals, weights, bound, unless)

    def equation_clauses(self, equation: Linear, holds: bool) -> Iterator[list[Linear]]:
        """Those for one of the census's equations, or for its negation."""
        coefficients, constant, _ = self.census.equations[equation]
        terms = list(coefficients.items())
        if len(terms) == 1:
            case = _case(terms[0], constant)
            yield [case if holds else ~case]
            return
        for (integer, coefficient), other in [terms, terms[::-1]] if holds else [terms]:
            for value in range(integer._least, integer._most + 1):
                match = _case(other, constant + coefficient * value)
                if holds:
                    yield [~Is(integer, value), *([] if match is FALSE else [match])]
                elif match is not FALSE:
                    yield [~Is(integer, value), ~match]

    def _by_pairs(self, excess: Terms) -> Boolean | None:
        """Two integers with a variable for each value need no others to be kept apart."""
        integers: Sequence[Any] = spaced_pair(excess)
        if not integers or any(self.digits.kind_of(each) is not Is for each in integers):
            return None
        ((maximum, factor),) = excess.coefficients.items()
        clashes = [
            Or(*unless) for unless, own in _values_of(maximum) if factor * own + excess.constant > 0
        ]
        is_short = len(clashes) <= _CLASHES_PER_VALUE * max(each._size for each in integers)
        return And(*clashes) if is_short else None

    def _make_exact(self, integer: Whole) -> None:
        if isinstance(integer, Maximum):
            self.bound(integer, from_below=True)
            self.bound(integer, from_below=False)

    def _not_positive(self, excess: Terms) -> NotAbove:
        comparison = NotAbove()
        self._excesses[comparison] = excess
        return comparison


def _case(term: tuple[Whole, Exact], constant: Exact) -> Boolean:
    """That the term and the constant add up to 0."""
    integer, coefficient = term
    value, rest = divmod(-constant, coefficient)
    return FALSE if rest or not integer._least <= value <= integer._most else Is(integer, value)


def _combined(factor: Exact, scaled: Terms, added: Terms) -> Terms:
    coefficients: dict[Linear, Exact] = defaultdict(int, added.coefficients)
    for part, coefficient in scaled.coefficients.items():
        coefficients[part] += factor * coefficient
    kept = {part: coefficient for part, coefficient in coefficients.items() if coefficient}
    return Terms(kept, added.constant + factor * scaled.constant, added.kind)


def _table_of(maximum: Maximum) -> Boolean:
    return And(*(Or(*unless, Is(maximum, own)) for unless, own in _values_of(maximum)))


def _values_of(maximum: Any) -> Iterator[tuple[list[Boolean], int]]:
    """For each combination of the values of its integers: what rules that out, and its own."""
    integers = maximum._parts
    cases = [{v: ~Is(each, v) for v in range(each._least, each._most + 1)} for each in integers]
    for values in itertools.product(*cases):
        at = dict(zip(integers, values, strict=True))
        own = max(
            each.constant + sum(c * at[part] for part, c in each.coefficients.items())
            for each in maximum.operands
        )
        yield [by_value[value] for by_value, value in zip(cases, values, strict=True)], int(own)
