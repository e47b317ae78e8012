"""The methods that only find models, alone and in the portfolio."""

import itertools
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from mixtures import KINDS, mixture
from oracle import (
    cost_of,
    formula,
    formulas,
    literals_of,
    no_poll,
    optimum,
    random_formula,
    ticks_by_method,
    with_rows,
)

from maxdpll_backend import MaxDPLL
from maxdpll_backend._formula.problem import Problem
from maxdpll_backend._kernel import METHODS, Environment, first_model
from maxdpll_backend._solve.kernel import Kernel
from maxdpll_backend._solve.narrowing import KERNEL_LIMIT
from maxdpll_backend._solve.run import FOREVER, MILLISECOND, Run, Stopped

pytestmark = pytest.mark.kernel

FINDERS = ["local_search", "row_weighting", "sat_walk", "lns"]


def improve(method, wcnf, *budgets, threads=1, seed=0):
    """The run after the method's budgets, from a first model that a SAT call has found."""
    run = Run(Problem(wcnf), [], seed=seed)
    with Kernel(run, rules=()) as kernel:
        while run.model is None and not run.is_settled:
            kernel.advance("sat_walk", 1)
        for ticks in budgets:
            kernel.advance(method, ticks, threads)
    return run


def true_cost(wcnf, run):
    return cost_of(wcnf, run.problem.numbering.outer_model(run.model))


def dominating_set(nodes, seed=0):
    rng = random.Random(seed)
    hard = [[v, *rng.sample(range(1, nodes + 1), 4)] for v in range(1, nodes + 1)]
    return formula(hard, [([-v], rng.randint(1, 99)) for v in range(1, nodes + 1)])


def finders_share(wcnf, ticks, **options):
    """Their part of the portfolio's first `ticks`."""
    with Kernel(Run(Problem(wcnf), [], **options)) as kernel:
        try:
            kernel.advance(None, ticks)
        except Stopped:
            assert kernel.ticks >= options["most_ticks"]
        spent = ticks_by_method(kernel)
    finders = [name for name, (_, proves) in METHODS.items() if not proves]
    return sum(spent.get(name, 0) for name in finders) / sum(spent.values())


@pytest.mark.parametrize("method", FINDERS)
@given(wcnf=st.one_of(formulas(), with_rows()))
def test_its_models_are_true_and_its_bounds_claim_nothing(method, wcnf):
    if Problem(wcnf).total_weight >= KERNEL_LIMIT:
        return
    run, best = improve(method, wcnf, 200_000, 200_000), optimum(wcnf)
    assert (run.model is None) == (best is None)
    if best is not None:
        assert true_cost(wcnf, run) >= best
        assert true_cost(wcnf, run) == best or not run.is_settled


@given(formulas())
def test_a_neighbourhood_that_is_the_whole_formula_gives_the_optimum(wcnf):
    run = improve("lns", wcnf, 1)
    assert (None if run.model is None else true_cost(wcnf, run)) == optimum(wcnf)


@pytest.mark.parametrize("weights", [(1,), range(1, 11), (2**100, 2**101 + 1)])
@pytest.mark.parametrize("method", FINDERS)
def test_it_reaches_the_optimum_of_a_small_formula(method, weights):
    wcnf = random_formula(0, 24, 110, (2, 3, 3), weights, 30)
    best = MaxDPLL(wcnf, level=4).solve().cost
    assert true_cost(wcnf, improve(method, wcnf, 30 * MILLISECOND)) == best


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("kind", KINDS)
def test_finders_in_turn_improve_a_large_formula_and_leak_no_bound(kind, threads):
    wcnf, model = mixture(kind, 1)
    run = Run(Problem(wcnf), [])
    with Kernel(run, rules=()) as kernel:
        while run.model is None:
            kernel.advance("sat_walk", 1)
        first, lower = run.best, run.lower
        for method in ["lns", *FINDERS]:
            kernel.advance(method, 8 * MILLISECOND, threads)
    assert run.lower == lower
    assert cost_of(wcnf, model) <= true_cost(wcnf, run) == run.best
    assert run.best < first or first == cost_of(wcnf, model)


@pytest.mark.parametrize("method", FINDERS)
def test_a_seed_decides_the_walk(method):
    wcnf = dominating_set(1500)
    first, again, other = (improve(method, wcnf, 5 * MILLISECOND, seed=s).model for s in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize("method", FINDERS)
def test_a_stop_in_the_middle_of_a_turn_keeps_its_finds(method):
    wcnf = dominating_set(1500)
    start = improve(method, wcnf)
    run = Run(Problem(wcnf), [], most_ticks=30 * MILLISECOND)
    run.offer(start.model, start.best)
    with Kernel(run, rules=()) as kernel, pytest.raises(Stopped):
        kernel.advance(method, FOREVER)
    assert run.best < start.best


def test_a_neighbourhood_costs_no_more_in_a_larger_formula():
    def tries(nodes):
        wcnf = dominating_set(nodes)
        before, after = (improve("lns", wcnf, 1, ticks * MILLISECOND) for ticks in (0, 20))
        return after.stats["neighbourhoods"] - before.stats["neighbourhoods"]

    assert 2 * tries(20_000) > tries(2000) > 10


def test_the_sat_walk_crosses_hard_clauses_that_no_flip_can():
    rng, size = random.Random(0), 60
    hard = []
    # Each variable is the head of a chain of twenty copies.
    for head in range(1, size + 1):
        chain = [head + size * step for step in range(20)]
        for a, b in itertools.pairwise(chain):
            hard += [[a, -b], [-a, b]]
    soft = [
        ([rng.choice((-v, v)) for v in rng.sample(range(1, size + 1), 2)], 1) for _ in range(150)
    ]
    wcnf = formula(hard, soft)
    assert improve("sat_walk", wcnf, 100 * MILLISECOND).best == MaxDPLL(wcnf).solve().cost


@pytest.mark.heavy
def test_finders_get_more_of_the_work_when_a_limit_leaves_no_hope_of_a_proof():
    wcnf = random_formula(1, 150, 1500, (3,))
    ticks = 400 * MILLISECOND
    assert finders_share(wcnf, FOREVER, most_ticks=ticks) > 1.5 * finders_share(wcnf, ticks)


@pytest.mark.heavy
def test_a_time_limit_has_no_say_in_a_run_with_a_work_limit():
    wcnf = dominating_set(3000)
    results = [
        MaxDPLL(wcnf).solve(work_limit=0.15, time_limit=seconds) for seconds in (None, 60, 6000)
    ]
    assert len({(tuple(each.model), each.lower_bound) for each in results}) == 1


def first_model_of(wcnf, assumptions=()):
    problem = Problem(wcnf)
    assumed = problem.numbering.inner(list(assumptions))
    values = first_model(problem, assumed, Environment((), (), 0, None, None, None), no_poll)
    return None if values is None else problem.numbering.outer_model(values)


@given(formulas() | with_rows(), st.data())
def test_a_first_model_meets_the_hard_constraints_and_the_assumptions(wcnf, data):
    group = data.draw(st.lists(literals_of(wcnf), unique_by=abs))
    assumptions = data.draw(st.lists(literals_of(wcnf), max_size=2))
    wcnf.atms.append([group, 1])
    if Problem(wcnf).total_weight < KERNEL_LIMIT:
        model = first_model_of(wcnf, assumptions)
        assert model is None or (cost_of(wcnf, model) is not None and {*assumptions} <= {*model})


def test_a_first_model_is_found_under_a_budget_and_assumptions():
    wcnf = random_formula(0, 300, 900, (3,), range(1, 9), 300)
    wcnf.atms.append([list(range(1, 301)), 400, [1 + v % 4 for v in range(300)]])
    model = first_model_of(wcnf, [7, -8])
    assert cost_of(wcnf, model) is not None and {7, -8} <= {*model}


def test_a_first_model_of_a_cover_has_nothing_to_spare():
    wcnf = dominating_set(300)
    model = first_model_of(wcnf)
    chosen = [literal for literal in model if literal > 0]
    assert cost_of(wcnf, model) is not None
    assert all(cost_of(wcnf, [-x if x == v else x for x in model]) is None for v in chosen)


@pytest.mark.parametrize("hard", [0, 70_000])
def test_a_large_formula_has_a_model_after_less_work_than_presolve_takes(hard):
    wcnf = random_formula(0, 35_000, 80_000, (3,), range(1, 9), hard)
    result = MaxDPLL(wcnf).solve(work_limit=0.001)
    assert cost_of(wcnf, result.model) == result.cost < sum(wcnf.wght) / 5


def test_under_a_limit_of_a_few_turns_the_finders_go_first():
    wcnf = dominating_set(20_000)
    run = Run(Problem(wcnf), [], most_ticks=200 * MILLISECOND)
    with Kernel(run, rules=()) as kernel:
        kernel.advance(None, 1)
        assert set(ticks_by_method(kernel)) <= set(FINDERS)


def test_the_try_at_a_first_model_takes_linear_work_beside_a_very_long_clause():
    def ticks_for(count):
        hard = [[-v, count + 1] for v in range(1, count + 1)] + [[*range(1, count + 1), -count - 1]]
        soft = [([v], 1) for v in range(1, count + 1)] + [([-count - 1], 10**9)]
        environment = Environment((), (), 0, None, None, None)
        first_model(Problem(formula(hard, soft)), [], environment, no_poll)
        return environment.ticks

    assert 0 < ticks_for(40_000) < 15 * ticks_for(4000)
