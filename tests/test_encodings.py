import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import assignments
from pysat.solvers import Minisat22

from maxdpll_backend._formula import encodings


@st.composite
def constraints(draw):
    size = draw(st.sampled_from([1, 9, 2**70]))
    weights = st.just(1) if size == 1 else st.integers(-size, size)
    terms = draw(st.lists(st.tuples(st.integers(-6, 6).filter(bool), weights), max_size=9))
    return terms, draw(st.integers(-size, 4 * size))


@pytest.mark.parametrize("roomy", [True, False], ids=["counter, diagram", "totalizer, adder"])
@given(constraints())
def test_the_clauses_hold_just_when_the_constraint_does(roomy, constraint):
    terms, bound = constraint
    with pytest.MonkeyPatch.context() as patch:
        if not roomy:
            for limit in ("_LARGEST_PAIRWISE", "_LARGEST_COUNTER", "_LARGEST_DIAGRAM"):
                patch.setattr(encodings, limit, 0)
        literals, weights = [term[0] for term in terms], [term[1] for term in terms]
        clauses = encodings.at_most(literals, bound, itertools.count(7).__next__, weights)
    with Minisat22() as oracle:
        oracle.append_formula(clauses)
        for model in assignments(6):
            holds = sum(weight for literal, weight in terms if literal in model) <= bound
            assert oracle.solve(model) == holds
