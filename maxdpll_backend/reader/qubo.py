"""Quadratic objectives: qbsolv's `.qubo` files, Biq Mac's sparse matrices and dimod's COO."""

from collections.abc import Iterator
from fractions import Fraction

from .._kernel import ClauseList
from ..errors import shown, warn
from ..flat import FlatFormula
from ..limits import MAX_VARIABLES
from ..weights import exact_sum, negated
from . import formats
from .source import FormatError, Source, text_lines
from .words import Weight, WordError, addable, integer, number, refusal, simplest

#: Two variables, which are the same for a linear term, and the coefficient.
_Entry = tuple[int, int, Weight]
_SoftClauses = Iterator[tuple[list[int], Weight]]


def load(source: Source, format: str, *, maximize: bool) -> FlatFormula:
    """The cost is the objective, or its negation. A file's variable 0 is variable 1."""
    reader = _READERS[format](source)
    for line_number, line in text_lines(source):
        try:
            reader.take(line)
        except WordError as error:
            raise refusal(source, line_number, error, reader.name, *reader.lookalikes) from None
    reader.finish()
    soft, weights = ClauseList(), []
    for clause, weight in reader.clauses(-1 if maximize else 1):
        soft.append(clause)
        weights.append(weight)
    return FlatFormula(
        reader.variables, ClauseList(), soft, addable(weights), sense=-1 if maximize else 1
    )


class _Reader:
    """Lines of `ROW COLUMN VALUE`, after a header that counts the variables and the entries."""

    name: str
    #: What `format_of` may take a file of this format for.
    lookalikes: tuple[str, ...]
    header: str
    first_variable = 0

    def __init__(self, source: Source) -> None:
        self.variables = 0
        self._source = source
        self._entries: list[_Entry] = []
        self._promised: int | None = None
        self._listed = 0

    def take(self, line: str) -> None:
        words = line.partition("#")[0].split()
        if not words or words[0][0] in "cC%":
            return
        if self.header and self._promised is None:
            self._read_header(words)
            return
        if len(words) != 3:
            raise WordError(f"expected `ROW COLUMN VALUE`, not {shown(' '.join(words))}")
        row, column = map(self._variable, words[:2])
        self._listed += 1
        self._add(row, column, number(words[2], "matrix entry"))

    def finish(self) -> None:
        if self._promised is None:
            raise FormatError(self._source, None, f"there is no header `{self.header}`")
        if self._promised != self._listed:
            warn(
                f"{self._source.name}: the header declares {shown(self._promised)} entries, but "
                f"there are {self._listed}"
                + ": the file may be cut short"
                * (self._listed < self._promised)
            )

    def clauses(self, sense: int) -> _SoftClauses:
        for row, column, value in self._entries:
            yield sorted({-row, -column}, reverse=True), value if sense > 0 else negated(value)

    def _add(self, row: int, column: int, value: Weight) -> None:
        self._entries.append((row, column, value))

    def _read_header(self, words: list[str]) -> None:
        is_marked = [word.lower() for word in words[:2]] == ["p", "qubo"]
        if is_marked != self.header.startswith("p") or len(words) != len(self.header.split()):
            raise WordError(f"expected the header `{self.header}`, not {shown(' '.join(words))}")
        variables, *counts = (integer(word, "count") for word in words[3 * is_marked :])
        if not 0 <= variables <= MAX_VARIABLES:
            raise WordError(f"there are 0 to {MAX_VARIABLES:,} variables, not {shown(variables)}")
        self.variables, self._promised = variables, sum(counts)

    def _variable(self, word: str) -> int:
        first, given = self.first_variable, integer(word, "variable")
        if not 0 <= given - first < self.variables:
            last = self.variables + first - 1
            raise WordError(f"the header has variables {first} to {last}, not {shown(given)}")
        return given - first + 1


class _Qbsolv(_Reader):
    name, lookalikes = formats.QBSOLV, (formats.QBSOLV,)
    header = "p qubo 0 VARIABLES DIAGONALS COUPLERS"


class _BiqMac(_Reader):
    name, lookalikes = "a Biq Mac matrix", (formats.EDGE_LIST,)
    header, first_variable = "VARIABLES ENTRIES", 1

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self._seen: dict[tuple[int, int], Weight] = {}

    def _add(self, row: int, column: int, value: Weight) -> None:
        if (row, column) in self._seen:
            raise WordError(f"the entry {row} {column} is listed twice")
        mirror = self._seen.get((column, row))
        if mirror not in (None, value):
            raise WordError(f"the matrix is symmetric, but the entry {column} {row} is {mirror}")
        self._seen[row, column] = value
        if mirror is None:  # An entry off the diagonal stands for both halves.
            self._entries += [(row, column, value)] * (1 if row == column else 2)


class _Coo(_Reader):
    """It has no header, but may name its kind of variable in a comment."""

    name, lookalikes = formats.COO, (formats.EDGE_LIST, formats.ADJACENCY_LISTS)
    header = ""
    _vartype: str | None = None

    def take(self, line: str) -> None:
        if "#" in line and (named := formats.VARTYPE.match(line.encode())):
            vartype = named[1].decode().upper()
            if vartype not in ("BINARY", "SPIN"):
                raise WordError(f"the vartype is BINARY or SPIN, not {shown(named[1].decode())}")
            if self._vartype not in (None, vartype):
                raise WordError(f"the vartype is {vartype} here, but {self._vartype} above")
            self._vartype = vartype
        super().take(line)

    def finish(self) -> None:
        if self._vartype is None:
            warn(
                f"{self._source.name}: it is read as {formats.COO} with variables of 0 or 1, but "
                "they could be spins. Begin it with `# vartype=BINARY` or `# vartype=SPIN`."
            )

    def clauses(self, sense: int) -> _SoftClauses:
        return self._spin_clauses(sense) if self._vartype == "SPIN" else super().clauses(sense)

    def _spin_clauses(self, sense: int) -> _SoftClauses:
        """True is +1. Each term is its least value, and twice its size where it is not that."""
        sizes = []
        for row, column, value in self._entries:
            sizes.append(abs(Fraction(value)))
            weight, costly = simplest(2 * sizes[-1]), row if (value > 0) == (sense > 0) else -row
            if row == column:
                yield [-costly], weight
            else:
                yield [-costly, -column], weight
                yield [costly, column], weight
        yield [], simplest(-exact_sum(sizes))

    def _variable(self, word: str) -> int:
        given = integer(word, "variable")
        if not 0 <= given < MAX_VARIABLES:
            raise WordError(f"a variable is from 0 to {MAX_VARIABLES - 1:,}, not {shown(given)}")
        self.variables = max(self.variables, given + 1)
        return given + 1


_READERS: dict[str, type[_Reader]] = {"qbsolv": _Qbsolv, "biqmac": _BiqMac, "coo": _Coo}
FORMATS = tuple(_READERS)
