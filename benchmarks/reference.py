"""Optima, and which peers finish, from a table that may come from another machine."""

import contextlib
import math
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
        if path is None:
            return
        header, *rows = read_tsv(path) or [[]]
        header = [name.lower() for name in header]
        if not {"instance", "optimum"} <= set(header):
            raise ValueError(
                f"{path}: expected tab-separated columns, among them instance and optimum"
            )
        for number, row in enumerate(rows, 2):
            if len(row) != len(header):
                raise ValueError(f"{path}, row {number}: {len(row)} cells, not {len(header)}")
            try:
                cells = {name: cell for name, cell in zip(header, row, strict=True) if name}
                instance, optimum = cells.pop("instance"), cells.pop("optimum")
                if optimum != "?":
                    self.optima[instance] = Fraction(optimum)
                self.seconds[instance] = {
                    name: _seconds(cell) for name, cell in cells.items() if cell
                }
            except ValueError as error:
                raise ValueError(f"{path}, row {number}: {error}") from None

    def is_hopeless(self, instance: str, solver: str) -> bool:
        return not is_ours(solver) and self.seconds.get(instance, {}).get(solver) == math.inf


def _seconds(cell: str) -> float:
    if cell in ("-", "wrong"):
        return math.inf
    with contextlib.suppress(ValueError):
        if float(cell) > 0:
            return float(cell)
    raise ValueError(f"expected a solver's seconds, - or wrong, not {cell!r}")
