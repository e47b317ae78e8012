"""A CPMpy solver class. CPMpy itself turns integers and global constraints into Boolean ones."""

# ruff: noqa: E402 (a missing CPMpy must be reported before it is imported)

import contextlib
import copy
import dataclasses
import functools
import time
from collections.abc import Iterable, Iterator
from typing import Any, Self

from ..extras import require

require("cpmpy", "cpmpy")

import numpy as np
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.core import BoolVal, Expression
from cpmpy.expressions.globalconstraints import DirectConstraint
from cpmpy.expressions.utils import flatlist
from cpmpy.expressions.variables import _BoolVarImpl, _IntVarImpl
from cpmpy.solvers.pysat import CPM_pysat
from cpmpy.solvers.solver_interface import ExitStatus, SolverInterface, SolverStatus
from cpmpy.solvers.utils import SolverLookup
from cpmpy.transformations.get_variables import get_variables

from .._solve.log import Objective, logging_as
from .._solve.options import checked_time_limit
from ..errors import shown
from ..flat import FlatFormula
from ..reader.words import simplest
from ..result import Result, Status
from ..solver import MaxDPLL
from ..steps import OutOfTime, collected, finish
from ..weights import Number, as_kind
from ._cpmpy.translation import Translation, unsupported
from ._solving.clock import allowance_until, leaving_room, nothing_found, without_long_pauses
from ._solving.growing import GrowingSolver
from ._solving.limits import Limits
from ._solving.ranking import Ranking
from .backends import parse_value
from .backends.answers import seconds_until
from .backends.maxdpll import LIMITS, SOLVER_OPTIONS

__all__ = ["CPM_maxdpll", "register"]

_EXIT_STATUSES = {
    Status.OPTIMAL: ExitStatus.OPTIMAL,
    Status.SATISFIABLE: ExitStatus.FEASIBLE,
    Status.UNSATISFIABLE: ExitStatus.UNSATISFIABLE,
    Status.UNKNOWN: ExitStatus.UNKNOWN,
}
_MOST_SECONDS_FOR_HINT = 1.0
_SECONDS_TO_SET_VARIABLE = 1e-6


def register() -> None:
    """Makes CPMpy know `solver="maxdpll"`. Its default solver stays the same.

    >>> import cpmpy as cp
    >>> register()
    >>> cp.Model(cp.boolvar()).solve(solver="maxdpll")
    True
    """
    # CPMpy has no hook for other solvers, and looks every name up in this one list.
    others = SolverLookup.base_solvers
    if "maxdpll" not in dict(others()):
        SolverLookup.base_solvers = staticmethod(lambda: [*others(), ("maxdpll", CPM_maxdpll)])


class CPM_maxdpll(CPM_pysat):
    """Solves a CPMpy model, with or without an objective, by `MaxDPLL`.

    >>> import cpmpy as cp
    >>> x = cp.intvar(0, 9)
    >>> solver = CPM_maxdpll(cp.Model(3 * x <= 20, maximize=x))
    >>> solver.solve(), x.value()
    (True, 6)
    """

    def __init__(self, cpm_model: Any = None, subsolver: None = None) -> None:
        if subsolver is not None:
            raise ValueError(f"CPM_maxdpll has no subsolver {subsolver!r}")
        self._translation = translation = Translation()
        # CPM_pysat's own constructor would start a SAT solver, and refuse an objective.
        SolverInterface.__init__(self, name="maxdpll")
        self.pysat_vpool = translation.pool
        self.ivarmap = translation.pipeline.integers
        self._csemap = translation.pipeline.shared
        self.encoding = "auto"
        self.objective_: Any = None
        self.objective_value_: Number | None = None
        self._hint: list[tuple[Any, Any]] = []
        self._assumptions: list[Any] = []
        self._loader = GrowingSolver()
        if cpm_model is None:
            return
        # CPMpy's `Model.solve` makes the solver before it tells it the time limit.
        constraints = [each[:] if type(each) is list else each for each in cpm_model.constraints]
        if DirectConstraint in map(type, constraints):
            raise unsupported(next(c for c in constraints if type(c) is DirectConstraint))
        translation.put_off(functools.partial(translation.adding, constraints))
        if cpm_model.objective_ is not None:
            self.objective_, sense = cpm_model.objective_, 1 if cpm_model.objective_is_min else -1
            translation.put_off(
                functools.partial(translation.setting_objective, self.objective_, sense)
            )

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_loader": GrowingSolver()}

    @staticmethod
    def supported() -> bool:
        return True

    @staticmethod
    def solvernames(**_: Any) -> list[str]:
        return []

    @staticmethod
    def version() -> str:
        from importlib.metadata import version

        return version("maxdpll-backend")

    @classmethod
    def tunable_params(cls) -> dict[str, list[Any]]:
        """What CPMpy's tuners try. The engine "dp" is left out, since it refuses many models."""
        return {"engine": ["auto", "dpll", "cores"]}

    @classmethod
    def default_params(cls) -> dict[str, Any]:
        return {"engine": "auto"}

    @property
    def native_model(self) -> Any:
        """The model so far as a new PySAT formula, which any backend takes."""
        formula = self._caught_up().completed()
        rows = copy.deepcopy(formula.atms)
        return dataclasses.replace(formula, wght=formula.wght.copy(), atms=rows).as_wcnf()

    @property
    def user_vars(self) -> set[Any]:
        return self._caught_up().variables

    @user_vars.setter
    def user_vars(self, variables: Iterable[Any]) -> None:
        translation = self._translation
        translation.catch_up()
        translation.variables = set()
        translation.note_variables(set(variables))

    def transform(self, cpm_expr: Any) -> list[Any]:
        return finish(self._caught_up().pipeline.transformed([cpm_expr]))

    def add(self, cpm_expr: Any) -> Self:
        """Adds constraints. If one is refused, none is added."""
        translation = self._caught_up()
        translation.do(functools.partial(translation.adding, cpm_expr))
        return self

    __add__ = add

    def has_objective(self) -> bool:
        return self.objective_ is not None

    def objective(self, expr: Any, minimize: bool) -> None:
        """Sets the objective, in place of any earlier one. It may be a `FloatSum`."""
        translation = self._caught_up()
        translation.do(
            functools.partial(translation.setting_objective, expr, 1 if minimize else -1)
        )
        self.objective_, self._loader = expr, GrowingSolver()

    def solve(
        self,
        time_limit: float | None = None,
        assumptions: Iterable[Any] | None = None,
        display: Any = None,
        **options: Any,
    ) -> bool:
        """Whether a solution was found. `status()` says if it is optimal.

        `assumptions` are Boolean variables or their negations, and `options` go to `MaxDPLL`,
        but for `work_limit` and `gap`, which is a share of the objective.
        `display` is expressions to print, or a function to call, at each better solution.
        """
        began = time.monotonic()
        deadline = began + checked_time_limit(time_limit)
        limits, options = _checked_options("solve", options)

        def show(found: Result) -> None:
            self._publish(found, began)
            self.print_display(display)

        # After an exception nothing is kept, and a run that is to repeat starts from nothing.
        loader, self._loader = (
            GrowingSolver() if limits.counts_work else self._loader,
            GrowingSolver(),
        )
        with without_long_pauses(deadline):
            try:
                formula, assumed, deadline = self._prepared(assumptions, deadline)
                hint = allowance_until(deadline).run(collected(self._hinted_literals()))
                solver, deadline = loader.loaded(formula, options, deadline)
            except OutOfTime:
                self._loader = loader
                return self._publish(nothing_found(), began)
            with logging_as(self._logged_objective()):
                start = _completed(hint, solver, assumed, deadline, limits)
                limits.origin = self._translation.origin
                result = solver.solve(
                    assumed,
                    time_limit=seconds_until(deadline),
                    start=start,
                    on_model=None if display is None else show,
                    **limits.options(),
                )
            self._loader = loader
            return self._publish(result, began)

    def solveAll(
        self,
        display: Any = None,
        time_limit: float | None = None,
        solution_limit: int | None = None,
        call_from_model: bool = False,
        assumptions: Iterable[Any] | None = None,
        **options: Any,
    ) -> int:
        """Counts and displays every solution or, with an objective, every optimal one.

        The status is OPTIMAL if they were all found. The solver stays usable.
        """
        began = time.monotonic()
        deadline = began + checked_time_limit(time_limit)
        limits, options = _checked_options("solveAll", options)
        if limits.share:
            raise ValueError("solveAll takes no gap: it gives only optimal solutions")
        count, optimum, is_complete = 0, None, False
        with without_long_pauses(deadline), contextlib.suppress(OutOfTime):
            self._publish(nothing_found(), began)
            formula, options["assumptions"], deadline = self._prepared(assumptions, deadline)
            self._translation.set_values(None)
            users = map(self._translation.literal, self._translation.variables)
            numbers = allowance_until(deadline).run(collected(map(abs, users)))
            ranking = Ranking(formula, sorted(set(numbers)), limits=limits)
            while solution_limit is None or count < solution_limit:
                result = ranking.next_best(deadline, options)
                if result.lower_bound is None or (count and result.lower_bound != optimum):
                    is_complete = True
                    break
                if result.status is not Status.OPTIMAL:
                    break
                count, optimum = count + 1, result.cost
                self._publish(result, began)
                self.print_display(display)
                if time.monotonic() >= deadline or limits.is_spent:
                    break
        if count:
            self._set_status(ExitStatus.OPTIMAL if is_complete else ExitStatus.FEASIBLE, began)
        else:
            self._set_status(ExitStatus.UNSATISFIABLE if is_complete else ExitStatus.UNKNOWN, began)
        return count

    def solution_hint(self, cpm_vars: Any, vals: Any) -> None:
        """Values of some variables to start from. They are ignored if no solution has them."""
        hint = list(zip(flatlist([cpm_vars]), flatlist([vals]), strict=True))
        for variable, _ in hint:
            if not isinstance(variable, _IntVarImpl):
                raise TypeError(f"a hint is for a variable, not {shown(variable)}")
        is_whole = all(value is None or value % 1 == 0 for _, value in hint)
        self._hint = hint if is_whole else []

    def get_core(self) -> list[Any]:
        """Some assumptions of the last solve, which was unsatisfiable, that clash."""
        assumed = self.solver_vars(self._assumptions)
        with MaxDPLL(self._caught_up().completed()) as solver:
            conflict = solver.conflict(assumed)
        if conflict is None:
            raise ValueError("there is no core: the assumptions of the last solve can all hold")
        core = set(conflict.assumptions)
        return [each for each in self._assumptions if self.solver_var(each) in core]

    def get_proof_files(self) -> tuple[str, str]:
        raise NotSupportedError("CPM_maxdpll writes no proofs: crosscheck its native_model instead")

    def verify(self, *_: Any, **__: Any) -> bool:
        return bool(self.get_proof_files())

    def _caught_up(self) -> Translation:
        translation = self._translation
        translation.pipeline.encoding = self.encoding
        translation.catch_up()
        return translation

    def _prepared(
        self, assumptions: Iterable[Any] | None, deadline: float
    ) -> tuple[FlatFormula, list[int], float]:
        """The formula, the assumed literals, and when the search must end. Or `OutOfTime`."""
        translation, allowance = self._translation, allowance_until(deadline)
        translation.pipeline.encoding = self.encoding
        self._assumptions = [] if assumptions is None else list(assumptions)
        translation.catch_up(allowance)
        assumed = allowance.run(collected(map(self.solver_var, self._assumptions)))
        translation.note_variables(get_variables(self._assumptions, collect=set()))
        formula = translation.completed(allowance)
        setting = _SECONDS_TO_SET_VARIABLE * len(translation.variables)
        return formula, assumed, leaving_room(deadline, setting)

    def _logged_objective(self) -> Objective:
        translation = self._translation
        return Objective(lambda cost: simplest(translation.objective_at(cost)), translation.sense)

    def _hinted_literals(self) -> Iterator[int]:
        for variable, value in self._hint:
            if isinstance(variable, _BoolVarImpl):
                bits = [variable if value else ~variable]
            elif variable.name in self.ivarmap:
                bits = flatlist([self.ivarmap[variable.name].eq(int(value))])
            else:
                continue
            yield from (self.solver_var(bit) for bit in bits if not isinstance(bit, BoolVal))

    def _publish(self, result: Result, began: float) -> bool:
        status = _EXIT_STATUSES[result.status]
        if status is ExitStatus.OPTIMAL and not self.has_objective():
            status = ExitStatus.FEASIBLE
        self._translation.set_values(result.model)
        self.objective_value_ = None
        if result.model is not None and self.has_objective():
            value = self._translation.objective_at(result.cost)
            if value.denominator == 1:
                self.objective_value_ = value.numerator
            elif isinstance(self.objective_, Expression):
                # As with CPMpy's own solvers, that of a FloatSum is read from the FloatSum.
                self.objective_value_ = as_kind(value, float)
        self._set_status(status, began)
        return result.model is not None

    def _set_status(self, status: Any, began: float) -> None:
        self.cpm_status = SolverStatus(self.name)
        self.cpm_status.exitstatus = status
        self.cpm_status.solve_time = time.monotonic() - began


def _checked_options(caller: str, options: dict[str, Any]) -> tuple[Limits, dict[str, Any]]:
    for name in options:
        if name not in SOLVER_OPTIONS + LIMITS:
            raise TypeError(
                f"CPM_maxdpll.{caller}() got an unexpected keyword argument {name!r}. The "
                f"solver's options are {', '.join(SOLVER_OPTIONS + LIMITS)}."
            )
    # CPMpy's tuner keeps all options in one array, so beside an engine a number becomes text.
    plain: dict[str, Any] = {
        name: parse_value(value) if isinstance(value, np.str_) else value
        for name, value in options.items()
    }
    limits, plain = Limits.split_from(plain, "maxdpll")
    MaxDPLL(**plain).delete()  # A wrong option is refused even if time runs out before the search.
    return limits, plain


def _completed(
    hint: list[int], solver: MaxDPLL, assumed: list[int], deadline: float, limits: Limits
) -> list[int] | None:
    """The hint, with values that fit for the other variables and for CPMpy's helpers."""
    if not hint:
        return None
    seconds = seconds_until(deadline) / 2
    found = solver.solve(
        hint + assumed,
        # The clock must not steer a run that is to repeat.
        time_limit=seconds if limits.counts_work else min(seconds, _MOST_SECONDS_FOR_HINT),
        on_model=lambda _: solver.interrupt(),
        **limits.work_option(_MOST_SECONDS_FOR_HINT, share=0.5),
    )
    limits.charge(found)
    solver.clear_interrupt()
    return found.model or hint
