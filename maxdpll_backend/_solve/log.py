"""What `verbose` prints: comment lines, as in a solver's standard output."""

import time
from collections.abc import Callable

from .._formula.instance import Instance
from .._kernel import Portfolio
from ..digits import full_str
from .params import SECONDS_BETWEEN_NEWS, SECONDS_BETWEEN_REMINDERS


class Log:
    """`shown` turns one of the engines' costs into the caller's."""

    def __init__(self, shown: Callable[[int], object]) -> None:
        self._shown = shown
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
        cost = "none" if best is None else full_str(self._shown(best))
        self.say(f"{subject}: lower bound {full_str(self._shown(lower))}, best {cost}")
