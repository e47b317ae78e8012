"""A formula, with what it takes to state an answer in its file's own terms."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..flat import FlatFormula

if TYPE_CHECKING:
    from pysat.formula import WCNF


@dataclass
class FileFormula(FlatFormula):
    #: How many of the last variables the reader added. The file's own determine their values.
    helpers: int = 0
    #: False if the file only asks whether there is a model.
    has_objective: bool = True

    def as_wcnf(self) -> "WCNF":
        wcnf = super().as_wcnf()
        if self.helpers and self.names is None:
            wcnf.names = {number: f"x{number}" for number in range(1, self.nv - self.helpers + 1)}
        return wcnf
