"""Products and powers of polynomials in Booleans, where `x * x` is `x`, and `x * ~x` is 0."""

import math
from collections import defaultdict
from fractions import Fraction

from ...limits import MAX_DENOMINATOR_BITS
from ...weights import Exact

#: A conjunction of literals.
Monomial = frozenset[int]
Polynomial = list[tuple[Monomial, Exact]]

# The limits of a power: on one of its numbers, on all together, and on the work of multiplying.
_MOST_BITS, _MOST_BITS_IN_ALL, _MOST_PAIRS = 1 << 22, 1 << 29, 10**8
_MOST_TABULATED = 18
_FEW_PAIRS = 10_000


class TooLarge(Exception):
    """Says which limit a power would pass."""


def product(first: Polynomial, second: Polynomial) -> Polynomial:
    sums: dict[Monomial, Exact] = defaultdict(int)
    for one, one_coefficient in first:
        opposites = {-literal for literal in one}
        for other, other_coefficient in second:
            if opposites.isdisjoint(other):
                sums[one | other] += one_coefficient * other_coefficient
    return [term for term in sums.items() if term[1]]


def power(base: Polynomial, exponent: int) -> Polynomial:
    """For an exponent from 2. If it is too large, that is found before the work begins."""
    if exponent > 2:
        base = _without_opposites(base)
    if exponent == 2 or not base:
        return product(base, base)
    monomials = list(dict.fromkeys(monomial for monomial, _ in base if monomial))
    literals = [frozenset([literal]) for literal in sorted(frozenset[int]().union(*monomials))]
    atoms = min(literals, monomials, key=len)
    degree = max(map(len, monomials), default=0)

    def most_terms(times: int) -> int:
        return min(_subsets(len(monomials), times), _subsets(len(literals), times * degree))

    denominator = math.lcm(*(coefficient.denominator for _, coefficient in base))
    if _has_more_bits(denominator, exponent, MAX_DENOMINATOR_BITS):
        raise TooLarge(f"its denominator would be past the limit of 2**{MAX_DENOMINATOR_BITS}")
    whole = [(monomial, int(coefficient * denominator)) for monomial, coefficient in base]
    pairs = most_terms(exponent // 2) ** 2 + exponent % 2 * most_terms(exponent - 1) * len(base)
    most_bits = min(_MOST_BITS, _MOST_BITS_IN_ALL // pairs)
    can_square = pairs <= _MOST_PAIRS and not _has_more_bits(
        sum(abs(coefficient) for _, coefficient in whole), exponent, max(most_bits, 64)
    )
    can_tabulate = len(atoms) <= _MOST_TABULATED
    if can_square and (not can_tabulate or pairs <= max(_FEW_PAIRS, len(atoms) << len(atoms))):
        return _by_squaring(base, exponent)
    if not can_tabulate:
        raise TooLarge(f"multiplying out its {len(base):,} terms would take too long")
    terms, scale = _by_table(whole, atoms, exponent), denominator**exponent
    return terms if scale == 1 else [(monomial, Fraction(each, scale)) for monomial, each in terms]


def _without_opposites(base: Polynomial) -> Polynomial:
    """Beside `x`, a term `~x` becomes `1 - x`, so that the two are not taken to hold together."""
    present = {monomial for monomial, _ in base}
    sums: dict[Monomial, Exact] = defaultdict(int)
    for monomial, coefficient in base:
        opposite = frozenset(-literal for literal in monomial)
        if len(monomial) == 1 and min(monomial) < 0 and opposite in present:
            sums[frozenset()] += coefficient
            sums[opposite] -= coefficient
        else:
            sums[monomial] += coefficient
    return [term for term in sums.items() if term[1]]


def _by_squaring(base: Polynomial, exponent: int) -> Polynomial:
    result = base
    for digit in f"{exponent:b}"[1:]:
        result = product(result, result)
        if digit == "1":
            result = product(result, base)
    return result


def _by_table(base: list[tuple[Monomial, int]], atoms: list[Monomial], exponent: int) -> Polynomial:
    """Raises the value at each set of true atoms, and goes back by Möbius inversion."""
    bits = {atom: 1 << place for place, atom in enumerate(atoms)}
    table = [0] * (1 << len(atoms))
    for monomial, coefficient in base:
        row = bits.get(monomial) or sum(bits[frozenset([literal])] for literal in monomial)
        table[row] += coefficient
    _sum_over_subsets(table, 1)
    most_bits = min(_MOST_BITS, _MOST_BITS_IN_ALL // len(table))
    if _has_more_bits(max(map(abs, table)), exponent, most_bits):
        raise TooLarge(f"its coefficients would be past the limit of 2**{most_bits}")
    powers = {value: value**exponent for value in set(table)}
    table = [powers[value] for value in table]
    _sum_over_subsets(table, -1)
    sums: dict[Monomial, int] = defaultdict(int)
    for row, coefficient in enumerate(table):
        if coefficient:
            monomial = frozenset[int]().union(*(atom for atom, bit in bits.items() if row & bit))
            if not any(-literal in monomial for literal in monomial):
                sums[monomial] += coefficient
    return [term for term in sums.items() if term[1]]


def _sum_over_subsets(table: list[int], sign: int) -> None:
    for place in range(len(table).bit_length() - 1):
        bit = 1 << place
        for row in range(len(table)):
            if row & bit:
                table[row] += sign * table[row ^ bit]


def _has_more_bits(number: int, exponent: int, most: int) -> bool:
    return number > 1 and exponent > most / math.log2(number)


def _subsets(items: int, most: int) -> int:
    """How many have at most that size. It stops counting once they are far too many."""
    total = 0
    for size in range(min(items, most) + 1):
        total += math.comb(items, size)
        if total > _MOST_PAIRS:
            break
    return total
