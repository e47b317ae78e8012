"""Finite bounds for the integers that a program leaves open."""

import math
from collections import defaultdict, deque
from collections.abc import Hashable
from typing import NamedTuple

from ...errors import shown
from ...weights import Exact
from .program import Program, Unbounded, quotient

#: A variable, and 1 for its upper bound or -1 for its lower one.
_End = tuple[Hashable, int]


class Box(NamedTuple):
    #: Of each integer. The lower one is the greater if it has no value.
    ranges: dict[Hashable, tuple[int, int]]
    #: The integers whose ranges keep an optimum, but not every solution.
    capped: list[Hashable]


class _Side:
    """A row's terms add up to at most `room`."""

    def __init__(self, terms: dict[Hashable, Exact], room: Exact) -> None:
        self.terms, self.room = terms, room


def box_of(program: Program) -> Box:
    bounds = _Bounds(program)
    integers = [name for name, column in program.columns.items() if column.is_integer]

    def open_ends() -> list[_End]:
        ends = ((name, side) for name in integers for side in (-1, 1))
        return [end for end in ends if end not in bounds.known]

    capped = []
    if open_ends():
        bounds.propagate_all()
        while open_ends() and (found := bounds.cap_all()):
            capped += [name for name in found if program.columns[name].is_integer]
    if ends := open_ends():
        bounds.check_for_rays()
        name, side = ends[0]
        raise ValueError(
            f"the integer {shown(name)} has no {'upper' if side > 0 else 'lower'} bound, and the "
            "constraints imply none. Give it one."
        )
    known = bounds.known
    ranges = {name: (int(known[name, -1]), int(known[name, 1])) for name in integers}
    return Box(ranges, list(dict.fromkeys(capped)))


class _Bounds:
    """Only infinite bounds change, so each row is looked at a few times."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self.known: dict[_End, Exact] = {}
        for name, column in program.columns.items():
            for side, bound in (-1, column.lower), (1, column.upper):
                if bound is not None:
                    self.known[name, side] = self._rounded(name, side, bound)
        self._sides: list[_Side] = []
        #: The sides that a variable strains as it moves towards that end.
        self._strained: dict[_End, list[_Side]] = defaultdict(list)
        #: For a side, the least and the most that its terms with finite bounds add up to, and how
        #: many terms each sum lacks.
        self._sums: dict[tuple[_Side, int], tuple[Exact, int]] = {}

    def propagate_all(self) -> None:
        for row in self._program.rows:
            for sign, bound in (1, row.upper), (-1, row.lower):
                if bound is not None:
                    terms = {name: sign * each for name, each in row.coefficients.items() if each}
                    self._sides.append(side := _Side(terms, sign * bound))
                    for name, each in terms.items():
                        self._strained[name, _sign(each)].append(side)
        for side in self._sides:
            for extreme in -1, 1:
                ends = [(c, self.known.get((n, extreme * _sign(c)))) for n, c in side.terms.items()]
                total = sum(each * bound for each, bound in ends if bound is not None)
                self._sums[side, extreme] = total, sum(bound is None for _, bound in ends)
        self._propagate(deque(self._sides))

    def cap_all(self) -> list[Hashable]:
        """A variable that gains nothing by going further stops where its rows surely hold."""
        capped = []
        for name in self._program.columns:
            for side in 1, -1:
                if (name, side) in self.known or self._cost(name) * side < 0:
                    continue
                needs = [self._limit(each, name, 1) for each in self._strained[name, -side]]
                if None in needs:
                    continue
                stops = [
                    each for each in [*needs, self.known.get((name, -side))] if each is not None
                ]
                if stops or not self._cost(name):
                    stop = (max if side > 0 else min)(stops, default=0)
                    self._propagate(deque(self._set(name, side, self._rounded(name, -side, stop))))
                    capped.append(name)
        return capped

    def check_for_rays(self) -> None:
        for name in self._program.columns:
            for side in 1, -1:
                is_free = (name, side) not in self.known and not self._strained[name, side]
                if is_free and self._cost(name) * side < 0:
                    raise unbounded(name)

    def _propagate(self, sides: deque[_Side]) -> None:
        done: set[_Side] = set()
        while sides:
            side = sides.popleft()
            if side in done or (lacking := self._sums[side, -1][1]) > 1:
                continue
            if not lacking:
                done.add(side)
            for name, each in side.terms.items():
                end = name, _sign(each)
                if end not in self.known and self._limit(side, name, -1) is not None:
                    limits = (self._limit(other, name, -1) for other in self._strained[end])
                    tightest = (min if each > 0 else max)(x for x in limits if x is not None)
                    sides += self._set(*end, self._rounded(*end, tightest))

    def _limit(self, side: _Side, name: Hashable, extreme: int) -> Exact | None:
        """Its value where the side is tight, and the other terms are least (-1) or most (1)."""
        (total, lacking), each = self._sums[side, extreme], side.terms[name]
        own = self.known.get((name, extreme * _sign(each)))
        if lacking > (own is None):
            return None
        return quotient(side.room - total + each * (own or 0), each)

    def _set(self, name: Hashable, end: int, bound: Exact) -> list[_Side]:
        """Gives the sides that may now bound others."""
        self.known[name, end] = bound
        for extreme in -1, 1:
            for side in self._strained[name, extreme * end]:
                total, lacking = self._sums[side, extreme]
                self._sums[side, extreme] = total + side.terms[name] * bound, lacking - 1
        return self._strained[name, -end]

    def _cost(self, name: Hashable) -> Exact:
        return self._program.sense * self._program.objective.get(name, 0)

    def _rounded(self, name: Hashable, side: int, bound: Exact) -> Exact:
        if not self._program.columns[name].is_integer:
            return bound
        return math.floor(bound) if side > 0 else math.ceil(bound)


def unbounded(name: Hashable) -> Unbounded:
    return Unbounded(
        f"the objective is unbounded, if there is a solution: nothing limits {shown(name)}"
    )


def _sign(number: Exact) -> int:
    return 1 if number > 0 else -1
