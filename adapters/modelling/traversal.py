"""Walks over expressions. None recurses, and each visits a shared part once."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable
from typing import NamedTuple

from ...weights import Exact, kind_of
from .expressions import TRUE, And, Boolean, Linear, Not, NotAbove, Or, Scaled, Sum, Variable, Xor


class Terms(NamedTuple):
    """A linear expression multiplied out. `kind` is the type of number that it is reported in."""

    coefficients: dict[Boolean, Exact]
    constant: Exact
    kind: type


def terms_of(expression: Linear) -> Terms:
    if isinstance(expression, Variable):
        return Terms({expression: 1}, 0, int)
    multiplier: dict[Linear, Exact] = defaultdict(int, {expression: 1})
    kinds = {int}
    order = _parts_first([expression], lambda node: not isinstance(node, Boolean))
    for node in reversed(order):
        if not isinstance(node, Boolean):
            factor = multiplier[node]
            if isinstance(node, Scaled):
                factor *= node.factor
                kinds.add(node.kind)
            for part in node._parts:
                multiplier[part] += factor
    constant = multiplier.pop(TRUE, 0)
    coefficients = {
        node: multiplier[node] for node in order if isinstance(node, Boolean) and multiplier[node]
    }
    return Terms(coefficients, constant, kind_of(kind() for kind in kinds))


def values_of(roots: Iterable[Linear], true: Container[int]) -> dict[Linear, Exact]:
    """The value of these expressions and all their parts, given the numbers of true variables."""
    values: dict[Linear, Exact] = {}
    for node in _parts_first(roots, lambda node: True):
        parts = [values[part] for part in node._parts]
        match node:
            case Variable():
                values[node] = node._number in true
            case Not():
                values[node] = not parts[0]
            case And():
                values[node] = all(parts)
            case Or():
                values[node] = any(parts)
            case Xor():
                values[node] = parts[0] != parts[1]
            case NotAbove():
                values[node] = parts[0] <= parts[1]
            case Sum():
                values[node] = sum(parts)
            case Scaled():
                values[node] = node.factor * parts[0]
    return values


def _parts_first(roots: Iterable[Linear], enters: Callable[[Linear], bool]) -> list[Linear]:
    order: list[Linear] = []
    seen: set[Linear] = set()
    stack = [(root, False) for root in roots]
    while stack:
        node, is_finished = stack.pop()
        if is_finished:
            order.append(node)
        elif node not in seen:
            seen.add(node)
            if node._parts and enters(node):
                stack.append((node, True))
                stack += [(part, False) for part in reversed(node._parts)]
            else:
                order.append(node)
    return order
