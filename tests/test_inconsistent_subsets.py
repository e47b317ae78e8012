"""The bound from inconsistent subsets, on formulas that are large enough to probe and dive."""

import random

import numpy as np
import pytest
from effort import examples
from hypothesis import given
from hypothesis import strategies as st
from oracle import no_poll, random_formula, solve_with

from maxdpll_backend._formula.problem import Problem
from maxdpll_backend._solve.kernel import Kernel
from maxdpll_backend._solve.run import FOREVER, Run

pytestmark = pytest.mark.kernel

WEIGHTS = {
    "equal": (1,),
    "small": range(1, 11),
    "many": range(1, 1001),
    "near 2^53": range(2**53, 2**53 + 5),
    "huge": [random.Random(seed).getrandbits(100) for seed in range(50)],
    "two levels": (1, 2, 1000, 1000, 1000, 1001, 1003),
    "mixed": (1, 2**40, 2**90, 2**90, 2**90 + 1, 2**91),
}


def brute_force(wcnf):
    """The optimum from a table of all assignments, which reaches further than `oracle.optimum`."""
    costs = np.zeros((2,) * wcnf.nv, dtype=object if sum(wcnf.wght) > 2**50 else np.int64)
    hard = sum(wcnf.wght) + 1
    weights = wcnf.wght + [hard] * len(wcnf.hard)
    for clause, weight in zip(wcnf.soft + wcnf.hard, weights, strict=True):
        false = {abs(literal): int(literal < 0) for literal in clause}
        costs[tuple(false.get(v, slice(None)) for v in range(1, wcnf.nv + 1))] += weight
    return int(costs.min()) if costs.min() < hard else None


def check_under_tight_top(wcnf, best):
    """Any excess in a bound on the way to the optimum would now lose it. Returns the counters."""
    problem = Problem(wcnf)
    best = best // problem.given.weights.unit - problem.offset
    run = Run(problem, [])
    with Kernel(run, rules=()) as kernel:
        kernel.job.lower_top(best + 1)
        assert kernel.portfolio.explore("inconsistent_subsets", ([], 0), FOREVER, no_poll) == []
        assert kernel.portfolio.top == best
    return run.stats


@examples(150)
@given(
    st.integers(0, 10**6),
    st.integers(40, 700),
    st.sampled_from([(3,), (3,), (2, 3, 3), (1, 2, 3, 3, 4)]),
    st.sampled_from(list(WEIGHTS)),
    st.sampled_from([0, 0, 10]),
)
def test_no_bound_hides_the_optimum_of_brute_force(seed, clauses, lengths, weights, hard):
    wcnf = random_formula(seed, 13, clauses, lengths, WEIGHTS[weights], hard)
    if (best := brute_force(wcnf)) is None:
        assert solve_with("inconsistent_subsets", wcnf)[0] is None
    else:
        check_under_tight_top(wcnf, best)


@pytest.mark.parametrize("weights", WEIGHTS.values(), ids=WEIGHTS)
@pytest.mark.heavy
def test_it_agrees_with_the_paper(weights, vector_width):
    resolved = closed_by_dives = 0
    for seed in range(12):
        lengths = [(3,), (2, 3, 3), (1, 2, 3, 4, 6)][seed % 3]
        variables, clauses = [(30, 200), (14, 700)][seed % 8 == 0]
        wcnf = random_formula(seed, variables, clauses, lengths, weights, hard=seed % 4 * 4)
        cost, stats = solve_with("inconsistent_subsets", wcnf, ticks=10_000)
        assert cost == solve_with("max_dpll_4", wcnf)[0]
        if cost is not None:
            check_under_tight_top(wcnf, cost)
            resolved += stats["resolved_subsets"]
            closed_by_dives += stats["closed_by_dives"]
    assert resolved > 50
    assert closed_by_dives > 10


@pytest.mark.parametrize("weights", ["equal", "small"])
def test_trails_that_are_longer_than_a_word(weights):
    for seed in range(10):
        wcnf = random_formula(seed, 130, 330, (1, 2, 2, 2, 3, 3), WEIGHTS[weights])
        check_under_tight_top(wcnf, solve_with("max_dpll_4", wcnf)[0])


def test_more_subsets_than_there_are_locks():
    for seed in range(3):
        wcnf = random_formula(seed, 15, 2500, (3,), WEIGHTS["small"])
        check_under_tight_top(wcnf, brute_force(wcnf))
