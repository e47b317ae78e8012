"""A Hypothesis strategy for formulas, to test a Max-SAT solver from pytest."""

from typing import TYPE_CHECKING, Any

from ..extras import require
from ._formulas.wcnf import wcnf_of

if TYPE_CHECKING:
    from hypothesis import strategies as st
else:
    st = require("hypothesis.strategies", "hypothesis")

__all__ = ["wcnfs"]


def wcnfs(
    *,
    max_variables: int = 8,
    max_hard: int = 6,
    max_soft: int = 20,
    min_length: int = 0,
    max_length: int = 4,
    weights: "st.SearchStrategy[Any] | None" = None,
) -> "st.SearchStrategy[Any]":
    """PySAT `WCNF`s, with repeated literals, tautologies, unused variables and empty clauses.

    `min_length=1` leaves out the empty clauses. `weights` is a strategy, by default for 1 to 9.
    """
    if max_variables < 1 or min(max_hard, max_soft) < 0 or not 0 <= min_length <= max_length:
        raise ValueError(
            "wcnfs needs a variable, counts that are not negative, and min_length <= max_length"
        )
    each_weight = st.integers(1, 9) if weights is None else weights

    @st.composite
    def formulas(draw: st.DrawFn) -> Any:
        variables = draw(st.integers(1, max_variables))
        literals = st.sampled_from([sign * v for v in range(1, variables + 1) for sign in (1, -1)])
        # Most formulas get no empty clause, since a hard one would decide them at once.
        shortest = min(max(draw(st.sampled_from([1, 2, 2, 0])), min_length), max_length)
        clauses = st.lists(literals, min_size=shortest, max_size=max_length)
        hard = draw(st.lists(clauses, max_size=max_hard))
        fewest = draw(st.integers(0, max_soft))
        soft = draw(st.lists(st.tuples(clauses, each_weight), min_size=fewest, max_size=max_soft))
        return wcnf_of(hard, [each[0] for each in soft], [each[1] for each in soft], (), variables)

    return formulas()
