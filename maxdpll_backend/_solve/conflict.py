"""Why a formula has no model: hard constraints and assumptions that clash."""

import contextlib
import itertools
import math
import time
from typing import NamedTuple

from .._formula import encodings
from .._formula.original import GivenFormula
from .._kernel import Numbering, SatSolver
from ..result import Conflict
from ..steps import STEP, OutOfTime, poll
from .clash import ByClauses, ByRelaxation, Owners, add_clauses, has_model
from .params import (
    CONFLICTS_FOR_ALL_CLAUSES,
    CONFLICTS_PER_TRY,
    MILLISECOND,
    MOST_ASSUMED,
    RELAXATION_PER_CONFLICT,
)


class Clash(NamedTuple):
    parts: set[int]
    #: Whether it was shown that each of them is needed.
    is_minimal: bool


class _Judges:
    """Whichever has last settled what the other left open is asked first."""

    def __init__(
        self, given: GivenFormula, assumptions: list[int], owners: Owners, deadline: float
    ) -> None:
        self._question, self._deadline = (given, assumptions, owners), deadline
        self._clauses = ByClauses(*self._question)
        self._relaxation: ByRelaxation | None = None
        self._order = [self._ask_clauses]
        # The relaxation of clauses alone shows no more than propagation does.
        if given.at_most:
            self._order.append(self._ask_relaxation)
        #: After a refutation, parts that clash.
        self.core: list[int] = []

    def test(self, parts: list[int], conflicts: int) -> bool | None:
        for ask in self._order:
            poll(STEP + len(parts))
            if (answer := ask(parts, conflicts)) is not None:
                self._order.sort(key=lambda each: each != ask)
                return answer
        return None

    def _ask_clauses(self, parts: list[int], conflicts: int) -> bool | None:
        if (answer := self._clauses.test(parts, conflicts)) is False:
            self.core = self._clauses.core()
        return answer

    def _ask_relaxation(self, parts: list[int], conflicts: int) -> bool | None:
        self._relaxation = self._relaxation or ByRelaxation(*self._question)
        left = max(self._deadline - time.monotonic(), 0) * 1000 * MILLISECOND
        ticks = int(min(conflicts * RELAXATION_PER_CONFLICT, left))
        if (answer := self._relaxation.test(parts, ticks)) is False:
            self.core = self._relaxation.core()
        return answer


def find_clash(
    given: GivenFormula, assumptions: list[int], owners: Owners, deadline: float = math.inf
) -> Clash | None:
    """A few parts that clash, or None if there is a model. `OutOfTime` if that is still open.

    With a deadline, for which the caller applies an allowance, it goes on until they are minimal.
    """
    judges = _Judges(given, assumptions, owners, deadline)
    parts = sorted({part for part in owners if part is not None})
    conflicts = CONFLICTS_PER_TRY
    while (answer := judges.test(parts, conflicts)) is None:
        conflicts *= 2
    if answer:
        return None
    needed: list[int] = []
    doubtful: list[int] = []
    untried, conflicts, assumed = judges.core, CONFLICTS_PER_TRY, 0
    with contextlib.suppress(OutOfTime):
        while untried and (assumed < MOST_ASSUMED or deadline < math.inf):
            others = needed + doubtful + untried[:-1]
            assumed += len(others)
            answer = judges.test(others, conflicts)
            if answer is False:
                smaller = set(judges.core)
                doubtful = [part for part in doubtful if part in smaller]
                untried = [part for part in untried if part in smaller]
            else:
                (needed if answer else doubtful).append(untried.pop())
            if not untried and deadline < math.inf:
                untried, doubtful, conflicts = doubtful, [], 2 * conflicts
    return Clash({*needed, *doubtful, *untried}, not doubtful and not untried)


def conflict_among_all(given: GivenFormula, assumptions: list[int]) -> Conflict | None:
    places = range(len(given.hard) + len(given.at_most) + len(assumptions))
    if (clash := find_clash(given, assumptions, places)) is None:
        return None
    is_kept = (place in clash.parts for place in places)
    return Conflict(
        hard=[position for position in range(len(given.hard)) if next(is_kept)],
        at_most=[position for position in range(len(given.at_most)) if next(is_kept)],
        assumptions=[literal for literal in assumptions if next(is_kept)],
    )


def hides_clash(given: GivenFormula, assumptions: list[int]) -> bool:
    """Whether it is a CNF, whose clauses are soft, and a short search does not satisfy them all."""
    is_unweighted = set(given.weights.multiples) == {1} and given.weights.unit == 1
    if not (given.is_cnf or (is_unweighted and not len(given.hard) and not given.at_most)):
        return False
    numbering = Numbering(given.declared, [given.soft, given.hard])
    solver = SatSolver()
    add_clauses(solver, numbering, map(numbering.inner, itertools.chain(given.hard, given.soft)))
    add_clauses(solver, numbering, (numbering.inner([literal]) for literal in assumptions))
    for literals, bound, weights in given.at_most:
        inner = numbering.inner(literals)
        add_clauses(solver, numbering, encodings.at_most(inner, bound, numbering, weights))
    return not has_model(solver, [], CONFLICTS_FOR_ALL_CLAUSES)
