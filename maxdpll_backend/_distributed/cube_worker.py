"""What runs on an executor's workers: a short search of a few cubes."""

import pickle
import time
from collections.abc import Callable
from typing import Any, NamedTuple

from .._kernel import Portfolio
from .._solve.run import Stopped
from .params import KEPT_FORMULAS

#: The kernel's literals that hold in a part of the search space, and a lower bound there. Under the
#: check of a known optimum, the one cube that holds such a model has it as a third item.
Cube = tuple[Any, ...]
Poll = Callable[[bool], object]


class Task(NamedTuple):
    cubes: list[Cube]  # searched from the last to the first
    upper: int
    ticks: int


class Report(NamedTuple):
    cubes: list[Cube]  # all that is left of the task's cubes
    best: tuple[bytes, int] | None  # a presolved model below the task's upper bound, and its cost
    ticks: int
    stats: dict[str, int]
    answers: tuple[str, int] | None = None  # the search and the serial number of its order


class Order(NamedTuple):
    method: str
    task: Task
    seconds: float
    # It keeps Dask from answering a retry with the failure that it remembers.
    serial: int
    identity: tuple[str, int]


def search(portfolio: Portfolio, method: str, task: Task, poll: Poll) -> Report:
    """Visits at least one node, unless the upper bound closes every cube."""
    portfolio.lower_top(task.upper)
    began, cubes = portfolio.ticks, task.cubes.copy()
    while cubes:
        cube = cubes.pop()
        if cube[1] < portfolio.top:
            cubes += portfolio.explore(method, cube, began + task.ticks - portfolio.ticks, poll)
            if portfolio.ticks - began >= task.ticks:
                break
    # It may prune with a model from an earlier task whose report was lost, so its best model goes
    # into every report until the coordinator knows one as good.
    return Report(cubes, portfolio.snapshot(task.upper)[2], portfolio.ticks - began, {})


def identity(portfolio: Portfolio, method: str, poll: Poll) -> tuple[str, int]:
    """Two portfolios with the same identity read each of the method's cubes in the same way."""
    from importlib.metadata import version

    return version("maxdpll-backend"), portfolio.fingerprint(method, poll)


def pickled_formula(portfolio: Portfolio) -> bytes:
    return pickle.dumps((portfolio.image(), portfolio.known_optimum))


class _Copy(NamedTuple):
    portfolio: Portfolio
    identity: tuple[str, int]


# For each recent search, its formula and the copies that no thread is using. There is no lock,
# which a fork could copy while it is held: every step on them is atomic.
_searches: dict[str, tuple[bytes, list[_Copy]]] = {}


def work(name: str, formula: bytes | None, pickled_order: bytes) -> Report | None:
    """The function that is submitted. Returns None if it needs the formula and was not given it.

    The order comes pickled, since Dask would otherwise look through every list in it.
    """
    order: Order = pickle.loads(pickled_order)
    deadline = time.monotonic() + order.seconds

    def poll(_is_on_schedule: bool) -> None:
        if time.monotonic() >= deadline:
            raise Stopped

    known = _searches.get(name)
    if known is None:
        if formula is None:
            return None
        known = _searches.setdefault(name, (formula, []))
        for old in list(_searches)[:-KEPT_FORMULAS]:
            forget(old)
    formula, idle = known
    try:
        copy = _idle_or_new(idle, formula, order.method, poll)
        if copy.identity != order.identity:
            forget(name)
            raise RuntimeError("a worker's formula or version differs from the coordinator's")
        report = _counted_search(copy.portfolio, order, poll)
        idle.append(copy)
    except Stopped:
        # The time limit is no failure, which an executor would log.
        report = Report(order.task.cubes, None, 0, {})
    return report._replace(answers=(name, order.serial))


def _counted_search(portfolio: Portfolio, order: Order, poll: Poll) -> Report:
    before, checks = portfolio.stats(), portfolio.optimum_checks
    report = search(portfolio, order.method, order.task, poll)
    stats = {name: count - before.get(name, 0) for name, count in portfolio.stats().items()}
    if portfolio.optimum_checks > checks:
        stats["remote_optimum_checks"] = portfolio.optimum_checks - checks
    return report._replace(stats=stats)


def _idle_or_new(idle: list[_Copy], formula: bytes, method: str, poll: Poll) -> _Copy:
    try:
        return idle.pop()
    except IndexError:
        image, known_optimum = pickle.loads(formula)
        portfolio = Portfolio.from_image(image, known_optimum, poll)
        return _Copy(portfolio, identity(portfolio, method, poll))


def forget(name: str) -> None:
    _searches.pop(name, None)
