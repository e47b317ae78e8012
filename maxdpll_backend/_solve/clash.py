"""Whether some of a formula's hard constraints can hold together, and if not, which clash.

Constraints have places: first the clauses, then the rows, then the assumptions. Each place belongs
to a part, numbered from 0, which is taken or left as a whole. One of no part always holds.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from .._formula import encodings
from .._formula.original import AtMost, GivenFormula
from .._kernel import Numbering, Refuter, SatSolver
from ..steps import STEP, poll
from .params import CONFLICT_SLICE

#: The part of each place.
Owners = Sequence[int | None]


class ByClauses:
    """Asks the SAT solver, in which each part has a switch. It can settle any question."""

    def __init__(self, given: GivenFormula, assumptions: list[int], owners: Owners) -> None:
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
        self._switches: dict[int, int] = {}
        for part, clauses in zip(owners, constraints, strict=True):
            poll()
            if part is not None and part not in self._switches:
                self._switches[part] = numbering.fresh()
            off = [] if part is None else [-self._switches[part]]
            self._solver.grow(numbering.variables)  # A row that always holds has no clause.
            add_clauses(self._solver, numbering, ([*clause, *off] for clause in clauses))
        self._parts = {switch: part for part, switch in self._switches.items()}

    def test(self, parts: list[int], conflicts: int) -> bool | None:
        return has_model(self._solver, list(map(self._switches.__getitem__, parts)), conflicts)

    def core(self) -> list[int]:
        return [self._parts[switch] for switch in self._solver.core()]


class ByRelaxation:
    """Asks the linear relaxation. It can count, but leaves most other questions open."""

    def __init__(self, given: GivenFormula, assumptions: list[int], owners: Owners) -> None:
        numbering = Numbering(given.declared, [given.hard])
        self._refuter = Refuter()
        self._parts: list[int | None] = []  # of each row
        self._rows: dict[int | None, list[int]] = defaultdict(list)  # of each part
        for part, (literals, bound, weights) in zip(
            owners, _as_rows(given, assumptions), strict=True
        ):
            poll(len(literals))
            terms, bound = encodings.normalised(numbering.inner(literals), bound, weights)
            for narrow, most in _narrowed(terms, bound, numbering):
                self._refuter.add(encodings.kernel_row(narrow, most))
                self._rows[part].append(len(self._parts))
                self._parts.append(part)

    def test(self, parts: list[int], ticks: int) -> bool | None:
        rows = [row for part in [None, *parts] for row in self._rows[part]]
        return self._refuter.test(rows, ticks)

    def core(self) -> list[int]:
        parts = {self._parts[row] for row in self._refuter.core()}
        return sorted(part for part in parts if part is not None)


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
        poll(STEP * STEP)
        if solver.conflicts >= give_up:
            break
    return answer
