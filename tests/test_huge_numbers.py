"""Numbers with thousands of digits, or with exponents that could never be written out."""

import io
import json
import math
import pickle
import sys
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import formula

from maxdpll_backend import MaxDPLL
from maxdpll_backend._formula.problem import Problem
from maxdpll_backend._solve.options import cutoff_in_units
from maxdpll_backend.adapters import auctions, export, graphs, max_one, solve
from maxdpll_backend.adapters.cli import main
from maxdpll_backend.digits import full_repr, full_str
from maxdpll_backend.weights import Weights, exact_sum

FRACTIONS = st.fractions(-9, 9, max_denominator=30)


@given(st.integers(), st.integers(0, 9000))
def test_all_digits_are_written(start, power):
    whole = start * 7**power
    assert full_str(whole) == full_repr(whole) == str(Decimal(whole))


def test_a_long_fraction_is_written():
    third = Fraction(-(10**5000), 3)
    assert full_str(third) == f"-1{'0' * 5000}/3"
    assert full_repr(third) == f"Fraction(-1{'0' * 5000}, 3)"


def test_every_result_prints_a_long_value():
    long, digits = 10**5000, "1" + "0" * 5000
    bids = [auctions.Bid("Kim", ["oak"], long + 1), auctions.Bid("Lou", ["oak"], long)]
    assert repr(auctions.solve(bids, payments=True)).endswith(f"{{'Kim': {digits}, 'Lou': 0}})")
    cut = graphs.max_cut(nx.Graph([(1, 2, {"km": long})]), weight="km")
    for result in cut, max_one([[1]], {1: long}):
        assert repr(result).endswith(f"value={digits}, bound={digits})")


@pytest.mark.parametrize("command", ["", "--json", "--verbose", "check", "explain"])
def test_every_command_prints_a_long_cost(command, tmp_path, capsys):
    weights = [Fraction(1, 10**900 + odd) for odd in (1, 3, 7, 9, 13, 19)]
    (tmp_path / "long.wcnf").write_text("h -1 0\n" + "".join(f"{w} 1 0\n" for w in weights))
    limit, cost = sys.get_int_max_str_digits(), full_str(sum(weights))
    assert main([*command.split(), str(tmp_path / "long.wcnf")]) in (0, 30)
    out = capsys.readouterr().out
    assert json.loads(out)["cost"] == cost if command == "--json" else cost in out
    assert sys.get_int_max_str_digits() == limit


@pytest.mark.parametrize("format", ["wcnf", "old-wcnf", "opb", "lp"])
def test_an_export_has_all_digits(format):
    wcnf = formula([[1, 2]], [([-1], 10**5000), ([-2], Fraction(1, 3**10_000))])
    with pytest.warns(UserWarning, match="exported"):
        scaling = export(wcnf, stream := io.StringIO(), format)
    assert full_str(10**5000 * 3**10_000) in stream.getvalue()
    assert full_str(3**10_000) in repr(scaling)


@pytest.mark.parametrize(
    ("cutoff", "units"),
    [
        ("1e999999999", None),
        ("-1e999999999", 0),
        ("1e-999999999", 4),
        ("-1e-999999999", 3),
        ("0e999999999", 3),
    ],
)
def test_a_cutoff_may_have_any_exponent(cutoff, units):
    wcnf = formula([[1, 2]], [([-1], -1.5), ([-2], 1), ([1], 2)])
    assert cutoff_in_units(Decimal(cutoff), Problem(wcnf)) == units
    assert MaxDPLL(wcnf).solve(cutoff=Decimal(cutoff)).lower_bound <= -1.5


@given(st.lists(FRACTIONS, min_size=1, max_size=3), st.integers(-999, 999), st.integers(-9, 9))
def test_a_decimal_cutoff_cuts_where_its_fraction_does(weights, digits, exponent):
    problem = Problem(formula(soft=[([1], weight) for weight in weights]))

    def cut_costs(cutoff):
        units = cutoff_in_units(cutoff, problem)
        return min(max(0, math.inf if units is None else units), problem.total_weight + 1)

    cutoff = Decimal(digits).scaleb(exponent)
    assert cut_costs(cutoff) == cut_costs(Fraction(cutoff))


@pytest.mark.parametrize("cutoff", [Decimal("NaN"), Decimal("sNaN"), math.nan])
def test_a_cutoff_that_is_no_number_is_refused(cutoff):
    with pytest.raises(ValueError, match="cutoff"):
        MaxDPLL().solve(cutoff=cutoff)


@pytest.mark.parametrize("backend", ["maxdpll", "rc2", "scip", "sat"])
@pytest.mark.parametrize("limit", [Decimal("1e999999999"), 1e300, 10**400, 1e12])
def test_a_time_limit_may_be_any_size(backend, limit):
    assert solve(formula([[1]], [([-1], 2)]), backend, time_limit=limit).cost == 2


@pytest.mark.parametrize("limit", ["-1e999999999", "-1e-999999999", "sNaN"])
def test_a_negative_time_limit_is_refused(limit):
    with pytest.raises(ValueError, match="time_limit is zero or more"):
        MaxDPLL().solve(time_limit=Decimal(limit))


@pytest.mark.parametrize(
    "text",
    ["1e999999999", "-1e999999999", "1e-999999999", "1e-1001", "0." + "3" * 10**6],
    ids=lambda text: text[:12],
)
def test_a_decimal_weight_past_the_limit_is_refused(text):
    with pytest.raises(ValueError, match=r"soft clause 0: .*limit of 1000 digits"):
        MaxDPLL(formula(soft=[([1], Decimal(text))], nv=1))


@pytest.mark.parametrize(
    "text", ["0e999999999", "0e-999999999", "2." + "0" * 10**6], ids=lambda text: text[:12]
)
def test_zeros_do_not_count_against_the_limit(text):
    solver = MaxDPLL(formula([[-1]], [([1], Decimal(text))]))
    solver.add_clause([1], Decimal(text))
    assert solver.solve().cost == 2 * int(text[0])


@given(st.lists(FRACTIONS, max_size=4), st.lists(st.tuples(FRACTIONS, st.booleans()), max_size=8))
def test_fractions_stay_exact_whenever_they_are_read(first, later):
    weights, values = Weights(first), list(first)
    for value, is_read in [*later, (0, True)]:
        weights.append(value)
        values.append(value)
        assert weights.scaled.last * weights.unit == value
        if is_read:
            assert [each * weights.unit for each in weights.multiples] == values
    assert math.gcd(*weights.multiples) <= 1
    assert exact_sum(values) == sum(values)


def test_weights_pickled_as_a_plain_list_still_open():
    weights = Weights([2, 6])
    vars(weights)["multiples"] = vars(weights).pop("scaled").values
    assert pickle.loads(pickle.dumps(weights)).multiples == [1, 3]
