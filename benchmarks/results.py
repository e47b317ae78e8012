"""The table of runs. It is only appended to, and a later run replaces an earlier one."""

import csv
import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from .history import History, history_text, parse_history


class Row(NamedTuple):
    """`status` is a `Status`, or "wrong", "crashed" or "skipped". `cost` is that of the model."""

    instance: str
    solver: str
    limit: float
    status: str
    seconds: float | None = None
    cpu_seconds: float | None = None
    nodes: int | None = None
    megabytes: float | None = None
    cost: int | Fraction | None = None
    history: History = ()

    @property
    def is_finished(self) -> bool:
        is_proof = self.status in ("optimal", "unsatisfiable")
        return is_proof and self.seconds is not None and self.seconds <= self.limit

    @property
    def counted_seconds(self) -> float:
        """A run that does not finish counts as its limit."""
        return self.seconds if self.is_finished and self.seconds is not None else self.limit


_PARSERS: list[Callable[[str], Any]] = [str, str, float, str, float, float, int, float, Fraction]


def _parsed(cells: list[str]) -> Row:
    """The last column, the history, may be missing."""
    pairs = zip(_PARSERS, cells[: len(_PARSERS)], strict=True)
    values = [parse(cell) if cell else None for parse, cell in pairs]
    return Row._make([*values, parse_history(" ".join(cells[len(_PARSERS) :]))])


class Results:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.rows: dict[tuple[str, str], Row] = {}
        if not path.exists():
            return
        for number, cells in enumerate(read_tsv(path)[1:], 2):
            try:
                row = _parsed(cells)
            except ValueError:
                raise ValueError(f"{path}, row {number}: this is not a row of results") from None
            self.rows[row.instance, row.solver] = row

    def add(self, row: Row) -> None:
        self.rows[row.instance, row.solver] = row
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with self.path.open("a", newline="", encoding="utf-8") as file:
            writer = csv.writer(file, delimiter="\t", lineterminator="\n")
            if not file.tell():
                writer.writerow(Row._fields)
            cells = [*row[:-1], history_text(row.history)]
            writer.writerow(f"{cell:.6g}" if isinstance(cell, float) else cell for cell in cells)

    def instances(self) -> list[str]:
        return sorted({instance for instance, _ in self.rows})

    def solvers(self) -> list[str]:
        return list(dict.fromkeys(solver for _, solver in self.rows))

    def of(self, solver: str, folder: str | None = None) -> list[Row]:
        rows = (row for _, row in sorted(self.rows.items()) if row.solver == solver)
        return [row for row in rows if folder in (None, folder_of(row.instance))]


def read_tsv(path: Path) -> list[list[str]]:
    """The rows that are not blank, with their cells trimmed."""
    content = path.read_bytes()
    encoding = "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    lines = content.decode(encoding, errors="replace").splitlines()
    csv.field_size_limit(max(csv.field_size_limit(), len(content)))  # A history may be long.
    rows = ([cell.strip() for cell in row] for row in csv.reader(lines, delimiter="\t"))
    return [row for row in rows if any(row)]


def folder_of(instance: str) -> str:
    return instance.partition("/")[0]


def geometric_mean(values: Iterable[float]) -> float:
    logarithms = [math.log(value) for value in values]
    return math.exp(sum(logarithms) / len(logarithms))


def markdown_table(header: list[str], rows: Iterable[Iterable[object]]) -> str:
    def cell(value: object) -> str:
        if isinstance(value, float):
            return f"{value:.3g}" if value < 100 else f"{value:.0f}"
        return "" if value is None else " ".join(str(value).replace("|", "\\|").split())

    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(cell, line))} |" for line in lines)
