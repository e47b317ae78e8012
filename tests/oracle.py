"""Brute force, and formulas to try it on. It shares no code with the solver."""

import itertools
import random
from concurrent.futures import Executor, Future
from fractions import Fraction

from hypothesis import strategies as st
from pysat.formula import WCNFPlus

from maxdpll_backend._formula.problem import Problem
from maxdpll_backend._kernel import PRESOLVE_RULES
from maxdpll_backend._solve.kernel import Kernel
from maxdpll_backend._solve.run import FOREVER, Run


def formula(hard=(), soft=(), at_most=(), nv=0):
    """A WCNFPlus from clauses, (clause, weight) pairs and [literals, bound] constraints."""
    wcnf = WCNFPlus()
    wcnf.hard = [list(clause) for clause in hard]
    wcnf.soft = [list(clause) for clause, _ in soft]
    wcnf.wght = [weight for _, weight in soft]
    wcnf.atms = [list(constraint) for constraint in at_most]
    rows = wcnf.hard + wcnf.soft + [constraint[0] for constraint in wcnf.atms]
    wcnf.nv = max([nv, *(abs(literal) for row in rows for literal in row)])
    return wcnf


def cost_of(wcnf, model):
    """The model's exact cost, or None if it breaks a hard constraint."""
    true = set(model)
    if any(true.isdisjoint(clause) for clause in wcnf.hard):
        return None
    for literals, bound, *weights in getattr(wcnf, "atms", ()):
        terms = zip(literals, weights[0] if weights else itertools.repeat(1), strict=False)
        if sum(weight for literal, weight in terms if literal in true) > bound:
            return None
    return sum(
        weight if isinstance(weight, int) else Fraction(str(weight))
        for clause, weight in zip(wcnf.soft, wcnf.wght, strict=True)
        if true.isdisjoint(clause)
    )


def assignments(variables):
    return map(list, itertools.product(*((-v, v) for v in range(1, variables + 1))))


def optimum(wcnf, assumptions=()):
    """The least cost, or None if there is no model."""
    models = (model for model in assignments(wcnf.nv) if set(assumptions) <= set(model))
    costs = (cost_of(wcnf, model) for model in models)
    return min((cost for cost in costs if cost is not None), default=None)


def weight_ranges():
    """A strategy for weight strategies: equal, small, large, past 64 bits, and all mixed."""
    small, large = st.integers(0, 9), st.integers(2**53, 2**53 + 9)
    huge = st.integers(2**100, 2**100 + 9)
    return st.sampled_from(
        [st.just(1), small, st.integers(1, 10**6), large, huge, st.one_of(small, large, huge)]
    )


@st.composite
def formulas(draw, max_variables=8, max_length=4, max_soft=30, max_hard=8, weights=None):
    """Weighted, hard, empty, repeated, tautological and huge."""
    variables = draw(st.integers(1, max_variables))
    literals = st.integers(-variables, variables - 1).map(lambda n: n + (n >= 0))
    weights = draw(weight_ranges()) if weights is None else weights
    shortest = draw(st.sampled_from([0, 1, 2, 2]))
    clauses = st.lists(literals, min_size=min(shortest, max_length), max_size=max_length)
    count = draw(st.integers(0, max_soft))
    soft = draw(st.lists(st.tuples(clauses, weights), min_size=count, max_size=count))
    return formula(draw(st.lists(clauses, max_size=max_hard)), soft, nv=variables)


def literals_of(wcnf):
    return st.integers(1, wcnf.nv).flatmap(lambda v: st.sampled_from([v, -v]))


@st.composite
def with_rows(draw):
    """Any formula, with rows of any sign and size that repeat literals, and some equations."""
    wcnf = draw(formulas(max_soft=14, max_hard=3))
    literals = literals_of(wcnf)
    for _ in range(draw(st.integers(1, 3))):
        base = draw(st.sampled_from([0, 0, 2**24, 2**60, 2**121, 2**300]))
        sizes = draw(st.sampled_from([st.just(1), st.integers(-3, 9).map(base.__add__)]))
        terms = draw(st.lists(st.tuples(literals, sizes, st.booleans()), max_size=9))
        bound = sum(size for _, size, is_taken in terms if is_taken) + draw(st.integers(-1, 1))
        row, weights = [term[0] for term in terms], [term[1] for term in terms]
        wcnf.atms.append([row, bound, weights])
        if draw(st.integers(0, 3)) == 0:
            wcnf.atms.append([row, -bound, [-weight for weight in weights]])
    return wcnf


def random_formula(seed, variables, clauses, lengths=(2,), weights=(1,), hard=0):
    """Uniform random clauses. The first `hard` are hard; each other draws from `weights`."""
    rng = random.Random(seed)
    rows = [
        [rng.choice((-v, v)) for v in rng.sample(range(1, variables + 1), rng.choice(lengths))]
        for _ in range(clauses)
    ]
    return formula(rows[:hard], [(row, rng.choice(weights)) for row in rows[hard:]], nv=variables)


def interval_cover(points):
    """Intervals on a line have a whole relaxation, and a table gives the least cover."""
    rng = random.Random(1)
    spans = [(end - rng.randint(0, 7), end) for end in range(points) for _ in range(2)]
    costs = [rng.randint(1, 99) for _ in spans]
    holders, cheapest = [[] for _ in range(points)], [0] + [10**9] * points
    for number, ((start, end), cost) in enumerate(zip(spans, costs, strict=True), 1):
        for point in range(max(start, 0), end + 1):
            holders[point].append(number)
        cheapest[end + 1] = min(cheapest[end + 1], cost + min(cheapest[max(start, 0) : end + 1]))
    return formula(holders, [([-v], cost) for v, cost in enumerate(costs, 1)]), cheapest[-1]


def no_poll(*_):
    """For calls into the kernel that nothing stops."""


def solve_with(method, wcnf, assumptions=(), *, presolve=False, threads=1, ticks=FOREVER):
    """The optimum by one kernel method alone, or the portfolio for None, and the run's counters.

    `presolve` is true for every rule, or names some.
    With few `ticks` the method is paused often, and its bound is checked at each pause.
    """
    problem = Problem(wcnf)
    run = Run(problem, problem.numbering.inner(list(assumptions)))
    bounds, rules = [], PRESOLVE_RULES if presolve is True else presolve or ()
    with Kernel(run, rules) as kernel:
        while not run.is_settled:
            kernel.advance(method, ticks, threads)
            bounds.append(run.lower)
    if run.model is None:
        return None, run.stats
    cost = cost_of(wcnf, problem.numbering.outer_model(run.model))
    assert cost == (run.upper + problem.offset) * problem.given.weights.unit
    assert max(bounds, default=0) <= run.upper
    return cost, run.stats


def ticks_by_method(kernel):
    return {method: ticks for method, ticks, *_ in kernel._environment.accounts()}


def check_cubes(method, wcnf, data):
    """Each of a few drawn cubes is searched to its end, and yields a model as good as its best."""
    problem = Problem(wcnf)
    problem.numbering.inner(list(range(1, wcnf.nv + 1)))
    kernel = Kernel(Run(problem, []), rules=())
    literals = literals_of(wcnf)
    for cube in data.draw(st.lists(st.lists(literals, max_size=4), min_size=1, max_size=3)):
        inner = [2 * abs(n) - 2 + (n < 0) for n in problem.numbering.inner(cube)]
        assert kernel.portfolio.explore(method, (inner, 0), FOREVER, no_poll) == []
        best = optimum(wcnf, cube)
        if best is not None:
            assert (kernel.portfolio.top + problem.offset) * problem.given.weights.unit <= best


class Inline(Executor):
    """Runs each task at once. `tamper` may change its report, or raise in its place."""

    def __init__(self, workers=3, tamper=lambda report: report):
        self.num_workers, self.tamper, self.formulas = workers, tamper, []

    def submit(self, function, solve, formula, order):
        self.formulas.append(formula)
        future = Future()
        try:
            future.set_result(self.tamper(function(solve, formula, order)))
        except OSError as error:
            future.set_exception(error)
        return future
