"""A formula with PySAT's attribute names, but without a Python object for each clause."""

import math
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from ._kernel import ClauseList
from .layout import Layout

if TYPE_CHECKING:
    from pysat.formula import WCNF


@dataclass
class FlatFormula:
    """At most one literal of each group is true. Its variables are distinct, and at most `nv`.

    Only `MaxDPLL` takes groups: other solvers get them from `without_groups`.
    """

    nv: int
    hard: ClauseList
    soft: ClauseList
    wght: list[Any]
    atms: list[list[Any]] = field(default_factory=list)
    groups: ClauseList = field(default_factory=ClauseList)
    top: Any = None
    comments: list[str] = field(default_factory=list)
    #: What the file calls variables 1, 2 and so on, if it gives them names.
    names: dict[int, str] | None = None
    #: -1 if the file maximises, so that its objective is the negated cost.
    sense: int = 1
    is_opb: bool = False
    _layout: Layout | None = field(default=None, repr=False, compare=False)

    def without_groups(self) -> "FlatFormula":
        at_most = [[group, 1] for group in self.groups.rows()] + self.atms
        return replace(self, atms=at_most, groups=ClauseList())

    def as_wcnf(self) -> "WCNF":
        from pysat.formula import WCNF, WCNFPlus

        at_most = self.without_groups().atms
        wcnf = WCNFPlus() if at_most else WCNF()
        wcnf.nv, wcnf.wght, wcnf.comments = self.nv, self.wght, self.comments
        wcnf.hard, wcnf.soft = self.hard.rows(), self.soft.rows()
        wcnf.topw = self.top
        if self.top is None:
            wcnf.topw = 1 + sum(map(abs, map(math.ceil, self.wght)))
        if at_most:
            wcnf.atms = at_most
        if self.names is not None:
            wcnf.names = self.names
        if self._layout is not None:
            wcnf._layout = self._layout
        return wcnf
