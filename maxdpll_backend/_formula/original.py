"""The caller's formula: checked, copied, and the judge of every model."""

import operator
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from .._kernel import ClauseList, Valuation
from ..errors import shown
from ..flat import FlatFormula
from ..layout import Layout
from ..limits import MAX_VARIABLES
from ..weights import Weights, is_infinite


class AtMost(NamedTuple):
    literals: list[int]
    bound: int
    weights: list[int]


def checked_literals(literals: Iterable[Any], role: str) -> list[int]:
    holder = ClauseList()
    holder.append(literals, role, numbered=False)
    return holder[0]


def is_at_most(constraint: Any) -> bool:
    """Whether it has PySAT's form `[literals, bound]` or `[literals, bound, weights]`."""
    return (
        isinstance(constraint, list | tuple)
        and len(constraint) in (2, 3)
        and hasattr(constraint[0], "__len__")
        and not isinstance(constraint[0], str | bytes)
    )


def checked_at_most(constraint: Any, position: int) -> AtMost:
    place = f"at-most constraint {position}"
    if not is_at_most(constraint):
        raise TypeError(f"{place}: {shown(constraint)} is not of the form [literals, bound]")
    literals = checked_literals(constraint[0], place)
    try:
        bound = operator.index(constraint[1])
        weights = [operator.index(weight) for weight in constraint[2]] if constraint[2:] else []
    except TypeError:
        raise TypeError(f"{place}: its bound and weights must be integers") from None
    if weights and len(weights) != len(literals):
        raise ValueError(f"{place}: it has {len(literals)} literals but {len(weights)} weights")
    return AtMost(literals, bound, weights or [1] * len(literals))


class GivenFormula:
    """A private copy of a PySAT `WCNF`, `WCNFPlus`, `CNF` or `CNFPlus`, in the caller's numbering.

    Every clause of a CNF is soft with weight 1. A clause of infinite weight keeps its place among
    the soft ones with weight 0, and follows the hard ones. Only a `FlatFormula` has `groups`.
    """

    def __init__(self, formula: Any) -> None:
        hard, soft, weights, at_most = _parts_of(formula)
        self.hard = ClauseList.copy_of(hard, "hard clause")
        self.soft = ClauseList.copy_of(soft, "soft clause")
        if len(weights) != len(self.soft):
            raise ValueError(
                f"the formula has {len(self.soft)} soft clauses but {len(weights)} weights"
            )
        #: The positions of the soft clauses of infinite weight.
        self.hardened: set[int] = set()
        try:
            self.weights = Weights(weights)
        except ValueError:
            self.weights = Weights([0 if is_infinite(each) else each for each in weights])
            for position, weight in enumerate(weights):
                if is_infinite(weight):
                    self.hard.append(self.soft[position])
                    self.hardened.add(position)
        self.groups = formula.groups if isinstance(formula, FlatFormula) else ClauseList()
        #: Of its file, which it may no longer match.
        self.layout: Layout | None = getattr(formula, "_layout", None)
        #: Whether its soft clauses were most likely meant to hold together.
        self.is_cnf = hasattr(formula, "clauses")
        self.at_most = [checked_at_most(each, position) for position, each in enumerate(at_most)]
        self.declared: int = max(
            operator.index(getattr(formula, "nv", 0)),
            self.hard.largest_variable(),
            self.soft.largest_variable(),
            *(abs(literal) for each in self.at_most for literal in each.literals),
        )
        if self.declared > MAX_VARIABLES:
            raise ValueError(
                f"the formula names variable {shown(self.declared)}, past the limit of "
                f"{MAX_VARIABLES:,}. Number the variables from 1, as PySAT's IDPool does."
            )

    def falsified(self, model: Sequence[int]) -> list[int] | None:
        """The soft clauses that the model falsifies, or None if it breaks a hard constraint."""
        valuation = Valuation(model)
        if valuation.falsified(self.hard) or valuation.crowds_any(self.groups):
            return None
        for literals, bound, weights in self.at_most:
            terms = zip(literals, weights, strict=True)
            if sum(weight for literal, weight in terms if valuation.is_true(literal)) > bound:
                return None
        return valuation.falsified(self.soft)

    def multiple_of(self, falsified: Iterable[int]) -> int:
        """The weight of these soft clauses, in units."""
        return sum(map(self.weights.multiples.__getitem__, falsified))


def _parts_of(formula: Any) -> tuple[Any, Any, Sequence[Any], Iterable[Any]]:
    if formula is None:
        return (), (), (), ()
    if hasattr(formula, "soft") and hasattr(formula, "hard") and hasattr(formula, "wght"):
        return formula.hard, formula.soft, formula.wght, getattr(formula, "atms", ())
    if hasattr(formula, "clauses"):
        return (), formula.clauses, [1] * len(formula.clauses), getattr(formula, "atmosts", ())
    hint = " Open a file with maxdpll_backend.read(path)." if isinstance(formula, str) else ""
    raise TypeError(f"expected a PySAT WCNF or CNF, not {shown(formula)}.{hint}")
