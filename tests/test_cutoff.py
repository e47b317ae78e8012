"""`solve(cutoff=c)` ends once no model can cost less than c."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import formula, formulas, optimum, random_formula

from maxdpll_backend import MaxDPLL
from maxdpll_backend.rc2 import RC2

SETTINGS = [{}, {"engine": "dpll"}, {"engine": "dp"}, {"engine": "cores"}, {"level": 4}]
every_setting = pytest.mark.parametrize("options", [*SETTINGS, {"threads": 2}], ids=str)


def check(solver, cutoff, least):
    result = solver.solve(cutoff=cutoff)
    if least is None:
        assert result.status == "unsatisfiable" or result.lower_bound >= cutoff
        assert result.model is None
    elif least < cutoff:
        assert (result.status, result.cost) == ("optimal", least)
    else:
        assert cutoff <= result.lower_bound <= least
        assert (result.status == "optimal") == (result.cost == result.lower_bound)
    assert solver.solve().cost == least


@every_setting
@settings(max_examples=40)
@given(
    formulas(7, 5, 14, 3, weights=st.integers(-3, 9) | st.sampled_from([2**70, 2**200 + 1])),
    st.fractions(-3, 3, max_denominator=2),
)
def test_against_brute_force(options, wcnf, beyond):
    least = optimum(wcnf)
    check(MaxDPLL(wcnf, **options), (least or 0) + beyond, least)


@pytest.mark.parametrize("lengths", [(2,), (3,), (1, 2, 3)])
@pytest.mark.parametrize("beyond", [-5, 0, 1])
def test_on_formulas_that_need_search(lengths, beyond):
    wcnf = random_formula(3, 36, 300, lengths=lengths)
    least = MaxDPLL(wcnf).solve().cost
    check(RC2(wcnf), least + beyond, least)


def test_a_low_cutoff_ends_a_search_that_would_not_finish():
    result = RC2(random_formula(1, 400, 6000, lengths=(2,))).solve(cutoff=20)
    assert result.status in ("unknown", "satisfiable")
    assert result.lower_bound == 20


def test_odd_cutoffs():
    wcnf = formula(soft=[([1], 0.5), ([-1], 0.75)])
    assert MaxDPLL(wcnf).solve(cutoff=math.inf).cost == 0.5
    assert MaxDPLL(wcnf).solve(cutoff=-math.inf).status == "unknown"
    assert MaxDPLL(wcnf).solve(cutoff=0.25, start=[-1]).cost == 0.5
    for bad, error in ("3", TypeError), (math.nan, ValueError):
        with pytest.raises(error, match="cutoff"):
            MaxDPLL(wcnf).solve(cutoff=bad)
