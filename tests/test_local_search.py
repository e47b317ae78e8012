import pytest
from hypothesis import given
from oracle import cost_of, formula, formulas, optimum, random_formula, solve_with

from maxdpll_backend._formula.problem import Problem
from maxdpll_backend._solve.kernel import Kernel
from maxdpll_backend._solve.run import Run

pytestmark = pytest.mark.kernel


def search(wcnf, *budgets, lower=0):
    """The cost of the best model after the budgets, the model, and the ticks spent."""
    problem = Problem(wcnf)
    run = Run(problem, [])
    run.raise_lower(lower)
    with Kernel(run, rules=()) as kernel:
        for ticks in budgets:
            kernel.advance("local_search", ticks)
    if run.model is None:
        return None, None, kernel.ticks
    model = problem.numbering.outer_model(run.model)
    return cost_of(wcnf, model), model, kernel.ticks


@given(formulas())
def test_a_model_is_found_if_there_is_one(wcnf):
    cost, best = search(wcnf, 500_000)[0], optimum(wcnf)
    assert (cost is None) == (best is None)
    assert best is None or cost >= best


@pytest.mark.parametrize("weights", [(1,), range(1, 11), (2**100, 2**101 + 1)])
@pytest.mark.parametrize(("lengths", "hard"), [((2,), 0), ((3,), 0), ((1, 3, 3, 4), 12)])
def test_random_formulas_reach_their_optimum(weights, lengths, hard):
    for seed in range(4):
        wcnf = random_formula(seed, 24, 200, lengths, weights, hard)
        assert search(wcnf, 5_000_000)[0] == solve_with("max_dpll_4", wcnf)[0]


def test_runs_repeat():
    wcnf = random_formula(1, 300, 2000)
    assert search(wcnf, 300_000) == search(wcnf, 300_000)


def test_a_paused_search_goes_on_where_it_was():
    wcnf = random_formula(2, 30, 200)
    assert search(wcnf, *[2000] * 1000)[0] == solve_with("max_dpll_4", wcnf)[0]


def test_it_stops_when_the_cost_meets_the_lower_bound():
    wcnf = random_formula(3, 30, 200)
    best = solve_with("max_dpll_4", wcnf)[0]
    cost, _, ticks = search(wcnf, 10**9, lower=best)
    assert cost == best
    assert ticks < 10**7


def test_a_long_descent_takes_linear_work():
    def ticks_for(count):
        hard = [[-v, v + count] for v in range(1, count + 1)]
        cost, _, ticks = search(formula(hard, [([v], 1) for v in range(1, count + 1)]), 10**9)
        assert cost == 0
        return ticks

    assert ticks_for(20_000) < 15 * ticks_for(2000)
