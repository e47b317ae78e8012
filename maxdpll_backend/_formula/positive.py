"""A formula's soft clauses as a WCNF file holds them: with whole weights, none negative."""

from typing import NamedTuple

from .._kernel import ClauseList
from ..layout import WcnfFile
from ..weights import Exact
from .original import GivenFormula


class PositiveWeights(NamedTuple):
    """The formula's cost is theirs over the denominator of its unit, plus `offset`."""

    #: It may be the formula's own list.
    soft: ClauseList
    weights: list[int]
    offset: Exact
    #: A reward is a constant, and a cost for a new variable that these clauses tie to its clause.
    hard: list[list[int]]
    satisfiers: dict[int, list[int]]
    #: The order of the clauses, if it is a file's. Otherwise the hard ones come first.
    layout: WcnfFile | None


def file_order(given: GivenFormula) -> WcnfFile | None:
    """That of the WCNF file that it was read from, if the proof checker reads the same from it."""
    layout = given.layout
    if layout is None or layout["format"] != "wcnf" or given.at_most:
        return None
    is_plain = given.weights.unit.denominator == 1 and min(given.weights.multiples, default=0) >= 0
    has_its_clauses = (layout["hard"], layout["soft"]) == (len(given.hard), len(given.soft))
    return layout if is_plain and has_its_clauses else None


def positive_weights(given: GivenFormula, variables: int) -> PositiveWeights:
    """New variables come after so many. Only a file's own clauses keep a weight of 0."""
    unit, multiples = given.weights.unit, given.weights.multiples
    numerator, layout = unit.numerator, file_order(given)
    if layout is not None or min(multiples, default=1) > 0:
        weights = [multiple * numerator for multiple in multiples]
        return PositiveWeights(given.soft, weights, 0, [], {}, layout)
    offset = unit * sum(min(each, 0) for each in multiples)
    found = PositiveWeights(ClauseList(), [], offset, [], {}, None)
    for clause, multiple in zip(given.soft, multiples, strict=True):
        if multiple < 0:
            variables += 1
            found.satisfiers[variables] = clause
            found.hard.extend([-literal, variables] for literal in clause)
            clause = [-variables]
        if multiple:
            found.soft.append(clause)
            found.weights.append(abs(multiple) * numerator)
    return found
