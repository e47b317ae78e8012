"""The solvers for PuLP and Pyomo, as their users call them."""

import itertools
import random

import pulp
import pyomo.environ as pyo
import pytest
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import SolutionStatus, TerminationCondition
from pyomo.contrib.solver.common.util import NoOptimalSolutionError

from maxdpll_backend.adapters.pulp import MAXDPLL
from maxdpll_backend.adapters.pyomo import MaxDPLLSolver

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


def knapsack(seed, items, rows):
    rng = random.Random(seed)
    sizes = [[rng.randint(1, 999) for _ in range(items)] for _ in range(rows)]
    gains = [sum(column) // rows + rng.randint(1, 300) for column in zip(*sizes, strict=True)]
    return gains, [(row, sum(row) // 2) for row in sizes]


def dot(numbers, variables):
    return sum(number * each for number, each in zip(numbers, variables, strict=True))


def by_pulp(gains, rows, most=1, start=None, **options):
    """Whether it is proven, the objective and the values."""
    problem = pulp.LpProblem("knapsack", pulp.LpMaximize)
    x = [problem.add_variable(f"x{at}", 0, most, "Integer") for at in range(len(gains))]
    problem += dot(gains, x) + 0.5
    for row, room in rows:
        problem += dot(row, x) <= room
    for each, value in zip(x, start or (), strict=False):
        each.setInitialValue(value)
    found = problem.solve(MAXDPLL(msg=False, warmStart=bool(start), **options).copy())
    if hasattr(found, "has_solution"):
        is_proven = found.status == pulp.LpSolveStatus.Optimal
    else:
        assert found == pulp.LpStatusOptimal
        is_proven = problem.sol_status == pulp.LpSolutionOptimal
    return is_proven, pulp.value(problem.objective), [each.varValue for each in x]


def pyomo_model(gains, rows, most=1):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(len(gains)), domain=pyo.Integers, bounds=(0, most))
    model.gain = pyo.Objective(expr=dot(gains, model.x.values()) + 0.5, sense=pyo.maximize)
    model.rows = pyo.ConstraintList()
    for row, room in rows:
        model.rows.add(dot(row, model.x.values()) <= room)
    return model


def by_pyomo(gains, rows, most=1, start=None, timeLimit=None, gapRel=None, gapAbs=None, **options):
    model, solver = pyomo_model(gains, rows, most), pyo.SolverFactory("maxdpll")
    model.x.set_values(dict(enumerate(start or ())))
    solver.config.rel_gap, solver.config.abs_gap = gapRel, gapAbs
    found = solver.solve(model, timelimit=timeLimit, warmstart=bool(start), options=options)
    assert pyo.check_optimal_termination(found) == (
        timeLimit is None and "work_limit" not in options
    )
    is_proven = found.problem.lower_bound == found.problem.upper_bound
    return is_proven, pyo.value(model.gain), [each.value for each in model.x.values()]


both = pytest.mark.parametrize("solve", [by_pulp, by_pyomo])


@both
def test_the_optimum_of_brute_force(solve):
    for seed, backend in enumerate(["maxdpll"] * 6 + ["rc2", "scip", "highs", "cpsat"]):
        gains, rows = knapsack(seed, 4, 2)
        points = itertools.product(range(4), repeat=4)
        fitting = [x for x in points if all(dot(row, x) <= room for row, room in rows)]
        is_proven, objective, values = solve(gains, rows, most=3, backend=backend)
        assert is_proven and tuple(values) in fitting
        assert objective == max(dot(gains, x) for x in fitting) + 0.5


@both
@pytest.mark.parametrize("limit", [{"timeLimit": 0.5}, {"gapRel": 0.05}, {"gapAbs": 2000}])
def test_a_limit_leaves_a_solution_without_a_proof(solve, limit):
    is_proven, objective, _ = solve(*knapsack(1, 150, 15), **limit)
    assert not is_proven and objective > 0


@both
def test_a_warm_start_is_the_first_solution(solve):
    start = [1, 0, 0, 0, 0] * 30
    assert solve(*knapsack(1, 150, 15), start=start, work_limit=0)[2] == start


@both
def test_noise_in_floats_is_not_taken_for_a_digit(solve):
    assert solve([1, 1], [([0.1 * 3, 1 / 3], 0.3 + 1 / 3)], most=1)[1] == 2.5


@pytest.mark.parametrize(("side", "ending"), [(0, "Unbounded"), (2, "Infeasible")])
def test_no_optimum(side, ending):
    problem = pulp.LpProblem("open", pulp.LpMaximize)
    problem += problem.add_variable("n", 0, None, "Integer")
    problem += problem.add_variable("b", cat="Binary") >= side
    found = problem.solve(MAXDPLL(msg=False))
    assert (found.status.name if hasattr(found, "status") else pulp.LpStatus[found]) == ending

    model = pyomo_model([1, 1], [([0, -1], -side)])
    model.x[0].setub(None)
    found = pyo.SolverFactory("maxdpll").solve(model, load_solutions=False)
    assert found.solver.termination_condition == ending.lower()
    with pytest.raises(NoOptimalSolutionError):
        MaxDPLLSolver().solve(model)


def test_pulp_gets_slacks_and_a_log_and_its_own_error(tmp_path):
    problem = pulp.LpProblem("plan")
    x, over = problem.add_variable("x", 0, 9, "Integer"), problem.add_variable("over", 0)
    problem += 3 * over - 2 * x
    problem += 2 * x - over <= 7.5, "cap"
    problem.solve(MAXDPLL(logPath=tmp_path / "log"))
    assert (x.varValue, over.varValue) == (4, 0.5)
    assert "optimal: lower bound -6.5, best -6.5" in (tmp_path / "log").read_text()
    problem += over + x <= 4
    with pytest.raises(pulp.PulpSolverError, match="'over' is continuous"):
        problem.solve(MAXDPLL())


def test_pyomos_newer_interface_and_its_refusals(capsys):
    model = pyomo_model([3, 4], [([1, 1], 1)])
    found = SolverFactory("maxdpll").solve(model, tee=True, load_solutions=False)
    assert found.termination_condition == TerminationCondition.convergenceCriteriaSatisfied
    assert (found.solution_status, found.objective_bound) == (SolutionStatus.optimal, 4.5)
    assert model.x[1].value is None and found.solution_loader.get_vars()[model.x[1]] == 1
    assert "best 4.5" in found.solver_log and "best 4.5" in capsys.readouterr().out
    model.square = pyo.Constraint(expr=model.x[0] * model.x[1] <= 0)
    with pytest.raises(ValueError, match="'square' is not linear"):
        MaxDPLLSolver().solve(model)
    model.square.deactivate()
    model.one = pyo.SOSConstraint(var=model.x, sos=1)
    with pytest.raises(ValueError, match="SOSConstraint 'one'"):
        MaxDPLLSolver().solve(model)


def test_pulp_finds_the_solver_by_its_name():
    saved = MAXDPLL(timeLimit=3, msg=False, seed=2).toDict()
    assert pulp.getSolverFromDict(saved.copy()).toDict() == saved
