import itertools
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pysat.solvers import Minisat22

from maxdpll_backend._formula import encodings
from maxdpll_backend.steps import Allowance, OutOfTime


def check(terms, bound, variables, models):
    """Returns how many new variables the encoding has."""
    pool = encodings.Pool(variables)
    literals, weights = [term[0] for term in terms], [term[1] for term in terms]
    clauses = encodings.at_most(literals, bound, pool, weights)
    assert clauses.largest_variable() <= pool.variables
    with Minisat22() as oracle:
        oracle.append_formula(clauses.rows())
        for model in models:
            true = set(model)
            holds = sum(weight for literal, weight in terms if literal in true) <= bound
            assert oracle.solve(model) == holds
    return pool.variables - variables


def assignments(variables):
    return map(list, itertools.product(*((v, -v) for v in range(1, variables + 1))))


def around_the_bound(terms, bound, rng):
    """Pairs of assignments that differ in one literal, of which only the first fits."""
    for _ in range(40):
        order = rng.sample(terms, len(terms))
        if rng.random() < 0.3:  # Neighbours fill whole subtrees, and carry the most.
            turn = rng.randrange(len(terms))
            order = terms[turn:] + terms[:turn]
        fitting = sum(total <= bound for total in itertools.accumulate(w for _, w in order))
        for count in fitting, fitting + 1:
            yield [x if at < count else -x for at, (x, _) in enumerate(order)]


@st.composite
def constraints(draw):
    size = draw(st.sampled_from([1, 9, 2**70, 2**122, 2**300]))
    weights = st.just(1) if size == 1 else st.integers(-size, size)
    terms = draw(st.lists(st.tuples(st.integers(-7, 7).filter(bool), weights), max_size=10))
    return terms, draw(st.integers(-size, 4 * size))


@given(constraints())
def test_the_clauses_hold_just_when_the_constraint_does(constraint):
    check(*constraint, 7, assignments(7))


@pytest.mark.parametrize("count", range(1, 11))
def test_every_bound_on_a_count(count):
    terms = [(v if v % 3 else -v, 1) for v in range(1, count + 1)]
    for bound in range(-1, count + 2):
        check(terms, bound, count, assignments(count))


@pytest.mark.parametrize(
    ("weights", "bound", "has_helpers"),
    [
        pytest.param([1] * 5, 4, False, id="clause"),
        pytest.param([1] * 5, 1, False, id="pairs"),
        pytest.param([1, 1, 1, 3], 3, False, id="covers"),
        pytest.param([1, 2, 3, 4, 5, 6, 7, 8, 9], 22, True, id="diagram"),
        pytest.param([2**200 + 3**k for k in range(9)], 2**202 + 500, True, id="carries"),
    ],
)
def test_small_rows(weights, bound, has_helpers):
    count = len(weights)
    assert bool(check(list(enumerate(weights, 1)), bound, count, assignments(count))) == has_helpers


@pytest.mark.parametrize(
    ("count", "heaviest", "share"),
    [
        pytest.param(300, 1, 0.004, id="ladder"),
        pytest.param(150, 1, 0.5, id="counter"),
        *(pytest.param(300, 1, k / 300, id=f"totalizer {k}") for k in (80, 99, 100, 143, 298)),
        pytest.param(6400, 1, 0.5, id="adder for a count"),
        pytest.param(40, 30, 0.4, id="diagram"),
        pytest.param(60, 10**9, 0.5, id="adder"),
        pytest.param(40, 2**117, 0.5, id="adder at the kernel's limit"),
        pytest.param(40, 2**200, 0.5, id="adders with carries"),
    ],
)
def test_long_rows_near_their_bound(count, heaviest, share):
    rng = random.Random(count)
    terms = [(rng.choice([v, -v]), rng.randint(1, heaviest)) for v in range(1, count + 1)]
    bound = round(share * sum(weight for _, weight in terms))
    assert check(terms, bound, count, around_the_bound(terms, bound, rng))


@pytest.mark.parametrize("unit", [1, 2**100])
def test_a_gate_is_a_few_clauses_and_a_knapsack_is_not(unit):
    assert encodings.is_few_clauses([(1, unit), (2, unit), (3, 2 * unit)], 2 * unit)
    assert not encodings.is_few_clauses([(v, v * unit) for v in range(1, 10)], 22 * unit)


def test_a_large_encoding_gives_way_to_the_clock():
    looks = iter([False, True])
    pool = encodings.Pool(5000)
    weights = [10**9 + v**2 for v in range(1500)]
    with pytest.raises(OutOfTime), Allowance(float("inf"), looks.__next__).applied():
        encodings.at_most(range(1, 1501), sum(weights) // 2, pool, weights)
    assert pool.variables == 5000
