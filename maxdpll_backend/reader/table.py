"""Spreadsheets saved as text, whatever their delimiter."""

import contextlib
import csv
import functools
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from ..errors import shown
from .source import FormatError, Source
from .words import Weight, WordError, number

_DELIMITERS = "\t;,|"
_SAMPLED_ROWS = 50
_INNER_TAB = re.compile(r"[^\s;,|]\t[^\s;,|]")
CURRENCY_SIGNS = "$€£¥"
_CURRENCY = re.compile(rf"^([-+]?)\s*[{CURRENCY_SIGNS}]\s*|(?<!\s)\s*+[{CURRENCY_SIGNS}]$")
_WHOLE = r"([-+]?[1-9]\d{0,2})((?:([,.'’\s])\d{3})(?:\3\d{3})*)"  # noqa: RUF001
_GROUPED = re.compile(_WHOLE + r"(?:(?!\3)[.,](\d+))?")

_DECIMAL = re.compile(r"[-+]?(?:\d+([.,])(?:\d\d?|\d{4,})|0([.,])\d+)")


class Table:
    """Rows of trimmed cells. Empty rows, and lines that start with `# `, are left out."""

    def __init__(self, source: Source, lines: list[str], delimiter: str | None = None) -> None:
        self._source, self._lines = source, lines
        stated = re.fullmatch(r'(?i)"?sep=(.)"?\s*', lines[0]) if lines else None
        self._skipped = int(bool(stated))
        self.delimiter = stated[1] if stated else delimiter or self._likeliest_delimiter()

    def __iter__(self) -> Iterator[tuple[int, list[str]]]:
        """With each row, the line that it ends on."""
        rows = self._reader(self.delimiter, strict=True)
        ended = 0
        try:
            for row in rows:
                ended = rows.line_num
                cells = list(map(str.strip, row))
                if any(cells):
                    yield ended + self._skipped, cells
        except csv.Error as error:
            # An open quote swallows the lines below it, and so may reach the limit too.
            is_huge = "limit" in str(error) and rows.line_num == ended + 1
            cause = (
                f"a cell is past the limit of {csv.field_size_limit():,} characters"
                if is_huge
                else "a cell's quotes are not closed properly"
            )
            raise FormatError(self._source, ended + 1 + self._skipped, cause) from None

    def has_row_names(self, header: list[str], below: list[tuple[int, list[str]]]) -> bool:
        """Whether each row begins with a name that has no heading, as in R's `write.table`."""
        names = {cells[0] for _, cells in below}
        if len(names) < len(below) or {len(cells) for _, cells in below} != {len(header) + 1}:
            return False
        if not any(cells[-1] for _, cells in below):
            return False
        if self.delimiter.isspace() and all(map(str.isdigit, names)):
            return True
        return all(self._lines[line - 1].startswith(f'"{cells[0]}"') for line, cells in below)

    def number(self, cell: str, role: str) -> Weight:
        """It takes a currency sign, and a decimal comma or thousands where those are clear."""
        if cell.isascii() and cell.replace(".", "", 1).isdigit() and self.delimiter != ";":
            return number(cell, role)
        text = _without_currency(cell)
        if match := _GROUPED.fullmatch(text):
            head, groups, mark, decimals = match.groups()
            if mark in ",." and len(groups) == 4 and decimals is None:
                is_point = mark == "." and self.delimiter != ";"
                if is_point or self._decimal_marks == {mark}:
                    groups, decimals = "", groups[1:]
                elif len(self._decimal_marks) != 1:
                    raise WordError(
                        f"the {role} {shown(cell)} is ambiguous: write {head}{groups[1:]} or "
                        f"{head}.{groups[1:]}0"
                    )
            text = head + groups.replace(mark, "") + ("." + decimals if decimals else "")
        elif re.fullmatch(r"[-+]?\d+,\d+([eE][-+]?\d+)?", text):
            text = text.replace(",", ".")
        return number(text, role)

    @functools.cached_property
    def _decimal_marks(self) -> set[str]:
        """Those of the cells that cannot be read another way."""
        cells = (_without_currency(cell) for _, row in self for cell in row)
        return {match[1] or match[2] for match in map(_DECIMAL.fullmatch, cells) if match}

    def _reader(self, delimiter: str, *, strict: bool) -> "csv._reader":  # type: ignore[name-defined]
        lines = itertools.islice(self._lines, self._skipped, None)
        kept = ("\n" if line[:2].rstrip() == "#" else line.rstrip(" ") + "\n" for line in lines)
        if delimiter == " ":
            kept = (" ".join(line.split()) + "\n" for line in kept)
        return csv.reader(
            kept, delimiter=delimiter, skipinitialspace=delimiter != " ", strict=strict
        )

    def _likeliest_delimiter(self) -> str:
        """Spaces are common within cells, so they part cells only if nothing else does."""
        best = max(_DELIMITERS, key=self._regularity)
        rows = self._regularity(best)[0]
        # Names often hold a comma, as `Waco, TX` does, but hardly a tab.
        if sum(bool(_INNER_TAB.search(line)) for line in self._lines[:_SAMPLED_ROWS]) >= rows > 0:
            return "\t"
        is_quoted = any(re.match(r'"[^"]*+" "', line) for line in self._lines[:_SAMPLED_ROWS])
        return " " if not rows or (is_quoted and self._regularity(" ")[0] >= rows) else best

    def _regularity(self, delimiter: str) -> tuple[int, int]:
        """How many of the first rows it splits into the same number of cells, and how many."""
        widths: Counter[int] = Counter()
        with contextlib.suppress(csv.Error):  # Reading the rows reports it.
            for row in itertools.islice(self._reader(delimiter, strict=False), _SAMPLED_ROWS):
                if len(row) > 1:
                    widths[len(row)] += 1
        return max(((count, width) for width, count in widths.items()), default=(0, 0))


def _without_currency(cell: str) -> str:
    return _CURRENCY.sub(lambda match: match[1] or "", cell)


def column_key(name: str) -> str:
    """A heading without its case, spaces and unit: `Node 1` is `node1`, and `Price ($)` `price`."""
    return re.sub(r"\([^()]*+\)|\[[^][]*+\]|[\W_]", "", name.lower())


def column_of(keys: list[str], names: Iterable[str]) -> int | None:
    """The position of the first of these names that is a column's."""
    for name in names:
        if keys.count(name) > 1:
            raise WordError(f"two columns are named {shown(name)}")
        if name in keys:
            return keys.index(name)
    return None
