"""The search that learns inequalities."""

import collections
import itertools
import random

import pytest
from effort import seeds
from hypothesis import assume, given
from hypothesis import strategies as st
from oracle import formula, formulas, optimum, solve_with, with_rows

from maxdpll_backend import MaxDPLL
from maxdpll_backend._formula.problem import Problem
from maxdpll_backend._solve.kernel import Kernel
from maxdpll_backend._solve.run import Run

pytestmark = pytest.mark.kernel

METHOD = "cutting_planes"


def fits(wcnf, **options):
    return Kernel(Run(Problem(wcnf), []), **options).fits(METHOD)


@given(wcnf=st.one_of(formulas(), with_rows()), presolve=st.booleans())
def test_optimum_is_brute_forces(wcnf, presolve):
    assume(fits(wcnf) if presolve else fits(wcnf, rules=()))
    assert solve_with(METHOD, wcnf, presolve=presolve, ticks=5000)[0] == optimum(wcnf)


def random_rows(seed, variables, largest):
    """Rows that a hidden point nearly meets, and some pairs that exclude each other."""
    rng, numbers = random.Random(seed), range(1, variables + 1)
    hidden = [rng.choice([v, -v]) for v in numbers]
    rows = []
    for _ in range(rng.randint(2, variables // 2)):
        row = [rng.choice([v, -v]) for v in rng.sample(numbers, rng.randint(4, variables))]
        sizes = [rng.randint(1, largest) for _ in row]
        load = sum(size for x, size in zip(row, sizes, strict=True) if x in hidden)
        rows.append([row, load - (rng.random() < 0.1), sizes])
    rivals = [-x for x in rng.sample(hidden, 7)]
    pairs = [[-a, -b] for a, b in itertools.combinations(rivals, 2) if rng.random() < 0.6]
    soft = [([rng.choice([v, -v])], rng.randint(1, largest)) for v in numbers]
    return formula(pairs, soft, rows)


@pytest.mark.parametrize("largest", [1, 9, 1000, 2**30])
def test_long_derivations_keep_the_optimum(largest):
    counts = collections.Counter()
    for seed in seeds(60):
        wcnf = random_rows(seed, 22, largest)
        cost, stats = solve_with(METHOD, wcnf)
        assert cost == solve_with("maxcdcl", wcnf)[0]
        counts.update({name: stats[name] for name in ("learned_inequalities", "probed_groups")})
    assert min(counts.values()) > 0


def test_dropping_rows_keeps_the_optimum():
    conflicts = []
    for seed in range(4):
        wcnf = random_rows(seed, 44, 1000)
        cost, stats = solve_with(METHOD, wcnf)
        assert cost == solve_with("branch_and_cut", wcnf)[0]
        conflicts.append(stats["learned_inequalities"])
    assert max(conflicts) > 2000


@pytest.mark.parametrize(("weight", "size"), [(2**30 + 1, 2), (2, 2**30 + 1)])
def test_larger_numbers_are_left_to_other_methods(weight, size):
    row = [list(range(1, 13)), 6 * size - 3, [size, size - 1] * 6]
    wcnf = formula([], [([v], weight if v == 1 else 1) for v in range(1, 13)], [row])
    assert not fits(wcnf, rules=())
    assert MaxDPLL(wcnf).solve().cost == optimum(wcnf)


def pigeons(count, holes, *, by_pairs):
    places = [[1 + pigeon * holes + hole for hole in range(holes)] for pigeon in range(count)]
    nests = [list(nest) for nest in zip(*places, strict=True)]
    if not by_pairs:
        return formula([], [(clause, 1) for clause in places], [[nest, 1] for nest in nests])
    pairs = [[-a, -b] for nest in nests for a, b in itertools.combinations(nest, 2)]
    return formula(pairs, [(clause, 1) for clause in places])


def test_it_counts_where_resolution_cannot():
    cost, stats = solve_with(METHOD, pigeons(33, 30, by_pairs=False))
    assert cost == 3
    assert stats["learned_inequalities"] < 20_000


def test_probing_finds_the_groups_that_pairs_hide():
    cost, stats = solve_with(METHOD, pigeons(21, 20, by_pairs=True))
    assert cost == 1
    assert stats["probed_groups"] > 0
    assert stats["learned_inequalities"] < 20_000
