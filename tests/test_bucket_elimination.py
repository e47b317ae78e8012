import itertools
import random

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import formula, formulas, no_poll, optimum, random_formula, solve_with, ticks_by_method

from maxdpll_backend import MaxDPLL, Status
from maxdpll_backend._formula.problem import Problem
from maxdpll_backend._kernel import METHODS
from maxdpll_backend._solve.kernel import Kernel
from maxdpll_backend._solve.run import FOREVER, MILLISECOND, Run

pytestmark = pytest.mark.kernel


def over(scopes, variables, seed=0, shuffled=False, weights=range(1, 10)):
    """Two clauses of opposite signs on each scope, so that presolving finds no pure literal."""
    rng = random.Random(seed)
    names = list(range(1, variables + 1))
    if shuffled:
        random.Random(-1).shuffle(names)
    soft = []
    for scope in scopes:
        clause = [rng.choice((-1, 1)) * names[index] for index in scope]
        soft += [(clause, rng.choice(weights)), ([-x for x in clause], rng.choice(weights))]
    return formula(soft=soft, nv=variables)


def band(variables, width, per_variable=3, **options):
    rng = random.Random(width)
    scopes = [
        rng.sample(range(start, start + width + 1), rng.choice((2, 3)))
        for start in range(variables - width)
        for _ in range(per_variable)
    ]
    return over(scopes, variables, **options)


def on_graph(graph, **options):
    return over(nx.convert_node_labels_to_integers(graph).edges, len(graph), **options)


def kernel_of(wcnf):
    return Kernel(Run(Problem(wcnf), []), rules=())


def forecast_of(wcnf):
    return kernel_of(wcnf).portfolio.forecast("bucket_elimination", FOREVER, no_poll)


@given(formulas(), st.sampled_from([1, FOREVER]))
def test_tables_agree_with_brute_force(wcnf, ticks):
    assert solve_with("bucket_elimination", wcnf, ticks=ticks)[0] == optimum(wcnf)


@given(formulas(), st.data())
def test_the_engine_takes_assumptions_and_at_most_constraints(wcnf, data):
    literals = st.lists(st.integers(-wcnf.nv, wcnf.nv).filter(bool), max_size=5, unique_by=abs)
    wcnf.atms = [[data.draw(literals), data.draw(st.integers(1, 2))]]
    assumptions = data.draw(literals)[:2]
    result = MaxDPLL(wcnf, engine="dp").solve(assumptions)
    assert result.cost == optimum(wcnf, assumptions)
    assert result.status is (Status.UNSATISFIABLE if result.cost is None else Status.OPTIMAL)


@pytest.mark.parametrize("seed", range(30))
def test_tables_of_many_blocks_agree_with_search(seed):
    weights = (1, 2, 7) if seed % 3 else (1, 2**90, 2**90 + 5)
    wcnf = random_formula(seed, 26, 70, lengths=(1, 2, 3, 4), weights=weights, hard=seed % 12)
    cost, stats = solve_with("bucket_elimination", wcnf, ticks=5000 if seed % 2 else FOREVER)
    assert cost == solve_with("max_dpll_4", wcnf)[0]
    assert stats["width"] > 8


def test_many_hard_clauses_do_not_overflow_a_cell():
    hard = [[1, sign * leaf] for leaf in range(2, 40) for sign in (1, -1)]
    assert solve_with("bucket_elimination", formula(hard, [([-1], 3), ([2], 1)]))[0] == 3


def test_a_formula_that_presolving_settles_has_width_zero():
    result = MaxDPLL(formula([[1]], [([-1, 2], 3), ([-2], 1)]), engine="dp").solve()
    assert (result.cost, result.stats["width"]) == (1, 0)


def test_a_long_band_has_one_optimum_under_any_numbering():
    plain = MaxDPLL(band(10_000, 12), engine="dp").solve()
    shuffled = MaxDPLL(band(10_000, 12, shuffled=True), engine="dp").solve()
    assert plain.status is shuffled.status is Status.OPTIMAL
    assert plain.cost == shuffled.cost > 0
    assert plain.stats["engine"] == "dp"
    assert plain.stats["width"] <= 12
    assert shuffled.stats["width"] <= 12


def test_work_is_linear_at_a_fixed_width_and_as_forecast():
    spent = []
    for variables in (500, 4000):
        kernel = kernel_of(band(variables, 10))
        forecast = kernel.portfolio.forecast("bucket_elimination", FOREVER, no_poll)
        before = kernel.ticks
        kernel.advance("bucket_elimination", FOREVER)
        assert 0.7 < (kernel.ticks - before) / forecast["ticks"] < 1.4
        spent.append(kernel.ticks)
    assert spent[1] < 10 * spent[0]


@pytest.mark.parametrize(
    ("graph", "width"),
    [
        (nx.balanced_tree(3, 6), 1),
        (nx.star_graph(3000), 1),
        (nx.cycle_graph(500), 2),
        (nx.complete_graph(20), 19),
        (nx.grid_2d_graph(14, 90), 14),
        (nx.grid_2d_graph(20, 20), 20),
        (nx.power(nx.path_graph(600), 15), 15),
        (nx.disjoint_union(nx.grid_2d_graph(16, 30), nx.grid_2d_graph(40, 12)), 16),
        (nx.full_join(nx.power(nx.path_graph(300), 12), nx.complete_graph("abc")), 15),
    ],
    ids=["tree", "star", "cycle", "clique", "strip", "square", "band", "two grids", "hubs"],
)
def test_the_true_width_is_found_when_variables_are_shuffled(graph, width):
    assert forecast_of(on_graph(graph, shuffled=True))["width"] == width


@pytest.mark.parametrize(
    ("wcnf", "message"),
    [
        (over(itertools.combinations(range(90), 2), 90), "width 89, past the limit of 26"),
        (over([range(5000)], 5000, weights=(1, 2**40)), r"width 499\d, past the limit of 26"),
        (on_graph(nx.grid_2d_graph(40, 40), shuffled=True), "width 40, past the limit of 26"),
        (on_graph(nx.power(nx.path_graph(900), 24)), "width 24 and needs .* limit of 1,024 MiB"),
    ],
    ids=["dense", "long clause", "grid", "memory"],
)
def test_a_wide_formula_is_refused_by_its_width(wcnf, message):
    with pytest.raises(ValueError, match=f'{message}.*engine="auto"'):
        MaxDPLL(wcnf, engine="dp").solve()


def test_a_time_limit_ends_a_long_elimination():
    result = MaxDPLL(band(1000, 20, per_variable=12), engine="dp").solve(time_limit=0.1)
    assert result.status is Status.UNKNOWN
    assert result.stats.get("eliminated", 0) < 900


def test_an_interrupt_leaves_a_bound_and_a_solver_that_still_works():
    solver = MaxDPLL(band(1000, 15, per_variable=6), engine="dp")
    stopped = solver.solve(on_bound=lambda _: solver.interrupt())
    solver.clear_interrupt()
    assert stopped.status is Status.UNKNOWN
    assert 0 < stopped.lower_bound < solver.solve().cost


def test_the_portfolio_eliminates_a_narrow_formula_within_a_few_times_the_work():
    wcnf = band(1000, 8, shuffled=True)
    alone = MaxDPLL(wcnf, engine="dp").solve()
    result = MaxDPLL(wcnf).solve(work_limit=10 * alone.stats["work"])
    assert (result.status, result.cost) == (Status.OPTIMAL, alone.cost)
    assert result.stats["eliminated"] > 0


@pytest.mark.parametrize(("variables", "clauses"), [(100, 1500), (4000, 30_000)])
def test_a_wide_formula_is_given_up_for_about_the_cost_of_loading_it(variables, clauses):
    kernel = kernel_of(random_formula(1, variables, clauses, lengths=(3,)))
    loading = kernel.ticks
    while "planning" not in ticks_by_method(kernel):
        assert kernel.ticks < 5000 * MILLISECOND and not kernel.run.is_settled
        kernel.advance(None, 100 * MILLISECOND)
    assert ticks_by_method(kernel)["planning"] < MILLISECOND + 3 * loading
    assert not kernel.portfolio.stats().get("eliminated")


@pytest.mark.parametrize(("variables", "is_eliminated"), [(26, False), (20, True)])
def test_the_portfolio_builds_no_big_table_however_long_it_has_run(variables, is_eliminated):
    """Its only rival here can prove nothing."""
    others = [name for name in METHODS if name not in ("bucket_elimination", "local_search")]
    kernel = Kernel(Run(Problem(on_graph(nx.complete_graph(variables))), []), (), others)
    kernel.advance(None, 400 * MILLISECOND)
    assert kernel.run.is_settled == is_eliminated
