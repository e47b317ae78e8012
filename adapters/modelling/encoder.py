"""From expressions to clauses and linear rows.

A part that is no literal gets a helper variable, defined only in the direction in which it is used
(Plaisted and Greenbaum, 1986). Clauses, at-most-ones and cuts need none, and so keep the structure
that solvers look for.
"""

import math
from collections.abc import Sequence
from typing import Any

from pysat.formula import IDPool

from ...rows import Rows
from ...weights import Exact
from .expressions import And, Boolean, Linear, Not, NotAbove, Or, Variable, Xor
from .traversal import terms_of

# An expression, and whether it is meant to hold or to fail.
Signed = tuple[Linear, bool]

# Up to this many literals are repeated in each clause of a consequence, in place of a helper.
_LONGEST_CONDITION = 3


class Encoder:
    def __init__(self, variables: int) -> None:
        self.rows = Rows()
        self.soft: list[list[int]] = []
        self.weights: list[Exact] = []
        self.pool: Any = IDPool(start_from=variables + 1)
        self._defined: set[int] = set()
        self._pending: list[tuple[Linear, bool, Sequence[int]]] = []

    def require(self, constraint: Boolean, unless: Sequence[int] = ()) -> None:
        """The constraint holds, or one of the literals `unless` does."""
        self._pending.append((constraint, True, unless))
        self._finish()

    def switch(self, constraint: Boolean) -> int:
        """A literal that is true only if the constraint holds."""
        literal = self._literal(constraint, True)
        self._finish()
        return literal

    def prefer(self, constraint: Boolean, holds: bool, weight: Exact) -> None:
        """It costs `weight` if the constraint's value is not `holds`."""
        node, holds = _without_not(constraint, holds)
        if isinstance(node, Xor):
            clauses = self._xor_clauses(node, holds)
        elif len(parts := _flattened(node, holds, And)) <= _LONGEST_CONDITION and all(
            isinstance(part, Variable) for part, _ in parts
        ):
            # One clause for each literal that can be the first to fail.
            literals = [self._literal(*part) for part in parts]
            clauses = [[*(-x for x in literals[:at]), last] for at, last in enumerate(literals)]
        else:
            clauses = [[self._literal(*part) for part in _flattened(node, holds, Or)]]
        self.soft += clauses
        self.weights += [weight] * len(clauses)
        self._finish()

    def _finish(self) -> None:
        while self._pending:
            root, root_holds, unless = self._pending.pop()
            for node, holds in _flattened(root, root_holds, And):
                if isinstance(node, NotAbove):
                    self._add_row(node, holds, unless)
                elif isinstance(node, Xor):
                    self.rows.clauses += [[*unless, *c] for c in self._xor_clauses(node, holds)]
                else:
                    self._add_clause(_flattened(node, holds, Or), unless)

    def _add_clause(self, parts: list[Signed], unless: Sequence[int]) -> None:
        compound = [part for part in parts if not isinstance(part[0], Variable)]
        if len(compound) == 1 and not unless and len(parts) <= _LONGEST_CONDITION + 1:
            others = [self._literal(*part) for part in parts if part is not compound[0]]
            self._pending.append((*compound[0], others))
        else:
            self.rows.clauses.append([*unless, *(self._literal(*part) for part in parts)])

    def _add_row(self, node: NotAbove, holds: bool, unless: Sequence[int]) -> None:
        coefficients, constant, _ = terms_of(node._parts[0] - node._parts[1])
        scale = math.lcm(*(each.denominator for each in coefficients.values()))
        bound, sign = math.floor(-constant * scale), 1
        if not holds:
            bound, sign = -bound - 1, -1
        literals, weights = [], []
        for part, coefficient in coefficients.items():
            weight = int(sign * coefficient * scale)
            # A helper may overstate the sum, which is safe, but never understate it.
            literals.append(
                -self._literal(part, False) if weight > 0 else self._literal(part, True)
            )
            weights.append(weight)
        self.rows.add_at_most(literals, weights, bound, unless)

    def _xor_clauses(self, node: Xor, holds: bool) -> list[list[int]]:
        """Two clauses, of which an assignment falsifies at most one."""
        one, other = node._parts
        return [
            [self._literal(one, side), self._literal(other, side == holds)]
            for side in (True, False)
        ]

    def _literal(self, expression: Linear, holds: bool) -> int:
        """A literal that is true only if the expression's value is `holds`."""
        node, holds = _without_not(expression, holds)
        if isinstance(node, Variable):
            return node._number if holds else -node._number
        literal: int = self.pool.id(node) if holds else -self.pool.id(node)
        if literal not in self._defined:
            self._defined.add(literal)
            self._pending.append((node, holds, [-literal]))
        return literal


def _without_not(node: Linear, holds: bool) -> Signed:
    while isinstance(node, Not):
        node, holds = node._parts[0], not holds
    return node, holds


def _flattened(root: Linear, root_holds: bool, junction: type[And | Or]) -> list[Signed]:
    """The expression as one conjunction or one disjunction, with negations pushed inside."""
    negated = Or if junction is And else And
    parts = []
    seen = set()
    stack = [(root, root_holds)]
    while stack:
        signed = node, holds = _without_not(*stack.pop())
        if (key := (id(node), holds)) not in seen:
            seen.add(key)
            if isinstance(node, junction if holds else negated):
                stack += [(part, holds) for part in reversed(node._parts)]
            else:
                parts.append(signed)
    return parts
