"""From expressions to clauses and linear rows.

A part that is no literal gets a helper variable, defined only in the direction in which it is used
(Plaisted and Greenbaum, 1986). Clauses, at-most-ones and cuts need none, and so keep the structure
that solvers look for.
"""

import math
from collections.abc import Container, Sequence
from typing import Any

from pysat.formula import IDPool

from ..._formula.rows import Rows
from ...steps import STEP, Steps, chunks, collected
from ...weights import Exact
from .arithmetic import Arithmetic
from .expressions import And, Boolean, Linear, Not, NotAbove, Or, Variable, View, Whole, Xor
from .sums import common_denominator
from .traversal import Terms, excess_of

# An expression, and whether it is meant to hold or to fail.
Signed = tuple[Linear, bool]

_LITERALS = (Variable, View)

# Up to this many literals are repeated in each clause of a consequence, in place of a helper.
_LONGEST_CONDITION = 3
# A row holds each of its coefficients over the common denominator of all.
_MOST_BITS_IN_ROW = 1 << 32


class Encoder:
    """The steps of one call must be finished before those of the next begin."""

    def __init__(self, variables: int) -> None:
        self.rows = Rows()
        self.soft: list[list[int]] = []
        self.weights: list[Exact] = []
        self.pool: Any = IDPool(start_from=variables + 1)
        #: For each comparison that was met, its left side less its right.
        self.excesses: dict[Linear, Terms] = {}
        self._defined: set[int] = set()
        self._pending: list[tuple[Linear, bool, Sequence[int]]] = []
        self.arithmetic = Arithmetic(self.pool, self.rows, self.excesses, self._pending.append)
        self._equations = self.arithmetic.census.equations

    def require(self, constraint: Boolean, unless: Sequence[int] = ()) -> Steps[None]:
        """The constraint holds, or one of the literals `unless` does."""
        self._pending.append((constraint, True, unless))
        return self.define_helpers()

    def switch(self, constraint: Boolean) -> int:
        """A literal that, after `define_helpers`, is true only if the constraint holds."""
        return self._literal(constraint, True)

    def prefer(self, constraint: Boolean, holds: bool, weight: Exact) -> Steps[None]:
        """It costs `weight` if the constraint's value is not `holds`."""
        node, holds = _without_not(constraint, holds)
        if isinstance(node, _LITERALS):
            clauses = [[self._literal(node, holds)]]
        elif isinstance(node, Xor):
            clauses = self._xor_clauses(node, holds)
        elif len(
            parts := (yield from _flattened(node, holds, And, self._equations))
        ) <= _LONGEST_CONDITION and all(isinstance(part, _LITERALS) for part, _ in parts):
            # One clause for each literal that can be the first to fail.
            literals = [self._literal(*part) for part in parts]
            clauses = [[*(-x for x in literals[:at]), last] for at, last in enumerate(literals)]
        else:
            parts = yield from _flattened(node, holds, Or, self._equations)
            clauses = [(yield from collected(self._literal(*part) for part in parts))]
        self.soft += clauses
        self.weights += [weight] * len(clauses)
        if self._pending:
            yield from self.define_helpers()

    def define_helpers(self) -> Steps[None]:
        while self._pending:
            root, root_holds, unless = self._pending.pop()
            for node, holds in (yield from _flattened(root, root_holds, And, self._equations)):
                if isinstance(node, NotAbove):
                    yield from self._add_row(node, holds, unless)
                elif isinstance(node, Xor):
                    self.rows.clauses += [[*unless, *c] for c in self._xor_clauses(node, holds)]
                elif isinstance(node, View) and self.arithmetic.literal(node) is None:
                    self._pending.append((self.arithmetic.spelled_out(node), holds, unless))
                elif node in self._equations:
                    for clause in self.arithmetic.equation_clauses(node, holds):
                        self.rows.clauses.append(
                            [*unless, *(self._literal(x, True) for x in clause)]
                        )
                        yield 1
                else:
                    parts = yield from _flattened(node, holds, Or, self._equations)
                    if len(parts) <= STEP:
                        self._add_clause(parts, unless)
                    else:
                        literals = yield from collected(self._literal(*part) for part in parts)
                        self.rows.clauses.append([*unless, *literals])
                yield 1

    def _add_clause(self, parts: list[Signed], unless: Sequence[int]) -> None:
        compound = [part for part in parts if not isinstance(part[0], _LITERALS)]
        if len(compound) == 1 and not unless and len(parts) <= _LONGEST_CONDITION + 1:
            others = [self._literal(*part) for part in parts if part is not compound[0]]
            self._pending.append((*compound[0], others))
        else:
            self.rows.clauses.append([*unless, *(self._literal(*part) for part in parts)])

    def _add_row(self, node: NotAbove, holds: bool, unless: Sequence[int]) -> Steps[None]:
        if node not in self.excesses:
            self.excesses[node] = yield from excess_of(node)
        if (simpler := self.arithmetic.without_maximum(node)) is not None:
            self._pending.append((simpler, holds, unless))
            return
        coefficients, constant, kind = self.excesses[node]
        scale: int | None = 1
        if kind is not int:
            most_bits = _MOST_BITS_IN_ROW // max(len(coefficients), 1)
            scale = yield from common_denominator(coefficients.values(), most_bits)
        if scale is None:
            raise ValueError(
                f"{node!r}: the common denominator of its {len(coefficients):,} coefficients is "
                f"past the limit of 2**{most_bits}. Round them, or give them as floats."
            )
        bound, sign = math.floor(-constant * scale), 1
        if not holds:
            bound, sign = -bound - 1, -1
        literals, weights = [], []
        integers: list[tuple[Whole, int]] = []
        for chunk in chunks(coefficients.items()):
            for part, coefficient in chunk:
                weight = sign * coefficient.numerator * (scale // coefficient.denominator)
                if not part._is_constraint:
                    integers.append((part, weight))
                    continue
                # A helper may overstate the sum, which is safe, but never understate it.
                literals.append(
                    -self._literal(part, False) if weight > 0 else self._literal(part, True)
                )
                weights.append(weight)
            yield len(chunk)
        if integers:
            booleans = list(zip(literals, weights, strict=True))
            yield from self.arithmetic.adding_row(node, booleans, integers, bound, unless)
        else:
            yield from self.rows.adding_at_most(literals, weights, bound, unless)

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
        if isinstance(node, View) and (own := self.arithmetic.literal(node)) is not None:
            return own if holds else -own
        literal: int = self.pool.id(node) if holds else -self.pool.id(node)
        if literal not in self._defined:
            self._defined.add(literal)
            self._pending.append((node, holds, [-literal]))
        return literal


def _without_not(node: Linear, holds: bool) -> Signed:
    while isinstance(node, Not):
        node, holds = node._parts[0], not holds
    return node, holds


def _flattened(
    root: Linear, root_holds: bool, junction: type[And | Or], closed: Container[Linear]
) -> Steps[list[Signed]]:
    """The expression as one conjunction or one disjunction, with negations pushed inside."""
    negated = Or if junction is And else And
    parts = []
    seen: set[int] = set()
    stack, signs = [root], [root_holds]
    visits = 0
    while stack:
        visits += 1
        if not visits % STEP:
            yield STEP
        signed = node, holds = _without_not(stack.pop(), signs.pop())
        if (key := id(node) if holds else -id(node)) not in seen:
            seen.add(key)
            if isinstance(node, junction if holds else negated) and node not in closed:
                stack += reversed(node._parts)
                signs += [holds] * len(node._parts)
            else:
                parts.append(signed)
    return parts
