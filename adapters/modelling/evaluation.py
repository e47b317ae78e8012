"""The values of expressions, given those of the variables."""

from collections.abc import Collection, Container, Iterable, Mapping, Sequence
from itertools import compress

from ...steps import Steps, chunks, finish
from ...weights import Exact
from .expressions import And, Linear, Not, NotAbove, Or, Variable
from .sums import exact_sum
from .traversal import Terms, excess_of, parts_first


class Evaluator:
    """Learns constraints once, and can then evaluate them all quickly."""

    def __init__(self, excesses: dict[Linear, Terms]) -> None:
        """`excesses` has the comparisons that are multiplied out already, and gets the others."""
        self.variables: list[Variable] = []
        self._excesses = excesses
        self._compounds: list[Linear] = []
        self._seen: set[Linear] = set()

    def learn(self, constraints: Collection[Linear]) -> Steps[None]:
        order = yield from parts_first(list(constraints), self._parts_of, self._seen)
        for chunk in chunks(order):
            self.variables += [node for node in chunk if type(node) is Variable]
            self._compounds += [node for node in chunk if type(node) is not Variable]
            yield len(chunk)

    def values(self, true: Container[int]) -> dict[Linear, bool]:
        """For all that it has learned, given the numbers of the true variables."""
        return finish(self.evaluating(true))

    def evaluating(self, true: Container[int]) -> Steps[dict[Linear, bool]]:
        values: dict[Linear, bool] = {}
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
                elif kind is And:
                    values[node] = all(map(value_of, parts))
                elif kind is NotAbove:
                    values[node] = total_of(self._excesses[node], values) <= 0
                    yield 1
                else:
                    values[node] = values[parts[0]] != values[parts[1]]
            yield len(chunk)
        return values

    def _parts_of(self, node: Linear) -> Sequence[Linear]:
        if type(node) is not NotAbove:
            return node._parts
        if node not in self._excesses:
            self._excesses[node] = finish(excess_of(node))
        return list(self._excesses[node].coefficients)


def total_of(terms: Terms, values: Mapping[Linear, bool]) -> Exact:
    coefficients, constant, kind = terms
    counted: Iterable[Exact] = compress(
        coefficients.values(), map(values.__getitem__, coefficients)
    )
    return constant + (sum(counted) if kind is int else exact_sum(counted))
