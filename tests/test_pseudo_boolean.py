"""OPB and WBO files: their grammar, what other tools write, and what only looks like them."""

import io
import itertools
import json
import math
import operator
import re
import warnings
from decimal import Decimal

import cpmpy
import pyscipopt
import pytest
from cpmpy.tools.io.opb import write_opb
from hypothesis import given, settings
from hypothesis import strategies as st

from maxdpll_backend import MaxDPLL, read
from maxdpll_backend.adapters.cli import main
from maxdpll_backend.reader.source import FormatError

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

RELATIONS = {
    ">=": operator.ge,
    "<=": operator.le,
    "=": operator.eq,
    "!=": operator.ne,
    ">": operator.gt,
    "<": operator.lt,
}
LITERALS = st.sampled_from([1, 2, 3, 4, -1, -2, -3, -4])
FACTORS = st.integers(-4, 4) | st.integers(-9, 9).map(lambda n: Decimal(n) / 4)
SUMS = st.lists(st.tuples(FACTORS, st.lists(LITERALS, min_size=1, max_size=3)), max_size=4)
CONSTRAINTS = st.tuples(SUMS, st.sampled_from(list(RELATIONS)), st.integers(-3, 3))
POINTS = list(itertools.product([1, -1], [2, -2], [3, -3], [4, -4]))


def sum_text(terms):
    names = {x: f"x{x}" if x > 0 else f"~x{-x}" for x in range(-4, 5)}
    return " ".join(f"{factor:+} {' '.join(map(names.get, xs))}" for factor, xs in terms)


def constraint_text(constraint):
    return f"{sum_text(constraint[0])} {constraint[1]} {constraint[2]}"


def file_text(goal, rows, end=" ;"):
    header = f"* #variable= 4 #constraint= {len(rows)}\n"
    return header + "".join(f"{line}{end}\n" for line in [goal, *rows])


def value(terms, point):
    return sum(factor for factor, literals in terms if set(literals) <= set(point))


def holds(constraint, point):
    return RELATIONS[constraint[1]](value(constraint[0], point), constraint[2])


def every_cost(text):
    """Each model's values of the file's own variables, with its cost."""
    solver = MaxDPLL(read(io.StringIO(text)))
    return sorted((tuple(model[:4]), solver.cost) for model in solver.enumerate())


def optimum(text, format=None):
    return MaxDPLL(read(io.StringIO(text), format)).solve().cost


@pytest.fixture
def run(tmp_path, capsys):
    def run(text, *options, name="input"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        with warnings.catch_warnings(action="always"):
            code = main([str(tmp_path / name), *options])
        out, err = capsys.readouterr()
        return code, out.splitlines()[-3:], err

    return run


@settings(max_examples=150)
@given(SUMS, st.lists(CONSTRAINTS, min_size=1, max_size=2), st.booleans(), st.booleans())
def test_every_model_of_an_opb_file_costs_its_objective(objective, rows, maximises, semicolons):
    goal = f"{'max' if maximises else 'min'}: {sum_text(objective)}"
    text = file_text(goal, list(map(constraint_text, rows)), " ;" * semicolons)
    models = [point for point in POINTS if all(holds(row, point) for row in rows)]
    sign = -1 if maximises else 1
    assert every_cost(text) == sorted((x, sign * value(objective, x)) for x in models)


@settings(max_examples=150)
@given(
    st.lists(st.tuples(st.none() | st.integers(0, 6), CONSTRAINTS), max_size=4),
    st.none() | st.integers(0, 9),
)
def test_every_model_of_a_wbo_file_costs_what_it_breaks(rows, top):
    lines = [("" if cost is None else f"[{cost}] ") + constraint_text(row) for cost, row in rows]
    text = file_text(f"soft: {'' if top is None else top}", lines)
    costs = [
        (x, sum(math.inf if cost is None else cost for cost, row in rows if not holds(row, x)))
        for x in POINTS
    ]
    limit = math.inf if top is None else top
    assert every_cost(text) == sorted(each for each in costs if each[1] < limit)


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        ("min: -1 x1 -2 x2;\n+1 x2!=1;\n", -1),
        ("min: -1 x1 -2 x2;\n+1 x1 +1 x2 ≤ 1;\n+1 x2 ≠ 1;\n+1 x1 ≥ 0;\n", -1),
        ("min: 1 x1 2 x2 ;\n@both 1 x1 1 x2 == 2 ;\n", 3),
        ("min: +2 x1\n* between\n +3 x2 +7;\n+1 x1\n+1 x2\n>= 1; * after; more\n", 9),
        ("min: -3*a*b + 1*a;\n2*a-1*b>=0;\n", -2),
        ('min: -1 "a;b >= 1" -2 "-";\n+1 "a;b >= 1" +1 "-" <= 1;\n', -2),
        ("* indexed\nmin: -1 y[1,-2] -2 y(1) -4 y#1#2;\n+1 y(1) +1 y#1#2 <= 1;\n", -5),
        ("* #variable= 2 #constraint= 1\nmin: +3 r_a-b +2 r_a-c;\n+1 r_a-b +1 r_a-c >= 1;\n", 2),
        ("* #variable= 3 #constraint= 1\nmin: -1 e -2 e-1 -4 e-2;\n+1 e +1 e-2 <= 1;\n", -6),
        ("+1 w +1 x2 >= 2\n+1 ~w >= 1\n", None),
        ("[2] +1 x1 >= 1 ;\n[3] +1 ~x1 >= 1 ;\n", 2),
        ("soft: 2 ;\n[2] +1 x1 >= 1 ;\n[3] +1 ~x1 >= 1 ;\n", None),
    ],
)
def test_each_way_to_write_it(text, cost):
    assert optimum(text) == cost


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("+1 x1 => 1 ;", "a relation is one of"),
        ("x1 ==> +1 x2 >= 1 ;", "a relation is one of"),
        ("+1 x1 >= +1 x2 ;", "expected a bound"),
        ("+1 x1 >= ;", "expected a bound"),
        ("0 <= +1 x1 <= 1 ;", "one relation"),
        ("+1 x1 >= 1\n+1 x2 >= 1 ;", "one relation and then a `;`"),
        ("+1 x1 +1 x2 ;", "expected a constraint"),
        ("x1 x2 >= 1 ;", "expected a term"),
        ("+1 x1, +1 x2 >= 1 ;", "expected a term"),
        ("+1 x1^2 >= 1 ;", "expected a term"),
        ("+1 x1/2 >= 1 ;", "expected a term"),
        ("+1 !x1 >= 1 ;", "a relation is one of"),
        ("+1 ~~x1 >= 1 ;", "expected a term"),
        ("+1 x1 + >= 1 ;", "expected a term"),
        ("+1 x1 2 >= 1 ;", "expected a term"),
        ("row: +1 x1 >= 1 ;", "expected a term"),
        ("+1,5 x1 >= 1 ;", "ambiguous"),
        ("max: +1 x1 ;", "second objective"),
        ("[2] +1 x1 >= 1 ;", "soft constraints go with `soft:`"),
    ],
)
def test_what_is_not_in_the_grammar_is_refused(statement, cause):
    with pytest.raises(FormatError, match=f"line 3: .*{cause}"):
        optimum(f"* a comment\nmin: +1 x1 ;\n{statement}\n")


def test_a_plus_may_join_a_negative_term():
    assert optimum("* a\nmin: 3 x1 + -5 x2;\n1 x1 + -1 x2 >= 0;\n") == -2


def test_another_sign_for_not_is_named():
    with pytest.raises(FormatError, match=r"line 2: expected a term .*!x1"):
        optimum("* a\nmin: +3 !x1;\n")


def test_a_negative_cost_is_refused():
    with pytest.raises(FormatError, match="line 2: the cost '-2' is negative"):
        optimum("soft: ;\n[-2] +1 x1 >= 1 ;\n")


@pytest.mark.parametrize(
    ("text", "cost", "doubt"),
    [
        ("* a\nmin: +3 e-1 +2 e-2;\n+1 e-1 +1 e-2 >= 1;\n", 2, "line 2: 'e-1' is read as one name"),
        ("* a\nmin: 3 a-2 b;\n1 a +1 b >= 1;\n", -2, "line 2: 'a-2' is read as a difference"),
        ("* #variable= 3 #constraint= 1\nmin: 3 a-2 b;\n1 a +1 b >= 1;\n", -2, "a difference"),
        ("min: -3 tea -2 milk;\n+1 tea +1 milk <= 4;\n", -5, "could be an LP file"),
        ("max: +3 x1 +2 x2;\n+1 x1 +1 x2 <= 4;\n", -5, "could be an LP file"),
        ("* #variable= 1 #constraint= 1\nmin: +1 x1;\n+1 X1 >= 1;\n", 0, "declares 1 variables"),
        ("* a\nmin: +3 -x1;\n+1 x1 >= 1;\n", 2, r"line 2: .*a difference, but could be '\+3 ~x1'"),
        ("* a\nmin: +1 x1 +1 x2;\n+1 x1x2 >= 1;\n", 0, "line 3: 'x1x2' is read as one variable"),
        ("* a\nmin: +1 a +1 b;\n+1 a&b >= 1;\n", 0, "line 3: 'a&b' is read as one variable"),
        ("* a\nmin: +1 x1;\n+1 x01 >= 1;\n", 0, "'x1' and 'x01' are read as two variables"),
        ("min: +1 x1\n+1 x1 >= 1", 1, "line 2 has neither a `;` nor a line end"),
    ],
)
def test_a_second_reading_is_warned_of(text, cost, doubt):
    with pytest.warns(UserWarning, match=doubt):
        assert optimum(text) == cost


@pytest.mark.parametrize("end", [" ;", ""])
def test_a_file_cut_anywhere_is_never_read_in_silence(end):
    text = file_text("min: +12 x1 +3 x2 x3", ["+10 x1 +12 x2 >= 11", "+11 x3 +1 x4 >= 12"], end)
    for length in range(text.index("\n"), len(text) - 1):
        with pytest.raises((FormatError, UserWarning), match="cut short"):
            optimum(text[:length])


@pytest.mark.parametrize(
    "text",
    [
        "min: +1 x1 +2 x2",
        "min: +1 x1\n",
        "* #variable= 1 #constraint= 2\n+1 x1 >= 1\n",
        "+1 x1 >= 1",
    ],
)
def test_a_short_file_without_semicolons_is_refused(text):
    with pytest.raises(FormatError, match="cut short"):
        optimum(text)


@pytest.mark.parametrize(
    "text",
    [
        "max: +5 a +4 b;\n+a +b <= 3;\n",
        "max: 5 x1 + 4 x2;\n2 x1 + 1 x2 <= 3;\n",
        "max: 5x1 +4x2;\n2x1 +1x2 <= 3;\n",
        "max: +5 a +4 b;\n+1 a +1 b <= 3; // hours\n",
        "max: +5 a +4 b;\nhours: +1 a +1 b <= 3;\n",
        "max: +5 a +4 b;\n+1 a +1 b <= 3;\nint a;\n",
    ],
)
def test_a_file_for_lp_solve_is_refused(text):
    with pytest.raises(FormatError, match=r"LP file for lp_solve.*continuous"):
        optimum(text)


def test_the_name_or_the_format_settles_whether_it_is_lp(run):
    text = "max: +5 a +4 b;\n+a +b <= 1;\n"
    answer = (30, ["o 5", "s OPTIMUM FOUND", "v a -b"], "")
    assert run(text, name="tea.opb") == run(text, "--format", "opb", name="tea.lp") == answer
    code, _, err = run("min: +1 x1;\n+1 x1 >= 1;\n", name="tea.lp")
    assert code == 2 and "lp_solve" in err


@pytest.mark.parametrize("sense", ["minimize", "maximize"])
@pytest.mark.parametrize("costs", [(3, 5, 4, 10), (0.25, 1.5, -4, 0.5), (6, -10, 8, -3)])
def test_what_scip_writes_has_its_optimum(run, tmp_path, sense, costs):
    model = pyscipopt.Model()
    model.hideOutput()
    a, b, c, both = (model.addVar(name, vtype="B") for name in "abcd")
    model.addCons(a + b + c == 2)
    model.addCons(0.5 * c + 1.5 * both <= 1.75)
    model.addConsAnd([a, b], both)
    model.setObjective(costs[0] * a + costs[1] * b + costs[2] * c + costs[3], sense)
    model.writeProblem(str(tmp_path / "scip.opb"), verbose=False)
    model.optimize()
    code, out, err = run((tmp_path / "scip.opb").read_text())
    assert (code, float(out[0][2:])) == (30, model.getObjVal())
    assert "SCIP's comments" in err


@pytest.mark.parametrize("naming", ["restricted", "extended", "veripb"])
def test_what_cpmpy_writes_has_its_optimum(run, naming):
    x = cpmpy.boolvar(shape=3, name="pick")
    model = cpmpy.Model(cpmpy.sum(x) == 2, x[0].implies(~x[2]))
    model.maximize(5 * x[0] + 2 * x[1] + 4 * x[2])
    code, out, err = run(write_opb(model, naming=naming))
    assert (code, out[0], err) == (30, "o 7", "")


def test_helper_variables_stay_out_of_the_answer(run):
    text = "min: +1 x1 +1 x2 +3 x3 ;\n+2 x1 x2 +2 x2 x3 +1 x1 >= 2 ;\n"
    assert run(text) == (30, ["o 2", "s OPTIMUM FOUND", "v x1 x2 -x3"], "")
    assert json.loads(run(text, "--json")[1][0])["model"] == [1, 2, -3]
    wcnf = read(io.StringIO(text))
    assert (wcnf.nv, wcnf.names) == (5, {1: "x1", 2: "x2", 3: "x3"})


def test_an_odd_name_stays_one_word(run):
    assert run('min: -1 "-a" +1 "b c" ;\n')[1][-1] == 'v "-a" -"b c"'


@pytest.mark.parametrize("backend", ["maxdpll", "rc2"])
def test_without_an_objective_a_model_is_the_answer(run, backend):
    text = "+1 x1 +1 x2 = 1 ;\n+1 ~x1 >= 1 ;\n"
    assert run(text, "--backend", backend) == (10, ["s SATISFIABLE", "v -x1 x2"], "")
    assert run(text + "+1 x1 >= 1 ;\n", "--backend", backend) == (20, ["s UNSATISFIABLE"], "")
    answer = json.loads(run(text, "--json")[1][0])
    assert (answer["status"], answer["cost"], answer["model"]) == ("satisfiable", None, [-1, 2])


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        ("soft: 9 ;\n[4] +1 x1 +1 x2 +1 x3 = 1 ;\n[5] +1 x1 x2 >= 1 ;\n", "4"),
        ("# vartype=SPIN\n0 0 1\n0 1 -2.5\n", "-3.5"),
    ],
)
def test_check_reads_the_same_files(tmp_path, capsys, text, cost):
    (tmp_path / "input").write_text(text)
    assert main(["check", str(tmp_path / "input")]) == 0
    assert re.search(f"rc2 +optimal +{cost} ", capsys.readouterr().out)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("p gcnf 2 2 1\n{0} 1 2 0\n{1} -1 0\n", "gcnf"),
        ("c two goals\nh 1 2 0\no1 3 -1 0\no2 4 -2 0\n", "mcnf"),
        pytest.param("h 1 2 0\n" * 20_000 + "o1 3 -1 0\n", "mcnf", id="late objectives"),
        ("p mcnf\nh 1 2 0\n", "mcnf"),
        ("queens 2 2 1 9\n2 2\n2 0 1 0 1\n0 0 5\n", "wcsp"),
        ("colours 2 3 1 9\n3 3\n1 0 0 1\n1 0\n", "wcsp"),
        ("54 2 2 1 9\n2 2\n1 0 0 1\n1 0\n", "wcsp"),
        ("Maximize obj: 2 a + b\nst\n a + b <= 1\nBinary\n a b\nEnd\n", "LP file"),
        ("/* hours */\nmax: 2 a;\n+1 a <= 1;\n", "LP file"),
        ("* made here\nNAME one\nROWS\n N obj\nCOLUMNS\n a obj 1\nENDATA\n", "MPS file"),
    ],
)
def test_a_format_that_is_not_read_is_named(text, name):
    with pytest.raises(FormatError, match=f"this is .*{name}"):
        optimum(text)


@pytest.mark.parametrize("comment", ["c k = 3", "created with k=3", "c min: +1 x1 ;", "# k = 3;"])
def test_a_comment_does_not_make_a_wcnf_opb(comment):
    assert optimum(f"{comment}\nh 1 0\n2 -1 0\n") == 2
