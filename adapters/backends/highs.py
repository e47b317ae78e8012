"""HiGHS on the 0-1 program."""

import itertools
import math
from collections.abc import Callable, Mapping
from typing import Any

from ...errors import shown
from ...extras import require
from ...result import Result
from .._formulas.bounded import BoundedProgram, Precision
from . import mip
from .mip import Claim, Ending

highspy = require("highspy", "highs")

_Status = highspy.HighsModelStatus


def solve(
    formula: Any,
    time_limit: float | None,
    *,
    parameters: Mapping[str, Any] | None = None,
    seed: Any = None,
    gap: Any = None,
) -> Result:
    """`parameters` are HiGHS's own, such as {"mip_max_nodes": 100}."""
    return mip.solve(_Highs(), formula, time_limit, parameters, seed, gap)


class _Highs(mip.Engine):
    name, title, seed, gap = "highs", "HiGHS", "random_seed", "mip_rel_gap"
    # It takes a value within a millionth of a whole number for that number.
    precision = Precision(largest_cost=10**6, heaviest_row=2**18)

    def __init__(self) -> None:
        self._highs = highspy.Highs()
        self._offset = 0
        for name, value in {"output_flag": False, "threads": 1, self.gap: 0.0}.items():
            self.set(name, value)

    def set(self, name: str, value: Any) -> None:
        if self._highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"HiGHS has no parameter {name!r} that can be {shown(value)}")

    def load(self, program: BoundedProgram, offset: int, poll: Callable[[], None]) -> None:
        highs, count, self._offset = self._highs, len(program.uppers), offset
        highs.addVars(count, [0] * count, program.uppers)
        highs.changeColsIntegrality(count, range(count), [highspy.HighsVarType.kInteger] * count)
        highs.changeColsCost(count, range(count), program.costs)
        highs.changeObjectiveOffset(offset)
        poll()
        rows = [row.coefficients for row in program.rows]
        *starts, terms = itertools.accumulate(map(len, rows), initial=0)
        columns = list(itertools.chain.from_iterable(rows))
        weights = [weight for row in rows for weight in row.values()]
        bounds = [row.bound for row in program.rows]
        highs.addRows(len(rows), [-math.inf] * len(rows), bounds, terms, starts, columns, weights)
        highs.HandleUserInterrupt = True

    def search(self, seconds: float) -> Claim:
        highs = self._highs
        self.set("time_limit", min(seconds, highs.getOptions().time_limit))
        highs.run()
        status, info, solution = highs.getModelStatus(), highs.getInfo(), highs.getSolution()
        nodes, bound = max(info.mip_node_count, 0), info.mip_dual_bound
        if status == _Status.kInfeasible:
            return Claim(Ending.INFEASIBLE, nodes)
        ending = Ending.STOPPED
        if status == _Status.kOptimal:
            ending = Ending.OPTIMAL if info.objective_function_value - bound < 0.5 else Ending.GAP
        return Claim(
            ending,
            nodes,
            bound - self._offset if info.valid and math.isfinite(bound) else None,
            [solution.col_value] if solution.value_valid else [],
        )

    def interrupt(self) -> None:
        self._highs.cancelSolve()
