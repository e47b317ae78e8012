"""The values of expressions, given those of the variables."""

from collections.abc import Collection, Mapping, Sequence, Set
from operator import mul
from typing import Any, NamedTuple

from ...steps import Steps, chunks, finish
from ...weights import Exact
from .expressions import And, Linear, Maximum, Not, NotAbove, Or, Variable, View, Xor
from .integers import Integer
from .sums import exact_sum
from .traversal import Terms, excess_of, parts_first

_LEAVES = (Variable, Integer)


class Assignment(NamedTuple):
    #: The numbers of the true Booleans.
    true: Set[int]
    #: The value of each integer, and the position of each choice's, in the order of their making.
    numbers: Sequence[int] = ()


class Evaluator:
    """Learns constraints once, and can then evaluate them all quickly."""

    def __init__(self, excesses: dict[Linear, Terms]) -> None:
        """`excesses` has the comparisons that are multiplied out already, and gets the others."""
        self.variables: list[Variable] = []
        self.integers: list[Integer] = []
        self._excesses = excesses
        self._compounds: list[Linear] = []
        self._seen: set[Linear] = set()

    def learn(self, constraints: Collection[Linear]) -> Steps[None]:
        order = yield from parts_first(list(constraints), self._parts_of, self._seen)
        for chunk in chunks(order):
            self.variables += [node for node in chunk if type(node) is Variable]
            self.integers += [node for node in chunk if isinstance(node, Integer)]
            self._compounds += [node for node in chunk if not isinstance(node, _LEAVES)]
            yield len(chunk)

    def values(self, assignment: Assignment) -> dict[Linear, Any]:
        """For all that it has learned. An integer that has no value yet takes its least."""
        return finish(self.evaluating(assignment))

    def evaluating(self, assignment: Assignment) -> Steps[dict[Linear, Any]]:
        true, numbers = assignment
        values: dict[Linear, Any] = {
            each: numbers[each._number] if each._number < len(numbers) else each._least
            for each in self.integers
        }
        for variables in chunks(self.variables):
            values.update({variable: variable._number in true for variable in variables})
            yield len(variables)
        value_of = values.__getitem__
        for chunk in chunks(self._compounds):
            for node in chunk:
                kind, parts = type(node), node._parts
                if kind is Not:
                    values[node] = not values[parts[0]]
                elif kind is Or:
                    values[node] = any(map(value_of, parts))
                elif isinstance(node, And):
                    values[node] = all(map(value_of, parts))
                elif kind is NotAbove:
                    values[node] = total_of(self._excesses[node], values) <= 0
                    yield 1
                elif kind is Xor:
                    values[node] = values[parts[0]] != values[parts[1]]
                elif isinstance(node, View):
                    values[node] = node.holds_at(values[parts[0]])
                else:
                    assert isinstance(node, Maximum)
                    values[node] = max(total_of(each, values) for each in node.operands)
                    yield 1
            yield len(chunk)
        return values

    def _parts_of(self, node: Linear) -> Sequence[Linear]:
        if type(node) is not NotAbove:
            return node._parts
        if node not in self._excesses:
            self._excesses[node] = finish(excess_of(node))
        return list(self._excesses[node].coefficients)


def total_of(terms: Terms, values: Mapping[Linear, Any]) -> Exact:
    coefficients, constant, kind = terms
    counts = map(values.__getitem__, coefficients)
    if kind is int:
        total: int = sum(map(mul, coefficients.values(), counts))
        return constant + total
    pairs = zip(coefficients.values(), counts, strict=True)
    return constant + exact_sum(c if count is True else c * count for c, count in pairs if count)
