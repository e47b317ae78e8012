"""Time limits during translation. Work is measured by counting calls."""

import functools
import gc
import itertools
import operator
import sys

import cpmpy as cp
import networkx as nx
import pytest

from maxdpll_backend.adapters import CPM_maxdpll, Model, graphs
from maxdpll_backend.adapters.modelling import any_of

SIZE = 12_000
SHAPES = {
    "row": lambda m, xs: m.add(sum((3 + at % 5) * x for at, x in enumerate(xs)) <= 2 * len(xs)),
    "clause": lambda m, xs: m.add(any_of(~x for x in xs)),
    "chain": lambda m, xs: m.add(functools.reduce(operator.xor, xs)),
    "constraints": lambda m, xs: [m.add(a >> b) for a, b in itertools.pairwise(xs)],
    "wishes": lambda m, xs: [m.add(a ^ b, 0.5) for a, b in itertools.pairwise(xs)],
    "objectives": lambda m, xs: m.maximize(sum(xs) / 3, xs[0] - xs[1]),
    "products": lambda m, xs: m.minimize((sum(xs[: len(xs) // 80]) - 1) ** 2),
}


def built(shape, size=SIZE):
    model = Model()
    SHAPES[shape](model, list(model.vars(range(size)).values()))
    return model


def calls_in(function):
    """Of Python functions, and of generators that go on. Then what it returns."""
    calls, tracer = [], sys.gettrace()
    sys.settrace(lambda *_: calls.append(None))
    try:
        value = function()
    finally:
        sys.settrace(tracer)
    return len(calls), value


def formula(wcnf):
    return wcnf.nv, wcnf.hard, wcnf.soft, wcnf.wght, getattr(wcnf, "atms", [])


@pytest.mark.parametrize("shape", SHAPES)
def test_no_time_means_little_work(shape):
    model = built(shape)
    calls, result = calls_in(lambda: model.solve(time_limit=0))
    assert (result.status, result.lower_bound) == ("unknown", 0)
    assert result.bound is not None and calls < calls_in(model.to_wcnf)[0] / 4


@pytest.mark.parametrize("shape", SHAPES)
def test_translation_goes_on_where_it_was_stopped(shape):
    whole, pieced = built(shape, 3000), built(shape, 3000)
    whole.to_wcnf()
    pieced.solve(time_limit=0)
    for model in whole, pieced:
        model.add(model[0] | model[1])
    for _ in range(20):
        assert pieced.solve(time_limit=0).status != "unsatisfiable"
    assert formula(pieced.to_wcnf()) == formula(whole.to_wcnf())


def test_short_solves_add_up_to_an_answer():
    model = built("row")
    assert model.solve(time_limit=0).status == "unknown"
    model.add(model.var("late"))
    translation = model._kept[0].translation
    for _ in range(100):
        model.solve(time_limit=0)
    assert model._kept[0].translation is translation and not translation._jobs
    assert model.solve()["late"]


def test_the_bound_of_an_unfinished_translation_holds():
    model = built("objectives")
    bounds = [model.solve(time_limit=0).bound for _ in range(100)]
    assert bounds[0] == float("inf") and bounds[-1] == min(bounds) == SIZE // 3
    (last,) = built("objectives").enumerate(time_limit=0)
    assert last.status == "unknown"


def test_a_graph_that_is_slow_to_translate():
    model = graphs.to_model(nx.cycle_graph(3000), "independent-set")
    model.add(~model[0])
    assert model.solve(time_limit=0).bound >= 1500 == model.solve().objective


def test_full_collections_wait_for_the_end_of_a_limited_solve():
    usual, seen = gc.get_threshold(), []
    built("row", 5).solve(time_limit=99, on_model=lambda _: seen.append(gc.get_threshold()))
    assert seen[0][:2] == usual[:2] and seen[0][2] > 10**6 and gc.get_threshold() == usual


CPMPY_SHAPES = {
    "row": lambda: cp.Model(cp.sum(x := cp.boolvar(shape=6000)) >= 9, minimize=cp.sum(x)),
    "constraints": lambda: cp.Model([a | b for a, b in itertools.pairwise(cp.boolvar(shape=6000))]),
    "global": lambda: cp.Model(cp.AllDifferent(x := cp.intvar(1, 40, shape=40)), maximize=x[0]),
    "decomposed": lambda: cp.Model(
        cp.GlobalCardinalityCount(cp.intvar(1, 40, shape=40), range(1, 41), [1] * 40)
    ),
}


@pytest.mark.parametrize("shape", CPMPY_SHAPES)
def test_cpmpy_stops_translating_and_loses_no_constraint(shape):
    model = CPMPY_SHAPES[shape]()
    whole, expected = calls_in(lambda: CPM_maxdpll(model).native_model)
    calls, solver = calls_in(lambda: CPM_maxdpll(model))
    more, is_solved = calls_in(lambda: solver.solve(time_limit=0))
    assert not is_solved and solver.status().exitstatus.name == "UNKNOWN"
    assert calls + more < whole / 5
    for _ in range(10):
        assert solver.solveAll(time_limit=0) == 0
    assert formula(solver.native_model) == formula(expected)
    assert solver.solve() and all(each.value() for each in cp.cpm_array(model.constraints).flat)
