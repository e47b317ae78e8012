"""Delta debugging on formulas, after Zeller and Hildebrandt."""

import math
import time
from collections.abc import Callable, Iterator

from ..._formula.original import AtMost, GivenFormula
from ...weights import Number
from .._formulas.wcnf import hard_clauses
from .case import Case, value_of


class _OutOfTime(Exception):
    pass


def shrunk(case: Case, fails: Callable[[Case], bool], deadline: float) -> Case:
    """A case that fails and that no single step makes smaller, or the best by the deadline."""
    shrinker = _Shrinker(case, fails, deadline)
    try:
        while True:
            before = shrinker.case
            shrinker.drop_constraints()
            shrinker.simplify()
            if shrinker.case is before:
                break
    except _OutOfTime:
        pass
    return shrinker.case


class _Shrinker:
    def __init__(self, case: Case, fails: Callable[[Case], bool], deadline: float) -> None:
        self.case = case
        self._fails = fails
        self._deadline = deadline

    def drop_constraints(self) -> None:
        for part in ("at_most", "soft", "hard"):
            size = len(getattr(self.case, part))
            while size:
                start = 0
                while start < len(items := getattr(self.case, part)):
                    rest = items[:start] + items[start + size :]
                    if not self._accepts(self.case._replace(**{part: rest})):
                        start += size
                size //= 2

    def simplify(self) -> None:
        for steps in (_renumbered, _as_clauses, _scaled, _assigned, _shortened, _lightened):
            # After a success, the steps that already failed wait for the next round.
            skipped = 0
            while True:
                for number, candidate in enumerate(steps(self.case)):
                    if number >= skipped and self._accepts(candidate):
                        skipped = number
                        break
                else:
                    break

    def _accepts(self, candidate: Case) -> bool:
        if time.monotonic() > self._deadline:
            raise _OutOfTime
        if not self._fails(candidate):
            return False
        self.case = candidate
        return True


def _used(case: Case) -> list[int]:
    rows = [*case.hard, *(each[0] for each in case.soft), *(each[0] for each in case.at_most)]
    return sorted({abs(literal) for row in rows for literal in row})


def _renumbered(case: Case) -> Iterator[Case]:
    names = {variable: number for number, variable in enumerate(_used(case), 1)}

    def renamed(literals: list[int]) -> list[int]:
        return [names[each] if each > 0 else -names[-each] for each in literals]

    if len(names) < case.variables:
        yield Case(
            len(names),
            list(map(renamed, case.hard)),
            [(renamed(clause), weight) for clause, weight in case.soft],
            [row._replace(literals=renamed(row.literals)) for row in case.at_most],
        )


def _as_clauses(case: Case) -> Iterator[Case]:
    """Every solver reads a file that has only clauses."""
    if case.at_most:
        plain = case._replace(hard=hard_clauses(GivenFormula(case.to_wcnf())), at_most=[])
        yield plain._replace(variables=max([case.variables, *_used(plain)]))


def _scaled(case: Case) -> Iterator[Case]:
    """The same ratios in the smallest whole numbers."""
    values = [value_of(weight) for _, weight in case.soft]
    factor = math.lcm(*(value.denominator for value in values))
    whole = [int(value * factor) for value in values]
    divisor = math.gcd(*whole) or 1
    if divisor > 1 or not all(isinstance(weight, int) for _, weight in case.soft):
        soft = zip(case.soft, whole, strict=True)
        yield case._replace(soft=[(clause, weight // divisor) for (clause, _), weight in soft])


def _assigned(case: Case) -> Iterator[Case]:
    for variable in _used(case):
        yield _given_that(case, variable)
        yield _given_that(case, -variable)


def _given_that(case: Case, true: int) -> Case:
    def rest(clause: list[int]) -> list[int]:
        return [literal for literal in clause if literal != -true]

    at_most = []
    for literals, bound, weights in case.at_most:
        terms = list(zip(literals, weights, strict=True))
        bound -= sum(weight for literal, weight in terms if literal == true)
        terms = [term for term in terms if abs(term[0]) != abs(true)]
        at_most.append(AtMost([term[0] for term in terms], bound, [term[1] for term in terms]))
    hard = [rest(clause) for clause in case.hard if true not in clause]
    soft = [(rest(clause), weight) for clause, weight in case.soft if true not in clause]
    return Case(case.variables, hard, soft, at_most)


def _shortened(case: Case) -> Iterator[Case]:
    for at, clause in enumerate(case.hard):
        for shorter in _without_one(clause):
            yield case._replace(hard=[*case.hard[:at], shorter, *case.hard[at + 1 :]])
    for at, (clause, weight) in enumerate(case.soft):
        for shorter in _without_one(clause):
            yield _with_soft(case, at, shorter, weight)


def _lightened(case: Case) -> Iterator[Case]:
    for at, (clause, weight) in enumerate(case.soft):
        if isinstance(weight, int) and weight not in (0, 1):
            half = abs(weight) // 2 * (1 if weight > 0 else -1)
            for lighter in dict.fromkeys([1, half or 1]):
                yield _with_soft(case, at, clause, lighter)


def _without_one(clause: list[int]) -> Iterator[list[int]]:
    return (clause[:at] + clause[at + 1 :] for at in range(len(clause)))


def _with_soft(case: Case, at: int, clause: list[int], weight: Number) -> Case:
    return case._replace(soft=[*case.soft[:at], (clause, weight), *case.soft[at + 1 :]])
