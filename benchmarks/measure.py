"""One solver on one file, in a fresh process."""

import contextlib
import json
import multiprocessing
import os
import re
import subprocess
import time
from multiprocessing.connection import Connection
from pathlib import Path

from maxdpll_backend import read
from maxdpll_backend._formula.original import GivenFormula
from maxdpll_backend.adapters._formulas.wcnf import hard_clauses, wcnf_of
from maxdpll_backend.adapters.checking.case import Case

from .results import Row
from .solvers import BUILD, RC2S, Claim, solver_named

# Seconds past the limit for a solver to hand over its best model.
_GRACE = 1.0


def measure(instance: str, path: Path, case: Case, solver: str, limit: float) -> Row:
    """`case` is the file's formula, on which the model is checked in plain Python."""
    if solver.startswith(f"{BUILD}:"):
        return _measure_build(Row(instance, solver, limit, "crashed"), path, case)
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=_solve, args=(path, solver, limit, theirs))
    process.start()
    theirs.close()
    row = Row(instance, solver, limit, "crashed")
    try:
        ours.recv()  # The imports and the parsing are done.
        if not ours.poll(limit + _GRACE):
            return row._replace(status="unknown", megabytes=_peak_megabytes(process.pid))
        claim, seconds, cpu_seconds, megabytes = ours.recv()
    except EOFError:
        return row
    finally:
        process.kill()
        process.join()
    row = Row(instance, solver, limit, claim.status, seconds, cpu_seconds, claim.nodes, megabytes)
    return _checked(row, claim, case)


def _measure_build(row: Row, path: Path, case: Case) -> Row:
    script = Path(__file__).with_name("any_build.py")
    command = [row.solver.partition(":")[2], script, path, str(row.limit)]
    done = subprocess.run(command, stdout=subprocess.PIPE, check=False)
    if done.returncode:
        return row
    status, model, nodes, seconds, cpu_seconds = json.loads(done.stdout)
    row = row._replace(status=status, seconds=seconds, cpu_seconds=cpu_seconds, nodes=nodes)
    return _checked(row, Claim(status, model), case)


def _checked(row: Row, claim: Claim, case: Case) -> Row:
    if claim.model is None:
        return row._replace(status="wrong") if claim.status == "optimal" else row
    true = set(claim.model)
    cost = case.cost_of([v if v in true else -v for v in range(1, case.variables + 1)])
    return row._replace(status="wrong") if cost is None else row._replace(cost=cost)


def _solve(path: Path, name: str, limit: float, pipe: Connection) -> None:
    solver, wcnf = solver_named(name), read(path)
    if getattr(wcnf, "atms", None) and name in RC2S:
        wcnf = wcnf_of(hard_clauses(GivenFormula(wcnf)), wcnf.soft, wcnf.wght, (), wcnf.nv)
    with contextlib.suppress(OSError):  # The parser's own peak is not the solver's.
        Path("/proc/self/clear_refs").write_text("5")
    pipe.send(None)
    began, cpu_began = time.perf_counter(), time.process_time()
    claim = solver(wcnf, limit)
    seconds, cpu_seconds = time.perf_counter() - began, time.process_time() - cpu_began
    pipe.send((claim, seconds, cpu_seconds, _peak_megabytes(os.getpid())))


def _peak_megabytes(pid: int | None) -> float | None:
    """Linux only. `ru_maxrss` would count the memory of the process that started this one."""
    try:
        found = re.search(rb"VmHWM:\s*(\d+) kB", Path(f"/proc/{pid}/status").read_bytes())
    except OSError:
        return None
    return int(found[1]) / 1024 if found else None
