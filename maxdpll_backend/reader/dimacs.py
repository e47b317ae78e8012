"""CNF and WCNF files. The compiled parser reads the ordinary words, and this module the rest."""

import math
import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from .._kernel import Parser
from ..errors import shown, warn
from ..flat import FlatFormula
from ..layout import WcnfFile
from ..limits import MAX_VARIABLES
from . import words
from .formats import EDGE_LIST, FORMULA, MCNF, first_data_line, format_of_lines, mistaken_for
from .lint import Lint, are_weights_literals
from .source import FormatError, Source
from .words import Weight, WordError

_WORD = re.compile(rb"\S+")
_RELATIONS = ("<=", ">=")
# The compiled parser reads weights of up to 36 digits, so a top beyond this is never reached.
_BEYOND_PARSED_WEIGHTS = 10**36
_HEADERLESS = (
    "without a header, each clause's first number {} read as its weight. Add `p cnf VARIABLES "
    "CLAUSES`, or give the format cnf. If they are weights, {}give the format wcnf."
)


class _Header(NamedTuple):
    variables: int
    clauses: int

    def faults(self, variables: int, clauses: int, slip: str | None) -> list[str]:
        """Where the body disagrees. Variables that no clause names are common, and no fault."""
        faults = []
        if clauses != self.clauses:
            fault = f"the header declares {shown(self.clauses)} clauses, but there are {clauses}"
            cause = slip or "the file may be cut short" * (clauses < self.clauses)
            faults.append(f"{fault}: {cause}" if cause else fault)
        if variables > self.variables:
            faults.append(
                f"the header declares {self.variables} variables, but a clause names {variables}"
            )
        return faults


def load(source: Source, format: str | None, *, keep_comments: bool) -> FlatFormula:
    """A `format` that is given, "cnf" or "wcnf", says how to take a file with no header."""
    return _Reader(source, format, keep_comments).read()


class _Reader:
    def __init__(self, source: Source, format: str | None, keep_comments: bool) -> None:
        self._source, self._format = source, format
        self._parser = Parser(MAX_VARIABLES, keep_comments)
        self._parser.has_weights = format != "cnf"
        self._lint = Lint()
        self._header: _Header | None = None
        self._top: Weight | None = None
        self._weights: list[Weight] = []
        self._at_most: list[list[Any]] = []
        self._has_fractions = False

    def read(self) -> FlatFormula:
        parser = self._parser
        try:
            for block in self._source:
                self._read_and_examine(block)
        except WordError as error:
            raise self._refusal(parser.line, str(error)) from None
        if parser.in_clause:
            cause = "the last clause has no closing 0: the file may be cut short"
            raise self._refusal(parser.clause_line, cause)
        return self._formula()

    def _read_and_examine(self, block: bytes) -> None:
        parser = self._parser
        line, in_clause, irregularities = parser.line, parser.in_clause, parser.irregularities
        try:
            self._read_block(block)
        finally:
            if parser.irregularities > irregularities:
                self._lint.examine(block, line, in_clause=in_clause, has_weights=parser.has_weights)

    def _refusal(self, line: int, cause: str) -> FormatError:
        slip = self._lint.likely(0, is_known_faulty=False)
        if slip and not ("closing 0" in slip and "closing 0" in cause):
            cause += f" ({slip})"
        return words.refusal(self._source, line, WordError(cause), FORMULA, FORMULA)

    def _read_block(self, block: bytes) -> None:
        try:
            at = 0
            while word := _WORD.match(block, self._parser.scan(block, at, self._weights)):
                at = self._read_word(word)
        except MemoryError:
            # CPython allocates as it unwinds a long function, and spins for ever if it cannot.
            self._weights.clear()
            self._at_most.clear()
            raise

    def _read_word(self, match: re.Match[bytes]) -> int:
        """Reads a word that the parser stopped at. Returns where the parser goes on."""
        parser, word = self._parser, match[0].decode()
        if word in ("p", "P"):
            return self._read_line(match, self._read_header)
        if not parser.in_clause:
            if parser.has_weights:
                if words.is_infinity(word):
                    parser.begin_clause(True)
                elif word[0] == "o" and word[1:].isdigit():
                    # Its hard clauses come first, so the start of a long file does not tell.
                    raise WordError(mistaken_for(MCNF, FORMULA))
                else:
                    self._begin_clause(words.number(word))
                return match.end()
            if word in ("h", "H"):
                raise WordError("a `p cnf` file has no hard clauses: use `p wcnf`, or no header")
            self._begin_clause(1)
        if word == "w" or word.startswith(_RELATIONS):
            return self._read_line(match, self._read_at_most)
        if word in ("h", "H"):
            raise WordError(f"the clause begun on line {parser.clause_line} has no closing 0")
        parser.add_literal(words.literal(word))
        return match.end()

    @staticmethod
    def _read_line(match: re.Match[bytes], read: Callable[[list[str]], None]) -> int:
        end = match.string.index(b"\n", match.start())
        line = re.sub(rb"[<>]=", rb" \g<0> ", match.string[match.start() : end])
        read([word.decode() for word in line.split()])
        return end

    def _begin_clause(self, weight: Weight) -> None:
        is_hard = self._top is not None and weight >= self._top
        self._parser.begin_clause(is_hard)
        if not is_hard:
            self._weights.append(weight)
            self._has_fractions |= type(weight) is Fraction

    def _read_header(self, line: list[str]) -> None:
        parser = self._parser
        if self._header is not None:
            raise WordError("a second header: a file holds one formula")
        if parser.clause_line:
            raise WordError("the header must come before the clauses")
        kind = "".join(line[1:2]).lower().removesuffix("+")
        if len(line) not in {"cnf": (4,), "wcnf": (4, 5)}.get(kind, ()):
            raise WordError(
                "expected `p cnf VARIABLES CLAUSES` or `p wcnf VARIABLES CLAUSES [TOP]`, not "
                + shown(" ".join(line[:6]))
            )
        variables = words.integer(line[2], "number of variables")
        clauses = words.integer(line[3], "number of clauses")
        if min(variables, clauses) < 0:
            raise WordError("a count in the header is negative")
        if variables > MAX_VARIABLES:
            raise WordError(f"{shown(variables)} variables are past the limit of {MAX_VARIABLES:,}")
        self._header = _Header(variables, clauses)
        parser.has_weights = kind == "wcnf"
        if line[4:] and not words.is_infinity(line[4]):
            self._top = words.number(line[4], "top weight")
            if self._top <= 0:
                raise WordError(f"the top weight {shown(line[4])} is not positive")
            parser.set_top(min(math.ceil(self._top), _BEYOND_PARSED_WEIGHTS))

    def _read_at_most(self, line: list[str]) -> None:
        """Takes the rest of PySAT's `1 2 3 <= 2`, from the relation, or of `w 2*1 3*2 >= 2`."""
        parser = self._parser
        if parser.clause_line != parser.line:
            raise WordError(f"the clause begun on line {parser.clause_line} has no closing 0")
        if not parser.clause_is_hard:
            if parser.has_weights:
                raise WordError("an at-most constraint is hard: begin it with h or the top weight")
            self._weights.pop()
        literals = parser.withdraw_clause()
        is_weighted = line[0] == "w"
        if len(line) > 2 and line[-3] in _RELATIONS and line[-1] == "0":
            line = line[:-1]
        is_misplaced = bool(literals) if is_weighted else len(line) != 2
        if is_misplaced or len(line) < 2 or line[-2] not in _RELATIONS:
            raise WordError("expected an at-most constraint, as `1 2 3 <= 1` or `w 2*1 3*2 <= 4`")
        factors = [1] * len(literals)
        for term in line[1:-2]:
            factor, star, literal = term.partition("*")
            if not star or not words.literal(literal):
                raise WordError(f"expected a term such as 2*-7, not {shown(term)}")
            factors.append(words.integer(factor, "coefficient"))
            literals.append(words.literal(literal))
        bound = words.integer(line[-1], "bound")
        if line[-2] == ">=":
            literals, bound = [-literal for literal in literals], sum(factors) - bound
        self._at_most.append([literals, bound, factors] if is_weighted else [literals, bound])

    def _formula(self) -> FlatFormula:
        hard, soft, weights = self._parser.hard, self._parser.soft, self._weights
        variables = max(
            hard.largest_variable(),
            soft.largest_variable(),
            max((abs(literal) for each in self._at_most for literal in each[0]), default=0),
        )
        if self._header is not None:
            self._check_counts(self._header, variables)
            variables = max(variables, self._header.variables)
        else:
            self._check_headerless(variables)
        if self._has_fractions:
            weights = words.addable(weights)
        comments = [line.rstrip() for line in self._parser.comments().split("\n")[:-1]]
        formula = FlatFormula(
            variables, hard, soft, weights, self._at_most, top=self._top, comments=comments
        )
        if self._header is None and self._parser.has_weights and not self._at_most:
            switches = self._parser.switches()
            formula._layout = WcnfFile(
                format="wcnf", hard=len(hard), soft=len(soft), switches=switches
            )
        return formula

    def _check_counts(self, header: _Header, variables: int) -> None:
        clauses = len(self._parser.hard) + len(self._parser.soft) + len(self._at_most)
        slip = None
        if clauses != header.clauses:
            slip = self._lint.likely(variables, is_known_faulty=True)
        if faults := header.faults(variables, clauses, slip):
            self._warn("; ".join(faults))

    def _check_headerless(self, variables: int) -> None:
        source, soft = self._source, self._parser.soft
        if not self._parser.hard and not self._at_most:
            if not source.head.strip() and not soft:
                self._warn("the file is empty")
            elif soft and self._format is None:
                self._check_that_it_is_wcnf()
        if slip := self._lint.likely(variables, is_known_faulty=False):
            self._warn(slip)

    def _check_that_it_is_wcnf(self) -> None:
        """With no header and no `h`, nothing in the file says so."""
        source, soft = self._source, self._parser.soft
        line = first_data_line(source.head)
        if found := format_of_lines(source.head):
            raise FormatError(source, line, mistaken_for(found, FORMULA))
        suffix = source.suffix
        is_signed = min(self._weights) < 0
        is_cnf = (is_signed or suffix != "wcnf") and are_weights_literals(self._weights, soft)
        if suffix == "cnf" or (is_cnf and is_signed and suffix not in ("wcnf", None)):
            raise FormatError(
                source, line, _HEADERLESS.format("would be", "name the file .wcnf or ")
            )
        if is_cnf:
            self._warn(f"line {line} looks like a CNF's, but " + _HEADERLESS.format("is", ""))
        elif suffix != "wcnf" and len(soft) > 1 and not soft.literal_count:
            self._warn(f"from line {line} on every clause is empty, so this may be {EDGE_LIST}")

    def _warn(self, message: str) -> None:
        warn(f"{self._source.name}: {message}")
