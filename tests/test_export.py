"""Exported files are read back by other people's readers."""

import io
from decimal import Decimal
from fractions import Fraction

import pyscipopt
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import cost_of, formula, formulas, optimum
from pysat.formula import WCNF

from maxdpll_backend import MaxDPLL
from maxdpll_backend.adapters import export


@st.composite
def problems(draw):
    kinds = [
        st.integers(-5, 9),
        st.integers(1, 4).map(lambda n: 6 * n),
        st.integers(-50, 50).map(lambda n: Decimal(n) / 20),
        st.fractions(-2, 2, max_denominator=7),
    ]
    wcnf = draw(formulas(5, max_soft=8, max_hard=2, weights=draw(st.sampled_from(kinds))))
    literals = draw(st.lists(st.integers(-wcnf.nv, wcnf.nv).filter(bool), max_size=10))
    weights = [draw(st.integers(-2, 5)) for _ in literals]
    wcnf.atms = [[literals, draw(st.integers(0, 6)), weights]]
    return wcnf


def text_of(wcnf, format):
    export(wcnf, stream := io.StringIO(), format)
    return stream.getvalue()


@pytest.mark.parametrize("format", ["wcnf", "old-wcnf"])
@settings(max_examples=30)
@given(problems())
def test_pysat_reads_a_wcnf_with_the_same_optimum(format, wcnf):
    factor, offset = export(wcnf, stream := io.StringIO(), format)
    back = WCNF(from_string=stream.getvalue())
    assert all(type(weight) is int and weight > 0 for weight in back.wght)
    result = MaxDPLL(back).solve()
    assert optimum(wcnf) == (None if result.cost is None else result.cost * factor + offset)


@pytest.mark.parametrize("suffix", ["opb", "lp", "mps"])
@settings(max_examples=30)
@given(problems())
def test_scip_reads_a_program_with_the_same_optimum(tmp_path, suffix, wcnf):
    path = tmp_path / f"problem.{suffix}"
    factor, offset = export(wcnf, path)
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(path))
    scip.optimize()
    if (best := optimum(wcnf)) is None:
        assert scip.getStatus() == "infeasible"
        return
    assert scip.getObjVal() * factor + offset == pytest.approx(float(best))
    true = {each.name for each in scip.getVars() if scip.getVal(each) > 0.5}
    assert cost_of(wcnf, [v if f"x{v}" in true else -v for v in range(1, wcnf.nv + 1)]) == best


@pytest.mark.filterwarnings("ignore:.*(exported numbers|LP readers)")
def test_each_format_to_the_letter():
    wcnf = formula([[1, -2]], [([-1], 2), ([1, 2], 2**70)])
    assert text_of(wcnf, "wcnf") == f"h 1 -2 0\n2 -1 0\n{2**70} 1 2 0\n"
    assert text_of(wcnf, "old-wcnf").startswith(f"p wcnf 2 3 {2**70 + 3}\n{2**70 + 3} 1 -2 0\n")
    assert text_of(wcnf, "opb").splitlines() == [
        "* #variable= 3 #constraint= 2 #equal= 0 intsize= 71",
        f"min: +2 x1 +{2**70} x3 ;",
        "+1 x1 -1 x2 >= 0 ;",
        "+1 x1 +1 x2 +1 x3 >= 1 ;",
    ]
    assert f" cost: +2 x1 +{2**70} x3\n" in text_of(wcnf, "lp")


def test_an_at_most_constraint_is_one_row():
    wcnf = formula(soft=[([-1], 1)], at_most=[[list(range(1, 2001)), 1]])
    assert text_of(wcnf, "opb").startswith("* #variable= 2000 #constraint= 1 #equal= 0 ")
    lines = text_of(wcnf, "lp").splitlines()
    assert sum("<=" in line for line in lines) == 1
    assert max(map(len, lines)) < 255


def test_scaling_is_stated_in_the_file():
    wcnf = formula(soft=[([1], Fraction(1, 3)), ([], -1)])
    assert text_of(wcnf, "wcnf").startswith("c original cost = cost here * 1/3 + -1\n")


def test_a_refused_export_leaves_the_file_alone(tmp_path):
    path = tmp_path / "kept.wcnf"
    path.write_text("kept")
    with pytest.raises(ValueError, match="soft clause 0"):
        export(formula(soft=[([1], float("nan"))]), path)
    with pytest.raises(ValueError, match="format is one of wcnf, old-wcnf, opb, lp"):
        export(formula(), path, "xml")
    assert path.read_text() == "kept"


def test_intsize_counts_the_bits_of_the_largest_sum_with_its_bound():
    wcnf = formula(soft=[([-1], 1)], at_most=[[[1, 2, 3], 9, [3, 5, 7]]])
    assert text_of(wcnf, "opb").splitlines()[0].endswith("#equal= 0 intsize= 5")


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize(
    ("format", "fitting", "too_long"),
    [
        ("wcnf", 2**63 - 3, 2**63 - 1),
        ("old-wcnf", 2**63 - 3, 2**63 - 2),
        ("wcnf", 1e-18, 1e-19),
        ("opb", 2**53 - 2, 2**53 - 1),
        ("lp", 2**53 - 2, 2**53 - 1),
        ("lp", 0.30000000000000004, Decimal("0.300000000000000041")),
        ("lp", 1e-8, 1e-10),
    ],
)
def test_numbers_past_what_readers_hold_are_warned_of(format, fitting, too_long):
    text_of(formula([[1, 2]], [([-1], fitting), ([-2], 1)]), format)
    with pytest.warns(UserWarning, match="exported") as caught:
        text_of(formula([[1, 2]], [([-1], too_long), ([-2], 1)]), format)
    assert [each.filename for each in caught] == [__file__]


@pytest.mark.parametrize("format", ["opb", "lp"])
def test_a_long_row_is_warned_of(format):
    wcnf = formula(at_most=[[[1, 2, 3], 2**60, [2**59, 2**59 + 1, 3]]])
    with pytest.warns(UserWarning, match="62 bits"):
        text_of(wcnf, format)
