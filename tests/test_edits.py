"""A solve after a change gives what a fresh one would."""

import copy
import random
import threading
from fractions import Fraction

import oracle
import pytest
from random_models import RandomModel

from maxdpll_backend import MaxDPLL
from maxdpll_backend.adapters import Model


def test_random_edits_of_a_model():
    for seed in range(60):
        made = RandomModel(rng := random.Random(seed), sizes=(2, 3, 5, 12))
        for _ in range(8):
            made.check(made.model.solve())
            rule = rng.choice([*made.rules, None])
            if rng.random() < 0.1:
                made.set_objective()
            elif rule is None:
                made.add(rng.choice([None, made.weight()]))
            elif rng.random() < 0.25:
                rule.remove()
                del made.rules[rule]
            else:
                rule.weight = weight = rng.choice([None, *(made.weight() for _ in range(5))])
                made.rules[rule] = weight, made.rules[rule][1]
        made.check(made.model.interpret(MaxDPLL(made.model.to_wcnf()).solve()))


@pytest.mark.parametrize("engine", ["auto", "cores", "dpll"])
@pytest.mark.parametrize(("variables", "clauses"), [(7, 25), (30, 110)])
def test_random_weights_of_a_formula_lower_ones_above_all(engine, variables, clauses):
    for seed in range(10):
        rng = random.Random(seed)
        wcnf = oracle.random_formula(
            seed, variables, clauses, lengths=(1, 2, 3), weights=(2, 4, 12)
        )
        solver = MaxDPLL(wcnf, engine=engine)
        for _ in range(8):
            result = solver.solve(work_limit=rng.choice([None, None, 1e-4]))
            best = oracle.optimum(wcnf) if variables < 10 else MaxDPLL(wcnf).solve().cost
            assert result.lower_bound <= best
            assert result.model is None or result.cost == oracle.cost_of(wcnf, result.model)
            for _ in range(rng.randint(1, 3)):
                at = (
                    rng.choice(result.falsified or [0])
                    if rng.random() < 0.5
                    else rng.randrange(clauses)
                )
                wcnf.wght[at] = rng.choice([0, 1, 1, -2, Fraction(1, 3), 20, 2**70])
                solver.set_weight(at, wcnf.wght[at])
        assert solver.solve().cost == MaxDPLL(wcnf).solve().cost


@pytest.mark.parametrize(
    ("position", "weight", "message"),
    [(2, 1, "no soft clause 2"), (-1, 1, "no soft clause -1"), (0, float("nan"), "soft clause 0")],
)
def test_a_refused_weight_changes_nothing(position, weight, message):
    solver = MaxDPLL(oracle.formula(soft=[([1], 3), ([-1], 5)]))
    with pytest.raises(ValueError, match=message):
        solver.set_weight(position, weight)
    assert solver.solve().cost == 3


def test_a_rule_belongs_to_its_model_and_not_to_a_copy():
    model = Model()
    model.add(x := model.var("x"))
    rule = model.add(~x, weight=2, label="not x")
    other = copy.copy(model)
    rule.remove()
    rule.remove()
    assert (model.solve().objective, other.solve().objective) == (0, 2)
    with pytest.raises(ValueError, match="'not x' was removed"):
        rule.weight = 1


def endless_model():
    model, rng = Model(), random.Random(1)
    x = list(model.vars(range(200)).values())
    for _ in range(2500):
        a, b, c = (each if rng.random() < 0.5 else ~each for each in rng.sample(x, 3))
        model.add(a | b | c, weight=1)
    return model


def test_an_interrupt_from_a_callback_ends_that_solve_alone():
    model = endless_model()
    model.interrupt()
    result = model.solve(on_model=lambda _: model.interrupt())
    assert result.status == "satisfiable"
    assert model.solve(work_limit=0.05).stats["work"] >= 0.05


@pytest.mark.parametrize("backend", ["maxdpll", "rc2", "scip", "highs", "cpsat"])
def test_an_interrupt_from_elsewhere(backend):
    model, is_done = endless_model(), threading.Event()

    def keep_interrupting():
        while not is_done.wait(0.3):
            model.interrupt()

    (interrupter := threading.Thread(target=keep_interrupting)).start()
    try:
        assert model.solve(backend).status in ("satisfiable", "unknown")
    finally:
        is_done.set()
        interrupter.join()


def test_a_conflict_under_assumptions_is_minimal_and_says_so():
    model = Model()
    load, shift = model.int_var("load", 0, 40), model.choice("shift", ["early", "off"])
    model.add((shift == "off") >> (load == 0), label="rest")
    model.add(load <= 30, label="cap")
    assert model.conflict() is None
    found = model.conflict([shift == "off", load >= 3, load != 7], time_limit=60)
    assert (found, found.is_minimal) == (["rest", "shift == 'off'", "load >= 3"], True)
    with pytest.raises(TimeoutError):
        endless = endless_model()
        endless.add([each.expression for each in endless._contents.soft])
        endless.conflict(time_limit=0)


def test_random_conflicts_are_minimal():
    found = 0
    for seed in range(60):
        made = RandomModel(random.Random(seed), sizes=(2, 3, 12))
        made.rules = {rule: own for rule, own in made.rules.items() if rule.remove()}
        for label in range(5):
            constraint, holds = made.constraint(1)
            made.model.add(constraint, label=label)
            made.rules[label] = None, lambda at, holds=holds: not holds(at)
        every, labels = made.rules, made.model.conflict()
        assert (labels is None) == bool(made.objectives())
        for left_out in [None, *labels] if labels else ():
            made.rules = {label: every[label] for label in labels if label != left_out}
            assert bool(made.objectives()) == (left_out is not None)
        found += bool(labels)
    assert found > 20
