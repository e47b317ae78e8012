"""The winners and the VCG payments of an auction's model, with whatever was added to it."""

import time
from collections import defaultdict
from collections.abc import Hashable
from typing import Any, NamedTuple

from ..._solve.options import checked_time_limit
from ...errors import shown, warn
from ...result import Moment, Status
from ...weights import Exact, Number, exact
from .._history import Timeline
from ..backends import Backend, maxdpll
from ..backends.answers import seconds_until
from ..modelling.base_problem import BaseProblem
from ..modelling.literals import assumed_constraints
from ..modelling.model import Model
from ..modelling.solution import ModelResult
from .bids import Bid
from .offers import Offers


class AuctionProblem(BaseProblem):
    """The variable named `i` is true where bid `i` wins."""

    _market: Offers

    def __init__(self, market: Offers, sense: int) -> None:
        self._market = market
        self.names, self.weights, self.sense = list(range(len(market.bids))), market.amounts, sense
        self.prefer(market.surpluses[1:])


class Outcome(NamedTuple):
    """The fields of a result, in their order."""

    status: Status
    winners: list[Bid]
    total: Number | None
    bound: Number | None
    payments: dict[Any, Number | None] | None
    stats: dict[str, Any]
    seconds: float
    history: list[Moment]


def problem_of(model: Model) -> AuctionProblem:
    contents = model._contents
    if not isinstance(contents.base, AuctionProblem):
        raise TypeError("expected a list of Bid objects, or a model from auctions.to_model")
    if not contents.goal.is_inherited:
        raise ValueError(
            "this model's objective is no longer the auction's. Use model.solve(), or state "
            "further wishes as soft constraints."
        )
    return contents.base


def outcome_of(
    caller: str,
    model: Model,
    backend: Backend,
    payments: bool,
    time_limit: float | None,
    options: dict[str, Any],
) -> Outcome:
    timeline, offers = Timeline(), problem_of(model)._market
    deadline = time.monotonic() + checked_time_limit(time_limit)
    if "assumptions" in options:
        options["assumptions"] = assumed_constraints(model._contents, options["assumptions"])
    best = model._solve_as(caller, backend, time_limit, options.copy())
    stats = best.stats | {"solves": 1}
    if best.objective is None:
        return Outcome(best.status, [], None, best.bound, None, stats, best.seconds, best.history)
    won = [at for at in range(len(offers.bids)) if best[at]]
    total = _price(offers, won)
    owed = None
    if payments and best.status is Status.OPTIMAL:
        owed = _Absences(model, backend, deadline, options, stats).payments(best, won)
    gap = exact(best.bound, "the bound") - exact(best.objective, "the objective")
    return Outcome(
        best.status,
        [offers.bids[at] for at in won],
        offers.amount(total),
        offers.amount(total + gap, best.objective),
        owed,
        stats,
        timeline.seconds,
        best.history,
    )


class _Absences:
    """Solves without one winner after another, within what is left of the limits."""

    def __init__(
        self,
        model: Model,
        backend: Backend,
        deadline: float,
        options: dict[str, Any],
        stats: dict[str, Any],
    ) -> None:
        self._model, self._backend, self._deadline, self._stats = model, backend, deadline, stats
        self._offers = problem_of(model)._market
        self._assumed = options.get("assumptions", [])
        first_only = (*maxdpll.SOLVE_OPTIONS, "gap", "progress")
        self._options = {name: value for name, value in options.items() if name not in first_only}

    def payments(self, best: ModelResult, won: list[int]) -> dict[Any, Number | None] | None:
        """A winner's own prices, and what the objective changes by without it."""
        offers, objective = self._offers, exact(best.objective, "the objective")
        bids_of: dict[Hashable, list[int]] = defaultdict(list)
        for at, bid in enumerate(offers.bids):
            bids_of[bid.bidder].append(at)
        owed: dict[Any, Number | None] = dict.fromkeys(bids_of, offers.money(0))
        for bidder in dict.fromkeys(offers.bids[at].bidder for at in won):
            without = self._without(bids_of[bidder])
            if without.status is Status.UNSATISFIABLE:
                warn(f"there is no solution without {shown(bidder)}, so it has no VCG payment")
                owed[bidder] = None
            elif without.status is Status.OPTIMAL and without.objective is not None:
                own = _price(offers, [at for at in bids_of[bidder] if best[at]])
                change = exact(without.objective, "the objective") - objective
                owed[bidder] = offers.amount(own + change, without.objective)
            else:
                return None
        return owed

    def _without(self, bids: list[int]) -> ModelResult:
        options, stats = self._options.copy(), self._stats
        if self._backend == "maxdpll" and options.get("work_limit") is not None:
            options["work_limit"] = max(0.0, float(options["work_limit"]) - stats.get("work", 0))
        absent = [*self._assumed, *(~self._model[at] for at in bids)]
        seconds = seconds_until(self._deadline)
        found = self._model.solve(self._backend, time_limit=seconds, assumptions=absent, **options)
        stats["solves"] += 1
        for name in {"work", "nodes"} & found.stats.keys():
            stats[name] = stats.get(name, 0) + found.stats[name]
        return found


def _price(offers: Offers, bids: list[int]) -> Exact:
    return sum(offers.prices[at + 1] for at in bids) * offers.amounts.unit
