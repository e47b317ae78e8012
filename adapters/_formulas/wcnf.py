"""From problems and checked formulas to PySAT's WCNF, and from that to its text."""

import itertools
import math
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from pysat.formula import WCNF, WCNFPlus

from ..._formula import encodings
from ..._formula.original import GivenFormula
from ...digits import full_str
from ...steps import collected, polled
from ...weights import as_kind, exact


def formula_of(problem: Any) -> Any:
    """The PySAT formula itself, or what the problem's `to_wcnf` gives."""
    if problem is None:
        raise TypeError("expected a PySAT WCNF or CNF, or a Model, not None")
    return problem.to_wcnf() if hasattr(problem, "to_wcnf") else problem


def wcnf_of(hard: Any, soft: Any, weights: Any, at_most: Any = (), variables: int = 0) -> Any:
    """A WCNF that takes over these lists, or a WCNFPlus if there are at-most constraints.

    PySAT's own `append` would turn a clause of weight 0 into a hard one.
    """
    wcnf = WCNFPlus() if at_most else WCNF()
    wcnf.hard, wcnf.soft, wcnf.wght = hard, soft, weights
    if at_most:
        wcnf.atms = at_most
    literals = itertools.chain.from_iterable([*hard, *soft, *(each[0] for each in at_most)])
    wcnf.nv = max(variables, max(map(abs, literals), default=0))
    wcnf.topw = 1 + sum(max(math.ceil(weight), -math.floor(weight)) for weight in weights)
    return wcnf


def hard_clauses(given: GivenFormula) -> list[list[int]]:
    """The hard clauses, then the at-most constraints as clauses, with new variables at the end."""
    pool = encodings.Pool(given.declared)
    hard = given.hard.rows()
    for literals, bound, weights in given.at_most:
        hard += polled(collected(encodings.at_most(literals, bound, pool, weights)))
    return hard


def soft_weights(given: GivenFormula) -> list[Any]:
    """The weights, exactly, in the caller's scale and in one kind of number."""
    weights = given.weights
    numbers = {multiple: weights.number(multiple) for multiple in set(weights.multiples)}
    if weights.kind is float and not all(
        type(number) is float and exact(number, "") == multiple * weights.unit
        for multiple, number in numbers.items()
    ):  # Floats were mixed with integers that no float can hold.
        numbers = {multiple: as_kind(multiple * weights.unit, Decimal) for multiple in numbers}
    return [numbers[multiple] for multiple in weights.multiples]


def wcnf_lines(wcnf: Any, *, header: bool) -> Iterator[str]:
    """The formula just as it is, at-most constraints in PySAT's syntax, for `read` to read back."""
    at_most = getattr(wcnf, "atms", ())
    top = full_str(wcnf.topw) if header else "h"
    if header:
        count = len(wcnf.hard) + len(wcnf.soft) + len(at_most)
        yield f"p wcnf{'+' if at_most else ''} {wcnf.nv} {count} {top}"
    for clause in wcnf.hard:
        yield " ".join(map(str, [top, *clause, 0]))
    for literals, bound, weights in at_most:
        terms = (f"{full_str(weight)}*{x}" for weight, x in zip(weights, literals, strict=True))
        yield " ".join(map(str, [top, "w", *terms, "<=", full_str(bound)]))
    for clause, weight in zip(wcnf.soft, wcnf.wght, strict=True):
        yield " ".join(map(str, [full_str(weight), *clause, 0]))
