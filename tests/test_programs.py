"""LP and MPS files, in both directions, with SCIP and HiGHS as the other party."""

import io
import json
import random
from decimal import Decimal
from fractions import Fraction

import highspy
import pyscipopt
import pytest
from random_models import BACKENDS, RandomModel

from maxdpll_backend import MaxDPLL
from maxdpll_backend.adapters import Model, export, read_model
from maxdpll_backend.adapters.cli import main

both_formats = pytest.mark.parametrize("suffix", ["lp", "mps"])
capped = pytest.mark.filterwarnings("ignore:.*lack a bound")

DEPOTS = """\\ a comment
Maximize
 profit: 3 open + 0.1 trucks[1] - 2.5 late + 7
Subject To
 cap: 2 open + 3 trucks[1] - late <= 10.5
 -2 <= trucks[1] - 4 open <= 3
Bounds
 trucks[1] <= 40
General
 trucks[1]
Binary
 open
End
"""
FIXED = """NAME          BLANKS
OBJSENSE
    MAX
ROWS
 N  gain
 E  my row
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    my x      gain      2              my row    1
    MARKER    'MARKER'                 'INTEND'
RHS
              my row    9              gain      -1
RANGES
    R         my row    -4
BOUNDS
 UP B         my x      7
ENDATA
"""


def solved(text, **options):
    return read_model(io.StringIO(text), **options).solve()


def scip_with(path):
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(path))
    return scip


def scips_optimum(scip):
    scip.optimize()
    return scip.getObjVal() if scip.getStatus() == "optimal" else None


def highs_with(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    return highs


def highs_optimum(highs):
    highs.run()
    is_solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue() if is_solved else None


def random_program(rng):
    """With open bounds, slacks and a minimax. Its objective is bounded."""
    scip = pyscipopt.Model()
    scip.hideOutput()
    sense = rng.choice([1, -1])
    ends = [(0, 1), (0, 1), (-3, 4), (2, 2), (0, 50), (0, None), (-2, None)]
    x = [scip.addVar(f"x{at}", "I", *rng.choice(ends)) for at in range(rng.randint(1, 4))]
    costs = [rng.randint(-4 * (each.getUbOriginal() < 99), 5) / 2 for each in x]
    cost = pyscipopt.quicksum(c * each for c, each in zip(costs, x, strict=True)) + rng.randint(
        -3, 3
    )

    def total():
        return pyscipopt.quicksum(
            rng.choice([-2, -1, 1, 1, 3, 0.5]) * v for v in rng.sample(x, rng.randint(1, len(x)))
        )

    for at in range(rng.randint(1, 3)):
        left, side = total(), rng.randint(-2, 9)
        for sign in rng.choice([[], [], [1], [-1], [1, -1]]):
            slack = scip.addVar(f"s{at}_{sign + 1}", "C", 0, rng.choice([None, None, 2.5]))
            left, cost = (
                left + sign * rng.choice([1, 2]) * slack,
                cost + rng.choice([0, 1, 3]) * slack,
            )
        scip.addCons(
            rng.choice([left <= side, left >= side, left == side, side - 3 <= (left <= side)])
        )
    if rng.random() < 0.4:
        cost += 2 * (worst := scip.addVar("worst", "C", rng.choice([0, -5])))
        scip.addConss([worst >= total() for _ in range(2)])
    scip.setObjective(sense * cost, "minimize" if sense > 0 else "maximize")
    return scip


@capped
@both_formats
def test_what_scip_writes_has_scips_optimum(suffix, tmp_path):
    compared = 0
    for seed in range(120):
        scip = random_program(random.Random(seed))
        scip.writeProblem(str(path := tmp_path / f"random.{suffix}"), verbose=False)
        try:
            result = read_model(path).solve(BACKENDS[seed % 12] if seed % 12 < 5 else "maxdpll")
        except ValueError as error:
            assert "the constraints imply none" in str(error) or "continuous" in str(error)
            continue
        compared += 1
        if result.values is not None:
            checker = scip_with(path)
            solution = checker.createSol()
            for variable in checker.getVars():
                solution[variable] = float(result[variable.name])
            assert checker.checkSol(solution, original=True)
        best = scips_optimum(scip)
        assert (
            result.objective is None
            if best is None
            else float(result.objective) == pytest.approx(best, abs=1e-4)
        )
    assert compared > 80


@both_formats
def test_others_read_an_exported_model_to_the_same_optimum(suffix, tmp_path):
    for seed in range(40):
        made = RandomModel(random.Random(seed), sizes=(1, 2, 3, 12, 40))
        factor, offset = export(made.model, path := tmp_path / f"model.{suffix}")
        best, back = next(iter(made.objectives()), None), read_model(path).solve()
        others = [scips_optimum(scip_with(path)), highs_optimum(highs_with(path))]
        if best is None:
            assert [back.objective, *others] == [None] * 3
            continue
        assert back.objective == best and others == pytest.approx([float(best)] * 2, abs=1e-4)
        assert best * factor + offset == MaxDPLL(made.model.to_wcnf()).solve().cost


@both_formats
def test_exported_names_stay_text(suffix, tmp_path):
    model = Model()
    names = [
        "load",
        "x1",
        ("Ada", "Mon"),
        "a b",
        "a_b",
        "End",
        "info",
        7,
        "7",
        "Zoë\n",
        "",
        "RHS",
        "e1",
    ]
    for at, x in enumerate(model.vars(names).values()):
        model.add(x ^ model["load"], weight=at + 1)
        model.add(x + 2 * model["load"] <= 3 - at % 2, label="cost" if at else "first row")
    model.minimize(Fraction(1, 3) * model["load"] + 5)
    factor, _ = export(model, path := tmp_path / f"model.{suffix}")
    best = model.solve().objective / factor
    assert factor == Fraction(1, 3) and read_model(path).solve().objective == best
    assert [scips_optimum(scip_with(path)), highs_optimum(highs_with(path))] == pytest.approx(
        [best] * 2
    )
    program = highs_with(path).getLp()
    assert {"load", "x1", "Ada(Mon)", "a_b", "a_b_2", "Zoe_"} <= set(program.col_names_)
    assert program.row_names_[:2] == ["first_row", "cost_2"]


def test_names_sense_constant_and_exact_numbers():
    result = solved(DEPOTS)
    assert result.values == {"open": True, "trucks[1]": 2, "late": 0}
    assert (result.objective, type(result.objective)) == (Decimal("10.2"), Decimal)
    fine = "Maximize\n x\nSubject To\n 1.00000000000000000001 x <= 3\nGeneral\n x\nEnd\n"
    assert solved(fine).objective == 2
    assert solved(FIXED).values == {"my x": 7} and solved(FIXED).objective == 15


def test_a_variable_may_be_named_as_a_section_is():
    text = (
        "Minimize\n obj:\n bin + end\nSubject To\n c: 2 bin +\n end >= 1\nBinary\n bin\n end\nEnd\n"
    )
    assert solved(text).objective == 1


def test_a_model_from_opb_and_wbo():
    result = solved("max: +3 tea +2 tea ~milk ;\n+1 tea +1 milk = 1 ;\n")
    assert (result.values, result.objective) == ({"tea": True, "milk": False}, 5)
    soft = "soft: %d ;\n[2] +1 x1 >= 1 ;\n[3] +1 ~x1 >= 1 ;\n"
    assert (solved(soft % 3).violated, solved(soft % 2).status) == (
        ["constraint 1"],
        "unsatisfiable",
    )


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (DEPOTS, "General\n trucks[1]\n", "", r"'trucks\[1\]'.* continuous"),
        (DEPOTS, "- 2.5 late", "+ 2.5 late", "unbounded.*'late'"),
        (DEPOTS, "<= 10.5", "<= 10.5 open", "line 5: .*one number"),
        (DEPOTS, "<= 10.5", "<= 10,5", "line 5"),
        (DEPOTS, "+ 7", "+ [ open ^ 2 ] / 2", "line 3: products"),
        (DEPOTS, "cap:", "cap: open = 1 ->", "line 5: the indicator constraint 'cap'"),
        (DEPOTS, "End", "SOS\n s: S1:: open:1\nEnd", "line 14: .*not supported"),
        (DEPOTS, "3 open", "nan open", "line 3"),
        (DEPOTS, "End", "End\nMinimize", "line 14"),
        (FIXED.replace("my ", "my_"), "ENDATA\n", "", "cut short"),
        (
            FIXED.replace("my ", "my_"),
            "my_row    1",
            "other     1",
            "line 9: there is no row 'other'",
        ),
        (FIXED.replace("my ", "my_"), " UP ", " SC ", "line 16: a bound is one of"),
        (
            "Minimize\n x\nSubject To\n 2 x - 3 y = 1\nGeneral\n x y\nEnd\n",
            "",
            "",
            "'x' has no upper",
        ),
        ("max: 3 x + 2 y;\nc1: x + y <= 4;\n", "", "", "lp_solve"),
        ("p cnf 1 1\n1 0\n", "", "", "CNF or WCNF formula, not an LP"),
    ],
)
def test_a_refusal_names_its_cause_and_place(text, old, new, message):
    with pytest.raises(ValueError, match=message):
        solved(text.replace(old, new))


@pytest.mark.parametrize(
    ("text", "old", "new", "message", "objective"),
    [
        (DEPOTS, "End\n", "", "cut short", Decimal("10.2")),
        (FIXED, " UP B         my x      7\n", "", "'my x', are read as binary", None),
        (FIXED, "OBJSENSE\n    MAX", "*SENSE:Maximize", "PuLP's comment", 15),
        (FIXED, "my x      7", "my x      -7", "negative upper bound", None),
        (
            "Minimize\n x\nSubject To\n 2 x >= 5\nGeneral\n x\nEnd\n",
            "",
            "",
            "'x' is from 0 to 3",
            3,
        ),
    ],
)
def test_a_second_reading_is_warned_of(text, old, new, message, objective):
    with pytest.warns(UserWarning, match=message):
        assert solved(text.replace(old, new)).objective == objective


def test_the_command_line(tmp_path, capsys):
    (path := tmp_path / "input").write_text(DEPOTS)
    assert main([str(path)]) == 30
    lines = capsys.readouterr().out.splitlines()
    assert lines[-3:] == ["o 10.2", "s OPTIMUM FOUND", "v open=1 trucks[1]=2 late=0"]
    assert main([str(path), "--json", "--backend", "highs"]) == 30
    found = json.loads(capsys.readouterr().out)
    assert (found["objective"], found["values"]) == (10.2, {"open": 1, "trucks[1]": 2, "late": 0})
    assert main(["check", str(path), "--backend", "highs", "--backend", "cpsat"]) == 0
    assert main([str(path), "--format", "mps"]) == 2


@pytest.mark.parametrize(("name", "optimum"), [("p0282", 258411), ("gt2", 21166)])
def test_miplibs_own_files(shared, name, optimum):
    assert read_model(shared / f"field/native/{name}.mps.gz").solve().objective == optimum
