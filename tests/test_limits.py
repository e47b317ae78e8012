"""`seed`, `gap` and `work_limit`, and what a result and the log tell of a solve."""

import itertools
import pickle
import random
import re
import threading
import time
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import Inline, cost_of, formula, formulas, optimum, random_formula

from maxdpll_backend import MaxDPLL, Result, Status
from maxdpll_backend._kernel import METHODS
from maxdpll_backend.adapters._generators import families, rewritings

RNG = random.Random(1)
#: None of these is proven within the limits below.
ENDLESS = {
    "max-3-sat": random_formula(2, 200, 3000, (3,)),
    "max-2-sat": random_formula(2, 250, 3000, weights=(1, 2, 3)),
    "max-one": families.max_one(RNG, lambda: RNG.randint(1, 9), 500, 1700),
    "cover": families.vertex_cover(RNG, lambda: 1, 400, 4000),
    "parts": rewritings.side_by_side([random_formula(seed, 90, 900, (3,)) for seed in (1, 2)]),
    "wide": random_formula(2, 100, 1200, (3,), [RNG.getrandbits(200) for _ in range(50)]),
}
MAX_3_SAT = ENDLESS["max-3-sat"]


def trace(result):
    """All of a result that the clock may not change."""
    return result, result.stats, [moment[1:] for moment in result.history]


def limited(wcnf, work=0.06, callback=None, **options):
    solver = MaxDPLL(wcnf, **{"seed": 5} | options)
    return solver.solve(work_limit=work, on_model=callback, on_bound=callback)


@pytest.mark.parametrize("wcnf", ENDLESS.values(), ids=ENDLESS)
def test_a_run_repeats_although_its_callbacks_sleep(wcnf):
    naps = itertools.chain([0.06, 0, 0.03], itertools.repeat(0))
    first = limited(wcnf)
    assert first.status is Status.SATISFIABLE
    assert trace(limited(wcnf, callback=lambda _: time.sleep(next(naps)))) == trace(first)


@pytest.mark.parametrize(
    "options", [{}, {"engine": "dpll"}, {"engine": "cores"}, {"level": 3}], ids=str
)
def test_a_run_repeats_beside_a_busy_thread(options):
    def spin():
        while not done.is_set():
            pass

    wcnf, done = ENDLESS["max-one"], threading.Event()
    first = limited(wcnf, 0.04, **options)
    rival = threading.Thread(target=spin)
    rival.start()
    try:
        second = limited(wcnf, 0.04, **options)
    finally:
        done.set()
        rival.join()
    assert first.status is not Status.OPTIMAL
    assert trace(second) == trace(first)


def test_a_series_of_solves_repeats_with_or_without_a_log_and_a_time_limit(capsys):
    def series(verbose, **options):
        solver = MaxDPLL(ENDLESS["max-one"], seed=3, verbose=verbose)
        results = [solver.solve([v], work_limit=0.03, **options) for v in (1, -1, 2)]
        return list(map(trace, results))

    assert series(1, time_limit=3600) == series(0)


@pytest.mark.parametrize(
    "options",
    [{}, {"engine": "cores"}, {"level": 4}, {"threads": 2}, {"executor": Inline(1)}],
    ids=["auto", "cores", "level", "threads", "executor"],
)
def test_the_work_limit_is_used_up_and_then_stops_it(options):
    result = limited(MAX_3_SAT, 0.1, **options)
    assert result.status is Status.SATISFIABLE
    assert result.lower_bound < result.cost == cost_of(MAX_3_SAT, result.model)
    assert 0.1 <= result.stats["work"] < 0.3


def test_no_work_gives_no_answer_and_endless_work_is_no_limit():
    wcnf = random_formula(1, 8, 50)
    solver = MaxDPLL(wcnf)
    assert solver.solve(work_limit=0).status is Status.UNKNOWN
    for limit in (float("inf"), 10**400, Decimal(5), Fraction(9, 2)):
        result = MaxDPLL(wcnf).solve(work_limit=limit)
        assert (result.status, result.cost) == (Status.OPTIMAL, optimum(wcnf))


def test_a_seed_changes_the_search_and_never_the_optimum():
    models = [limited(MAX_3_SAT, 0.01, seed=seed).model for seed in (None, 0, 1, 2, -1, 2**80 + 3)]
    assert models[0] == models[1]
    assert len(set(map(tuple, models))) == 5
    wcnf = random_formula(1, 30, 300, (2, 3), (1, 2, 3))
    costs = {MaxDPLL(wcnf, seed=seed).solve().cost for seed in range(6)}
    assert costs == {MaxDPLL(wcnf, level=4).solve().cost}


@given(
    formulas(weights=st.integers(-5, 20)),
    st.sampled_from([0, 0.25, Fraction(1, 2), Decimal(1), 7]),
    st.sampled_from(["auto", "dpll", "dp", "cores"]),
)
def test_a_gap_is_met_and_only_a_proof_is_called_optimal(wcnf, gap, engine):
    result, least = MaxDPLL(wcnf, engine=engine).solve(gap=gap), optimum(wcnf)
    if least is None:
        assert result.status is Status.UNSATISFIABLE
        return
    assert result.lower_bound <= least <= result.cost
    assert result.cost - result.lower_bound <= gap * abs(result.cost)
    assert (result.status is Status.OPTIMAL) == (result.lower_bound == result.cost)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_gap_ends_a_search_that_would_not_end(threads):
    wcnf = ENDLESS["max-2-sat"]
    result = MaxDPLL(wcnf, threads=threads).solve(gap=0.25, work_limit=20)
    assert result.status is Status.SATISFIABLE
    assert 0 < result.cost - result.lower_bound <= result.cost / 4
    assert result.stats["work"] < 20


def test_a_gap_is_a_share_of_the_whole_cost():
    heavy = [([], 10**6), *zip(MAX_3_SAT.soft, MAX_3_SAT.wght, strict=True)]
    result = MaxDPLL(formula(soft=heavy)).solve(gap=0.001, work_limit=20)
    assert result.status is Status.SATISFIABLE
    assert result.stats["work"] < 20


@pytest.mark.parametrize("name", ["gap", "work_limit"])
@pytest.mark.parametrize(
    ("value", "error"),
    [(-1, ValueError), (float("nan"), ValueError), (Decimal("nan"), ValueError), ("1", TypeError)],
)
def test_a_bad_limit_is_refused_by_its_name(name, value, error):
    with pytest.raises(error, match=name):
        MaxDPLL().solve(**{name: value})


@pytest.mark.parametrize("seed", [1.5, "1", [1]])
def test_a_seed_is_a_whole_number(seed):
    with pytest.raises(TypeError, match="seed"):
        MaxDPLL(seed=seed)


@pytest.mark.parametrize(
    "options", [{}, {"engine": "cores"}, {"level": 2}, {"threads": 2}], ids=str
)
def test_the_history_has_every_change_in_order(options):
    wcnf, told, bounds = random_formula(1, 22, 130, (2, 3), (0.5, 2, -1)), [], []
    began = time.perf_counter()
    result = MaxDPLL(wcnf, **options).solve(on_model=told.append, on_bound=bounds.append)
    elapsed = time.perf_counter() - began
    seconds, costs, lowers = map(list, zip(*result.history, strict=True))
    assert [0, *seconds, result.seconds, elapsed] == sorted([0, *seconds, result.seconds, elapsed])
    assert lowers == sorted(lowers)
    assert set(bounds) <= set(lowers)
    found = [cost for cost in dict.fromkeys(costs) if cost is not None]
    assert found == [each.cost for each in told] == sorted(found, reverse=True)
    assert len({moment[1:] for moment in result.history}) == len(result.history)
    assert result.history[-1][1:] == (result.cost, result.lower_bound)
    assert all(each.history == result.history[: len(each.history)] for each in told)


def test_seconds_and_history_belong_to_one_solve():
    solver = MaxDPLL(random_formula(1, 8, 50))
    first = solver.solve(on_model=lambda _: time.sleep(0.02))
    kept, began = first.history.copy(), time.perf_counter()
    second = solver.solve()
    assert second.seconds <= time.perf_counter() - began
    assert first.seconds >= 0.015
    assert first.history == kept
    assert {cost for _, cost, _ in second.history} == {first.cost}


def test_the_history_of_a_formula_without_a_model_ends_with_no_bound():
    result = MaxDPLL(formula([[1, 2], [-1], [-2]], [([3], 1)])).solve()
    assert result.history[-1][1:] == (None, None)


def test_a_pickle_keeps_seconds_and_history():
    result = MaxDPLL(random_formula(1, 8, 50)).solve()
    copy = pickle.loads(pickle.dumps(result))
    assert (copy, copy.seconds, copy.history) == (result, result.seconds, result.history)
    assert copy.history


def test_results_that_the_release_pickled():
    written = Path(__file__).with_name("pickles") / "released_results.pickle"
    optimal, unsatisfiable = pickle.loads(written.read_bytes())
    assert optimal == Result(Status.OPTIMAL, [-1, 2], 3, 3, [0])
    assert unsatisfiable == Result(Status.UNSATISFIABLE)
    assert (optimal.seconds, optimal.history, optimal.stats["nodes"] >= 0) == (0, [], True)
    assert optimal.history is not unsatisfiable.history


@pytest.mark.parametrize(
    ("options", "needed"),
    [
        ({}, {"presolve", "local_search"}),
        ({"threads": 2}, {"presolve", "local_search"}),
        ({"engine": "cores"}, {"oll"}),
        ({"level": 2}, {"max_dpll_2"}),
    ],
    ids=["auto", "threads", "cores", "level"],
)
def test_the_log_ends_with_a_table_of_the_methods(options, needed, capsys):
    result = limited(ENDLESS["max-2-sat"], 0.1, verbose=1, **options)
    before, table = re.split(r"c method +seconds +models +bounds\n", capsys.readouterr().out)
    assert before.endswith(f"satisfiable: lower bound {result.lower_bound}, best {result.cost}\n")
    rows = [re.fullmatch(r"c (\w+) +([\d.]+) +(\d+) +(\d+)", line) for line in table.splitlines()]
    names, seconds, models, bounds = zip(*(row.groups() for row in rows), strict=True)
    assert len(set(names)) == len(names)
    assert needed | set(result.stats["methods"]) <= set(names) <= {"presolve", "planning", *METHODS}
    assert 0 < sum(map(float, seconds)) <= options.get("threads", 1) * result.seconds + 0.01
    assert min(sum(map(int, models)), sum(map(int, bounds))) > 0
