"""Cardinality and pseudo-Boolean constraints as clauses, or as rows for the kernel."""

import functools
import itertools
import math
from collections import defaultdict, deque
from collections.abc import Callable, Sequence

from ..steps import STEP, Steps, chunks, collected, expect, poll, polled

Fresh = Callable[[], int]
#: Literals and their weights.
Terms = list[tuple[int, int]]

_LARGEST_PAIRWISE = 8
_MOST_COVERED_TERMS = 6
_LARGEST_COUNTER = 20_000  # literals times bound
# PySAT cannot be stopped while it builds one, and takes a minute for 100,000 literals.
_LARGEST_TOTALIZER = 20_000_000  # literals times bound
_LARGEST_DIAGRAM = 20_000  # nodes
# The kernel takes rows whose weights add up to less than 2^124.
_LARGEST_ROW, _DIGIT = 1 << 123, 1 << 90


def at_most(
    literals: Sequence[int], bound: int, fresh: Fresh, weights: Sequence[int] | None = None
) -> list[list[int]]:
    """Clauses that can be satisfied just when the true literals weigh at most `bound`.

    Literals may repeat, and weights are integers of any sign and size. `fresh` makes a variable.
    """
    poll(len(literals))
    terms, bound = normalised(literals, bound, weights)
    if bound < 0:
        return [[]]
    clauses = [[-literal] for literal, weight in terms if weight > bound]
    terms = [(literal, weight) for literal, weight in terms if weight <= bound]
    if sum(weight for _, weight in terms) <= bound:
        return clauses
    if len({weight for _, weight in terms}) == 1:
        return clauses + _cardinality([term[0] for term in terms], bound // terms[0][1], fresh)
    return clauses + (
        _covers(terms, bound) or _diagram(terms, bound, fresh) or _adder(terms, bound, fresh)
    )


def normalised(
    literals: Sequence[int], bound: int, weights: Sequence[int] | None = None
) -> tuple[Terms, int]:
    """The same constraint with distinct variables and positive weights."""
    weights = weights or [1] * len(literals)
    if not _is_normal(literals, weights):
        literals, weights, bound = polled(normalising(literals, bound, weights))
    return list(zip(literals, weights, strict=True)), bound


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
    return len(set(weights)) > 1 and _covers(fitting, bound) is not None


def narrow_rows(terms: Terms, bound: int, fresh: Fresh) -> list[tuple[Terms, int]]:
    """A normalised constraint that can be met and broken, as rows that the kernel can add up.

    Larger numbers are added as by hand: the low digits make one row, and carry into the next.
    """
    rows: list[tuple[Terms, int]] = []
    if sum(weight for _, weight in terms) >= _LARGEST_ROW:
        divisor = math.gcd(*(weight for _, weight in terms))
        bound //= divisor
        terms = [(literal, min(weight // divisor, bound + 1)) for literal, weight in terms]
    while sum(weight for _, weight in terms) >= _LARGEST_ROW:
        low = [(literal, weight % _DIGIT) for literal, weight in terms if weight % _DIGIT]
        carry = [(fresh(), 1 << place) for place in range(len(low).bit_length())]
        room = bound % _DIGIT + _DIGIT * sum(weight for _, weight in carry)
        rows.append(([*low, *((-literal, _DIGIT * weight) for literal, weight in carry)], room))
        terms = [(literal, weight // _DIGIT) for literal, weight in terms if weight >= _DIGIT]
        terms, bound = terms + carry, bound // _DIGIT
    return [(part, min(most, _LARGEST_ROW)) for part, most in [*rows, (terms, bound)] if part]


def _cardinality(literals: list[int], bound: int, fresh: Fresh) -> list[list[int]]:
    count = len(literals)
    if bound == count - 1:
        return [[-literal for literal in literals]]
    if bound == 1 and count <= _LARGEST_PAIRWISE:
        return [[-a, -b] for a, b in itertools.combinations(literals, 2)]
    if bound == 1:
        return _ladder(literals, fresh)
    if count * bound > _LARGEST_TOTALIZER:
        return _adder([(literal, 1) for literal in literals], bound, fresh)
    from pysat.card import CardEnc, EncType

    encoding = EncType.seqcounter if count * bound <= _LARGEST_COUNTER else EncType.kmtotalizer
    expect(_totalizer_seconds(count, bound))
    encoded = CardEnc.atmost(list(range(1, count + 1)), bound, top_id=count, encoding=encoding)
    actual = [0, *literals, *(fresh() for _ in range(count, encoded.nv))]
    renamed = ([actual[n] if n > 0 else -actual[-n] for n in each] for each in encoded.clauses)
    return polled(collected(renamed))


def _totalizer_seconds(count: int, bound: int) -> float:
    """About how long PySAT takes: a part for the clauses, and one that is quadratic."""
    return 2.5e-6 * count * math.sqrt(bound) + 5e-10 * count**2


def _ladder(literals: list[int], fresh: Fresh) -> list[list[int]]:
    """Sinz's counter for a bound of one. PySAT's takes quadratic time to build."""
    clauses = []
    any_before = literals[0]
    for literal in literals[1:-1]:
        poll()
        any_so_far = fresh()
        clauses += [[-any_before, -literal], [-any_before, any_so_far], [-literal, any_so_far]]
        any_before = any_so_far
    return [*clauses, [-any_before, -literals[-1]]]


def _covers(terms: Terms, bound: int) -> list[list[int]] | None:
    """A clause against each least set of terms that is too heavy. None if there are many.

    Modelling tools write gates as short rows, and these clauses are the gates' own.
    """
    if len(terms) > _MOST_COVERED_TERMS:
        return None
    covers = _least_covers(tuple(weight for _, weight in terms), bound)
    if len(covers) > 2 * len(terms):
        return None
    return [[-terms[position][0] for position in cover] for cover in covers]


@functools.lru_cache(maxsize=1024)
def _least_covers(weights: tuple[int, ...], bound: int) -> list[tuple[int, ...]]:
    return [
        cover
        for size in range(2, len(weights) + 1)
        for cover in itertools.combinations(range(len(weights)), size)
        if 0 < sum(weights[at] for at in cover) - bound <= min(weights[at] for at in cover)
    ]


def _diagram(terms: Terms, bound: int, fresh: Fresh) -> list[list[int]] | None:
    """A decision diagram over the partial sums, which propagates fully. None if it is too big."""
    terms = sorted(terms, key=lambda term: -term[1])
    to_come = sum(weight for _, weight in terms)
    layers = [[0]]
    size = 0
    for _, weight in terms:
        poll(len(layers[-1]))
        to_come -= weight
        sums = {before + step for before in layers[-1] for step in (0, weight)}
        layers.append(sorted(total for total in sums if bound - to_come < total <= bound))
        size += len(layers[-1])
        if size > _LARGEST_DIAGRAM:
            return None

    reached = [{total: fresh() for total in layer} for layer in layers]
    clauses = [[reached[0][0]]]
    for (literal, weight), (here, after) in zip(terms, itertools.pairwise(reached), strict=True):
        poll(len(here))
        for total, node in here.items():
            if total in after:
                clauses.append([-node, after[total]])
            if total + weight > bound:
                clauses.append([-node, -literal])
            elif total + weight in after:
                clauses.append([-node, -literal, after[total + weight]])
    return clauses


def _adder(terms: Terms, bound: int, fresh: Fresh) -> list[list[int]]:
    """Warners' binary adders and a comparison with the bound: linear in the weights' digits."""
    columns: dict[int, deque[int]] = defaultdict(deque)
    for literal, weight in terms:
        poll()
        for place in range(weight.bit_length()):
            if weight >> place & 1:
                columns[place].append(literal)

    clauses: list[list[int]] = []
    digits: list[int | None] = []
    while columns or len(digits) < bound.bit_length():
        column = columns.pop(len(digits), deque())
        while len(column) > 1:
            poll()
            inputs = [column.popleft() for _ in range(min(3, len(column)))]
            parity, carry = fresh(), fresh()
            for values in itertools.product((0, 1), repeat=len(inputs)):
                unless = [-x if value else x for x, value in zip(inputs, values, strict=True)]
                clauses.append([*unless, parity if sum(values) % 2 else -parity])
            clauses += [[-a, -b, carry] for a, b in itertools.combinations(inputs, 2)]
            clauses += [[*some, -carry] for some in itertools.combinations(inputs, len(inputs) - 1)]
            column.append(parity)
            columns[len(digits) + 1].append(carry)
        digits.append(column[0] if column else None)

    some_higher_digit_is_less: list[int] = []
    for place, digit in reversed(list(enumerate(digits))):
        if bound >> place & 1:
            if digit is None:
                break
            some_higher_digit_is_less.append(-digit)
        elif digit is not None:
            clauses.append([-digit, *some_higher_digit_is_less])
    return clauses
