import random

from oracle import assignments, cost_of, formula

from maxdpll_backend._formula.rows import Rows


def test_a_row_says_just_what_it_was_given():
    rng = random.Random(0)
    literals = [-5, -4, -3, -2, -1, 1, 2, 3, 4, 5]
    conditional_rows = 0
    for _ in range(500):
        terms = rng.choices(literals, k=rng.randint(0, 7))
        weights = [rng.choice([-2, 0, 1, 1, 2, 2, 3]) for _ in terms]
        bound, unless = rng.randint(-1, 6), rng.choices(literals, k=rng.randint(0, 2))
        rows = Rows()
        rows.add_at_most(terms, weights, bound, unless)
        conditional_rows += bool(rows.at_most and unless)
        wcnf = formula(rows.clauses, at_most=rows.at_most)
        for model in assignments(5):
            total = sum(
                weight for term, weight in zip(terms, weights, strict=True) if term in model
            )
            is_excused = any(literal in model for literal in unless)
            assert (cost_of(wcnf, model) is not None) == (total <= bound or is_excused)
    assert conditional_rows > 10
