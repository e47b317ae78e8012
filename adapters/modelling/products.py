"""Products of linear expressions, multiplied out into sums of conjunctions."""

from collections import defaultdict

from ...weights import Exact, kind_of
from .expressions import TRUE, And, Boolean, Linear, Not, Scaled, Sum
from .traversal import terms_of

# A conjunction, as the identities of its factors. That of a negated factor is negative.
_Monomial = frozenset[int]


def product(left: Linear, right: Linear) -> Linear:
    """Since a Boolean is its own square, `x * x` is `x`, and `x * ~x` is 0."""
    Sum(left, right)  # It refuses variables of different models.
    factors: dict[int, Boolean] = {}
    (first, first_kind), (second, second_kind) = (_expanded(e, factors) for e in (left, right))
    sums: dict[_Monomial, Exact] = defaultdict(int)
    for one, one_coefficient in first:
        opposites = {-key for key in one}
        for other, other_coefficient in second:
            if opposites.isdisjoint(other):
                sums[one | other] += one_coefficient * other_coefficient
    kind = kind_of([first_kind(), second_kind()])
    # Identities differ from run to run, so the factors keep the order in which they were met.
    order = {key: position for position, key in enumerate(factors)}.__getitem__
    terms = [
        Scaled.exactly(_conjunction([factors[key] for key in sorted(keys, key=order)]), total, kind)
        for keys, total in sums.items()
        if total
    ]
    return terms[0] if len(terms) == 1 else Sum(*terms or [Scaled.exactly(TRUE, 0, kind)])


def _expanded(
    expression: Linear, factors: dict[int, Boolean]
) -> tuple[list[tuple[_Monomial, Exact]], type]:
    coefficients, constant, kind = terms_of(expression)
    terms = [(frozenset[int](), constant)] if constant else []
    for node, coefficient in coefficients.items():
        keys = []
        for factor in node._parts if isinstance(node, And) else [node]:
            assert isinstance(factor, Boolean)
            keys.append(-id(factor._parts[0]) if isinstance(factor, Not) else id(factor))
            factors.setdefault(keys[-1], factor)
        terms.append((frozenset(keys), coefficient))
    return terms, kind


def _conjunction(factors: list[Boolean]) -> Boolean:
    return TRUE if not factors else factors[0] if len(factors) == 1 else And(*factors)
