"""Conflicts that take counting to find, and the relaxation that counts."""

import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import formula, optimum, with_rows

from maxdpll_backend import MaxDPLL
from maxdpll_backend._formula.problem import Problem
from maxdpll_backend._solve.clash import ByRelaxation
from maxdpll_backend.adapters import Model

pytestmark = pytest.mark.kernel


@given(with_rows(), st.data())
def test_the_relaxation_says_only_what_is_true(wcnf, data):
    def has_model(places):
        hard = [clause for place, clause in enumerate(wcnf.hard) if place in places]
        rows = [row for place, row in enumerate(wcnf.atms, len(wcnf.hard)) if place in places]
        return optimum(formula(hard, (), rows)) is not None

    every = list(range(len(wcnf.hard) + len(wcnf.atms)))
    judge = ByRelaxation(Problem(wcnf).given, [], every)
    for places in (every, data.draw(st.lists(st.sampled_from(every), unique=True))):
        answer = judge.test(places, 10**8)
        assert answer is None or answer == has_model(places)
        if answer is False:
            assert set(judge.core()) <= set(places)
            assert not has_model(judge.core())


@pytest.mark.parametrize("size", [1, 2**70])
def test_pigeons_clash_with_holes_and_with_nothing_else(size):
    holes = 14
    seats = [[1 + pigeon * holes + hole for hole in range(holes)] for pigeon in range(holes + 1)]
    rows = [[list(hole), size, [size] * len(hole)] for hole in zip(*seats, strict=True)]
    conflict = MaxDPLL(formula([*seats, [-1, -2]], (), [*rows, [[3, 4], 1]])).conflict()
    assert conflict.hard == list(range(holes + 1))
    assert conflict.at_most == list(range(holes))


def test_too_few_people_give_a_minimal_conflict():
    people, days, shifts, most, need = range(9), range(10), range(2), 4, 2
    model = Model()
    works = model.vars(list(itertools.product(people, days, shifts)))
    for person in people:
        all_shifts = [works[person, day, shift] for day in days for shift in shifts]
        model.add(sum(all_shifts) <= most, label=("contract", person))
    for day, shift in itertools.product(days, shifts):
        model.add(sum(works[p, day, shift] for p in people) >= need, label=("cover", day, shift))

    kinds = [label[0] for label in model.conflict()]
    # Without one contract, its holder could take a place in every shift.
    assert kinds.count("contract") == len(people)
    assert kinds.count("cover") == len(people) * most // need + 1
