"""`seed`, `gap` and `work_limit` through the adapters, and their `seconds` and `history`."""

import dataclasses
import itertools
import json
import os
import pickle
import random
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest
from pysat.formula import WCNF

from maxdpll_backend import Status
from maxdpll_backend.adapters import (
    MaxOneResult,
    Model,
    auctions,
    cli,
    crosscheck,
    graphs,
    max_one,
    solve,
)
from maxdpll_backend.adapters._formulas.wcnf import wcnf_of
from maxdpll_backend.adapters.backends import parse_options
from maxdpll_backend.adapters.graphs import networkx_backend
from maxdpll_backend.adapters.modelling import ModelResult


def weighted_graph(nodes, density):
    rng, graph = random.Random(1), nx.gnp_random_graph(nodes, density, seed=1)
    for *_, data in [*graph.nodes(data=True), *graph.edges(data=True)]:
        data["w"] = rng.randint(1, 99)
    return graph


def clauses(variables, count):
    rng = random.Random(1)
    picks = (rng.sample(range(1, variables + 1), 3) for _ in range(count))
    return [[rng.choice([v, -v]) for v in pick] for pick in picks]


def formula(size):
    wcnf = WCNF()
    wcnf.extend(clauses(size, 10 * size), weights=[1 + at % 7 for at in range(10 * size)])
    return wcnf


def bids(count):
    rng = random.Random(1)
    goods = [f"good {at}" for at in range(count // 3)]
    return [
        auctions.Bid(f"bidder {at % 9}", rng.sample(goods, 4), Decimal(rng.randint(100, 999)) / 4)
        for at in range(count)
    ]


def cut_model(size, constant=0):
    graph, model = weighted_graph(size, 0.3), Model()
    x = model.vars(map(str, graph))
    cut = sum(w * (x[str(a)] ^ x[str(b)]) for a, b, w in graph.edges(data="w"))
    model.maximize(cut + constant)
    return model


def on_graph(function, density, scale=1):
    def run(size, **options):
        result = function(weighted_graph(scale * size, density), "w", **options)
        return result, result.value, result.bound, sorted(result.nodes)

    return run


def on_formula(size, **options):
    result = solve(formula(size), **options)
    return result, result.cost, result.lower_bound, result.model


def on_model(size, **options):
    result = cut_model(size, -(size**2)).solve(**options)
    return result, result.objective, result.bound, result.model


def on_graph_model(size, **options):
    result = graphs.to_model(weighted_graph(3 * size, 0.1), "cover", "w").solve(**options)
    return result, result.objective, result.bound, result.model


def on_auction(size, **options):
    result = auctions.solve(bids(4 * size), **options)
    return result, result.revenue, result.bound, [str(bid.price) for bid in result.winners]


def on_max_one(size, **options):
    result = max_one(clauses(2 * size, 5 * size), {1: 2.5}, **options)
    return result, result.value, result.bound, result.model


# Each with 1 if it is minimised, and -1 if maximised.
ADAPTERS = {
    "formula": (on_formula, 1),
    "model": (on_model, -1),
    "graph model": (on_graph_model, 1),
    "cover": (on_graph(graphs.min_vertex_cover, 0.1, 3), 1),
    "independent set": (on_graph(graphs.max_independent_set, 0.1, 3), -1),
    "dense clique": (on_graph(graphs.max_clique, 0.9, 3), -1),
    "sparse clique": (on_graph(graphs.max_clique, 0.07, 20), -1),
    "cut": (on_graph(graphs.max_cut, 0.3), -1),
    "auction": (on_auction, -1),
    "max-one": (on_max_one, -1),
}
each_adapter = pytest.mark.parametrize(("run", "sense"), ADAPTERS.values(), ids=ADAPTERS)


def is_within(value, bound, gap):
    return abs(Fraction(value) - Fraction(bound)) <= Fraction(str(gap)) * abs(Fraction(value))


@each_adapter
@pytest.mark.parametrize("backend", ["maxdpll", "scip"])
def test_the_gap_is_a_share_of_the_users_objective(run, sense, backend):
    size = 24
    if backend == "scip":
        pytest.importorskip("pyscipopt")
        size = 4 if run is ADAPTERS["sparse clique"][0] else 12
    _, optimum, _, _ = run(size)
    for gap in 0, 0.02, 0.3:
        result, value, bound, _ = run(size, backend=backend, gap=gap, seed=3)
        assert sense * bound <= sense * optimum <= sense * value
        assert is_within(value, bound, gap)
        assert (result.status == "optimal") == (value == bound)


@pytest.mark.parametrize("name", sorted(ADAPTERS.keys() - {"formula"}))
def test_a_wide_gap_ends_a_search_early(name):
    result, value, bound, _ = ADAPTERS[name][0](90, gap=2, work_limit=5)
    assert result.status == "satisfiable" and is_within(value, bound, 2)
    assert result.stats.get("work", 0) < 5


@each_adapter
@pytest.mark.parametrize("options", [{}, {"work_limit": 0.002}, {"backend": "rc2"}], ids=str)
def test_the_history_leads_to_the_result(run, sense, options):
    result, value, bound, _ = run(8 if "backend" in options else 24, **options)
    times, values, bounds = zip(*result.history, strict=True)
    values = [sense * each for each in values if each is not None]
    assert times[0] > 0 and list(times) == sorted(times) and times[-1] <= result.seconds
    assert values == sorted(values, reverse=True)
    assert list(bounds) == sorted(bounds, reverse=sense < 0)
    assert result.history[-1][1:] == (value, bound)
    assert pickle.loads(pickle.dumps(result)).history == result.history


def test_a_models_callbacks_and_enumeration_have_histories():
    model, seen = cut_model(12, 1000), []
    best = model.solve(on_model=seen.append)
    for result in [*seen, best, *itertools.islice(model.enumerate(), 9)]:
        assert result.history[-1][1:] == (result.objective, result.bound)
        assert all(bound >= result.objective for *_, bound in result.history)
    assert model.interpret(solve(model.to_wcnf())).history[-1][1] == best.objective


def limited_runs():
    import cpmpy as cp
    import dimod

    from maxdpll_backend.adapters.cpmpy import CPM_maxdpll
    from maxdpll_backend.adapters.dimod import MaxDPLLSampler

    options = {"seed": 5, "work_limit": 0.03}
    found = {}
    for name, (run, _) in ADAPTERS.items():
        result, *outcome = run(70, **options)
        found[name] = [*outcome, result.stats.get("work"), [each[1:] for each in result.history]]
    found["enumerate"] = [each.model for each in cut_model(12).enumerate(**options)]
    samples = MaxDPLLSampler().sample(dimod.generators.ran_r(1, 90, seed=1), **options)
    found["dimod"] = [samples.record.sample.tolist(), samples.info]
    x = [cp.intvar(0, 3, name=f"x{at}") for at in range(40)]
    edges = weighted_graph(38, 0.3).edges(data="w")
    solver = CPM_maxdpll(cp.Model(maximize=cp.sum(w * (x[a] != x[b]) for a, b, w in edges)))
    solver.user_vars = {*solver.user_vars, *x}
    solver.solution_hint(x[:2], [1, 2])
    assert solver.solve(**options) and solver.status().exitstatus.name == "FEASIBLE"
    found["cpmpy"] = [[each.value() for each in x], solver.native_model.hard]
    return found


def test_a_limited_run_repeats_whatever_the_clock_and_the_hashes():
    pytest.importorskip("cpmpy"), pytest.importorskip("dimod")
    script = (
        "import json, sys, time\n"
        "real, pace = time.monotonic, int(sys.argv[1])\n"
        "time.monotonic = lambda: pace * real()\n"
        f"sys.path.insert(0, {str(Path(__file__).parent)!r})\n"
        "from test_search_options import limited_runs\n"
        "print(json.dumps(limited_runs(), default=str))"
    )
    one, other = (
        json.loads(
            subprocess.check_output(
                [sys.executable, "-c", script, pace], env=os.environ | {"PYTHONHASHSEED": pace}
            )
        )
        for pace in ("1", "1000")
    )
    assert one == other and len(one) == len(ADAPTERS) + 3


def test_the_same_call_on_a_model_repeats_and_the_seed_matters():
    model = cut_model(70)
    first, second = (model.solve(seed=1, work_limit=0.02) for _ in range(2))
    assert first == second and first.stats == second.stats and first.status == "satisfiable"
    works = {on_formula(70, seed=seed, work_limit=0.02)[0].stats["work"] for seed in range(4)}
    assert len(works) > 1


def test_one_work_limit_covers_all_the_solves_of_a_call():
    whole = auctions.solve(bids(90), payments=True)
    limits = [tenths * whole.stats["work"] / 10 for tenths in range(1, 10)]
    results = [auctions.solve(bids(90), payments=True, work_limit=limit) for limit in limits]
    cut_short = [each for each in results if each.payments is None and each.status == "optimal"]
    assert whole.payments and whole.stats["work"] > cut_short[0].stats["work"]
    assert 1 < len(list(cut_model(12).enumerate(work_limit=0.02))) < 200


def test_payments_are_exact_or_absent_under_a_gap():
    exact = auctions.solve(bids(40), payments=True)
    for gap in 1e-9, 0.5:
        result = auctions.solve(bids(40), payments=True, gap=gap)
        assert result.payments == (exact.payments if result.status == "optimal" else None)


def test_enumeration_goes_on_within_a_gap():
    model = cut_model(7, -100)
    left = [each.objective for each in model.enumerate()]
    for result in model.enumerate(gap=0.2):
        assert result.objective <= max(left) <= result.bound
        assert is_within(result.objective, result.bound, 0.2)
        left.remove(result.objective)
    assert left == []


def test_dimod():
    dimod = pytest.importorskip("dimod")
    from maxdpll_backend.adapters.dimod import MaxDPLLSampler

    sampler, bqm = MaxDPLLSampler(), dimod.generators.ran_r(9, 70, seed=1)
    assert {"seed", "gap", "work_limit"} <= sampler.parameters.keys()
    samples = sampler.sample(bqm, num_reads=3, gap=0.5, seed=1)
    assert len(samples) == 3 and samples.info["status"] == "satisfiable"
    assert is_within(samples.first.energy, samples.info["bound"], 0.5)
    assert len(sampler.sample(bqm, num_reads=3, work_limit=0)) == 1


def test_cpmpy():
    cp = pytest.importorskip("cpmpy")
    from maxdpll_backend.adapters.cpmpy import CPM_maxdpll

    x, graph = cp.boolvar(shape=30), weighted_graph(30, 0.3)
    cut = cp.sum(w * (x[a] != x[b]) for a, b, w in graph.edges(data="w"))
    solver = CPM_maxdpll(cp.Model(maximize=cut - (graphs.max_cut(graph, "w").value - 10)))
    assert solver.solve(gap=0.05, seed=2) and solver.objective_value() == 10
    assert 0 < CPM_maxdpll(cp.Model(cp.any(x))).solveAll(work_limit=0.01) < 100
    with pytest.raises(ValueError, match="solveAll takes no gap"):
        solver.solveAll(gap=0.1)


def test_networkx_and_crosscheck():
    graph = weighted_graph(300, 0.9)
    nodes, weight = networkx_backend.max_weight_clique(graph, "w", work_limit=0.01, seed=1)
    expected = graphs.max_clique(graph, "w", work_limit=0.01, seed=1)
    assert (set(nodes), weight) == (expected.nodes, expected.value)
    options = parse_options("seed=-3,work_limit=1.5e1")
    assert options == {"seed": -3, "work_limit": 15}
    assert crosscheck(formula(8), [("maxdpll", options), "rc2"]).agree


@each_adapter
def test_what_cannot_be_honoured_is_refused_by_name(run, sense):
    for backend, name in itertools.product(["rc2", "sat"], ["seed", "gap", "work_limit"]):
        with pytest.raises(TypeError, match=f"'{name}', which only.*\"{backend}\""):
            run(6, backend=backend, **{name: 1})
    assert run(6, backend="rc2", seed=None, gap=None, work_limit=None)[1] == run(6)[1]
    for name, error, value in [
        ("gap", ValueError, -1),
        ("gap", ValueError, float("nan")),
        ("gap", TypeError, "1%"),
        ("seed", TypeError, 1.5),
        ("work_limit", ValueError, -1),
        ("work_limit", TypeError, "1"),
    ]:
        with pytest.raises(error, match=f"^{name} is"):
            run(6, time_limit=0, **{name: value})


def test_other_refusals():
    model = Model()
    model.minimize(model.var("a"), model.var("b"))
    with pytest.raises(ValueError, match="gap needs a single objective"):
        model.solve(gap=0.1)
    assert model.solve(gap=0).objectives == (0, 0)
    pytest.importorskip("pyscipopt")
    with pytest.raises(TypeError, match="work_limit"):
        solve(formula(5), "scip", work_limit=1)
    with pytest.raises(ValueError, match="not both"):
        solve(formula(5), "scip", gap=0.1, parameters={"limits/gap": 0.2})


@each_adapter
def test_a_callable_gets_them_untouched(run, sense):
    seen = set()

    def own(wcnf, seed, gap):
        seen.add((seed, gap))
        return solve(wcnf)

    assert run(8, backend=own, seed="mine", gap=None)[1] == run(8)[1]
    assert seen == {("mine", None)}


def test_the_command_line(tmp_path, capsys):
    def answer(*arguments):
        code = cli.main([str(tmp_path / "edges.txt"), "--problem", "cut", "--json", *arguments])
        return code, json.loads(capsys.readouterr().out) | {"seconds": 0}

    nx.write_edgelist(weighted_graph(90, 0.3), tmp_path / "edges.txt", data=False)
    code, first = answer("--seed", "7", "--work-limit", "0.02")
    assert code == 10 and answer("--seed", "7", "--work-limit", "0.02") == (code, first)
    code, close = answer("--gap", "0.2")
    assert code == 10 and is_within(close["value"], close["bound"], 0.2)


@pytest.mark.parametrize(
    "arguments",
    [
        "--gap -1",
        "--gap inf",
        "--gap 1%",
        "--seed 1.5",
        "--work-limit nan",
        "--seed 1 --backend rc2",
        "--work-limit 1 --backend scip",
    ],
)
def test_a_bad_option_is_one_line(arguments, capsys):
    assert cli.main(["never-read.wcnf", *arguments.split()]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert arguments.split()[0] in line


@pytest.mark.parametrize(
    "result",
    [
        graphs.GraphResult(Status.OPTIMAL, {1}, 2, 2, {}),
        auctions.AuctionResult(Status.OPTIMAL, [], 2, 2, None, {}),
        MaxOneResult(Status.OPTIMAL, [1], 2, 2, {}),
        ModelResult(Status.OPTIMAL, [1], 0, 0, [], {}, 2, 2, 0, [], {"a": True}),
    ],
    ids=lambda result: type(result).__name__,
)
def test_released_constructors_and_pickles(result):
    assert (result.bound, result.seconds, result.history) == (2, 0, [])
    assert dataclasses.replace(result, seconds=1.0, history=[(1.0, 2, 2)]) == result
    released = dataclasses.replace(result)
    del vars(released)["seconds"], vars(released)["history"]
    assert vars(pickle.loads(pickle.dumps(released))) == vars(result)


def test_long_numbers_keep_their_digits():
    model = Model()
    model.maximize(10**5000 * model.var("a"))
    assert f"objective=1{'0' * 5000}, bound=" in repr(model.solve())
    assert wcnf_of([], [[1]], [Decimal(f"-{10**40 + 1}.5")]).topw == 10**40 + 3
