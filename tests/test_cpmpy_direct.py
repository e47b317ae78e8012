"""The constraints that go straight to clauses, against CPMpy's own evaluation of every point."""

import itertools
import operator
import random

import cpmpy as cp
import pytest
from cpmpy.expressions.utils import argval

from maxdpll_backend.adapters._solving import growing
from maxdpll_backend.adapters.cpmpy import CPM_maxdpll

COMPARISONS = [operator.eq, operator.ne, operator.le, operator.lt, operator.ge, operator.gt]


def random_constraint(rng, x):
    a, b, c = rng.choices(x, k=3) if rng.random() < 0.2 else rng.sample(x, 3)
    compare, k = rng.choice(COMPARISONS), rng.randint(-2, 3)
    lengths, uses = ([rng.randint(0, 3) for _ in x] for _ in range(2))
    ends = [start + length for start, length in zip(x, lengths, strict=True)]
    return rng.choice(
        [
            lambda: compare(rng.choice([1, 2, -3]) * a + k, b),
            lambda: compare(abs(a - b), rng.choice([k, c])),
            lambda: compare(rng.choice([a * b, cp.max(a, b + k), cp.min(a, b)]), c),
            lambda: cp.AllDifferent([rng.choice([v, v, v + k, 2 * v, k]) for v in x]),
            lambda: cp.cpm_array([b, k, c])[a] == rng.choice([k, b, x[0]]),
            lambda: cp.cpm_array([2, k, 0, 2])[a] == b,
            lambda: cp.Circuit(x[: rng.randint(2, 4)]),
            lambda: cp.Cumulative(x, lengths, rng.choice([None, ends, [b, *ends[1:]]]), uses, 3),
            lambda: (a == k) | (a + b + c >= 5),
        ]
    )()


@pytest.mark.parametrize("seeds", [range(60), range(60, 120)])
def test_all_best_solutions_after_each_addition(seeds):
    for seed in seeds:
        rng = random.Random(seed)
        x = [
            cp.intvar(least := rng.choice([0, 0, 0, -1, 1]), least + rng.choice([0, 2, 3, 3, 3]))
            for _ in range(4)
        ]
        points = list(itertools.product(*(range(each.lb, each.ub + 1) for each in x)))
        solver, constraints = CPM_maxdpll(), []
        solver.user_vars = x
        for _ in range(3):
            constraints.append(random_constraint(rng, x))
            solver += constraints[-1]
            picked = cp.cpm_array([rng.randint(-5, 5) for _ in range(5)])[
                x[0] if x[0].lb >= 0 else 0
            ]
            objective = rng.choice([cp.max(x), picked - 2 * cp.min(x[1:]) + x[1]])
            solver.objective(objective, minimize=(sense := rng.choice([1, -1])) > 0)
            values = {}
            for point in points:
                for variable, value in zip(x, point, strict=True):
                    variable._value = value
                if all(map(argval, constraints)):
                    values[point] = sense * objective.value()
            best, found = min(values.values(), default=None), []
            assert solver.solve() == bool(values)
            assert not values or solver.objective_value() == objective.value() == sense * best
            solver.solveAll(display=lambda: found.append(tuple(v.value() for v in x)))  # noqa: B023
            assert sorted(found) == [point for point in values if values[point] == best]


def test_a_later_solve_loads_only_what_is_new(monkeypatch):
    made, make = [], growing.MaxDPLL
    monkeypatch.setattr(growing, "MaxDPLL", lambda *a, **k: made.append(1) or make(*a, **k))
    x = cp.intvar(0, 9, shape=3)
    solver = CPM_maxdpll(cp.Model(cp.AllDifferent(x), maximize=cp.sum(x)))
    for cap in 9, 7, 5:
        solver += x <= cap
        assert solver.solve() and solver.objective_value() == 3 * cap - 3
    assert len(made) == 1
