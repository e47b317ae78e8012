"""The default engine's choices, independent parts, threads beside each other, and `verbose`."""

import itertools
import random
import re
import signal
import threading
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import formula, formulas, optimum, random_formula

from maxdpll_backend import MaxDPLL
from maxdpll_backend._formula.problem import Problem
from maxdpll_backend._solve import session as series
from maxdpll_backend._solve.cores import CoreGuided
from maxdpll_backend._solve.kernel import Kernel
from maxdpll_backend._solve.run import Run
from maxdpll_backend.adapters._generators import families, rewritings
from maxdpll_backend.adapters.cli import main
from maxdpll_backend.engines import methods, parts, scheduler
from maxdpll_backend.rc2 import RC2, RC2Stratified


def max_one(seed, variables, clauses):
    hard = random_formula(seed, variables, clauses, (3,), hard=clauses).hard
    return formula(hard, [([v], 1) for v in range(1, variables + 1)])


def band(variables, width):
    rng = random.Random(0)
    rows = (rng.sample(range(v, v + width), 2) for v in range(1, variables) for _ in range(6))
    return formula(soft=[([rng.choice((v, -v)) for v in row], rng.randint(1, 9)) for row in rows])


@pytest.mark.parametrize(
    ("wcnf", "engine", "method"),
    [
        (random_formula(1, 70, 800), "dpll", "semidefinite"),
        (random_formula(1, 35, 500, (3,)), "dpll", "subsets"),
        (band(1500, 8), "dp", "tables"),
        (formula(random_formula(1, 3000, 6000, (3,), hard=6000).hard, [([1], 1)]), "cores", None),
    ],
    ids=["max2sat", "max3sat", "band", "max-one"],
)
def test_the_structure_picks_the_engine(wcnf, engine, method):
    result = MaxDPLL(wcnf).solve()
    assert (result.status, result.stats["engine"]) == ("optimal", engine)
    assert method in (result.stats["methods"] or [None])


def test_a_set_cover_meets_the_linear_relaxation_at_once(turns):
    rng = random.Random(1)
    hard = [rng.sample(range(1, 151), 6) for _ in range(150)]
    wcnf = formula(hard, [([-v], rng.randint(1, 20)) for v in range(1, 151)])
    assert MaxDPLL(wcnf, engine="dpll").solve().status == "optimal"
    assert "prices" in [name for name, *_ in turns[:2]]


@pytest.fixture
def short_turns(monkeypatch):
    monkeypatch.setattr(series, "_suits_kernel", lambda problem: True)
    monkeypatch.setattr(methods, "cores_head_start", lambda *size: 1)
    monkeypatch.setattr(scheduler, "_WARM_UP", 1)
    monkeypatch.setattr(parts, "_FIRST_SLICE", 100_000)


@pytest.mark.parametrize("threads", [1, 2])
def test_engines_that_take_short_turns_share_one_answer(short_turns, threads):
    together = 0
    for seed in range(8):
        wcnf = max_one(seed, 80, 270)
        result = MaxDPLL(wcnf, threads=threads).solve()
        assert result.cost == MaxDPLL(wcnf, level=4).solve().cost
        together += {"cores", "dpll"} <= set(result.stats["engines"])
    assert together >= 4


def ticks_by_method(turns):
    spent = {}
    for method, ticks, _ in turns:
        spent[method] = spent.get(method, 0) + ticks
    return spent


def test_a_wrong_first_guess_costs_a_small_factor(monkeypatch, turns):
    wcnf = random_formula(1, 45, 500, (3,))
    right = MaxDPLL(wcnf, engine="dpll").solve()
    needed = sum(ticks_by_method(turns).values())
    turns.clear()
    guesses = {"subsets": methods.UNDERDOG, "learning": 0, "semidefinite": 1}
    wrong = [
        each._replace(share=lambda now, share=guesses[each.name]: share)
        if each.name in guesses
        else each
        for each in methods.METHODS
    ]
    monkeypatch.setattr(series, "METHODS", wrong)
    assert MaxDPLL(wcnf, engine="dpll").solve().cost == right.cost
    assert turns[-1][0] == "subsets"
    assert needed < sum(ticks_by_method(turns).values()) < 10 * needed


def mixed_parts():
    rng = random.Random(0)
    return [
        random_formula(1, 50, 400),
        random_formula(2, 30, 300, (3,)),
        families.vertex_cover(rng, lambda: rng.randint(1, 9), 70, 700),
        max_one(3, 60, 150),
    ]


@pytest.mark.parametrize("threads", [1, 2, 5])
def test_each_part_gets_its_own_method(threads):
    result = MaxDPLL(rewritings.side_by_side(mixed_parts()), threads=threads).solve()
    assert result.cost == sum(MaxDPLL(part, level=4).solve().cost for part in mixed_parts())
    assert {"parts", "semidefinite", "subsets", "colouring"} <= set(result.stats["methods"])


def test_one_thread_repeats_its_turns(turns):
    wcnf = rewritings.side_by_side(mixed_parts())
    first, taken = MaxDPLL(wcnf).solve(), turns.copy()
    second = MaxDPLL(wcnf).solve()
    assert (second, second.stats, turns) == (first, first.stats, 2 * taken)


@pytest.mark.kernel
@given(st.lists(formulas(max_variables=5, max_soft=12), min_size=2, max_size=4), st.integers(1, 3))
def test_parts_agree_with_brute_force(pieces, threads):
    costs, bounds = list(map(optimum, pieces)), []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(scheduler, "Kernel", lambda run: Kernel(run, ["hardened_by_top"]))
        patch.setattr(series, "METHODS", [m for m in series.METHODS if m.name != "pieces"])
        solver = MaxDPLL(rewritings.side_by_side(pieces), engine="dpll", threads=threads)
        result = solver.solve(on_bound=bounds.append)
    assert result.cost == (None if None in costs else sum(costs))
    assert None in costs or max(bounds, default=0) <= sum(costs)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_part_without_a_proof_does_not_hold_up_the_others(threads):
    easy, endless = random_formula(1, 50, 400), random_formula(2, 200, 3000, (3,))
    least = MaxDPLL(easy).solve().cost
    solver = MaxDPLL(rewritings.side_by_side([endless, easy]), threads=threads)
    result = solver.solve(time_limit=60, on_bound=lambda b: b >= least and solver.interrupt())
    assert (result.status, result.lower_bound >= least) == ("satisfiable", True)


def test_parts_run_side_by_side(monkeypatch):
    meeting, met, advance = threading.Barrier(2, timeout=60), set(), Kernel.advance

    def meet(kernel, method, *arguments):
        if method == "subsets" and threading.get_ident() not in met:
            met.add(threading.get_ident())
            meeting.wait()
            solver.interrupt()
        advance(kernel, method, *arguments)

    monkeypatch.setattr(Kernel, "advance", meet)
    wcnf = rewritings.side_by_side([random_formula(seed, 60, 900, (3,)) for seed in (1, 2)])
    solver = MaxDPLL(wcnf, threads=2)
    solver.solve()
    assert len(met) == 2


def test_a_tree_gives_up_a_thread_when_cores_take_one(monkeypatch):
    busy, advance = [], Kernel.advance

    def count(kernel, method, ticks, threads):
        beside = sum(each.name == "maxdpll-cores" for each in threading.enumerate())
        busy.append((threads, beside))
        if len(busy) == 80:
            solver.interrupt()
        advance(kernel, method, min(ticks, 2_000_000), threads)

    monkeypatch.setattr(Kernel, "advance", count)
    monkeypatch.setattr("maxdpll_backend.engines.situation.Situation.falsifies_many", False)
    solver = MaxDPLL(random_formula(2, 200, 3000, (3,)), threads=2)
    solver.solve()
    assert set(busy) == {(2, 0), (1, 1)}


def test_the_cores_of_a_part_give_way_while_those_of_the_whole_run_beside():
    propagations = {}
    for is_beside in (False, True):
        run = Run(Problem(max_one(1, 600, 2000)), [])
        whole = SimpleNamespace(has_cores_beside=is_beside)
        part = scheduler.Scheduler(run, methods.METHODS, CoreGuided(run.problem), None, whole)
        part.advance(5 * 10**8, 1)
        part.close()
        propagations[is_beside] = run.stats["sat_propagations"]
    assert 0 < 2 * propagations[True] < propagations[False]


@pytest.mark.kernel
def test_a_tree_may_change_its_threads_at_every_turn():
    wcnf = random_formula(1, 32, 400, (3,))
    kernel, threads = Kernel(Run(Problem(wcnf), [])), itertools.cycle([4, 1, 3, 2])
    while not kernel.run.is_settled:
        kernel.advance("subsets", 300_000, next(threads))
    assert kernel.run.upper == MaxDPLL(wcnf, level=4).solve().cost


@pytest.mark.parametrize("moment", ["before it starts", "once it has", "while it is dismissed"])
def test_ctrl_c_leaves_no_thread_behind(short_turns, monkeypatch, moment):
    start, advance, strikes = threading.Thread.start, CoreGuided.advance, itertools.count()

    def starting(thread):
        is_struck = thread.name == "maxdpll-cores" and next(strikes) == 0
        if not (is_struck and moment == "before it starts"):
            start(thread)
        if is_struck:
            raise KeyboardInterrupt

    def advancing(cores, run, ticks):
        if threading.current_thread().name == "maxdpll-cores" and next(strikes) == 1:
            while not run.is_stopped():
                pass
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        advance(cores, run, ticks)

    monkeypatch.setattr(threading.Thread, "start", starting)
    if moment == "while it is dismissed":
        if not hasattr(signal, "pthread_kill"):
            pytest.skip("it needs POSIX signals")
        monkeypatch.setattr(CoreGuided, "advance", advancing)
    wcnf = max_one(1, 90, 330)
    solver = MaxDPLL(wcnf, threads=2)
    with pytest.raises(KeyboardInterrupt):
        solver.solve()
    assert [each for each in threading.enumerate() if each.name.startswith("maxdpll")] == []
    assert solver.solve().cost == MaxDPLL(wcnf, engine="cores").solve().cost


def test_without_a_thread_for_cores_they_take_turns(short_turns, monkeypatch):
    start = threading.Thread.start

    def refuse(thread):
        if thread.name in ("maxdpll-cores", "maxdpll-part"):
            raise RuntimeError("can't start new thread")
        start(thread)

    monkeypatch.setattr(threading.Thread, "start", refuse)
    wcnf = rewritings.side_by_side([max_one(seed, 80, 270) for seed in (1, 2)])
    assert MaxDPLL(wcnf, threads=2).solve().cost == MaxDPLL(wcnf, engine="cores").solve().cost


def relaxed_and_split():
    plain = [random_formula(seed, 40, 300, weights=(0.5, 1.5)) for seed in (1, 2)]
    return rewritings.relaxed(random.Random(0), rewritings.side_by_side(plain))


@pytest.mark.parametrize("kind", [RC2, RC2Stratified])
def test_verbose_tells_of_presolve_methods_and_bounds(kind, capsys):
    kind(relaxed_and_split()).compute()
    assert capsys.readouterr().out == ""
    solver = kind(relaxed_and_split(), verbose=1)
    solver.compute()
    lines = capsys.readouterr().out.splitlines()
    assert all(re.match(r"c \d+\.\d{3} s  ", line) for line in lines)
    text = "\n".join(lines)
    assert re.search(r"presolve: (79|80) of 680 variables .*relaxers \d+", text)
    assert "presolve: 2 independent parts" in text
    assert re.search(r"semidefinite on part [12]: lower bound [\d.]+, best [\d.]+", text)
    assert lines[-1].endswith(f"optimal: lower bound {solver.cost}, best {solver.cost}")


@pytest.mark.parametrize("as_json", [False, True])
def test_the_verbose_flag_keeps_the_answer_readable(as_json, tmp_path, capsys):
    random_formula(1, 40, 300).to_file(path := str(tmp_path / "formula.wcnf"))
    assert main([path, "--verbose", *["--json"] * as_json]) == 30
    out, err = capsys.readouterr()
    assert "semidefinite: lower bound" in (err if as_json else out)
    assert {line[0] for line in out.splitlines()} == set("{" if as_json else "cosv")
