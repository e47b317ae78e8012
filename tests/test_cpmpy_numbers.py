"""Fractions, NumPy's numbers and huge integers in CPMpy models, against brute force."""

import itertools
import math
import operator
from decimal import Decimal
from fractions import Fraction
from types import SimpleNamespace

import cpmpy as cp
import numpy as np
import pytest
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.core import Operator
from hypothesis import given, settings
from hypothesis import strategies as st

from maxdpll_backend.adapters import CPM_maxdpll

COMPARISONS = [operator.le, operator.lt, operator.ge, operator.gt, operator.eq, operator.ne]
POINTS = [
    SimpleNamespace(x=x, y=y, p=p, q=q)
    for x, y, p, q in itertools.product(range(-2, 3), range(3), (0, 1), (0, 1))
]
NUMBERS = st.sampled_from(
    [0.5, 2.5, -1.5, -0.5, 0.1, 0.3, 1 / 3, 2.0, 2, -1, np.float32(1.25), np.int8(3)]
)
BOUNDS = NUMBERS | st.sampled_from([Fraction(4, 3), Decimal("0.7"), math.inf, -math.inf])


def exact(number):
    return number if number in (math.inf, -math.inf) else Fraction(str(number))


def variables():
    return SimpleNamespace(x=cp.intvar(-2, 2), y=cp.intvar(0, 2), p=cp.boolvar(), q=cp.boolvar())


def weighted(weights, parts):
    return Operator("wsum", [weights, parts])


# Each is a pair of functions: of CPMpy's variables, and of their values.
def leaf(name):
    return operator.attrgetter(name), operator.attrgetter(name)


def plus(a, k):
    return lambda v: a[0](v) + k, lambda v: a[1](v) + exact(k)


def combination(a, b, j, k):
    return (
        lambda v: weighted([j, k], [a[0](v), b[0](v)]),
        lambda v: exact(j) * a[1](v) + exact(k) * b[1](v),
    )


def applied(functions, a, b):
    return lambda v: functions[0](a[0](v), b[0](v)), lambda v: functions[1](a[1](v), b[1](v))


def compared(compare, a, k, is_mirrored):
    if is_mirrored:
        return lambda v: compare(k, a[0](v)), lambda v: compare(exact(k), a[1](v))
    return lambda v: compare(a[0](v), k), lambda v: compare(a[1](v), exact(k))


def looked_up(numbers):
    return lambda v: cp.Element(numbers, v.y), lambda v: exact(numbers[v.y])


FUNCTIONS = st.sampled_from(
    [
        (operator.add, operator.add),
        (operator.sub, operator.sub),
        (lambda a, b: cp.max([a, b]), max),
        (lambda a, b: cp.min([a, b]), min),
        (lambda a, b: abs(a - b),) * 2,
    ]
)
LEAVES = st.sampled_from("xypq").map(leaf)
SIMPLE = st.one_of(
    LEAVES,
    st.builds(plus, LEAVES, NUMBERS),
    st.builds(combination, LEAVES, LEAVES, NUMBERS, NUMBERS),
    st.lists(NUMBERS, min_size=3, max_size=3).map(looked_up),
)
ATOMS = st.builds(compared, st.sampled_from(COMPARISONS), SIMPLE, BOUNDS, st.booleans())
NUMERIC = st.one_of(
    SIMPLE,
    st.builds(applied, FUNCTIONS, SIMPLE, SIMPLE),
    st.builds(applied, st.just((operator.mul,) * 2), LEAVES, SIMPLE),
    st.builds(combination, ATOMS, SIMPLE, NUMBERS, NUMBERS),
)
PLAIN = st.one_of(
    st.builds(compared, st.sampled_from(COMPARISONS), NUMERIC, BOUNDS, st.booleans()),
    st.builds(applied, st.sampled_from([(each, each) for each in COMPARISONS]), NUMERIC, SIMPLE),
)
CONNECTIVES = [
    (lambda a, b: a.implies(b), operator.le),
    (lambda a, b: ~a | b, operator.le),
    *((each, each) for each in (operator.eq, operator.xor, operator.and_)),
]
RULES = PLAIN | st.builds(applied, st.sampled_from(CONNECTIVES), PLAIN, ATOMS | st.just(leaf("p")))


def solutions(solver, v):
    found = []
    solver.solveAll(display=lambda: found.append(tuple(int(x.value()) for x in vars(v).values())))
    return sorted(found)


def with_all_variables(v, *constraints):
    return CPM_maxdpll(cp.Model(v.x + v.y + v.p + v.q >= -2, *constraints))


@settings(max_examples=120)
@given(RULES, NUMERIC, st.booleans())
def test_solutions_and_optima(rule, objective, is_minimised):
    v = variables()
    points = [point for point in POINTS if rule[1](point)]
    solver = with_all_variables(v, rule[0](v))
    assert solutions(solver, v) == [tuple(vars(point).values()) for point in points]
    solver.objective(objective[0](v), minimize=is_minimised)
    assert solver.solve() == bool(points)
    if points:
        best = (min if is_minimised else max)(map(objective[1], points))
        found = SimpleNamespace(**{name: int(each.value()) for name, each in vars(v).items()})
        assert objective[1](found) == best
        assert solver.objective_value() == (best if best % 1 == 0 else float(best))


@pytest.mark.parametrize(
    ("build", "holds"),
    [
        (lambda v: v.x // 0.75 == 1, lambda v: v.x == 1),
        (lambda v: v.x % 1.5 == 0.5, lambda v: v.x == 2),
        (lambda v: (v.x + 0.5) ** 2 <= 0.25, lambda v: v.x in (-1, 0)),
        (lambda v: (v.p - v.q) ** 10**9 == 1, lambda v: v.p != v.q),
        (lambda v: (v.y - 1) ** (10**9 + 1) < 0, lambda v: v.y == 0),
        (lambda v: v.x // v.y != 0.5, lambda v: v.y != 0),
        (lambda v: v.p == (v.x // v.y < math.inf), lambda v: v.p == (v.y != 0)),
        (
            lambda v: cp.AllDifferent(v.x + 0.5, v.y - 0.5, 1.5),
            lambda v: len({v.x + 1, v.y, 2}) > 2,
        ),
        (lambda v: cp.Increasing(v.x, 0.5, v.y), lambda v: v.x < 1 <= v.y),
        (lambda v: cp.Count([v.x, v.y + 0.5], 1.5) == 1, lambda v: v.y == 1),
        (lambda v: cp.InDomain(v.x, np.array([0.5, 2.0])), lambda v: v.x == 2),
        (lambda v: cp.cpm_array([0.5, 1.5, 2.5])[v.y] > v.x, lambda v: v.y >= v.x),
        (lambda v: cp.max([v.x, 0.5]) <= 0.7, lambda v: v.x <= 0),
        (lambda v: cp.Cumulative([v.x, v.y], [1, 1], None, [1, 1], 1.5), lambda v: v.x != v.y),
        (lambda v: v.x + np.int8(100) + np.int8(100) >= 201, lambda v: v.x >= 1),
        (lambda v: v.p == (100 * v.y + 56 > np.uint8(255)), lambda v: v.p == (v.y == 2)),
        (lambda v: cp.Element(np.array([2**60, 2**60 + 1, 0]), v.y) > 2**60, lambda v: v.y == 1),
    ],
)
def test_numbers_inside_functions_and_global_constraints(build, holds):
    v = variables()
    expected = [tuple(vars(point).values()) for point in POINTS if holds(point)]
    assert solutions(with_all_variables(v, build(v)), v) == expected


def test_a_majority_of_seven_is_four():
    votes = cp.boolvar(shape=7)
    solver = CPM_maxdpll(cp.Model(cp.sum(votes) >= 7 / 2, minimize=cp.sum(votes)))
    assert solver.solve() and solver.objective_value() == 4


def test_integers_that_no_float_holds():
    x, (p, q) = cp.intvar(0, 2**55), cp.boolvar(shape=2)
    solver = CPM_maxdpll(cp.Model(maximize=x))
    assert solver.solve() and x.value() == solver.objective_value() == 2**55
    solver.maximize(2**62 * p + (2**62 + 1) * q)
    assert solver.solve() and solver.objective_value() == 2**63 + 1
    y = cp.intvar(2**60, 2**60 + 5)
    for function, most in (y // 3, (2**60 + 5) // 3), (y % 7, 6):
        solver = CPM_maxdpll(cp.Model(maximize=function))
        assert solver.solve() and solver.objective_value() == most


@pytest.mark.parametrize("exponent", [151, 10**9])
@pytest.mark.parametrize("shift", [0, 0.5])
def test_a_huge_power_is_refused(shift, exponent):
    model = cp.Model((cp.intvar(0, 2) + shift) ** exponent >= 1)
    with pytest.raises(NotSupportedError, match=r"exponent of .* limit of 150"):
        CPM_maxdpll(model).solve()


def test_a_refusal_names_the_constraint_and_adds_nothing():
    v = variables()
    solver = with_all_variables(v)
    with pytest.raises(NotSupportedError, match="whole numbers in nvalue"):
        solver += [v.p == (v.x > 0), cp.NValue([v.x, 0.5]) == 1]
    with pytest.raises(ValueError, match="nan"):
        solver += v.x <= math.nan
    assert solver.solveAll() == len(POINTS)
    refused = with_all_variables(v, cp.NValue([v.x, 0.5]) == 1)
    for _ in range(2):
        with pytest.raises(NotSupportedError):
            refused.solve()
