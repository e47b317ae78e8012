"""Quadratic objectives over 0 and 1: qbsolv's `.qubo` files, and Biq Mac's sparse matrices."""

from .._kernel import ClauseList
from ..errors import shown, warn
from ..flat import FlatFormula
from ..limits import MAX_VARIABLES
from .source import FormatError, Source, text_lines
from .words import Weight, WordError, integer, number, refusal


def load(source: Source, *, is_qbsolv: bool) -> FlatFormula:
    """The cost is the objective, which is minimised. qbsolv's variable 0 is variable 1."""
    reader = _Reader(is_qbsolv)
    for line_number, line in text_lines(source):
        words = line.partition("#")[0].split()
        try:
            if words and words[0][0] not in "cC%":
                reader.take(words)
        except WordError as error:
            wanted = ("a qbsolv QUBO", "qbsolv") if is_qbsolv else ("a Biq Mac matrix", "edge list")
            raise refusal(source, line_number, error, *wanted) from None
    if reader.variables is None:
        raise FormatError(source, None, f"there is no header `{reader.header}`")
    if reader.promised != reader.entries:
        warn(
            f"{source.name}: the header declares {shown(reader.promised)} entries, but there are "
            f"{reader.entries}" + ": the file may be cut short" * (reader.entries < reader.promised)
        )
    return FlatFormula(reader.variables, ClauseList(), reader.soft, reader.weights)


class _Reader:
    def __init__(self, is_qbsolv: bool) -> None:
        self._is_qbsolv = is_qbsolv
        self.header = "p qubo 0 VARIABLES DIAGONALS COUPLERS" if is_qbsolv else "VARIABLES ENTRIES"
        self.variables: int | None = None
        self.promised = self.entries = 0
        self.soft = ClauseList()
        self.weights: list[Weight] = []
        self._seen: dict[tuple[int, int], Weight] = {}

    def take(self, words: list[str]) -> None:
        if self.variables is None:
            self._read_header(words)
            return
        if len(words) != 3:
            raise WordError(f"expected `ROW COLUMN VALUE`, not {shown(' '.join(words))}")
        row, column = (self._variable(word, self.variables) for word in words[:2])
        value = number(words[2], "matrix entry")
        self.entries += 1
        if not self._is_qbsolv and not self._is_new(row, column, value):
            return
        # In a Biq Mac matrix, an entry off the diagonal stands for both halves.
        for _ in range(1 if self._is_qbsolv or row == column else 2):
            self.soft.append(sorted({-row, -column}, reverse=True))
            self.weights.append(value)

    def _read_header(self, words: list[str]) -> None:
        is_marked = [word.lower() for word in words[:2]] == ["p", "qubo"]
        if is_marked != self._is_qbsolv or len(words) != len(self.header.split()):
            raise WordError(f"expected the header `{self.header}`, not {shown(' '.join(words))}")
        variables, *counts = (integer(word, "count") for word in words[3 * is_marked :])
        if not 0 <= variables <= MAX_VARIABLES:
            raise WordError(f"there are 0 to {MAX_VARIABLES:,} variables, not {shown(variables)}")
        self.variables, self.promised = variables, sum(counts)

    def _variable(self, word: str, variables: int) -> int:
        first = 0 if self._is_qbsolv else 1
        given = integer(word, "variable")
        if not 0 <= given - first < variables:
            last = variables + first - 1
            raise WordError(f"the header has variables {first} to {last}, not {shown(given)}")
        return given - first + 1

    def _is_new(self, row: int, column: int, value: Weight) -> bool:
        if (row, column) in self._seen:
            raise WordError(f"the entry {row} {column} is listed twice")
        mirror = self._seen.get((column, row))
        if mirror not in (None, value):
            raise WordError(f"the matrix is symmetric, but the entry {column} {row} is {mirror}")
        self._seen[row, column] = value
        return mirror is None
