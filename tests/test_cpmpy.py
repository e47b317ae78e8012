import random
import subprocess
import sys

import cpmpy as cp
import networkx as nx
import pytest
from cpmpy.exceptions import NotSupportedError
from cpmpy.solvers.solver_interface import ExitStatus
from cpmpy.tools import explain, tune_solver

from maxdpll_backend import MaxDPLL
from maxdpll_backend.adapters import CPM_maxdpll, graphs, solve
from maxdpll_backend.adapters.cpmpy import register


def knapsack():
    rng = random.Random(1)
    take = cp.boolvar(shape=12)
    sizes, values = ([rng.randint(1, 30) for _ in take] for _ in "sv")
    return cp.Model(cp.sum(take * sizes) <= 70, maximize=cp.sum(take * values))


def colouring():
    graph = nx.mycielski_graph(4)
    colour = cp.intvar(1, 5, shape=len(graph))
    return cp.Model([colour[u] != colour[v] for u, v in graph.edges], minimize=cp.max(colour))


def scheduling():
    lengths, demands = [3, 2, 4, 2], [2, 1, 2, 2]
    start, end = cp.intvar(0, 11, shape=4), cp.intvar(0, 11, shape=4)
    constraints = [cp.Cumulative(start, lengths, end, demands, 3), end[1] <= start[3]]
    return cp.Model(constraints, minimize=cp.max(end))


def random_model(seed):
    rng = random.Random(seed)
    x, y, z = cp.intvar(-2, 2), cp.intvar(0, 3), cp.intvar(1, rng.choice([1, 3]))
    p, q = cp.boolvar(shape=2)
    k = rng.randint(-2, 3)
    menu = [
        cp.AllDifferent(x, y, z),
        p.implies(2 * x - 3 * y <= k),
        q == (x + y + z > k),
        (p ^ q) | (x == k),
        x * y != k,
        cp.abs(x) + p == y,
        cp.cpm_array([2, 0, 1, -1])[y] >= x,
        cp.Table([x, y], [[0, 1], [k, 2], [1, 3]]),
        cp.min([x, y]) < z - q,
        ~p & (y // z == 1),
    ]
    goal = rng.choice([x, ~p, 3 * x - 2 * y + 5 * q, cp.max([x, y]) - z + 7, x * z, p & (y > 1)])
    return cp.Model(rng.sample(menu, 3)), goal


def agree(model):
    reference = cp.SolverLookup.get("ortools", model)
    is_solvable = reference.solve(num_workers=1)
    solver = CPM_maxdpll(model)
    assert solver.solve(time_limit=30) == is_solvable
    assert solver.status().exitstatus == reference.status().exitstatus
    assert solver.objective_value() == reference.objective_value()
    assert not is_solvable or all(constraint.value() for constraint in flat(model))


def flat(model):
    return cp.transformations.normalize.toplevel_list(model.constraints)


@pytest.mark.parametrize("make", [knapsack, colouring, scheduling])
def test_agrees_with_or_tools(make):
    agree(make())


@pytest.mark.parametrize("seed", range(15))
def test_random_models_agree_with_or_tools(seed):
    model, goal = random_model(seed)
    assert CPM_maxdpll(model).solveAll() == model.solveAll(solver="ortools")
    model.objective(goal, minimize=seed % 2 == 0)
    agree(model)


def test_solve_all_displays_stops_and_leaves_the_solver_usable():
    x = cp.intvar(1, 3, shape=2)
    solver, seen = CPM_maxdpll(cp.Model(x[0] != x[1])), []
    assert solver.solveAll(display=lambda: seen.append(tuple(x.value()))) == len(set(seen)) == 6
    assert solver.status().exitstatus == ExitStatus.OPTIMAL
    assert solver.solveAll(solution_limit=2) == 2
    assert solver.status().exitstatus == ExitStatus.FEASIBLE
    solver.maximize(cp.max(x))
    assert (solver.solveAll(), solver.objective_value()) == (4, 3)
    solver += cp.sum(x) > 5
    assert (solver.solveAll(), x[0].value()) == (0, None)
    assert solver.status().exitstatus == ExitStatus.UNSATISFIABLE


def test_time_limits():
    x = cp.boolvar(shape=300)
    edges = nx.gnp_random_graph(len(x), 0.1, seed=1).edges
    solver = CPM_maxdpll(cp.Model([x[u] | x[v] for u, v in edges], minimize=cp.sum(x)))
    assert solver.solve(time_limit=0.1) == (solver.status().exitstatus == ExitStatus.FEASIBLE)
    assert solver.status().exitstatus in (ExitStatus.FEASIBLE, ExitStatus.UNKNOWN)
    endless = CPM_maxdpll(cp.Model(cp.any(x)))
    found = endless.solveAll(time_limit=0.1)
    assert endless.status().exitstatus == (ExitStatus.FEASIBLE if found else ExitStatus.UNKNOWN)


def test_a_hint_is_the_answer_when_there_is_no_time():
    x = cp.boolvar(shape=3)
    solver = CPM_maxdpll(cp.Model(x[0] | x[1], minimize=cp.sum(x)))
    solver.solution_hint(x, [1, 0, 1])
    assert solver.solve(time_limit=0)
    assert list(x.value()) == [True, False, True]


def test_assumptions_and_cores():
    a, b, c = cp.boolvar(shape=3)
    solver = CPM_maxdpll(cp.Model(a.implies(b)))
    assert solver.solve(assumptions=[a, c])
    assert solver.status().exitstatus == ExitStatus.FEASIBLE
    assert b.value() and c.value()
    assert not solver.solve(assumptions=[a, c, ~b])
    assert list(map(str, solver.get_core())) == [str(a), str(~b)]


def test_a_new_objective_replaces_the_old():
    x, p = cp.intvar(-3, 400), cp.boolvar()
    solver = CPM_maxdpll(cp.Model(p.implies(x <= 7), minimize=x))
    assert solver.solve() and solver.objective_value() == -3
    solver.maximize(cp.FloatSum([0.001, 0.5], [x, p]))
    assert solver.solve() and (x.value(), p.value()) == (7, True)
    solver.minimize(4)
    assert solver.solve() and solver.objective_value() == 4


def test_the_native_model_goes_to_other_backends():
    wcnf = CPM_maxdpll(knapsack()).native_model
    assert len(wcnf.atms) == 1
    assert solve(wcnf, "scip").cost == solve(wcnf).cost > 0


def test_importing_patches_nothing_and_a_missing_cpmpy_is_explained(tmp_path):
    code = """if True:
        import sys
        sys.modules["cpmpy"] = None
        try:
            from maxdpll_backend.adapters import CPM_maxdpll
        except ImportError as error:
            print(error)
        del sys.modules["cpmpy"]
        import cpmpy
        def state():
            owners = cpmpy.SolverLookup, cpmpy.Model, cpmpy.solvers.CPM_pysat
            return cpmpy.SolverLookup.base_solvers(), [dict(vars(each)) for each in owners]
        before = state()
        from maxdpll_backend.adapters import CPM_maxdpll
        assert state() == before
    """
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert "pip install cpmpy" in done.stdout


@pytest.mark.parametrize(
    "differ",
    [
        lambda a, b: a != b,
        lambda a, b: a ^ b,
        lambda a, b: (a & ~b) | (~a & b),
        lambda a, b: a + b - 2 * a * b,
        lambda a, b: abs(a - b),
        lambda a, b: (a - b) ** 2,
    ],
    ids=["unequal", "xor", "and-or", "polynomial", "abs", "square"],
)
def test_a_cut_in_any_spelling_reaches_the_bound_for_cuts(differ):
    graph, sides = nx.gnp_random_graph(36, 0.4, seed=1), cp.boolvar(shape=36)
    model = cp.Model(maximize=cp.sum([differ(sides[a], sides[b]) for a, b in graph.edges]))
    solver = CPM_maxdpll(model)
    assert "sdp" in MaxDPLL(solver.native_model).solve().stats["methods"]
    assert solver.solve() and solver.objective_value() == graphs.max_cut(graph).value


@pytest.mark.parametrize("encoding", ["direct", "order", "binary"])
def test_an_integer_hint_is_the_first_solution_shown(encoding):
    x, y = cp.intvar(-3, 9), cp.intvar(0, 5)
    solver = CPM_maxdpll()
    solver.encoding = encoding
    solver += [(x + y >= 7) | (x == -1), x != y]
    solver.minimize(x + 2 * y)
    solver.solution_hint([x, y], [8, 3])
    seen = []
    assert solver.solve(display=lambda: seen.append((x.value(), y.value())))
    assert (seen[0], seen[-1]) == ((8, 3), (-1, 0))
    solver.solution_hint([x, y], [40, 1])
    assert solver.solve() and solver.objective_value() == -1


def test_display_prints_ever_better_values(capsys):
    model = knapsack()
    solver = CPM_maxdpll(model)
    assert solver.solve(display=model.objective_)
    values = list(map(int, capsys.readouterr().out.split()))
    assert values == sorted(set(values)) and values[-1] == solver.objective_value()


def test_what_we_lack_is_refused_in_our_own_name():
    solver = CPM_maxdpll(knapsack())
    for call in solver.get_proof_files, solver.verify:
        with pytest.raises(NotSupportedError, match="CPM_maxdpll writes no proofs"):
            call()
    with pytest.raises(TypeError, match=r"CPM_maxdpll.solveAll\(\) .* 'num_workers'"):
        solver.solveAll(num_workers=2)
    with pytest.raises(TypeError, match="a hint is for a variable"):
        solver.solution_hint([cp.boolvar() + 1], [1])


def test_registering_serves_the_tools_and_keeps_the_default(monkeypatch):
    monkeypatch.setattr(cp.SolverLookup, "base_solvers", vars(cp.SolverLookup)["base_solvers"])
    default = cp.SolverLookup.lookup()
    register()
    register()
    assert cp.SolverLookup.lookup() is default
    assert [name for name, _ in cp.SolverLookup.base_solvers()].count("maxdpll") == 1

    x, y = cp.intvar(0, 5, name="x"), cp.intvar(0, 5, name="y")
    rules = [x > 3, y > 1, x + y < 9, x < 2]
    ours = {"solver": "maxdpll"}
    clash = {str(rules[0]), str(rules[3])}
    for found in (
        explain.mus(rules, **ours),
        explain.quickxplain(rules, **ours),
        explain.optimal_mus(rules, hs_solver="maxdpll", **ours),
    ):
        assert set(map(str, found)) == clash
    assert len(explain.mss(rules, **ours)) == 3
    kinds = [kind for kind, _ in explain.marco(rules, map_solver="maxdpll", **ours)]
    assert sorted(kinds) == ["MCS", "MCS", "MUS"]
    assert cp.Model(rules[:3]).solveAll(**ours) == 5


@pytest.mark.parametrize("tuner", ["ParameterTuner", "GridSearchTuner"])
def test_cpmpys_tuners(tuner, monkeypatch):
    monkeypatch.setattr(cp.SolverLookup, "base_solvers", vars(cp.SolverLookup)["base_solvers"])
    register()
    x = cp.intvar(0, 5, shape=3)
    model, make = cp.Model(cp.AllDifferent(x), maximize=cp.sum(x)), getattr(tune_solver, tuner)
    mixed = {"engine": ["dpll", "auto"], "threads": [1, 2]}, {"engine": "auto", "threads": 1}
    for parameters in (), mixed:
        best = make("maxdpll", model, *parameters).tune(verbose=0)
        assert model.solve(solver="maxdpll", **best) and model.objective_value() == 12
