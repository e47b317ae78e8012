"""Weights are exact, costs keep their kind of number, and bad input loses nothing."""

import math
import random
from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import cost_of, formula, formulas, optimum, random_formula

from maxdpll_backend import MaxDPLL
from maxdpll_backend.weights import Weights

every_engine = pytest.mark.parametrize("engine", ["auto", "dpll", "cores"])


def at_once(weights):
    """A solver that must pay all these weights."""
    return MaxDPLL(formula([[-1]], [([1], weight) for weight in weights]))


def one_by_one(weights):
    solver = at_once([])
    for weight in weights:
        solver.compute()
        solver.add_clause([1], weight)
    return solver


both_ways = pytest.mark.parametrize("build", [at_once, one_by_one])


@both_ways
@pytest.mark.parametrize(
    ("weights", "cost"),
    [
        ([2, 3], 5),
        ([2**64 + 1, 2**53 + 1], 2**64 + 2**53 + 2),
        ([10**60, 3 * 10**60], 4 * 10**60),
        ([0.1, 0.2], 0.3),
        ([1.0, 2.0], 3.0),
        ([0.0], 0.0),
        ([1e300, 2e300], 3e300),
        ([1e-300, 2e-300], 3e-300),
        ([Decimal("0.10"), Decimal("1E+2")], Decimal("100.1")),
        ([Fraction(1, 3), Fraction(1, 7)], Fraction(10, 21)),
        ([Fraction(1, 2), Fraction(1, 2)], Fraction(1)),
        ([np.int8(100), np.int8(100)], 200),
        ([np.uint64(2**64 - 1), np.int64(2**63 - 1)], 2**64 + 2**63 - 2),
        ([np.float64(0.1), np.float64(0.2)], 0.3),
        ([np.float32(0.1), np.float16(0.2)], 0.3),
        ([1, 0.5], 1.5),
        ([0.1, Decimal("0.2"), 1], Decimal("1.3")),
        ([Fraction(1, 3), Decimal("0.5"), 0.25], Fraction(13, 12)),
        ([-2, 5], 3),
        ([-0.1, -0.2], -0.3),
    ],
)
def test_a_cost_is_exact_and_of_the_kind_that_went_in(build, weights, cost):
    result = build(weights).solve()
    assert (result.cost, type(result.cost)) == (cost, type(cost))
    assert (result.lower_bound, type(result.lower_bound)) == (cost, type(cost))


@both_ways
def test_the_decimal_context_rounds_nothing(build):
    with localcontext(prec=3):
        cost = build([Decimal("1234.5678"), Decimal("1E-25")]).solve().cost
    assert cost == Decimal("1234.5678000000000000000000001")


def test_weights_may_be_a_numpy_array_and_literals_numpy_integers():
    wcnf = formula(nv=2)
    wcnf.soft, wcnf.wght = np.array([[1], [-1], [2]]), np.array([0.5, 0.25, 1.0])
    solver = MaxDPLL(wcnf)
    solver.add_clause([np.int32(-2)], np.int64(3))
    assert (solver.compute(), solver.cost) == ([1, -2], 1.25)


@every_engine
@pytest.mark.parametrize(
    ("light", "heavy"),
    [
        ([2**53], [2**53 + 1]),
        ([2**100, 1], [2**100, 2]),
        ([0.1, 0.2], [0.30000000000000004]),
        ([Decimal("0.333333333333333333333333")], [Fraction(1, 3)]),
    ],
)
def test_the_least_difference_decides(engine, light, heavy):
    for sign in 1, -1:
        soft = [([-sign], weight) for weight in light] + [([sign], weight) for weight in heavy]
        assert MaxDPLL(formula(soft=soft), engine=engine).compute() == [sign]


@every_engine
@settings(max_examples=25)
@given(formulas(6, 5, 12, 3, weights=st.integers(-9, 9) | st.fractions(-2, 2, max_denominator=9)))
def test_negative_and_fractional_weights_count_as_they_stand(engine, wcnf):
    assert MaxDPLL(wcnf, engine=engine).solve().cost == optimum(wcnf)
    solver = MaxDPLL(formula(wcnf.hard, nv=wcnf.nv), engine=engine)
    for clause, weight in zip(wcnf.soft, wcnf.wght, strict=True):
        solver.compute()
        solver.add_clause(clause, weight)
    assert solver.solve().cost == optimum(wcnf)


@every_engine
@pytest.mark.parametrize(
    "draw",
    [
        lambda rng: rng.random(),
        lambda rng: math.log(rng.random()),
        lambda rng: -math.log(1 - rng.random() / 10 ** rng.randint(0, 9)),
        lambda rng: math.log(rng.randint(1, 10**6)),
    ],
)
def test_computed_floats_are_ordinary_input(engine, draw):
    for seed in range(3):
        rng = random.Random(seed)
        wcnf = random_formula(seed, 7, 30, lengths=(1, 2, 3))
        wcnf.wght = [draw(rng) for _ in wcnf.soft]
        result, least = MaxDPLL(wcnf, engine=engine).solve(), optimum(wcnf)
        assert cost_of(wcnf, result.model) == least
        assert result.cost == float(least)


def test_many_random_floats_fit():
    rng = random.Random(1)
    weights = [rng.random() for _ in range(5000)]
    assert at_once(weights).solve().cost == float(sum(Fraction(str(w)) for w in weights))


@both_ways
@pytest.mark.parametrize(
    "weights", [[1e-30, 1e30], [1, 2**122], [Decimal("1E-40"), 1], [1, 10**5000], [5e-324, 1e308]]
)
def test_magnitudes_may_lie_any_way_apart(build, weights):
    total = sum(
        Fraction(str(each)) if isinstance(each, float) else Fraction(each) for each in weights
    )
    assert build(weights).solve().cost == (float(total) if type(weights[0]) is float else total)


@both_ways
def test_a_huge_common_denominator_is_refused_with_a_way_out(build):
    with pytest.raises(ValueError, match=r"soft clause \d: .*denominator.*Round them"):
        build([Fraction(1, prime**20_000) for prime in (2, 3, 5, 7)])


@given(st.lists(st.floats(-1e9, 1e9) | st.integers() | st.decimals(-9, 9, places=3), max_size=6))
def test_every_multiple_is_exact(numbers):
    weights = Weights(numbers)
    assert [each * weights.unit for each in weights.multiples] == [
        Fraction(str(each)) for each in numbers
    ]
    assert math.gcd(*weights.multiples) <= 1


@pytest.mark.parametrize("infinite", [math.inf, np.float32("inf"), Decimal("Infinity")])
def test_an_infinite_weight_is_hard(infinite):
    solver = MaxDPLL(formula(soft=[([1], infinite), ([-1], 5), ([2], 1)]))
    assert (solver.compute(), repr(solver.cost), solver.result.falsified) == ([1, 2], "5", [1])
    solver.add_clause([-2], infinite)
    assert (solver.compute(), solver.cost) == ([1, -2], 6)
    solver.add_clause([-1, 2], infinite)
    assert solver.solve().status == "unsatisfiable"
    assert solver.conflict().hard == [0, 1, 2]


BAD_SOFT_CLAUSES = [
    ([9], math.nan, ValueError),
    ([9], -math.inf, ValueError),
    ([9], np.float32("nan"), ValueError),
    ([9], Decimal("NaN"), ValueError),
    ([9], Decimal("sNaN"), ValueError),
    ([9], Decimal("-Infinity"), ValueError),
    ([9], Decimal("1e999999999"), ValueError),
    ([9], "3", TypeError),
    ([9], 1j, TypeError),
]
BAD_CLAUSES = [
    ([9, 0], ValueError),
    ([9, 10**12], ValueError),
    ([9, 1.5], TypeError),
    ([9, 2.0], TypeError),
    ([9, "2"], TypeError),
    ([9, None], TypeError),
    ([9, True], TypeError),
    (9, TypeError),
]


@pytest.mark.parametrize(
    ("clause", "weight", "error"),
    BAD_SOFT_CLAUSES + [(clause, w, error) for clause, error in BAD_CLAUSES for w in (0.5, None)],
)
def test_bad_input_names_its_clause_and_leaves_the_solver_usable(clause, weight, error):
    place = "hard clause 1" if weight is None else "soft clause 2"
    wcnf = formula([[1, 2]], [([-1], 2), ([-2], 3)])
    solver = MaxDPLL(wcnf)
    with pytest.raises(error, match=place):
        solver.add_clause(clause, weight)
    assert (solver.compute(), solver.cost, type(solver.cost)) == ([1, -2], 2, int)
    solver.add_clause([2], 4)
    assert (solver.compute(), solver.result.falsified) == ([-1, 2], [1])

    if weight is None:
        wcnf.hard.append(clause)
    else:
        wcnf.soft.append(clause)
        wcnf.wght.append(weight)
    with pytest.raises(error, match=place):
        MaxDPLL(wcnf)
