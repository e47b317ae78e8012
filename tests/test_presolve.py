"""Each rule of presolve against brute force, and what the rules achieve together."""

import itertools
import random

import pytest
from effort import examples
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import (
    assignments,
    cost_of,
    formula,
    no_poll,
    optimum,
    random_formula,
    solve_with,
)
from presolvable import (
    ANY,
    FORMS,
    PLAIN,
    SUITED,
    damaged,
    encoding,
    randoms,
    rewritten,
    weighted_rows,
)
from pysat.card import CardEnc

from maxdpll_backend import MaxDPLL
from maxdpll_backend._formula.instance import Instance
from maxdpll_backend._formula.problem import Problem
from maxdpll_backend._kernel import PRESOLVE_RULES
from maxdpll_backend._solve.kernel import Kernel
from maxdpll_backend._solve.run import FOREVER, Run
from maxdpll_backend.adapters._generators import families, rewritings

pytestmark = pytest.mark.kernel


def presolved_under_a_top(wcnf, rules, slack):
    """Presolves twice, the second time under a top. Checks every model of what is left."""
    problem, best = Problem(wcnf), optimum(wcnf)
    unit = problem.given.weights.unit
    kernel = Kernel(Run(problem, []), rules)
    if best is not None:
        kernel.job.lower_top(best // unit + 1 + slack)
    job, found = kernel.job, kernel.job.presolved()
    if not kernel.run.is_settled:
        job.restart(no_poll)
    left, costs = Instance(*job.portfolio.formula()), []
    for values in map(bytes, itertools.product((0, 1), repeat=left.variables)):
        if (cost := left.cost_of(values)) is not None:
            costs.append((cost, values))
    for cost, values in costs:
        assert job.portfolio.offer(values) == cost
        assert cost_of(wcnf, problem.numbering.outer_model(job.restored(values))) == cost * unit
    assert min((cost * unit for cost, _ in costs), default=None) == best
    return found | job.presolved()


@pytest.mark.parametrize("rule", PRESOLVE_RULES)
def test_a_rule_keeps_the_optimum_and_restores_every_model(rule):
    applied = []

    @settings(max_examples=100)  # with fewer, a rare rule hardly applies
    @given(SUITED[rule], st.sampled_from([0, 0, 3]))
    def check(wcnf, slack):
        applied.append(rule in presolved_under_a_top(wcnf, [rule], slack))

    check()
    assert sum(applied) >= 3


@examples(300)
@given(st.one_of(*SUITED.values()), st.sets(st.sampled_from(PRESOLVE_RULES)), st.integers(0, 2))
def test_any_rules_together_do_so_too(wcnf, left_out, slack):
    presolved_under_a_top(wcnf, [rule for rule in PRESOLVE_RULES if rule not in left_out], slack)


@given(st.one_of(*SUITED.values()), st.sampled_from(["auto", "dpll"]), st.data())
def test_assumptions_and_starts_may_name_what_presolve_would_remove(wcnf, engine, data):
    literals = st.sampled_from([sign * v for v in range(1, wcnf.nv + 1) for sign in (1, -1)])
    with MaxDPLL(wcnf, engine=engine) as solver:
        for assumptions in data.draw(st.lists(st.lists(literals, max_size=2), max_size=3)):
            start = data.draw(st.none() | st.lists(literals))
            assert solver.solve(assumptions, start=start).cost == optimum(wcnf, assumptions)


@examples(30)
@given(rewritten("relaxed", "named", "gates", "heavy"))
def test_enumeration_lists_every_value_of_the_helpers(wcnf):
    costs = sorted(c for model in assignments(wcnf.nv) if (c := cost_of(wcnf, model)) is not None)
    with MaxDPLL(wcnf, engine="dpll") as solver:
        assert [solver.cost for _ in itertools.islice(solver.enumerate(), 40)] == costs[:40]


@examples(300)
@given(SUITED["equivalent"] | ANY, st.sampled_from([(), PRESOLVE_RULES]), st.data())
def test_the_kernel_keeps_rows_through_presolve_and_as_clauses(wcnf, rules, data):
    plain = Problem(wcnf)
    rows = data.draw(st.lists(weighted_rows(max(plain.variables, 1)), max_size=3))
    variables = max(plain.variables, 1)
    instance = Instance(variables, plain.hard, plain.soft, plain.weights, plain.groups, rows)
    run = Run(instance, [])
    Kernel(run, rules).advance("maxcdcl", FOREVER)
    assert run.is_settled and (run.model is None or instance.cost_of(run.model) == run.upper)
    if variables <= 10:
        costs = map(instance.cost_of, map(bytes, itertools.product((0, 1), repeat=variables)))
        assert run.best == min((cost for cost in costs if cost is not None), default=None)


def left_of(wcnf, rules=PRESOLVE_RULES):
    return Instance(*Kernel(Run(Problem(wcnf), []), rules).portfolio.formula())


def wanting_all(hard, count, rng):
    return formula(hard, [([v], rng.randint(1, 99)) for v in range(1, count + 1)])


@pytest.mark.parametrize("name", rewritings.ENCODINGS)
@pytest.mark.parametrize("is_shuffled", [False, True])
def test_every_encoding_of_pysat_is_recovered(name, is_shuffled):
    rng = random.Random(0)
    sizes = [
        (9, 1),
        (16, 1),
        (37, 1),
        (150, 1),
        (9, 2),
        (13, 3),
        (16, 8),
        (30, 7),
        (41, 33),
        (90, 5),
    ]
    # With flipped signs, the wires of some networks cannot be told from their reverse.
    is_readable = not (is_shuffled and name in ("sortnetwrk", "cardnetwrk", "mtotalizer"))
    for count, bound in sizes[: 10 if name in rewritings.COUNTERS and is_readable else 4]:
        wcnf = wanting_all(encoding(name, count, bound), count, rng)
        lightest = sum(sorted(wcnf.wght)[: count - bound])
        wcnf = families.shuffled(rng, wcnf) if is_shuffled else wcnf
        left = left_of(wcnf, [rule for rule in PRESOLVE_RULES if rule != "twins"])
        rows = [(len(group), 1) for group in left.groups] + [(len(r[0]), r[1]) for r in left.rows]
        assert (left.variables, rows) == (count, [(count, bound)])
        assert all(len(clause) == bound + 1 for clause in left.hard)
        if count <= 16 or bound == 1:
            assert solve_with("maxcdcl", wcnf, presolve=True)[0] == lightest


@pytest.mark.parametrize("name", rewritings.ENCODINGS)
def test_exactly_one_is_recovered(name):
    left = left_of(wanting_all(encoding(name, 12, 1, CardEnc.equals), 12, random.Random(0)))
    assert (left.variables, len(left.groups), max(map(len, left.hard))) == (12, 1, 12)


@examples(300)
@given(randoms, st.sampled_from(rewritings.ENCODINGS), st.integers(4, 8), st.integers(0, 2))
def test_a_recovered_constraint_allows_just_what_its_clauses_did(rng, name, count, faults):
    """The helpers are too many for brute force, so a SAT solver judges each value of the inputs."""
    from pysat.solvers import Minisat22

    bound = rng.randint(1, count - 2) if name in rewritings.COUNTERS else 1
    wcnf = wanting_all(damaged(rng, encoding(name, count, bound), faults), count, rng)
    problem = Problem(wcnf)
    with Minisat22(bootstrap_with=wcnf.hard) as judge:
        allowed = [inputs for inputs in assignments(count) if judge.solve(inputs)]
    job = Kernel(Run(problem, []), ["cardinality"]).job
    left = Instance(*job.portfolio.formula())
    if left.variables != count or job.presolved().get("cardinality") is None:
        return
    as_values = [bytes(literal > 0 for literal in inputs) for inputs in assignments(count)]
    kept = [values for values in as_values if left.cost_of(values) is not None]
    assert len(kept) == len(allowed)
    for values in kept:
        assert problem.cost_of(job.restored(values)) == left.cost_of(values)


@examples(60)
@given(randoms, st.sampled_from([1, 9, 2**70]), st.booleans())
def test_a_random_rewriting_has_the_same_optimum(without_local_search, rng, heaviest, has_local):
    parts = [
        PLAIN[rng.choice(list(PLAIN))](rng, lambda: rng.randint(1, heaviest))
        for _ in range(rng.randint(1, 2))
    ]
    if rng.random() < 0.3:
        parts[0] = rewritings.with_priorities(rng, parts[0], 10**12 * heaviest)
    costs = [MaxDPLL(part, level=4).solve().cost for part in parts]
    if None in costs:
        return
    wcnf = rewritings.side_by_side(parts)
    for form in rng.sample(FORMS, rng.randint(1, 3)):
        wcnf = rewritings.REWRITINGS[form](rng, wcnf)
    wcnf, bounds = families.shuffled(rng, wcnf), []
    with without_local_search(not has_local):
        result = MaxDPLL(wcnf, engine=rng.choice(["auto", "dpll"])).solve(on_bound=bounds.append)
    assert (result.status, result.cost) == ("optimal", sum(costs))
    assert max(bounds, default=0) <= sum(costs)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("family", ["max-2-sat", "max-3-sat", "max-cut", "cover"])
def test_a_rewriting_comes_back_to_its_kind(family, form):
    def kind(wcnf):
        left = left_of(wcnf, [rule for rule in PRESOLVE_RULES if rule != "twins"])
        return left.variables, max(map(len, left.soft)), max(map(len, left.hard), default=2)

    rng = random.Random(1)
    wcnf = PLAIN[family](rng, lambda: rng.randint(1, 9))
    variables, *lengths = kind(families.shuffled(rng, rewritings.REWRITINGS[form](rng, wcnf)))
    assert lengths == list(kind(wcnf)[1:])
    assert variables <= wcnf.nv


def test_a_cut_is_symmetric_as_a_qubo_too():
    edges = families.random_edges(random.Random(0), 12, 40)
    soft = [([-a, -b], 2) for a, b in edges] + [([v], 1) for edge in edges for v in edge]
    assert left_of(formula(soft=soft)).variables == 11


def test_a_model_hardens_what_no_gap_in_the_weights_shows():
    """Every power of two has a clause, and the edges outweigh any good model."""
    rng = random.Random(0)
    cover = families.vertex_cover(rng, lambda: 2 ** rng.randint(0, 9), 60, 500)
    soft = [*zip(cover.soft, cover.wght, strict=True), *((c, 2**15) for c in cover.hard)]
    wcnf = formula(soft=[*soft, *(([1, 2, 3 + bit], 2**bit) for bit in range(10, 15))])
    kernel = Kernel(Run(Problem(wcnf), []), ["hardened_by_top", "hardened_strata"])

    def hard_pairs():
        return sum(len(clause) == 2 for clause in Instance(*kernel.portfolio.formula()).hard)

    kernel.advance("local_search", 5_000_000)
    assert hard_pairs() == 0
    kernel.advance(None, 1)
    assert hard_pairs() == 500
    kernel.advance("maxcdcl", FOREVER)
    assert kernel.run.upper == solve_with("max_dpll_4", wcnf)[0]


def test_heavy_clauses_that_clash_do_not_blind_the_semidefinite_bound():
    plain = random_formula(1, 60, 600, weights=range(1, 11))
    nodes = []
    for weight in (1000, 10**12, 2**100):
        wcnf = rewritings.with_priorities(random.Random(0), plain, weight)
        cost, stats = solve_with("sdp", wcnf)
        nodes.append((cost - weight, stats["nodes"]))
    assert len({cost for cost, _ in nodes}) == 1
    assert max(count for _, count in nodes) <= 3 * nodes[0][1]


def test_the_work_is_linear_in_the_formula():
    def ticks_per_literal(variables, form):
        rng = random.Random(0)
        wcnf = families.max_one(rng, lambda: 1, variables, 3 * variables)
        wcnf.hard += [[-v, v + 1, v + 2] for v in range(1, variables - 1)]
        problem = Problem(rewritings.REWRITINGS[form](rng, wcnf))
        return Kernel(Run(problem, [])).ticks / problem.literal_count

    for form in ("named", "aliases"):
        assert ticks_per_literal(8000, form) < 1.5 * ticks_per_literal(1000, form)


def test_a_rule_that_has_long_found_nothing_still_meets_a_block_of_its_work():
    size, leaves = 20_000, 300
    ring = [([v, (v + step) % size + 1], 1) for v in range(1, size + 1) for step in (0, 1)]
    hung = [([size + leaf, leaf], 1) for leaf in range(1, leaves + 1)]
    assert left_of(formula(soft=ring + hung), ["low_degree"]).variables == size
