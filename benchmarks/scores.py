"""How good each solver's models are at each moment, beside the best known and the peers'."""

import math
import statistics
from collections.abc import Iterable
from fractions import Fraction

from .history import Cost, cost_at
from .results import Row
from .solvers import is_ours


def score(cost: Cost, best: Cost) -> float:
    """(best + 1) / (cost + 1), and 0 for no model. Negative costs are raised until `best` is 0."""
    if cost == math.inf:
        return 0.0
    shift = 1 - min(best, 0)
    return float((best + shift) / (cost + shift))


def excess(cost: Cost, rival: Cost) -> float:
    """How much dearer than the rival's, as a share of that cost or of 1, whichever is more."""
    if cost <= rival:
        return 0.0
    return math.inf if cost == math.inf else float((cost - rival) / max(rival, -rival, 1))


class Scores:
    """`rows` are by solver and instance, one for each seed."""

    def __init__(
        self, rows: dict[str, dict[str, list[Row]]], given_best: dict[str, Fraction]
    ) -> None:
        self.rows = rows
        self.given_best = given_best
        self.solvers = list(rows)
        self.peers = [solver for solver in rows if not is_ours(solver)]
        self.instances = list(rows[self.solvers[0]])
        self.best = {instance: self._best_known(instance) for instance in self.instances}

    def cost(self, solver: str, instance: str, seconds: float = math.inf) -> Cost:
        """The median over the seeds, and the worse of the middle two of an even number."""
        rows = self.rows[solver][instance]
        return statistics.median_high(cost_at(row.history, seconds) for row in rows)

    def mean(self, solver: str, instances: Iterable[str], seconds: float = math.inf) -> float:
        return statistics.fmean(
            score(self.cost(solver, each, seconds), self.best[each]) for each in instances
        )

    def best_peer(self, instance: str) -> tuple[Cost, str]:
        return min((self.cost(peer, instance), peer) for peer in self.peers)

    def _best_known(self, instance: str) -> Cost:
        rows = (row for solver in self.solvers for row in self.rows[solver][instance])
        costs = (cost_at(row.history, math.inf) for row in rows)
        return min(self.given_best.get(instance, math.inf), *costs)
