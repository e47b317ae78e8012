"""The best model within a time limit: which runs to make, and which of the table's to compare."""

import re
from pathlib import Path
from typing import NamedTuple

from .results import Results, Row
from .runner import Runner
from .solvers import BUILD, OURS, options_of

DEFAULT_SOLVERS = [OURS, "cpsat", "highs"]
_THREADED = (OURS, BUILD, "cpsat")


class Contest(NamedTuple):
    files: dict[str, Path]
    solvers: list[str]
    limit: float
    solver_seeds: int = 3
    threads: int = 1

    def run_names(self, solver: str) -> list[str]:
        """One for each run on an instance. An option that the solver's name gives is kept."""
        kind, given = solver.partition(":")[0], options_of(solver)
        if self.threads > 1 and kind in _THREADED and "threads" not in given:
            solver = _with_option(solver, f"threads={self.threads}")
        if kind != OURS or "seed" in given:
            return [solver]
        return [_with_option(solver, f"seed={seed}") for seed in range(1, self.solver_seeds + 1)]

    def run(self, runner: Runner, jobs: int) -> None:
        names = dict.fromkeys(name for solver in self.solvers for name in self.run_names(solver))
        runner.run_all(self.files, list(names), self.limit, jobs)

    def rows_in(self, results: Results) -> dict[str, dict[str, list[Row]]]:
        """By solver and instance. Earlier solvers join in if the table has every run of theirs."""
        found, taken = {}, set()
        for solver in [*self.solvers, *map(_without_added_options, results.solvers())]:
            names = tuple(self.run_names(solver))
            rows = [results.rows.get((each, name)) for each in self.files for name in names]
            if names not in taken and all(row and row.limit == self.limit for row in rows):
                taken.add(names)
                found[solver] = {
                    each: [results.rows[each, name] for name in names] for each in self.files
                }
        return found


def _with_option(solver: str, option: str) -> str:
    return f"{solver}{',' if ':' in solver else ':'}{option}"


def _without_added_options(name: str) -> str:
    return re.sub(r"([:,]threads=\d+)?([:,]seed=\d+)?$", "", name)
