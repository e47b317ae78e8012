"""MaxDPLL as users meet it."""

import copy
import doctest
import itertools
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from effort import examples
from hypothesis import given
from hypothesis import strategies as st
from oracle import assignments, cost_of, formula, formulas, optimum, random_formula
from pysat.formula import CNF

import maxdpll_backend.solver
from maxdpll_backend import MaxDPLL, Status
from maxdpll_backend._solve.run import Run
from maxdpll_backend.errors import InternalError

ENGINES = ["auto", "dpll", "dp", "cores"]
SMALL = formula([[-1, -2]], [([1], 3), ([2], 5)])
ENDLESS = random_formula(1, 300, 6000, (3,))


@st.composite
def with_at_most(draw):
    wcnf = draw(formulas(max_variables=7, max_hard=3, weights=st.integers(-5, 9)))
    literals = st.integers(-wcnf.nv, wcnf.nv).filter(bool)
    for row in draw(st.lists(st.lists(literals, min_size=1, max_size=7), max_size=3)):
        weights = st.lists(st.integers(-3, 9), min_size=len(row), max_size=len(row))
        wcnf.atms.append([row, draw(st.integers(0, 3)), *draw(st.lists(weights, max_size=1))])
    return wcnf


def test_the_example_in_the_docstring():
    assert doctest.testmod(maxdpll_backend.solver) == (0, 10)


@pytest.mark.kernel
@given(st.one_of(formulas(), with_at_most()), st.lists(st.sampled_from([1, -1]), max_size=2))
def test_every_engine_agrees_with_brute_force(wcnf, assumptions):
    before = copy.deepcopy(vars(wcnf))
    best = optimum(wcnf, assumptions)
    for engine in ENGINES:
        result = MaxDPLL(wcnf, engine=engine).solve(assumptions)
        assert result.cost == result.lower_bound == best
        if best is None:
            assert result.status == "unsatisfiable"
            continue
        assert result.status == "optimal"
        assert cost_of(wcnf, result.model) == best
        true = set(result.model)
        assert result.falsified == [i for i, row in enumerate(wcnf.soft) if true.isdisjoint(row)]
    assert vars(wcnf) == before


@pytest.mark.kernel
def test_a_large_at_most_one_group_reaches_every_method():
    items = range(1, 41)
    wcnf = formula([[1, 2, 3]], [([v], v) for v in items], [[list(items), 1]])
    costs = {MaxDPLL(wcnf, level=4).solve().cost}
    costs |= {MaxDPLL(wcnf, engine=engine).solve().cost for engine in ENGINES}
    assert costs == {sum(items) - 3}


@examples(40)
@given(with_at_most())
def test_enumeration_lists_every_model_once_by_rising_cost(wcnf):
    costs = {tuple(model): cost_of(wcnf, model) for model in assignments(wcnf.nv)}
    solver = MaxDPLL(wcnf)
    listed = [(solver.cost, tuple(model)) for model in solver.enumerate()]
    assert sorted(listed) == sorted((c, model) for model, c in costs.items() if c is not None)
    assert [cost for cost, _ in listed] == sorted(cost for cost, _ in listed)


@given(with_at_most(), st.lists(st.sampled_from([1, -1]), max_size=2))
def test_a_conflict_has_no_model_and_no_spare_part(wcnf, assumptions):
    conflict = MaxDPLL(wcnf).conflict(assumptions)
    assert (conflict is None) == (optimum(wcnf, assumptions) is not None)
    if conflict is not None:
        hard = [wcnf.hard[i] for i in conflict.hard] + [[x] for x in conflict.assumptions]
        at_most = [wcnf.atms[i] for i in conflict.at_most]
        assert optimum(formula(hard, (), at_most)) is None
        for i in range(len(hard)):
            assert optimum(formula(hard[:i] + hard[i + 1 :], (), at_most)) == 0


@given(with_at_most(), st.data())
def test_a_starting_model_is_never_made_worse(wcnf, data):
    start = [data.draw(st.sampled_from([v, -v])) for v in range(1, wcnf.nv + 1)]
    seen = []
    result = MaxDPLL(wcnf).solve(start=start, on_model=lambda found: seen.append(found.cost))
    assert result.cost == optimum(wcnf)
    assert all(earlier > later for earlier, later in itertools.pairwise(seen))
    if cost_of(wcnf, start) is not None:
        assert (seen[0], seen[-1]) == (cost_of(wcnf, start), result.cost)


@pytest.mark.kernel
@pytest.mark.parametrize("options", [{}, {"level": 4}, {"threads": 3}, {"engine": "dpll"}])
def test_an_interrupt_leaves_a_model_and_a_bound(options):
    solver = MaxDPLL(ENDLESS, **options)
    result = solver.solve(on_model=lambda _: solver.interrupt())
    assert result.status == "satisfiable"
    assert 0 <= result.lower_bound < result.cost == cost_of(ENDLESS, result.model)
    assert solver.compute() is None
    solver.clear_interrupt()
    assert solver.solve([1], on_model=lambda _: solver.interrupt()).status == "satisfiable"


def test_no_time_gives_no_answer():
    result = MaxDPLL(SMALL).solve(time_limit=0)
    assert (result.status, result.model, result.lower_bound) == (Status.UNKNOWN, None, 0)


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_is_raised_and_the_best_model_is_kept(threads):
    solver = MaxDPLL(ENDLESS, threads=threads)
    timer = threading.Timer(0.1, signal.raise_signal, [signal.SIGINT])
    with pytest.raises(KeyboardInterrupt):
        solver.solve(on_model=lambda _: timer.ident or timer.start())
    assert solver.result.status == "satisfiable"
    assert solver.cost == cost_of(ENDLESS, solver.model)


@pytest.mark.parametrize("lengths", [(2,), (3,)])
def test_one_thread_repeats_itself(lengths):
    wcnf = random_formula(5, 45, 500, lengths, range(1, 6))
    first, second = (MaxDPLL(wcnf).solve() for _ in range(2))
    assert (first.model, first.stats) == (second.model, second.stats)


@pytest.mark.kernel
def test_solvers_in_separate_threads_do_not_meet():
    instances = [random_formula(seed, 34, 300, (2, 3)) for seed in range(4)]
    with ThreadPoolExecutor(4) as pool:
        costs = list(pool.map(lambda wcnf: MaxDPLL(wcnf).solve().cost, instances))
    assert costs == [MaxDPLL(wcnf, level=4).solve().cost for wcnf in instances]


def test_a_wrong_model_is_withheld(monkeypatch):
    offer = Run.offer
    monkeypatch.setattr(Run, "offer", lambda run, model, cost: offer(run, b"\1\1", cost))
    with pytest.raises(InternalError, match="breaks a hard constraint"):
        MaxDPLL(SMALL).compute()
    monkeypatch.setattr(Run, "offer", lambda run, model, cost: offer(run, b"\1\0", cost))
    with pytest.raises(InternalError, match="cost differs"):
        MaxDPLL(SMALL).compute()


def test_a_callback_cannot_change_the_formula():
    solver = MaxDPLL(SMALL)
    with pytest.raises(RuntimeError, match="busy"):
        solver.solve(on_model=lambda _: solver.add_clause([1]))
    assert solver.compute() == [-1, 2]


def test_a_cnf_is_all_soft():
    assert MaxDPLL(CNF(from_clauses=[[1], [-1], [-1]])).solve().cost == 1


def test_results_outlive_the_with_block():
    with MaxDPLL(SMALL) as solver:
        solver.compute()
    assert (solver.model, solver.cost) == ([-1, 2], 3)
    with pytest.raises(ValueError, match="deleted"):
        solver.compute()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: MaxDPLL("file.wcnf"), "read"),
        (lambda: MaxDPLL(SMALL, engine="fast"), "engine is one of"),
        (lambda: MaxDPLL(SMALL, level=5), "level is"),
        (lambda: MaxDPLL(SMALL, level=2, engine="dp"), "level and executor"),
        (lambda: MaxDPLL(SMALL, threads=0), "threads is"),
        (lambda: MaxDPLL(SMALL, executor=4), "executor is"),
        (lambda: MaxDPLL(SMALL).solve(time_limit=-1), "time_limit"),
        (lambda: MaxDPLL(SMALL).solve(time_limit=float("nan")), "time_limit"),
        (lambda: MaxDPLL(SMALL).solve([0]), "assumptions: 0"),
        (lambda: MaxDPLL(SMALL).solve(on_model=3), "on_model"),
        (lambda: MaxDPLL(SMALL).enumerate(2), "block"),
        (lambda: MaxDPLL(formula([[10**9]])), "past the limit"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
