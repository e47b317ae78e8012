"""What graphs, auctions and max-one share: exact whole weights, one clock, and set packing."""

import math
import re
import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from ..engines.run import halt
from ..result import Result, Status
from ..options import checked_time_limit
from ..weights import Weights
from .backends import Backend, WrongAnswer, resolved, solve
from .formulas import wcnf_of


def weights_of(given: Sequence[Any], place: Callable[[int], str]) -> Weights:
    """The weights in their common unit. An error names `place(position)`, not a soft clause."""
    try:
        return Weights(given)
    except (TypeError, ValueError) as error:
        message = re.sub(
            r"(?:^|(?<=\())soft clause (\d+)", lambda found: place(int(found[1])), str(error)
        )
        raise type(error)(message.replace(", or make the heaviest clauses hard", "")) from None


def status_of(value: int, bound: int) -> Status:
    return Status.OPTIMAL if value == bound else Status.SATISFIABLE


class Solves:
    """Any number of solves on one backend, under one time limit, with their counters added up."""

    def __init__(self, backend: Backend, time_limit: float | None, options: dict[str, Any]) -> None:
        resolved(backend)  # Loading a library is no part of the time limit.
        self._backend, self._options = backend, options
        self._deadline = time.monotonic() + checked_time_limit(time_limit)
        self.stats: dict[str, Any] = {"solves": 0}

    @property
    def is_out_of_time(self) -> bool:
        return halt.is_set() or time.monotonic() >= self._deadline

    def run(self, wcnf: Any) -> Result:
        seconds = max(0.0, self._deadline - time.monotonic())
        result = solve(wcnf, self._backend, time_limit=seconds, **self._options)
        for name, count in {**result.stats, "solves": 1}.items():
            if type(count) is int and type(self.stats.get(name)) is int:
                self.stats[name] += count
            else:
                self.stats.setdefault(name, count)
        return result

    def run_feasible(self, wcnf: Any) -> tuple[set[int], int]:
        """For whole weights above zero and a formula that is known to have a model: the true
        variables of the best model found, if any, and a lower bound on the cost."""
        result = self.run(wcnf)
        if result.lower_bound is None:
            raise WrongAnswer("the backend calls a formula unsatisfiable that has a model")
        true = {literal for literal in result.model or () if literal > 0}
        return true, max(0, math.ceil(result.lower_bound))


class Packing(NamedTuple):
    """Chosen items, their weight, and a weight that no choice exceeds."""

    chosen: list[int]
    value: int
    bound: int


def best_packing(gains: dict[int, int], groups: Sequence[Sequence[int]], solves: Solves) -> Packing:
    """The items of most total gain with at most one from each group.

    Only items in `gains` can be chosen. One that gains nothing is chosen if it is in no one's way.
    """
    items = [item for item, gain in gains.items() if gain > 0]
    variable = {item: number for number, item in enumerate(items, 1)}
    rows = dict.fromkeys(
        tuple([variable[item] for item in group if item in variable]) for group in groups
    )
    wcnf = wcnf_of(
        [[-row[0], -row[1]] for row in rows if len(row) == 2],
        [[number] for number in variable.values()],
        [gains[item] for item in items],
        [[list(row), 1] for row in rows if len(row) > 2],
    )
    true, least_lost = solves.run_feasible(wcnf)
    bound = sum(wcnf.wght) - least_lost
    chosen = [item for item in items if variable[item] in true]
    value = sum(map(gains.__getitem__, chosen))
    if value < bound or 0 in gains.values():
        # A search that was cut short may have a poor model, or none.
        extended = (_extended(start, gains, groups) for start in (chosen, []))
        chosen = max(extended, key=lambda each: sum(map(gains.__getitem__, each)))
        value = sum(map(gains.__getitem__, chosen))
    if value < bound:
        bound = min(bound, _quick_bound(wcnf.wght, rows))
    return Packing(chosen, value, bound)


def _quick_bound(gains: list[int], rows: Iterable[Sequence[int]]) -> int:
    """For a search that was stopped before it had a bound of its own. Rows count items from 1.

    Each row takes up to one price from each of its items' gains, and earns that price only once.
    On a graph this is Bar-Yehuda and Even's bound for vertex cover (1981).
    """
    left = [0, *gains]
    earned = 0
    for row in rows:
        if len(row) > 1 and (price := sorted([left[item] for item in row])[-2]):
            earned += price
            for item in row:
                left[item] = max(0, left[item] - price)
    return earned + sum(left)


def _extended(
    start: list[int], gains: dict[int, int], groups: Sequence[Sequence[int]]
) -> list[int]:
    """Adds greedily what still fits, the most gain for each group used first."""
    member_of: dict[int, list[int]] = {item: [] for item, gain in gains.items() if gain >= 0}
    for position, group in enumerate(groups):
        for item in group:
            if item in member_of:
                member_of[item].append(position)
    chosen = set(start)
    used = {position for item in start for position in member_of[item]}
    for item in sorted(member_of, key=lambda item: -gains[item] / (1 + len(member_of[item]))):
        if used.isdisjoint(member_of[item]):
            chosen.add(item)
            used.update(member_of[item])
    return sorted(chosen)
