"""A solver for Pyomo. Importing this module makes `SolverFactory("maxdpll")` work."""

# ruff: noqa: E402 (a missing Pyomo must be reported before it is imported)

import contextlib
import datetime
import importlib.metadata
import io
import re
import time
from collections.abc import Hashable, Sequence
from typing import Any

from ..errors import shown
from ..extras import require
from ..weights import Exact
from ._programs.program import Column, Program, Row, meant, meant_bound
from ._programs.solving import Ending, Outcome, solve

require("pyomo.environ", "pyomo")

from pyomo.common.collections import ComponentMap
from pyomo.common.config import Bool, ConfigValue
from pyomo.common.tee import TeeStream
from pyomo.common.timing import HierarchicalTimer
from pyomo.contrib.solver.common import util
from pyomo.contrib.solver.common.base import Availability, LegacySolverWrapper, SolverBase
from pyomo.contrib.solver.common.config import BranchAndBoundConfig
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition
from pyomo.contrib.solver.common.solution_loader import NoSolutionSolutionLoader, SolutionLoader
from pyomo.core import Block, Constraint, Objective, Suffix
from pyomo.core.base.component import ActiveComponent
from pyomo.core.staleflag import StaleFlagManager
from pyomo.repn import generate_standard_repn

__all__ = ["MaxDPLLSolver"]

_CONDITIONS = {
    Ending.OPTIMAL: TerminationCondition.convergenceCriteriaSatisfied,
    Ending.GAP: TerminationCondition.convergenceCriteriaSatisfied,
    Ending.LIMIT: TerminationCondition.maxTimeLimit,
    Ending.INFEASIBLE: TerminationCondition.provenInfeasible,
    Ending.UNBOUNDED: TerminationCondition.unbounded,
}


class _Refused(util.IncompatibleModelError, ValueError):
    """Pyomo's own error for a model that a solver cannot take."""


class MaxDPLLSolver(SolverBase):
    """For a linear model of binary and integer variables.

    `solver_options` are those of `Model.solve`, such as `seed` and `work_limit`.
    """

    CONFIG = BranchAndBoundConfig()
    CONFIG.declare("warmstart_discrete_vars", ConfigValue(default=False, domain=Bool))

    def available(self) -> Any:
        return Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        return tuple(map(int, re.findall(r"\d+", importlib.metadata.version("maxdpll-backend"))))

    def solve(self, model: Any, **settings: Any) -> Any:
        results, began = Results(), time.perf_counter()
        results.timing_info.start_timestamp = datetime.datetime.now(datetime.UTC)
        config = self.config(value=settings, preserve_implicit=True)
        results.timing_info.timer = timer = config.timer or HierarchicalTimer()
        results.solver_name, results.solver_version = self.name, self.version()
        results.solver_config = config
        StaleFlagManager.mark_all_as_stale()
        try:
            timer.start("optimize")
            reading = _Reading(model)
            outcome, results.solver_log = _outcome(reading, config)
        except ValueError as error:
            raise _Refused(str(error)) from None
        finally:
            timer.stop("optimize")
        results.termination_condition = _CONDITIONS[outcome.ending]
        is_done = outcome.ending in (Ending.OPTIMAL, Ending.GAP)
        if outcome.values is None:
            results.solution_status = SolutionStatus.noSolution
            results.solution_loader = NoSolutionSolutionLoader(model, "no solution was found")
        else:
            results.solution_status = SolutionStatus.optimal if is_done else SolutionStatus.feasible
            values = ((x, outcome.values[name]) for name, x in reading.variables.items())
            results.solution_loader = _Solution(model, ComponentMap(values))
        if reading.has_objective:
            results.incumbent_objective, results.objective_bound = outcome.objective, outcome.bound
        if config.raise_exception_on_nonoptimal_result and not is_done:
            raise util.NoOptimalSolutionError()
        if config.load_solutions:
            if outcome.values is None:
                raise util.NoFeasibleSolutionError()
            results.solution_loader.load_solution()
        results.timing_info.wall_time = time.perf_counter() - began
        return results


class _LegacySolver(LegacySolverWrapper, MaxDPLLSolver):
    """What `pyomo.environ.SolverFactory` gives."""

    def warm_start_capable(self) -> bool:
        return True

    def solve(self, model: Any, *arguments: Any, warmstart: bool = False, **settings: Any) -> Any:
        before = self.config.warmstart_discrete_vars
        self.config.warmstart_discrete_vars = before or warmstart
        try:
            return super().solve(model, *arguments, **settings)
        finally:
            self.config.warmstart_discrete_vars = before


class _Solution(SolutionLoader):
    def __init__(self, model: Any, values: Any) -> None:
        self._pyomo_model, self._values = model, values

    def get_number_of_solutions(self) -> int:
        return 1

    def get_vars(self, vars_to_load: Sequence[Any] | None = None) -> Any:
        wanted = self._values if vars_to_load is None else vars_to_load
        return ComponentMap((each, self._values.get(each, each.value)) for each in wanted)

    def get_duals(self, cons_to_load: Any = None) -> Any:
        raise util.NoDualsError()

    def get_reduced_costs(self, vars_to_load: Any = None) -> Any:
        raise util.NoReducedCostsError()


class _Reading:
    def __init__(self, model: Any) -> None:
        self.program = program = Program(kind=float)
        self.variables: dict[Hashable, Any] = {}
        self._names: dict[int, str] = {}
        for kind in model.collect_ctypes(active=True) - {Block, Constraint, Objective, Suffix}:
            if issubclass(kind, ActiveComponent):
                for each in model.component_data_objects(kind, active=True):
                    raise ValueError(f"the {kind.__name__} {shown(each.name)} is not supported")
        for constraint in model.component_data_objects(Constraint, active=True):
            place = f"the constraint {shown(name := constraint.name)}"
            lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
            terms, constant = self._linear(body, place)
            ends = meant_bound(lower, -1, place), meant_bound(upper, 1, place)
            program.rows.append(Row(name, terms, *(x if x is None else x - constant for x in ends)))
        objectives = list(model.component_data_objects(Objective, active=True))
        self.has_objective = bool(objectives)
        if objectives[1:]:
            names = shown([each.name for each in objectives])
            raise ValueError(f"only one objective can be active, not all of {names}")
        for objective in objectives:
            place, program.sense = f"the objective {shown(objective.name)}", int(objective.sense)
            program.objective, program.constant = self._linear(objective.expr, place)

    def _linear(self, expression: Any, place: str) -> tuple[dict[Hashable, Exact], Exact]:
        form = generate_standard_repn(expression, quadratic=False)
        if not form.is_linear():
            raise ValueError(f"{place} is not linear")
        terms = zip(form.linear_vars, form.linear_coefs, strict=True)
        return {self._name(x): meant(each, place) for x, each in terms}, meant(form.constant, place)

    def _name(self, variable: Any) -> str:
        if id(variable) not in self._names:
            name = variable.name
            while name in self.variables:  # It belongs to another model.
                name += "'"
            place = f"the bounds of {shown(name)}"
            if not variable.is_integer() and not variable.is_continuous():
                raise ValueError(f"the domain of {shown(name)} is no range of integers")
            lower, upper = meant_bound(variable.lb, -1, place), meant_bound(variable.ub, 1, place)
            self.program.columns[name] = Column(lower, upper, variable.is_integer())
            self._names[id(variable)], self.variables[name] = name, variable
        return self._names[id(variable)]


def _outcome(reading: _Reading, config: Any) -> tuple[Outcome, str]:
    """Also the log."""
    named = {"threads": config.threads, "gap": config.rel_gap}
    options = {name: value for name, value in named.items() if value is not None}
    options |= config.solver_options.value()
    time_limit = options.pop("time_limit", config.time_limit)
    start = {n: x.value for n, x in reading.variables.items() if config.warmstart_discrete_vars}
    log = io.StringIO()
    with contextlib.ExitStack() as streams:
        if config.tee and options.get("backend", "maxdpll") == "maxdpll":
            options.setdefault("verbose", 1)
            tee = streams.enter_context(TeeStream(log, *config.tee))
            streams.enter_context(contextlib.redirect_stdout(tee.STDOUT))
        outcome = solve(reading.program, start, time_limit, config.abs_gap, options)
    return outcome, log.getvalue()


SolverFactory.register("maxdpll", doc="An exact solver for integer linear models")(
    MaxDPLLSolver, _LegacySolver
)
