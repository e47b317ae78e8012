"""Formulas of hundreds of variables whose optimum is known without asking our own solver.

RC2 or SCIP solves small formulas of the families. Side by side, their optima make an optimal
model, and it stays one when they are tied together by constraints that it satisfies.
"""

import functools
import random
import sys
from pathlib import Path

from oracle import cost_of, formula

from maxdpll_backend.adapters import solve
from maxdpll_backend.adapters._generators import families, rewritings

sys.path.append(str(Path(__file__).resolve().parents[1]))

from benchmarks.generators import Instance

PACKINGS = [
    Instance("cover", (40, 120), True),
    Instance("clique", (30, 60), True),
    Instance("regions", (15, 30), True),
    Instance("paths", (15, 30), True),
]
GRAPHS = [Instance("cover", (36, 150)), Instance("planted", (8, 6)), Instance("cover", (50, 90))]
PAIRWISE = [
    Instance("max2sat", (25, 90), True),
    Instance("maxcut", (18, 40)),
    Instance("maxcut", (20, 36), True),
]
CLAUSAL = [
    Instance("max3sat", (16, 110)),
    Instance("max3sat", (18, 110), True),
    Instance("maxone", (30, 90), True),
    Instance("setcover", (40, 50), True),
    Instance("colouring", (10, 24, 3), True),
]
REWRITTEN = [
    Instance("max2sat", (12, 40), True, forms=("relaxed",)),
    Instance("maxcut", (10, 20), True, forms=("gates",)),
    Instance("maxone", (15, 40), True, forms=("aliases", "heavy")),
    Instance("clique", (16, 40), True, forms=("encoded",)),
    Instance("max3sat", (10, 60), forms=("priority",)),
]
LINEAR = [
    Instance("knapsack", (14, 2), True),
    Instance("multiunit", (6, 16), True),
    Instance("facilities", (5, 8), True),
    Instance("partitioning", (40, 10), True),
    Instance("coverage", (20, 40, 4), True),
]
KINDS = {
    "packing": PACKINGS,
    "graph": GRAPHS,
    "pairwise": PAIRWISE,
    "max-3-sat": CLAUSAL[:2],
    "clausal": CLAUSAL,
    "linear": LINEAR,
    "mixed": PACKINGS + PAIRWISE + CLAUSAL + REWRITTEN + LINEAR,
    "apart": PACKINGS + PAIRWISE + CLAUSAL + REWRITTEN + LINEAR,
}


def by_a_rival(wcnf):
    """An optimal model, or None."""
    result = solve(wcnf, "scip" if getattr(wcnf, "atms", ()) else "rc2")
    assert result.status in ("optimal", "unsatisfiable")
    return result.model


@functools.cache
def _solved(instance):
    wcnf = instance.build()
    return wcnf, by_a_rival(wcnf)


@functools.cache
def mixture(kind, seed, variables=200, variety=2):
    """A formula and an optimal model. Each family gives `variety` different parts."""
    rng, parts, model = random.Random(f"{kind} {seed}"), [], []
    while len(model) < variables:
        part, best = _solved(rng.choice(KINDS[kind])._replace(seed=rng.randrange(variety)))
        if best is not None:
            assert len(best) == part.nv
            parts.append(part)
            model += [literal + len(model) * (1 if literal > 0 else -1) for literal in best]
    plain = rewritings.side_by_side(parts)
    soft = list(zip(plain.soft, plain.wght, strict=True))
    wcnf = formula(plain.hard, soft, getattr(plain, "atms", ()), plain.nv)
    least = cost_of(wcnf, model)
    if kind != "apart":
        _tie(rng, kind, wcnf, model)
    # As a row that always holds, the model is renamed along with the formula.
    wcnf.atms.append([model, len(model)])
    wcnf = families.shuffled(rng, wcnf)
    model = sorted(wcnf.atms.pop()[0], key=abs)
    assert cost_of(wcnf, model) == least
    return wcnf, model


def _tie(rng, kind, wcnf, model):
    true, wanted = set(model), [clause[0] for clause in wcnf.soft if len(clause) == 1]
    for _ in range(rng.choice([1, 3, 8]) * len(model) // 8):
        a, b, c = rng.sample(model, 3)
        if kind in ("packing", "graph"):
            pair = [-literal for literal in rng.sample(wanted, 2)]
            wcnf.hard += [pair] * (not true.isdisjoint(pair))
        elif kind == "pairwise":
            wcnf.soft += [[a, -b], [-a, b]]
            wcnf.wght += [rng.randint(1, 3)] * 2
        elif kind != "max-3-sat" and rng.random() < 0.5:
            wcnf.hard.append([a, -b, rng.choice((c, -c))])
        else:
            wcnf.soft.append([a, -b, rng.choice((c, -c))])
            wcnf.wght.append(rng.randint(1, 9))
    for _ in range(3 * (kind in ("linear", "mixed"))):
        row = [rng.choice((literal, -literal)) for literal in rng.sample(model, 14)]
        sizes = [rng.randint(1, 20) for _ in row]
        load = sum(size for literal, size in zip(row, sizes, strict=True) if literal in true)
        wcnf.atms.append([row, load, sizes])
