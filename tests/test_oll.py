"""Core-guided search, as an engine and as a method: against brute force, paused and reused."""

import itertools
import random
import signal
import threading
import weakref
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import (
    cost_of,
    formula,
    formulas,
    literals_of,
    optimum,
    random_formula,
    solve_with,
    with_rows,
)
from pysat.card import CardEnc
from pysat.examples.genhard import PHP

from maxdpll_backend import MaxDPLL, Status
from maxdpll_backend._formula.problem import Problem
from maxdpll_backend._solve import cores
from maxdpll_backend._solve.cores import CoreGuided
from maxdpll_backend._solve.run import FOREVER, MILLISECOND, Run, Stopped
from maxdpll_backend.adapters._generators import families

pytestmark = pytest.mark.kernel

WEIGHTS = [(1,), (1, 2, 3), range(1, 1000), (1, 7, 2**70, 2**70 + 1)]


def covering(seed, variables=16, sets=30, longest=4):
    """Many overlapping cores, at-most-one sets, and a few longer soft clauses."""
    rng = random.Random(seed)
    names, weights = range(1, variables + 1), WEIGHTS[seed % len(WEIGHTS)]
    hard = [rng.sample(names, rng.randint(2, longest)) for _ in range(sets)]
    soft = [[-v] for v in names] + random_formula(seed, variables, 6).soft
    return formula(hard, [(clause, rng.choice(weights)) for clause in soft])


def by_the_paper(wcnf, assumptions=()):
    return MaxDPLL(wcnf, level=2).solve(assumptions).cost


def cost_in(run, wcnf):
    assert run.is_settled
    return run.model and cost_of(wcnf, run.problem.numbering.outer_model(run.model))


def finished(engine, problem, wcnf):
    run = Run(problem, [])
    engine.advance(run, FOREVER)
    return cost_in(run, wcnf)


@given(formulas() | with_rows(), st.data())
def test_the_engine_agrees_with_brute_force(wcnf, data):
    assumptions = data.draw(st.lists(literals_of(wcnf), max_size=2))
    assert MaxDPLL(wcnf, engine="cores").solve(assumptions).cost == optimum(wcnf, assumptions)


@given(formulas() | with_rows(), st.booleans(), st.sampled_from([1, FOREVER]), st.data())
def test_the_method_agrees_with_brute_force(wcnf, presolve, ticks, data):
    assumptions = data.draw(st.lists(literals_of(wcnf), max_size=2))
    cost, _ = solve_with("oll", wcnf, assumptions, presolve=presolve, ticks=ticks)
    assert cost == optimum(wcnf, assumptions)


@given(formulas(max_variables=6, max_soft=12) | with_rows(), st.data())
def test_a_series_of_solves_agrees_with_brute_force(wcnf, data):
    """Later weights rescale the earlier ones, or take their sum past 128 bits."""
    clauses = st.lists(literals_of(wcnf), max_size=3)
    weights = st.sampled_from([None, 0, 1, 7, -3, Fraction(1, 3), 2**70, 2**200 + 1])
    solver = MaxDPLL(wcnf, engine="cores")
    for assumptions, clause, weight in data.draw(
        st.lists(st.tuples(clauses, clauses, weights), min_size=2, max_size=5)
    ):
        assert solver.solve(assumptions).cost == optimum(wcnf, assumptions)
        solver.add_clause(clause, weight)
        if weight is None:
            wcnf.hard.append(clause)
        else:
            wcnf.soft.append(clause)
            wcnf.wght.append(weight)


def by_the_engine(wcnf):
    result = MaxDPLL(wcnf, engine="cores").solve()
    return result.cost, result.stats


both_ways = pytest.mark.parametrize(
    "solve", [by_the_engine, lambda wcnf: solve_with("oll", wcnf)], ids=["engine", "method"]
)


@both_ways
def test_minimising_and_hardening_keep_the_optimum(solve):
    used = set()
    for seed in range(48):
        wcnf = (
            covering(seed) if seed % 3 else random_formula(seed, 8, 40, (1, 2), WEIGHTS[seed % 4])
        )
        cost, stats = solve(wcnf)
        assert cost == by_the_paper(wcnf)
        used |= {name for name, count in stats.items() if count}
    assert used >= {"cores", "hardened", "minimised"}


@both_ways
def test_exhausting_keeps_the_optimum(solve):
    """Only cores that are too hard to minimise can be exhausted. The optima are RC2's."""
    exhausted = 0
    for seed, best in [(1, 57), (2, 33), (3, 43)]:
        cost, stats = solve(families.max_one(random.Random(seed), lambda: 1, 120, 480))
        assert cost == best
        exhausted += stats.get("exhausted", 0)
    assert exhausted > 0


@both_ways
@pytest.mark.parametrize("size", [3, 4, 7, 40])
def test_a_totalizer_counts_false_literals_as_it_grows(solve, size):
    rng = random.Random(size)
    wanted = [rng.choice((-v, v)) for v in range(1, size + 1)]
    for most in {2, size // 2, size - 3, size - 1}:
        hard = CardEnc.atmost(wanted, most).clauses
        assert solve(formula(hard, [([literal], 1) for literal in wanted]))[0] == size - most


@both_ways
def test_literals_that_exclude_each_other_keep_the_optimum(solve):
    paid_without_a_core = 0
    for seed in range(100):
        rng = random.Random(seed)
        hard = random_formula(seed, 9, 13, lengths=(1,) + (2,) * 12 + (3,) * 4).soft
        group = [rng.choice((-v, v)) for v in rng.sample(range(1, 10), 3)]
        soft = [([rng.choice((-v, v))], rng.choice(WEIGHTS[seed % 4])) for v in range(1, 10)]
        cost, stats = solve(wcnf := formula(hard, soft, [[group, 1]]))
        assert cost == optimum(wcnf)
        paid_without_a_core += bool(cost) and not stats.get("cores")
    assert paid_without_a_core > 0


@pytest.mark.parametrize("native", [False, True])
def test_a_choice_of_one_among_many_needs_no_core(native):
    names = list(range(1, 41))
    pairs = [] if native else [[-a, -b] for a, b in itertools.combinations(names, 2)]
    wcnf = formula(pairs, [([v], 1 + v // 3) for v in names], [[names, 1]] * native)
    result = MaxDPLL(wcnf, engine="cores").solve()
    assert result.cost == sum(wcnf.wght) - max(wcnf.wght)
    assert "cores" not in result.stats


@pytest.mark.parametrize("seed", range(8))
def test_pausing_loses_no_work_and_bounds_hold_throughout(seed):
    wcnf = covering(seed, 24, 50)
    problem, least = Problem(wcnf), by_the_paper(wcnf)
    whole, paused = Run(problem, []), Run(problem, [])
    CoreGuided(problem).advance(whole, FOREVER)
    engine, bounds = CoreGuided(problem), set()
    while not paused.is_settled:
        engine.advance(paused, 1)
        bounds.add(paused.lower)
    assert len(bounds) > 2
    assert max(bounds) == cost_in(paused, wcnf) == least
    assert (paused.model, paused.stats) == (whole.model, whole.stats)


@pytest.mark.parametrize("seed", range(12))
def test_models_from_elsewhere_are_used_but_not_trusted_later(seed):
    wcnf = covering(seed)
    problem, rng = Problem(wcnf), random.Random(seed)
    models = itertools.islice(MaxDPLL(wcnf, engine="cores").enumerate(), 3)
    values = [bytes(literal > 0 for literal in model) for model in models]
    engine, run = CoreGuided(problem), Run(problem, [])
    for each in reversed(values[seed % 2 :]):
        for _ in range(rng.randint(1, 12)):
            engine.advance(run, 1)
        run.offer(each, problem.cost_of(each))
    engine.advance(run, FOREVER)
    assert cost_in(run, wcnf) == finished(engine, problem, wcnf) == by_the_paper(wcnf)


@pytest.mark.parametrize("seed", range(24))
def test_nothing_leaks_between_runs_that_are_dropped_at_any_point(seed):
    wcnf = covering(seed, 12, 16)
    problem, rng = Problem(wcnf), random.Random(seed)
    engine = CoreGuided(problem)

    def literals(count):
        return [rng.choice((-v, v)) for v in rng.choices(range(1, wcnf.nv + 1), k=count)]

    for _ in range(25):
        assumptions = literals(rng.choice([0, 0, 1, 3]))
        run = Run(problem, problem.numbering.inner(assumptions))
        for _ in range(rng.choice([1, 4, 10, 30, 10**4])):
            if not run.is_settled:
                engine.advance(run, 1)
        least = by_the_paper(wcnf, assumptions)
        if run.is_settled:
            assert cost_in(run, wcnf) == least
        elif least is not None:
            assert problem.given.weights.number(run.lower + problem.offset) <= least

        wcnf.nv += rng.random() < 0.2
        change = rng.random()
        if change < 0.3:
            wcnf.hard.append(literals(4))
            problem.add_hard(wcnf.hard[-1])
        elif change < 0.7:
            wcnf.soft.append(literals(rng.randint(0, 4)))
            wcnf.wght.append(rng.choice([0, 1, 5, -2, Fraction(1, 2), Fraction(2, 3)]))
            problem.add_soft(wcnf.soft[-1], wcnf.wght[-1])
        elif change < 0.75:
            wcnf.atms.append([literals(3), 1])
            problem.add_at_most(wcnf.atms[-1])
        problem.numbering.inner([wcnf.nv])


def test_cores_are_kept_from_one_run_to_the_next():
    problem = Problem(covering(0, 40, 60))
    engine, runs = CoreGuided(problem), [Run(problem, []) for _ in range(3)]
    for run in runs:
        engine.advance(run, FOREVER)
    assert runs[0].stats["cores"] > 0
    assert (runs[2].upper, runs[2].stats["sat_calls"]) == (runs[0].upper, 1)


@pytest.mark.heavy
def test_what_served_only_earlier_assumptions_does_not_pile_up():
    wcnf = random_formula(3, 14, 90, weights=(1, 2, 3))
    problem, rng = Problem(wcnf), random.Random(3)
    engine, sizes = CoreGuided(problem), []
    for _ in range(600):
        assumptions = [rng.choice((-v, v)) for v in rng.sample(range(1, 15), 4)]
        run = Run(problem, assumptions)
        engine.advance(run, FOREVER)
        assert cost_in(run, wcnf) == by_the_paper(wcnf, assumptions)
        sizes.append(engine._session.size()[0])
    assert sizes != sorted(sizes)
    assert max(sizes[300:]) < 1.5 * max(sizes[:300])


@pytest.mark.parametrize("switches", [1, 3])
def test_solves_under_assumptions_do_not_fill_the_sat_solver(switches):
    """Each core names some assumptions. With one they repeat, and with three they seldom do."""
    groups = list(itertools.combinations(range(2, 14), switches))
    wcnf = formula([[-1, *(-v for v in group)] for group in groups], [([1], 1)])
    solver, rng, sizes = CoreGuided(problem := Problem(wcnf)), random.Random(0), []
    for _ in range(10 * len(groups)):
        solver.advance(run := Run(problem, list(rng.choice(groups))), FOREVER)
        assert run.upper == 1
        sizes.append(solver._session.size()[1])
    assert max(sizes) <= 2 * len(groups) + 12


def test_a_formula_that_arrives_after_the_first_solve_is_probed_too():
    solver = MaxDPLL(engine="cores")
    solver.compute()
    for v in range(1, 71):
        solver.add_clause([v], 1)
        for other in range(1, v):
            solver.add_clause([-v, -other])
    result = solver.solve()
    assert (result.cost, result.stats.get("cores")) == (69, None)


def test_a_long_sat_call_goes_on_in_slices():
    problem = Problem(formula(PHP(7).clauses))
    engine, run, turns = CoreGuided(problem), Run(problem, []), 0
    while not run.is_settled:
        engine.advance(run, MILLISECOND)
        turns += 1
    assert run.model is None
    assert turns > 2


def pigeons(switch):
    """Far too hard while the switch is on."""
    return formula([[*clause, -switch] for clause in PHP(20).clauses], [([switch], 1)])


def test_a_time_limit_gives_a_model_and_leaves_the_solver_usable():
    solver = MaxDPLL(pigeons(500), engine="cores")
    result = solver.solve(time_limit=0.2)
    assert (result.status, result.cost, result.lower_bound) == (Status.SATISFIABLE, 1, 0)
    assert solver.solve([-500]).status is Status.OPTIMAL


def test_ctrl_c_raises_keyboard_interrupt_and_leaves_the_solver_usable():
    solver = MaxDPLL(pigeons(500), engine="cores")
    timer = threading.Timer(0.1, signal.raise_signal, [signal.SIGINT])
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        solver.solve()
    timer.join()
    solver.add_clause([-500])
    assert solver.solve().cost == 1


@pytest.mark.parametrize("sliced", [False, True])
@pytest.mark.parametrize("error", [Stopped, KeyboardInterrupt])
def test_a_stop_at_any_poll_leaves_the_engine_usable(monkeypatch, error, sliced):
    if sliced:
        monkeypatch.setattr(cores, "CORES_SLICE", 1)
    wcnf = covering(2)
    least = by_the_paper(wcnf)
    for polls in itertools.count():
        problem, countdown = Problem(wcnf), itertools.count(polls, -1)

        def stop(countdown=countdown):
            if next(countdown) == 0:
                raise error

        engine, run = CoreGuided(problem), Run(problem, [], is_interrupted=stop)
        try:
            engine.advance(run, FOREVER)
        except error:
            engine.advance(run, FOREVER)
        else:
            break
        assert cost_in(run, wcnf) == finished(engine, problem, wcnf) == least
    assert polls > 20 * sliced


def test_a_stop_inside_a_sat_call_leaves_the_engine_usable():
    for last_poll in (1, 2, 3):
        problem, polls = Problem(formula(PHP(7).clauses)), itertools.count()
        run = Run(problem, [], is_interrupted=lambda: next(polls) == last_poll)  # noqa: B023
        engine = CoreGuided(problem)
        with pytest.raises(Stopped):
            engine.advance(run, FOREVER)
        engine.advance(run, FOREVER)
        assert (run.is_settled, run.model) == (True, None)


def test_loading_can_be_stopped_early():
    problem = Problem(formula([[v, v + 1] for v in range(1, 100_000)]))
    engine = CoreGuided(problem)
    with pytest.raises(Stopped):
        engine.advance(Run(problem, [], is_interrupted=lambda: True), FOREVER)
    assert engine._session.size()[1] < 20_000


@pytest.mark.parametrize("engine", ["auto", "dpll", "dp", "cores"])
def test_a_dropped_solver_is_freed_at_once(engine):
    solver = MaxDPLL(covering(1), engine=engine)
    solver.compute()
    reference = weakref.ref(solver)
    del solver
    assert reference() is None
