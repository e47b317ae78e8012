"""Each solver as its own users would run it. Making one does its imports, which are not timed."""

import contextlib
import functools
import importlib
import math
import re
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from maxdpll_backend import MaxDPLL
from maxdpll_backend._formula.original import AtMost, checked_at_most
from maxdpll_backend._formula.problem import Problem
from maxdpll_backend._kernel import METHODS
from maxdpll_backend._solve.kernel import Kernel
from maxdpll_backend._solve.reporting import Reporter
from maxdpll_backend._solve.run import FOREVER, Run, Stopped
from maxdpll_backend.adapters.backends import parse_options
from maxdpll_backend.extras import require

OURS = "maxdpll"
RC2S = ("rc2", "rc2plain")
PEERS = (*RC2S, "scip", "cpsat", "highs")
#: Before a colon and a method's name, or a Python that has another build of ours.
ALONE, BUILD = "alone", "build"


class Claim(NamedTuple):
    """`history` has the seconds since the call, and the cost by the solver's own account."""

    status: str
    model: list[int] | None
    nodes: int | None = None
    history: Sequence[tuple[float, Any]] = ()


Solver = Callable[[Any, float], Claim]


def is_ours(name: str) -> bool:
    return name.partition(":")[0] in (OURS, ALONE, BUILD)


def python_of(build: str) -> str:
    return re.split(r",(?=\w+=)", build.partition(":")[2])[0]


def options_of(name: str) -> dict[str, Any]:
    """As in "maxdpll:level=4", "cpsat:threads=2" and "build:PYTHON,threads=2"."""
    kind, _, detail = name.partition(":")
    if kind == BUILD:
        return parse_options(detail.removeprefix(python_of(name)))
    return {} if kind == ALONE else parse_options(detail)


def solver_named(name: str) -> Solver:
    """A function of a WCNF and a time limit. Ours takes options, as in "maxdpll:level=4"."""
    kind, _, detail = name.partition(":")
    if kind == ALONE:
        if detail not in METHODS:
            raise ValueError(f"a method is one of {', '.join(METHODS)}, not {detail!r}")
        return functools.partial(_alone, detail)
    if kind == OURS:
        options = options_of(name)
        MaxDPLL(**options).delete()
        return functools.partial(_maxdpll, options)
    if name in RC2S:
        return functools.partial(_rc2, importlib.import_module("pysat.examples.rc2"), name == "rc2")
    if cadical := re.fullmatch(r"cadical(?::(\d+))?", name):
        solvers = importlib.import_module("pysat.solvers")
        return functools.partial(_cadical, getattr(solvers, f"Cadical{cadical[1] or 195}"))
    if name == "scip":
        return functools.partial(_scip, require("pyscipopt", "bench"))
    if cpsat := re.fullmatch(r"cpsat(?::threads=([1-9]\d*))?", name):
        cp_model = require("ortools.sat.python.cp_model", "bench")
        return functools.partial(_cpsat, cp_model, int(cpsat[1] or 1))
    if name == "highs":
        return functools.partial(_highs, require("highspy", "bench"))
    kinds = [OURS, f"{OURS}:OPTIONS", f"{ALONE}:METHOD", f"{BUILD}:PYTHON", *PEERS, "cadical"]
    raise ValueError(f"a solver is {', '.join(kinds)}, not {name!r}")


def _maxdpll(options: dict[str, Any], wcnf: Any, limit: float) -> Claim:
    began = time.perf_counter()
    solver = MaxDPLL(wcnf, **options)
    loaded = time.perf_counter() - began
    result = solver.solve(time_limit=max(0.0, limit - loaded))
    history = [(loaded + at, cost) for at, cost, _ in result.history if cost is not None]
    return Claim(result.status, result.model, result.stats["nodes"], history)


def _alone(method: str, wcnf: Any, limit: float) -> Claim:
    """After presolve. A method that does not fit the formula gives up at once."""
    began = time.perf_counter()
    problem = Problem(wcnf)
    run = Run(problem, [], deadline=time.monotonic() + limit)
    with contextlib.suppress(Stopped), Kernel(run) as kernel:
        if not run.is_settled and kernel.fits(method):
            kernel.advance(method, FOREVER)
    result = Reporter(problem, [], began, None, None).result_of(run)
    return Claim(result.status, result.model, result.stats["nodes"])


def _rc2(module: Any, is_tuned: bool, wcnf: Any, _: float) -> Claim:
    """It has no time limit of its own, so its process is stopped."""
    variant = module.RC2Stratified if is_tuned and len(set(wcnf.wght)) > 1 else module.RC2
    model = variant(wcnf, adapt=is_tuned, exhaust=is_tuned, minz=is_tuned).compute()
    return Claim("unsatisfiable" if model is None else "optimal", model)


def _cadical(version: Any, wcnf: Any, _: float) -> Claim:
    """It too is stopped from outside."""
    if wcnf.soft or _rows(wcnf):
        raise ValueError("CaDiCaL takes only hard clauses")
    solver = version(bootstrap_with=wcnf.hard)
    return Claim("optimal", solver.get_model()) if solver.solve() else Claim("unsatisfiable", None)


class _Trace:
    """A peer's clock, and the objective of each model that it has told of."""

    def __init__(self, wcnf: Any, limit: float) -> None:
        self._began, self._limit = time.perf_counter(), limit
        self._is_whole = all(isinstance(weight, int) for weight in wcnf.wght)
        self.history: list[tuple[float, float]] = []

    def seconds(self) -> float:
        return time.perf_counter() - self._began

    def seconds_left(self) -> float:
        return max(0.0, self._limit - self.seconds())

    def note(self, objective: float, seconds: float | None = None) -> None:
        """Rounded, so that the same model told twice does not look like a better one."""
        cost = round(objective) if self._is_whole else float(f"{objective:.10g}")
        self.history.append((self.seconds() if seconds is None else seconds, cost))


def _scip(pyscipopt: Any, wcnf: Any, limit: float) -> Claim:
    trace = _Trace(wcnf, limit)
    clauses, penalties, count = _relaxed(wcnf)
    scip = pyscipopt.Model()
    scip.hideOutput()
    variables = [scip.addVar(vtype="B") for _ in range(count)]
    term = _by_literal(variables, lambda variable: 1 - variable)
    for clause in clauses:
        scip.addCons(pyscipopt.quicksum(term[literal] for literal in clause) >= 1)
    for row in _rows(wcnf):
        terms = zip(row.weights, row.literals, strict=True)
        scip.addCons(pyscipopt.quicksum(size * term[lit] for size, lit in terms) <= row.bound)
    scip.setObjective(pyscipopt.quicksum(float(weight) * term[lit] for lit, weight in penalties))
    scip.setParam("limits/time", trace.seconds_left())
    loaded = trace.seconds()
    scip.optimize()
    for solution in scip.getSols():
        trace.note(scip.getSolObjVal(solution), loaded + scip.getSolTime(solution))
    model = None
    if scip.getNSols():
        model = [v if scip.getVal(term[v]) > 0.5 else -v for v in range(1, wcnf.nv + 1)]
    proofs = {"optimal": "optimal", "infeasible": "unsatisfiable"}
    status = proofs.get(scip.getStatus(), _unproven(model))
    return Claim(status, model, scip.getNTotalNodes(), trace.history)


def _cpsat(cp_model: Any, workers: int, wcnf: Any, limit: float) -> Claim:
    class Listener(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            trace.note(self.objective_value)

    trace = _Trace(wcnf, limit)
    clauses, penalties, count = _relaxed(wcnf)
    program = cp_model.CpModel()
    term = _by_literal([program.new_bool_var("") for _ in range(count)], lambda v: ~v)
    for clause in clauses:
        program.add_bool_or([term[literal] for literal in clause])
    for row in _rows(wcnf):
        total = cp_model.LinearExpr.weighted_sum([term[lit] for lit in row.literals], row.weights)
        program.add(total <= row.bound)
    weights = [weight if isinstance(weight, int) else float(weight) for _, weight in penalties]
    program.minimize(cp_model.LinearExpr.weighted_sum([term[lit] for lit, _ in penalties], weights))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = workers
    solver.parameters.max_time_in_seconds = trace.seconds_left()
    status = solver.solve(program, Listener())
    if status == cp_model.MODEL_INVALID:
        raise ValueError(program.validate().partition("\n")[0])
    model = None
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        trace.note(solver.objective_value)
        model = [v if solver.boolean_value(term[v]) else -v for v in range(1, wcnf.nv + 1)]
    proofs = {cp_model.OPTIMAL: "optimal", cp_model.INFEASIBLE: "unsatisfiable"}
    return Claim(proofs.get(status, _unproven(model)), model, solver.num_branches, trace.history)


def _highs(highspy: Any, wcnf: Any, limit: float) -> Claim:
    trace = _Trace(wcnf, limit)
    clauses, penalties, count = _relaxed(wcnf)
    rows = [([-literal for literal in each], [1] * len(each), len(each) - 1) for each in clauses]
    rows += [(row.literals, row.weights, row.bound) for row in _rows(wcnf)]
    starts, columns, sizes, bounds = [], [], [], []
    for literals, weights, bound in rows:
        slopes, constant = _by_column(zip(literals, weights, strict=True))
        starts.append(len(columns))
        columns += slopes
        sizes += slopes.values()
        bounds.append(bound - constant)
    highs = highspy.Highs()
    for option, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}.items():
        highs.setOptionValue(option, value)
    costs, offset = _by_column(penalties)
    highs.addVars(count, [0] * count, [1] * count)
    highs.changeColsIntegrality(count, range(count), [highspy.HighsVarType.kInteger] * count)
    highs.changeColsCost(len(costs), list(costs), list(costs.values()))
    highs.addRows(len(rows), [-math.inf] * len(rows), bounds, len(columns), starts, columns, sizes)
    highs.cbMipImprovingSolution.subscribe(
        lambda event: trace.note(offset + event.data_out.objective_function_value)
    )
    highs.setOptionValue("time_limit", trace.seconds_left())
    highs.run()
    solution, model = highs.getSolution(), None
    if solution.value_valid:
        trace.note(offset + highs.getInfo().objective_function_value)
        model = [v if x > 0.5 else -v for v, x in enumerate(solution.col_value[: wcnf.nv], 1)]
    statuses = highspy.HighsModelStatus
    proofs = {statuses.kOptimal: "optimal", statuses.kInfeasible: "unsatisfiable"}
    status = proofs.get(highs.getModelStatus(), _unproven(model))
    return Claim(status, model, highs.getInfo().mip_node_count, trace.history)


def _by_column(terms: Iterable[tuple[int, Any]]) -> tuple[dict[int, float], float]:
    """A sum of weighted literals, as a slope for each variable from 0 and a constant."""
    slopes: dict[int, float] = defaultdict(float)
    constant = 0.0
    for literal, weight in terms:
        slopes[abs(literal) - 1] += math.copysign(1, literal) * float(weight)
        constant += float(weight) if literal < 0 else 0
    return slopes, constant


def _relaxed(wcnf: Any) -> tuple[list[list[int]], list[tuple[int, Any]], int]:
    """One row for each clause, the literals that cost when true, and the number of variables."""
    clauses, penalties, count = list(wcnf.hard), [], wcnf.nv
    for clause, weight in zip(wcnf.soft, wcnf.wght, strict=True):
        if len(clause) == 1:
            penalties.append((-clause[0], weight))
        else:
            count += 1
            clauses.append([*clause, count])
            penalties.append((count, weight))
    return clauses, penalties, count


def _rows(wcnf: Any) -> list[AtMost]:
    return [checked_at_most(row, at) for at, row in enumerate(getattr(wcnf, "atms", ()))]


def _by_literal(variables: list[Any], negated: Callable[[Any], Any]) -> list[Any]:
    """A negative index counts from the end, where the negations are."""
    return [None, *variables, *map(negated, reversed(variables))]


def _unproven(model: list[int] | None) -> str:
    return "unknown" if model is None else "satisfiable"
