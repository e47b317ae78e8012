"""Rows in every method of the kernel, and the search on the linear relaxation."""

import collections
import itertools
import random
import sys
from pathlib import Path

import pytest
from effort import cases, examples, seeds
from hypothesis import given
from hypothesis import strategies as st
from oracle import (
    check_cubes,
    cost_of,
    formula,
    formulas,
    interval_cover,
    no_poll,
    optimum,
    random_formula,
    solve_with,
    with_rows,
)

from maxdpll_backend import MaxDPLL
from maxdpll_backend._formula.problem import Problem
from maxdpll_backend._solve.kernel import Kernel
from maxdpll_backend._solve.run import MILLISECOND, Run

sys.path.append(str(Path(__file__).resolve().parents[1]))

from benchmarks.generators import Instance

pytestmark = pytest.mark.kernel

BRANCHERS = ["branch_and_cut", "colouring", "sdp", "inconsistent_subsets"]
PROVERS = [*BRANCHERS, "maxcdcl"]
NUMBERS = {
    "ones": lambda rng: 1,
    "small": lambda rng: rng.randint(1, 9),
    "spread": lambda rng: rng.randint(1, 10**6),
    "past floats": lambda rng: rng.randint(2**23, 2**26),
    "tied past doubles": lambda rng: 2**60 - rng.randint(0, 1),
    "mixed": lambda rng: rng.choice([1, 2**30, 2**60, 2**100]) + rng.randint(0, 2),
}


def program(seed, variables, sizes, costs, pairs=0):
    """Rows that a hidden point meets, of which some are equations, and a cost for each variable."""
    rng = random.Random(seed)
    hidden = [rng.choice([v, -v]) for v in range(1, variables + 1)]
    wanted = [rng.choice([v, -v]) for v in range(1, variables + 1)]
    wcnf = random_formula(seed, variables, pairs)
    wcnf.soft += [[literal] for literal in wanted]
    wcnf.wght = [NUMBERS[costs](rng) for _ in wcnf.soft]
    for _ in range(rng.randint(1, 4)):
        row = rng.sample(wanted, rng.randint(variables // 2, variables))
        weights = [NUMBERS[sizes](rng) for _ in row]
        bound = sum(size for literal, size in zip(row, weights, strict=True) if literal in hidden)
        wcnf.atms.append([row, bound, weights])
        if rng.random() < 0.2:
            wcnf.atms.append([row, -bound, [-weight for weight in weights]])
    return wcnf


def kernel_for(wcnf):
    return Kernel(Run(Problem(wcnf), []), rules=())


@pytest.mark.parametrize("method", PROVERS)
@given(wcnf=with_rows(), presolve=st.booleans())
def test_optimum_is_brute_forces(method, wcnf, presolve):
    assert solve_with(method, wcnf, presolve=presolve, ticks=20_000)[0] == optimum(wcnf)


@pytest.mark.parametrize("method", ["branch_and_cut", "colouring"])
@given(wcnf=formulas())
def test_methods_for_packings_take_any_clauses(method, wcnf):
    assert solve_with(method, wcnf)[0] == optimum(wcnf)


@pytest.mark.parametrize("options", [{}, {"engine": "dpll"}, {"threads": 2}], ids=str)
@examples(60)
@given(wcnf=with_rows())
def test_the_solver_keeps_rows_of_any_size(options, wcnf):
    result = MaxDPLL(wcnf, **options).solve()
    assert result.cost == optimum(wcnf)
    assert result.model is None or len(result.model) == wcnf.nv


@pytest.mark.parametrize("base", [1, 2**60, 2**130, 2**400])
def test_long_rows_never_become_clauses(base):
    weights = [base * (1 + v % 3) + v for v in range(12)]
    soft = [([v], 1 + v % 5) for v in range(1, 13)]
    wcnf = formula([], soft, [[list(range(1, 13)), sum(weights[:6]), weights]])
    assert len(Problem(wcnf).hard) == 0
    assert MaxDPLL(wcnf).solve().cost == optimum(wcnf)


@pytest.mark.parametrize("costs", NUMBERS)
@pytest.mark.parametrize("sizes", NUMBERS)
def test_programs_with_every_kind_of_number(sizes, costs):
    for seed in range(3):
        wcnf = program(seed, 11, sizes, costs, pairs=8 * seed)
        best = optimum(wcnf)
        assert [solve_with(method, wcnf)[0] for method in PROVERS] == [best] * len(PROVERS)


@pytest.mark.parametrize("sizes", ["ones", "small", "spread", "past floats"])
@pytest.mark.heavy
def test_cuts_and_fixing_lose_no_optimum(sizes, vector_width):
    counts = collections.Counter()
    for seed in range(40):
        wcnf = program(seed, 20, sizes, "spread" if seed % 2 else "small", pairs=seed % 3 * 10)
        cost, stats = solve_with("branch_and_cut", wcnf)
        assert cost == solve_with("maxcdcl", wcnf)[0]
        counts.update({name: stats[name] for name in ("cuts", "priced_out", "scouted_nodes")})
    assert min(counts.values()) > 0


@pytest.mark.parametrize("largest", [9, 60, 10**6])
def test_cuts_from_the_hull_of_a_row_lose_no_optimum(largest):
    cuts = 0
    for seed in seeds(40):
        rng, variables = random.Random(seed), range(1, 25)
        wanted = [rng.choice([v, -v]) for v in variables]
        rows = []
        for _ in range(rng.randint(2, 6)):
            row = [x if rng.random() < 0.9 else -x for x in rng.sample(wanted, rng.randint(6, 18))]
            sizes = [rng.randint(1, largest) for _ in row]
            rows.append([row, int(sum(sizes) * rng.uniform(0.3, 0.7)), sizes])
        soft = [([x], rng.randint(20, 40)) for x in wanted]
        least = solve_with("maxcdcl", formula([], soft, rows))[0]
        # Small programs get no such cuts, so a long row with a plain optimum makes it large.
        filler = list(range(25, 1825))
        soft += [([v], 1) for v in filler]
        wcnf = formula([], soft, [*rows, [filler, len(filler) - 2]])
        cost, stats = solve_with("branch_and_cut", wcnf)
        assert cost == least + 2
        cuts += stats["hull_cuts"]
    assert cuts > cases(100)


def equation(literals, total, weights):
    return [[literals, total, weights], [literals, -total, [-weight for weight in weights]]]


def test_zero_half_cuts_lose_no_optimum():
    cuts = 0
    for seed in range(150):
        rng = random.Random(seed)
        hidden = [rng.choice([v, -v]) for v in range(1, 25)]
        rows = []
        for _ in range(rng.randint(8, 20)):
            row = [rng.choice([v, -v]) for v in rng.sample(range(1, 25), rng.randint(4, 7))]
            weights = [rng.choice([1, 1, 1, 2, 3]) for _ in row]
            total = sum(size for x, size in zip(row, weights, strict=True) if x in hidden)
            rows += equation(row, total, weights)[: 1 + (rng.random() < 0.3)]
        soft = [([-x], rng.choice([1, 2, 5, 2**70 if seed % 5 == 0 else 9])) for x in hidden]
        wcnf = formula([], soft, rows)
        cost, stats = solve_with("branch_and_cut", wcnf)
        assert cost == solve_with("maxcdcl", wcnf)[0]
        cuts += stats.get("zero_half_cuts", 0)
    assert cuts > 100


@pytest.mark.parametrize("nodes", [61, 201])
def test_parity_shows_that_an_odd_number_of_edges_has_no_half(nodes):
    """Each node wants three of its six edges, which counts each edge twice."""
    rng = random.Random(nodes)
    edges_at = collections.defaultdict(list)
    for tour in range(3):
        for step, node in enumerate(rng.sample(range(nodes), nodes)):
            edges_at[node] += [1 + tour * nodes + (step + turn) % nodes for turn in (0, 1)]
    excuses = range(3 * nodes + 1, 4 * nodes + 1)
    rows = [
        row for node in edges_at for row in equation([*edges_at[node], excuses[node]], 3, [1] * 7)
    ]
    result = MaxDPLL(formula([], [([-x], 1) for x in excuses], rows)).solve(work_limit=2)
    assert (result.status, result.cost) == ("optimal", 1)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.heavy
def test_a_program_whose_prices_fix_much_is_presolved_again_and_keeps_its_optimum(threads):
    repeats = 0
    for seed in range(4):
        # With two threads, a proof can come in sight first, so one instance is not always enough.
        if repeats and seed >= cases(4):
            break
        wcnf = Instance("knapsack", (150, 3), True, seed).build()
        alone = solve_with("branch_and_cut", wcnf)[0]
        result = MaxDPLL(wcnf, threads=threads).solve()
        knowing = MaxDPLL(wcnf, threads=threads, seed=1)
        knowing._known_optimum = result.model
        assert result.cost == knowing.solve().cost == alone
        repeats += result.stats.get("repeated_presolves", 0)
    assert repeats > 0


def test_numbers_that_floats_cannot_tell_apart_fall_back_on_branching():
    counts = collections.Counter()
    for seed in range(30):
        kinds = ["tied past doubles", "mixed"]
        wcnf = program(seed, 14, kinds[seed % 2], kinds[seed // 2 % 2])
        cost, stats = solve_with("branch_and_cut", wcnf)
        assert cost == solve_with("maxcdcl", wcnf)[0]
        counts.update({name: stats[name] for name in ("blind_branches", "doubted_relaxations")})
    assert min(counts.values()) > 0


def test_equations_that_differ_by_one_fall_back_on_a_fresh_basis():
    fresh_bases = 0
    for seed, size in itertools.product(range(20), [2**16, 2**23, 2**60]):
        rng, variables = random.Random(seed), list(range(1, 13))
        shared = [rng.randint(size // 2, size) for _ in variables]
        hidden = [rng.random() < 0.5 for _ in variables]
        wcnf = formula([], [([rng.choice([v, -v])], rng.randint(1, 1000)) for v in variables])
        for _ in range(6):
            weights = [each + rng.randint(0, 1) for each in shared]
            total = sum(itertools.compress(weights, hidden))
            wcnf.atms += [[variables, total, weights], [variables, -total, [-w for w in weights]]]
        cost, stats = solve_with("branch_and_cut", wcnf)
        assert cost == optimum(wcnf)
        fresh_bases += stats["fresh_bases"]
    assert fresh_bases > 0


@pytest.mark.parametrize("method", BRANCHERS)
@examples(60)
@given(wcnf=with_rows(), data=st.data())
def test_any_cube_yields_its_own_optimum(method, wcnf, data):
    check_cubes(method, wcnf, data)


def knapsack_by_table(wcnf):
    ((_, capacity, sizes),) = wcnf.atms
    best = [0] * (capacity + 1)
    for size, value in zip(sizes, wcnf.wght, strict=True):
        best[size:] = map(max, best[size:], (value + rest for rest in best[:-size]))
    return sum(wcnf.wght) - best[-1]


@pytest.mark.parametrize("seed", range(3))
def test_a_knapsack_has_the_tables_optimum(seed):
    wcnf = Instance("knapsack", (50, 1), True, seed).build()
    result = MaxDPLL(wcnf).solve()
    assert result.cost == knapsack_by_table(wcnf)
    assert "branch_and_cut" in result.stats["methods"]


def test_threads_and_cubes_share_the_search():
    wcnf = Instance("knapsack", (40, 5), True, 2).build()
    best, stats = solve_with("branch_and_cut", wcnf)
    assert stats["nodes"] > 100
    assert solve_with("branch_and_cut", wcnf, threads=2, ticks=MILLISECOND)[0] == best
    kernel, cubes = kernel_for(wcnf), [([], 0)]
    while cubes:
        cubes += kernel.portfolio.explore("branch_and_cut", cubes.pop(), 100_000, no_poll)
    assert kernel.portfolio.top == best


def test_a_large_sparse_program_is_factored_sparsely():
    wcnf, least = interval_cover(6000)
    cost, stats = solve_with("branch_and_cut", wcnf)
    assert cost == least
    assert stats["sparse_factorings"] > 1


@pytest.mark.parametrize(
    ("family", "size"),
    [("rota", (60, 14)), ("partitioning", (1500, 300)), ("covering", (300, 900))],
)
def test_updated_factors_stay_accurate(family, size, vector_width):
    """A wrong inverse would only slow the search, so this looks at how often it was given up."""
    kernel = kernel_for(Instance(family, size, True).build())
    with kernel:
        kernel.advance("branch_and_cut", 150 * MILLISECOND)
    stats = kernel.run.stats
    assert stats["pivots"] > 5 * stats["sparse_factorings"] > 5
    assert stats["fresh_bases"] == stats["doubted_relaxations"] == 0


@pytest.mark.parametrize("scale", [1, 2**70])
@pytest.mark.heavy
def test_a_long_first_solve_has_a_close_bound_early(scale):
    wcnf, least = interval_cover(40_000)
    wcnf.wght = [
        scale * weight + number % 2 * (scale > 1) for number, weight in enumerate(wcnf.wght)
    ]
    kernel = kernel_for(wcnf)
    with kernel:
        while kernel.run.problem.given_cost(kernel.run.lower) < 0.99 * scale * least:
            kernel.advance("branch_and_cut", 10 * MILLISECOND)
    assert kernel.run.problem.given_cost(kernel.run.lower) < scale * (least + 1)
    assert kernel.run.stats["early_bounds"] > 0
    assert kernel.run.stats["pivots"] < 5000


@pytest.mark.parametrize(
    ("family", "size", "method"),
    [
        ("sidecover", (50, 200, 12), "colouring"),
        ("sideauction", (20, 60, 10), "branch_and_cut"),
        ("fewwinners", (20, 40, 3), "colouring"),
        ("sidemax2sat", (42, 260, 20), "sdp"),
        ("bisection", (24, 100), "sdp"),
        ("diversity", (22, 5), "sdp"),
        ("budgetcut", (24, 80), "sdp"),
        ("bisection", (18, 50), "inconsistent_subsets"),
    ],
)
def test_bounds_work_beside_side_constraints(family, size, method):
    evidence = {
        "colouring": "colourings",
        "branch_and_cut": "clique_rows",
        "sdp": "semidefinite_prunings",
        "inconsistent_subsets": "inconsistent_subsets",
    }
    used = 0
    for weighted, seed in itertools.product([False, True], [1, 2]):
        wcnf = Instance(family, size, weighted, seed, shuffled=True).build()
        cost, stats = solve_with(method, wcnf)
        assert cost == solve_with("maxcdcl", wcnf)[0]
        used += stats[evidence[method]]
    assert used > 0


@pytest.mark.parametrize(
    "weights",
    [(1,), (1, 5, 40), pytest.param((2**60, 2**60 + 1), marks=pytest.mark.heavy)],
    ids=str,
)
def test_the_semidefinite_bound_prices_hard_and_soft_long_clauses(weights):
    prunings = 0
    for seed in range(4):
        wcnf = random_formula(seed, 36, 330, lengths=(2, 2, 3, 4), weights=weights, hard=5 * seed)
        cost, stats = solve_with("sdp", wcnf)
        assert cost == solve_with("inconsistent_subsets", wcnf)[0]
        prunings += stats["semidefinite_prunings"]
    assert prunings > 0


def test_soft_side_clauses_leave_a_packing_to_its_methods():
    wcnf = Instance("clique", (90, 80), True).build()
    extra = random_formula(1, 90, 8, lengths=(2, 3), weights=(50, 400))
    wcnf.soft, wcnf.wght = wcnf.soft + extra.soft, wcnf.wght + extra.wght
    result = MaxDPLL(wcnf, engine="dpll").solve()
    assert result.cost == solve_with("maxcdcl", wcnf)[0]
    assert "colouring" in result.stats["methods"]


@examples(60)
@given(wcnf=with_rows())
def test_local_search_offers_only_models(wcnf):
    kernel = kernel_for(wcnf)
    kernel.advance("local_search", MILLISECOND)
    run = kernel.run
    if run.model is not None:
        cost = cost_of(wcnf, run.problem.numbering.outer_model(run.model))
        assert cost == (run.upper + run.problem.offset) * run.problem.given.weights.unit


@pytest.mark.parametrize(
    ("family", "size"),
    [
        ("knapsack", (500, 5)),
        ("rota", (30, 28)),
        ("bisection", (300, 900)),
        ("assignment", (5, 40)),
    ],
)
def test_local_search_soon_meets_rows_that_are_easy_to_meet(family, size):
    kernel = kernel_for(Instance(family, size, True, shuffled=True).build())
    kernel.advance("local_search", 20 * MILLISECOND)
    assert kernel.run.model is not None


def two_sums_of(count, rng):
    """The bits are added up twice by full adders, in two orders. One sum pays, the other earns."""
    rows, soft, fresh = [], [], itertools.count(count + 1)
    for sign in (1, -1):
        column, unit = rng.sample(range(1, count + 1), count), 1
        while column:
            carries = []
            while len(column) > 1:
                inputs, digit, carry = column[:3], next(fresh), next(fresh)
                literals, weights = [*inputs, digit, carry], [1] * len(inputs) + [-1, -2]
                rows += [[literals, 0, weights], [literals, 0, [-each for each in weights]]]
                column = [*column[3:], digit]
                carries.append(carry)
            soft.append(([sign * column[0]], unit))
            column, unit = carries, 2 * unit
    rng.shuffle(rows)
    return formula(soft=soft, at_most=rows)


def test_short_equations_are_added_up_and_not_only_resolved():
    result = MaxDPLL(two_sums_of(127, random.Random(0))).solve(work_limit=1)
    assert result.cost == result.lower_bound == 127


def test_half_an_equation_that_is_a_few_clauses_is_no_row():
    half, other = [[1, 2, 3, 4], 0, [1, 1, -1, -2]], [[4, 3, 2, 1], 0, [2, 1, -1, -1]]
    assert not Problem(formula(at_most=[half, half])).rows
    assert len(Problem(formula(at_most=[half, other])).rows) == 2
    assert not Problem(formula(at_most=[half, other]), keeps_rows=False).rows


@pytest.mark.parametrize("method", ["oll", "sat_walk"])
def test_rows_hold_in_a_sat_solver_though_they_are_too_many_to_encode(method):
    rng, blocks = random.Random(1), [range(first, first + 60) for first in range(1, 2400, 60)]
    wcnf = formula(
        soft=[([v], 1) for block in blocks for v in rng.sample(block, 31)],
        at_most=[[list(block), 30] for block in blocks],
    )
    run = Run(Problem(wcnf), [])
    with Kernel(run, rules=()) as kernel:
        kernel.advance(method, 500 * MILLISECOND)
    assert cost_of(wcnf, run.problem.numbering.outer_model(run.model)) == run.upper == 40
