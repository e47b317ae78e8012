"""One more opinion: this package's solver, with only the bound that VeriPB verifies."""

import math
import re
import shutil
import subprocess
import tempfile
import warnings
from decimal import Decimal
from pathlib import Path
from typing import Any

from ..._formula.original import GivenFormula
from ...result import Result
from ...solver import MaxDPLL
from ..backends.answers import WrongAnswer, deadline_after, judged, least_cost, seconds_until
from ..exporting import export

NAME = "veripb"
# Checking a proof takes several times as long as writing it.
_SHARE_FOR_SOLVING = 0.25
_VERDICT = re.compile(r"^s VERIFIED BOUNDS (\S+) <= obj", re.MULTILINE)


def program() -> str:
    if (path := shutil.which(NAME)) is None:
        raise FileNotFoundError("veripb is not on the PATH: `cargo install veripb` builds it")
    return path


def solve(wcnf: Any, time_limit: float, **options: Any) -> Result:
    """`options` are those of `MaxDPLL`."""
    deadline, given = deadline_after(time_limit), GivenFormula(wcnf)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "formula.opb" if given.at_most else "formula.wcnf")
        proof = Path(folder, "proof.pbp")
        with warnings.catch_warnings(action="ignore"):  # VeriPB takes numbers of any length.
            scaling = export(wcnf, file)
        with MaxDPLL(wcnf, **options) as solver:
            seconds = _SHARE_FOR_SOLVING * seconds_until(deadline)
            result = solver.solve(time_limit=seconds, proof=proof)
        bound = _verified_bound(file, proof, seconds_until(deadline))
    if bound == "INF":
        return judged(given, None, None, result.stats)
    lower = least_cost(given)
    if bound is not None:
        cost = int(Decimal(bound)) * scaling.factor + scaling.offset
        lower = max(lower, -(-cost // given.weights.unit))
    return judged(given, result.model, lower, result.stats)


def _verified_bound(file: Path, proof: Path, seconds: float) -> str | None:
    """None if the time runs out."""
    try:
        check = subprocess.run(
            [program(), file, proof],
            capture_output=True,
            text=True,
            timeout=None if math.isinf(seconds) else seconds,
        )
    except subprocess.TimeoutExpired:
        return None
    if check.returncode != 0 or not (verdict := _VERDICT.search(check.stdout)):
        raise WrongAnswer(f"VeriPB rejects the proof: {' '.join(check.stderr.split())[:300]}")
    return verdict[1]
