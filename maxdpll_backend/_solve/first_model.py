"""A first model of a large formula, long before presolve or a SAT solver would give one."""

import time

from .._kernel import Environment, first_model
from . import params
from .run import Account, Run


def seek_first_model(run: Run) -> None:
    """It tries only briefly."""
    problem = run.problem
    if run.model is not None or problem.literal_count < params.LEAST_FOR_FIRST_MODEL:
        return
    began = time.perf_counter()
    environment = Environment((), (), run.seed, None, None, None)
    values = first_model(problem, run.assumptions, environment, lambda _: run.poll())
    if values is not None:
        run.offer_if_model(values)
    seconds, models = time.perf_counter() - began, int(run.model is not None)
    run.book("first_model", Account(environment.ticks, seconds, models))
    run.spend(environment.ticks)
    run.review()
