"""Odd input, and solves and changes that are cut short."""

import itertools
import random
import signal
import sys
import threading
from fractions import Fraction

import pytest
from oracle import formula, optimum, random_formula, solve_with
from pysat.examples.genhard import PHP

from maxdpll_backend import MaxDPLL
from maxdpll_backend._formula.problem import Problem
from maxdpll_backend._solve.kernel import Kernel
from maxdpll_backend._solve.run import Run, Stopped


@pytest.mark.kernel
@pytest.mark.parametrize("method", ["max_dpll_4", "inconsistent_subsets", "sdp"])
def test_threads_that_are_paused_and_then_stopped_leave_a_true_bound(method):
    wcnf = random_formula(3, 60, 700)
    best, _ = solve_with("sdp", wcnf)
    for last_poll in (2, 4, 7):
        polls = itertools.count()
        run = Run(Problem(wcnf), [], is_interrupted=lambda: next(polls) > last_poll)  # noqa: B023
        kernel = Kernel(run)
        try:
            while not run.is_settled:
                kernel.advance(method, 2_000_000, 3)
        except Stopped:
            pass
        assert run.lower <= best <= run.upper


@pytest.mark.kernel
def test_a_model_lists_added_variables_in_order_however_they_arrive():
    variables = random.Random(0).sample(range(1, 10**6), 3000)
    solver = MaxDPLL()
    for end in (1000, 1001, 3000):
        solver.add_clause(variables[:end])
        assert [abs(literal) for literal in solver.compute()] == sorted(variables[:end])


@pytest.mark.parametrize("chosen", [99, 100])
def test_a_start_is_completed_through_a_large_cardinality_constraint(chosen):
    variables = list(range(1, 301))
    solver = MaxDPLL(formula(soft=[([v], 1) for v in variables], at_most=[[variables, 100]]))
    start = random.Random(1).sample(variables, chosen)
    result = solver.solve(start=start, time_limit=20, on_model=lambda _: solver.interrupt())
    assert result.model is not None
    assert {literal for literal in result.model if literal > 0} == set(start)


def test_options_may_be_any_kind_of_whole_number():
    solver = MaxDPLL(formula([[1]], [([-1], 2)]), level=True)
    assert solver.solve(time_limit=10**400).cost == 2
    with pytest.raises(ValueError, match="time_limit"):
        solver.solve(time_limit=-(10**400))


def is_cut_short(action, calls, files=("problem.py", "weights.py")):
    """Runs the action with a Ctrl-C at the given call inside these files."""
    seen = itertools.count()

    def strike(frame, event, _):
        is_inside = frame.f_code.co_filename.endswith(files)
        if is_inside and event in ("call", "c_return") and next(seen) == calls:
            raise KeyboardInterrupt

    try:
        sys.setprofile(strike)
        action()
    except KeyboardInterrupt:
        return True
    finally:
        sys.setprofile(None)
    return False


@pytest.mark.parametrize(
    "added", [([-1],), ([-1], Fraction(7, 2)), ([1, 2], -9), ([[1, 2, 3], 1],)], ids=str
)
def test_ctrl_c_while_adding_never_gives_a_wrong_answer(added):
    wcnf = formula(soft=[([1], 3), ([2], 2), ([3], 1)])
    whole = MaxDPLL(wcnf)
    whole.add_clause(*added)
    allowed = {optimum(wcnf), whole.solve().cost}
    outcomes = set()
    for calls in itertools.count():
        with MaxDPLL(wcnf) as solver:
            if not is_cut_short(lambda: solver.add_clause(*added), calls):
                break
            try:
                outcomes.add(solver.solve().cost)
            except RuntimeError as error:
                outcomes.add(str(error))
    assert outcomes - allowed == {"adding a clause to this solver was cut short: make a new one"}


def test_a_huge_conflict_is_returned_whole():
    length = 30_000
    chain = [[1], *([-v, v + 1] for v in range(1, length)), [-length]]
    conflict = MaxDPLL(formula([*chain, [length + 1]])).conflict()
    assert conflict.hard == list(range(len(chain)))


def test_ctrl_c_anywhere_in_a_solve_leaves_the_solver_usable():
    wcnf = random_formula(0, 6, 30)
    best = optimum(wcnf)
    for calls in itertools.count():
        solver = MaxDPLL(wcnf)
        files = ("solver.py", "run.py", "kernel.py", "session.py", "cores.py", "reporting.py")
        if not is_cut_short(solver.solve, calls, files):
            break
        assert solver.solve().cost == best
    assert calls > 20


def test_ctrl_c_ends_the_search_for_a_conflict():
    solver = MaxDPLL(formula(PHP(12).clauses))
    timer = threading.Timer(0.2, signal.raise_signal, [signal.SIGINT])
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        timer.start()
        with pytest.raises(KeyboardInterrupt):
            solver.conflict()
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, before)
