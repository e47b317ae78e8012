"""OR-Tools' CP-SAT on the 0-1 program."""

from collections.abc import Callable, Mapping
from typing import Any

from ...errors import shown
from ...extras import require
from ...result import Result
from .._formulas.bounded import BoundedProgram, Precision
from . import mip
from .mip import Claim, Ending

cp_model = require("ortools.sat.python.cp_model", "cpsat")


def solve(
    formula: Any,
    time_limit: float | None,
    *,
    parameters: Mapping[str, Any] | None = None,
    seed: Any = None,
    gap: Any = None,
) -> Result:
    """`parameters` are CP-SAT's own, such as {"num_workers": 8}."""
    return mip.solve(_CpSat(), formula, time_limit, parameters, seed, gap)


class _CpSat(mip.Engine):
    name, title, seed, gap = "cpsat", "CP-SAT", "random_seed", "relative_gap_limit"
    # It computes in 64-bit integers, but reports its bound and tests its gap in doubles.
    precision = Precision(largest_cost=2**31, heaviest_row=2**31, is_exact=True)

    def __init__(self) -> None:
        self._model, self._solver = cp_model.CpModel(), cp_model.CpSolver()
        self._offset = 0
        self.set("num_workers", 1)
        self.set("catch_sigint_signal", False)

    def set(self, name: str, value: Any) -> None:
        try:
            setattr(self._solver.parameters, name, value)
        except (AttributeError, TypeError, ValueError):
            raise ValueError(
                f"CP-SAT has no parameter {name!r} that can be {shown(value)}"
            ) from None

    def load(self, program: BoundedProgram, offset: int, poll: Callable[[], None]) -> None:
        model, total, self._offset = self._model, cp_model.LinearExpr.weighted_sum, offset
        columns = [model.new_int_var(0, upper, "") for upper in program.uppers]
        for coefficients, bound in program.rows:
            poll()
            model.add(
                total([columns[at] for at in coefficients], [*coefficients.values()]) <= bound
            )
        model.minimize(total(columns, program.costs) + offset)

    def search(self, seconds: float) -> Claim:
        solver = self._solver
        self.set("max_time_in_seconds", min(seconds, solver.parameters.max_time_in_seconds))
        status = solver.solve(self._model)
        if status == cp_model.MODEL_INVALID:
            raise ValueError(f"CP-SAT refuses the problem: {solver.response_proto.solution_info}")
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):  # Its bound may then be unset.
            ending = Ending.INFEASIBLE if status == cp_model.INFEASIBLE else Ending.STOPPED
            return Claim(ending, solver.num_branches)
        bound, ending = round(solver.best_objective_bound), Ending.STOPPED
        if status == cp_model.OPTIMAL:
            ending = Ending.OPTIMAL if round(solver.objective_value) == bound else Ending.GAP
        solutions = [list(solver.response_proto.solution)]
        return Claim(ending, solver.num_branches, bound - self._offset, solutions)

    def interrupt(self) -> None:
        self._solver.stop_search()
