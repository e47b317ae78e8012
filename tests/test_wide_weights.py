"""Weights that the kernel cannot add up."""

import itertools
import math
import random
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import cost_of, formula, formulas, optimum, random_formula

from maxdpll_backend import MaxDPLL
from maxdpll_backend._solve.narrowing import KERNEL_LIMIT, Narrowing
from maxdpll_backend.adapters import solve

SETTINGS = [{}, {"engine": "dpll"}, {"engine": "dp"}, {"engine": "cores"}, {"level": 4}]
every_setting = pytest.mark.parametrize("options", [*SETTINGS, {"threads": 2}], ids=str)

floats = st.floats(allow_nan=False, allow_infinity=False)
# These differ only in digits that rounding drops.
near_ties = st.builds(
    lambda top, middle, low: (top << 400) + (middle << 200) + low, *[st.integers(0, 2)] * 3
)
tiers = st.builds(lambda digit, tier: digit * 10 ** (60 * tier), *[st.integers(-2, 4)] * 2).filter(
    lambda weight: isinstance(weight, int)
)


@every_setting
@settings(max_examples=30)
@given(
    st.sampled_from([floats, near_ties, tiers]).flatmap(lambda w: formulas(6, 4, 12, 3, weights=w))
)
def test_any_weights_are_solved_exactly(options, wcnf):
    least, bounds = optimum(wcnf), []
    result = MaxDPLL(wcnf, **options).solve(on_bound=bounds.append)
    if least is None:
        assert result.status == "unsatisfiable"
        return
    assert (result.status, cost_of(wcnf, result.model)) == ("optimal", least)
    assert all(bound <= result.cost for bound in bounds)


@every_setting
def test_weights_may_widen_between_solves(options):
    for seed in range(4):
        rng = random.Random(seed)
        wcnf = random_formula(seed, 6, 14, lengths=(1, 2, 3))
        wcnf.wght = [math.exp(-rng.uniform(0, 50 * at)) for at in range(len(wcnf.soft))]
        solver, so_far = MaxDPLL(formula(nv=6), **options), formula(nv=6)
        for clause, weight in zip(wcnf.soft, wcnf.wght, strict=True):
            solver.add_clause(clause, weight)
            so_far.append(clause, weight)
            assert cost_of(so_far, solver.compute()) == optimum(so_far)
        assumed = solver.solve([1, -2]).model
        so_far.extend([[1], [-2]])
        assert cost_of(so_far, assumed) == optimum(so_far)


@given(st.lists(near_ties | tiers.map(abs), max_size=6))
def test_narrow_costs_bound_true_ones(weights):
    narrowing = Narrowing(weights)
    assert sum(narrowing.weights) < KERNEL_LIMIT
    costs = sorted(
        tuple(sum(itertools.compress(each, chosen)) for each in (weights, narrowing.weights))
        for chosen in itertools.product((0, 1), repeat=len(weights))
    )
    for true, narrow in costs:
        assert narrowing.least_cost(narrow) <= true
        assert narrow < narrowing.cutoff(true + 1)
    if narrowing.is_exact:
        assert [narrowing.least_cost(narrow) for _, narrow in costs] == [true for true, _ in costs]
        assert costs == sorted(costs, key=lambda pair: pair[1])


def test_many_ties_among_heavy_clauses_are_left_to_cores():
    rng = random.Random(1)
    heavy = [rng.getrandbits(300) for _ in range(60)]
    soft = [([sign * v], weight) for v, weight in enumerate(heavy, 1) for sign in (1, -1)]
    soft += [([v, v + 1], 1) for v in range(1, 60)] + [([-v], 1) for v in range(1, 61)]
    assert MaxDPLL(formula(soft=soft)).solve().cost == sum(heavy) + 30


@pytest.mark.parametrize("backend", ["maxdpll", "rc2", "sat", "scip"])
def test_every_backend_takes_them(backend):
    wcnf = formula([[-1, -2]], [([1], 1e-300), ([2], 1e300), ([-2, 3], math.exp(-50)), ([-3], 1.0)])
    result = solve(wcnf, backend)
    assert result.lower_bound <= math.exp(-50) <= result.cost
    if backend != "scip":
        assert cost_of(wcnf, result.model) == Fraction("1e-300") + Fraction(str(math.exp(-50)))


@every_setting
def test_a_start_is_completed_with_helper_variables(options):
    solver = MaxDPLL(**options)
    solver.add_clause([1, 2, 3, 4], weight=-3)  # It takes a helper variable.
    solver.add_clause([1], weight=2**200)
    costs = []
    result = solver.solve(start=[2], on_model=lambda found: costs.append(found.cost))
    assert (costs[0], result.status, result.cost) == (2**200, "optimal", 0)
