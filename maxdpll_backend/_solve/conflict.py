"""Why a formula has no model: hard constraints and assumptions that clash."""

import itertools

from .._formula import encodings
from .._formula.original import GivenFormula
from .._kernel import Numbering, SatSolver
from ..result import Conflict
from .clash import ByClauses, ByRelaxation, add_clauses, has_model
from .params import (
    CONFLICTS_FOR_ALL_CLAUSES,
    CONFLICTS_PER_TRY,
    MOST_ASSUMED,
    RELAXATION_PER_CONFLICT,
)


class _Judges:
    """Whichever has last settled what the other left open is asked first."""

    def __init__(self, given: GivenFormula, assumptions: list[int]) -> None:
        self._given, self._assumptions = given, assumptions
        self._clauses = ByClauses(given, assumptions)
        self._relaxation: ByRelaxation | None = None
        self._order = [self._ask_clauses]
        # The relaxation of clauses alone shows no more than propagation does.
        if given.at_most:
            self._order.append(self._ask_relaxation)
        #: After a refutation, places that clash.
        self.core: list[int] = []

    def test(self, places: list[int], conflicts: int) -> bool | None:
        for ask in self._order:
            if (answer := ask(places, conflicts)) is not None:
                self._order.sort(key=lambda each: each != ask)
                return answer
        return None

    def _ask_clauses(self, places: list[int], conflicts: int) -> bool | None:
        if (answer := self._clauses.test(places, conflicts)) is False:
            self.core = self._clauses.core()
        return answer

    def _ask_relaxation(self, places: list[int], conflicts: int) -> bool | None:
        self._relaxation = self._relaxation or ByRelaxation(self._given, self._assumptions)
        if (answer := self._relaxation.test(places, conflicts * RELAXATION_PER_CONFLICT)) is False:
            self.core = self._relaxation.core()
        return answer


def find_conflict(given: GivenFormula, assumptions: list[int]) -> Conflict | None:
    """A small conflict, or None if there is a model."""
    judges = _Judges(given, assumptions)
    places = list(range(len(given.hard) + len(given.at_most) + len(assumptions)))
    conflicts = CONFLICTS_PER_TRY
    while (answer := judges.test(places, conflicts)) is None:
        conflicts *= 2
    if answer:
        return None
    needed: list[int] = []
    undecided = judges.core
    assumed = 0
    while undecided and assumed < MOST_ASSUMED:
        assumed += len(needed) + len(undecided)
        candidate = undecided.pop()
        if judges.test(needed + undecided, CONFLICTS_PER_TRY) is False:
            smaller = set(judges.core)
            undecided = [place for place in undecided if place in smaller]
        else:
            needed.append(candidate)

    kept = set(needed + undecided)
    is_kept = (place in kept for place in places)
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
