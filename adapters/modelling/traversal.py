"""Walks over expressions. None recurses, and each visits a shared part once.

The operators of expressions use these, so they know a node only by its attributes.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from ...steps import STEP, Steps, chunks, finish
from ...weights import Exact, kind_of
from .sums import summing

_PARTS_ARE_DONE = object()


class Terms(NamedTuple):
    """A linear expression multiplied out. `kind` is the type of number that it is reported in."""

    #: Each constraint and integer in it, with its coefficient.
    coefficients: dict[Any, Exact]
    constant: Exact
    kind: type


def terms_of(expression: Any) -> Terms:
    if expression._is_summand and expression._owner is not None:
        return Terms({expression: 1}, 0, int)
    return finish(_multiplied_out([expression], {expression: 1}))


def excess_of(comparison: Any) -> Steps[Terms]:
    """Its left side less its right."""
    left, right = comparison._parts
    return _multiplied_out([left, right], {left: 0} if left is right else {left: 1, right: -1})


def parts_first(
    roots: Sequence[Any], parts_of: Callable[[Any], Sequence[Any]], seen: set[Any]
) -> Steps[list[Any]]:
    """The nodes that were not yet `seen`, each after its parts."""
    order = []
    stack = list(reversed(roots))
    while stack:
        for visits in range(STEP):
            node = stack.pop()
            if node is _PARTS_ARE_DONE:
                order.append(stack.pop())
            elif node not in seen:
                seen.add(node)
                if parts := parts_of(node):
                    stack += node, _PARTS_ARE_DONE
                    stack += reversed(parts)
                else:
                    order.append(node)
            if not stack:
                yield visits
                return order
        yield STEP
    return order


def _multiplied_out(roots: Sequence[Any], multiplier: dict[Any, Exact]) -> Steps[Terms]:
    order = yield from parts_first(roots, _summands, set())
    kinds = {int}
    # What a shared part gets from its other parents, where adding at once could be quadratic.
    fractions: dict[Any, list[Exact]] = defaultdict(list)
    constraints, constants = [], []
    for chunk in chunks(reversed(order)):
        for node in chunk:
            factor = multiplier.pop(node)
            if fractions and node in fractions:
                factor += yield from summing(fractions.pop(node))
            if node._is_summand:
                if node._is_conjunction and not node._parts:
                    constants.append(factor)
                elif factor:
                    constraints.append((node, factor))
                continue
            if node._is_scaled:
                factor = node.factor if factor == 1 else factor * node.factor
                kinds.add(node.kind)
            for parts in [node._parts] if len(node._parts) <= STEP else chunks(node._parts):
                for part in parts:
                    if part not in multiplier:
                        multiplier[part] = factor
                    elif type(factor) is int:
                        multiplier[part] += factor
                    else:
                        fractions[part].append(factor)
                if len(parts) == STEP:
                    yield STEP
        yield len(chunk)
    coefficients: dict[Any, Exact] = {}
    while constraints:
        coefficients.update(_last_reversed(constraints))
        yield 1
    constant = constants[0] if len(constants) == 1 else (yield from summing(constants))
    kind = int if len(kinds) == 1 else kind_of(kind() for kind in kinds)
    return Terms(coefficients, constant, kind)


def _summands(node: Any) -> Sequence[Any]:
    return () if node._is_summand else node._parts


def _last_reversed(items: list[Any]) -> Iterable[Any]:
    """Takes them out, so that they are freed a few at a time."""
    last = items[-STEP:]
    del items[-STEP:]
    return last[::-1]
