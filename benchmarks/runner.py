"""Finds or writes the instances, and makes the runs that the table does not have yet."""

import functools
import re
import sys
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any

from maxdpll_backend import read
from maxdpll_backend._formula.original import GivenFormula
from maxdpll_backend.adapters import export
from maxdpll_backend.adapters._formulas.wcnf import wcnf_lines
from maxdpll_backend.adapters.checking.case import Case

from .generators import Instance, instances, is_generated
from .measure import measure
from .results import Results, Row

_SUFFIXES = re.compile(r"\.w?cnf\+?(\.(gz|bz2|xz))?$")


def files_of(
    targets: Iterable[str], seeds: range, shuffled: bool, rewrites: Sequence[str], out: Path
) -> dict[str, Path]:
    """By instance name, which is "folder/stem". A family's name wins over a folder's."""
    files: dict[str, Path] = {}
    for target in targets:
        for path in _paths(target, seeds, shuffled, rewrites, out):
            name = f"{path.absolute().parent.name}/{_SUFFIXES.sub('', path.name)}"
            if not files.setdefault(name, path).samefile(path):
                raise ValueError(f"{files[name]} and {path} would both be called {name}")
    return files


def _paths(
    target: str, seeds: range, shuffled: bool, rewrites: Sequence[str], out: Path
) -> list[Path]:
    path = Path(target)
    if is_generated(target) or not path.exists():
        return [written(instance, out) for instance in instances(target, seeds, shuffled, rewrites)]
    if not path.is_dir():
        return [path]
    if not (found := sorted(each for each in path.rglob("*") if _SUFFIXES.search(each.name))):
        raise ValueError(f"{target} holds no WCNF or CNF file")
    return found


def written(instance: Instance, out: Path) -> Path:
    path = out / "instances" / f"{instance.name}.wcnf"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        _write(instance.build(), partial := path.with_suffix(".partial"))
        partial.replace(path)
    return path


def _write(wcnf: Any, path: Path) -> None:
    """Rows stay rows, which `export` would turn into clauses."""
    if not getattr(wcnf, "atms", None):
        export(wcnf, path, "wcnf")
        return
    wcnf.atms = GivenFormula(wcnf).at_most
    text = "".join(f"{line}\n" for line in wcnf_lines(wcnf, header=True))
    path.write_text(text, encoding="ascii", newline="\n")


class Runner:
    def __init__(
        self, results: Results, *, repeats: int = 1, again: bool = False, is_traced: bool = False
    ) -> None:
        self.results = results
        self._repeats = repeats
        self._again = again
        self._is_traced = is_traced

    def run(self, instance: str, path: Path, solver: str, limit: float) -> Row:
        """The best of the repeats, or the table's row if it was made under the same limit."""
        if self._is_due(instance, solver, limit):
            self._record(self._best_run(instance, path, solver, limit))
        return self.results.rows[instance, solver]

    def run_all(self, files: dict[str, Path], solvers: list[str], limit: float, jobs: int) -> None:
        """Only this thread records, so a run that Ctrl-C ends is not taken for a crash."""
        pool = ThreadPoolExecutor(jobs)
        try:
            runs = [
                pool.submit(self._best_run, instance, path, solver, limit)
                for instance, path in files.items()
                for solver in solvers
                if self._is_due(instance, solver, limit)
            ]
            for run in as_completed(runs):
                self._record(run.result())
        finally:
            pool.shutdown(cancel_futures=True)

    def _is_due(self, instance: str, solver: str, limit: float) -> bool:
        known = self.results.rows.get((instance, solver))
        return self._again or not known or known.limit != limit or known.status == "skipped"

    def _best_run(self, instance: str, path: Path, solver: str, limit: float) -> Row:
        rows: list[Row] = []
        while len(rows) < self._repeats and all(row.is_finished for row in rows):
            rows.append(measure(instance, path, _case_in(path), solver, limit, self._is_traced))
        row = min(rows, key=lambda row: row.counted_seconds)
        if rows[-1].status in ("wrong", "crashed"):
            row = rows[-1]
        elif row.is_finished and row.cost is not None:  # A repeat must not hide a worse answer.
            row = row._replace(cost=max(each.cost or 0 for each in rows if each.is_finished))
        return row

    def _record(self, row: Row) -> None:
        self.results.add(row)
        cost = f"  cost {row.cost}" if row.history else ""
        outcome = f"{row.status}  {row.seconds or row.limit:.3f} s{cost}"
        print(f"{row.instance}  {row.solver}  {outcome}", file=sys.stderr)


@functools.lru_cache(maxsize=1)
def _case_in(path: Path) -> Case:
    return Case.of(read(path))
