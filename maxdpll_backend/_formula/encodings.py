"""Cardinality and pseudo-Boolean constraints, made fit for the kernel's rows and its encodings."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .._kernel import ClauseList, Numbering, encode_at_most, has_few_covers
from ..steps import STEP, Steps, chunks, poll, polled

#: Literals and their weights.
Terms = list[tuple[int, int]]

# The kernel takes rows whose weights add up to less than 2^124.
LARGEST_ROW, DIGIT = 1 << 123, 1 << 90
# About so many clauses come between two of the kernel's polls.
_CLAUSES_PER_POLL = 1 << 16


@dataclass
class Pool:
    """The variables from 1 to `variables` are in use."""

    variables: int

    def fresh(self) -> int:
        self.variables += 1
        return self.variables


def at_most(
    literals: Sequence[int],
    bound: int,
    pool: Pool | Numbering,
    weights: Sequence[int] | None = None,
) -> ClauseList:
    """Clauses that can be satisfied just when the true literals weigh at most `bound`.

    Literals may repeat, and weights are integers of any sign and size.
    """
    poll(len(literals))
    terms, bound = normalised(literals, bound, weights)
    clauses = ClauseList()
    if bound < 0:
        clauses.append([])
    elif sum(weight for _, weight in terms) > bound:
        for part, most in narrow_rows(terms, bound, pool.fresh):
            clauses.extend(_encoded(part, most, pool))
    return clauses


def normalised(
    literals: Sequence[int], bound: int, weights: Sequence[int] | None = None
) -> tuple[Terms, int]:
    """The same constraint with distinct variables and positive weights."""
    literals, weights, bound = normal_lists(literals, bound, weights or ())
    return list(zip(literals, weights, strict=True)), bound


def normal_lists(
    literals: Sequence[int], bound: int, weights: Sequence[int]
) -> tuple[list[int], list[int], int]:
    """As `normalised`, with new lists of literals and of weights."""
    weights = weights or [1] * len(literals)
    if _is_normal(literals, weights):
        return list(literals), list(weights), bound
    return polled(normalising(literals, bound, weights))


def normalising(
    literals: Sequence[int], bound: int, weights: Sequence[int]
) -> Steps[tuple[list[int], list[int], int]]:
    """As `normalised`, in steps. It gives new lists of literals and of weights, and the bound."""
    weights = weights or [1] * len(literals)
    if len(literals) <= STEP and _is_normal(literals, weights):
        return list(literals), list(weights), bound
    slope: dict[int, int] = defaultdict(int)
    for chunk in chunks(zip(literals, weights, strict=True)):
        for literal, weight in chunk:
            slope[abs(literal)] += weight if literal > 0 else -weight
            bound -= weight if literal < 0 else 0
        yield len(chunk)
    distinct, positive = [], []
    for chunk in chunks(slope.items()):
        distinct += [variable if weight > 0 else -variable for variable, weight in chunk if weight]
        positive += [abs(weight) for _, weight in chunk if weight]
        bound -= sum(weight for _, weight in chunk if weight < 0)
        yield len(chunk)
    return distinct, positive, bound


def _is_normal(literals: Sequence[int], weights: Sequence[int]) -> bool:
    return min(weights, default=1) > 0 and len(set(map(abs, literals))) == len(literals)


def is_few_clauses(terms: Terms, bound: int) -> bool:
    """Whether a normalised constraint is a few clauses that say all that it does, or a gate."""
    fitting = [term for term in terms if term[1] <= bound]
    weights = [weight for _, weight in fitting]
    if sum(weights) - min(weights, default=0) <= bound or bound < 0:
        return True
    # The clauses of a count would have a weaker linear relaxation than its row.
    is_count = len(set(weights)) == 1
    return (
        not is_count and sum(weights) < LARGEST_ROW and has_few_covers(kernel_row(fitting, bound))
    )


class Equations:
    """Pairs up the two halves of each equation among short weighted constraints."""

    def __init__(self) -> None:
        self._halves: set[tuple[frozenset[tuple[int, int]], int]] = set()

    def completed_by(self, terms: Terms, bound: int) -> list[tuple[Terms, int]]:
        """Both halves, if this normalised constraint is the second to come."""
        total = sum(weight for _, weight in terms)
        if len({weight for _, weight in terms}) < 2 or not 0 < bound < total < LARGEST_ROW:
            return []
        opposite = [(-literal, weight) for literal, weight in terms]
        if (first := (frozenset(opposite), total - bound)) in self._halves:
            self._halves.remove(first)
            return [(opposite, total - bound), (terms, bound)]
        self._halves.add((frozenset(terms), bound))
        return []


class Carried(NamedTuple):
    """A row's low digits, the bits of what they carry from the lowest up, and its other digits."""

    low: Terms
    low_bound: int
    carry: Terms
    high: Terms

    @staticmethod
    def of(terms: Terms, bound: int, fresh: Callable[[], int]) -> "Carried":
        low = [(literal, weight % DIGIT) for literal, weight in terms if weight % DIGIT]
        carry = [(fresh(), 1 << place) for place in range(len(low).bit_length())]
        high = [(literal, weight // DIGIT) for literal, weight in terms if weight >= DIGIT]
        return Carried(low, bound % DIGIT, carry, high)

    def low_row(self) -> tuple[Terms, int]:
        room = self.low_bound + DIGIT * sum(weight for _, weight in self.carry)
        return [*self.low, *((-literal, DIGIT * weight) for literal, weight in self.carry)], room


def narrow_rows(terms: Terms, bound: int, fresh: Callable[[], int]) -> list[tuple[Terms, int]]:
    """A normalised constraint that can be met and broken, as rows that the kernel can add up.

    Larger numbers are added as by hand: the low digits make one row, and carry into the next.
    """
    rows: list[tuple[Terms, int]] = []
    if sum(weight for _, weight in terms) >= LARGEST_ROW:
        divisor = math.gcd(*(weight for _, weight in terms))
        bound //= divisor
        terms = [(literal, min(weight // divisor, bound + 1)) for literal, weight in terms]
    while sum(weight for _, weight in terms) >= LARGEST_ROW:
        carried = Carried.of(terms, bound, fresh)
        rows.append(carried.low_row())
        terms, bound = carried.high + carried.carry, bound // DIGIT
    return [(part, min(most, LARGEST_ROW)) for part, most in [*rows, (terms, bound)] if part]


def _encoded(terms: Terms, bound: int, pool: Pool | Numbering) -> ClauseList:
    row = kernel_row(terms, bound)
    clauses, last = encode_at_most(row, pool.variables, lambda: poll(_CLAUSES_PER_POLL))
    poll(len(clauses))
    for chunk in chunks(range(pool.variables, last)):
        poll()
        for _ in chunk:
            pool.fresh()
    return clauses


def kernel_row(terms: Terms, bound: int) -> tuple[list[int], int, list[int]]:
    return [literal for literal, _ in terms], bound, [weight for _, weight in terms]
