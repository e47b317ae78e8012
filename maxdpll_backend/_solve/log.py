"""What `verbose` prints: comment lines, as in a solver's standard output."""

import contextlib
import time
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import NamedTuple

from .._formula.instance import Instance
from .._formula.problem import Problem
from .._kernel import Portfolio
from ..digits import full_str
from ..weights import Exact, Number
from .params import SECONDS_BETWEEN_NEWS, SECONDS_BETWEEN_REMINDERS


class Objective(NamedTuple):
    """The user's objective at a formula's cost. `sense` is 1 if it is minimised, else -1."""

    at: Callable[[Exact], Number]
    sense: int


_objective: ContextVar[Objective | None] = ContextVar("objective", default=None)


@contextlib.contextmanager
def logging_as(objective: Objective | None) -> Iterator[None]:
    """Solves that begin inside it tell of this objective, and not of their formula's cost."""
    token = _objective.set(objective)
    try:
        yield
    finally:
        _objective.reset(token)


class Log:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._objective = problem, _objective.get()
        self._began = self._last_time = time.monotonic()
        self._method = "start"
        self._seen = {self._method}
        self._table: dict[str, tuple[float, int, int]] = {}
        self._last_bounds: tuple[int, int | None] | None = None

    def presolved(self, given: Instance, left: Portfolio, found: dict[str, int]) -> None:
        rules = ", ".join(f"{rule.replace('_', ' ')} {count}" for rule, count in found.items())
        self.say(
            f"presolve: {left.variables} of {given.variables} variables and {left.size} of "
            f"{given.literal_count} literals left ({rules or 'no rule applied'})"
        )

    def turn(self, method: str, lower: int, best: int | None) -> None:
        self._method = method
        if method in self._seen:
            self.bounds(lower, best)
        else:
            self._seen.add(method)
            self._report(method, lower, best)

    def book(self, method: str, seconds: float, models: int, bounds: int) -> None:
        before = self._table.get(method, (0.0, 0, 0))
        self._table[method] = before[0] + seconds, before[1] + models, before[2] + bounds

    def bounds(self, lower: int, best: int | None) -> None:
        is_news = (lower, best) != self._last_bounds
        pause = SECONDS_BETWEEN_NEWS if is_news else SECONDS_BETWEEN_REMINDERS
        if time.monotonic() - self._last_time >= pause:
            self._report(self._method, lower, best)

    def end(self, status: str, lower: int, best: int | None) -> None:
        if status == "unsatisfiable":
            self.say(status)
        else:
            self._report(status, lower, best)
        width = max(map(len, ["method", *self._table]))
        lines = [f"c {'method':{width}}  seconds  models  bounds\n"]
        for method, (seconds, models, bounds) in self._table.items():
            lines.append(f"c {method:{width}} {seconds:8.3f} {models:7} {bounds:7}\n")
        print("".join(lines), end="", flush=True)

    def say(self, text: str) -> None:
        self._last_time = time.monotonic()
        print(f"c {self._last_time - self._began:.3f} s  {text}\n", end="", flush=True)

    def _report(self, subject: str, lower: int, best: int | None) -> None:
        self._last_bounds = lower, best
        cost = "none" if best is None else self._shown(best)
        side = "upper" if self._objective and self._objective.sense < 0 else "lower"
        self.say(f"{subject}: {side} bound {self._shown(lower)}, best {cost}")

    def _shown(self, cost: int) -> str:
        problem = self._problem
        if self._objective is None:
            return full_str(problem.given_cost(cost))
        return full_str(self._objective.at((cost + problem.offset) * problem.given.weights.unit))
