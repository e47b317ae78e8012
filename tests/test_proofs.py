"""VeriPB verifies what a solve claims, and rejects a proof that is wrong."""

import errno
import multiprocessing
import os
import random
import re
from concurrent.futures import Executor
from fractions import Fraction

import networkx as nx
import oracle
import pytest
from effort import examples, seeds
from hypothesis import given
from hypothesis import strategies as st
from oracle import formula, interval_cover, random_formula
from proofs import (
    METHODS,
    Rejected,
    certified,
    larger_formula,
    needs_checker,
    signed_graph,
    solved,
    verdict,
    verified_bounds,
)
from random_models import RandomModel

from maxdpll_backend import MaxDPLL, read
from maxdpll_backend._proof.certificate import Certificate
from maxdpll_backend._solve.run import Run
from maxdpll_backend.adapters import Model, crosscheck, export, graphs, solve
from maxdpll_backend.adapters.cli import main

needs_full_disk = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="it needs /dev/full")


def endless():
    return random_formula(1, 200, 1500, (2, 3), weights=(1, 2, 3))


@needs_checker
@pytest.mark.kernel
@examples(200)
@given(oracle.formulas() | oracle.with_rows(), st.sampled_from(METHODS))
def test_the_optimum_of_brute_force_is_certified(folder, wcnf, method):
    assert certified(wcnf, folder, method).cost == oracle.optimum(wcnf)


@needs_checker
@pytest.mark.kernel
@pytest.mark.parametrize("method", METHODS)
def test_both_bounds_of_a_larger_formula_are_certified(folder, method):
    for seed in seeds(40):
        certified(larger_formula(seed), folder, method, work_limit=0.004 if seed % 3 else 0.0003)


@needs_checker
@pytest.mark.kernel
@pytest.mark.parametrize(
    ("method", "family", "counters"),
    [
        ("branch_and_cut", "knapsack:30,3", ["cuts", "priced_out", "branching_trials"]),
        ("branch_and_cut", "assignment:20,120", ["hull_cuts"]),
        ("branch_and_cut", "regions:30,80", ["clique_rows"]),
        ("colouring", "clique:60,80", ["colour_conflicts", "reorderings"]),
        ("inconsistent_subsets", "max3sat:24,300", ["resolved_subsets", "hardening"]),
        ("odd_cycle", "maxcut:40,220", ["cycles", "contractions"]),
        ("cutting_planes", "knapsack:16,3", ["learned_inequalities"]),
        ("planted_clique", "planted:12,7", ["transversal_steps"]),
        ("maxcdcl", "maxone:70,220", ["soft_conflicts", "hardening"]),
        ("oll", "maxone:70,220", ["cores", "minimised"]),
        ("max_dpll_4", "max2sat:30,200", ["chain_resolution", "cycle_resolution", "hardening"]),
    ],
)
def test_each_technique_is_in_a_verified_proof(folder, method, family, counters):
    from benchmarks.generators import instances
    from benchmarks.runner import written

    wcnf = read(written(list(instances(family, range(1, 2), False, ()))[-1], folder))
    result = certified(wcnf, folder, method)
    assert (result.status, result.cost) == ("optimal", MaxDPLL(wcnf).solve().cost)
    assert [name for name in counters if not result.stats.get(name)] == []


@needs_checker
@pytest.mark.kernel
def test_cycles_and_contractions_are_certified(folder):
    for seed in seeds(40):
        certified(signed_graph(seed), folder, "odd_cycle", work_limit=0.02 if seed % 3 else 0.001)


@needs_checker
def test_a_long_first_solve_has_a_certified_bound_early(folder):
    wcnf, least = interval_cover(20_000)
    result = certified(wcnf, folder, "branch_and_cut", work_limit=0.4)
    assert result.stats["early_bounds"] > 0
    assert 0.9 * least < result.lower_bound <= least


@needs_checker
@pytest.mark.kernel
def test_a_refutation_that_forgets_clauses_and_eliminates_variables(folder):
    holes = range(8)
    sits = [[8 * pigeon + hole + 1 for hole in holes] for pigeon in range(9)]
    apart = [[-a[hole], -b[hole]] for a in sits for b in sits if a < b for hole in holes]
    result = certified(formula(sits + apart), folder, "oll")
    assert (result.status, result.stats["sat_eliminated"] > 0) == ("unsatisfiable", True)


@needs_checker
@pytest.mark.kernel
@pytest.mark.parametrize("scale", [2**200, 10**5000, Fraction(1, 3)], ids=["wide", "long", "third"])
def test_weights_of_any_size(folder, scale):
    for seed in range(4):
        wcnf = random_formula(seed, 8, 30, (1, 2, 3), hard=4, weights=(1, scale, 3 * scale + 2))
        assert certified(wcnf, folder).cost == oracle.optimum(wcnf)


@needs_checker
def test_a_later_solve_proves_everything_anew(folder):
    wcnf = random_formula(3, 12, 60, (2, 3))
    solver = MaxDPLL(wcnf)
    solver.solve()
    for clause, weight in ([14, -1], 3), ([-14], None):
        solver.add_clause(clause, weight)
        wcnf.append(clause, weight)
    solver.set_weight(0, 7)
    wcnf.wght[0] = 7
    result = solver.solve(proof=folder / "proof.pbp")
    assert verified_bounds(wcnf, folder) == (result.cost, solver.solve().cost)


@needs_checker
def test_a_cutoff_a_start_and_a_gap(folder):
    wcnf = random_formula(2, 20, 200, (2, 3), weights=(2, 4, 10))
    best = MaxDPLL(wcnf).solve()
    assert certified(wcnf, folder, cutoff=best.cost - 3).lower_bound == best.cost - 2
    assert certified(wcnf, folder, start=best.model).status == "optimal"
    assert certified(wcnf, folder, start=best.model, time_limit=0).cost == best.cost
    assert certified(endless(), folder, gap=0.99).status == "satisfiable"


@needs_checker
def test_a_model_is_certified_against_its_export(tmp_path):
    for seed in range(25):
        made = RandomModel(random.Random(seed))
        if seed % 2 and made.rules:
            made.model.solve()
            (rule := next(iter(made.rules))).remove()
            del made.rules[rule]
        made.check(result := made.model.solve(proof=tmp_path / "run.pbp"))
        factor, offset = export(made.model, tmp_path / "model.opb")
        value = "INF" if result.cost is None else (result.cost - offset) / Fraction(factor)
        claim = verdict(tmp_path / "model.opb", tmp_path / "run.pbp")
        assert claim == f"BOUNDS {value} <= obj <= {value}"


@needs_checker
@pytest.mark.parametrize("stop", [None, KeyboardInterrupt])
def test_an_interrupt_leaves_a_proof_of_the_bounds_so_far(folder, stop):
    solver = MaxDPLL(wcnf := endless())

    def on_bound(_):
        if solver.interrupt() or stop:
            raise stop

    try:
        solver.solve(proof=folder / "proof.pbp", on_bound=on_bound, start=range(1, 201))
    except KeyboardInterrupt:
        assert stop
    lower, upper = verified_bounds(wcnf, folder)
    assert 0 < solver.result.lower_bound == lower < upper == solver.result.cost


@needs_full_disk
@pytest.mark.kernel
def test_a_full_disk_ends_the_solve_and_keeps_the_model():
    with pytest.raises(OSError, match=r"proof is cut short.*/dev/full") as caught:
        solve(wcnf := endless(), proof="/dev/full")
    result = caught.value.result
    assert (caught.value.errno, result.cost) == (errno.ENOSPC, oracle.cost_of(wcnf, result.model))


@needs_full_disk
def test_a_full_disk_keeps_a_models_solution_and_the_commands_answer(tmp_path, capsys):
    model = Model()
    model.maximize(model.int_var("n", 0, 9))
    with pytest.raises(OSError, match="proof is cut short") as caught:
        model.solve(proof="/dev/full")
    assert caught.value.result["n"] == 9
    (file := tmp_path / "a.wcnf").write_text("1 1 0\n")
    assert main([str(file), "--proof", "/dev/full"]) == 2
    printed = capsys.readouterr()
    assert ("\nv 1" in printed.out, "proof is cut short" in printed.err) == (True, True)


@pytest.mark.parametrize(
    ("for_solver", "for_solve", "name"),
    [
        ({"threads": 2}, {}, "threads"),
        ({"executor": Executor()}, {}, "executor"),
        ({"engine": "dp"}, {}, 'engine="dp"'),
        ({}, {"assumptions": [1]}, "assumptions"),
    ],
)
def test_what_cannot_go_with_a_proof_is_refused_by_name(tmp_path, for_solver, for_solve, name):
    with pytest.raises(ValueError, match=f"proof cannot be combined with {name}"):
        MaxDPLL(formula([[1]]), **for_solver).solve(proof=tmp_path / "run.pbp", **for_solve)
    assert list(tmp_path.iterdir()) == []


def test_other_refusals(tmp_path):
    wcnf, path = formula([], [([1], 1), ([2], 1)]), tmp_path / "run.pbp"
    next((solver := MaxDPLL(wcnf)).enumerate(block=1))
    for call, error, cause in [
        (lambda: solver.solve(proof=path), ValueError, "enumerate"),
        (lambda: MaxDPLL(wcnf).solve(proof=True), TypeError, "path of a file"),
        (lambda: MaxDPLL(wcnf).solve(proof=path / "inside"), OSError, "inside"),
        (lambda: solve(wcnf, "rc2", proof=path), TypeError, 'only backend "maxdpll"'),
        (lambda: Model().enumerate(proof=path), TypeError, "writes no proof"),
        (lambda: graphs.max_cut(nx.cycle_graph(3), proof=path), TypeError, "writes no proof"),
    ]:
        with pytest.raises(error, match=cause):
            call()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--threads", "2"], "--threads"),
        (["--backend", "rc2"], "--backend rc2"),
        (["--problem", "cut"], "is for formulas"),
        (["--proof", "a.txt"], "would overwrite"),
    ],
)
def test_the_commands_refusals(tmp_path, monkeypatch, capsys, options, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.txt").write_text("p edge 2 1\ne 1 2\n")
    try:
        code = main(["a.txt", *options, *["--proof", "run.pbp"] * ("--proof" not in options)])
    except SystemExit as ending:
        code = ending.code
    assert (code, cause in capsys.readouterr().err, len(os.listdir())) == (2, True, 1)


def test_the_log_says_what_is_left_out(folder, capsys):
    MaxDPLL(random_formula(1, 10, 60), verbose=1).solve(proof=folder / "proof.pbp")
    assert re.search("proof: left out are .*sdp.*\\n.*symmetry", capsys.readouterr().out)


def test_a_proof_from_level_4_reads_as_its_derivation(folder):
    soft = [([1], 1), ([-1, 2], 1), ([-2], 1), ([3, 4], 2), ([-3, 5], 2), ([-4, 5], 2)]
    MaxDPLL(formula([], soft), level=4).solve(proof=folder / "proof.pbp")
    text = (folder / "proof.pbp").read_text()
    assert re.search(r"% chain resolution: (\( [^)]*\) ){3}=> \( \) .*with weight 1", text)
    assert re.search(r"% cycle resolution: (\( [^)]*\) ){3}=> \( x5 \) .*with weight 2", text)


@pytest.mark.parametrize("method", ["colouring", "inconsistent_subsets", "branch_and_cut"])
def test_a_long_proof_erases_nearly_all_that_it_derives(folder, method):
    rng = random.Random(1)
    edges = [[-a, -b] for a in range(1, 251) for b in range(1, a) if rng.random() < 0.1]
    packing = formula(edges, [([v], 1) for v in range(1, 251)])
    live = []
    for work in 0.15, 0.4:
        solved(packing, folder, method, work_limit=work)
        text = re.sub(r"(?s): subproof.*?qed", "", (folder / "proof.pbp").read_text())
        derived = len(re.findall(r"(?m)^(?:rup|pol|pbc|red|ia) ", text))
        live.append((derived, derived - "".join(re.findall("del id.*", text)).count("-")))
    assert live[1][1] - live[0][1] < (live[1][0] - live[0][0]) / 3


@needs_checker
@pytest.mark.parametrize("method", METHODS)
def test_a_proof_for_a_changed_formula_is_rejected(folder, method):
    wcnf = random_formula(5, 10, 70, (2, 3), hard=8, weights=(2, 3, 7))
    result = certified(wcnf, folder, method)
    lighter, looser = wcnf.copy(), wcnf.copy()
    lighter.wght[result.falsified[0]] -= 1
    looser.soft[result.falsified[0]].append(result.model[0])
    # Here the model and its cost stay, and only the lower bound is false.
    for at in sorted(set(range(len(wcnf.soft))) - set(result.falsified)):
        (freed := wcnf.copy()).soft[at] = [1, -1]
        if oracle.optimum(freed) < result.cost:
            break
    assert oracle.optimum(freed) < result.cost
    for changed in lighter, looser, freed:
        with pytest.raises(Rejected):
            verified_bounds(changed, folder)


def rule_out_the_optimum(monkeypatch, wcnf):
    """As an unsound rule of presolve would."""
    best, make = MaxDPLL(wcnf).solve().model, Certificate.__init__

    def with_one_more_clause(self, *arguments, **options):
        make(self, *arguments, **options)
        if self.instance.variables == len(best):  # A cross-check warms up on another formula.
            self.instance.hard.append(self._numbering.inner([-literal for literal in best]))

    monkeypatch.setattr(Certificate, "__init__", with_one_more_clause)


def stop_at_the_first_model(monkeypatch, wcnf):
    """As a bound that is far too high would."""
    offer = Run.offer
    monkeypatch.setattr(Run, "offer", lambda run, *best: offer(run, *best) or run.settle())


@needs_checker
@pytest.mark.parametrize("plant", [rule_out_the_optimum, stop_at_the_first_model])
def test_the_false_optimum_of_a_planted_bug_is_rejected(folder, monkeypatch, plant):
    wcnf = random_formula(7, 10, 70, (2, 3), weights=range(1, 999))
    plant(monkeypatch, wcnf)
    result = solved(wcnf, folder, start=range(1, 11))
    assert (result.status, result.cost > oracle.optimum(wcnf)) == ("optimal", True)
    with pytest.raises(Rejected):
        verified_bounds(wcnf, folder)


@needs_checker
def test_the_checker_is_one_more_opinion(monkeypatch):
    wcnf = random_formula(7, 10, 70, (2, 3), weights=range(1, 999))
    report = crosscheck(wcnf, ["rc2", "veripb"])
    assert (report.agree, report.answers[1].status) == (True, "optimal")
    assert crosscheck(formula([[1], [-1]], [], [[[1, 2], 1]]), ["rc2", "veripb"]).agree
    if "fork" in multiprocessing.get_all_start_methods():  # Only a fork inherits the bug.
        rule_out_the_optimum(monkeypatch, wcnf)
        report = crosscheck(wcnf, ["rc2", "veripb"], shrink=False)
        assert (report.verdict, "VeriPB rejects" in str(report)) == ("disagree", True)


def test_a_missing_checker_is_named(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(FileNotFoundError, match="cargo install veripb"):
        crosscheck(formula([[1]]), ["rc2", "veripb"])
