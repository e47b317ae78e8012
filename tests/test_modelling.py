import ast
import copy
import functools
import graphlib
import itertools
import operator
import pickle
import random
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from maxdpll_backend import Result, Status
from maxdpll_backend.adapters import Model, modelling, solve
from maxdpll_backend.adapters.modelling import all_of, any_of, at_least, at_most, exactly
from maxdpll_backend.adapters.modelling.traversal import terms_of

NAMES = "abcd"
COMPARISONS = [operator.le, operator.lt, operator.ge, operator.gt, operator.eq, operator.ne]
# Each connective on expressions, and on plain truth values.
CONNECTIVES = [
    (lambda x, y: ~x, lambda x, y: not x),
    (lambda x, y: x.implies(y), operator.le),
    (operator.rshift, operator.le),
    (lambda x, y: x.iff(y), operator.eq),
    (lambda x, y: (False | x) & True, lambda x, y: x),
    (operator.mul, operator.and_),
    *((each, each) for each in [operator.and_, operator.or_, operator.xor, *COMPARISONS]),
]
COUNTS = [(at_most, operator.le), (at_least, operator.ge), (exactly, operator.eq)]
SMALL = [
    st.integers(-4, 6),
    st.sampled_from([0.1, 0.2, 0.3, -0.1, 1]),
    st.decimals(-1, 2, places=1),
]
WORLDS = list(itertools.product([False, True], repeat=len(NAMES)))


def exact(number):
    return Fraction(str(number))


@st.composite
def models(draw, kinds):
    """A model, and for each assignment that is a solution, its objective and violated labels."""
    model, numbers = Model(), draw(st.sampled_from(kinds))
    # Expressions with their truth tables. Later ones are made of earlier ones, and so share parts.
    pool = [(model.var(name), [world[at] for world in WORLDS]) for at, name in enumerate(NAMES)]

    def some():
        return [draw(st.sampled_from(pool[::-1])) for _ in range(draw(st.integers(0, 4)))]

    def linear():
        terms, constant = [(draw(numbers), *each) for each in some()], draw(numbers)
        table = [
            sum(exact(factor) * column[row] for factor, _, column in terms) - exact(constant)
            for row in range(len(WORLDS))
        ]
        return sum((factor * x for factor, x, _ in terms), 0 * pool[0][0]) - constant, table

    for _ in range(draw(st.integers(0, 7))):
        shape = draw(st.sampled_from(["connective", "connective", "linear", "count", "junction"]))
        if shape == "connective":
            build, meaning = draw(st.sampled_from(CONNECTIVES))
            (x, xs), (y, ys) = (draw(st.sampled_from(pool[::-1])) for _ in "xy")
            pool.append((build(x, y), list(map(meaning, xs, ys))))
        elif shape == "linear":
            (x, xs), compare, limit = linear(), draw(st.sampled_from(COMPARISONS)), draw(numbers)
            pool.append((compare(limit, x), [compare(exact(limit), value) for value in xs]))
        else:
            parts = some()
            rows = [[column[row] for _, column in parts] for row in range(len(WORLDS))]
            if shape == "count":
                (build, compare), k = draw(st.sampled_from(COUNTS)), draw(st.integers(-1, 3))
                pool.append((build(k, (x for x, _ in parts)), [compare(sum(r), k) for r in rows]))
            else:
                build, meaning = draw(st.sampled_from([(all_of, all), (any_of, any)]))
                pool.append((build(x for x, _ in parts), list(map(meaning, rows))))

    sense, (objective, gains) = draw(st.sampled_from([1, -1])), linear()
    (model.minimize if sense == 1 else model.maximize)(objective)
    hard, soft = some()[:2], [(draw(numbers), *each) for each in some()]
    for constraint, _ in hard:
        model.add(constraint)
    for label, (weight, constraint, _) in enumerate(soft):
        model.add(constraint, weight, label)
    solutions = {}
    for row, world in enumerate(WORLDS):
        if all(table[row] for _, table in hard):
            violated = [label for label, (_, _, table) in enumerate(soft) if not table[row]]
            penalty = sum(exact(soft[label][0]) for label in violated)
            solutions[world] = gains[row] + sense * penalty, penalty, violated
    return model, sense, solutions


def check(case, backend):
    model, sense, solutions = case
    result = solve(model, backend)
    assert isinstance(result, Result)
    assert result.status == ("optimal" if solutions else "unsatisfiable")
    if solutions:
        reported = exact(result.objective), exact(result.penalty), result.violated
        assert solutions[tuple(result[model[name]] for name in NAMES)] == reported
        assert sense * reported[0] == min(sense * each[0] for each in solutions.values())
        assert result.bound == result.objective


@settings(max_examples=150)
@given(models([*SMALL, st.fractions(-1, 2, max_denominator=5), st.integers(2**70, 2**70 + 3)]))
def test_against_truth_tables(case):
    check(case, "maxdpll")
    assert (case[0].conflict() is None) == bool(case[2])


@pytest.mark.parametrize("backend", ["rc2", "scip", "sat"])
@settings(max_examples=30)
@given(models(SMALL))
def test_on_other_backends(backend, case):
    check(case, backend)


@settings(max_examples=50)
@given(models(SMALL))
def test_an_unproven_solution_is_reported_as_it_is(case):
    model, sense, solutions = case

    def worst(wcnf):
        wcnf.wght = [-weight for weight in wcnf.wght]
        found = solve(wcnf).model
        return found and Result(Status.SATISFIABLE, found, lower_bound=0)

    result = model.solve(worst)
    if solutions:
        reported = exact(result.objective), exact(result.penalty), result.violated
        assert solutions[tuple(result.values.values())] == reported
        assert sense * exact(result.bound) <= min(sense * each[0] for each in solutions.values())
        assert (result.status == "optimal") == (result.bound == result.objective)


@pytest.mark.parametrize("backend", ["maxdpll", "scip"])
@pytest.mark.parametrize("compare", COMPARISONS)
def test_soft_and_nested_linear_rows(backend, compare):
    rng = random.Random(0)
    for _ in range(4):
        rows = [([rng.randint(-2, 5) for _ in range(6)], rng.randint(3, 7)) for _ in range(5)]
        gains = [rng.randint(-3, 3) for _ in range(6)]

        def holds(xs, rows=rows):
            return [compare(sum(map(operator.mul, row, xs)), bound) for row, bound in rows]

        model = Model()
        xs = list(model.vars(range(6)).values())
        first, second, *wishes = holds(xs)
        model.add(xs[0] | (first ^ second))
        for wish in wishes:
            model.add(wish, weight=4)
        model.maximize(sum(map(operator.mul, gains, xs)))
        assert model.solve(backend).objective == max(
            sum(map(operator.mul, gains, world)) - 4 * truths[2:].count(False)
            for world in itertools.product([0, 1], repeat=6)
            if (truths := holds(world))[0] != truths[1] or world[0]
        )


@pytest.fixture
def xyz():
    model = Model()
    return model, *model.vars(["x", "y", "z"]).values()


def test_plain_structures_need_no_helper_variables(xyz):
    model, x, y, z = xyz
    model.add(~(x & y))
    model.add(x + y + z == 1)
    model.add(2 * x + 3 * y + 4 * z <= 6)
    model.add(x >> (y & z))
    model.add(x ^ y, weight=2)
    model.maximize(5 * z)
    wcnf = model.to_wcnf()
    assert wcnf.nv == 3
    assert wcnf.hard == [[-1, -2], [1, 2, 3], [-1, 2], [-1, 3]]
    assert wcnf.atms == [[[1, 2, 3], 1], [[1, 2, 3], 6, [2, 3, 4]]]
    assert (wcnf.soft, wcnf.wght) == ([[3], [1, 2], [-1, -2]], [5, 2, 2])


def test_deep_and_shared_expressions_stay_linear():
    model = Model()
    xs = list(model.vars(range(3000)).values())
    nested = functools.reduce(lambda inner, x: x & (~x | inner), xs)
    doubled = functools.reduce(lambda total, _: total + total, range(80), xs[0])
    model.add(nested & functools.reduce(operator.or_, xs))
    model.add(functools.reduce(lambda both, _: both & both, range(80), xs[1]))
    model.minimize(sum(xs) + doubled)
    assert sum(map(len, model.to_wcnf().hard)) < 10 * len(xs)
    assert model.solve().objective == len(xs) + 2**80
    assert len(repr(nested)) < 100


def test_reading_a_result(xyz):
    model, x, y, z = xyz
    model.add(x & y & ~z)
    model.add(z | ~x, weight=0)
    model.maximize(0.1 * x + 0.2 * y)
    result = model.solve()
    assert (result.objective, result.violated) == (0.3, ["z | ~x"])
    assert result.values == {"x": True, "y": True, "z": False}
    assert (result["x"], result[x ^ y], result[Decimal("1.5") * x + 2]) == (True, False, 3.5)
    with pytest.raises(KeyError, match="no variable is named 'w'"):
        result["w"]
    with pytest.raises(ValueError, match="made after this solve"):
        result[x | model.var("w")]
    model.minimize(x)
    assert (model.solve().objective, result.objective) == (1, 0.3)


def test_no_solution_and_the_labels_that_clash(xyz):
    model, x, y, z = xyz
    model.add(x + y + z <= 1, label="budget")
    model.add(z >> x, label="innocent")
    model.add(x & y, label="both")
    result = model.solve()
    assert (result.status, result.objective, result.bound) == ("unsatisfiable", None, None)
    assert model.conflict() == ["budget", "both"]
    with pytest.raises(ValueError, match=r"no solution.*unsatisfiable"):
        result[x]


def test_numpy_numbers_and_empty_sums(xyz):
    model, x, y, z = xyz
    model.add(np.int64(4) >= np.array([2, 3, 1]) @ np.array([x, y, z]))
    model.add(np.True_ & (sum([]) <= 1) & (z == np.True_))
    model.maximize(np.float32(0.1) * x + np.float64(0.7) * y)
    assert model.solve().objective == 0.7
    assert Model().solve().objective == 0


def test_a_copy_is_a_model_of_its_own(xyz):
    model, x, y, _ = xyz
    model.add(x + y <= 1)
    model.maximize(2 * x + y + 10)
    for other in (copy.deepcopy(model), pickle.loads(pickle.dumps(model))):
        other.add(~other["x"])
        assert (other.solve().objective, model.solve().objective) == (11, 12)


def test_a_model_as_the_first_release_pickled_it(xyz):
    model, x, y, _ = xyz
    constraint = pickle.loads(b"cmaxdpll_backend.adapters.modelling.model\n_Constraint\n.")
    old = Model.__new__(Model)
    vars(old).update(
        _owner=x._owner,
        _variables={name: model[name] for name in "xyz"},
        _hard=[constraint(x + y <= 1, None)],
        _soft=[constraint(y, "wish", Fraction(1, 2))],
        _weight_kind=float,
        _objective=terms_of(3 * x + 2 * y + 1),
        _sense=-1,
    )
    result = pickle.loads(pickle.dumps(old)).solve()
    assert (result.objective, result.violated, result["x"]) == (3.5, ["wish"], True)


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda m, x, y: 1 if x & y else 0, "x & y has no truth value"),
        (lambda m, x, y: x and y, "no truth value"),
        (lambda m, x, y: 0 <= x + y <= 1, "no truth value"),
        (lambda m, x, y: x & Model().var("x"), "different models"),
        (lambda m, x, y: x + 2 * Model().var("x"), "different models"),
        (lambda m, x, y: Model().add(x), "another model"),
        (lambda m, x, y: Model().maximize(x + 1), "another model"),
        (lambda m, x, y: Model().solve()[x], "another model"),
        (lambda m, x, y: m.add(x + y), "expected a constraint"),
        (lambda m, x, y: m.add(x | [x, y]), "all_of"),
        (lambda m, x, y: m.add([x, y + 1]), "expected a constraint"),
        (lambda m, x, y: x + y <= 1 | x, "needs brackets"),
        (lambda m, x, y: x / y, "number"),
        (lambda m, x, y: (x + y) ** -1, "power|exponent"),
        (lambda m, x, y: x * "2", "expected a number"),
        (lambda m, x, y: x <= float("inf"), "not a finite"),
        (lambda m, x, y: at_most([x, y], 1), "list of constraints"),
        (lambda m, x, y: m.add(x, "heavy"), "soft constraint 0.*not a number"),
        (lambda m, x, y: m.add(x, float("nan"), "wish"), "'wish'.*not a finite"),
        (lambda m, x, y: m.vars(["w", "x"]), "already named 'x'"),
        (lambda m, x, y: m.vars("uv"), "list of names"),
        (lambda m, x, y: m.var(["w"]), "a name is"),
    ],
)
def test_misuse_gets_a_clear_error_and_changes_nothing(xyz, misuse, message):
    model, x, y, _ = xyz
    with pytest.raises((TypeError, ValueError), match=message):
        misuse(model, x, y)
    wcnf = model.to_wcnf()
    assert (wcnf.nv, wcnf.hard, wcnf.soft) == (3, [], [])


def test_no_modules_of_modelling_import_each_other():
    def imported(path):
        nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        for node in nodes:
            if isinstance(node, ast.ImportFrom) and node.level == 1:
                yield from [node.module] if node.module else (each.name for each in node.names)

    paths = list(Path(modelling.__file__).parent.glob("*.py"))
    order = graphlib.TopologicalSorter({path.stem: set(imported(path)) for path in paths})
    assert sorted(order.static_order()) == sorted(path.stem for path in paths)
