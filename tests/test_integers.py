"""Integers, choices, arrays and constraints that are priced by the unit, against brute force."""

import itertools
import operator
import pickle
import random
from fractions import Fraction

import numpy as np
import pytest
from random_models import BACKENDS, RandomModel

from maxdpll_backend.adapters import Model
from maxdpll_backend.adapters.modelling import all_different, maximum, minimum, table


@pytest.mark.parametrize("backend", BACKENDS)
def test_random_models_have_the_optimum_of_brute_force(backend):
    for seed in range(250 if backend == "maxdpll" else 25):
        made = RandomModel(random.Random(f"{backend} {seed}"))
        made.check(made.model.solve(backend))


def test_enumeration_gives_each_solution_once_and_in_order():
    for seed in range(25):
        made = RandomModel(random.Random(seed), sizes=(1, 2, 3, 9))
        found = list(itertools.islice(made.model.enumerate(), 30))
        assert [each.objective for each in found] == made.objectives()[:30]
        assert len({tuple(each.values.items()) for each in found}) == len(found)


def test_a_wide_range_costs_few_variables():
    model = Model()
    x, y = model.int_var("x", 0, 10**6), model.int_var("y", -(10**6), 10**6)
    model.add([7 * x - 3 * y == 1_000_003, abs(y) >= 1234, x != 143_387])
    model.minimize(maximum(x, y) + abs(y))
    assert model.to_wcnf().nv < 500
    pairs = (
        ((1_000_003 + 3 * y) // 7, y) for y in range(-3000, 3000) if (1_000_003 + 3 * y) % 7 == 0
    )
    assert model.solve().objective == min(x + abs(y) for x, y in pairs if abs(y) >= 1234)


def test_a_result_says_by_how_much_each_constraint_was_missed():
    model = Model()
    load = model.int_var("load", 0, 40)
    model.add(load >= 9)
    cap = model.add(load <= 5, weight=3, label="cap", per_unit=True)
    half = model.add(load / 2 == 2, weight=1, label="half", per_unit=True)
    kept = model.add(load <= 20, weight=1, per_unit=True)
    result = model.solve()
    assert (result.violated, result.missed) == (["cap", "half"], [4, Fraction(5, 2)])
    assert (result[cap], result[half], result[kept]) == (4, Fraction(5, 2), 0)
    assert result.penalty == Fraction(29, 2)
    assert "cap (by 4)" in str(result)


@pytest.mark.parametrize("compare", [operator.le, operator.eq, operator.ne, operator.gt])
def test_arrays_compare_by_element(compare):
    model = Model()
    x, sizes = model.array("x", (2, 3), 0, 2), np.array([1, 2, 3])
    rules = model.add(compare(x @ sizes, np.array([4, 7])))
    model.maximize((x * [[3, -1, 2], [-2, 1, 1]]).sum())
    rows = [np.array(row) for row in itertools.product(range(3), repeat=3)]
    best = [
        max(row @ gains for row in rows if compare(row @ sizes, bound))
        for gains, bound in (([3, -1, 2], 4), ([-2, 1, 1], 7))
    ]
    result = model.solve()
    assert (len(rules), result.objective) == (2, sum(best))
    assert result[x].shape == (2, 3) and compare(result[x] @ sizes, [4, 7]).all()


def test_arrays_of_booleans_and_choices():
    model = Model()
    x, colour = model.array("x", (3, 4)), model.array("colour", 3, values=["red", "green", "blue"])
    model.add([x[0].sum() == 2, x.sum(axis=0) == 1, all_different(colour), colour[0] == "blue"])
    model.add((colour == "red") >> x[:, 0])
    result = model.solve(assumptions=[colour[1] != "red"])
    assert result[x].dtype == bool and result[x].sum(axis=0).tolist() == [1] * 4
    assert result[colour].tolist() == ["blue", "green", "red"] and result["x", 2, 0]
    assert repr(model) == "<Model: 12 Booleans, 3 choices, 10 hard constraints>"


def test_models_rules_and_results_pickle_together():
    model = Model()
    x, shift = model.array("x", 2, 0, 300), model.choice("shift", ["early", "late"])
    rule = model.add(x.sum() <= 4, weight=3, per_unit=True)
    model.add(table([x[0], shift], [(7, "early"), (9, "late")]))
    result = model.solve()
    model, x, shift, rule, result = pickle.loads(pickle.dumps((model, x, shift, rule, result)))
    assert (result[x].tolist(), result[shift], result[rule]) == ([7, 0], "early", 3)
    rule.weight = 5
    assert model.solve(start=result).objective == 15


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda m: m.int_var("n", 3, 2), "'n' has no value"),
        (lambda m: m.int_var("n", 0, 2.5), "'n' are whole numbers"),
        (lambda m: m.int_var("n", 0, float("inf")), "'n' are whole numbers"),
        (lambda m: m.int_var("load", 0, 1), "load"),
        (lambda m: m.choice("c", []), "'c' has no values"),
        (lambda m: m.choice("c", "ab"), "'c' needs a list"),
        (lambda m: m.choice("c", [1, 1]), "'c' lists 1 twice"),
        (lambda m: m["shift"] == "of", "'shift' has no value 'of'"),
        (lambda m: m["shift"] + 1, "'shift' is no number"),
        (lambda m: m.array("x", (2, -1)), "shape of 'x'"),
        (lambda m: m.add(m["load"]), "expected a constraint, not load"),
        (lambda m: m.add(m["load"] <= 1, per_unit=True), "needs a weight.*load"),
        (lambda m: m.add(m["load"] != 1, 1, per_unit=True), "load != 1"),
        (lambda m: table([m["load"]], [(1, 2)]), "load.*row 0 has 2 values"),
        (lambda m: minimum([]), "at least one"),
        (lambda m: m.add([m["load"] <= 1, Model().var("other")]), "other belongs to another"),
    ],
)
def test_a_mistake_is_named_and_changes_nothing(mistake, message):
    model = Model()
    model.int_var("load", 0, 9), model.choice("shift", ["on", "off"])
    with pytest.raises((ValueError, TypeError), match=message):
        mistake(model)
    assert repr(model) == "<Model: 1 integer, 1 choice>"


@pytest.mark.parametrize("has_values", [False, True])
@pytest.mark.parametrize(("gap", "weight"), [(1, None), (2, 3), (2, -3), (3, None), (6, 2), (9, 1)])
def test_two_integers_are_kept_apart(has_values, gap, weight):
    model = Model()
    a, b = model.int_var("a", -1, 6), model.int_var("b", 0, 4)
    if has_values:
        model.add(all_different(a, b + 20))
    model.add(abs(a - b - 1) >= gap, weight)
    expected = [
        ((x, y), 0 if abs(x - y - 1) >= gap else weight)
        for x, y in itertools.product(range(-1, 7), range(5))
    ]
    found = {(each["a"], each["b"]): each.objective for each in model.enumerate()}
    assert found == {pair: cost for pair, cost in expected if cost is not None}
