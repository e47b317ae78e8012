"""Why a formula has no model: hard constraints and assumptions that clash."""

import itertools
from collections.abc import Iterable

from .._formula import encodings
from .._formula.original import GivenFormula
from .._kernel import Numbering, SatSolver
from ..result import Conflict
from .params import CONFLICT_SLICE, CONFLICTS_FOR_ALL_CLAUSES, CONFLICTS_PER_TRY, MOST_ASSUMED
from .run import FOREVER


def find_conflict(given: GivenFormula, assumptions: list[int]) -> Conflict | None:
    """A small conflict, or None if there is a model."""
    numbering = Numbering(given.declared, [given.hard])
    constraints: Iterable[Iterable[list[int]]] = itertools.chain(
        ([numbering.inner(clause)] for clause in given.hard),
        (
            encodings.at_most(numbering.inner(literals), bound, numbering, weights)
            for literals, bound, weights in given.at_most
        ),
        ([numbering.inner([literal])] for literal in assumptions),
    )
    solver, switches = SatSolver(), []
    for clauses in constraints:
        switches.append(numbering.fresh())
        solver.grow(numbering.variables)  # A row that always holds has no clause.
        _add(solver, numbering, ([*clause, -switches[-1]] for clause in clauses))

    if _has_model(solver, switches, FOREVER):
        return None
    needed: list[int] = []
    undecided = solver.core()
    assumed = 0
    while undecided and assumed < MOST_ASSUMED:
        assumed += len(needed) + len(undecided)
        candidate = undecided.pop()
        if _has_model(solver, needed + undecided, CONFLICTS_PER_TRY) is False:
            smaller = set(solver.core())
            undecided = [switch for switch in undecided if switch in smaller]
        else:
            needed.append(candidate)

    kept = set(needed + undecided)
    is_kept = (switch in kept for switch in switches)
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
    _add(solver, numbering, map(numbering.inner, itertools.chain(given.hard, given.soft)))
    _add(solver, numbering, (numbering.inner([literal]) for literal in assumptions))
    for literals, bound, weights in given.at_most:
        inner = numbering.inner(literals)
        _add(solver, numbering, encodings.at_most(inner, bound, numbering, weights))
    return not _has_model(solver, [], CONFLICTS_FOR_ALL_CLAUSES)


def _add(solver: SatSolver, numbering: Numbering, clauses: Iterable[list[int]]) -> None:
    for clause in clauses:
        solver.grow(numbering.variables)
        solver.add([clause])


def _has_model(solver: SatSolver, assumed: list[int], conflicts: int) -> bool | None:
    """None if that is still open after so many conflicts. Short calls let Ctrl-C through."""
    give_up = solver.conflicts + conflicts
    solver.assume(assumed)
    while (answer := solver.search(CONFLICT_SLICE, give_up - solver.conflicts)) is None:
        if solver.conflicts >= give_up:
            break
    return answer
