"""A solver for PuLP 3 and 4."""

import contextlib
from typing import Any, Self

from ..errors import shown
from ..extras import require
from ._programs.program import Column, Program, Row, meant, meant_bound
from ._programs.solving import Ending, Outcome, solve
from .backends import parse_options

pulp = require("pulp", "pulp")

__all__ = ["MAXDPLL"]

# PuLP 4 returns statistics, with the reason for a stop. PuLP 3 has two statuses.
_HAS_STATISTICS = hasattr(pulp.LpSolver, "buildStats")
_REASONS = {
    Ending.OPTIMAL: "Optimal",
    Ending.GAP: "GapLimit",
    Ending.LIMIT: "TimeLimit",
    Ending.INFEASIBLE: "Infeasible",
    Ending.UNBOUNDED: "Unbounded",
}


class _Refused(pulp.PulpSolverError, ValueError):  # type: ignore[name-defined]
    """PuLP's own error for a problem that a solver cannot take."""


class MAXDPLL(pulp.LpSolver):  # type: ignore[name-defined]
    """`problem.solve(MAXDPLL(timeLimit=10))`, for a problem of binary and integer variables.

    Further keywords, and `options` such as "seed=3", are those of `Model.solve`.
    """

    name = "MAXDPLL"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = True,
        timeLimit: float | None = None,
        gapRel: float | None = None,
        gapAbs: float | None = None,
        threads: int | None = None,
        warmStart: bool = False,
        logPath: str | None = None,
        options: list[str] | None = None,
        **solve_options: Any,
    ) -> None:
        solve_options.pop("keepFiles", None)  # There are none.
        super().__init__(
            mip=mip,
            msg=msg,
            options=options,
            timeLimit=timeLimit,
            gapRel=gapRel,
            gapAbs=gapAbs,
            threads=threads,
            warmStart=warmStart,
            logPath=logPath,
            **solve_options,
        )

    def available(self) -> bool:
        return True

    def copy(self) -> Self:
        return type(self)(
            self.mip, self.msg, self.timeLimit, options=self.options, **self.optionsDict
        )

    def actualSolve(self, lp: Any, **_: Any) -> Any:
        began = pulp.apis.core.clocks() if _HAS_STATISTICS else None
        variables = lp.variables()
        try:
            program = _program_of(lp, variables)
            if not self.mip and lp.isMIP():
                raise ValueError("mip=False asks for continuous variables, which it cannot have")
            outcome = self._outcome(program, variables)
        except ValueError as error:
            raise _Refused(f"{self.name}: {error}") from None
        _assign(lp, variables, program, outcome)
        has_solution = outcome.values is not None
        if _HAS_STATISTICS:
            reason = pulp.LpSolveStatus[_REASONS[outcome.ending]]
            return self.buildStats(lp, reason, has_solution, start=began, best_bound=outcome.bound)
        lp.assignStatus(*_statuses(outcome))
        return lp.status

    def actualResolve(self, lp: Any, **_: Any) -> Any:
        return self.actualSolve(lp)

    def _outcome(self, program: Program, variables: list[Any]) -> Outcome:
        options = parse_options(",".join(self.options)) | self.optionsDict
        is_warm, path = options.pop("warmStart", False), options.pop("logPath", None)
        start = {each.name: each.varValue for each in variables if is_warm}
        absolute_gap = options.pop("gapAbs", None)
        if "gapRel" in options:
            options["gap"] = options.pop("gapRel")
        if (self.msg or path) and options.get("backend", "maxdpll") == "maxdpll":
            options.setdefault("verbose", 1)
        with contextlib.ExitStack() as log:
            if path:
                file = log.enter_context(open(path, "w", encoding="utf-8"))
                log.enter_context(contextlib.redirect_stdout(file))
            return solve(program, start, self.timeLimit, absolute_gap, options)


def _constraints(lp: Any) -> list[tuple[str, Any]]:
    if _HAS_STATISTICS:
        return [(each.name, each) for each in lp.constraints()]
    return list((lp._constraints if hasattr(lp, "_constraints") else lp.constraints).items())


def _program_of(lp: Any, variables: list[Any]) -> Program:
    if lp.has_sos() if _HAS_STATISTICS else lp.sos1 or lp.sos2:
        raise ValueError("special ordered sets are not supported")
    program = Program(sense=int(lp.sense), kind=float)
    for each in variables:
        if each.name in program.columns:
            raise ValueError(f"two variables are named {shown(each.name)}")
        place = f"the bounds of {shown(each.name)}"
        lower, upper = meant_bound(each.lowBound, -1, place), meant_bound(each.upBound, 1, place)
        program.columns[each.name] = Column(lower, upper, each.cat != pulp.LpContinuous)
    for name, constraint in _constraints(lp):
        place = f"the constraint {shown(name)}"
        row = Row(name, {x.name: meant(each, place) for x, each in constraint.items()})
        if constraint.sense != pulp.LpConstraintLE:
            row.lower = meant_bound(-constraint.constant, -1, place)
        if constraint.sense != pulp.LpConstraintGE:
            row.upper = meant_bound(-constraint.constant, 1, place)
        program.rows.append(row)
    if lp.objective is not None:
        program.objective = {x.name: meant(c, "the objective") for x, c in lp.objective.items()}
        program.constant = meant(lp.objective.constant, "the objective")
    return program


def _assign(lp: Any, variables: list[Any], program: Program, outcome: Outcome) -> None:
    values = outcome.values
    for each in variables:
        each.varValue = None if values is None else values[each.name]
    for (_, constraint), row in zip(_constraints(lp), program.rows, strict=True):
        if values is not None:
            total = sum(values[name] * each for name, each in row.coefficients.items())
            constraint.slack = -constraint.constant - total


def _statuses(outcome: Outcome) -> tuple[int, int]:
    """As with PuLP's own solvers, only the second says whether a solution is proven."""
    if outcome.ending is Ending.INFEASIBLE:
        return pulp.LpStatusInfeasible, pulp.LpSolutionInfeasible
    if outcome.ending is Ending.UNBOUNDED:
        return pulp.LpStatusUnbounded, pulp.LpSolutionUnbounded
    if outcome.values is None:
        return pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound
    is_proven = outcome.ending is Ending.OPTIMAL
    return (
        pulp.LpStatusOptimal,
        pulp.LpSolutionOptimal if is_proven else pulp.LpSolutionIntegerFeasible,
    )


# So that `getSolver("MAXDPLL")` finds it. PuLP 3 has no public way.
if hasattr(pulp.apis, "addSolver"):
    pulp.apis.addSolver(MAXDPLL)
elif isinstance(getattr(pulp.apis, "_all_solvers", None), list):
    pulp.apis._all_solvers.append(MAXDPLL)
