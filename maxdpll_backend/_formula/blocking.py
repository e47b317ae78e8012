"""Ruling out a model that has been enumerated."""

from .problem import Problem


def block_model(problem: Problem, model: list[int], block: int) -> None:
    """See `MaxDPLL.enumerate` for `block`. Soft clauses of weight 0 do not count."""
    given = problem.given
    if block == 0:
        problem.add_hard([-literal for literal in model])
        return
    falsified = set(given.falsified(model) or ())
    counted = [position for position, weight in enumerate(given.weights.multiples) if weight]
    if block == 1:
        satisfied = (given.soft[at] for at in counted if at not in falsified)
        problem.add_any_of([-literal for literal in clause] for clause in satisfied)
    else:
        problem.add_hard(literal for at in counted if at in falsified for literal in given.soft[at])
