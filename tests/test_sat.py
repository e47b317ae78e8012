"""The kernel's SAT solver, against brute force and PySAT's MiniSat."""

import itertools
import random

import pytest
from effort import examples, seeds
from hypothesis import given
from hypothesis import strategies as st
from oracle import assignments, random_formula
from pysat.examples.genhard import PHP
from pysat.solvers import Minisat22

from benchmarks.generators import Instance
from maxdpll_backend._kernel import ClauseList, SatSolver
from maxdpll_backend._solve.run import FOREVER

pytestmark = pytest.mark.kernel

LITERALS = st.integers(-7, 6).map(lambda n: n + (n >= 0))


def solver_over(variables):
    solver = SatSolver()
    solver.grow(variables)
    return solver


def decided(solver, assumptions, ticks=FOREVER):
    solver.assume(assumptions)
    while (answer := solver.search(ticks, FOREVER)) is None:
        pass
    return answer


def model_of(solver):
    return {v if bit else -v for v, bit in enumerate(solver.values(solver.variables), 1)}


def check_answer(solver, answer, clauses, assumptions, has_model):
    if answer:
        true = model_of(solver)
        assert true.issuperset(assumptions)
        assert not any(map(true.isdisjoint, clauses))
    else:
        assert set(solver.core()) <= set(assumptions)
        assert not has_model(solver.core())


@examples(300)
@given(st.lists(st.tuples(st.booleans(), st.lists(LITERALS, max_size=4)), max_size=30))
def test_any_order_of_clauses_and_calls_agrees_with_brute_force(steps):
    solver, clauses, assumptions = solver_over(7), [], []
    models = [set(model) for model in assignments(7)]
    for is_clause, literals in steps:
        if is_clause:
            solver.add([literals])
            clauses.append(literals)
            models = [model for model in models if not model.isdisjoint(literals)]
            continue
        assumptions = assumptions[: len(literals)] + literals[:2]
        answer = decided(solver, assumptions, ticks=1)
        check_answer(
            solver,
            answer,
            clauses,
            assumptions,
            lambda core, models=models: any(map(set(core).issubset, models)),
        )


@st.composite
def rows(draw):
    literals = draw(st.lists(LITERALS, max_size=7, unique_by=abs))
    scale = draw(st.sampled_from([1, 2**100]))
    coefficients = [draw(st.integers(1, 5)) * scale + draw(st.integers(0, 1)) for _ in literals]
    total = sum(coefficients)
    return literals, draw(st.integers(3, 11)) * total // 10 - draw(st.integers(0, 1)), coefficients


def meets(true, row):
    literals, bound, coefficients = row
    return sum(itertools.compress(coefficients, map(true.__contains__, literals))) <= bound


@examples(200)
@given(st.lists(st.tuples(rows(), st.lists(LITERALS, max_size=4)), max_size=8))
def test_rows_between_calls_agree_with_brute_force(steps):
    solver, added, assumptions = SatSolver(), [], []
    models = [set(model) for model in assignments(7)]
    for row, literals in steps:
        solver.grow(max(map(abs, row[0] + literals), default=0))
        solver.add_row(*row)
        added.append(row)
        models = [model for model in models if meets(model, row)]
        for literal in literals:
            assumptions = [*assumptions[: len(literals) - 1], literal]
            if decided(solver, assumptions, ticks=1):
                true = model_of(solver)
                assert true.issuperset(assumptions)
                assert all(meets(true, each) for each in added)
            else:
                assert set(solver.core()) <= set(assumptions)
                assert not any(map(set(solver.core()).issubset, models))


@examples(15)
@given(st.integers(0, 2**32))
def test_what_rows_teach_loses_no_model(seed):
    """Models are blocked one by one, so that clauses are learned through the rows."""
    rng, solver = random.Random(seed), solver_over(11)
    models = set(map(frozenset, assignments(11)))
    for _ in range(5):
        literals = [rng.choice((-v, v)) for v in rng.sample(range(1, 12), 8)]
        coefficients = [rng.randint(1, 6) for _ in literals]
        row = literals, sum(coefficients) // 2, coefficients
        solver.add_row(*row)
        models = {model for model in models if meets(model, row)}
    while models:
        assumptions = rng.sample(sorted(rng.choice(list(models))), rng.randint(0, 3))
        assert decided(solver, assumptions)
        true = model_of(solver)
        models.remove(frozenset(true))
        solver.add([[-literal for literal in true]])
    assert not decided(solver, [])


def test_a_long_run_over_rows_finds_that_every_pigeon_is_needed():
    holes, solver = 8, SatSolver()
    places = [[solver.fresh() for _ in range(holes)] for _ in range(holes + 1)]
    for hole in zip(*places, strict=True):
        solver.add_row(hole, 1, [1] * len(hole))
    switches = []
    for pigeon in places:
        switches.append(solver.fresh())
        solver.add_row([switches[-1], *(-place for place in pigeon)], holes, [1] * (holes + 1))
    assert not decided(solver, switches)
    assert sorted(solver.core()) == switches
    assert solver.conflicts > 1000
    assert all(decided(solver, fewer) for fewer in itertools.combinations(switches, holes))


@pytest.mark.parametrize(
    ("literals", "coefficients", "message"),
    [
        ([1, 4], [1, 1], "no such variable"),
        ([1, -1], [1, 1], "twice"),
        ([1, 2], [1], "one coefficient"),
        ([1, 2], [1, 0], "positive"),
        ([1, 2], [2**123, 2**123], "less than"),
    ],
)
def test_a_malformed_row_is_refused(literals, coefficients, message):
    with pytest.raises(ValueError, match=message):
        solver_over(3).add_row(literals, 1, coefficients)


@pytest.mark.parametrize("seed", range(6))
def test_calls_that_share_assumptions_and_are_dropped_halfway(seed):
    rng, solver = random.Random(seed), solver_over(110)
    clauses = random_formula(seed, 110, 430, (3, 3, 3, 3, 4, 5)).soft
    assert solver.load(ClauseList.copy_of(clauses), 0, FOREVER) == len(clauses)
    assumptions, answers = [], set()
    with Minisat22(clauses) as peer:
        for _ in range(250):
            del assumptions[rng.randint(0, 14) :]
            assumptions += [rng.choice((-v, v)) for v in rng.sample(range(1, 111), 3)]
            solver.assume(assumptions)
            if (answer := solver.search(FOREVER, rng.choice([2, FOREVER]))) is not None:
                check_answer(solver, answer, clauses, assumptions, peer.solve)
                answers.add(answer)
            if rng.random() < 0.1:
                clauses.append([-literal for literal in assumptions[-3:]] + [rng.randint(1, 110)])
                solver.add(clauses[-1:])
                peer.add_clause(clauses[-1])
    assert answers == {True, False}
    assert solver.conflicts > 200


def test_a_long_run_drops_and_shortens_clauses_and_loses_no_model():
    pigeons = PHP(8)
    switches = range(pigeons.nv + 1, pigeons.nv + 10)
    rows = iter(switches)
    clauses = [[*each, -next(rows)] if each[0] > 0 else each for each in pigeons.clauses]
    solver = solver_over(switches[-1])
    solver.add(clauses)
    assert not decided(solver, switches)
    assert sorted(solver.core()) == list(switches)
    assert solver.conflicts > 10_000
    for fewer in itertools.combinations(switches, 8):
        check_answer(solver, decided(solver, fewer), clauses, fewer, lambda _: True)


@st.composite
def gates(draw):
    """Any function of up to three inputs, so that definitions are found."""
    output, *inputs = draw(st.lists(LITERALS, min_size=2, max_size=4, unique_by=abs))
    if draw(st.booleans()):
        return [[output, *inputs], *([-output, -each] for each in inputs)]
    rows = itertools.product(*([each, -each] for each in inputs))
    return [[*row, draw(st.sampled_from([output, -output]))] for row in rows]


CLAUSES = st.lists(st.lists(LITERALS, min_size=2, max_size=4), max_size=5)
CHANGES = st.tuples(st.one_of(gates(), CLAUSES), st.lists(rows(), max_size=1))


@examples(300)
@given(st.lists(st.tuples(CHANGES, st.lists(LITERALS, max_size=2), st.integers(0, 60)), max_size=6))
def test_simplifying_agrees_with_brute_force_wherever_it_is_paused(steps):
    solver, models = solver_over(7), [set(model) for model in assignments(7)]
    for (clauses, added_rows), assumptions, pause in steps:
        solver.add(clauses)
        models = [model for model in models if not any(map(model.isdisjoint, clauses))]
        for row in added_rows if pause % 3 == 0 else ():
            solver.add_row(*row)
            models = [model for model in models if meets(model, row)]
        solver.begin_simplifying()
        for _ in range(pause):
            solver.search(0, FOREVER)
        if pause % 2:
            continue
        if decided(solver, assumptions):
            assert model_of(solver) in models
            assert model_of(solver).issuperset(assumptions)
        else:
            assert set(solver.core()) <= set(assumptions)
            assert not any(map(set(solver.core()).issubset, models))


@pytest.mark.parametrize("seed", seeds(8))
def test_a_circuit_loses_its_gates_and_gets_back_those_that_are_named(seed):
    rng, wcnf = random.Random(seed), Instance("preimage", (2, 4), seed=seed, shuffled=True).build()
    solver, clauses, answers = solver_over(wcnf.nv), wcnf.hard, set()
    solver.add(clauses)
    solver.begin_simplifying()
    assert decided(solver, [])
    assert solver.eliminated > wcnf.nv / 2
    with Minisat22(clauses) as peer:
        for _ in range(40):
            named = [rng.choice((-v, v)) for v in rng.sample(range(1, wcnf.nv + 1), 9)]
            clauses.append(named[:5])
            solver.add(clauses[-1:])
            peer.add_clause(clauses[-1])
            solver.begin_simplifying()
            solver.search(rng.choice([10**4, 10**6]), FOREVER)
            answers.add(answer := decided(solver, named[5:]))
            check_answer(solver, answer, clauses, named[5:], peer.solve)
    assert answers == {True, False}


def test_a_long_call_simplifies_by_itself_and_its_model_holds_for_every_clause():
    wcnf = Instance("product", (6, 6)).build()
    *circuit, differs = wcnf.hard
    solver, switch = solver_over(wcnf.nv + 1), wcnf.nv + 1
    solver.add([*circuit, [*differs, -switch]])
    assert not decided(solver, [switch], ticks=10**5)
    assert solver.core() == [switch]
    assert solver.eliminated > 0
    assert decided(solver, [])
    assert not any(map(model_of(solver).isdisjoint, circuit))


def test_walks_find_a_model_of_a_large_random_formula():
    wcnf = Instance("randomsat", (1000, 3950, 3)).build()
    solver = solver_over(wcnf.nv)
    solver.add(wcnf.hard)
    assert solver.search(FOREVER, 100_000)
    assert not any(map(model_of(solver).isdisjoint, wcnf.hard))


@pytest.mark.parametrize("literal", [0, 4, -4, 2**40, 2**70])
def test_an_unknown_variable_is_refused(literal):
    solver = solver_over(3)
    for call in (solver.assume, solver.prefer, lambda each: solver.add([each])):
        with pytest.raises(ValueError, match="no such variable"):
            call([1, literal])
