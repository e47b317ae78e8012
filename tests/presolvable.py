"""Formulas that give each rule of presolve something to do."""

import random

from hypothesis import strategies as st
from oracle import formula, formulas, weight_ranges
from pysat.card import CardEnc, EncType

from maxdpll_backend.adapters._generators import families, rewritings

randoms = st.integers(0, 2**32).map(random.Random)
small = formulas(max_variables=4, max_length=3, max_soft=4, max_hard=2)


def rewritten(*forms):
    def apply(rng, wcnf, form):
        return rewritings.REWRITINGS[form](rng, wcnf)

    tiny = formulas(max_variables=3, max_length=3, max_soft=5, max_hard=2)
    return st.builds(apply, randoms, tiny, st.sampled_from(forms))


@st.composite
def with_rows(draw, strategy):
    wcnf = draw(strategy)
    variables = st.lists(st.integers(1, wcnf.nv), unique=True, max_size=6)
    for chosen in draw(st.lists(variables, max_size=2)):
        literals = [draw(st.sampled_from([v, -v])) for v in chosen]
        wcnf = formula(
            wcnf.hard,
            list(zip(wcnf.soft, wcnf.wght, strict=True)),
            [*getattr(wcnf, "atms", ()), [literals, draw(st.integers(1, 3))]],
            wcnf.nv,
        )
    return wcnf


@st.composite
def mirrored(draw):
    wcnf = draw(formulas(max_variables=7, max_length=3, max_soft=8, max_hard=2))
    wcnf.hard += [[-literal for literal in clause] for clause in wcnf.hard]
    wcnf.soft += [[-literal for literal in clause] for clause in wcnf.soft]
    wcnf.wght *= 2
    if wcnf.wght and draw(st.booleans()):
        wcnf.wght[0] += 1
    return wcnf


@st.composite
def penalised(draw):
    """An independent set whose edges are penalties, some of them too light."""
    weights = draw(weight_ranges())
    pairs = st.lists(st.integers(-6, -1), min_size=2, max_size=2, unique=True)
    soft = [([v], draw(weights)) for v in range(1, 7)]
    return formula(soft=soft + draw(st.lists(st.tuples(pairs, weights), max_size=8)))


@st.composite
def gated(draw):
    """Later variables are defined by earlier ones, in part or whole, and used anywhere."""
    wcnf, rng = draw(formulas(max_variables=8, max_length=2, max_soft=8, max_hard=1)), draw(randoms)
    for gate in range(max(3, wcnf.nv - 2), wcnf.nv + 1):
        a, b = (rng.choice((-v, v)) for v in rng.sample(range(1, gate), 2))
        conjunction = [[gate, -a, -b], [-gate, a], [-gate, b]]
        difference = [[-gate, a, b], [-gate, -a, -b], [gate, -a, b], [gate, a, -b]]
        wcnf.hard += [each for each in rng.choice([conjunction, difference]) if rng.random() < 0.85]
    return wcnf


@st.composite
def counted(draw):
    """A small encoding, often with a clause lost, changed or added, which changes its meaning."""
    rng, count = draw(randoms), draw(st.integers(3, 4))
    bound = rng.randint(1, count - 2)
    name = rng.choice(["seqcounter", "totalizer", *["ladder", "bitwise"] * (bound == 1)])
    hard = damaged(rng, encoding(name, count, bound), rng.randint(0, 1))
    weights = draw(weight_ranges())
    return formula(hard, [([rng.choice((v, v, -v))], draw(weights)) for v in range(1, count + 1)])


def encoding(name, count, bound, kind=CardEnc.atmost):
    return kind(list(range(1, count + 1)), bound, encoding=getattr(EncType, name)).clauses


def damaged(rng, clauses, times):
    for _ in range(times):
        clause = clauses.pop(rng.randrange(len(clauses)))
        other = rng.choice(rng.choice(clauses))
        changes = [[], [[other, *clause[1:]]], [[*clause, other]], [clause, [other, -clause[0]]]]
        clauses += rng.choice(changes)
    return clauses


@st.composite
def stratified(draw):
    """The heavy clauses can all hold, since each has a positive literal."""
    wcnf = draw(formulas(max_hard=0, weights=st.integers(1, 3)))
    wcnf.append([-1], weight=1)
    for variable in draw(st.sets(st.integers(1, 6), min_size=2)):
        wcnf.append([variable, -variable - 1], weight=2**40)
    return wcnf


@st.composite
def unary(draw):
    """Rows over numbers in unary. Some digits are negated, or differ in a cost or a clause."""
    rng, weights = draw(randoms), draw(weight_ranges())
    digits = [rng.choice((v, v, -v)) for v in range(1, 10)]
    numbers = [digits[:4], digits[4:7], digits[7:]]
    soft, rows = [], []
    for number in numbers:
        sign, weight = rng.choice((1, -1)), draw(weights)
        soft += [([sign * digit], weight) for digit in number if rng.random() < 0.95]
    for _ in range(draw(st.integers(1, 3))):
        factors = [rng.choice((-3, -1, 0, 1, 2, 2**70)) for _ in numbers]
        terms = [(d, k) for number, k in zip(numbers, factors, strict=True) for d in number if k]
        sizes = [abs(k) for _, k in terms]
        bound = sum(size for size in sizes if rng.random() < 0.4)
        rows.append([[d if k > 0 else -d for d, k in terms], bound, sizes])
    return formula([rng.sample(digits, 2)] * (rng.random() < 0.3), soft, rows, 9)


ANY = with_rows(formulas(max_soft=12))
SUITED = {
    "hardened_by_top": ANY,
    "hardened_strata": stratified() | rewritten("heavy") | ANY,
    "twins": unary(),
    "dominated": ANY,
    "equivalent": with_rows(rewritten("aliases") | formulas(max_length=2, max_hard=14)),
    "relaxers": with_rows(rewritten("relaxed")),
    "cardinality": counted(),
    "weighted_helpers": with_rows(rewritten("named", "gates")) | gated(),
    "gadgets": gated() | with_rows(formulas(max_length=3, max_soft=6)),
    "weightless_helpers": gated() | formulas(max_soft=3),
    "hardened_repairable": with_rows(penalised()),
    "low_degree": with_rows(formulas(max_length=3, max_soft=10, max_hard=4)),
    "symmetry": mirrored(),
    "small_parts": with_rows(st.builds(rewritings.side_by_side, st.tuples(small, small))),
}


@st.composite
def weighted_rows(draw, variables):
    chosen = draw(st.lists(st.integers(1, variables), unique=True, max_size=7))
    sizes = draw(st.sampled_from([st.just(2), st.integers(1, 9), st.integers(2**100, 2**100 + 3)]))
    coefficients = [draw(sizes) for _ in chosen]
    bound = sum(draw(st.sampled_from([0, each])) for each in coefficients) + draw(
        st.integers(-1, 1)
    )
    return [draw(st.sampled_from([v, -v])) for v in chosen], bound, coefficients


@st.composite
def with_weighted_rows(draw, strategy):
    wcnf = draw(strategy)
    rows = draw(st.lists(weighted_rows(max(wcnf.nv, 1)), max_size=2))
    soft = list(zip(wcnf.soft, wcnf.wght, strict=True))
    return formula(wcnf.hard, soft, [*getattr(wcnf, "atms", ()), *map(list, rows)], wcnf.nv)


PLAIN = {
    "max-2-sat": lambda rng, weigh: families.max_sat(rng, weigh, rng.randint(30, 45), 220, 2),
    "max-3-sat": lambda rng, weigh: families.max_sat(rng, weigh, 30, 170, 3),
    "max-cut": lambda rng, weigh: families.max_cut(rng, weigh, rng.randint(30, 40), 100),
    "cover": lambda rng, weigh: families.vertex_cover(rng, weigh, rng.randint(30, 50), 250),
    "max-one": lambda rng, weigh: families.max_one(rng, weigh, rng.randint(30, 50), 90),
}
FORMS = ["relaxed", "named", "gates", "aliases", "heavy", "encoded"]
