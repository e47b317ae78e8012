"""VeriPB verifies presolve, and the sum of the bounds of a formula's parts."""

import random

import oracle
import pytest
from effort import examples, seeds
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import formula
from presolvable import PLAIN, SUITED, encoding, with_weighted_rows
from proofs import (
    METHODS,
    Rejected,
    certified,
    formula_in_parts,
    needs_checker,
    penalised_packing,
    rewritten_formula,
    stopped_after,
    verified_bounds,
)
from pysat.card import CardEnc

from maxdpll_backend import MaxDPLL
from maxdpll_backend._kernel import PRESOLVE_RULES
from maxdpll_backend.adapters._generators import rewritings

pytestmark = [needs_checker, pytest.mark.kernel]

UNLOGGED = ["twins", "symmetry"]


@pytest.mark.parametrize("rule", PRESOLVE_RULES)
def test_a_rule_is_verified_or_left_out(folder, rule):
    applied = []

    @settings(max_examples=20 if rule in UNLOGGED else 60)
    @given(SUITED[rule])
    def check(wcnf):
        result = certified(wcnf, folder, "max_dpll_1", rules=[rule], restarts=1)
        assert result.cost == oracle.optimum(wcnf)
        applied.append(f"presolve_{rule}" in result.stats)

    check()
    assert any(applied) == (rule not in UNLOGGED)


@examples(100)
@given(with_weighted_rows(st.one_of(*SUITED.values())), st.sampled_from(METHODS), st.data())
def test_any_rules_together_are_verified(folder, wcnf, method, data):
    # The portfolio presolves anew until the top has hardened what it can.
    others = [rule for rule in PRESOLVE_RULES if rule != "hardened_by_top"]
    left_out = data.draw(st.sets(st.sampled_from(others), max_size=5))
    rules = [rule for rule in PRESOLVE_RULES if rule not in left_out]
    result = certified(wcnf, folder, method, rules=rules, restarts=data.draw(st.integers(0, 1)))
    assert result.status in ("optimal", "unsatisfiable")


def test_both_bounds_of_a_larger_rewriting_are_certified(folder):
    for seed in seeds(48):
        options = {"rules": PRESOLVE_RULES, "restarts": seed % 3, "work_limit": 0.01}
        certified(rewritten_formula(seed), folder, METHODS[seed // 5 % len(METHODS)], **options)


def test_a_cutoff_below_the_optimum_is_certified(folder):
    rng = random.Random(4)
    parts = [PLAIN[name](rng, lambda: rng.randint(1, 9)) for name in ("max-cut", "cover")]
    wcnf = rewritings.heavy(rng, rewritings.side_by_side(parts))
    least = MaxDPLL(wcnf).solve().cost
    assert certified(wcnf, folder, cutoff=least - 2).lower_bound == least - 2


def test_penalties_that_become_hard_are_verified(folder):
    results = [certified(penalised_packing(seed), folder, restarts=seed % 2) for seed in seeds(24)]
    assert any("presolve_hardened_repairable" in result.stats for result in results)


def test_a_stop_at_any_moment_leaves_a_proof(folder):
    rng = random.Random(2)
    wcnf = rewritings.side_by_side(
        [make(rng, lambda: rng.randint(1, 9)) for make in PLAIN.values()]
    )
    for form in "encoded", "aliases", "relaxed":
        wcnf = rewritings.REWRITINGS[form](rng, wcnf)
    stages = set()
    for polls in (round(1.5**power) for power in range(16)):
        with stopped_after(polls):
            result = certified(wcnf, folder, work_limit=9)
        stages.add(("presolve_relaxers" in result.stats, result.lower_bound > 0))
    assert {(False, False), (True, True)} <= stages


@pytest.mark.parametrize("method", METHODS)
def test_the_bounds_of_the_parts_add_up(folder, method):
    results = [
        certified(formula_in_parts(seed), folder, method, by_parts=True, work_limit=0.01)
        for seed in seeds(12)
    ]
    assert any("components" in result.stats["methods"] for result in results)


@pytest.mark.parametrize("name", ["seqcounter", "totalizer", "ladder", "bitwise"])
@pytest.mark.parametrize("kind", [CardEnc.atmost, CardEnc.equals])
def test_a_recovered_at_most_one_is_verified(folder, name, kind):
    wcnf = formula(encoding(name, 9, 1, kind), [([v], 10 + v) for v in range(1, 10)])
    result = certified(wcnf, folder, "branch_and_cut", rules=["cardinality"])
    assert (result.cost, result.stats["presolve_cardinality"] > 0) == (116, True)


@pytest.mark.parametrize("name", rewritings.COUNTERS)
def test_a_recovered_counter_is_verified(folder, name):
    for count, most in (5, 2), (12, 3), (12, 9), (23, 11):
        wcnf = formula(encoding(name, count, most), [([v], v) for v in range(1, count + 1)])
        result = certified(wcnf, folder, "branch_and_cut", rules=["dominated", "cardinality"])
        assert result.cost == sum(range(count - most + 1))
        assert result.stats["presolve_cardinality"] == 1


@pytest.mark.parametrize("form", ["relaxed", "gates", "aliases", "heavy"])
def test_a_proof_for_a_changed_rewriting_is_rejected(folder, form):
    rng = random.Random(3)
    parts = [PLAIN[name](rng, lambda: rng.randint(1, 9)) for name in ("max-cut", "cover")]
    wcnf = rewritings.REWRITINGS[form](rng, rewritings.side_by_side(parts))
    result = certified(wcnf, folder)
    assert result.cost == sum(MaxDPLL(part).solve().cost for part in parts)
    # The model and its cost stay, and only the lower bound is false.
    for at in set(range(len(wcnf.soft))) - set(result.falsified):
        (freed := wcnf.copy()).soft[at] = [1, -1]
        if MaxDPLL(freed).solve().cost < result.cost:
            break
    with pytest.raises(Rejected):
        verified_bounds(freed, folder)
