"""A SAT solver under a pseudo-Boolean bound that each model tightens: the paper's Appendix B."""

import contextlib
import itertools
from typing import Any

from pysat.solvers import Glucose3

from ..._formula import encodings
from ..._formula.problem import Problem
from ..._solve.run import Run, Stopped
from ...result import Result
from ...steps import Allowance, OutOfTime
from .answers import WrongAnswer, deadline_after, judged_run
from .oracle import plain_wcnf, solve_in_slices, valued


def solve(formula: Any, time_limit: float | None) -> Result:
    deadline = deadline_after(time_limit)
    problem = Problem(formula, keeps_rows=False)
    run = Run(problem, [], deadline=deadline)
    run.stats["engine"] = "sat"
    with contextlib.suppress(Stopped, OutOfTime):
        _descend(run)
    return judged_run(problem, run)


def _descend(run: Run) -> None:
    wcnf, constant = plain_wcnf(run.problem)
    run.raise_lower(constant)
    penalties = []
    for clause in wcnf.soft:
        if len(clause) == 1:
            penalties.append(-clause[0])
        else:
            wcnf.nv += 1
            penalties.append(wcnf.nv)
            wcnf.hard.append([*clause, wcnf.nv])

    while not run.is_settled:
        model = _model_within(run.upper - 1 - constant, wcnf, penalties, run)
        if model is None:
            run.settle()
            return
        values, cost = valued(run.problem, model)
        if cost is None or cost >= run.upper:
            raise WrongAnswer("the SAT solver's model breaks a constraint")
        run.offer(values, cost)


def _model_within(bound: int, wcnf: Any, penalties: list[int], run: Run) -> list[int] | None:
    """Each bound gets a new solver, which the circuits of earlier bounds would only slow."""
    with Allowance(run.deadline, run.is_stopped).applied():
        within = encodings.at_most(penalties, bound, encodings.Pool(wcnf.nv), wcnf.wght)
    with Glucose3() as oracle:
        for clause in itertools.chain(wcnf.hard, within):
            run.poll()
            oracle.add_clause(clause)
        oracle.set_phases([-penalty for penalty in penalties])
        return (oracle.get_model() or []) if solve_in_slices(oracle, run) else None
