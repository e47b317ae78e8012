"""Branch and contract, for sparse cuts and spin glasses."""

import itertools
import random

import pytest
from effort import examples
from hypothesis import given
from hypothesis import strategies as st
from oracle import formula, formulas, no_poll, optimum, random_formula, solve_with

from maxdpll_backend import MaxDPLL
from maxdpll_backend._formula.problem import Problem
from maxdpll_backend._solve.kernel import Kernel
from maxdpll_backend._solve.run import FOREVER, MILLISECOND, Run

pytestmark = pytest.mark.kernel

WEIGHTS = {
    "equal": (1,),
    "small": range(1, 6),
    "fine": range(1, 10**6),
    "near 2^53": range(2**53, 2**53 + 5),
    "mixed": (1, 3, 2**40, 2**80, 2**80 + 1),
}
PAIRWISE_WEIGHTS = st.sampled_from(
    [st.just(1), st.integers(0, 9), st.integers(2**53, 2**53 + 9), st.integers(0, 2**85)]
)


def spin_glass(seed, edges, weights):
    rng, soft = random.Random(seed), []
    for a, b in edges:
        weight, other = rng.choice(weights), rng.choice((-b, b))
        soft += [([a, other], weight), ([-a, -other], weight)]
    return formula(soft=soft)


def torus(*sides):
    names = {at: v for v, at in enumerate(itertools.product(*map(range, sides)), 1)}
    for at, axis in itertools.product(names, range(len(sides))):
        step = tuple((x + (i == axis)) % sides[i] for i, x in enumerate(at))
        yield names[at], names[step]


def mid_sized(seed, weights):
    """A lattice, a graph that the relaxation cannot close, and Max-2-SAT with side constraints."""
    if seed % 3 == 0:
        return spin_glass(seed, torus(3, 3, 4), weights)
    if seed % 3 == 1:
        pairs = random.Random(seed).sample(list(itertools.combinations(range(1, 25), 2)), 170)
        return spin_glass(seed, pairs, weights)
    wcnf = random_formula(seed, 26, 200, (1, *[2] * 30, 3), weights, hard=4)
    wcnf.atms = [[[1, 2, 3, 4, 5, -6], 3]]
    return wcnf


@examples(300)
@given(st.data(), st.booleans(), st.lists(st.sampled_from([1, -1]), max_size=1))
def test_agrees_with_brute_force(data, presolve, assumptions):
    shape = {"max_length": data.draw(st.sampled_from([2, 2, 4])), "max_hard": 3}
    wcnf = data.draw(formulas(weights=data.draw(PAIRWISE_WEIGHTS), **shape))
    cost, _ = solve_with("odd_cycle", wcnf, assumptions, presolve=presolve, ticks=1)
    assert cost == optimum(wcnf, assumptions)


@pytest.mark.parametrize("weights", WEIGHTS.values(), ids=WEIGHTS)
def test_agrees_with_the_paper_while_it_separates_contracts_and_branches(weights):
    totals = dict.fromkeys(["cycles", "contractions", "nodes"], 0)
    for seed in range(9):
        wcnf = mid_sized(seed, weights)
        cost, stats = solve_with("odd_cycle", wcnf, threads=1 + seed // 6, ticks=200_000)
        assert cost == solve_with("max_dpll_4", wcnf)[0]
        totals = {name: count + stats[name] for name, count in totals.items()}
    assert min(totals.values()) > 12


@examples(30)
@given(st.integers(0, 10**6), st.sampled_from(list(WEIGHTS)))
def test_jobs_that_share_cubes_lose_no_optimum(seed, weights):
    """They contract their roots under different tops, and must still agree on what a cube is."""
    wcnf = mid_sized(seed, WEIGHTS[weights])
    problem, (best, _) = Problem(wcnf), solve_with("max_dpll_4", wcnf)
    if best is None:
        return
    best //= problem.given.weights.unit
    jobs = [Kernel(Run(problem, []), rules=()).portfolio for _ in range(2)]
    jobs[0].lower_top(best + 1)
    cubes = [([literal], 0) for literal in (0, 1)]
    for job in itertools.cycle(jobs):
        if min(each.top for each in jobs) == best:
            break
        assert min(bound for _, bound in cubes) <= best
        cubes += job.explore("odd_cycle", cubes.pop(), 0, no_poll)


def test_a_cube_past_its_own_variables_is_refused():
    run = Run(Problem(spin_glass(0, torus(3, 3), (1,))), [])
    with pytest.raises(ValueError, match="outside"):
        Kernel(run, rules=()).portfolio.explore("odd_cycle", ([2 * (9 + 36)], 0), FOREVER, no_poll)


def test_a_planar_spin_glass_needs_hardly_a_branch():
    wcnf = spin_glass(1, torus(26, 26), WEIGHTS["fine"])
    result = MaxDPLL(wcnf).solve()
    assert "odd_cycle" in result.stats["methods"]
    assert result.stats["nodes"] < 200


def test_couplings_that_fall_with_distance_are_contracted():
    rng, soft = random.Random(2), []
    for a, b in itertools.combinations(range(1, 121), 2):
        weight, other = rng.randint(1, 10**7) // (b - a) ** 3, rng.choice((-b, b))
        soft += [([a, other], weight), ([-a, -other], weight)]
    wcnf = formula(soft=soft)
    cost, stats = solve_with("odd_cycle", wcnf, presolve=True)
    assert stats["contractions"] > 60
    assert MaxDPLL(wcnf).solve(work_limit=5).lower_bound == cost


@given(st.data())
def test_the_greedy_first_bound_holds(data):
    wcnf = data.draw(formulas(weights=data.draw(PAIRWISE_WEIGHTS), max_length=2, max_hard=0))
    kernel = Kernel(Run(Problem(wcnf), []), rules=())
    kernel.advance("odd_cycle", 1)
    assert kernel.portfolio.stats().get("cycle_rounds", 0) == 0
    assert kernel.run.problem.given_cost(kernel.run.lower) <= optimum(wcnf)


def test_the_greedy_first_bound_counts_each_triangle_of_a_chain():
    corners = [(v, v + 1, v + 2) for v in range(1, 200, 2)]
    edges = [edge for triangle in corners for edge in itertools.combinations(triangle, 2)]
    soft = [([sign * a, sign * b], 1) for a, b in edges for sign in (1, -1)]
    kernel = Kernel(Run(Problem(formula(soft=soft)), []), rules=())
    kernel.advance("odd_cycle", 1)
    assert (kernel.run.lower, kernel.portfolio.stats()["cycle_rounds"]) == (len(corners), 0)


def test_a_graph_too_large_to_solve_gets_a_bound():
    rng = random.Random(3)
    wcnf = spin_glass(3, (rng.sample(range(1, 1501), 2) for _ in range(6000)), (1,))
    kernel = Kernel(Run(Problem(wcnf), []))
    kernel.advance("odd_cycle", 150 * MILLISECOND)
    assert kernel.run.upper / 3 < kernel.run.lower < kernel.run.upper
