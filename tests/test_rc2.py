"""Our RC2 classes beside PySAT's: signatures, habits, and real clients."""

import copy
import inspect
import itertools
import random
import threading

import pytest
from oracle import assignments, cost_of, formula, optimum, random_formula
from pysat.examples import hitman, optux
from pysat.examples import rc2 as theirs
from pysat.formula import CNF, WCNF, CNFPlus

from maxdpll_backend import Status
from maxdpll_backend import rc2 as ours
from maxdpll_backend.rc2 import RC2, RC2Stratified

both_classes = pytest.mark.parametrize("kind", [RC2, RC2Stratified])
every_engine = pytest.mark.parametrize("engine", ["auto", "dpll", "cores"])


def choice():
    return formula([[-1, -2]], [([1], 3), ([2], 5), ([1, 3], 1)])


def endless():
    """Too hard to finish, with a first bound and a first model that come at once."""
    hard = [[*clause, -999] for clause in random_formula(1, 900, 4500, (3,)).soft]
    return formula(hard, [([999], 31), ([1000], 2), ([-1000], 2)])


@pytest.mark.parametrize("name", ["RC2", "RC2Stratified"])
@pytest.mark.parametrize(
    "method",
    "__init__ add_clause compute enumerate interrupt clear_interrupt oracle_time delete".split(),  # noqa: SIM905
)
def test_signatures_match(name, method):
    def parameters(module):
        found = inspect.signature(getattr(getattr(module, name), method)).parameters.values()
        return [(each.name, each.default) for each in found if each.kind is not each.VAR_KEYWORD]

    assert parameters(ours) == parameters(theirs)


def test_tuning_options_go_by_position_and_keep_the_optimum():
    plain = RC2(choice(), "cd19", True, True, False, True, 2, 5, 0)
    stratified = RC2Stratified(choice(), "m22", True, "full", True, False, True, True, 2, 5, 0)
    for solver in plain, stratified:
        assert (solver.compute(), solver.cost, solver.process, solver.trim) == ([-1, 2, 3], 3, 2, 5)


@both_classes
def test_a_misspelt_option_is_refused(kind):
    with pytest.raises(TypeError, match="adept"):
        kind(choice(), adept=True)


@both_classes
def test_empty_and_unsatisfiable_formulas(kind):
    with kind(WCNF()) as solver:
        assert (solver.compute(), solver.cost) == ([], 0)
        assert list(solver.enumerate()) == [[]]
    assert kind(formula([[1], [-1]], [([2], 1)])).compute() is None


def test_the_formula_is_left_as_it_was():
    wcnf = choice()
    before = copy.deepcopy(vars(wcnf))
    with RC2(wcnf) as solver:
        solver.add_clause([4, 5], weight=1)
        list(solver.enumerate(block=1))
    assert vars(wcnf) == before


def test_every_clause_of_a_cnf_is_soft():
    solver = RC2(CNF(from_clauses=[[1], [-1], [1, 2], [-2]]))
    assert (solver.compute(), solver.cost) == ([1, -2], 1)


def test_models_and_vmap_cover_the_same_variables_as_in_rc2():
    solvers = RC2(formula([[2]], nv=4)), theirs.RC2(formula([[2]], nv=4))
    maps = [solver.vmap for solver in solvers]
    for solver in solvers:
        solver.add_clause([90])
        solver.add_clause([-7], weight=1)
    assert solvers[0].compute() == solvers[1].compute() == [-1, 2, -3, -4, -7, 90]
    assert sorted(maps[0].e2i) == sorted(maps[1].e2i)
    assert len(maps[0].i2e) == len(maps[1].i2e)
    assert all(maps[0].i2e[inner] == outer for outer, inner in maps[0].e2i.items())
    for stranger in 0, -2, 5, 2**70, "x":
        assert stranger not in maps[0].e2i
        assert maps[0].e2i.get(stranger) is None


def test_helper_variables_stay_out_of_models_and_vmap():
    solver = RC2(formula(at_most=[[list(range(1, 13)), 4]]))
    solver.add_clause([13])
    assert list(map(abs, solver.compute())) == list(solver.vmap.e2i) == list(range(1, 14))


@both_classes
def test_selectors(kind):
    solver = kind(choice())
    assert solver.add_clause([1, 2]) is None
    assert solver.add_clause([[1, 2, 3], 2]) is None
    assert solver.add_clause([-3], weight=2) == -3
    selectors = [solver.add_clause(clause, weight=1) for clause in ([1, 2], [1, 2], [])]
    assert len(set(selectors)) == 3
    assert not any(selector in solver.vmap.i2e for selector in selectors)


@both_classes
def test_a_selector_is_true_just_when_its_clause_holds(kind):
    solver = kind(WCNF())
    either = solver.add_clause([1, 2], weight=1)
    for variable in 1, 2:
        solver.add_clause([-variable], weight=2 + variable)
    assert (solver.compute(), solver.cost) == ([-1, -2], 1)
    assert solver.solve([either]).cost == 3
    nested = solver.add_clause([either, 3], weight=10)
    solver.add_clause([[3, nested], 1])
    assert (solver.compute(), solver.cost) == ([1, -2, -3, nested, either], 3)
    assert solver.conflict([-either, 1]).assumptions == [-either, 1]
    solver.add_clause([-either])
    assert [solver.cost for _ in solver.enumerate()] == [11]


@both_classes
def test_a_subclass_may_have_its_own_solve_and_result(kind):
    class Method(kind):
        def solve(self):
            return self.compute(), self.cost

        def result(self):
            return self.solve()

    class Property(Method):
        result = property(Method.solve)

    class Attribute(Method):
        def __init__(self, wcnf):
            self.result = []
            super().__init__(wcnf)
            self.result += self.solve()

    assert Method(choice()).result() == Property(choice()).result == ([-1, 2, 3], 3)
    assert Attribute(choice()).result == [[-1, 2, 3], 3]
    assert next(Method(choice()).enumerate()) == [-1, 2, 3]


def test_overriding_a_step_of_rc2s_algorithm_gets_a_warning():
    with pytest.warns(UserWarning, match="Mine overrides process_core, which this solver never"):
        type("Mine", (RC2Stratified,), {"process_core": lambda self: None})


def test_the_internals_that_carry_over():
    assert [RC2Stratified(choice(), nohard=each).hard for each in (False, True)] == [True, False]
    wcnf = choice()
    solver = RC2(wcnf, engine="cores")
    oracle = solver.oracle
    assert (oracle.nof_vars(), oracle.nof_clauses()) == (3, len(wcnf.hard + wcnf.soft))
    assert set(oracle.accum_stats().values()) == {0}
    oracle.interrupt()
    assert solver.compute_() is None
    assert (solver.compute_(), solver.model, solver.cost) == (True, [-1, 2, 3], 3)
    first = oracle.accum_stats()
    assert first["propagations"] == solver.result.stats["sat_propagations"] > 0
    for clause in [9], [-9]:
        solver.add_clause(clause)
    assert solver.compute_() is False
    assert (oracle.nof_vars(), oracle.nof_clauses()) == (4, len(wcnf.hard + wcnf.soft) + 2)
    assert oracle.accum_stats()["propagations"] >= first["propagations"]
    solver.delete()
    assert solver.oracle is None


def test_every_other_internal_says_what_to_use():
    from pysat.examples import rc2

    solver, theirs = RC2Stratified(choice()), rc2.RC2Stratified(choice())
    theirs.compute()
    for own, original in (solver, theirs), (solver.oracle, theirs.oracle):
        for name in dir(original):
            if not name.startswith("__") and not hasattr(own, name):
                with pytest.raises(AttributeError, match=f"{name}.*(rc2\\.|cutoff|offers)"):
                    getattr(own, name)
    with pytest.raises(AttributeError, match=r"no attribute 'typo'$"):
        solver.typo  # noqa: B018


def test_time_adds_up_and_results_outlive_the_solver():
    with RC2(choice()) as solver:
        assert (solver.oracle_time(), solver.cost) == (0, 0)
        solver.compute()
        first = solver.oracle_time()
        solver.compute()
    solver.delete()
    assert solver.oracle_time() > first > 0
    assert (solver.model, solver.cost) == ([-1, 2, 3], 3)
    with pytest.raises(ValueError, match="deleted"):
        solver.add_clause([1], weight=1)


@every_engine
@pytest.mark.parametrize("expect_interrupt", [True, False])
def test_an_interrupt_from_another_thread_ends_one_compute(engine, expect_interrupt):
    solver = RC2(endless(), engine=engine)
    timer = threading.Timer(0.05, solver.interrupt)
    timer.start()
    assert solver.compute(expect_interrupt=expect_interrupt) is None
    timer.join()
    assert solver.interrupted
    assert solver.model is None
    assert solver.cost == solver.result.lower_bound <= 2
    for variable in range(1, 1001):
        solver.add_clause([-variable])
    assert solver.compute() is not None
    assert (solver.cost, solver.interrupted) == (33, False)


@both_classes
def test_an_early_interrupt_waits_for_the_next_compute_unless_it_is_cleared(kind):
    solver = kind(choice())
    solver.interrupt()
    assert solver.compute(expect_interrupt=True) is None
    assert solver.compute(expect_interrupt=True) == [-1, 2, 3]
    solver.interrupt()
    solver.clear_interrupt()
    assert solver.interrupted
    assert solver.compute(expect_interrupt=True) == [-1, 2, 3]
    assert not solver.interrupted


def test_an_interrupted_enumeration_can_be_taken_up_again():
    solver = RC2(choice())
    found = []
    for model in solver.enumerate(expect_interrupt=True):
        found.append(model)
        solver.interrupt()
    assert len(found) == 1
    found += solver.enumerate()
    assert sorted(found) == sorted(theirs.RC2(choice()).enumerate())


@every_engine
def test_what_rc2_lacks(engine):
    solver = RC2Stratified(choice(), engine=engine)
    heard = []
    result = solver.solve([-2], start=[-1, -2, -3], on_model=lambda found: heard.append(found.cost))
    assert (result.cost, result.falsified) == (5, [1])
    assert (heard[0], heard[-1]) == (9, 5)
    assert solver.solve([1, 2, 3]).status is Status.UNSATISFIABLE
    conflict = solver.conflict([1, 2, 3])
    assert (conflict.hard, conflict.assumptions) == ([0], [1, 2])
    assert solver.compute() == [-1, 2, 3]


@every_engine
@pytest.mark.parametrize("seed", range(12))
def test_at_most_constraints_work_whichever_solver_is_named(engine, seed):
    rng = random.Random(seed)
    wcnf = random_formula(seed, 9, 25, lengths=(1, 2), weights=(1, 2, 3))
    constraints = [
        [[rng.choice((-v, v)) for v in rng.sample(range(1, 10), 6)], bound] for bound in (1, 3, 4)
    ]
    wcnf.atms = constraints[:2]
    reference = theirs.RC2(copy.deepcopy(wcnf), solver="minicard")
    solver = RC2(wcnf, solver=rng.choice(["g3", "cd15", "mc"]), adapt=True, engine=engine)
    for each in solver, reference:
        each.compute()
        each.add_clause(constraints[2])
    wcnf.atms = constraints
    model = solver.compute()
    assert (model is None) == (reference.compute() is None)
    if model is not None:
        assert solver.cost == reference.cost == cost_of(wcnf, model) == optimum(wcnf)


@every_engine
def test_weighted_and_odd_at_most_constraints(engine):
    constraints = [[[1, 2, 3, -4], 5, [2, 3, 4, 1]], [[1, 1, 2], 1], [[], 0], [(3, -3), 1]]
    wcnf = formula(soft=[([v], v) for v in range(1, 5)], at_most=constraints)
    expected = [model for model in assignments(4) if cost_of(wcnf, model) is not None]
    assert sorted(RC2(wcnf, engine=engine).enumerate()) == sorted(expected)


def test_a_cnf_with_at_most_constraints():
    cnf = CNFPlus()
    cnf.extend([[1], [2], [3]])
    cnf.append([[1, 2, 3], 1], is_atmost=True)
    solver = RC2(cnf)
    solver.compute()
    assert solver.cost == 2


@pytest.fixture
def swap_in(monkeypatch):
    """Call it to make PySAT's own tools build our classes. It returns a list of those built."""

    def swap():
        built = []

        def recording(kind):
            return lambda *args, **options: built.append(kind(*args, **options)) or built[-1]

        monkeypatch.setattr(hitman, "RC2", recording(RC2))
        monkeypatch.setattr(hitman, "RC2Stratified", recording(RC2Stratified))
        monkeypatch.setattr(optux, "RC2", recording(RC2))
        return built

    return swap


@pytest.mark.parametrize("heaviest", [1, 4])
@pytest.mark.parametrize("seed", range(5))
def test_hitman_finds_the_same_sets(swap_in, seed, heaviest):
    rng = random.Random(seed)
    weights = {letter: rng.randint(1, heaviest) for letter in "abcdefghij"}
    first = [rng.sample("abcdef", 3) for _ in range(4)]
    later = [rng.sample("abcdefghij", 3) for _ in range(4)]
    at_most = [[hitman.Atom(letter, sign=True) for letter in first[0]], 1]

    def answers():
        with hitman.Hitman(first, weights, [at_most], solver="mc", htype="sorted") as solver:
            costs = []
            for to_hit in later:
                solver.hit(to_hit, weights)
                costs.append(sum(map(weights.get, solver.get())))
            solver.block(later[0][:2], weights)
            found = [(sum(map(weights.get, each)), sorted(each)) for each in solver.enumerate()]
            assert solver.oracle_time() >= 0
        return costs, [cost for cost, _ in found], sorted(found)

    expected = answers()
    built = swap_in()
    assert answers() == expected
    assert expected[1] and built


@pytest.mark.parametrize("weights", [(1,), (1, 2, 5)])
@pytest.mark.parametrize("seed", range(4))
def test_optux_finds_the_same_unsatisfiable_subsets(swap_in, seed, weights):
    rng = random.Random(seed)
    clauses = [[a, 2 * b] for a, b in itertools.product((1, -1), repeat=2)]
    clauses += random_formula(seed, 4, 8, lengths=(1, 2)).soft
    wcnf = WCNF()
    wcnf.extend(clauses, weights=[rng.choice(weights) for _ in clauses])

    def answers():
        with optux.OptUx(wcnf.copy()) as solver:
            found = [(solver.cost, sorted(subset)) for subset in solver.enumerate()]
        return [cost for cost, _ in found], sorted(found)

    expected = answers()
    built = swap_in()
    assert answers() == expected
    assert expected[0] and len(built) == 2
