"""One solver on one file, in a fresh process."""

import json
import math
import multiprocessing
import os
import subprocess
import time
from multiprocessing.connection import Connection
from pathlib import Path

from maxdpll_backend import read
from maxdpll_backend._formula.original import GivenFormula
from maxdpll_backend.adapters._formulas.wcnf import hard_clauses, wcnf_of
from maxdpll_backend.adapters.checking.case import Case

from .history import improvements
from .memory import forget_peak, peak_megabytes
from .results import Row
from .solvers import BUILD, RC2S, Claim, options_of, python_of, solver_named

#: Seconds past the limit in which a traced run's model still counts.
MODEL_GRACE = 0.25
# Seconds past the limit for a solver to hand over its best model. A traced run has long, since a
# solver that overruns would otherwise lose the models that it found in time.
_HANDOVER, _TRACED_HANDOVER = 1.0, 30.0
# The peers reckon their costs in floating point.
_COST_TOLERANCE = 1e-6


def measure(
    instance: str, path: Path, case: Case, solver: str, limit: float, is_traced: bool = False
) -> Row:
    """`case` is the file's formula, on which the model is checked in plain Python.

    A traced run keeps its history, and its cost is that of the last model that came in time.
    """
    run = _run_build if solver.startswith(f"{BUILD}:") else _run_here
    row, claim = run(Row(instance, solver, limit, "crashed"), path, is_traced)
    if claim is None:
        return row
    row = _checked(row._replace(status=claim.status, nodes=claim.nodes), claim, case)
    return _traced(row, claim) if is_traced else row


def _run_here(row: Row, path: Path, is_traced: bool) -> tuple[Row, Claim | None]:
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=_solve, args=(path, row.solver, row.limit, theirs))
    process.start()
    theirs.close()
    handover = _TRACED_HANDOVER if is_traced and row.solver not in RC2S else _HANDOVER
    try:
        ours.recv()  # The imports and the parsing are done.
        if not ours.poll(row.limit + handover):
            return row._replace(status="unknown", megabytes=peak_megabytes(process.pid)), None
        claim, seconds, cpu_seconds, megabytes = ours.recv()
    except EOFError:
        return row, None
    finally:
        process.kill()
        process.join()
    return row._replace(seconds=seconds, cpu_seconds=cpu_seconds, megabytes=megabytes), claim


def _run_build(row: Row, path: Path, is_traced: bool) -> tuple[Row, Claim | None]:
    script = Path(__file__).with_name("any_build.py")
    settings = map(json.dumps, [row.limit, options_of(row.solver), is_traced])
    command = [python_of(row.solver), str(script), str(path), *settings]
    # The script imports a module that lies beside it.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONSAFEPATH"}
    done = subprocess.run(command, stdout=subprocess.PIPE, check=False, env=environment)
    if done.returncode:
        return row, None
    *claim, seconds, cpu_seconds, megabytes = json.loads(done.stdout)
    row = row._replace(seconds=seconds, cpu_seconds=cpu_seconds, megabytes=megabytes)
    return row, Claim(*claim)


def _checked(row: Row, claim: Claim, case: Case) -> Row:
    if claim.model is None:
        return row._replace(status="wrong") if claim.status == "optimal" else row
    true = set(claim.model)
    cost = case.cost_of([v if v in true else -v for v in range(1, case.variables + 1)])
    return row._replace(status="wrong") if cost is None else row._replace(cost=cost)


def _traced(row: Row, claim: Claim) -> Row:
    if row.cost is None or row.seconds is None:
        return row
    *earlier, (found, reported) = improvements(claim.history) or [(row.seconds, row.cost)]
    if row.cost > reported and not math.isclose(row.cost, reported, rel_tol=_COST_TOLERANCE):
        return row._replace(status="wrong", cost=None)
    # A peer may pay for a soft clause that its model satisfies, so the checked cost stands.
    moments = [*((at, max(cost, row.cost)) for at, cost in earlier), (found, row.cost)]
    history = improvements(
        (min(at, row.limit), cost) for at, cost in moments if at <= row.limit + MODEL_GRACE
    )
    if not history:
        return row._replace(status="unknown", cost=None)
    status = row.status if history[-1][1] == row.cost else "satisfiable"
    return row._replace(status=status, cost=history[-1][1], history=history)


def _solve(path: Path, name: str, limit: float, pipe: Connection) -> None:
    solver, wcnf = solver_named(name), read(path)
    if getattr(wcnf, "atms", None) and name in RC2S:
        wcnf = wcnf_of(hard_clauses(GivenFormula(wcnf)), wcnf.soft, wcnf.wght, (), wcnf.nv)
    forget_peak()  # The parser's own peak is not the solver's.
    pipe.send(None)
    began, cpu_began = time.perf_counter(), time.process_time()
    claim = solver(wcnf, limit)
    seconds, cpu_seconds = time.perf_counter() - began, time.process_time() - cpu_began
    pipe.send((claim, seconds, cpu_seconds, peak_megabytes(os.getpid())))
