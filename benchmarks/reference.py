"""Optima, best known costs and the peers that finish, from a table of any machine."""

import contextlib
import math
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path

from .results import read_tsv
from .solvers import is_ours


class Reference:
    """Columns: `instance`, `optimum` (or `?`), and each solver's seconds (`-`, `wrong` or none)."""

    def __init__(self, path: Path | None = None) -> None:
        self.optima: dict[str, Fraction] = {}
        #: By instance and solver. A run that did not finish takes for ever.
        self.seconds: dict[str, dict[str, float]] = {}
        if path is not None:
            _read_rows(path, "optimum", self._add)

    def _add(self, instance: str, optimum: str, others: dict[str, str]) -> None:
        if optimum != "?":
            self.optima[instance] = Fraction(optimum)
        self.seconds[instance] = {name: _seconds(cell) for name, cell in others.items() if cell}

    def is_hopeless(self, instance: str, solver: str) -> bool:
        return not is_ours(solver) and self.seconds.get(instance, {}).get(solver) == math.inf


def best_known_costs(path: Path | None) -> dict[str, Fraction]:
    """Columns: `instance` and `best known` (or `?`, `-` or none). Any other is ignored."""
    costs = {}

    def add(instance: str, cost: str, _: dict[str, str]) -> None:
        if cost not in ("", "?", "-"):
            costs[instance] = Fraction(cost)

    if path is not None:
        _read_rows(path, "best known", add)
    return costs


def _read_rows(path: Path, column: str, add: Callable[[str, str, dict[str, str]], None]) -> None:
    """Gives `add` each row's instance, its cell in `column`, and its other cells."""
    header, *rows = read_tsv(path) or [[]]
    header = [name.lower() for name in header]
    if not {"instance", column} <= set(header):
        raise ValueError(
            f"{path}: expected tab-separated columns, among them instance and {column}"
        )
    for number, row in enumerate(rows, 2):
        if len(row) != len(header):
            raise ValueError(f"{path}, row {number}: {len(row)} cells, not {len(header)}")
        cells = {name: cell for name, cell in zip(header, row, strict=True) if name}
        try:
            add(cells.pop("instance"), cells.pop(column), cells)
        except ValueError as error:
            raise ValueError(f"{path}, row {number}: {error}") from None


def _seconds(cell: str) -> float:
    if cell in ("-", "wrong"):
        return math.inf
    with contextlib.suppress(ValueError):
        if float(cell) > 0:
            return float(cell)
    raise ValueError(f"expected a solver's seconds, - or wrong, not {cell!r}")
