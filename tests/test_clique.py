import collections
import functools
import itertools
import random

import pytest
from effort import examples
from hypothesis import given
from hypothesis import strategies as st
from oracle import check_cubes, cost_of, formula, no_poll, optimum, solve_with, weight_ranges

from maxdpll_backend import MaxDPLL
from maxdpll_backend._formula.problem import Problem
from maxdpll_backend._solve.kernel import Kernel
from maxdpll_backend._solve.run import FOREVER, MILLISECOND, Run

pytestmark = pytest.mark.kernel

BRANCHERS = ["colouring", "branch_and_cut"]
WEIGHTS = {
    "equal": lambda rng: 1,
    "small": lambda rng: rng.randint(1, 4),
    "spread": lambda rng: rng.randint(1, 10**9),
    "tied past doubles": lambda rng: 2**53 + rng.randint(0, 9),
    "wide": lambda rng: rng.randint(2**99, 2**100),
    "mixed": lambda rng: rng.choice([1, 2**30, 2**100]) + rng.randint(0, 9),
}


@st.composite
def packings(draw):
    """Any signs, with groups, hard units, and variables that have no unit clause or both."""
    count = draw(st.integers(1, 9))
    wanted = [draw(st.sampled_from([v, -v])) for v in range(1, count + 1)]
    vertices, weights = st.sampled_from(wanted), draw(weight_ranges())
    literals = st.sampled_from(wanted + [-literal for literal in wanted])
    hard = [[-a, -b] for a, b in draw(st.lists(st.tuples(vertices, vertices), max_size=20))]
    hard = [clause for clause in hard if clause[0] != clause[1]]
    hard += [[literal] for literal in draw(st.lists(literals, max_size=2))]
    soft = [([literal], draw(weights)) for literal in wanted + draw(st.lists(literals, max_size=4))]
    groups = draw(st.lists(st.lists(vertices, min_size=1, unique=True), max_size=3))
    return formula(hard, soft, [[group, 1] for group in groups], nv=count)


def random_graph(seed, count, density):
    rng = random.Random(seed)
    return [pair for pair in itertools.combinations(range(count), 2) if rng.random() < density]


def as_formula(weights, edges=(), groups=()):
    """The independent set problem, with every third sign flipped."""
    wanted = [v if v % 3 else -v for v in range(1, len(weights) + 1)]
    return formula(
        [[-wanted[a], -wanted[b]] for a, b in edges],
        [([literal], weight) for literal, weight in zip(wanted, weights, strict=True)],
        [[[wanted[v] for v in group], 1] for group in groups],
    )


def least_cost(weights, edges):
    """By exhaustive search with memory, which shares nothing with the kernel."""
    closed = [1 << v for v in range(len(weights))]
    for a, b in edges:
        closed[a] |= 1 << b
        closed[b] |= 1 << a

    @functools.cache
    def heaviest(left):
        if not left:
            return 0
        v = left.bit_length() - 1
        return max(heaviest(left ^ 1 << v), weights[v] + heaviest(left & ~closed[v]))

    return sum(weights) - heaviest((1 << len(weights)) - 1)


def weighted_graph(seed, count, density, kind):
    rng = random.Random(seed)
    return [WEIGHTS[kind](rng) for _ in range(count)], random_graph(seed, count, density)


def random_auction(seed, goods, count):
    rng = random.Random(seed)
    bundles = [rng.sample(range(goods), rng.randint(2, 5)) for _ in range(count)]
    weights = [len(bundle) * rng.randint(700, 1300) for bundle in bundles]
    return weights, [[v for v in range(count) if good in bundles[v]] for good in range(goods)]


def pairs_of(groups):
    return sorted({pair for group in groups for pair in itertools.combinations(group, 2)})


def kernel_for(wcnf):
    return Kernel(Run(Problem(wcnf), []), rules=())


def cost_in(kernel, wcnf):
    run = kernel.run
    return run.model and cost_of(wcnf, run.problem.numbering.outer_model(run.model))


@pytest.mark.parametrize("method", [*BRANCHERS, "independent_set_reductions"])
@given(wcnf=packings(), presolve=st.booleans())
def test_optimum_is_brute_forces(method, wcnf, presolve):
    assert solve_with(method, wcnf, presolve=presolve, ticks=1)[0] == optimum(wcnf)


@examples(50)
@given(wcnf=packings())
def test_local_search_finds_a_model_if_there_is_one(wcnf):
    kernel = kernel_for(wcnf)
    kernel.advance("clique_annealing", MILLISECOND)
    best = optimum(wcnf)
    if best is None:
        assert kernel.run.is_settled
        assert kernel.run.model is None
    else:
        assert cost_in(kernel, wcnf) >= best
        assert not kernel.run.is_settled or cost_in(kernel, wcnf) == best


@pytest.mark.parametrize("method", BRANCHERS)
@pytest.mark.parametrize("kind", WEIGHTS)
def test_mid_sized_graphs(method, kind):
    for seed, (count, density) in enumerate([(30, 0.1), (34, 0.2), (45, 0.4), (70, 0.7)] * 3):
        graph = weighted_graph(seed, count, density, kind)
        assert solve_with(method, as_formula(*graph), ticks=5000)[0] == least_cost(*graph)


@pytest.mark.parametrize("method", BRANCHERS)
def test_agrees_with_the_paper(method):
    for seed, kind in enumerate(WEIGHTS):
        wcnf = as_formula(*weighted_graph(seed, 50, 0.15, kind))
        assert solve_with(method, wcnf)[0] == solve_with("max_dpll_4", wcnf)[0]


@pytest.mark.parametrize("method", BRANCHERS)
def test_auction_as_groups_or_as_pairs(method, vector_width):
    weights, groups = random_auction(1, 16, 90)
    best = least_cost(weights, pairs_of(groups))
    assert solve_with(method, as_formula(weights, groups=groups))[0] == best
    assert solve_with(method, as_formula(weights, pairs_of(groups)))[0] == best


@pytest.mark.parametrize("method", BRANCHERS)
@pytest.mark.parametrize("kind", ["equal", "spread"])
def test_threads_share_a_search(method, kind):
    wcnf = as_formula(*weighted_graph(2, 130 if method == "colouring" else 70, 0.2, kind))
    best = solve_with("colouring", wcnf)[0]
    assert solve_with(method, wcnf, threads=2, ticks=3 * MILLISECOND)[0] == best


@pytest.mark.parametrize("method", BRANCHERS)
@pytest.mark.parametrize("kind", ["equal", "small", "wide"])
def test_cubes_can_be_explored_one_node_at_a_time(method, kind):
    graph = weighted_graph(3, 36, 0.25, kind)
    kernel = kernel_for(as_formula(*graph))
    cubes = [([], 0)]
    while cubes:
        cubes += kernel.portfolio.explore(method, cubes.pop(0), 1, no_poll)
    assert kernel.portfolio.top * kernel.run.problem.given.weights.unit == least_cost(*graph)


@pytest.mark.parametrize("method", BRANCHERS)
@examples(60)
@given(wcnf=packings(), data=st.data())
def test_any_cube_yields_its_own_optimum(method, wcnf, data):
    check_cubes(method, wcnf, data)


@pytest.mark.parametrize("kind", ["equal", "spread", "wide"])
@pytest.mark.parametrize("count", [100, 170, 260])
def test_colouring_with_every_length_of_bitset(kind, count, vector_width):
    graph, best = long_graph(kind, count)
    cost, stats = solve_with("colouring", as_formula(*graph))
    assert cost == best
    assert stats["colourings"] > 1


@functools.cache
def long_graph(kind, count):
    """Sparse enough for unit propagation, but banded, so that the oracle's memory stays small."""
    rng = random.Random(count)
    weights = [WEIGHTS[kind](rng) for _ in range(count)]
    near = [(a, b) for a, b in itertools.combinations(range(count), 2) if b - a <= 30]
    graph = weights, [pair for pair in near if rng.random() < 0.9]
    return graph, least_cost(*graph)


@pytest.mark.parametrize("kind", ["equal", "spread"])
@pytest.mark.heavy
def test_colouring_reorders_and_propagates(kind):
    wcnf = as_formula(*weighted_graph(5, 110, 0.22, kind))
    cost, stats = solve_with("colouring", wcnf)
    assert cost == solve_with("max_dpll_4", wcnf)[0]
    assert stats["reorderings"] > 1
    assert stats["colour_conflicts"] > 0


@examples(300)
@given(st.integers(0, 10**6), st.integers(25, 55), st.sampled_from([0.14, 0.2, 0.3, 0.45]))
def test_unlocking_colours_hides_no_optimum(seed, count, density):
    """With the top just above the optimum, any excess in a bound would lose it."""
    weights, edges = [1] * count, random_graph(seed, count, density)
    best = least_cost(weights, edges)
    kernel = kernel_for(as_formula(weights, edges))
    kernel.job.lower_top(best + 1)
    assert kernel.portfolio.explore("colouring", ([], 0), FOREVER, no_poll) == []
    assert kernel.portfolio.top == best


def test_colouring_finds_the_hidden_cliques_of_a_constraint_problem():
    rng, blocks, size = random.Random(1), 14, 12
    place = rng.sample(range(blocks * size), blocks * size)
    edges = [
        (place[a], place[b])
        for a, b in itertools.combinations(range(blocks * size), 2)
        if a // size == b // size or ((a % size or b % size) and rng.random() < 0.1)
    ]
    kernel = kernel_for(as_formula([1] * len(place), edges))
    kernel.advance("colouring", 1)
    assert kernel.run.lower >= len(place) - blocks - 2
    kernel.advance("colouring", FOREVER)
    assert kernel.run.upper == len(place) - blocks


@given(wcnf=packings())
def test_the_search_for_planted_sets_keeps_both_bounds(wcnf):
    kernel, best = kernel_for(wcnf), optimum(wcnf)
    kernel.advance("planted_clique", MILLISECOND // 4)
    if best is None:
        assert (kernel.run.is_settled, kernel.run.model) == (True, None)
    else:
        assert kernel.run.problem.given_cost(kernel.run.lower) <= best <= cost_in(kernel, wcnf)


@pytest.mark.parametrize(
    ("cliques", "size", "density"), [(24, 12, 0.13), (9, 66, 0.65), (100, 8, 0.035)]
)
@pytest.mark.parametrize("threads", [1, 3])
def test_a_set_that_meets_every_clique_is_found_and_proven(
    cliques, size, density, threads, vector_width
):
    rng, count = random.Random(cliques), cliques * size
    names = rng.sample(range(count), count)
    edges = [
        (names[a], names[b])
        for a, b in itertools.combinations(range(count), 2)
        if a // size == b // size or (rng.random() < density and (a % size or b % size))
    ]
    kernel = kernel_for(as_formula([1] * count, edges))
    kernel.advance("planted_clique", 500 * MILLISECOND, threads)
    assert kernel.run.lower == kernel.run.upper == count - cliques
    assert kernel.portfolio.stats()["transversal_steps"] > 0 or threads > 1


@pytest.mark.heavy
def test_a_satisfiable_formula_that_is_written_as_a_large_sparse_graph_is_solved():
    rng, variables, clauses = random.Random(0), 400, 1500
    edges = [(2 * v, 2 * v + 1) for v in range(variables)]
    for first in range(2 * variables, 2 * variables + 3 * clauses, 3):
        edges += itertools.combinations(range(first, first + 3), 2)
        for place, v in enumerate(rng.sample(range(variables), 3)):
            edges.append((first + place, 2 * v + (place > 0 and rng.random() < 0.75)))
    kernel = kernel_for(as_formula([1] * (2 * variables + 3 * clauses), edges))
    kernel.advance("planted_clique", 1000 * MILLISECOND)
    assert kernel.run.upper == variables + 2 * clauses


def test_a_set_that_hides_among_vertices_of_high_degree_is_found():
    rng, hidden = random.Random(4), 24
    edges = [
        (a, b)
        for a, b in itertools.combinations(range(220), 2)
        if b >= hidden and rng.random() < (0.36 if a < hidden else 0.3)
    ]
    kernel = kernel_for(as_formula([1] * 220, edges))
    kernel.advance("planted_clique", 100 * MILLISECOND)
    assert kernel.run.upper == 220 - hidden


def test_each_thread_seeks_a_planted_set_of_its_own():
    rng = random.Random(2)
    edges = [pair for pair in itertools.combinations(range(300), 2) if rng.random() < 0.03]

    def steps(threads):
        kernel = kernel_for(as_formula([1] * 300, edges))
        for _ in range(10):
            kernel.advance("planted_clique", 10 * MILLISECOND, threads)
        return kernel.portfolio.stats()["transversal_steps"]

    assert steps(2) != steps(1) > 0


def test_branch_and_cut_uses_cliques_and_fixing_on_a_larger_auction():
    weights, groups = random_auction(2, 45, 220)
    wcnf = as_formula(weights, groups=groups)
    cost, stats = solve_with("branch_and_cut", wcnf)
    assert cost == solve_with("colouring", wcnf)[0]
    assert min(stats["nodes"] - 1, stats["clique_rows"], stats["priced_out"]) > 0
    assert stats["pivots"] > 400


@pytest.mark.parametrize("kind", WEIGHTS)
def test_reductions_keep_the_optimum(kind):
    counts = collections.Counter()
    for seed in range(60):
        graph = weighted_graph(seed, 26, (2 + seed % 5) / 26, kind)
        cost, stats = solve_with("independent_set_reductions", as_formula(*graph), ticks=20_000)
        assert cost == least_cost(*graph)
        counts.update({name: stats.get(name, 0) for name in ("reduced_vertices", "pieces")})
    assert min(counts.values()) > 0


@pytest.mark.parametrize("kind", WEIGHTS)
def test_a_bipartite_graph_needs_no_search(kind):
    crowned = 0
    for seed in range(10):
        weights, edges = weighted_graph(seed, 30, 0.45, kind)
        edges = [(a, b) for a, b in edges if a < 15 <= b]
        cost, stats = solve_with("independent_set_reductions", as_formula(weights, edges))
        assert (cost, stats["pieces"]) == (least_cost(weights, edges), 0)
        crowned += stats.get("crown_vertices", 0)
    assert crowned > 0


@pytest.mark.parametrize("kind", ["equal", "small", "wide"])
def test_pieces_are_searched_apart(kind):
    parts = [weighted_graph(seed, 22, 0.35, kind) for seed in range(12)]
    weights = [weight for part, _ in parts for weight in part]
    edges = [(22 * i + a, 22 * i + b) for i, (_, pairs) in enumerate(parts) for a, b in pairs]
    cost, stats = solve_with("independent_set_reductions", as_formula(weights, edges), ticks=10_000)
    assert cost == sum(least_cost(*part) for part in parts)
    assert stats["pieces"] > 4


def test_reductions_around_hubs():
    rng = random.Random(3)
    weights = [rng.randint(1, 9) for _ in range(200)] + [350, 400, 450]
    edges = [(v, v + 1) for v in range(199) if v % 7]
    edges += [(v, hub) for v in range(200) for hub in (200, 201, 202) if rng.random() < 0.7]
    assert solve_with("independent_set_reductions", as_formula(weights, edges))[0] == least_cost(
        weights, edges
    )


@pytest.mark.parametrize("kind", ["equal", "spread", "wide"])
@pytest.mark.parametrize("density", [0.1, 0.6])
def test_local_search_reaches_the_optimum(kind, density):
    graph = weighted_graph(7, 36, density, kind)
    kernel = kernel_for(wcnf := as_formula(*graph))
    kernel.advance("clique_annealing", 5 * MILLISECOND)
    assert cost_in(kernel, wcnf) == least_cost(*graph)


def test_groups_too_large_to_store_as_pairs():
    weights = [1 + v * 7919 % 10_007 for v in range(6000)]
    kernel = kernel_for(wcnf := as_formula(weights, groups=[range(3000), range(3000, 6000)]))
    for method in ("clique_annealing", "branch_and_cut"):
        kernel.advance(method, MILLISECOND)
        assert cost_in(kernel, wcnf) == sum(weights) - max(weights[:3000]) - max(weights[3000:])
    assert kernel.run.is_settled


def test_the_portfolio_suits_the_graph_and_repeats():
    weights, groups = random_auction(2, 70, 300)
    for wcnf, method in [
        (as_formula(*weighted_graph(1, 150, 0.3, "equal")), "colouring"),
        (as_formula(weights, groups=groups), "branch_and_cut"),
        (as_formula(*weighted_graph(1, 900, 0.004, "small")), "independent_set_reductions"),
    ]:
        result, again = (MaxDPLL(wcnf, engine="dpll").solve() for _ in range(2))
        assert method in result.stats["methods"]
        assert result.cost == solve_with(method, wcnf)[0]
        assert (again, again.stats) == (result, result.stats)


@pytest.mark.parametrize(
    "method", ["clique_annealing", "independent_set_reductions", "planted_clique"]
)
@pytest.mark.parametrize(
    "wcnf",
    [
        formula([[1, 2, 3]], [([-1], 1)]),
        formula([[1, 2], [-1, 3]], [([-1], 1)]),
        formula([], [([1, 2], 1)]),
        formula([[1, 2]], [([3], 1)], [[[1, 3, 4], 1]]),
    ],
    ids=["long clause", "both signs", "soft pair", "group against pair"],
)
def test_other_formulas_are_refused(method, wcnf):
    kernel = kernel_for(wcnf)
    assert not kernel.fits(method)
