"""Pickles and copies of models, expressions and results, of any depth."""

import copy
import functools
import io
import operator
import pickle
from fractions import Fraction
from pathlib import Path

import cloudpickle
import pytest

from maxdpll_backend.adapters import Model
from maxdpll_backend.adapters.modelling import pickling

COPIES = {
    "pickle": lambda thing: pickle.loads(pickle.dumps(thing)),
    "protocol 0": lambda thing: pickle.loads(pickle.dumps(thing, 0)),
    "cloudpickle": lambda thing: pickle.loads(cloudpickle.dumps(thing)),
    "deepcopy": copy.deepcopy,
    "copy": copy.copy,
}
# Each holds where all its variables are true.
CHAINS = {
    "sum": lambda xs: sum(xs) >= len(xs),
    "and": lambda xs: functools.reduce(operator.and_, xs),
    "nested": lambda xs: functools.reduce(lambda inner, x: ~(~x | ~inner), xs),
    "product": lambda xs: functools.reduce(operator.mul, xs, 2) == 2,
}
DEEP = 1500


def variables(count):
    model = Model()
    return model, list(model.vars(range(count)).values())


@pytest.mark.parametrize("copied", COPIES.values(), ids=COPIES)
@pytest.mark.parametrize("chain", CHAINS.values(), ids=CHAINS)
def test_deep_chains(chain, copied):
    model, xs = variables(DEEP)
    model.add(rule := chain(xs))
    model.minimize(total := sum(xs))
    other, other_rule, other_total, result = copied((model, rule, total, model.solve()))
    assert (result[other_rule], result[other_total]) == (True, DEEP)
    assert other.solve()[other_total] == copied(model).solve().objective == DEEP
    assert repr(copied(rule)) == repr(rule)


def test_a_shallow_copy_shares_only_its_variables():
    model, xs = variables(3)
    model.maximize(sum(xs))
    assert model.solve().objective == 3
    other = copy.copy(model)
    other.add(sum(xs) <= 2)
    other.add(extra := other.var("extra"), weight=5)
    other.maximize(10 * sum(xs) - extra)
    assert (model.solve().objective, other.solve().objective) == (3, 19)
    model.add(xs[0] >> extra)
    assert model.solve()[extra]


def test_a_sum_of_a_hundred_thousand():
    model, xs = variables(100_000)
    model.add(sum(xs) <= 7)
    assert COPIES["pickle"](model).to_wcnf().atms == [[list(range(1, 100_001)), 7]]


@pytest.mark.parametrize("name", ["pickle", "deepcopy"])
def test_shared_parts_stay_shared_and_are_visited_once(name, monkeypatch):
    visits, unmet_parts = [], pickling._Visit.unmet_parts
    monkeypatch.setattr(
        pickling._Visit, "unmet_parts", lambda *args: visits.append(1) or unmet_parts(*args)
    )
    _, xs = variables(DEEP)
    prefixes = [xs[0]]
    for x in xs[1:]:
        prefixes.append(prefixes[-1] + x)
    doubled = functools.reduce(lambda total, _: total + total, range(200), prefixes[-1])
    twice, backwards = COPIES[name]((doubled, prefixes[::-1]))
    assert twice._parts[0] is twice._parts[1]
    assert all(map(lambda a, b: a._parts[0] is b, backwards, backwards[1:]))
    assert len(visits) < 3 * DEEP


def test_two_picklers_at_once_and_names_that_hold_expressions():
    class_with_dict = type("Nurse", (), {})
    model, xs = variables(DEEP)
    total = sum(xs)
    first = pickle.Pickler(io.BytesIO())
    first.dump(total)
    assert repr(COPIES["pickle"](total + 1)) == repr(total + 1)
    nurse = class_with_dict()
    nurse.load = model.var(nurse) + total
    load = copy.deepcopy(nurse.load)
    assert load._parts[0].name.load is load


def test_what_the_release_pickled():
    """`load` is 2x + 3y + z/2 + 1, at most 5. The objectives are (x + 2y)² + z, and -x."""
    written = Path(__file__).with_name("pickles") / "released_models.pickle"
    model, load, result, cover, auction = pickle.loads(written.read_bytes())
    again = COPIES["pickle"]((model, load))
    for solved, expression in (result, load), (model.solve(), load), (again[0].solve(), again[1]):
        assert (solved.objectives, solved[expression]) == ((5, 0), Fraction(9, 2))
    model.add(load * load <= 16)
    assert [each.objective for each in model.enumerate()] == [2, 2, 1, 1, -2]
    assert (cover.solve().objective, auction.solve().objective) == (2, 7)
