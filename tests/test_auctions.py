import itertools
import pickle
from collections import Counter
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from maxdpll_backend import Result, Status
from maxdpll_backend.adapters import auctions, crosscheck, solve
from maxdpll_backend.adapters.auctions import Bid


def bid_lists(*more_prices):
    def of(prices):
        bid = st.builds(
            Bid,
            st.sampled_from(["Ada", "Bo", 3]),
            st.lists(st.sampled_from(["a", "b", "c", 4, (5,)]), max_size=3, unique=True),
            prices,
            xor=st.sampled_from([None, False, True, 0, "x"]),
        )
        return st.lists(bid, max_size=7)

    kinds = [st.integers(-2, 9), st.decimals(0, 20, places=2), st.sampled_from([0.1, 0.2, 0.3])]
    return st.sampled_from([*kinds, *more_prices]).flatmap(of)


def is_allocation(bids):
    goods = [good for bid in bids for good in bid.goods]
    choices = [(bid.bidder, bid.xor) for bid in bids if bid.xor is not None]
    return len(set(goods)) == len(goods) and len(set(choices)) == len(choices)


def total(bids):
    return sum(Fraction(str(bid.price)) for bid in bids)


def best_revenue(bids):
    subsets = (s for k in range(len(bids) + 1) for s in itertools.combinations(bids, k))
    return max(map(total, filter(is_allocation, subsets)))


def check(bids, backend):
    result = auctions.solve(bids, payments=True, backend=backend)
    assert result.status == "optimal"
    assert is_allocation(result.winners)
    assert total(result.winners) == Fraction(str(result.revenue)) == best_revenue(bids)
    assert set(result.payments) == {bid.bidder for bid in bids}
    for bidder, payment in result.payments.items():
        without = best_revenue([bid for bid in bids if bid.bidder != bidder])
        others = total(bid for bid in result.winners if bid.bidder != bidder)
        assert Fraction(str(payment)) == without - others


@given(bid_lists(st.integers(10**30, 10**30 + 5).map(lambda n: Decimal(f"{n}E-2"))))
def test_against_brute_force(bids):
    check(bids, "maxdpll")


@pytest.mark.parametrize("backend", ["rc2", "scip", "sat"])
@settings(max_examples=20)
@given(bid_lists())
def test_on_other_backends(backend, bids):
    check(bids, backend)


@settings(max_examples=40)
@given(bid_lists())
def test_no_time_still_gives_an_allocation_and_a_bound(bids):
    result = auctions.solve(bids, time_limit=0)
    assert is_allocation(result.winners)
    assert total(result.winners) <= best_revenue(bids) <= Fraction(str(result.bound))
    assert (result.status == "optimal") == (result.revenue == result.bound)


@pytest.mark.parametrize("finished", [0, 1])
def test_payments_are_withheld_unless_every_solve_is_proven(finished):
    calls = itertools.count()

    def tiring(wcnf):
        return solve(wcnf) if next(calls) < finished else Result(Status.UNKNOWN, lower_bound=0)

    # Without Ada there is an odd cycle, whose best no quick bound proves.
    bids = [Bid(n, [n, (n + 1) % 5], 4) for n in range(5)] + [Bid("Ada", [0], 3)]
    result = auctions.solve(bids, payments=True, backend=tiring)
    assert result.status == ("optimal" if finished else "satisfiable")
    assert result.payments is None


def test_money_keeps_its_cents_and_winners_are_the_callers_objects():
    bids = [Bid("Ada", ["a"], Decimal("10.25")), Bid("Bo", ["b"], Decimal("10.25"))]
    result = auctions.solve(iter(bids), payments=True)
    assert (str(result.revenue), str(result.payments["Bo"])) == ("20.50", "0.00")
    assert list(map(id, result.winners)) == list(map(id, bids))
    assert pickle.loads(pickle.dumps(result)) == result


def test_thousands_of_bids_on_one_good_are_one_row():
    pairs = list(itertools.combinations(range(70), 2))
    wcnf = auctions.to_model([Bid(pair, ["vase", *pair], 1) for pair in pairs]).to_wcnf()
    assert wcnf.hard == []
    assert sorted(len(row) for row, _ in wcnf.atms) == [69] * 70 + [len(pairs)]


@pytest.mark.parametrize("empty", [None, False, np.False_, "", " ", float("nan"), np.nan])
def test_an_empty_cell_is_no_group(empty):
    bids = [Bid("Ada", [good], 5, xor=empty) for good in "ab"]
    assert auctions.solve(bids).revenue == 10


@pytest.mark.parametrize("group", [0, np.int64(0), 0.0, True, np.True_, "x"])
def test_zero_is_a_group(group):
    bids = [Bid("Ada", [good], 5, xor=group) for good in "ab"]
    assert auctions.solve(bids).revenue == 5


def test_units_that_cannot_be_meant_are_warned_of():
    with pytest.warns(UserWarning, match="lists 'cpu' 2 times.*quantities"):
        assert Bid("Ada", ["cpu", "cpu"], 5).quantities == {"cpu": 1}
    with pytest.warns(UserWarning, match="several units of 'cpu'"):
        assert auctions.solve([Bid("Ada", {"cpu": 2}, 5)]).winners == []


@st.composite
def markets(draw):
    goods = st.sampled_from("abc")
    bid = st.builds(
        Bid,
        st.sampled_from(["Ada", "Bo", "Cy"]),
        st.dictionaries(goods, st.integers(1, 3), min_size=1),
        st.integers(1, 12),
        xor=st.sampled_from([None, 0]),
    )
    supply = draw(st.fixed_dictionaries(dict.fromkeys("abc", st.integers(0, 4))))
    reserve = draw(st.dictionaries(goods, st.sampled_from([0, 1, 2, Fraction(1, 2)])))
    return draw(st.lists(bid, max_size=7)), {"supply": supply, "reserve": reserve}


def surplus(bids, supply, reserve):
    """None unless they can win together."""
    used = sum((Counter(bid.quantities) for bid in bids), Counter())
    groups = [bid.bidder for bid in bids if bid.xor is not None]
    if len(set(groups)) < len(groups) or any(used[good] > supply[good] for good in used):
        return None
    return total(bids) - sum(reserve.get(good, 0) * used[good] for good in used)


def best_surplus(bids, terms, most_winners=99):
    sizes = range(min(len(bids), most_winners) + 1)
    values = (surplus(s, **terms) for k in sizes for s in itertools.combinations(bids, k))
    return max(value for value in values if value is not None)


@pytest.mark.kernel
@given(markets(), st.sampled_from([{}, {"threads": 2}, {"backend": "rc2"}, {"backend": "scip"}]))
def test_units_reserves_and_payments_against_brute_force(market, options):
    bids, terms = market
    result = auctions.solve(bids, payments=True, **terms, **options)
    best = best_surplus(bids, terms)
    assert (result.status, surplus(result.winners, **terms)) == ("optimal", best)
    assert result.revenue == result.bound == total(result.winners)
    for bidder, payment in result.payments.items():
        without = best_surplus([bid for bid in bids if bid.bidder != bidder], terms)
        own = total(bid for bid in result.winners if bid.bidder == bidder)
        assert payment == without - (best - own)


@given(markets(), st.integers(0, 3), st.sampled_from(["maxdpll", "rc2", "scip", "sat"]))
def test_a_model_of_an_auction_takes_side_constraints(market, most, backend):
    bids, terms = market
    model = auctions.to_model(bids, **terms)
    assert model.solve(backend).objective == best_surplus(bids, terms)
    model.add(sum(model[position] for position in range(len(bids))) <= most)
    result = model.solve(backend)
    winners = [bid for position, bid in enumerate(bids) if result[position]]
    assert result.objective == surplus(winners, **terms) == best_surplus(bids, terms, most)


def test_a_model_of_an_auction_explains_and_is_cross_checked():
    bids = [Bid("Ada", {"cpu": 2}, 9), Bid("Bo", ["cpu", "disk"], 7), Bid("Cy", ["disk"], 3)]
    model = auctions.to_model(bids, supply={"cpu": 2})
    assert crosscheck(model).agree
    model.add(model[1] & model[2], label="both")
    assert set(model.conflict()) == {"both", "bids 1, 2 compete for 'disk'"}
    assert pickle.loads(pickle.dumps(bids)) == bids != [Bid("Ada", ["cpu"], 9), *bids[1:]]


def test_one_good_is_a_second_price_auction():
    bids = [Bid(n, ["vase"], n * 7919 % 3001) for n in range(3001)]
    result = auctions.solve(bids, payments=True)
    assert (result.revenue, sum(result.payments.values())) == (3000, 2999)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Bid("Ada", "vase", 1), r"write \['vase'\]"),
        (lambda: Bid("Ada", 7, 1), "goods is a collection"),
        (lambda: Bid("Ada", {"vase": 1.5}, 1), "quantity of 'vase' is a whole number"),
        (lambda: auctions.solve([], supply={"vase": -1}), "supply of 'vase'"),
        (lambda: auctions.solve([], reserve={"vase": -1}), "reserve price of 'vase'"),
        (lambda: auctions.solve([], supply=3), "maps goods"),
        (lambda: auctions.solve([], timeout=3), r"^auctions.solve\(\) .* 'timeout'"),
        (lambda: Bid([], ["vase"], 1), "hashable"),
        (lambda: Bid("Ada", ["vase"], "9.99"), "'Ada': the price '9.99' is not a number"),
        (lambda: Bid("Ada", ["vase"], float("nan")), "price nan is not a finite"),
        (lambda: auctions.solve([("Ada", ["vase"], 1)]), "bid 0"),
        (lambda: auctions.solve("bids.txt"), "read_cats"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises((TypeError, ValueError), match=message):
        make()
