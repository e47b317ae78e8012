"""The core-guided engine: against brute force, paused, reused and stopped."""

import itertools
import random
import signal
import threading
import weakref
from fractions import Fraction

import pytest
from hypothesis import given
from oracle import cost_of, formula, formulas, optimum, random_formula
from pysat.examples.genhard import PHP
from pysat.solvers import Minisat22

from maxdpll_backend import MaxDPLL, Status
from maxdpll_backend._formula.problem import Problem
from maxdpll_backend._kernel import ClauseList, find_exclusions
from maxdpll_backend._solve.cores import CoreGuided, oracle, search
from maxdpll_backend._solve.run import FOREVER, MILLISECOND, Run, Stopped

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


@given(formulas())
def test_finds_the_optimum(wcnf):
    assert MaxDPLL(wcnf, engine="cores").solve().cost == optimum(wcnf)


@pytest.mark.parametrize("technique", ["minimised", "exhausted"])
def test_every_technique_is_used_and_keeps_the_optimum(monkeypatch, technique):
    if technique == "exhausted":
        # A minimal core cannot be exhausted, so make cores as loose as they come on hard formulas.
        begin, assumed = oracle.Oracle._begin, []

        def recording(solver, assumptions):
            assumed[:] = assumptions
            begin(solver, assumptions)

        monkeypatch.setattr(oracle.Oracle, "_begin", recording)
        monkeypatch.setattr(oracle.Oracle, "core", lambda _: assumed.copy())
        monkeypatch.setattr(search, "_MINIMISE_CONFLICTS", -FOREVER)
    used = set()
    for seed in range(48):
        wcnf = (
            covering(seed) if seed % 3 else random_formula(seed, 8, 40, (1, 2), WEIGHTS[seed % 4])
        )
        result = MaxDPLL(wcnf, engine="cores").solve()
        assert result.cost == by_the_paper(wcnf)
        used |= {name for name, count in result.stats.items() if count}
    assert used >= {"cores", "hardened", technique}


def test_exclusions_follow_from_the_clauses():
    sizes = set()
    for seed in range(100):
        rng = random.Random(seed)
        hard = random_formula(seed, 10, 16, lengths=(1,) + (2,) * 12 + (3,) * 4).soft
        group = [rng.choice((-v, v)) for v in rng.sample(range(1, 11), 3)]
        weights = {rng.choice((-v, v)): rng.choice(WEIGHTS[seed % 4]) for v in range(1, 11)}
        impossible, sets, _ = find_exclusions(
            10, [ClauseList.copy_of(hard)], ClauseList.copy_of([group]), weights, lambda: None
        )
        with Minisat22(hard + [[-a, -b] for a, b in itertools.combinations(group, 2)]) as sat:
            assert not any(sat.solve([literal]) for literal in impossible)
            for each in sets:
                assert not any(map(sat.solve, itertools.combinations(each, 2)))
        sizes |= {1} if impossible else set()
        sizes |= set(map(len, sets))
    assert sizes >= {1, 2, 3}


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


def test_what_served_only_earlier_assumptions_does_not_pile_up(monkeypatch):
    monkeypatch.setattr("maxdpll_backend._solve.cores.engine._FEW", 10)
    wcnf = random_formula(3, 12, 50, weights=(1, 2, 3))
    problem, rng = Problem(wcnf), random.Random(3)
    engine, sizes = CoreGuided(problem), []
    for _ in range(60):
        assumptions = [rng.choice((-v, v)) for v in rng.sample(range(1, 13), 2)]
        run = Run(problem, assumptions)
        engine.advance(run, FOREVER)
        assert cost_in(run, wcnf) == by_the_paper(wcnf, assumptions)
        sizes.append(engine._encoding.oracle.variables)
    assert max(sizes) < 5 * sizes[0]


@pytest.mark.parametrize("switches", [1, 3])
def test_solves_under_assumptions_do_not_fill_the_sat_solver(monkeypatch, switches):
    """Each core names some assumptions. With one they repeat, and with three they seldom do."""
    monkeypatch.setattr("maxdpll_backend._solve.cores.engine._FEW", 10)
    groups = list(itertools.combinations(range(2, 14), switches))
    wcnf = formula([[-1, *(-v for v in group)] for group in groups], [([1], 1)])
    solver, rng, sizes = CoreGuided(problem := Problem(wcnf)), random.Random(0), []
    for _ in range(10 * len(groups)):
        solver.advance(run := Run(problem, list(rng.choice(groups))), FOREVER)
        assert run.upper == 1
        sizes.append(solver._encoding.oracle._solver.clauses)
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
        monkeypatch.setattr(oracle, "_SLICE", 1)
    wcnf = covering(2)
    least = by_the_paper(wcnf)
    for polls in range(0, 60, 7 if sliced else 1):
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
            assert polls > 20
        assert cost_in(run, wcnf) == finished(engine, problem, wcnf) == least


def test_loading_can_be_stopped_early():
    problem = Problem(formula([[v, v + 1] for v in range(1, 100_000)]))
    engine = CoreGuided(problem)
    with pytest.raises(Stopped):
        engine.advance(Run(problem, [], is_interrupted=lambda: True), FOREVER)
    assert engine._encoding.oracle._solver.clauses < 20_000


def test_a_dropped_solver_is_freed_at_once():
    solver = MaxDPLL(covering(1), engine="cores")
    solver.compute()
    reference = weakref.ref(solver)
    del solver
    assert reference() is None
