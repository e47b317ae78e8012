"""An OPB or WBO file as statements, and what its comments declare."""

import re

from ..errors import shown, warn
from .source import FormatError, Source, text_lines
from .words import Weight, WordError, integer, number

_COUNTS = re.compile(r"\s*\*\s*#variable=\s*(\S+)\s+#constraint=\s*(\S+)")
_SCIP_SCALING = re.compile(r"\s*\*\s*Obj\. (scale|offset)\s*:\s*(\S+)")
_UP_TO_SEMICOLON = re.compile(r'(?:[^;"]++|"[^"]*+"|")*+')
_CUT_SHORT = "the file may be cut short"


class Text:
    def __init__(self, source: Source) -> None:
        self._source = source
        #: Each with the line on which it begins, and without its `;`.
        self.statements: list[tuple[int, str]] = []
        self.variables: int | None = None
        self.constraints: int | None = None
        #: SCIP's "scale" and "offset" of the objective.
        self.scaling: dict[str, Weight] = {}
        self.has_semicolons = False
        self._open: list[tuple[int, str]] = []
        for line_number, line in text_lines(source):
            try:
                self._take(line_number, line)
            except WordError as error:
                raise FormatError(source, line_number, str(error)) from None
        if not self.has_semicolons:
            self.statements = self._open
        elif self._open:
            cause = f"the last statement has no closing `;`: {_CUT_SHORT}"
            raise FormatError(source, self._open[0][0], cause)

    def check_that_it_is_whole(self, constraints: int) -> None:
        """Without semicolons, the header and the last line end are the only signs that it is."""
        source = self._source
        is_short = self.constraints is not None and constraints < self.constraints
        if self.constraints not in (None, constraints):
            cause = f"the header declares {shown(self.constraints)} constraints, but there are "
            cause += f"{constraints}" + f": {_CUT_SHORT}" * is_short
            if is_short and not self.has_semicolons:
                raise FormatError(source, None, cause)
            warn(f"{source.name}: {cause}")
        if self.has_semicolons or not self.statements:
            return
        line = self.statements[-1][0]
        if len(self.statements) == 1 and not (constraints and source.has_last_line_end):
            raise FormatError(source, line, f"the only statement has no closing `;`: {_CUT_SHORT}")
        if not source.has_last_line_end:
            warn(f"{source.name}: line {line} has neither a `;` nor a line end: {_CUT_SHORT}")

    def _take(self, line_number: int, line: str) -> None:
        if line.lstrip().startswith("*"):
            self._take_comment(line)
            return
        position = 0
        while piece := _UP_TO_SEMICOLON.match(line, position):
            if piece[0].lstrip().startswith("*"):
                return
            if piece[0].strip():
                self._open.append((line_number, piece[0]))
            if piece.end() == len(line):
                return
            self.has_semicolons, position = True, piece.end() + 1
            if self._open:
                self.statements.append((self._open[0][0], " ".join(s for _, s in self._open)))
                self._open = []

    def _take_comment(self, line: str) -> None:
        if self.variables is None and (counts := _COUNTS.match(line)):
            self.variables = integer(counts[1], "number of variables")
            self.constraints = integer(counts[2], "number of constraints")
        elif scaling := _SCIP_SCALING.match(line):
            value = number(scaling[2], f"objective's {scaling[1]}")
            if scaling[1] == "scale" and not value:
                raise WordError("the objective's scale is 0")
            self.scaling[scaling[1]] = value
