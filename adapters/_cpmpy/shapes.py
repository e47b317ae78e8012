"""CPMpy expressions of a few integers, as linear forms or as plain functions."""

import numbers
import operator
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from cpmpy.expressions.core import Expression
from cpmpy.expressions.variables import _IntVarImpl

Function = Callable[[Sequence[int]], int]

# Larger expressions are not worth a look, and would be walked once for each shape.
_MOST_ARGUMENTS, _DEEPEST = 4, 4
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "abs": abs,
    "mul": operator.mul,
    "min": lambda *values: min(values),
    "max": lambda *values: max(values),
}


class Form(NamedTuple):
    """Variables, each once and with a coefficient that is not 0, and a constant."""

    terms: list[tuple[Any, int]]
    constant: int


def is_whole(value: Any) -> bool:
    return type(value) is int or isinstance(value, numbers.Integral)


def summands(expression: Any) -> list[tuple[Any, Any]] | None:
    """Those of a sum or difference, each with its weight."""
    name = (
        expression.name
        if isinstance(expression, Expression) and hasattr(expression, "_args")
        else None
    )
    if name == "wsum":
        return list(zip(*expression.args, strict=True))
    if name in ("sum", "sub", "-"):
        weights = {"sum": [1] * len(expression.args), "sub": [1, -1], "-": [-1]}[name]
        return list(zip(weights, expression.args, strict=True))
    if name == "mul" and is_whole(expression.args[0]):
        return [tuple(expression.args)]
    return None


def form_of(*parts: tuple[int, Any]) -> Form | None:
    """The sum of the weighted parts, if it is linear and short."""
    found: dict[str, tuple[Any, int]] = {}
    constant, stack = 0, [(weight, part, 0) for weight, part in parts]
    while stack:
        weight, part, depth = stack.pop()
        if type(part) is _IntVarImpl:
            found[part.name] = part, found.get(part.name, (part, 0))[1] + weight
        elif is_whole(part):
            constant += weight * int(part)
        elif (inner := _few_summands(part, depth)) is not None:
            stack += [(weight * int(own), each, depth + 1) for own, each in inner]
        else:
            return None
    return Form([term for term in found.values() if term[1]], constant)


def function_of(expression: Any, scope: dict[str, Any], depth: int = 0) -> Function | None:
    """From the values of the variables in `scope`, to which it adds its own."""
    if type(expression) is _IntVarImpl:
        scope.setdefault(expression.name, expression)
        return operator.itemgetter(list(scope).index(expression.name))
    if is_whole(expression):
        value = int(expression)
        return lambda _: value
    if (inner := _few_summands(expression, depth)) is not None:
        weights, operands = [int(weight) for weight, _ in inner], [part for _, part in inner]

        def combine(*values: int) -> int:
            return sum(map(operator.mul, weights, values))

    elif hasattr(expression, "_args") and expression.name in _FUNCTIONS and depth < _DEEPEST:
        combine, operands = _FUNCTIONS[expression.name], expression.args
    else:
        return None
    parts = [f for each in operands[:_MOST_ARGUMENTS] if (f := function_of(each, scope, depth + 1))]
    if len(parts) < len(operands):
        return None
    return lambda values: combine(*[part(values) for part in parts])


def _few_summands(expression: Any, depth: int) -> list[tuple[Any, Any]] | None:
    inner = summands(expression) if depth < _DEEPEST else None
    is_plain = (
        inner is not None and len(inner) <= _MOST_ARGUMENTS and all(is_whole(w) for w, _ in inner)
    )
    return inner if is_plain else None
