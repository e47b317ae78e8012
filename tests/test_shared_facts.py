"""Methods that pass each other cores, short clauses and fixed literals, against RC2 and SCIP."""

import collections
import itertools

import pytest
from mixtures import Instance, by_a_rival, mixture
from oracle import cost_of

from maxdpll_backend._formula.problem import Problem
from maxdpll_backend._kernel import METHODS, PRESOLVE_RULES
from maxdpll_backend._solve.kernel import Kernel
from maxdpll_backend._solve.run import MILLISECOND, Run

pytestmark = pytest.mark.kernel

SHARERS = ["oll", "maxcdcl", "branch_and_cut", "cutting_planes"]
INSTANCES = [
    Instance("maxone", (70, 230)),
    Instance("maxone", (70, 250), True),
    Instance("hitting", (150, 260), True),
    Instance("colouring", (18, 55, 3), True),
    Instance("max3sat", (28, 170), True),
    Instance("covering", (150, 70), True),
    Instance("assignment", (3, 12), True),
    Instance("sidecover", (60, 160, 15), True),
]


@pytest.fixture(scope="module")
def cases():
    formulas = [each._replace(shuffled=True).build() for each in INSTANCES]
    solved = [(wcnf, by_a_rival(wcnf)) for wcnf in formulas]
    solved += [mixture("clausal", seed, 100) for seed in (1, 2)]
    return [(wcnf, cost_of(wcnf, model)) for wcnf, model in solved]


def facts_while_solving(cases, methods, take_turn):
    counts = collections.Counter()
    left_out = [name for name in METHODS if name not in (*methods, "components")]
    for index, (wcnf, least) in enumerate(cases):
        run = Run(problem := Problem(wcnf), [])
        with Kernel(run, PRESOLVE_RULES if index % 2 else (), left_out) as kernel:
            while not run.is_settled:
                take_turn(kernel)
        assert cost_of(wcnf, problem.numbering.outer_model(run.model)) == least
        counts.update({name: run.stats.get(name, 0) for name in ("shared_facts", "received_facts")})
    return counts


@pytest.mark.parametrize("methods", [*itertools.combinations(SHARERS, 2), SHARERS], ids="+".join)
def test_methods_that_take_turns(cases, methods):
    turns = itertools.cycle(methods)
    counts = facts_while_solving(cases, methods, lambda kernel: kernel.advance(next(turns), 50_000))
    assert min(counts.values()) > len(cases)


@pytest.mark.parametrize("threads", [1, 2, 4])
def test_the_portfolio_of_them(cases, threads):
    counts = facts_while_solving(
        cases, SHARERS, lambda kernel: kernel.advance(None, 50 * MILLISECOND, threads)
    )
    assert min(counts.values()) > 0


def test_a_method_does_not_receive_its_own(cases):
    counts = facts_while_solving(cases[:2], ["oll"], lambda kernel: kernel.advance("oll", 50_000))
    assert counts["shared_facts"] > 0 == counts["received_facts"]
