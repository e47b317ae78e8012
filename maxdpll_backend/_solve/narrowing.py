"""Weights of any size, as weights that the kernel can add up."""

import math
from typing import NamedTuple

from .params import NARROWED_BITS

#: The kernel takes a formula whose weights add up to less.
KERNEL_LIMIT = 1 << 123


class _Tier(NamedTuple):
    unit: int
    narrow_unit: int


class Narrowing:
    """`weights` order all models as the given ones do if `is_exact`, and are else rounded down.

    They are exact where the weights fall into tiers, each with a unit that outweighs all lighter
    clauses together: the gaps between such tiers can be closed.
    """

    def __init__(self, given: list[int]) -> None:
        self.is_exact = False
        if closed := _closed_tiers(given):
            self._tiers, narrow = closed
            self.weights = list(map(narrow.__getitem__, given))
            self.is_exact = sum(self.weights) < KERNEL_LIMIT
        if not self.is_exact:
            shift = sum(given).bit_length() - NARROWED_BITS
            self._tiers = [_Tier(1 << shift, 1)]
            self.weights = [weight >> shift for weight in given]

    def least_cost(self, narrow_cost: int) -> int:
        """The least that a model costs whose narrow cost is at least this."""
        cost = 0
        for unit, narrow_unit in self._tiers:
            count, narrow_cost = divmod(narrow_cost, narrow_unit)
            cost += count * unit
        return cost

    def cutoff(self, cost: int) -> int:
        """A model that costs less than `cost` has a narrow cost below this."""
        narrow_cost = 0
        for unit, narrow_unit in self._tiers:
            count, cost = divmod(cost, unit)
            narrow_cost += count * narrow_unit
        return narrow_cost + (cost > 0)


def _closed_tiers(given: list[int]) -> tuple[list[_Tier], dict[int, int]] | None:
    """The tiers, heaviest first, and what each weight becomes. None if one is too wide."""
    groups: list[tuple[int, list[int]]] = []
    lighter, unit = sum(given), 0
    members: list[int] = []
    for weight in sorted(filter(None, given), reverse=True):
        members.append(weight)
        lighter, unit = lighter - weight, math.gcd(unit, weight)
        if members[0] >= unit * KERNEL_LIMIT:
            return None
        if unit > lighter:
            groups.append((unit, members))
            unit, members = 0, []
    tiers, narrow, narrow_unit = [], {0: 0}, 1
    for unit, members in reversed(groups):
        tiers.append(_Tier(unit, narrow_unit))
        narrow.update((weight, weight // unit * narrow_unit) for weight in members)
        narrow_unit += sum(members) // unit * narrow_unit
    return tiers[::-1], narrow
