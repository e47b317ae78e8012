"""From the state of a run to what the caller is told."""

from collections.abc import Callable

from .engines.run import Run
from .errors import InternalError, shown
from .problem import Problem
from .result import Result, Status
from .weights import Number


def result_of(problem: Problem, run: Run, assumed: list[int]) -> Result:
    """Translates the run's state, and checks its model against the caller's own clauses."""
    given = problem.given
    stats = dict(run.stats)
    bound = problem.given_cost(run.lower)
    if run.model is None:
        if run.lower > problem.total_weight:
            return Result(Status.UNSATISFIABLE, stats=stats)
        return Result(Status.UNKNOWN, lower_bound=bound, stats=stats)
    model = problem.numbering.outer_model(run.model)
    falsified = given.falsified(model)
    if falsified is None or (assumed and not set(assumed).issubset(model)):
        raise InternalError("a model breaks a hard constraint")
    cost = given.multiple_of(falsified)
    if cost - problem.offset != run.best or run.lower > run.upper:
        raise InternalError("a model's cost differs from what the search claimed")
    status = Status.OPTIMAL if run.lower == run.best else Status.SATISFIABLE
    return Result(status, model, given.weights.number(cost), bound, falsified, stats)


def reporter(
    problem: Problem,
    assumed: list[int],
    on_model: Callable[[Result], object] | None,
    on_bound: Callable[[Number], object] | None,
) -> Callable[[Run], None] | None:
    if on_model is None and on_bound is None:
        return None
    for name, callback in (("on_model", on_model), ("on_bound", on_bound)):
        if callback is not None and not callable(callback):
            raise TypeError(f"{name} is a function, not {shown(callback)}")
    told_model: bytes | None = None
    told_lower = 0

    def report(run: Run) -> None:
        nonlocal told_model, told_lower
        if on_model is not None and run.model is not told_model:
            told_model = run.model
            on_model(result_of(problem, run, assumed))
        if on_bound is not None and told_lower < run.lower <= run.problem.total_weight:
            told_lower = run.lower
            on_bound(problem.given_cost(run.lower))

    return report
