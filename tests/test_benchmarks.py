"""The benchmark at toy sizes, and its arithmetic on made-up runs."""

import math
import subprocess
import sys
import threading
from fractions import Fraction
from pathlib import Path

import pytest
from effort import SANITIZED
from oracle import formula, optimum

from maxdpll_backend import MaxDPLL
from maxdpll_backend.adapters.checking.case import Case

ROOT = Path(__file__).resolve().parents[1]
sys.path.append(str(ROOT))

from benchmarks import incremental, levels, measure, modelling, plots  # noqa: E402
from benchmarks.anytime import Contest  # noqa: E402
from benchmarks.cli import main  # noqa: E402
from benchmarks.generators import FAMILIES, SATISFIABILITY, Instance, instances  # noqa: E402
from benchmarks.history import improvements  # noqa: E402
from benchmarks.plots import draw  # noqa: E402
from benchmarks.results import Results, Row  # noqa: E402
from benchmarks.scores import excess, score  # noqa: E402
from benchmarks.solvers import PEERS, Claim, options_of, python_of, solver_named  # noqa: E402

TOY_SIZES = {
    "coverage": (12, 20, 3),
    "diversity": (12, 4),
    "fewwinners": (12, 20, 3),
    "sidecover": (12, 20, 3),
    "sidemax2sat": (12, 20, 3),
    "sideauction": (12, 20, 3),
    "clique": (12, 60),
    "colouring": (5, 9, 2),
    "timetabling": (4, 5),
    "easy": (30, 20),
    "spinglass": (4, 2),
    "chain": (12,),
    "planted": (5, 4),
    "exams": (6, 5, 8),
    "quotas": (14, 6),
    "bigcolouring": (5, 9, 2),
}


@pytest.fixture
def bench(tmp_path, capsys):
    """Runs a command, and returns its exit code and all that it printed."""

    def run(*arguments):
        code = main([*map(str, arguments), "--out", str(tmp_path)])
        return code, "".join(capsys.readouterr())

    return run


@pytest.fixture
def no_plots(monkeypatch):
    monkeypatch.setattr(plots, "draw", lambda *arguments: None)


def record(folder, *rows):
    for row in rows:
        Results(folder / "results.tsv").add(Row(*row))


@pytest.mark.parametrize("family", [each for each in FAMILIES if each not in SATISFIABILITY])
def test_instances_are_seeded_and_shuffling_keeps_the_optimum(family):
    instance = Instance(family, TOY_SIZES.get(family, (12, 20)), weighted=True)
    plain, shuffled = instance.build(), instance._replace(shuffled=True).build()
    assert Case.of(plain) == Case.of(instance.build()) != Case.of(shuffled)
    assert Case.of(plain) != Case.of(instance._replace(seed=2).build())
    assert MaxDPLL(plain).solve().cost == MaxDPLL(shuffled).solve().cost is not None


def test_a_size_gives_plain_and_weighted_instances_of_that_size():
    plain, weighted = (each.build() for each in instances("maxcut:9,20", range(1)))
    assert (plain.nv, len(plain.soft), set(plain.wght)) == (9, 40, {1})
    assert len(set(weighted.wght)) > 1


# A small size of each family, and whether it has a model.
DECIDED = [
    ("randomsat", (30, 60, 3), True),
    ("product", (3, 4), False),
    ("sum", (3, 4), False),
    ("parity", (9,), False),
    ("sort", (6,), False),
    ("factors", (5, 1), False),
    ("factors", (5, 2), True),
    ("preimage", (2, 6), True),
    ("puzzle", (3, 2), False),
    ("jobshop", (3, 3, 171), True),
    ("jobshop", (6, 3, 20), False),
    ("propercolouring", (6, 15, 5), False),
    ("latin", (5, 3), True),
    ("progressions", (17, 3, 4), True),
    ("progressions", (18, 3, 4), False),
    ("life", (4, 2), True),
]


@pytest.mark.parametrize(("family", "size", "has_model"), DECIDED, ids=str)
@pytest.mark.parametrize("name", ["maxdpll", "cadical", "cadical:153"])
def test_hard_clauses_alone_have_the_answer_that_they_are_built_for(name, family, size, has_model):
    claim = solver_named(name)(Instance(family, size, shuffled=True).build(), 60)
    assert claim.status == ("optimal" if has_model else "unsatisfiable")


@pytest.mark.parametrize("name", ["maxdpll", "maxdpll:level=2", "alone:maxcdcl", *PEERS])
def test_each_solver_finds_the_optimum(name):
    wcnf = formula([[1, -2], [2, 3]], [([-1], 3), ([-3], 4), ([1, -3], 2), ([-2, 3], 2)])
    case = Case.of(wcnf)
    claim = solver_named(name)(case.to_wcnf(), 10)
    assert (claim.status, case.cost_of(claim.model)) == ("optimal", optimum(wcnf))
    assert solver_named(name)(formula([[1], [-1]]), 10).status == "unsatisfiable"


def test_a_run_writes_everything_and_resumes(bench, tmp_path):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine" / "pair.wcnf").write_text("h -1 -2 0\n3 1 0\n5 2 0\n")
    code, printed = bench("run", tmp_path / "mine", "--solver", "maxdpll")
    assert (code, "mine/pair  maxdpll  optimal" in printed) == (0, True)
    assert (tmp_path / "cactus.png").read_bytes().startswith(b"\x89PNG")
    assert "<svg" in (tmp_path / "cactus.svg").read_text(encoding="utf-8")

    _, printed = bench("run", tmp_path / "mine", "--solver", "maxdpll", "--solver", "rc2")
    assert "mine/pair  maxdpll" not in printed
    rows = Results(tmp_path / "results.tsv").rows.values()
    assert [(row.solver, row.cost) for row in rows] == [("maxdpll", 3), ("rc2", 3)]
    assert "| mine/pair | rc2 | optimal |" in (tmp_path / "report.md").read_text(encoding="utf-8")


def test_a_solver_without_a_limit_of_its_own_is_stopped(bench, tmp_path, no_plots):
    bench("generate", "max3sat:60,900")
    path = tmp_path / "instances" / "max3sat" / "max3sat-60-900-seed1.wcnf"
    code, printed = bench("run", path, "--solver", "rc2", "--limit", 0.1)
    assert (code, "| max3sat | 0.1 s, 0 of 1 |" in printed) == (0, True)


def test_a_model_that_breaks_a_hard_clause_is_wrong():
    row = Row("a/b", "rc2", 15, "optimal", 1)
    assert measure._checked(row, Claim("optimal", [-1]), Case.of(formula([[1]]))).status == "wrong"


def test_goals_are_judged_against_the_peers(bench, tmp_path, no_plots):
    record(
        tmp_path,
        ("maxcut/a", "maxdpll", 15, "optimal", 5.0, 5.0, 1, 250.0, 7),
        ("maxcut/a", "maxdpll:engine=dpll", 15, "optimal", 4.0, 4.0, 1, 20.0, 7),
        ("maxcut/a", "other", 15, "optimal", 2.0, 2.0, 1, 20.0, 7),
        ("maxcut/b", "maxdpll", 15, "optimal", 1.5, 1.5, 1, 20.0, 9),
        ("maxcut/b", "other", 15, "unknown"),
        ("maxone/c", "other", 15, "optimal", 0.01, 0.01, 1, 20.0, 2),
        ("maxone/c", "maxdpll", 15, "satisfiable", 15.0, 15.0, 1, 20.0, 3),
        ("maxone/c", "rc2", 15, "optimal", 1.0, 1.0, None, 20.0, 2),
    )
    code, printed = bench("report")
    assert code == 0
    for expected in [
        "| maxcut | 2 | 2 | the fastest | 2 | 10 | no |",
        "| maxone | 1 | 0 | rc2 | 0.0667 | 1 | no |",
        "`maxcut/a`: 5 s is over 2 × other's 2 s",
        "`maxcut/a`: 250 MB",
        "`maxcut/a`: 5 s is over 1.2 × engine dpll's 4 s",
        "`maxone/c`: 15 s is over 1.5 × rc2's 1 s",
    ]:
        assert expected in printed
    assert "`maxcut/b`" not in printed


def test_the_rival_is_the_faster_rc2_and_never_our_own_release(bench, tmp_path, no_plots):
    seconds = {
        "client/a": {"maxdpll": 2.0, "build:old": 0.1, "rc2": 4.0, "rc2plain": 1.0},
        "cover/b": {"maxdpll": 2.0, "build:old": 0.5, "scip": 6.0},
    }
    for name, times in seconds.items():
        record(tmp_path, *((name, who, 15, "optimal", s, s, 1, 9.0, 1) for who, s in times.items()))
    _, printed = bench("report")
    assert "`client/a`: 2 s is over 1.5 × rc2plain's 1 s" in printed
    assert "| cover | 1 | 1 | the fastest | 3 | 2 | yes |" in printed
    assert "| cover | build:old | 4 | 0 |" in printed


def test_another_build_is_run_by_its_own_python(bench, tmp_path, no_plots):
    (path := tmp_path / "a.wcnf").write_text("3 1 0\n5 -1 0\n")
    assert bench("run", path, "--solver", f"build:{sys.executable}")[0] == 0
    (row,) = Results(tmp_path / "results.tsv").rows.values()
    assert (row.status, row.cost) == ("optimal", 3)


def test_the_portfolio_is_held_to_its_quickest_method(bench, tmp_path, monkeypatch):
    seconds = {"maxdpll": 4.0, "alone:oll": 2.0, "alone:maxcdcl": 1.0, "alone:sdp": 3.0}

    def made_up(instance, path, case, solver, limit, is_traced):
        return Row(instance, solver, limit, "optimal", seconds[solver], cost=3)

    monkeypatch.setattr("benchmarks.runner.measure", made_up)
    (path := tmp_path / "a.wcnf").write_text("3 1 0\n5 -1 0\n")
    _, printed = bench("methods", path, *(f"--method={name}" for name in ("oll", "maxcdcl", "sdp")))
    assert "/a | 4 | alone:maxcdcl | 4 | no |" in printed


@pytest.mark.parametrize(("optimum_cell", "peer_cost"), [("6", 7), ("?", 6), ("8", 8)])
def test_a_contradicted_optimum_fails_the_report(
    bench, tmp_path, no_plots, optimum_cell, peer_cost
):
    (reference := tmp_path / "reference.tsv").write_text(f"instance\toptimum\na/b\t{optimum_cell}")
    record(
        tmp_path,
        ("a/b", "maxdpll", 15, "optimal", 1.0, 1.0, 1, 20.0, 7),
        ("a/b", "cpsat", 15, "satisfiable", 15.0, 15.0, 1, 20.0, peer_cost),
    )
    code, printed = bench("report", "--reference", reference)
    assert (code, "- `a/b`, maxdpll:" in printed) == (1, True)


def test_hopeless_peers_are_skipped(bench, tmp_path, no_plots):
    (path := tmp_path / "a.wcnf").write_text("1 1 0\n")
    (reference := tmp_path / "r.tsv").write_text(f"instance\toptimum\trc2\n{tmp_path.name}/a\t0\t-")
    bench("run", path, "--solver", "rc2", "--reference", reference, "--skip-hopeless")
    assert [row.status for row in Results(tmp_path / "results.tsv").of("rc2")] == ["skipped"]


def test_the_levels_are_compared(bench, tmp_path, monkeypatch, no_plots):
    monkeypatch.setattr(levels, "SERIES", [levels.Series("Toy", "clauses", "max2sat", 10, [40])])
    code, printed = bench("levels", "--seeds", 1)
    assert (code, "| clauses | Max-DPLL-1 |" in printed) == (0, True)
    rows = Results(tmp_path / "levels.tsv").rows.values()
    assert [row.cost for row in rows] == [optimum(Instance("max2sat", (10, 40)).build())] * 4


@pytest.fixture
def folder(tmp_path):
    (folder := tmp_path / "mine").mkdir()
    for name in "ab":
        (folder / f"{name}.wcnf").write_text("h -1 -2 0\n3 1 0\n5 2 0\n")
    return folder


@pytest.fixture
def histories(monkeypatch, no_plots):
    """Histories by instance and solver, which stand in for runs. Any other run has no model."""
    known = {}

    def run(instance, path, case, solver, limit, is_traced):
        history = tuple(known.get((instance, solver), ()))
        status, cost = ("satisfiable", history[-1][1]) if history else ("unknown", None)
        return Row(instance, solver, limit, status, limit, cost=cost, history=history)

    monkeypatch.setattr("benchmarks.runner.measure", run)
    return known


def test_anytime_runs_are_traced_and_checked(bench, tmp_path, folder, no_plots):
    build = f"build:{sys.executable}"
    options = ["--solver", "maxdpll", "--solver", build, "--solver-seeds", 1, "--threads", 2]
    code, printed = bench("anytime", folder / "a.wcnf", *options, "--jobs", 2, "--limit", 60)
    assert (code, "| mine/a | 3 | 3, proven | 3, proven |" in printed) == (0, True)
    rows = Results(tmp_path / "anytime.tsv").rows.values()
    assert {row.solver for row in rows} == {"maxdpll:threads=2,seed=1", f"{build},threads=2"}
    assert [row.history[-1][1] for row in rows] == [3, 3]
    assert all(row.megabytes for row in rows) or sys.platform != "linux"


CPSAT_ON_TWO = pytest.param(
    "cpsat:threads=2",
    marks=pytest.mark.skipif(SANITIZED, reason="the sanitizer cannot see OR-Tools' locks"),
)


@pytest.mark.parametrize("name", ["maxdpll", "cpsat", CPSAT_ON_TWO, "highs", "scip"])
@pytest.mark.parametrize("unit", [1, Fraction(1, 4)])
def test_a_history_ends_at_the_optimum(name, unit):
    soft = [([1], 3 * unit), ([2], 5 * unit), ([-3], 4 * unit), ([-2, 3], 2 * unit)]
    wcnf = formula([[-1, -2]], soft)
    assert improvements(solver_named(name)(wcnf, 60).history)[-1][1] == optimum(wcnf)


@pytest.mark.parametrize(
    ("reported", "status", "history"),
    [
        ([(1, 9), (2, 9), (3, 7)], "optimal", ((1, 9), (3, 7))),
        ([(1, 9), (3, 8)], "optimal", ((1, 9), (3, 7))),
        ([(1, 9), (5.05, 7)], "optimal", ((1, 9), (5, 7))),
        ([(1, 9), (5.5, 7)], "satisfiable", ((1, 9),)),
        ([(5.5, 7)], "unknown", ()),
        ([], "unknown", ()),
        ([(1, 6)], "wrong", ()),
    ],
    ids=["repeat", "overstated", "in grace", "late", "only late", "untold", "understated"],
)
def test_only_true_costs_that_came_in_time_count(reported, status, history):
    checked = Row("a/b", "cpsat", 5, "optimal", seconds=6, cost=7)
    row = measure._traced(checked, Claim("optimal", [1], history=reported))
    assert (row.status, row.history) == (status, history)
    assert row.cost == (history[-1][1] if history else None)


def test_scores_and_excesses():
    assert [score(cost, 9) for cost in (9, 19, math.inf)] == [1, 0.5, 0]
    assert [score(cost, -4) for cost in (-4, -1)] == [1, 0.25]
    assert [excess(cost, 10) for cost in (9, 10, 12, math.inf)] == [0, 0, 0.2, math.inf]
    assert (excess(2, 0), excess(math.inf, math.inf)) == (2, 0)


def test_the_anytime_report_has_medians_scores_and_losses(
    bench, tmp_path, folder, histories, monkeypatch
):
    for seed, cost in enumerate([9, 30, 7], 1):
        histories["mine/a", f"maxdpll:seed={seed}"] = [(0.5, 40), (0.9, cost)]
        histories["mine/b", f"maxdpll:seed={seed}"] = [(2, 24)]
    histories["mine/a", "cpsat"] = [(4, 9)]
    histories["mine/b", "highs"] = [(3, 19)]
    table = "instance\tbest known\trival\nmine/a\t4\t777\nmine/b\t20\t-\nmine/c\t\t\n"
    (reference := tmp_path / "best.tsv").write_text(table)
    drawn = []
    monkeypatch.setattr(plots, "draw", lambda panels, *rest: drawn.extend(panels))

    assert bench("anytime", folder, "--reference", reference)[0] == 0
    report = (tmp_path / "anytime.md").read_text(encoding="utf-8")
    for expected in [
        "| mine | 0.6500, 0 of 2 | 0.2500, 0 of 2 | 0.5000, 1 of 2 |",
        "| mine | maxdpll | 1 of 2 | 26.32% | 1 of 2 |",
        "| mine/b | maxdpll | 24 | highs | 19 | 26.32% |",
        "| mine/a | 4 | 9 (7 to 30) | 9 | no model |",
        "`mine/b`: 19 beats the reference's 20",
    ]:
        assert expected in report
    assert "rival" not in report and "777" not in report
    curve = drawn[0].curves["maxdpll"]
    assert list(dict.fromkeys(curve.values())) == pytest.approx([0, 5 / 41 / 2, 0.25, 0.65])
    assert max(curve) == 5
    assert "| mine/a | 7 |" in bench("anytime", folder)[1]


def test_anytime_resumes_and_keeps_the_peers_of_the_same_setting(bench, folder, histories):
    bench("anytime", folder)
    histories["mine/a", "cpsat"] = [(1, 3)]
    assert "| mine/a | no model | no model | no model | no model |" in bench("anytime", folder)[1]
    _, printed = bench("anytime", folder, "--solver", "cpsat", "--again")
    assert "| Best known | cpsat | maxdpll | highs |\n" in printed
    assert "| mine/a | 3 | 3 | no model | no model |" in printed
    for setting, others in [("--threads", "highs |"), ("--limit", "")]:
        _, printed = bench("anytime", folder, "--solver", "maxdpll", setting, 2)
        assert f"| Best known | maxdpll | {others}".strip() + "\n" in printed


def test_jobs_run_at_the_same_time(bench, folder, monkeypatch, no_plots):
    both = threading.Barrier(2, timeout=60)

    def run(instance, path, case, solver, limit, is_traced):
        both.wait()
        return Row(instance, solver, limit, "unknown")

    monkeypatch.setattr("benchmarks.runner.measure", run)
    code, printed = bench("anytime", folder, "--solver", "highs", "--jobs", 2)
    assert (code, printed.count("highs did not return")) == (0, 2)


def test_seeds_and_threads_go_to_the_solvers_that_take_them():
    names = Contest({}, [], 5, solver_seeds=2, threads=4).run_names
    assert names("maxdpll") == ["maxdpll:threads=4,seed=1", "maxdpll:threads=4,seed=2"]
    assert names("maxdpll:threads=1,seed=7") == ["maxdpll:threads=1,seed=7"]
    assert names("cpsat") + names("highs") == ["cpsat:threads=4", "highs"]
    (build,) = names("build:C:/a,b/python")
    assert (python_of(build), options_of(build)) == ("C:/a,b/python", {"threads": 4})


def test_a_long_history_is_kept_and_a_table_without_one_is_read(tmp_path):
    (path := tmp_path / "runs.tsv").write_text("header\na/old\trc2\t15\tunknown\t\t\t\t\t\n")
    history = tuple((at / 4, Fraction(10**9 - at, 3)) for at in range(10_000))
    Results(path).add(Row("a/new", "cpsat", 5, "satisfiable", history=history))
    assert [row.history for row in Results(path).rows.values()] == [(), history]


def test_the_anytime_plot_is_drawn(bench, tmp_path, folder, histories, monkeypatch):
    monkeypatch.setattr(plots, "draw", draw)
    bench("anytime", folder)
    assert (tmp_path / "anytime.png").read_bytes().startswith(b"\x89PNG")
    assert "mean score" in (tmp_path / "anytime.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("table", "cause"),
    [("instance\toptimum\n", "best known"), ("instance\tbest known\na/b\tlow\n", "row 2")],
)
def test_a_bad_table_of_best_costs_is_refused(bench, tmp_path, folder, table, cause):
    (reference := tmp_path / "best.tsv").write_text(table)
    code, printed = bench("anytime", folder, "--reference", reference)
    assert (code, cause in printed) == (2, True)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("family", "size"), [("exams", (8, 3, 60)), ("quotas", (14, 40))])
def test_a_crowded_planted_instance_has_a_model(family, size, seed):
    assert MaxDPLL(Instance(family, size, True, seed).build()).solve().status == "optimal"


@pytest.mark.parametrize("workload", incremental._WORKLOADS)
def test_an_incremental_workload_costs_the_same_on_each_class(workload):
    costs = [incremental._run(workload, each, 12, 1)[1] for each in incremental._CONTENDERS]
    assert len(costs[0]) == 12
    assert costs[0] == costs[1] == costs[2]


def test_the_incremental_table_has_our_time_over_the_faster_rc2s(bench, monkeypatch):
    runs = {"Ours": (3.0, [1]), "RC2": None, "RC2, strong": (1.5, [1])}
    monkeypatch.setattr(incremental, "_best_run", lambda _, contender, *rest: runs[contender])
    code, printed = bench("incremental")
    assert (code, "| Enumerate 1000 models | 3 | - | 1.5 | 2 | no |" in printed) == (0, True)
    runs["Ours"] = (1.0, [2])
    assert bench("incremental")[0] == 1


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["run", "nothing"], "no file or folder"),
        (["run", "maxcut:5"], "maxcut:nodes,edges"),
        (["generate", "maxcut:5,11"], "at most 10 edges"),
        (["run", "--solver", "z3"], "z3"),
        (["methods", "--method", "guess"], "guess"),
        (["run", "--solver", "maxdpll:level=9"], "level"),
        (["report"], "has no runs"),
    ],
)
def test_bad_input_is_refused(bench, arguments, cause):
    code, printed = bench(*arguments)
    assert (code, cause in printed) == (2, True)


def test_it_runs_as_a_module(tmp_path):
    command = [sys.executable, "-m", "benchmarks", "generate", "paths:9,9", "--out", tmp_path]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    assert Path(done.stdout.strip()).read_text().startswith("h -")


def test_a_job_has_one_optimum_however_it_is_encoded_or_changed(bench, monkeypatch):
    toys = {name: job._replace(size=8, larger_size=8) for name, job in modelling.JOBS.items()}
    monkeypatch.setattr(modelling, "JOBS", toys)
    monkeypatch.setattr(modelling, "_LEAST_SECONDS", 0)
    code, printed = bench("modelling", "--seeds", "1")
    assert (code, printed.count("| depots |"), f"| All | {len(toys)} |" in printed) == (0, 2, True)
