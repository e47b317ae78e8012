"""What runs on an executor's workers: a short search of a few cubes."""

import pickle
import time
from collections.abc import Callable
from typing import NamedTuple

from .._kernel import Job
from .run import Stopped

# The kernel's literals that hold in a part of the search space, and a lower bound there.
Cube = tuple[list[int], int]

_KEPT_FORMULAS = 4


class Task(NamedTuple):
    cubes: list[Cube]  # searched from the last to the first
    upper: int
    ticks: int


class Report(NamedTuple):
    cubes: list[Cube]  # all that is left of the task's cubes
    best: tuple[bytes, int] | None  # a presolved model below the task's upper bound, and its cost
    ticks: int
    stats: dict[str, int]


def search(job: Job, method: str, task: Task, poll: Callable[[], object]) -> Report:
    """Visits at least one node, unless the upper bound closes every cube."""
    job.lower_top(task.upper)
    began, before = job.ticks, job.stats()
    cubes = task.cubes.copy()
    while cubes:
        literals, bound = cubes.pop()
        if bound < job.top:
            cubes += job.explore(method, literals, bound, began + task.ticks - job.ticks, poll)
            if job.ticks - began >= task.ticks:
                break
    stats = {name: count - before.get(name, 0) for name, count in job.stats().items()}
    # The job may prune with a model from an earlier task whose report was lost, so its best model
    # goes into every report until the coordinator knows one as good.
    return Report(cubes, job.best_below(task.upper), job.ticks - began, stats)


def identity(job: Job, method: str, poll: Callable[[], object]) -> tuple[str, int]:
    """Two jobs with the same identity read each of the method's cubes in the same way."""
    from importlib.metadata import version

    return version("maxdpll-backend"), job.fingerprint(method, poll)


# For each recent solve, its formula and the jobs that no thread is using. There is no lock, which
# a fork could copy while it is held: every step on them is atomic.
_solves: dict[str, tuple[bytes, list[Job]]] = {}


def work(solve: str, formula: bytes | None, order: bytes) -> Report | None:
    """The function that is submitted. Returns None if it needs the formula and was not given it.

    The order comes pickled, since Dask would otherwise look through every list in it.
    """
    method, task, seconds, _serial, expected = pickle.loads(order)
    deadline = time.monotonic() + seconds

    def poll() -> None:
        if time.monotonic() >= deadline:
            raise Stopped

    known = _solves.get(solve)
    if known is None:
        if formula is None:
            return None
        known = _solves.setdefault(solve, (formula, []))
        for old in list(_solves)[:-_KEPT_FORMULAS]:
            forget(old)
    formula, idle = known
    try:
        job = _idle_or_rebuilt(idle, formula, method, expected, poll)
        report = search(job, method, task, poll)
    except Stopped:
        # The time limit is no failure, which an executor would log. The job cannot run again.
        return Report(task.cubes, None, 0, {})
    idle.append(job)
    return report


def _idle_or_rebuilt(
    idle: list[Job], formula: bytes, method: str, expected: object, poll: Callable[[], object]
) -> Job:
    try:
        return idle.pop()
    except IndexError:
        job = Job.from_image(formula, poll)
    if identity(job, method, poll) != expected:
        raise RuntimeError("a worker's formula or version differs from the coordinator's")
    return job


def forget(solve: str) -> None:
    _solves.pop(solve, None)
