"""Procurement, and VCG payments under side constraints, against brute force."""

import itertools
import random
import warnings
from decimal import Decimal

import pytest
from random_models import BACKENDS

from maxdpll_backend.adapters import Model, auctions
from maxdpll_backend.adapters.auctions import Bid


def random_bids(rng):
    def goods():
        return {good: rng.randint(1, 2) for good in rng.sample("abc", rng.randint(1, 2))}

    return [
        Bid(rng.choice("PQRS"), goods(), Decimal(rng.randint(1, 60)) / 4, xor=rng.random() < 0.3)
        for _ in range(rng.randint(1, 7))
    ]


def choices(bids, fits):
    for size in range(len(bids) + 1):
        for chosen in itertools.combinations(bids, size):
            groups = [bid.bidder for bid in chosen if bid.xor]
            units = {good: sum(bid.quantities.get(good, 0) for bid in chosen) for good in "abc"}
            if len(set(groups)) == len(groups) and fits(chosen, units):
                yield sum(bid.price for bid in chosen)


@pytest.mark.parametrize("is_sale", [False, True])
@pytest.mark.parametrize("backend", BACKENDS)
def test_winners_and_payments(backend, is_sale):
    for seed in range(40 if backend == "maxdpll" else 6):
        rng = random.Random(seed)
        bids, most = random_bids(rng), rng.randint(1, 4)
        amounts = {good: rng.randint(is_sale * 2, 2 + is_sale) for good in "abc"}
        model = auctions.to_model(bids, **{"supply" if is_sale else "demand": amounts})
        model.add(sum(model[at] for at in range(len(bids))) <= most)
        sign, best_of = (1, max) if is_sale else (-1, min)

        def fits(chosen, units):
            return len(chosen) <= most and all(sign * (amounts[g] - units[g]) >= 0 for g in units)  # noqa: B023

        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            solve = auctions.solve if is_sale else auctions.procure
            result = solve(model, backend=backend, payments=True)
        best = best_of(choices(bids, fits), default=None)
        assert (result.revenue if is_sale else result.cost) == result.bound == best
        assert result.status == ("unsatisfiable" if best is None else "optimal")
        for bidder in {bid.bidder for bid in bids} if best is not None else ():
            without = best_of(choices([b for b in bids if b.bidder != bidder], fits), default=None)
            own = sum(bid.price for bid in result.winners if bid.bidder == bidder)
            assert result.payments[bidder] == (None if without is None else own + without - best)
            assert any(repr(bidder) in str(each.message) for each in caught) == (without is None)


def test_a_demand_that_cannot_be_met_is_named():
    bids = [Bid("Ada", {"cpu": 2}, 10), Bid("Bo", ["disk"], 3)]
    assert auctions.procure(bids, demand={"cpu": 1}).winners == bids[:1]
    result = auctions.procure(bids, demand={"cpu": 3, "disk": 1})
    assert (result.status, result.winners, result.cost) == ("unsatisfiable", [], None)
    assert auctions.to_model(bids, demand={"gpu": 1}).conflict() == ["the demand for 'gpu'"]


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: auctions.procure([]), "needs a demand"),
        (lambda: auctions.procure([], {"cpu": -1}), "demand for 'cpu'"),
        (lambda: auctions.procure([], ["cpu"]), "demand maps goods"),
        (lambda: auctions.procure([], {}, sede=1), r"auctions\.procure\(\) got"),
        (lambda: auctions.procure(auctions.to_model([])), "gets its demand"),
        (lambda: auctions.solve(auctions.to_model([], demand={})), "give it to auctions.procure"),
        (lambda: auctions.solve(Model()), "from auctions.to_model"),
        (lambda: auctions.to_model([], demand={}, supply={}), "supply and reserve to a sale"),
    ],
)
def test_mistakes_are_named(mistake, message):
    with pytest.raises((ValueError, TypeError), match=message):
        mistake()
