"""A model's objectives and penalties, as the one sum that its formula minimises."""

import math
from collections.abc import Collection, Sequence
from fractions import Fraction
from typing import NamedTuple

from ...steps import Steps, chunks
from ...weights import Exact
from .sums import common_denominator, summing


class Priorities(NamedTuple):
    """Each objective's factor makes its least step outweigh everything that comes after it."""

    factors: list[int]
    #: The first objective is its constant plus a multiple of `step`.
    step: Exact
    #: The least and the most that the later objectives add.
    least_added: Exact
    most_added: Exact

    @staticmethod
    def of(levels: Sequence[tuple[Collection[Exact], Exact]]) -> Steps["Priorities"]:
        """From the coefficients and the constant of each objective, all minimised."""
        factors: list[int] = []
        least: Exact = 0
        most: Exact = 0
        for coefficients, constant in reversed(levels):
            step = yield from _common_divisor(coefficients)
            factor = (most - least) // step + 1
            factors.insert(0, factor)
            found = Priorities(factors, step, least, most)
            least += factor * (constant + (yield from summing(min(c, 0) for c in coefficients)))
            most += factor * (constant + (yield from summing(max(c, 0) for c in coefficients)))
        return found

    def bound_on_first(self, total: Exact, constant: Exact) -> Exact:
        """The least that the first objective is where the whole sum is at least `total`."""
        return self._rounded_up(Fraction(total - self.most_added, self.factors[0]), constant)

    def cutoff(self, first: Exact, constant: Exact) -> Exact:
        """The whole sum is below this just when the first objective is below `first`."""
        return self.factors[0] * self._rounded_up(first, constant) + self.least_added

    def _rounded_up(self, value: Exact, constant: Exact) -> Exact:
        return constant + self.step * math.ceil(Fraction(value - constant, self.step))


def _common_divisor(numbers: Collection[Exact]) -> Steps[Exact]:
    numerator = 0
    for chunk in chunks(numbers):
        numerator = math.gcd(numerator, *(number.numerator for number in chunk))
        yield len(chunk)
    return Fraction(numerator, (yield from common_denominator(numbers))) or 1
