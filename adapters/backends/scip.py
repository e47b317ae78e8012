"""SCIP on the 0-1 program."""

import contextlib
from collections.abc import Callable, Mapping
from typing import Any

from ...extras import require
from ...result import Result
from ...steps import expect
from .._formulas.bounded import BoundedProgram, Precision
from . import mip
from .mip import Claim, Ending

pyscipopt = require("pyscipopt", "scip")

_SECONDS_PER_TERM = 1e-5
_ENDINGS = {"infeasible": Ending.INFEASIBLE, "optimal": Ending.OPTIMAL, "gaplimit": Ending.GAP}


def solve(
    formula: Any,
    time_limit: float | None,
    *,
    parameters: Mapping[str, Any] | None = None,
    seed: Any = None,
    gap: Any = None,
) -> Result:
    """`parameters` are SCIP's own, such as {"limits/nodes": 100}."""
    return mip.solve(_Scip(), formula, time_limit, parameters, seed, gap)


class _Scip(mip.Engine):
    name, title, seed, gap = "scip", "SCIP", "randomization/randomseedshift", "limits/gap"
    # With a cost of 10^8 beside 1 it has been off by one, and given fractions near its epsilon it
    # has cut off the optimum. It lets a row be off by a millionth of its size.
    precision = Precision(largest_cost=10**7, heaviest_row=2**18)

    def __init__(self) -> None:
        self._scip = pyscipopt.Model()
        self._scip.hideOutput()
        self._columns: list[Any] = []
        self._offset = 0

    def set(self, name: str, value: Any) -> None:
        try:
            self._scip.setParam(name, value)
        except KeyError:
            raise ValueError(f"SCIP has no parameter {name!r}") from None

    def load(self, program: BoundedProgram, offset: int, poll: Callable[[], None]) -> None:
        scip, columns, self._offset = self._scip, self._columns, offset
        for upper, cost in zip(program.uppers, program.costs, strict=True):
            poll()
            columns.append(scip.addVar(vtype="B" if upper == 1 else "I", ub=upper, obj=cost))
        for coefficients, bound in program.rows:
            poll()
            expect(_SECONDS_PER_TERM * len(coefficients))
            terms = (weight * columns[at] for at, weight in coefficients.items())
            scip.addCons(pyscipopt.quicksum(terms) <= bound)
        scip.addObjoffset(offset)
        scip.setParam("misc/catchctrlc", False)

    def search(self, seconds: float) -> Claim:
        scip = self._scip
        # Its clock goes on from an earlier search.
        limit = min(seconds + scip.getSolvingTime(), scip.getParam("limits/time"))
        scip.setParam("limits/time", limit)
        scip.optimizeNogil()
        bound = scip.getDualbound()
        return Claim(
            _ENDINGS.get(scip.getStatus(), Ending.STOPPED),
            scip.getNTotalNodes(),
            None if scip.isInfinity(abs(bound)) else bound - self._offset,
            ([solution[column] for column in self._columns] for solution in scip.getSols()),
        )

    def interrupt(self) -> None:
        """SCIP refuses, with a bare Exception, in a short stage that it may enter at any time."""
        if self._scip.getStage() != pyscipopt.SCIP_STAGE.INITSOLVE:
            with contextlib.suppress(Exception):
                self._scip.interruptSolve()
