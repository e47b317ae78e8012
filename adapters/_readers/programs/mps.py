"""The MPS format, free or in fixed columns."""

import re
from collections.abc import Callable

from ....errors import shown, warn
from ....reader.formats import MPS
from ....reader.source import Source, text_lines
from ....reader.words import WordError, refusal
from ....weights import Exact
from ..._programs.program import Column, Program, Row
from .numbers import extended, finite, limit

_WITH_ARGUMENT = ("NAME", "OBJSENSE", "OBJSENS", "OBJNAME", "QSECTION", "QCMATRIX", "CSECTION")
_ROW_SECTIONS = ("ROWS", "LAZYCONS", "USERCUTS")
_SECTIONS = {
    *_WITH_ARGUMENT,
    *_ROW_SECTIONS,
    *("COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"),
    *("SOS", "SETS", "QUADOBJ", "QMATRIX", "INDICATORS", "GENCONS", "PWLOBJ"),
}
_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))
_SENSES = {"MIN": 1, "MINIMIZE": 1, "MINIMISE": 1, "MAX": -1, "MAXIMIZE": -1, "MAXIMISE": -1}
_BOUNDED_SIDES = {"UP": (1,), "UI": (1,), "LO": (-1,), "LI": (-1,), "FX": (-1, 1)}
_PLAIN_BOUNDS = ("FR", "MI", "PL", "BV")


def read(source: Source) -> Program:
    lines = list(text_lines(source))
    try:
        reader = _Reader(str.split).take(lines)
    except _Fault as fault:
        try:  # Only in fixed columns can a name have a blank.
            reader = _Reader(_fixed_fields).take(lines)
        except _Fault:
            raise refusal(source, fault.line, fault, MPS, MPS) from None
    for doubt in reader.doubts.values():
        warn(f"{source.name}: {doubt}")
    return reader.program


class _Fault(WordError):
    def __init__(self, cause: object, line: int | None) -> None:
        super().__init__(str(cause))
        self.line = line


def _fixed_fields(line: str) -> list[str]:
    words = [word for start, end in _FIELDS if (word := line[start:end].strip())]
    if "".join("".join(words).split()) != "".join(line.split()):
        raise WordError("a word stands outside its columns")
    return words


class _Reader:
    def __init__(self, split: Callable[[str], list[str]]) -> None:
        self.program = Program()
        #: The first of each kind.
        self.doubts: dict[str, str] = {}
        self._split = split
        self._rows: dict[str, tuple[str, Row]] = {}
        self._objective: str | None = None
        self._sense: int | None = None
        self._is_integer = False
        #: For RHS and RANGES, each row's number.
        self._numbers: dict[str, dict[str, Exact | float]] = {"RHS": {}, "RANGES": {}}
        self._sets: dict[str, str] = {}
        self._bounded: set[str] = set()
        self._lowered: set[str] = set()

    def take(self, lines: list[tuple[int, str]]) -> "_Reader":
        section = None
        for number, line in lines:
            try:
                section = self._take_line(line, section)
            except WordError as error:
                raise _Fault(error, number) from None
        if section != "ENDATA":
            raise _Fault(
                "there is no line `ENDATA`, so the file may be cut short", len(lines) or None
            )
        try:
            self._finish()
        except WordError as error:
            raise _Fault(error, None) from None
        return self

    def _take_line(self, line: str, section: str | None) -> str | None:
        """Gives the section of the next one."""
        if not (words := line.split()) or line.startswith("*"):
            if re.match(r"(?i)\*SENSE:\s*max", line):
                self.program.sense = -1
            return section
        first = words[0].upper()
        has_argument = first in _WITH_ARGUMENT and (section is None or not line[0].isspace())
        if first in _SECTIONS and (has_argument or len(words) == 1) and section != "ENDATA":
            if first.startswith("OBJ") and words[1:]:
                self._take_data(first, words[1:])
            return first
        self._take_data(section, words if str(section).startswith("OBJ") else self._split(line))
        return section

    def _take_data(self, section: str | None, words: list[str]) -> None:
        if section in _ROW_SECTIONS:
            self._take_row(words)
        elif section == "COLUMNS":
            self._take_column(words)
        elif section in self._numbers:
            self._take_numbers(section, words)
        elif section == "BOUNDS":
            self._take_bound(words)
        elif section == "OBJNAME":
            self._objective = words[0]
        elif section in ("OBJSENSE", "OBJSENS"):
            if words[0].upper() not in _SENSES:
                raise WordError(f"the sense is MIN or MAX, not {shown(words[0])}")
            self._sense = _SENSES[words[0].upper()]
        elif section in (None, "NAME", "ENDATA"):
            wanted = "nothing after `ENDATA`" if section == "ENDATA" else "`NAME` or `ROWS`"
            raise WordError(f"expected {wanted}, not {shown(words[0])}")
        else:
            raise WordError(f"the section {section} is not supported: only linear rows are")

    def _take_row(self, words: list[str]) -> None:
        if len(words) != 2 or words[0].upper() not in ("N", "L", "G", "E"):
            raise WordError(f"a row is N, L, G or E and a name, not {shown(' '.join(words))}")
        kind, name = words[0].upper(), words[1]
        if name in self._rows:
            raise WordError(f"there is already a row {shown(name)}")
        self._rows[name] = kind, Row(name, {})
        if kind == "N" and self._objective is None:
            self._objective = name

    def _take_column(self, words: list[str]) -> None:
        if len(words) > 2 and words[1].upper() == "'MARKER'":
            if words[2].upper() not in ("'INTORG'", "'INTEND'"):
                raise WordError(f"the marker {shown(words[2])} is not supported")
            self._is_integer = words[2].upper() == "'INTORG'"
            return
        name = words[0]
        if name not in self.program.columns:
            self.program.columns[name] = Column(is_integer=self._is_integer)
        for row, word in self._pairs(words[1:]):
            if name in row.coefficients:
                raise WordError(f"{shown(name)} has a second coefficient in {shown(row.name)}")
            row.coefficients[name] = finite(word)

    def _take_numbers(self, section: str, words: list[str]) -> None:
        has_set = len(words) % 2
        pairs = self._pairs(words[has_set:])
        if not has_set or self._is_first_set(section, words[0]):
            for row, word in pairs:
                if row.name in self._numbers[section]:
                    raise WordError(f"{shown(row.name)} has a second number in {section}")
                self._numbers[section][row.name] = extended(word)

    def _pairs(self, words: list[str]) -> list[tuple[Row, str]]:
        if len(words) not in (2, 4):
            raise WordError("expected a name, then once or twice a row and a number")
        for name in words[::2]:
            if name not in self._rows:
                raise WordError(f"there is no row {shown(name)}")
        return [(self._rows[words[at]][1], words[at + 1]) for at in range(0, len(words), 2)]

    def _take_bound(self, words: list[str]) -> None:
        kind, columns = words[0].upper(), self.program.columns
        if kind not in _BOUNDED_SIDES and kind not in _PLAIN_BOUNDS:
            kinds = ", ".join([*_BOUNDED_SIDES, *_PLAIN_BOUNDS])
            raise WordError(f"a bound is one of {kinds}, not {shown(' '.join(words))}")
        if not 2 + (kind in _BOUNDED_SIDES) <= len(words) <= 4:
            raise WordError(f"expected {kind}, a set's name, a variable and perhaps a number")
        has_set = len(words) == 4 or (
            kind in _PLAIN_BOUNDS
            and len(words) == 3
            and (words[2] in columns or words[1] not in columns)
        )
        if (name := words[1 + has_set]) not in columns:
            raise WordError(f"there is no variable {shown(name)}")
        if has_set and not self._is_first_set("BOUNDS", words[1]):
            return
        column = columns[name]
        for side in _BOUNDED_SIDES.get(kind, ()):
            end = limit(extended(words[-1]), side, of_variable=True)
            setattr(column, "upper" if side > 0 else "lower", end)
        if kind in ("FR", "MI", "BV"):
            column.lower = 0 if kind == "BV" else None
        if kind in ("FR", "PL", "BV"):
            column.upper = 1 if kind == "BV" else None
        column.is_integer |= kind in ("BV", "UI", "LI")
        self._bounded.add(name)
        if kind not in ("UP", "UI", "PL"):
            self._lowered.add(name)

    def _is_first_set(self, section: str, name: str) -> bool:
        if (first := self._sets.setdefault(section, name)) != name:
            doubt = (
                f"{section} has the sets {shown(first)} and {shown(name)}, and the first is used"
            )
            self.doubts.setdefault(section, doubt)
        return first == name

    def _finish(self) -> None:
        program, sides = self.program, self._numbers["RHS"]
        if self._objective is not None:
            if self._objective not in self._rows:
                raise WordError(f"there is no row {shown(self._objective)} to be the objective")
            program.objective = self._rows[self._objective][1].coefficients
            if isinstance(constant := sides.get(self._objective, 0), float):
                raise WordError("the objective's constant is infinite")
            program.constant = -constant
        if self._sense is None and program.sense < 0:
            self.doubts["sense"] = (
                "it is maximised, as PuLP's comment says. Solvers that skip comments minimise it."
            )
        program.sense = self._sense or program.sense
        for name, (kind, row) in self._rows.items():
            if kind != "N":
                _set_limits(row, kind, sides.get(name, 0), self._numbers["RANGES"].get(name))
                program.rows.append(row)
        for variable, column in program.columns.items():
            if column.is_integer and variable not in self._bounded:
                column.upper = 1
                self.doubts.setdefault(
                    "binary",
                    f"integers with no bound, such as {shown(variable)}, are read as binary. Some "
                    "solvers read them as unbounded.",
                )
            if variable not in self._lowered and (column.upper or 0) < 0:
                column.lower = None
                self.doubts.setdefault(
                    "negative",
                    f"{shown(variable)} has a negative upper bound, so its lower one is read as "
                    "minus infinity. Some solvers keep it at 0.",
                )


def _set_limits(row: Row, kind: str, side: Exact | float, width: Exact | float | None) -> None:
    if width is None:
        row.lower = None if kind == "L" else limit(side, -1)
        row.upper = None if kind == "G" else limit(side, 1)
        return
    is_downward = kind == "L" or (kind == "E" and width < 0)
    size = max(width, -width)
    lower, upper = (side - size, side) if is_downward else (side, side + size)
    row.lower, row.upper = limit(lower, -1), limit(upper, 1)
