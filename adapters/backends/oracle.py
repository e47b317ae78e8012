"""What the backends that run on PySAT's Glucose share."""

from collections.abc import Sequence
from typing import Any

from ..._formula import encodings
from ..._formula.instance import Instance
from ..._solve.run import Run
from ...steps import expect
from .._formulas.wcnf import wcnf_of
from . import glucose

# Between two looks at the clock.
_CONFLICTS, _PROPAGATIONS = 500, 1_000_000
# Copying a formula and loading it into PySAT cannot be stopped.
_SECONDS_PER_LITERAL = 1e-6


def plain_wcnf(problem: Instance) -> tuple[Any, int]:
    """A WCNF with whole positive weights and no empty soft clause, and the weight of those."""
    expect(_SECONDS_PER_LITERAL * problem.literal_count)
    pool = encodings.Pool(problem.variables)
    hard = problem.hard.rows()
    for group in problem.groups:
        hard += encodings.at_most(group, 1, pool).rows()
    soft, weights, constant = [], [], 0
    for clause, weight in zip(problem.soft, problem.weights, strict=True):
        if not clause:
            constant += weight
        elif weight:
            soft.append(clause)
            weights.append(weight)
    return wcnf_of(hard, soft, weights, variables=pool.variables), constant


def solve_in_slices(oracle: Any, run: Run, assumptions: Sequence[int] = ()) -> bool:
    """A SAT call that gives way to the time limit and to Ctrl-C."""
    propagations = _PROPAGATIONS + 2 * oracle.nof_vars()
    while True:
        run.poll()
        oracle.conf_budget(_CONFLICTS)
        oracle.prop_budget(propagations)
        if (answer := glucose.solve_limited(oracle, assumptions)) is not None:
            return answer


def valued(problem: Instance, model: list[int]) -> tuple[bytes, int | None]:
    """A SAT solver's model as a run holds it, and its cost."""
    values = bytes(literal > 0 for literal in model[: problem.variables])
    values = values.ljust(problem.variables, b"\0")
    return values, problem.cost_of(values)
