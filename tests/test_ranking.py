"""Enumeration by cells: every solution once, best first, and at a level cost."""

import itertools
import random

import cpmpy as cp
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from maxdpll_backend import MaxDPLL
from maxdpll_backend.adapters import CPM_maxdpll, Model

SIZE = 7


def random_model(seed):
    """A model with ties, helpers and soft constraints, and each solution's objective."""
    rng, model = random.Random(seed), Model()
    xs = list(model.vars(range(SIZE)).values())
    most = rng.choice([0, 1, 9])
    sizes, gains = ([rng.randint(0, top) for _ in xs] for top in (5, most))
    room, weight = rng.randint(5, 20), rng.choice([0, 2, -1, 0.5])

    def rules(x):
        fits = sum(size * each for size, each in zip(sizes, x, strict=True)) <= room
        gain = sum(gain * each for gain, each in zip(gains, x, strict=True))
        return fits | (x[0] & x[1]), (x[2] ^ x[3]) | (x[4] & x[5]), gain

    hard, soft, gain = rules(xs)
    model.add(hard)
    model.add(soft, weight)
    model.maximize(gain)
    points = {point: rules(point) for point in itertools.product([False, True], repeat=SIZE)}
    return model, {p: g - weight * (not s) for p, (h, s, g) in points.items() if h}


@settings(max_examples=30)
@given(st.integers(), st.sampled_from(["auto", "dpll", "cores", "rc2"]), st.booleans())
def test_against_brute_force(seed, engine, assumes):
    model, objectives = random_model(seed)
    options = {"backend": engine} if engine == "rc2" else {"engine": engine}
    if assumes:
        options["assumptions"] = [model[0] | (model[1] ^ model[6])]
        objectives = {p: value for p, value in objectives.items() if p[0] or p[1] != p[6]}
    results = list(model.enumerate(**options))
    assert {tuple(each.values.values()): each.objective for each in results} == objectives
    assert [each.bound for each in results] == sorted(objectives.values(), reverse=True)


@settings(max_examples=30)
@given(st.integers(), st.integers(0, 20))
def test_callbacks_and_a_cutoff_speak_of_all_that_is_left(seed, cutoff):
    model, objectives = random_model(seed)
    left, heard, bounds = sorted(objectives.values()), [], []
    for result in model.enumerate(cutoff=cutoff, on_model=heard.append, on_bound=bounds.append):
        assert all(bound >= left[-1] for bound in [*bounds, *(each.bound for each in heard)])
        assert all(one.cost > other.cost for one, other in itertools.pairwise(heard))
        if result.status == "optimal":
            assert result.objective == heard[-1].objective == left.pop()
        else:
            assert left[-1] <= result.bound <= cutoff if left else result.values is None
        heard.clear()
        bounds.clear()
        if not left:
            break
    assert max(left, default=cutoff) <= cutoff


@pytest.fixture
def clauses_at_each_solve(monkeypatch):
    counts, solve = [], MaxDPLL.solve

    def counted(solver, *args, **options):
        counts.append(len(solver._problem.given.hard))
        return solve(solver, *args, **options)

    monkeypatch.setattr(MaxDPLL, "solve", counted)
    return counts


@pytest.mark.parametrize("most_gain", [0, 1, 50])
def test_neither_solves_nor_clauses_pile_up(most_gain, clauses_at_each_solve):
    rng, model = random.Random(5), Model()
    xs = model.vars(range(24)).values()
    model.add(sum(rng.randint(1, 20) * x for x in xs) <= 90)
    model.maximize(sum(rng.randint(0, most_gain) * x for x in xs))
    results = list(itertools.islice(model.enumerate(), 500))
    assert len({tuple(each.values.values()) for each in results}) == 500
    assert len(clauses_at_each_solve) <= 1000 and max(clauses_at_each_solve) < 100


def test_nor_do_they_in_cpmpy(clauses_at_each_solve):
    assert CPM_maxdpll(cp.Model(cp.any(cp.boolvar(shape=9)))).solveAll() == 511
    assert max(clauses_at_each_solve) < 100
