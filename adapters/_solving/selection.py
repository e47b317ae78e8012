"""Choosing items that exclude each other, as graphs and auctions do.

Items are numbered from 1, like their variables, so a list of gains begins with a 0.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from ..._formula.original import AtMost
from ..._kernel import ClauseList, greedy_packings, packing_bound, packing_formula
from ...flat import FlatFormula
from ...result import Moment
from ...weights import Number
from .._history import note
from .solves import Advice, GainMoment, Solves

_COARSE_BITS = 61


class Selection(NamedTuple):
    """Chosen items, their gain, and a gain that no choice exceeds."""

    chosen: list[int]
    value: int
    bound: int
    #: What came before those.
    history: Sequence[GainMoment] = ()

    def told(self, seconds: float, number: Callable[[int], Number]) -> list[Moment]:
        """The whole history, if it ends at `seconds`, in the caller's numbers."""
        history: list[Moment] = []
        for when, value, bound in [*self.history, (seconds, self.value, self.bound)]:
            note(history, when, None if value is None else number(value), number(bound))
        return history


class Gains:
    """Whole gains of any size. `coarse` ones, for the kernel's helpers, are rounded away from 0."""

    def __init__(self, exact: list[int]) -> None:
        self.exact = exact
        largest = max(max(exact, default=0), -min(exact, default=0))
        shift = self.shift = max(0, (largest * len(exact)).bit_length() - _COARSE_BITS)
        self.coarse = exact
        if shift:
            self.coarse = [(gain >> shift) + (gain > 0) for gain in exact]

    def of(self, items: Iterable[int]) -> int:
        return sum(map(self.exact.__getitem__, items))


def best_packing(
    gains: Gains,
    rows: ClauseList,
    solves: Solves,
    limits: Sequence[AtMost] = (),
    advice: Advice | None = None,
    zero: int = 0,
) -> Selection:
    """The items of most total gain with at most one from each row, and within the `limits`.

    An item that gains nothing is chosen if it is in no one's way. The caller's objective, of which
    the gap is a share, is 0 at the gain `zero`.
    """
    weights = [gain for gain in gains.exact if gain > 0]
    chosen: list[int] = []
    history: list[GainMoment] = []
    bound = sum(weights)
    if solves.has_time_for(rows.literal_count + len(weights)):
        pairs, groups, units = packing_formula(gains.coarse, rows)
        at_most = [each for limit in limits if (each := _among_gainful(limit, gains.exact))]
        formula = FlatFormula(len(gains.exact) - 1, pairs, units, weights, at_most, groups)
        true, bound, history = solves.run_feasible(formula, bound, zero, advice)
        chosen = [item for item in true if gains.exact[item] > 0]
    if gains.of(chosen) < bound or gains.exact.count(0) > 1:
        # A search that was cut short may have a poor model, or none.
        chosen = sorted(max(_greedy(gains, rows, limits, chosen), key=gains.of))
    value = gains.of(chosen)
    if value < bound:
        bound = min(bound, packing_bound(gains.coarse, rows) << gains.shift)
    return Selection(chosen, value, bound, history)


def _among_gainful(limit: AtMost, gains: list[int]) -> list[Any] | None:
    terms = [term for term in zip(limit.literals, limit.weights, strict=True) if gains[term[0]] > 0]
    if sum(size for _, size in terms) <= limit.bound:
        return None
    return [[item for item, _ in terms], limit.bound, [size for _, size in terms]]


def _greedy(
    gains: Gains, rows: ClauseList, limits: Sequence[AtMost], start: list[int]
) -> Sequence[list[int]]:
    """`start` with what still fits, and an answer from scratch."""
    answers = greedy_packings(gains.coarse, rows, start)
    if not limits:
        return answers
    needs: dict[int, list[tuple[int, int]]] = {}
    for position, (items, _, sizes) in enumerate(limits):
        for item, size in zip(items, sizes, strict=True):
            needs.setdefault(item, []).append((position, size))

    def within_limits(items: list[int]) -> Iterable[int]:
        room = [limit.bound for limit in limits]
        for item in items:
            if all(size <= room[position] for position, size in needs.get(item, ())):
                for position, size in needs.get(item, ()):
                    room[position] -= size
                yield item

    return [list(within_limits(answer)) for answer in answers]
