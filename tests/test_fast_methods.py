"""The methods for Max-2-SAT, max-cut and Max-3-SAT, and what drives every method."""

import itertools
import random

import pytest
from effort import examples
from hypothesis import given
from hypothesis import strategies as st
from oracle import formula, formulas, no_poll, optimum, random_formula, solve_with

from maxdpll_backend._formula.problem import Problem
from maxdpll_backend._solve.kernel import Kernel
from maxdpll_backend._solve.run import Run

pytestmark = pytest.mark.kernel

WEIGHTS = {
    "equal": (1,),
    "small": range(1, 11),
    "near 2^53": range(2**53, 2**53 + 5),
    "huge": [random.Random(seed).getrandbits(100) for seed in range(50)],
    "mixed": (1, 2**40, 2**90, 2**90, 2**90 + 1, 2**91),
}


def max_cut(seed, nodes, edges, weights):
    rng = random.Random(seed)
    soft = []
    for a, b in rng.sample(list(itertools.combinations(range(1, nodes + 1), 2)), edges):
        weight = rng.choice(weights)
        soft += [([a, b], weight), ([-a, -b], weight)]
    return formula(soft=soft)


def quadratic_formula(seed, weights):
    """Large enough for the semidefinite bound, which small formulas never reach."""
    if seed % 3 == 0:
        return max_cut(seed, 32, 150, weights)
    if seed % 3 == 1:
        return random_formula(seed, 36, 300, (2,), weights)
    return random_formula(seed, 36, 330, (1, 2, 2, 2, 2, 2, 2, 2, 3), weights, hard=5)


@pytest.mark.parametrize(
    "method", ["inconsistent_subsets", "iterative_bounding", "sdp", "max_dpll_4"]
)
@given(formulas(max_length=5), st.booleans(), st.lists(st.sampled_from([1, -1]), max_size=1))
def test_a_method_agrees_with_brute_force(method, wcnf, presolve, assumptions):
    cost, _ = solve_with(method, wcnf, assumptions, presolve=presolve, ticks=1)
    assert cost == optimum(wcnf, assumptions)


@pytest.mark.parametrize("weights", WEIGHTS.values(), ids=WEIGHTS)
@pytest.mark.heavy
def test_the_semidefinite_bound_agrees_with_the_paper(weights, vector_width):
    prunings = 0
    for seed in range(6):
        wcnf = quadratic_formula(seed, weights)
        if len(weights) == 1 and not seed:
            wcnf = max_cut(
                0, 38, 300, weights
            )  # The others are settled before any bound is needed.
        cost, stats = solve_with("sdp", wcnf, presolve=seed % 2 == 0, ticks=10_000)
        assert cost == solve_with("max_dpll_4", wcnf)[0]
        prunings += stats["semidefinite_prunings"]
    assert prunings > 0


@pytest.mark.parametrize("method", ["inconsistent_subsets", "sdp"])
@examples(40)
@given(st.integers(0, 10**6), st.sampled_from(list(WEIGHTS)), st.data())
def test_no_bound_exceeds_the_optimum_of_its_subproblem(method, seed, weights, data):
    """With the top just above the subproblem's optimum, any excess would lose that optimum."""
    wcnf = quadratic_formula(seed, WEIGHTS[weights])
    variables = data.draw(st.lists(st.integers(1, 30), max_size=3, unique=True))
    assumptions = [data.draw(st.sampled_from([v, -v])) for v in variables]
    best, _ = solve_with("max_dpll_4", wcnf, assumptions)
    if best is None:
        return
    problem = Problem(wcnf)
    best //= problem.given.weights.unit
    run = Run(problem, problem.numbering.inner(assumptions))
    job = Kernel(run, rules=()).portfolio
    job.lower_top(best + 1)
    cubes = [([], 0)]
    while cubes and job.top > best:
        assert min(bound for _, bound in cubes) <= best
        cubes += job.explore(method, cubes.pop(), 0, no_poll)
    assert job.top == best


@pytest.mark.parametrize(
    "method", ["inconsistent_subsets", "iterative_bounding", "sdp", "max_dpll_4"]
)
@pytest.mark.parametrize("threads", [2, 5])
def test_threads_find_the_same_optimum(method, threads):
    for seed in range(3):
        wcnf = random_formula(seed, 38, 420, (2, 2, 2, 2, 2, 2, 2, 3), range(1, 4))
        cost, _ = solve_with(method, wcnf, presolve=True, threads=threads, ticks=3_000_000)
        assert cost == solve_with("max_dpll_4", wcnf)[0]


@given(formulas(max_variables=7, max_length=3, max_soft=10, max_hard=2))
def test_breaking_the_flip_symmetry_keeps_the_optimum(wcnf):
    wcnf.hard += [[-literal for literal in clause] for clause in wcnf.hard]
    wcnf.soft += [[-literal for literal in clause] for clause in wcnf.soft]
    wcnf.wght *= 2
    assert solve_with("max_dpll_1", wcnf, presolve=True)[0] == optimum(wcnf)


def test_iterative_bounding_raises_a_bound_that_the_tree_leaves_behind():
    problem, bounds = Problem(random_formula(1, 90, 1200, (3,))), {}
    for method in ("inconsistent_subsets", "iterative_bounding"):
        kernel = Kernel(Run(problem, []))
        kernel.advance("local_search", 10**7)
        kernel.advance(method, 10**8)
        bounds[method] = kernel.run.lower
    assert bounds["inconsistent_subsets"] + 5 < bounds["iterative_bounding"] < kernel.run.upper


def test_presolving_fixes_one_node_of_a_cut():
    run = Run(Problem(max_cut(1, 12, 66, (1,))), [])
    assert Kernel(run).portfolio.variables == 11
