"""A formula as the checker reads it: from the user's own file, or from what `export` writes."""

import copy
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import count, islice

from .._formula.linear import LinearProgram
from .._formula.original import AtMost, GivenFormula, checked_at_most
from .._formula.positive import file_order, positive_weights
from .._formula.rows import Rows
from .._kernel import ClauseList, Valuation
from ..layout import OpbFile, soft_places
from ..weights import Exact


@dataclass
class Statement:
    """The file's objective is `constant` plus the weights of the falsified soft clauses.

    Variables keep the formula's numbers. Each hard clause follows from one constraint of the file,
    and each row is one.
    """

    #: Which file it is, in words.
    source: str
    variables: int
    hard: ClauseList = field(default_factory=ClauseList)
    rows: list[AtMost] = field(default_factory=list)
    soft: ClauseList = field(default_factory=ClauseList)
    weights: list[int] = field(default_factory=list)
    #: For each soft clause, the objective's literal for it. It is "" if there is no such variable.
    payers: list[str] = field(default_factory=list)
    constant: int = 0
    has_objective: bool = True
    #: The formula's cost is the objective times the factor, plus the offset.
    factor: Exact = 1
    offset: Exact = 0
    names: list[str] | None = None
    #: The file's further variables: each is true where its clause holds, or where it does not.
    helpers: dict[int, tuple[list[int], bool]] = field(default_factory=dict)

    @cached_property
    def all_names(self) -> list[str]:
        return self.names or [f"x{variable}" for variable in range(1, self.variables + 1)]

    def completed(self, model: list[int]) -> list[int]:
        """A literal for each of the file's numbered variables."""
        true = set(model)
        literals = [v if v in true else -v for v in range(1, self.variables + 1)]
        if self.helpers:
            true.update(literals)
        for variable, (clause, if_it_holds) in self.helpers.items():
            literals[variable - 1] = (
                -variable if true.isdisjoint(clause) == if_it_holds else variable
            )
        return literals

    def solution(self, model: list[int]) -> tuple[int, list[str]]:
        """The objective of a model of the formula, and all the file's true literals."""
        literals = self.completed(model)
        falsified = Valuation(literals).falsified(self.soft)
        named = [
            name if x > 0 else "~" + name for x, name in zip(literals, self.all_names, strict=False)
        ]
        # Only the checker's own payers are negated: the others are among the numbered variables.
        blockers = [payer[1:] if payer[:1] == "~" else "" for payer in self.payers]
        for position in filter(blockers.__getitem__, falsified):
            blockers[position] = self.payers[position]
        named += filter(None, blockers)
        return self.constant + sum(map(self.weights.__getitem__, falsified)), named

    def add_soft(self, clause: list[int], weight: int, payer: str = "") -> None:
        """Only a clause of fewer than two literals may have a negative weight."""
        if weight < 0:
            self.constant += weight
            if not clause:
                return
            clause, weight = [-clause[0]], -weight
        self.soft.append(clause)
        self.weights.append(weight)
        self.payers.append(payer)


def statement_of(formula: GivenFormula) -> Statement:
    given = _as_it_stands(formula)
    layout = given.layout
    if layout is not None and layout["format"] == "opb" and _fits(layout, given):
        return _opb_file(given, layout)
    if given.at_most or (layout is not None and layout["format"] == "exported opb"):
        return _opb_export(given)
    return _wcnf(given)


def users_file_fits(given: GivenFormula) -> bool:
    """Whether a proof is for the file that the formula was read from."""
    if given.layout is not None and given.layout["format"] == "opb":
        return _fits(given.layout, given)
    return file_order(given) is not None


def _as_it_stands(formula: GivenFormula) -> GivenFormula:
    """With the variables that were added later, and with its groups among its rows."""
    given = copy.copy(formula)
    groups = [AtMost(group, 1, [1] * len(group)) for group in given.groups.rows()]
    given.at_most = groups + given.at_most
    given.declared = max(
        given.declared,
        given.hard.largest_variable(),
        given.soft.largest_variable(),
        *(max(map(abs, row.literals), default=0) for row in given.at_most),
    )
    return given


def _wcnf(given: GivenFormula) -> Statement:
    positive = positive_weights(given, given.declared)
    is_file = positive.layout is not None
    source = (
        "the WCNF file that was read" if is_file else "the formula as `export` writes it in WCNF"
    )
    statement = Statement(source, given.declared + len(positive.satisfiers))
    statement.hard.extend(given.hard)
    statement.hard.extend(ClauseList.copy_of(positive.hard))
    statement.soft, statement.weights = positive.soft, positive.weights
    places = (
        count(len(statement.hard) + 1) if positive.layout is None else soft_places(positive.layout)
    )
    statement.payers = [
        f"~_b{place}" if len(clause) > 1 else ""
        for clause, place in zip(positive.soft, places, strict=False)
    ]
    statement.factor, statement.offset = (
        Fraction(1, given.weights.unit.denominator),
        positive.offset,
    )
    statement.helpers = {
        variable: (clause, True) for variable, clause in positive.satisfiers.items()
    }
    return statement


def _fits(layout: OpbFile, given: GivenFormula) -> bool:
    """Whether the formula is still of the kind that the file gave, with the same rows."""
    rows = Rows()
    for row in layout["rows"]:
        rows.add_at_most(*row)
    return (
        given.weights.unit.denominator == 1
        and all(len(clause) <= 1 for clause in given.soft)
        and (layout["has_objective"] or not given.soft)
        and (layout["names"] is None or given.declared <= len(layout["names"]))
        and given.at_most == [checked_at_most(row, 0) for row in rows.at_most]
    )


def _opb_file(given: GivenFormula, layout: OpbFile) -> Statement:
    statement = Statement("the OPB file that was read", given.declared, given.hard)
    statement.names, statement.has_objective = layout["names"], layout["has_objective"]
    statement.rows = [
        AtMost(literals, bound, weights) for literals, weights, bound in layout["rows"]
    ]
    for clause, multiple in zip(given.soft, given.weights.multiples, strict=True):
        statement.add_soft(clause, multiple * given.weights.unit.numerator)
    return statement


def _opb_export(given: GivenFormula) -> Statement:
    # Rows for all the hard clauses would take longer to make than many a solve does.
    outline = copy.copy(given)
    outline.hard = _samples(given.hard)
    program, unit = LinearProgram(outline).drop_constants(), given.weights.unit
    source = "the formula as `export` writes it in OPB"
    statement = Statement(source, program.variables, factor=Fraction(1, unit.denominator))
    statement.hard.extend(given.hard)
    statement.helpers = {
        variable: (clause, False) for variable, clause in program.falsifiers.items()
    }
    # Such a variable only stands for its soft clause, which the methods do better with.
    payers = {variable for variable in program.falsifiers if program.objective[variable] > 0}
    for variable, slope in program.objective.items():
        weight = slope * unit.numerator
        if variable in payers:
            statement.add_soft(program.falsifiers[variable], weight, f"x{variable}")
        elif weight:
            statement.add_soft([-variable], weight)
    for coefficients, bound in program.rows[len(outline.hard) :]:
        if payers.isdisjoint(coefficients):
            literals = [v if slope > 0 else -v for v, slope in coefficients.items()]
            weights = list(map(abs, coefficients.values()))
            shift = (sum(weights) - sum(coefficients.values())) // 2
            statement.rows.append(AtMost(literals, bound + shift, weights))
        elif len(coefficients) == 1 and bound == 0:  # It stands for a row that nothing meets.
            statement.hard.append([])
    return statement


def _samples(hard: ClauseList) -> ClauseList:
    """Whether an export gets a fixed variable depends on whether any has a row, or an empty one."""
    with_rows = (clause for clause in hard if len(set(clause)) == len(set(map(abs, clause))))
    return ClauseList.copy_of(islice(with_rows, 1) if all(hard) else [[]])
