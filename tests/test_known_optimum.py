"""Given an optimal model, no rule, bound, learned clause, cut or cube may lose it."""

import collections
import itertools
import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from effort import cases
from mixtures import KINDS, mixture
from oracle import Inline, cost_of, formula, no_poll
from pysat.solvers import Cadical153

from benchmarks.generators import Instance
from maxdpll_backend import MaxDPLL
from maxdpll_backend._distributed import cube_pool
from maxdpll_backend._distributed.cubes import Coordinators
from maxdpll_backend._formula.problem import Problem
from maxdpll_backend._kernel import METHODS, PRESOLVE_RULES, Portfolio
from maxdpll_backend._solve.kernel import Kernel
from maxdpll_backend._solve.run import FOREVER, MILLISECOND, Run
from maxdpll_backend._solve.starting import completed
from maxdpll_backend.adapters._generators import families
from maxdpll_backend.errors import InternalError

# A check that fails on a worker only warns, and the task is tried again.
pytestmark = [pytest.mark.kernel, pytest.mark.filterwarnings("error::RuntimeWarning")]

TREES = ["colouring", "branch_and_cut", "max_dpll_4", "odd_cycle", "sdp", "inconsistent_subsets"]
LOST = "lost the known optimum"


def run_knowing(wcnf, model, *, is_tight=False, **options):
    """Under a tight top a search prunes all that it can, and has yet to find the optimum."""
    problem = Problem(wcnf)
    values = completed(model, problem, Run(problem, []))
    run = Run(problem, [], cutoff=problem.cost_of(values) + 1 if is_tight else None, **options)
    run.known_optimum = values
    return run


def suits(kernel, method):
    if method is not None and not kernel.fits(method):
        return False
    if method == "bucket_elimination":
        return kernel.portfolio.forecast(method, FOREVER, no_poll)["width"] <= 20
    return True


def checks_of(method, wcnf, model, *, ticks, rules=(), threads=1, executor=None, **options):
    """How many checks the search made after presolve, here and on the executor."""
    run = run_knowing(wcnf, model, **options)
    with Kernel(run, rules) as kernel:
        before = kernel.portfolio.optimum_checks
        if not suits(kernel, method):
            return collections.Counter()
        if executor is None:
            kernel.advance(method, ticks, threads)
        else:
            with Coordinators(kernel, executor) as remote:
                kernel.advance(method, ticks, threads, remote)
    least = run.problem.cost_of(run.known_optimum)
    assert run.lower <= least <= run.upper
    assert "failed_tasks" not in run.stats
    return collections.Counter(
        here=run.stats["optimum_checks"] - before, remote=run.stats.get("remote_optimum_checks", 0)
    )


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("method", METHODS)
def test_a_method_alone_keeps_it(method, threads):
    checks = collections.Counter()
    for kind, is_tight in itertools.product(KINDS, [False, True]):
        checks += checks_of(
            method,
            *mixture(kind, threads),
            ticks=cases(8) * MILLISECOND,
            rules=PRESOLVE_RULES if is_tight == (threads == 1) else (),
            threads=threads,
            is_tight=is_tight,
        )
    assert checks["here"] > 0


@pytest.mark.parametrize("method", TREES)
@pytest.mark.heavy
def test_a_tree_keeps_it_on_an_executor(method):
    checks = collections.Counter()
    for kind in ("packing", "pairwise", "clausal", "mixed"):
        checks += checks_of(
            method,
            *mixture(kind, 1),
            ticks=2 * MILLISECOND,
            rules=PRESOLVE_RULES,
            executor=Inline(1),
            is_tight=kind != "mixed",
        )
    assert checks["remote"] > 0


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("kind", KINDS)
def test_the_portfolio_keeps_it(kind, threads, without_local_search):
    for seed in (1, 3):
        wcnf, model = mixture(kind, seed)
        solver = MaxDPLL(wcnf, engine="auto" if seed == 1 else "dpll", threads=threads, seed=seed)
        solver._known_optimum = model
        with without_local_search(seed == 3):
            result = solver.solve(work_limit=0.06)
        assert result.lower_bound <= cost_of(wcnf, model)
        assert result.cost is None or result.cost >= cost_of(wcnf, model)
        assert seed == 1 or result.stats["optimum_checks"] > 0


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.heavy
def test_the_portfolio_keeps_it_on_a_pool_of_threads(seed, without_local_search):
    wcnf, model = mixture("max-3-sat", seed)
    with ThreadPoolExecutor(2) as pool, without_local_search():
        solver = MaxDPLL(wcnf, engine="dpll", executor=pool)
        solver._known_optimum = model
        result = solver.solve(work_limit=0.3)
    assert result.lower_bound <= cost_of(wcnf, model)
    assert "failed_tasks" not in result.stats
    assert result.stats["remote_optimum_checks"] > 0


def spin_glass_with_parity(seed):
    """Presolve rewrites the parity's four clauses, and so changes the order of the edges."""
    rng, soft = random.Random(seed), []
    for a, b in families.random_edges(rng, 56, 250):
        other, weight = rng.choice((-b, b)), rng.randint(1, 30)
        soft += [([a, other], weight), ([-a, -other], weight)]
    spins = rng.sample(range(1, 57), 3)
    for signs in itertools.product((1, -1), repeat=3):
        if signs.count(-1) % 2:
            soft.append(([sign * spin for sign, spin in zip(signs, spins, strict=True)], 10**5))
    return formula(soft=soft)


def test_a_spin_glass_with_a_parity_constraint_on_an_executor(monkeypatch):
    """Its cubes name edges by their positions, which must mean the same on a worker."""
    monkeypatch.setattr(cube_pool, "SHORTEST_TASK", 1)
    monkeypatch.setattr(cube_pool, "SHORTEST_PER_WORKER", 0)
    remote_checks, named = 0, set()

    def noting(report):
        named.update(literal for cube in report.cubes for literal in cube[0])
        return report

    for seed in range(6):
        wcnf = spin_glass_with_parity(seed)
        best = MaxDPLL(wcnf).solve()
        run = run_knowing(wcnf, best.model, is_tight=True)
        with Kernel(run) as kernel, Coordinators(kernel, Inline(1, noting)) as remote:
            kernel.advance("odd_cycle", FOREVER, remote=remote)
        assert run.problem.given_cost(run.lower) == run.problem.given_cost(run.best) == best.cost
        remote_checks += run.stats.get("remote_optimum_checks", 0)
    assert remote_checks > 0
    assert max(named) >= 2 * wcnf.nv


@pytest.mark.parametrize("method", TREES)
def test_a_workers_copy_is_the_coordinators_formula_clause_for_clause(method):
    def listed(portfolio):
        return [part if isinstance(part, int) else list(part) for part in portfolio.formula()]

    fingerprints = []
    for wcnf in [spin_glass_with_parity(0), *(mixture(kind, 1)[0] for kind in KINDS)]:
        kernel = Kernel(Run(Problem(wcnf), []))
        own = kernel.portfolio
        if own.variables and kernel.fits(method):
            copy = Portfolio.from_image(own.image(), None, no_poll)
            assert listed(copy) == listed(own)
            fingerprints.append(own.fingerprint(method, no_poll))
            assert copy.fingerprint(method, no_poll) == fingerprints[-1]
    assert len(set(fingerprints)) == len(fingerprints) > 1


# One takes no weights, and the other needs a model to start from.
@pytest.mark.parametrize("method", sorted(set(METHODS) - {"planted_clique", "lns"}))
def test_a_model_that_is_not_optimal_is_reported(method):
    rng = random.Random(1)
    edges = [pair for pair in itertools.combinations(range(1, 19), 2) if rng.random() < 0.3]
    wcnf = formula([[-a, -b] for a, b in edges], [([v], 1 + v % 3) for v in range(1, 19)])
    run = run_knowing(wcnf, [-v for v in range(1, 19)])
    with pytest.raises(RuntimeError, match=LOST):
        Kernel(run, rules=()).advance(method, 100 * MILLISECOND)


def test_a_rule_of_presolve_that_would_improve_the_model_is_reported():
    run = run_knowing(formula(soft=[([1], 1), ([1, 2], 1)]), [-1, -2])
    with pytest.raises(RuntimeError, match=f"the rule .* {LOST}"):
        Kernel(run)


def test_a_false_bound_is_reported():
    run = run_knowing(*mixture("pairwise", 1))
    too_high = run.problem.cost_of(run.known_optimum) + 1
    with pytest.raises(RuntimeError, match=f"a lower bound {LOST}"):
        Kernel(run).job.raise_lower(too_high)
    with pytest.raises(InternalError, match=f"a lower bound {LOST}"):
        run.raise_lower(too_high)


def turned_round(cube):
    literals, *rest = cube
    return ([literal ^ 1 for literal in literals], *rest)


TAMPERINGS = {
    "dropped": lambda cubes: [],
    "bounded too high": lambda cubes: [(cube[0], 10**9, *cube[2:]) for cube in cubes],
    "misread": lambda cubes: [turned_round(cube) for cube in cubes if len(cube) > 2],
}


@pytest.mark.parametrize("tamper", TAMPERINGS.values(), ids=TAMPERINGS)
def test_a_cube_that_an_executor_loses_is_reported(tamper):
    wcnf, model = mixture("clausal", 1)
    executor = Inline(1, lambda report: report._replace(cubes=tamper(report.cubes)))
    solver = MaxDPLL(wcnf, level=2, executor=executor)
    solver._known_optimum = model
    with pytest.raises((RuntimeError, RuntimeWarning), match=LOST):
        solver.solve(work_limit=1)
    assert executor.formulas


@pytest.mark.parametrize("method", ["oll", "sat_walk"])
def test_a_circuit_keeps_it_while_its_gates_are_eliminated(method):
    """Only one pair of factors is right, so the optimum is the cheaper of two models."""
    wcnf = Instance("factors", (15, 2), seed=3).build()
    for bit in range(2, 17):
        wcnf.append([-bit], weight=1 << bit)
    with Cadical153(wcnf.hard) as peer:
        assert peer.solve()
        model = peer.get_model()
        bits = [literal > 0 for literal in model[1:31]]
        factors = sorted([bits[:15], bits[15:]], key=lambda factor: factor[::-1])
        assert peer.solve([v if bit else -v for v, bit in enumerate(factors[0] + factors[1], 2)])
        best = peer.get_model()
    run = run_knowing(wcnf, best)
    with Kernel(run, rules=()) as kernel:
        kernel.advance(method, 400 * MILLISECOND)
    assert run.lower <= run.problem.cost_of(run.known_optimum) <= run.upper
    assert run.stats["optimum_checks"] > 0
    assert method != "oll" or run.stats["sat_eliminated"] > 0
