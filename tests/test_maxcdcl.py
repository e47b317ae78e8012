import itertools
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import formula, formulas, no_poll, optimum, random_formula, solve_with
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

from maxdpll_backend._formula.problem import Problem
from maxdpll_backend._solve.kernel import Kernel
from maxdpll_backend._solve.run import FOREVER, Run

pytestmark = pytest.mark.kernel
WEIGHTS = [(1,), (1, 2, 3), range(1, 100), (1, 7, 2**60, 2**100, 2**100 + 1)]


def max_one(seed, variables, clauses, weights=(1,), lengths=(3,)):
    rng = random.Random(seed)
    hard = random_formula(seed, variables, clauses, lengths, hard=clauses).hard
    return formula(hard, [([v], rng.choice(weights)) for v in range(1, variables + 1)])


def hitting_set(seed, elements, sets, weights=(1,), sizes=(2, 3, 4, 6)):
    rng, universe = random.Random(seed), range(1, elements + 1)
    hard = [rng.sample(universe, rng.choice(sizes)) for _ in range(sets)]
    return formula(hard, [([-v], rng.choice(weights)) for v in universe])


def pigeons(holes, weight=None):
    """One pigeon too many. Each must have a hole, or else pays `weight`."""
    rows = [[p * holes + h + 1 for h in range(holes)] for p in range(holes + 1)]
    apart = [
        [-a, -b] for hole in zip(*rows, strict=True) for a, b in itertools.combinations(hole, 2)
    ]
    return formula(apart, [(row, weight) for row in rows]) if weight else formula(apart + rows)


def by_rc2(wcnf):
    plain = WCNF()
    plain.extend(wcnf.hard)
    plain.extend(wcnf.soft, weights=wcnf.wght)
    with RC2(plain, adapt=True, exhaust=True, minz=True) as solver:
        return None if solver.compute() is None else solver.cost


def started(wcnf):
    return Kernel(Run(Problem(wcnf), []), rules=())


@given(formulas(max_length=5), st.booleans(), st.sampled_from([1, FOREVER]), st.data())
def test_it_agrees_with_brute_force(wcnf, presolve, ticks, data):
    literals = st.integers(1, wcnf.nv).flatmap(lambda v: st.sampled_from([v, -v]))
    assumptions = data.draw(st.lists(literals, max_size=2))
    cost, _ = solve_with("maxcdcl", wcnf, assumptions, presolve=presolve, ticks=ticks)
    assert cost == optimum(wcnf, assumptions)


@pytest.mark.parametrize("seed", range(10))
def test_groups_agree_with_brute_force(seed):
    wcnf = max_one(seed, 11, 10, range(1, 9))
    wcnf.atms = [[random.Random(seed).sample(range(1, 12), 10), 1]]
    assert solve_with("maxcdcl", wcnf)[0] == optimum(wcnf)


@pytest.mark.parametrize("seed", range(10))
def test_overlapping_groups_beside_soft_clauses_agree_with_brute_force(seed):
    rng, wcnf = random.Random(seed), random_formula(seed, 11, 25, (1, 2, 3), range(1, 9))
    literals = [rng.choice((-v, v)) for v in range(1, 12)]
    wcnf.atms = [[literals[:4], 1], [literals[2:7], 1], [literals[6:], 2]]
    wcnf.append([-literals[0], -literals[1]])
    wcnf.append([-literals[2], -literals[3]], weight=5)
    assert solve_with("maxcdcl", wcnf)[0] == optimum(wcnf)


@pytest.mark.parametrize("weights", WEIGHTS)
@pytest.mark.parametrize(
    "make",
    [
        lambda seed, weights: max_one(seed, 40, 120, weights),
        lambda seed, weights: max_one(seed, 40, 60, weights, (2, 2, 3, 5)),
        lambda seed, weights: hitting_set(seed, 30, 70, weights),
        lambda seed, weights: hitting_set(seed, 30, 180, weights, (2,)),
        lambda seed, weights: random_formula(seed, 22, 130, (1, 2, 3, 4), weights, hard=6),
    ],
    ids=["max-one", "mixed max-one", "hitting set", "vertex cover", "soft clauses"],
)
def test_it_agrees_with_the_paper(make, weights):
    for seed in range(15):
        wcnf = make(seed, weights)
        assert solve_with("maxcdcl", wcnf, ticks=20_000)[0] == solve_with("max_dpll_4", wcnf)[0]


@pytest.mark.parametrize("weights", WEIGHTS[:2])
def test_it_agrees_with_rc2(weights):
    for seed in range(10):
        wcnf = max_one(seed, 60, 200, weights)
        assert solve_with("maxcdcl", wcnf)[0] == by_rc2(wcnf)


def test_restarts_and_reductions_keep_a_formula_unsatisfiable():
    cost, stats = solve_with("maxcdcl", pigeons(8))
    assert cost is None
    assert min(stats["restarts"], stats["clause_reductions"], stats["nodes"]) > 0
    assert stats["conflicts"] >= stats["learned_clauses"] > 1000


def test_one_soft_pigeon_pays():
    assert solve_with("maxcdcl", pigeons(6, 2**70))[0] == 2**70


@pytest.mark.parametrize(("weights", "best"), [((1,), 21), (range(20, 30), 509)])
def test_a_long_search_raises_its_lower_bound_and_ends_right(weights, best):
    """The optima are SCIP's."""
    with started(hitting_set(1, 62, 170, weights, (4,))) as kernel:
        bounds = []
        while not kernel.run.is_settled:
            kernel.advance("maxcdcl", 10**6)
            bounds.append(kernel.run.lower)
    assert bounds[-1] == kernel.run.upper == best
    assert any(bounds[20] < bound < best for bound in bounds)
    assert kernel.run.stats["clause_reductions"] > 0


@pytest.mark.parametrize("margin", [0, 1])
def test_a_top_from_outside_is_used(margin):
    wcnf = max_one(3, 80, 260, range(1, 20))
    best = solve_with("maxcdcl", wcnf)[0]
    with started(wcnf) as kernel:
        kernel.job.run("maxcdcl", 100_000, 1, None, no_poll)
        assert kernel.portfolio.top > best + 1
        kernel.job.lower_top(best + margin)
        kernel.job.run("maxcdcl", FOREVER, 1, None, no_poll)
        assert kernel.portfolio.lower == kernel.portfolio.top == best
        assert (kernel.job.snapshot(best + 1)[2] is not None) == (margin == 1)


def test_it_takes_turns_with_local_search():
    wcnf = max_one(4, 60, 200, range(1, 20))
    with started(wcnf) as kernel:
        while not kernel.run.is_settled:
            kernel.advance("local_search", 30_000)
            kernel.advance("maxcdcl", 30_000)
    assert kernel.run.upper == solve_with("max_dpll_4", wcnf)[0]


def test_a_clique_is_bounded_without_search():
    hard = [[-a, -b] for a, b in itertools.combinations(range(1, 41), 2)]
    with started(formula(hard, [([v], v) for v in range(1, 41)])) as kernel:
        kernel.advance("maxcdcl", 1)
    assert kernel.run.lower == sum(range(1, 40))


def test_easy_formulas_take_linear_work():
    def ticks_for(pairs):
        hard = [[-v, -v - 1] for v in range(1, 2 * pairs, 2)]
        with started(formula(hard, [([v], 1) for v in range(1, 2 * pairs + 1)])) as kernel:
            kernel.advance("maxcdcl", FOREVER)
        assert kernel.run.upper == pairs
        return kernel.ticks

    assert ticks_for(20_000) < 15 * ticks_for(2000)
