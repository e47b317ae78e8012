"""Whether some of a formula's hard constraints can hold together, and if not, which clash.

Constraints are known by their places: first the clauses, then the rows, then the assumptions.
"""

import itertools
from collections.abc import Iterable, Iterator

from .._formula import encodings
from .._formula.original import AtMost, GivenFormula
from .._kernel import Numbering, Refuter, SatSolver
from .params import CONFLICT_SLICE


class ByClauses:
    """Asks the SAT solver, in which each constraint has a switch. It can settle any question."""

    def __init__(self, given: GivenFormula, assumptions: list[int]) -> None:
        numbering = Numbering(given.declared, [given.hard])
        constraints: Iterable[Iterable[list[int]]] = itertools.chain(
            ([numbering.inner(clause)] for clause in given.hard),
            (
                encodings.at_most(numbering.inner(literals), bound, numbering, weights)
                for literals, bound, weights in given.at_most
            ),
            ([numbering.inner([literal])] for literal in assumptions),
        )
        self._solver = SatSolver()
        self._switches: list[int] = []
        for clauses in constraints:
            self._switches.append(switch := numbering.fresh())
            self._solver.grow(numbering.variables)  # A row that always holds has no clause.
            add_clauses(self._solver, numbering, ([*clause, -switch] for clause in clauses))
        self._places = {switch: place for place, switch in enumerate(self._switches)}

    def test(self, places: list[int], conflicts: int) -> bool | None:
        return has_model(self._solver, list(map(self._switches.__getitem__, places)), conflicts)

    def core(self) -> list[int]:
        return [self._places[switch] for switch in self._solver.core()]


class ByRelaxation:
    """Asks the linear relaxation. It can count, but leaves most other questions open."""

    def __init__(self, given: GivenFormula, assumptions: list[int]) -> None:
        numbering = Numbering(given.declared, [given.hard])
        self._refuter = Refuter()
        self._places: list[int] = []  # of each row
        self._rows: list[range] = []  # of each place
        for place, (literals, bound, weights) in enumerate(_as_rows(given, assumptions)):
            first = len(self._places)
            terms, bound = encodings.normalised(numbering.inner(literals), bound, weights)
            for part, most in _narrowed(terms, bound, numbering):
                self._refuter.add(encodings.kernel_row(part, most))
                self._places.append(place)
            self._rows.append(range(first, len(self._places)))

    def test(self, places: list[int], ticks: int) -> bool | None:
        return self._refuter.test([row for place in places for row in self._rows[place]], ticks)

    def core(self) -> list[int]:
        return sorted({self._places[row] for row in self._refuter.core()})


def _as_rows(given: GivenFormula, assumptions: list[int]) -> Iterator[AtMost]:
    def some_true(literals: Iterable[int]) -> AtMost:
        negations = [-literal for literal in dict.fromkeys(literals)]
        return AtMost(negations, len(negations) - 1, [])

    yield from map(some_true, given.hard)
    yield from given.at_most
    yield from (some_true([literal]) for literal in assumptions)


def _narrowed(
    terms: encodings.Terms, bound: int, numbering: Numbering
) -> list[tuple[encodings.Terms, int]]:
    if bound < 0:
        return [([], -1)]
    if sum(weight for _, weight in terms) <= bound:
        return []
    return encodings.narrow_rows(terms, bound, numbering.fresh)


def add_clauses(solver: SatSolver, numbering: Numbering, clauses: Iterable[list[int]]) -> None:
    for clause in clauses:
        solver.grow(numbering.variables)
        solver.add([clause])


def has_model(solver: SatSolver, assumed: list[int], conflicts: int) -> bool | None:
    """None if that is still open after so many conflicts. Short calls let Ctrl-C through."""
    give_up = solver.conflicts + conflicts
    solver.assume(assumed)
    while (answer := solver.search(CONFLICT_SLICE, give_up - solver.conflicts)) is None:
        if solver.conflicts >= give_up:
            break
    return answer
