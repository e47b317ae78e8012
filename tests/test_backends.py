"""One conformance suite, which every backend passes."""

import copy
import itertools
import random
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import cost_of, formula, formulas, optimum, random_formula
from pysat.examples.rc2 import RC2
from pysat.formula import CNF
from random_models import BACKENDS

from maxdpll_backend import MaxDPLL, Result
from maxdpll_backend.adapters import WrongAnswer, solve


def a_callable(wcnf, time_limit=None):
    return MaxDPLL(wcnf).solve(time_limit=time_limit)


every_backend = pytest.mark.parametrize("backend", [*BACKENDS, a_callable])
every_mip_solver = pytest.mark.parametrize("backend", ["scip", "highs", "cpsat"])


def assert_conforms(wcnf, backend):
    before = copy.deepcopy(vars(wcnf))
    result, best = solve(wcnf, backend), optimum(wcnf)
    assert vars(wcnf) == before
    assert type(result) is Result
    if best is None:
        assert result == Result("unsatisfiable")
        return
    assert [abs(literal) for literal in result.model] == list(range(1, wcnf.nv + 1))
    assert result.cost == cost_of(wcnf, result.model)
    assert result.cost == sum(wcnf.wght[position] for position in result.falsified)
    assert result.lower_bound <= best <= result.cost
    assert (result.status == "optimal") == (result.lower_bound == result.cost)
    assert result.status == "optimal" or result.stats["inexact"]


@every_backend
@settings(max_examples=25)
@given(formulas(max_variables=6, max_soft=12))
def test_weighted_hard_empty_repeated_and_huge(backend, wcnf):
    assert_conforms(wcnf, backend)


@every_backend
@settings(max_examples=25)
@given(formulas(6, max_soft=10, max_hard=2, weights=st.integers(-5, 5)), st.data())
def test_negative_weights_and_linear_rows(backend, wcnf, data):
    literals = st.integers(-wcnf.nv, wcnf.nv).filter(bool)
    base = data.draw(st.sampled_from([0, 1, 10**7, 2**70]))
    weights = st.integers(-2, 4).map(lambda small: base + small)
    for terms in data.draw(st.lists(st.lists(st.tuples(literals, weights)), max_size=2)):
        bound = len(terms) // 2 * base + data.draw(st.integers(-1, 4))
        wcnf.atms.append([[term[0] for term in terms], bound, [term[1] for term in terms]])
    assert_conforms(wcnf, backend)


@every_backend
@pytest.mark.parametrize(
    "wcnf",
    [
        formula(),
        formula(nv=3),
        formula(hard=[[]], soft=[([1], 1), ([2], 2)]),
        formula(hard=[[1], [-1]]),
        formula(soft=[([], 4), ([], -1), ([1, -1], -3), ([2, 2], 0)]),
        formula(soft=[([v], v) for v in range(1, 11)], at_most=[[list(range(1, 11)), 1]]),
        formula(soft=[([1, 2, 3, 4, 5], -2), ([1], 1), ([2], 2)]),
    ],
)
def test_edge_cases(backend, wcnf):
    assert_conforms(wcnf, backend)


@every_backend
@pytest.mark.parametrize("kind", [float, Decimal, Fraction])
def test_costs_are_exact_and_of_the_callers_kind(backend, kind):
    wcnf = formula([[-1], [-2]], [([1], kind("0.1")), ([2], kind("0.2"))])
    result = solve(wcnf, backend)
    assert (result.status, result.cost, type(result.cost)) == ("optimal", kind("0.3"), kind)


@every_backend
def test_numpy_integers_and_a_plain_cnf(backend):
    wcnf = formula(soft=[(np.array([1]), np.int64(2)), (np.array([-1]), np.int64(3))])
    assert solve(wcnf, backend).model == [-1]
    assert solve(CNF(from_clauses=[[1], [-1], [-1]]), backend).cost == 1


@every_backend
@pytest.mark.parametrize("time_limit", [0, 0.2])
def test_a_time_limit_leaves_a_true_model_and_bound(backend, time_limit):
    wcnf = random_formula(1, 200, 2000, lengths=(3,), weights=(1, 2, 3))
    result = solve(wcnf, backend, time_limit=time_limit)
    assert result.status in ("satisfiable", "unknown")
    assert 0 <= result.lower_bound < cost_of(wcnf, range(1, 201))
    if result.model is not None:
        assert result.lower_bound < result.cost == cost_of(wcnf, result.model)


@pytest.mark.parametrize("backend", ["rc2", "sat"])
def test_a_time_limit_ends_one_long_sat_call(backend):
    pigeons = [range(15 * pigeon + 1, 15 * pigeon + 16) for pigeon in range(16)]
    holes = zip(*pigeons, strict=True)
    apart = [[-a, -b] for hole in holes for a, b in itertools.combinations(hole, 2)]
    assert solve(formula(pigeons + apart), backend, time_limit=0.1).status == "unknown"


@every_backend
def test_bad_input_is_refused(backend):
    with pytest.raises(ValueError, match="soft clause 0"):
        solve(formula(soft=[([1], float("nan"))]), backend)
    with pytest.raises(ValueError, match="time_limit"):
        solve(formula(), backend, time_limit=-1)
    with pytest.raises(TypeError, match="PySAT"):
        solve("file.wcnf", backend)
    with pytest.raises(TypeError, match="no_such_option"):
        solve(formula(), backend, no_such_option=1)


@every_backend
def test_a_problem_translates_itself_and_its_result(backend):
    class Wish:
        def to_wcnf(self):
            return formula([[-1]], [([1], 7)])

        def interpret(self, result):
            return f"given up: {result.falsified}"

    assert solve(Wish(), backend) == "given up: [0]"


def test_an_unknown_backend_is_refused():
    with pytest.raises(ValueError, match="one of maxdpll, rc2, scip, sat"):
        solve(formula(), "gurobi")
    with pytest.raises(TypeError, match="callable"):
        solve(formula(), 3)


def test_options_reach_the_backend():
    wcnf = formula(soft=[([1], 1)])
    assert solve(wcnf, level=1, assumptions=[-1]).cost == 1
    with pytest.raises(ValueError, match="no parameter 'limits/none'"):
        solve(wcnf, "scip", parameters={"limits/none": 1})
    for backend in "highs", "cpsat":
        with pytest.raises(ValueError, match="no parameter 'none'"):
            solve(wcnf, backend, parameters={"none": 1})


@every_mip_solver
def test_a_gap_holds_after_the_margin_on_the_bound(backend):
    wcnf = random_formula(1, 25, 150, lengths=(2,), weights=(11, 17, 29))
    result, best = solve(wcnf, backend, gap=0.5, seed=3), solve(wcnf).cost
    assert result.cost / 2 <= result.lower_bound <= best <= result.cost


@pytest.mark.parametrize(("weights", "variant"), [((2, 2), "RC2"), ((1, 2), "RC2Stratified")])
def test_rc2_runs_in_its_strong_configuration(monkeypatch, weights, variant):
    seen, init = [], RC2.init

    def spy(rc2, *arguments, **options):
        seen.append((type(rc2).__name__, rc2.adapt, rc2.exhaust, rc2.minz))
        init(rc2, *arguments, **options)

    monkeypatch.setattr(RC2, "init", spy)
    solve(formula(soft=list(zip([[1], [-1]], weights, strict=True))), "rc2")
    assert seen == [(variant, True, True, True)]


@pytest.mark.parametrize(
    ("backend", "sign"), [("scip", 1), ("scip", -1), ("highs", 1), ("highs", -1), ("cpsat", -1)]
)
def test_nothing_is_proven_that_is_finer_than_the_tolerances(backend, sign):
    wcnf = formula(soft=[([sign], 2**53), ([-sign], 2**53 + 1)])
    result = solve(wcnf, backend)
    assert result.status == "satisfiable"
    assert result.lower_bound <= 2**53 <= result.cost == cost_of(wcnf, result.model)
    assert solve(formula(soft=[([1], 2**53), ([-1], 2**54)]), backend).status == "optimal"


@every_mip_solver
@pytest.mark.parametrize("seed", range(8))
def test_a_heavy_row_is_kept_to_the_last_unit(backend, seed):
    rng = random.Random(seed)
    sizes = [10**12 + rng.randint(0, 2000) for _ in range(8)]
    row = [list(range(1, 9)), sum(sizes[:4]) - seed % 2, sizes]
    wcnf = formula(soft=[([v], 9 - v) for v in range(1, 9)], at_most=[row])
    result = solve(wcnf, backend)
    assert (result.status, result.cost) == ("optimal", optimum(wcnf))


@pytest.mark.parametrize(
    "answer",
    [[2, -1], (2,), ([2], 3), ([2], 3.0), np.array([2]), Result("optimal", [-1, 2, 9], 3, 3)],
)
def test_what_a_callable_may_return(answer):
    result = solve(formula([[-1]], [([1], 3), ([2], 1)]), lambda wcnf: answer)
    assert result == Result("optimal", [-1, 2], 3, 3, [0])


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ([1, 2], "breaks a hard"),
        ([2, -2], "both true and false"),
        (([2], 2), "claims cost 2 for a model of cost 3"),
        (([2], float("nan")), "claims cost nan"),
        (3, "returns a model"),
        (Result("optimal"), "does not fit"),
        (Result("satisfiable", [2], 3, 4), "above its model's cost"),
    ],
)
def test_a_callables_wrong_answer_is_withheld(answer, cause):
    with pytest.raises(WrongAnswer, match=cause):
        solve(formula([[-1]], [([1], 3), ([2], 1)]), lambda wcnf: answer)


def test_a_callable_gets_exact_weights_and_may_round_a_sum_of_floats():
    wcnf = formula([[-1], [-2]], [([1], 0.1), ([2], 0.2)])
    assert solve(wcnf, lambda copy: ([], sum(copy.wght))).cost == 0.3
    mixed = formula(soft=[([1], 2**60 + 1), ([-1], 2**60), ([2], 0.5)])
    seen = []
    solve(mixed, lambda copy: seen.extend(copy.wght))
    assert seen == mixed.wght


def test_importing_the_adapters_imports_no_extra():
    script = (
        "import sys; from maxdpll_backend.adapters import crosscheck, export, solve;"
        "print({'pyscipopt', 'networkx', 'cpmpy', 'hypothesis', 'ortools'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-Pc", script], capture_output=True, text=True)
    assert done.stdout == "set()\n", done.stderr


def test_a_missing_extra_names_the_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyscipopt", None)
    monkeypatch.delitem(sys.modules, "maxdpll_backend.adapters.backends.scip", raising=False)
    with pytest.raises(ImportError, match=r'pip install pyscipopt.*pip install "\.\[scip\]"'):
        solve(formula(), "scip")
