"""The proof checker, and formulas that make each method work for its proof."""

import itertools
import os
import random
import re
import shutil
import subprocess
import warnings
from contextlib import ExitStack
from decimal import Decimal
from unittest import mock

import pytest
from oracle import formula, no_poll, random_formula
from presolvable import FORMS

from maxdpll_backend import MaxDPLL
from maxdpll_backend._kernel import PRESOLVE_RULES
from maxdpll_backend._proof import certificate
from maxdpll_backend._solve import certifying
from maxdpll_backend._solve.kernel import Kernel
from maxdpll_backend._solve.run import Run
from maxdpll_backend.adapters import export
from maxdpll_backend.adapters._generators import rewritings

METHODS = [None, "oll", "maxcdcl", "branch_and_cut", "colouring", "inconsistent_subsets"]
METHODS += ["odd_cycle", "planted_clique", "cutting_planes", "max_dpll_1", "max_dpll_4"]

needs_checker = pytest.mark.skipif(not shutil.which("veripb"), reason="veripb is not installed")


class Rejected(AssertionError):
    pass


def verdict(file, proof):
    """What VeriPB has verified, with no warning."""
    plain = {name: value for name, value in os.environ.items() if name != "LD_PRELOAD"}
    check = subprocess.run(["veripb", file, proof], capture_output=True, text=True, env=plain)
    if check.returncode or "Warning" in check.stdout:
        raise Rejected(check.stdout + check.stderr)
    return re.search("^s VERIFIED (.*)", check.stdout, re.MULTILINE)[1]


def exported(wcnf, folder):
    """The file, and a function from its objective to the formula's cost."""
    file = folder / ("formula.opb" if getattr(wcnf, "atms", ()) else "formula.wcnf")
    with warnings.catch_warnings(action="ignore"):
        factor, offset = export(wcnf, file)
    return file, lambda text: None if text == "INF" else int(Decimal(text)) * factor + offset


def verified_bounds(wcnf, folder):
    file, cost = exported(wcnf, folder)
    _, lower, *_, upper = verdict(file, folder / "proof.pbp").split()
    return cost(lower), cost(upper)


def solved(wcnf, folder, method=None, *, rules=None, by_parts=False, restarts=0, **options):
    """With that method alone, if it fits, on the whole or on each part.

    Without `rules`, a chosen method gets no presolve, which would leave it little to do. Presolve
    is repeated after so many short turns.
    """
    advance = Kernel.advance

    def alone(kernel, chosen, *arguments):
        for earlier in range(restarts if kernel.run._whole else 0):
            advance(kernel, None if earlier else "local_search", 300_000)
            if kernel.run.model is not None and not kernel.run.is_settled:
                kernel.job.restart(no_poll)
        is_ours = method and not by_parts and kernel.run._whole and not kernel.run.is_settled
        advance(kernel, method if is_ours and kernel.fits(method) else chosen, *arguments)

    if rules is None:
        rules = () if method else PRESOLVE_RULES
    rivals = [name for name in METHODS[1:] if name != method and method and by_parts]
    with (
        mock.patch.object(Kernel, "advance", alone),
        mock.patch.multiple(certifying, PRESOLVE_RULES=rules, LEFT_OUT={"auto": rivals}),
    ):
        return MaxDPLL(wcnf).solve(proof=folder / "proof.pbp", **options)


def certified(wcnf, folder, method=None, **options):
    """The result, whose every claim the checker has verified."""
    result = solved(wcnf, folder, method, **options)
    lower, upper = verified_bounds(wcnf, folder)
    assert upper == result.cost
    assert lower is None if result.lower_bound is None else lower >= result.lower_bound
    return result


def stopped_after(polls):
    """Under a work limit, the kernel then polls as often as it can."""
    counted = itertools.count()
    patches = ExitStack()
    for patch in (
        mock.patch.multiple(Kernel.__module__, REVIEW_INTERVAL=1, REVIEW_INTERVAL_PER_LITERAL=0),
        mock.patch.object(certificate, "_CLAUSES_BETWEEN_POLLS", 200),
        mock.patch.object(Run, "is_stopped", lambda _: next(counted) >= polls),
    ):
        patches.enter_context(patch)
    return patches


def larger_formula(seed):
    """Max-2-SAT, Max-3-SAT, a packing, max-one or a 0-1 program, mostly too big for brute force."""
    rng = random.Random(seed)
    kind, variables = seed % 5, rng.choice([6, 12, 20, 28])
    variables *= 1 + (kind in (2, 3))
    weights = rng.choice([[1], [1, 2, 3], range(1, 99), [1, 2**53 + 1], [3, 2**100], [6, 10, -4]])

    def clauses(count, *lengths):
        literals = [*range(-variables, 0), *range(1, variables + 1)]
        return [rng.choices(literals, k=rng.choice(lengths)) for _ in range(count)]

    hard, soft, rows = [], [[v] for v in range(1, variables + 1)], []
    if kind < 2:
        soft = clauses(6 * variables, 1, 2, 2, 2) if kind else clauses(9 * variables, 2, 3, 3, 3, 5)
        hard = clauses(rng.choice([0, variables // 2]), 2, 3, 4)
    elif kind == 2:
        density = rng.uniform(0.05, 0.6)
        hard = [[-a, -b] for (a,) in soft for b in range(1, a) if rng.random() < density]
        hard += clauses(rng.choice([0, 0, 2]), 1, 3)
    elif kind == 3:
        hard = clauses(rng.choice([2, 3, 4]) * variables, 3)
    else:
        soft = clauses(2 * variables, 1)
    for literals in clauses(rng.randint(1, 6) * (kind == 4 or seed % 7 == 0), 3, 6, variables):
        base, most = rng.choice([0, 0, 0, 2**26, 2**60, 2**130]), rng.choice([1, 40, 40])
        sizes = [rng.randint(1, most) + base * rng.randint(0, 3) for _ in literals]
        rows.append([literals, sum(rng.sample(sizes, len(sizes) // 2)), sizes])
        if rng.random() < 0.15:
            rows.append([literals, -rows[-1][1], [-size for size in sizes]])
    return formula(hard, [(clause, rng.choice(weights)) for clause in soft], rows, variables)


def formula_in_parts(seed):
    rng = random.Random(seed)
    parts = [larger_formula(rng.randrange(10**6)) for _ in range(rng.randint(2, 3))]
    return rewritings.side_by_side(parts)


def rewritten_formula(seed):
    rng = random.Random(seed)
    wcnf = larger_formula(seed) if rng.random() < 0.7 else formula_in_parts(seed)
    if rng.random() < 0.3:
        wcnf = rewritings.with_priorities(rng, wcnf, 10**12)
    for form in rng.sample(FORMS, rng.randint(1, 3)):
        wcnf = rewritings.REWRITINGS[form](rng, wcnf)
    return wcnf


def signed_graph(seed):
    """Sparse enough to contract and to branch, and sometimes with side constraints."""
    rng = random.Random(seed)
    nodes, heaviest = rng.choice([8, 25, 50]), rng.choice([1, 1, 9, 999, 2**70])
    pairs = [rng.sample(range(1, nodes + 1), 2) for _ in range(rng.choice([2, 4, 6]) * nodes)]
    soft, is_cut = [], rng.random() < 0.7
    for a, b in ((rng.choice((a, -a)), rng.choice((b, -b))) for a, b in pairs):
        weight = rng.randint(1, heaviest)
        soft += [([a, b], weight), *[([-a, -b], weight)] * is_cut]
    sides = random_formula(seed, nodes, rng.choice([0, 4]), (1, 3), hard=rng.choice([0, 0, 9]))
    rows = [[rng.sample(range(1, nodes + 1), 6), 2]] * (rng.random() < 0.2)
    return formula(sides.hard, soft + [(clause, heaviest) for clause in sides.soft], rows, nodes)


def penalised_packing(seed):
    """Its edges are soft, and most outweigh their ends. Some signs are flipped."""
    rng = random.Random(seed)
    nodes = rng.choice([8, 20, 40])
    chosen = [rng.choice((v, v, -v)) for v in range(1, nodes + 1)]
    soft = [([literal], rng.randint(1, 5)) for literal in chosen]
    for _ in range(rng.choice([1, 3, 6]) * nodes):
        ends = rng.sample(chosen, rng.choice([2, 2, 2, 3]))
        soft.append(([-end for end in ends], rng.choice([3, 5, 5, 6, 7])))
    sides = random_formula(seed, nodes, rng.choice([0, 4]), (1, 2), hard=rng.choice([0, 0, 3]))
    rows = [[rng.sample(chosen, 6), 2]] * (rng.random() < 0.2)
    return formula(sides.hard, soft + [(clause, 1) for clause in sides.soft], rows, nodes)
