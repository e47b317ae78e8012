"""The portfolio: its choices, components, threads beside each other, and `verbose`."""

import itertools
import os
import random
import re
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import (
    formula,
    formulas,
    literals_of,
    optimum,
    random_formula,
    solve_with,
    ticks_by_method,
    with_rows,
)

from maxdpll_backend import MaxDPLL
from maxdpll_backend._formula.problem import Problem
from maxdpll_backend._kernel import METHODS
from maxdpll_backend._solve.kernel import Kernel
from maxdpll_backend._solve.run import FOREVER, MILLISECOND, Run
from maxdpll_backend.adapters._generators import families, rewritings
from maxdpll_backend.adapters.cli import main
from maxdpll_backend.rc2 import RC2, RC2Stratified

ENDLESS = random_formula(2, 200, 3000, (3,))


def max_one(seed, variables, clauses):
    hard = random_formula(seed, variables, clauses, (3,), hard=clauses).hard
    return formula(hard, [([v], 1) for v in range(1, variables + 1)])


def band(variables, width):
    rng = random.Random(0)
    rows = (rng.sample(range(v, v + width), 2) for v in range(1, variables) for _ in range(6))
    return formula(soft=[([rng.choice((v, -v)) for v in row], rng.randint(1, 9)) for row in rows])


def set_cover():
    rng = random.Random(1)
    hard = [rng.sample(range(1, 151), 6) for _ in range(150)]
    return formula(hard, [([-v], rng.randint(1, 20)) for v in range(1, 151)])


@pytest.mark.parametrize(
    ("wcnf", "method"),
    [
        (random_formula(1, 70, 800), "sdp"),
        (random_formula(1, 35, 500, (3,)), "inconsistent_subsets"),
        (band(1500, 8), "bucket_elimination"),
        (formula(random_formula(1, 3000, 6000, (3,), hard=6000).hard, [([1], 1)]), "oll"),
        (set_cover(), "branch_and_cut"),
    ],
    ids=["max2sat", "max3sat", "band", "max-one", "set cover"],
)
def test_it_needs_at_most_a_few_times_the_work_of_the_method_that_suits(wcnf, method):
    with Kernel(alone := Run(Problem(wcnf), [])) as kernel:
        kernel.advance(method, FOREVER)
    result = MaxDPLL(wcnf).solve(work_limit=0.01 + 10 * alone.ticks / 1e9)
    assert (result.status, result.cost) == ("optimal", alone.problem.given_cost(alone.upper))
    assert METHODS[method][0] in result.stats["engines"]
    assert method == "oll" or method in result.stats["methods"]


@pytest.mark.kernel
@given(formulas() | with_rows(), st.booleans(), st.sampled_from([1, 5000]), st.data())
def test_it_agrees_with_brute_force_however_short_its_turns(wcnf, presolve, ticks, data):
    assumptions = data.draw(st.lists(literals_of(wcnf), max_size=2))
    cost, _ = solve_with(None, wcnf, assumptions, presolve=presolve, ticks=ticks)
    assert cost == optimum(wcnf, assumptions)


@pytest.mark.kernel
@pytest.mark.parametrize("threads", [1, 2])
def test_methods_that_take_short_turns_share_one_answer(threads):
    together = 0
    for seed in range(8):
        wcnf = max_one(seed, 80, 270)
        cost, stats = solve_with(None, wcnf, threads=threads, ticks=10**5 * threads**4)
        assert cost == MaxDPLL(wcnf, level=4).solve().cost
        together += {"cores", "dpll"} <= set(stats["engines"])
    assert together >= 4


@pytest.mark.parametrize("missing", ["inconsistent_subsets", "local_search", "maxcdcl", "oll"])
def test_no_one_method_is_needed(missing):
    for wcnf in (random_formula(1, 22, 200, (3,)), max_one(1, 50, 150)):
        with Kernel(run := Run(Problem(wcnf), []), left_out=[missing]) as kernel:
            kernel.advance(None, FOREVER)
            assert missing not in ticks_by_method(kernel)
        assert run.lower == run.best == MaxDPLL(wcnf, level=4).solve().cost


def test_a_long_search_tries_other_proofs_than_its_first_guess():
    with Kernel(Run(Problem(ENDLESS), [])) as kernel:
        kernel.advance(None, 500 * MILLISECOND)
        methods = ticks_by_method(kernel).keys() - {"planning"}
    assert sum(METHODS[method][1] for method in methods) > 1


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
    assert {"components", "sdp", "inconsistent_subsets", "colouring"} <= set(
        result.stats["methods"]
    )


def test_one_thread_repeats_its_turns():
    wcnf = rewritings.side_by_side(mixed_parts())
    first, second = MaxDPLL(wcnf).solve(), MaxDPLL(wcnf).solve()
    assert (second, second.stats) == (first, first.stats)


@pytest.mark.kernel
@given(
    st.lists(formulas(max_variables=5, max_soft=12) | with_rows(), min_size=2, max_size=4),
    st.sampled_from(["components", None]),
    st.sampled_from([(1, 1), (1, FOREVER), (3, FOREVER)]),
)
def test_components_agree_with_brute_force(pieces, method, threads_and_ticks):
    (threads, ticks), costs = threads_and_ticks, list(map(optimum, pieces))
    wcnf = rewritings.side_by_side(pieces)
    cost, _ = solve_with(method, wcnf, presolve=["hardened_by_top"], threads=threads, ticks=ticks)
    assert cost == (None if None in costs else sum(costs))


@pytest.mark.parametrize("threads", [1, 2])
def test_a_part_without_a_proof_does_not_hold_up_the_others(threads):
    easy = random_formula(1, 50, 400)
    least = MaxDPLL(easy).solve().cost
    solver = MaxDPLL(rewritings.side_by_side([ENDLESS, easy]), threads=threads)
    result = solver.solve(time_limit=60, on_bound=lambda b: b >= least and solver.interrupt())
    assert (result.status, result.lower_bound >= least) == ("satisfiable", True)


@pytest.mark.kernel
@pytest.mark.parametrize("method", ["inconsistent_subsets", "components", None])
def test_the_threads_may_change_at_every_turn(method):
    parts = [random_formula(seed, 32, 400, (3,)) for seed in range(1 + (method == "components"))]
    kernel = Kernel(Run(Problem(rewritings.side_by_side(parts)), []))
    threads = itertools.cycle([4, 1, 3, 2])
    while not kernel.run.is_settled:
        kernel.advance(method, 2 * MILLISECOND, next(threads))
    assert kernel.run.upper == sum(MaxDPLL(part, level=4).solve().cost for part in parts)


def system_threads():
    return set(os.listdir("/proc/self/task"))


@pytest.mark.skipif(sys.platform != "linux", reason="it counts threads in /proc")
@pytest.mark.parametrize("parts", [1, 2])
def test_it_runs_as_many_threads_as_asked_and_ctrl_c_leaves_none_behind(parts):
    def strike_once_all_run():
        seen.append(system_threads() - before)
        if len(seen[-1]) >= 2:
            raise KeyboardInterrupt

    MaxDPLL(ENDLESS, threads=2).solve(work_limit=0.01)  # A sanitizer starts one of its own.
    wcnf = rewritings.side_by_side([ENDLESS] * parts)
    before, seen = system_threads(), []
    run = Run(Problem(wcnf), [], is_interrupted=strike_once_all_run, most_ticks=10**10)
    with Kernel(run) as kernel, pytest.raises(KeyboardInterrupt):
        kernel.advance(None, FOREVER, 3)
    assert len(seen[-1]) == 2
    # A thread that has been joined may stay listed for a moment.
    assert any(not system_threads() & seen[-1] for _ in range(10**5))


@pytest.mark.parametrize("strike", [1, 2, 3])
def test_ctrl_c_on_several_threads_leaves_the_solver_usable(strike):
    def count(_):
        if next(changes) == strike:
            raise KeyboardInterrupt

    wcnf, changes = random_formula(1, 36, 450, (3,), (1, 2, 3)), itertools.count(1)
    solver = MaxDPLL(wcnf, threads=2)
    with pytest.raises(KeyboardInterrupt):
        solver.solve(on_model=count, on_bound=count, work_limit=100)
    assert solver.solve().cost == solve_with("inconsistent_subsets", wcnf)[0]


def relaxed_and_split():
    plain = [random_formula(seed, 40, 300, weights=(0.5, 1.5)) for seed in (1, 2)]
    return rewritings.relaxed(random.Random(0), rewritings.side_by_side(plain))


@pytest.mark.parametrize("kind", [RC2, RC2Stratified])
def test_verbose_tells_of_presolve_methods_and_bounds(kind, capsys):
    kind(relaxed_and_split()).compute()
    assert capsys.readouterr().out == ""
    solver = kind(relaxed_and_split(), verbose=1)
    solver.compute()
    lines = capsys.readouterr().out.split("c method ")[0].splitlines()
    assert all(re.match(r"c \d+\.\d{3} s  ", line) for line in lines)
    text = "\n".join(lines)
    assert re.search(r"presolve: (79|80) of 680 variables .*relaxers \d+", text)
    for method in ("components", "sdp"):
        assert re.search(rf"{method}: lower bound [\d.]+, best ([\d.]+|none)", text)
    assert lines[-1].endswith(f"optimal: lower bound {solver.cost}, best {solver.cost}")


@pytest.mark.parametrize("as_json", [False, True])
def test_the_verbose_flag_keeps_the_answer_readable(as_json, tmp_path, capsys):
    random_formula(1, 40, 300).to_file(path := str(tmp_path / "formula.wcnf"))
    assert main([path, "--verbose", *["--json"] * as_json]) == 30
    out, err = capsys.readouterr()
    assert "sdp: lower bound" in (err if as_json else out)
    assert {line[0] for line in out.splitlines()} == set("{" if as_json else "cosv")


def test_a_plan_that_is_never_carried_out_names_no_engine():
    wcnf = families.max_sat(random.Random(1), lambda: 1, 150, 1500, 3)
    stats = MaxDPLL(wcnf).solve(work_limit=0.05).stats
    assert "dp" not in stats["engines"] and "bucket_elimination" not in stats["methods"]
    assert "inconsistent_subsets" in stats["methods"]
