"""Each solver as its own users would run it. Making one does its imports, which are not timed."""

import functools
import importlib
import time
from collections.abc import Callable
from typing import Any, NamedTuple

from maxdpll_backend import MaxDPLL
from maxdpll_backend._formula.original import AtMost, checked_at_most
from maxdpll_backend.adapters._extras import require
from maxdpll_backend.adapters.backends import parse_options

OURS = "maxdpll"
RC2S = ("rc2", "rc2plain")
PEERS = (*RC2S, "scip", "cpsat")


class Claim(NamedTuple):
    status: str
    model: list[int] | None
    nodes: int | None = None


Solver = Callable[[Any, float], Claim]


def is_ours(name: str) -> bool:
    return name.partition(":")[0] == OURS


def solver_named(name: str) -> Solver:
    """A function of a WCNF and a time limit. Ours takes options, as in "maxdpll:level=4"."""
    if is_ours(name):
        options = parse_options(name.partition(":")[2])
        MaxDPLL(**options).delete()
        return functools.partial(_maxdpll, options)
    if name in RC2S:
        return functools.partial(_rc2, importlib.import_module("pysat.examples.rc2"), name == "rc2")
    if name == "scip":
        return functools.partial(_scip, require("pyscipopt", "bench"))
    if name == "cpsat":
        return functools.partial(_cpsat, require("ortools.sat.python.cp_model", "bench"))
    raise ValueError(f"a solver is {OURS}, {OURS}:OPTIONS, {', '.join(PEERS)}, not {name!r}")


def _maxdpll(options: dict[str, Any], wcnf: Any, limit: float) -> Claim:
    result = MaxDPLL(wcnf, **options).solve(time_limit=limit)
    return Claim(result.status, result.model, result.stats["nodes"])


def _rc2(module: Any, is_tuned: bool, wcnf: Any, _: float) -> Claim:
    """It has no time limit of its own, so its process is stopped."""
    variant = module.RC2Stratified if is_tuned and len(set(wcnf.wght)) > 1 else module.RC2
    model = variant(wcnf, adapt=is_tuned, exhaust=is_tuned, minz=is_tuned).compute()
    return Claim("unsatisfiable" if model is None else "optimal", model)


def _scip(pyscipopt: Any, wcnf: Any, limit: float) -> Claim:
    deadline = time.monotonic() + limit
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
    scip.setParam("limits/time", max(0, deadline - time.monotonic()))
    scip.optimize()
    model = None
    if scip.getNSols():
        model = [v if scip.getVal(term[v]) > 0.5 else -v for v in range(1, wcnf.nv + 1)]
    proofs = {"optimal": "optimal", "infeasible": "unsatisfiable"}
    return Claim(proofs.get(scip.getStatus(), _unproven(model)), model, scip.getNTotalNodes())


def _cpsat(cp_model: Any, wcnf: Any, limit: float) -> Claim:
    deadline = time.monotonic() + limit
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
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = max(0, deadline - time.monotonic())
    status = solver.solve(program)
    if status == cp_model.MODEL_INVALID:
        raise ValueError(program.validate().partition("\n")[0])
    model = None
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        model = [v if solver.boolean_value(term[v]) else -v for v in range(1, wcnf.nv + 1)]
    proofs = {cp_model.OPTIMAL: "optimal", cp_model.INFEASIBLE: "unsatisfiable"}
    return Claim(proofs.get(status, _unproven(model)), model, solver.num_branches)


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
