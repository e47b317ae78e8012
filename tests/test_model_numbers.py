"""Powers, and sums of many fractions."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from maxdpll_backend.adapters import Model
from maxdpll_backend.adapters.modelling import products, sums

NUMBERS = st.integers(-3, 3) | st.fractions(-2, 2, max_denominator=3)


def variables(count):
    model = Model()
    return model, list(model.vars(range(count)).values())


@given(st.lists(NUMBERS, min_size=6, max_size=6), st.integers(0, 9), st.booleans())
def test_powers_by_squaring_and_by_table(k, exponent, is_by_table):
    def base(a, b, c, not_a):
        return k[0] * a + k[1] * not_a + k[2] * (a & b) + k[3] * (b ^ c) + k[4] * c + k[5]

    model, (a, b, c) = variables(3)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(products, "_MOST_PAIRS", 0 if is_by_table else products._MOST_PAIRS)
        power = base(a, b, c, ~a) ** exponent
    for result in model.enumerate():
        point = list(result.values.values())
        assert result[power] == base(*point, not point[0]) ** exponent


def test_huge_exponents_have_an_answer_or_are_refused():
    model, xs = variables(40)
    a, b = xs[:2]
    result = model.solve(assumptions=[~a, b])
    assert [result[(a - b) ** k] for k in (10**9, 10**9 + 1, 10**2000)] == [1, -1, 1]
    assert (result[(a + ~a) ** 10**9], result[(a + 2 * b) ** 10**5]) == (1, 2**10**5)
    for base, reason in [
        (a + b, "coefficients"),
        (2 * a, "coefficients"),
        (a / 2, "denominator"),
        (sum(xs), "40 terms"),
    ]:
        with pytest.raises(ValueError, match=rf"\*\* 1000000000 is too large.*{reason}"):
            base**10**9
    with pytest.raises(ValueError, match="40 terms"):
        sum(xs) ** 20


@given(st.lists(NUMBERS))
def test_an_exact_sum(numbers):
    assert sums.exact_sum(numbers) == sum(numbers)


def test_few_additions_meet_a_large_denominator(monkeypatch):
    large, add = [], Fraction.__add__

    def counted(one, other):
        large.append(one.denominator.bit_length() + other.denominator.bit_length() > 1000)
        return add(one, other)

    model, xs = variables(2000)
    weights = [Fraction(1, 3 + at) for at in range(len(xs))]
    total = sum(weights)
    monkeypatch.setattr(Fraction, "__add__", counted)
    monkeypatch.setattr(Fraction, "__radd__", counted)
    for x, weight in zip(xs, weights, strict=True):
        model.add(x)
        model.add(~xs[0], weight)
    objective = sum(weight * x + weight for x, weight in zip(xs, weights, strict=True))
    model.minimize(objective)
    result = model.solve()
    assert (result.objective, result.penalty, result[objective]) == (3 * total, total, 2 * total)
    assert sum(large) < len(xs) / 4


def test_too_large_a_common_denominator_is_refused():
    model, xs = variables(600)
    model.minimize(sum(x / (2**400 + at) for at, x in enumerate(xs)))
    with pytest.raises(ValueError, match="common denominator of the model's weights"):
        model.solve()


def test_a_cost_keeps_the_fraction_of_a_later_objective():
    model, (a, b) = variables(2)
    model.add(b)
    model.minimize(a, b / 2)
    result = model.solve()
    assert result.cost == result.lower_bound == Fraction(1, 2)
