"""What a proof costs to write, and whether VeriPB takes it."""

import subprocess
import tempfile
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from typing import Any, NamedTuple
from unittest import mock

from maxdpll_backend import MaxDPLL, read
from maxdpll_backend._kernel import Proof
from maxdpll_backend._solve.first_model import seek_first_model
from maxdpll_backend._solve.kernel import Kernel
from maxdpll_backend._solve.run import FOREVER, Run
from maxdpll_backend.adapters import export
from maxdpll_backend.adapters.checking.veripb import program

from .report import markdown_table

_CHECKING_PER_SOLVING = 10
_MOST_REPEATS, _SHORT_SECONDS = 5, 1.0
_REJECTED = "REJECTED"


class Certified(NamedTuple):
    instance: str
    #: Seconds to an optimum, or None: as usual, by the same methods without a proof, and with one.
    usual: float | None
    unlogged: float | None
    logged: float | None
    megabytes: float
    checking: float | None
    verdict: str


def _seconds(wcnf: Any, limit: float, proof: Path | None = None) -> float | None:
    """To an optimum. A short solve is repeated, and its best time counts."""
    times: list[float] = []
    while len(times) < _MOST_REPEATS and sum(times) < _SHORT_SECONDS:
        if proof is not None:
            proof.unlink(missing_ok=True)
        began = time.perf_counter()
        status = MaxDPLL(wcnf).solve(time_limit=limit, proof=proof).status
        times.append(time.perf_counter() - began)
        if status not in ("optimal", "unsatisfiable"):
            return None
    return min(times)


class _Unlogged:
    """In place of `Certifying`: the same methods, with nothing made or written for a proof."""

    def __init__(self, *_: object) -> None:
        pass

    def solve(self, run: Run) -> None:
        seek_first_model(run)
        with Kernel(run, proof=Proof()) as kernel:
            kernel.advance(None, FOREVER)

    def finish(self, _: object) -> None:
        pass


def _unlogged_seconds(wcnf: Any, limit: float, unwritten: Path) -> float | None:
    with mock.patch("maxdpll_backend._solve.certifying.Certifying", _Unlogged):
        return _seconds(wcnf, limit, unwritten)


def _certified(limit: float, name: str, path: Path) -> Certified:
    wcnf = read(path)
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        file = Path(folder, "formula.opb" if getattr(wcnf, "atms", ()) else "formula.wcnf")
        proof = Path(folder, "proof.pbp")
        export(wcnf, file)
        logged = _seconds(wcnf, limit, proof)
        megabytes, began, verdict = proof.stat().st_size / 1e6, time.perf_counter(), "not checked"
        if logged is None:
            return Certified(name, None, None, None, megabytes, None, "no optimum")
        with suppress(subprocess.TimeoutExpired):
            check = subprocess.run(
                [program(), file, proof],
                capture_output=True,
                text=True,
                timeout=_CHECKING_PER_SOLVING * limit,
            )
            verdict = check.stdout.partition("s VERIFIED ")[2].strip() or _REJECTED
        checking = time.perf_counter() - began if verdict.startswith("BOUNDS") else None
    others = _seconds(wcnf, limit), _unlogged_seconds(wcnf, limit, proof)
    return Certified(name, *others, logged, megabytes, checking, verdict)


def certify_all(files: dict[str, Path], limit: float, jobs: int) -> tuple[list[str], bool]:
    """Two tables, and whether no proof was rejected."""
    with ProcessPoolExecutor(jobs) as pool:
        runs = list(pool.map(partial(_certified, limit), files, files.values()))
    folders: dict[str, list[Certified]] = {}
    for run in runs:
        folders.setdefault(run.instance.partition("/")[0], []).append(run)
    header = [
        "Folder",
        "Of",
        "Certified",
        "Over the same methods",
        "Over usual",
        "Checking over writing",
    ]
    summary = [_summary(name, own) for name, own in [*folders.items(), ("all", runs)]]
    columns = ["Instance", "Usual, s", "Same methods", "With a proof", "MB", "Checking", "Verdict"]
    lines = [["-" if cell is None else cell for cell in run] for run in runs]
    tables = [markdown_table(header, summary), markdown_table(columns, lines)]
    return tables, all(run.verdict != _REJECTED for run in runs)


def _summary(name: str, runs: list[Certified]) -> list[Any]:
    def mean(pairs: list[tuple[float | None, float | None]]) -> float | str:
        ratios = [above / below for above, below in pairs if above and below]
        return geometric_mean(ratios) if ratios else "-"

    return [
        name,
        len(runs),
        sum(bool(run.logged and run.checking) for run in runs),
        mean([(run.logged, run.unlogged) for run in runs]),
        mean([(run.logged, run.usual) for run in runs]),
        mean([(run.checking, run.logged) for run in runs]),
    ]
