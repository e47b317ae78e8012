"""Linear OPB files: the competitions' syntax, and the older one with `*` and names."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from .._kernel import ClauseList
from ..errors import shown, warn
from ..flat import FlatFormula
from ..limits import MAX_VARIABLES
from ..rows import Rows
from .source import FormatError, Source, text_lines
from .words import Weight, WordError, integer, number, refusal

_COUNTS = re.compile(r"\s*\*\s*#variable=\s*(\S+)\s+#constraint=\s*(\S+)")
_OBJECTIVE = re.compile(r"(?i)\s*(min|max|soft)\s*:")
_RELATION = re.compile(r"([<>]=?|=)")
_TERM = re.compile(
    r"\s*+([-+]?+)\s*+((?:[\d.][\d.,]*+(?:[eE][-+]?\d++(?=[\s*]|$))?+)?+)\s*+(\*?+)\s*+(~?+)"
    r"((?:[^\W\d][^\s*+~:-]*+)?+)\s*+"
)
_NUMBERED = re.compile(r"x([1-9][0-9]{0,8})")

#: Coefficients and literals. A literal of 0 stands for the constant 1.
_Sum = list[tuple[Weight, int]]


def load(source: Source) -> FlatFormula:
    """The cost is the file's objective, or its negation if that is maximised."""
    reader = _Reader()
    try:
        for statement in reader.statements(source):
            reader.take(statement)
    except WordError as error:
        raise refusal(source, reader.line, error, "a linear OPB file", "OPB") from None
    if reader.promised is not None and reader.promised != len(reader.constraints):
        count = len(reader.constraints)
        warn(
            f"{source.name}: the header declares {shown(reader.promised)} constraints, but there "
            f"are {count}" + ": the file may be cut short" * (count < reader.promised)
        )
    try:
        return reader.formula()
    except WordError as error:
        raise FormatError(source, None, str(error)) from None


class _Reader:
    def __init__(self) -> None:
        #: Where the statement that is being read began.
        self.line = 0
        self.promised: int | None = None
        self.constraints: list[tuple[_Sum, str]] = []
        self._declared = 0
        self._objective: _Sum | None = None
        self._sense = 1
        self._numbers: dict[str, int] = {}

    def statements(self, source: Source) -> Iterator[str]:
        pieces: list[str] = []
        for line_number, line in text_lines(source):
            if not pieces:
                self.line = line_number
            if line.lstrip().startswith("*"):
                if self.promised is None and (counts := _COUNTS.match(line)):
                    self._declared = integer(counts[1], "number of variables")
                    self.promised = integer(counts[2], "number of constraints")
                continue
            *ended, rest = line.split(";")
            for piece in ended:
                if piece.lstrip().startswith("*") and not pieces:
                    rest = ""
                    break
                yield " ".join([*pieces, piece])
                pieces, self.line = [], line_number
            if rest.strip() and not (ended and rest.lstrip().startswith("*")):
                pieces.append(rest)
        if pieces:
            raise WordError("the last statement has no closing `;`: the file may be cut short")

    def take(self, statement: str) -> None:
        if objective := _OBJECTIVE.match(statement):
            if objective[1].lower() == "soft":
                raise WordError("this is a WBO file, with soft constraints: only OPB is read")
            if self._objective is not None:
                raise WordError("there is a second objective")
            if _RELATION.search(statement):
                raise WordError("the objective has no closing `;`")
            self._sense = -1 if objective[1].lower() == "max" else 1
            self._objective = self._sum(statement[objective.end() :])
        elif statement.strip():
            parts = _RELATION.split(statement)
            if len(parts) != 3:
                raise WordError(
                    "expected one constraint such as `+2 x1 -1 x2 >= 1 ;`, not "
                    + shown(statement.strip())
                )
            bound = number(re.sub(r"^([-+])\s+", r"\1", parts[2].strip()), "bound")
            self.constraints.append(([*self._sum(parts[0]), (-Fraction(bound), 0)], parts[1]))

    def formula(self) -> FlatFormula:
        given = [_NUMBERED.fullmatch(name) for name in self._numbers]
        numbers = [0, *(int(match[1]) for match in given if match)]
        names = None
        if all(given):
            variables = max(self._declared, *numbers)
        else:
            variables, numbers = len(given), list(range(len(given) + 1))
            names = {number: name for name, number in self._numbers.items()}
        if variables > MAX_VARIABLES:
            raise WordError(f"{shown(variables)} variables are past the limit of {MAX_VARIABLES:,}")
        literal = [*numbers, *(-number for number in numbers[:0:-1])].__getitem__

        rows = Rows()
        for terms, relation in self.constraints:
            _add_constraint(rows, [(factor, literal(each)) for factor, each in terms], relation)
        objective = [(factor, literal(each)) for factor, each in self._objective or () if factor]
        soft = ClauseList.copy_of([-each] if each else [] for _, each in objective)
        weights = [factor if self._sense > 0 else _negated(factor) for factor, _ in objective]
        hard = ClauseList.copy_of(rows.clauses)
        return FlatFormula(
            variables,
            hard,
            soft,
            weights,
            rows.at_most,
            names=names,
            sense=self._sense,
            is_opb=True,
        )

    def _sum(self, text: str) -> _Sum:
        terms: _Sum = []
        position, text = 0, text.strip()
        while position < len(text):
            match = _TERM.match(text, position)
            assert match is not None
            sign, digits, star, negation, name = match.groups()
            if terms and terms[-1][1] and name and not sign and not digits:
                raise WordError(
                    f"{shown(name)} multiplies another variable: this is non-linear OPB, and only "
                    "linear OPB is read"
                )
            is_constant = digits and not (name or star or negation) and (sign or not terms)
            if not is_constant and (not name or (star and not digits)):
                raise WordError(f"expected a term such as `+2 x1`, not {shown(text[position:])}")
            variable = self._numbers.setdefault(name, len(self._numbers) + 1) if name else 0
            factor = number(sign + (digits or "1"), "coefficient")
            terms.append((factor, -variable if negation else variable))
            position = match.end()
        return terms


def _add_constraint(rows: Rows, terms: _Sum, relation: str) -> None:
    """The terms' sum stands in this relation to 0."""
    exact: dict[int, int | Fraction] = defaultdict(int)
    for factor, literal in terms:
        exact[literal] += factor if isinstance(factor, int) else Fraction(factor)
    scale = math.lcm(*(factor.denominator for factor in exact.values()))
    constant = int(exact.pop(0) * scale)
    for sign in {"<": [1], ">": [-1], "=": [1, -1]}[relation[0]]:
        weights = [int(sign * scale * factor) for factor in exact.values()]
        rows.add_at_most(list(exact), weights, -sign * constant - (relation in ("<", ">")))


def _negated(weight: Weight) -> Weight:
    """A Decimal's own minus would round it."""
    return weight.copy_negate() if isinstance(weight, Decimal) else -weight
