"""The variables that stand for integers.

An integer has a variable for each value (`Is`), for each threshold (`AtLeast`, the order encoding
of Tamura and others, 2009) or for each binary digit (`Bit`). Where constraints need several kinds,
clauses keep them in step. Its value always determines them all, so no solution is counted twice.
"""

import itertools
from collections.abc import Container, Iterator, Sequence
from typing import Any

from ..._formula.rows import Rows
from .census import Census
from .expressions import AtLeast, Bit, Is, Linear, View, Whole

#: A weight, and literals of which each implies those before it.
Ladder = tuple[int, list[int]]


class Digits:
    def __init__(self, pool: Any, rows: Rows, census: Census) -> None:
        #: The views that it has made, which stand for variables.
        self.own: dict[Linear, None] = {}
        self._pool, self._rows, self._census = pool, rows, census
        self._kinds: dict[Whole, type[View]] = {}
        self._views: dict[tuple[Whole, type[View]], list[View]] = {}
        self._literals: dict[tuple[Whole, type[View]], list[int]] = {}

    def kind_of(self, integer: Whole) -> type[View]:
        """That of the views that stand for it in sums."""
        if integer not in self._kinds:
            is_bit = integer._size <= 2
            self._kinds[integer] = AtLeast if is_bit else self._census.encoding_of(integer)
        return self._kinds[integer]

    def summands(self, integer: Whole) -> list[tuple[View, int]]:
        """What it has above its least value. They get their variables only when they are used."""
        kind = self.kind_of(integer)
        terms = zip(self._views_of(integer, kind), _worths(integer, kind), strict=True)
        return [term for term in terms if term[1]]

    def terms(self, integer: Whole, kind: type[View] | None = None) -> list[tuple[int, int]]:
        """The same, as literals."""
        kind = kind or self.kind_of(integer)
        return list(zip(self.literals(integer, kind), _worths(integer, kind), strict=True))

    def literal(self, view: View) -> int | None:
        """None if no variable is to stand for it."""
        (integer,), kind = view._parts, type(view)
        if kind is Bit:
            return self.literals(integer, Bit)[view.value]
        place = view.value - integer._least - (kind is AtLeast)
        is_inside = integer._size > 1 and place >= 0 and view.value <= integer._most
        if not is_inside or self.kind_of(integer) is Bit:
            return None
        return self.literals(integer, kind)[place]

    def literals(self, integer: Whole, kind: type[View]) -> list[int]:
        if integer._size <= 2 and kind is not AtLeast:
            above = self.literals(integer, AtLeast)
            return [*(-literal for literal in above), *above] if kind is Is else above
        if (integer, kind) not in self._literals:
            literals = list(map(self._pool.id, self._views_of(integer, kind)))
            self._literals[integer, kind] = literals
            self._restrict(integer, kind, literals)
            if kind is not (main := self.kind_of(integer)):
                self._link(integer, *sorted([kind, main], key=[Is, AtLeast, Bit].index))
        return self._literals[integer, kind]

    def value(self, integer: Whole, true: Container[int]) -> int:
        return integer._least + sum(worth for x, worth in self.terms(integer) if x in true)

    def _views_of(self, integer: Whole, kind: type[View]) -> list[View]:
        if (integer, kind) not in self._views:
            values = range(integer._least + (kind is AtLeast), integer._most + 1)
            if kind is Bit:
                values = range((integer._size - 1).bit_length())
            views = self._views[integer, kind] = [kind(integer, value) for value in values]
            self.own.update(dict.fromkeys(views))
        return self._views[integer, kind]

    def _restrict(self, integer: Whole, kind: type[View], literals: list[int]) -> None:
        if kind is AtLeast:
            self._rows.clauses += [[low, -high] for low, high in itertools.pairwise(literals)]
        elif kind is Is:
            self._rows.clauses.append(literals.copy())
            self._rows.add_at_most(literals, [1] * len(literals), 1)
        else:
            self._rows.add_at_most(literals, _worths(integer, Bit), integer._size - 1)

    def _link(self, integer: Whole, first: type[View], second: type[View]) -> None:
        ones, others = self.literals(integer, first), self.literals(integer, second)
        if first is AtLeast:
            worths = [*_worths(integer, first), *(-w for w in _worths(integer, second))]
            for sign in 1, -1:
                self._rows.add_at_most(ones + others, [sign * worth for worth in worths], 0)
            return
        self._rows.clauses += linking_clauses(ones, others, are_bits=second is Bit)


def linking_clauses(
    cases: list[int], others: list[int], are_bits: bool = False
) -> Iterator[list[int]]:
    """They keep an integer's literals for values in step with those for thresholds, or its bits."""
    for value, case in enumerate(cases):
        if are_bits:
            facts = [x if value >> at & 1 else -x for at, x in enumerate(others)]
        else:
            facts = others[max(value - 1, 0) : value] + [-x for x in others[value : value + 1]]
        yield from ([-case, fact] for fact in facts)
        yield [case, *(-fact for fact in facts)]


def ladder_clauses(ladders: Sequence[Ladder], bound: int) -> Iterator[list[int]]:
    """The true literals of one or two ladders weigh at most `bound`."""
    rising: list[Ladder] = []
    for weight, literals in ladders:
        if weight < 0:
            bound -= weight * len(literals)
            weight, literals = -weight, [-literal for literal in reversed(literals)]
        rising.append((weight, literals))
    (weight, rungs), (other_weight, others) = [*rising, (1, [])][:2]
    allowed = len(others)
    for count in range(len(rungs) + 1):
        reached = [-rungs[count - 1]] if count else []
        room = (bound - weight * count) // other_weight
        if room < 0:
            yield reached
            return
        if room < allowed:
            allowed = room
            yield [*reached, -others[room]]


def _worths(integer: Whole, kind: type[View]) -> list[int]:
    if kind is Bit:
        return [1 << at for at in range((integer._size - 1).bit_length())]
    return [1] * (integer._size - 1) if kind is AtLeast else list(range(integer._size))
