"""What a run begins with: the findings of the last solve, and the caller's starting model."""

from typing import NamedTuple

from .._formula.instance import Instance
from .._formula.problem import Problem
from .kernel import Kernel
from .narrowing import KERNEL_LIMIT, Narrowing
from .run import FOREVER, Run


class Findings(NamedTuple):
    """What the last solve found. Added clauses never lower a cost, so its bound still holds."""

    assumptions: frozenset[int]
    scale: int
    lower: int
    model: bytes | None

    @staticmethod
    def of(run: Run) -> "Findings":
        return Findings(frozenset(run.assumptions), run.problem.scale, run.lower, run.model)

    def after_fall(self, fall: int, scale: int) -> "Findings":
        """What still holds if no model's cost has fallen by more than that, on that scale."""
        return self._replace(scale=scale, lower=max(self.lower * (scale // self.scale) - fall, 0))

    def without_bound(self) -> "Findings":
        return self._replace(lower=0)

    def hand_to(self, run: Run) -> None:
        if self.model is not None:
            run.offer_if_model(self.model.ljust(run.problem.variables, b"\0"))
        if self.assumptions.issubset(run.assumptions):
            run.raise_lower(self.lower * (run.problem.scale // self.scale))


def start_from(start: list[int], problem: Problem, run: Run) -> None:
    """It is ignored if it is no model."""
    if (values := completed(start, problem, run)) is not None:
        run.offer_if_model(values)


def completed(start: list[int], problem: Problem, run: Run) -> bytes | None:
    """Variables that it leaves out are false, and helper variables take their best values."""
    values = bytearray(problem.variables)
    for literal in [*map(problem.numbering.find, start), *run.assumptions]:
        if literal:
            values[abs(literal) - 1] = literal > 0
    if not problem.has_helper_variables:
        return bytes(values)
    outer = problem.numbering.outer_model(bytes(values))
    fixed = [literal for literal in map(problem.numbering.find, outer) if literal]
    completion = Run(
        _within_kernel_limit(problem), fixed + run.assumptions, is_interrupted=run.is_stopped
    )
    # Unit propagation does not decide every encoding, and without learning the rest is exponential.
    Kernel(completion).advance("maxcdcl", FOREVER)
    return completion.model


def _within_kernel_limit(problem: Problem) -> Instance:
    if problem.total_weight < KERNEL_LIMIT:
        return problem
    weights = Narrowing(problem.weights).weights
    return Instance(
        problem.variables, problem.hard, problem.soft, weights, problem.groups, problem.rows
    )
