"""The benchmark at toy sizes, and its arithmetic on made-up runs."""

import subprocess
import sys
from pathlib import Path

import pytest
from oracle import formula, optimum

from maxdpll_backend import MaxDPLL
from maxdpll_backend.adapters.checking.case import Case

ROOT = Path(__file__).resolve().parents[1]
sys.path.append(str(ROOT))

from benchmarks import incremental, levels, measure, plots  # noqa: E402
from benchmarks.cli import main  # noqa: E402
from benchmarks.generators import FAMILIES, Instance, instances  # noqa: E402
from benchmarks.results import Results, Row  # noqa: E402
from benchmarks.solvers import PEERS, Claim, solver_named  # noqa: E402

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


@pytest.mark.parametrize("family", FAMILIES)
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
