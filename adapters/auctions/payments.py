"""Vickrey–Clarke–Groves payments. The seller takes part, with the reserve prices as values."""

from collections import defaultdict
from collections.abc import Hashable
from concurrent.futures import ThreadPoolExecutor

from .._solving.selection import Gains, Selection, best_packing
from .._solving.solves import Advice, Solves
from .market import Market


def vcg_payments(market: Market, best: Selection, solves: Solves) -> dict[Hashable, int] | None:
    """Each bidder pays what the others lose by that bidder's taking part. None without proofs."""
    if best.value < best.bound or (best.chosen and solves.is_spent):
        return None
    won: dict[Hashable, list[int]] = defaultdict(list)
    for item in best.chosen:
        won[market.bids[item - 1].bidder].append(item)
    absences = _Absences(market, market.gains(), best, solves)
    losses = absences.losses(won)
    owed = dict.fromkeys((bid.bidder for bid in market.bids), 0)
    for (bidder, items), loss in zip(won.items(), losses, strict=True):
        if loss is None:
            return None
        owed[bidder] = sum(map(market.prices.__getitem__, items)) - loss
    return owed


class _Absences:
    """The auction without one winner after another. Each builds on the best allocation.

    Only the bids that a chain of shared goods links to the winner's accepted ones are solved again.
    That search starts from the other winners, and ends as soon as it makes up for the whole loss.
    """

    def __init__(self, market: Market, gains: list[int], best: Selection, solves: Solves) -> None:
        self._market, self._gains, self._best, self._solves = market, gains, best, solves
        self._cluster = _clusters(market, gains)

    def losses(self, won: dict[Hashable, list[int]]) -> list[int | None]:
        """By how much the best surplus falls. The threads go to different bidders first."""
        options = self._solves.options if self._solves.backend == "maxdpll" else {}
        threads = options.get("threads", 1)
        lanes = 1 if options.get("executor") else min(threads, len(won))
        if lanes < 2:
            return [self._loss(bidder, items, threads) for bidder, items in won.items()]
        with ThreadPoolExecutor(lanes, thread_name_prefix="maxdpll-payments") as pool:
            try:
                return list(pool.map(self._loss, won, won.values(), [threads // lanes] * len(won)))
            except BaseException:
                self._solves.abandon()
                raise

    def _loss(self, bidder: Hashable, items: list[int], threads: int) -> int | None:
        if self._solves.is_spent:
            return None
        market, cluster = self._market, self._cluster
        touched = {cluster[item] for item in items}
        before = [item for item in self._best.chosen if cluster[item] in touched]
        former = sum(map(self._gains.__getitem__, before))
        others = [0] + [
            self._gains[item] if cluster[item] in touched and bid.bidder != bidder else -1
            for item, bid in enumerate(market.bids, 1)
        ]
        gains = Gains(market.without_outbid(others))
        if max(gains.exact) <= 0:
            return former
        least_lost = sum(gain for gain in gains.exact if gain > 0) - former
        advice = Advice([item for item in before if others[item] > 0], least_lost, threads)
        without = best_packing(gains, market.rivals, self._solves, market.limits, advice)
        return former - without.value if without.value == min(without.bound, former) else None


def _clusters(market: Market, gains: list[int]) -> list[int]:
    """For each bid, one bid that stands for all that it is linked with."""
    from networkx.utils import UnionFind

    linked = UnionFind()
    for row in [*market.rivals.rows(), *(limit.literals for limit in market.limits)]:
        linked.union(*(item for item in row if gains[item] >= 0))
    return [linked[item] for item in range(len(gains))]
