"""What `verbose` prints: comment lines, as in a solver's standard output."""

import time
from collections.abc import Callable

from ..digits import full_str
from ..instance import Instance

# A method's first turn always gets a line. After that, news does, but no more often than this.
_SECONDS_BETWEEN_NEWS = 0.25
_SECONDS_BETWEEN_REMINDERS = 5.0


class Log:
    """`shown` turns one of the engines' costs into the caller's."""

    def __init__(self, shown: Callable[[int], object]) -> None:
        self._shown = shown
        self._began = self._last_time = time.monotonic()
        self._method = "start"
        self._seen = {self._method}
        self._last_bounds: tuple[int, int | None] | None = None

    def presolved(self, given: Instance, shape: dict[str, int], found: dict[str, int]) -> None:
        literals = shape["literals"] + shape["group_literals"] + shape["row_literals"]
        rules = ", ".join(f"{rule.replace('_', ' ')} {count}" for rule, count in found.items())
        self.say(
            f"presolve: {shape['variables']} of {given.variables} variables and {literals} of "
            f"{given.literal_count} literals left ({rules or 'no rule applied'})"
        )

    def turn(self, method: str, place: str, lower: int, best: int | None) -> None:
        self._method = method + place
        # All the parts together count as one place.
        if (kind := method + place[:1]) in self._seen:
            self.bounds(lower, best)
        else:
            self._seen.add(kind)
            self._report(self._method, lower, best)

    def bounds(self, lower: int, best: int | None) -> None:
        is_news = (lower, best) != self._last_bounds
        pause = _SECONDS_BETWEEN_NEWS if is_news else _SECONDS_BETWEEN_REMINDERS
        if time.monotonic() - self._last_time >= pause:
            self._report(self._method, lower, best)

    def end(self, status: str, lower: int, best: int | None) -> None:
        if status == "unsatisfiable":
            self.say(status)
        else:
            self._report(status, lower, best)

    def say(self, text: str) -> None:
        self._last_time = time.monotonic()
        print(f"c {self._last_time - self._began:.3f} s  {text}\n", end="", flush=True)

    def _report(self, subject: str, lower: int, best: int | None) -> None:
        self._last_bounds = lower, best
        cost = "none" if best is None else full_str(self._shown(best))
        self.say(f"{subject}: lower bound {full_str(self._shown(lower))}, best {cost}")
