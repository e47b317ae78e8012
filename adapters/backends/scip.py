"""SCIP on the 0-1 program. It computes in floating point, so its claims are taken with a margin."""

import contextlib
import math
import time
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from fractions import Fraction
from typing import Any

from ..._formula.original import GivenFormula
from ..._solve.options import Gap, checked_gap, checked_seed
from ..._solve.run import Stopped, halt
from ...result import Result
from ...steps import expect
from .._extras import require
from .._formulas.linear import LinearProgram, Row
from .answers import complete_model, deadline_after, judged, least_cost

pyscipopt = require("pyscipopt", "scip")

# SCIP tells objective values apart to about one part in this many of the largest coefficient: with
# 10^8 beside 1 it has been off by one. Larger weights are rounded down to whole numbers up to this,
# which can only lower a bound. Given fractions near its epsilon, it has cut off the optimum.
_RESOLUTION = 10**7
# It lets a row be off by a millionth of its size, so heavier rows are written digit by digit.
_HEAVIEST_ROW = 2**18
_DIGIT = 2**10
_SEED, _SEEDS = "randomization/randomseedshift", 2**30
_GAP, _NARROWEST_GAP, _WIDEST_GAP = "limits/gap", 1e-6, 10**6
# A larger constant would cost the bound its last digits, and a smaller one only narrows the gap.
_FARTHEST_ORIGIN = 10**8
_POLL_SECONDS = 0.02
_SECONDS_PER_TERM = 1e-5


def solve(
    formula: Any,
    time_limit: float | None,
    *,
    parameters: Mapping[str, Any] | None = None,
    seed: Any = None,
    gap: Any = None,
) -> Result:
    """`parameters` are SCIP's own, such as {"limits/nodes": 100}."""
    deadline = deadline_after(time_limit)
    settings, wanted = dict(parameters or {}), checked_gap(gap)
    for option, value, name in ("seed", seed, _SEED), ("gap", gap, _GAP):
        if value is not None and name in settings:
            raise ValueError(f"give SCIP either {option} or the parameter {name!r}, not both")
    if seed is not None:
        settings[_SEED] = checked_seed(seed) % _SEEDS
    if wanted is not None:
        settings[_GAP] = float(min(wanted.share, _WIDEST_GAP))
    given = GivenFormula(formula)
    stats: dict[str, Any] = {"engine": "scip", "nodes": 0}
    try:
        return _optimised(given, deadline, settings, wanted, stats)
    except Stopped:
        return judged(given, None, least_cost(given), stats)


def _optimised(
    given: GivenFormula,
    deadline: float,
    parameters: Mapping[str, Any],
    gap: Gap | None,
    stats: dict[str, Any],
) -> Result:
    def poll() -> None:
        if halt.is_set() or time.monotonic() >= deadline:
            raise Stopped

    program = LinearProgram(given, poll)
    largest = max(map(abs, [*program.objective.values(), *given.weights.multiples]), default=0)
    scale = max(1, -(-largest // _RESOLUTION))

    scip = pyscipopt.Model()
    scip.hideOutput()
    _set_parameters(scip, parameters)
    columns = {}
    for variable in program.used_variables():
        poll()
        columns[variable] = scip.addVar(vtype="B", obj=program.objective.get(variable, 0) // scale)
    for row in program.rows:
        if not row.coefficients:
            return judged(given, None, None, stats)
        poll()
        expect(_SECONDS_PER_TERM * len(row.coefficients))
        _add_row(scip, columns, row)
    left = max(deadline - time.monotonic(), 0)
    scip.setParam("limits/time", min(left, scip.getParam("limits/time")))
    offset = 0.0
    if gap is not None:  # SCIP's gap is a share of its own objective.
        distance: Fraction = (program.constant - Fraction(gap.origin, given.weights.unit)) / scale
        farthest = _FARTHEST_ORIGIN + sum(abs(c) for c in program.objective.values()) // scale
        offset = float(min(abs(distance), Fraction(farthest))) * (1 if distance > 0 else -1)
        scip.addObjoffset(offset)
    while True:
        _search(scip)
        stats["nodes"] = scip.getNTotalNodes()
        if scip.getStatus() == "infeasible":
            return judged(given, None, None, stats)
        stats["inexact"] = scale > 1 and scip.getStatus() == "optimal"
        lower = least_cost(given)
        if not scip.isInfinity(abs(scip.getDualbound())):
            bound = _safe_bound(scip.getDualbound() - offset, scale, given)
            lower = max(lower, program.constant + bound)
        result = judged(given, _best_model(scip, columns, given), lower, stats)
        if gap is None or scip.getStatus() != "gaplimit" or _is_within(gap, result, lower, given):
            return result
        if not (limit := scip.getParam(_GAP)):
            return result
        # The margin on its bound has opened the gap again.
        scip.setParam(_GAP, limit / 2 if limit > _NARROWEST_GAP else 0.0)


def _is_within(gap: Gap, result: Result, lower: int, given: GivenFormula) -> bool:
    if result.falsified is None:
        return False
    cost, unit = given.multiple_of(result.falsified), given.weights.unit
    return cost - lower <= gap.share * abs(cost - Fraction(gap.origin, unit))


def _search(scip: Any) -> None:
    """SCIP gets a thread of its own, since no signal handler runs in the thread that it holds."""
    scip.setParam("misc/catchctrlc", False)
    with ThreadPoolExecutor(1, thread_name_prefix="maxdpll-scip") as pool:
        search = pool.submit(scip.optimizeNogil)
        try:
            while not search.done() and not halt.is_set():
                wait([search], _POLL_SECONDS)
        finally:
            while not search.done():  # SCIP forgets an interrupt that comes before it starts.
                _interrupt(scip)
                wait([search], _POLL_SECONDS)
    search.result()


def _interrupt(scip: Any) -> None:
    """SCIP refuses, with a bare Exception, in one short stage that it may enter at any moment."""
    if scip.getStage() != pyscipopt.SCIP_STAGE.INITSOLVE:
        with contextlib.suppress(Exception):
            scip.interruptSolve()


def _set_parameters(scip: Any, parameters: Mapping[str, Any]) -> None:
    for name, value in parameters.items():
        try:
            scip.setParam(name, value)
        except KeyError:
            raise ValueError(f"SCIP has no parameter {name!r}") from None


def _add_row(scip: Any, columns: dict[int, Any], row: Row) -> None:
    if sum(map(abs, row.coefficients.values())) <= _HEAVIEST_ROW:
        terms = (weight * columns[variable] for variable, weight in row.coefficients.items())
        scip.addCons(pyscipopt.quicksum(terms) <= row.bound)
        return
    # Long addition, with a row for each digit. Their weighted sum is the row itself.
    literals = [columns[v] if w > 0 else 1 - columns[v] for v, w in row.coefficients.items()]
    weights = [abs(weight) for weight in row.coefficients.values()]
    bound = row.bound - sum(weight for weight in row.coefficients.values() if weight < 0)
    carried: Any = 0
    while any(weights):
        digits = zip(weights, literals, strict=True)
        total = carried + pyscipopt.quicksum(weight % _DIGIT * each for weight, each in digits)
        weights = [weight // _DIGIT for weight in weights]
        if any(weights):
            carried = scip.addVar(vtype="I", lb=0, ub=len(weights))
            scip.addCons(total - _DIGIT * carried <= bound % _DIGIT)
            bound //= _DIGIT
        else:
            scip.addCons(total <= bound)


def _safe_bound(dual_bound: float, scale: int, given: GivenFormula) -> int:
    """The dual bound in whole units, less what SCIP's tolerances may hide."""
    margin = Fraction(1, 2)
    if scale > 1:
        margin += Fraction(sum(map(abs, given.weights.multiples)), 10**6)
    return math.ceil(Fraction(dual_bound) * scale - margin)


def _best_model(scip: Any, columns: dict[int, Any], given: GivenFormula) -> list[int] | None:
    """The best of SCIP's solutions that, once rounded, satisfies every constraint exactly."""
    for solution in scip.getSols():
        true = (variable for variable, column in columns.items() if solution[column] > 0.5)
        model = complete_model(given, true)
        if given.falsified(model) is not None:
            return model
    return None
