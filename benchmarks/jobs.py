"""Jobs as a `Model`, each with the library's integers and with Booleans encoded by hand."""

import itertools
from collections.abc import Callable
from random import Random
from typing import Any, NamedTuple

from maxdpll_backend.adapters import Model
from maxdpll_backend.adapters.modelling import all_different, any_of, maximum

#: How a job's whole numbers are written.
LIBRARY, UNARY, BINARY, ONE_HOT = "library", "unary", "binary", "one-hot"


class Job(NamedTuple):
    #: From a model, a source of chance, a size and a style. It returns the soft rules.
    build: Callable[[Model, Random, int, str], list[Any]]
    by_hand: tuple[str, ...]
    size: int
    larger_size: int


def _number(model: Model, name: Any, most: int, style: str) -> Any:
    if style == LIBRARY:
        return model.int_var(name, 0, most)
    if style == UNARY:
        steps = [model.var((name, step)) for step in range(most)]
        model.add([later >> earlier for earlier, later in itertools.pairwise(steps)])
        return sum(steps)
    number = sum(model.var((name, place)) * 2**place for place in range(most.bit_length()))
    model.add(number <= most)
    return number


def _one_of(model: Model, name: Any, count: int, style: str) -> list[Any]:
    if style == LIBRARY:
        choice = model.choice(name, range(count))
        return [choice == value for value in range(count)]
    flags = [model.var((name, value)) for value in range(count)]
    model.add(sum(flags) == 1)
    return flags


def _priced(
    model: Model, name: Any, total: Any, cap: int, most: int, price: int, style: str
) -> Any:
    """Returns a rule for the library's, and otherwise what the excess costs."""
    if style == LIBRARY:
        return model.add(total <= cap, weight=price, per_unit=True)
    excess = _number(model, name, most - cap, style)
    model.add(total <= cap + excess)
    return price * excess


def _roster(model: Model, rng: Random, people: int, style: str) -> list[Any]:
    early, late, night, off, days = 0, 1, 2, 3, range(28)
    shifts = [[_one_of(model, (p, day), 4, style) for day in days] for p in range(people)]
    for day, kind in itertools.product(days, (early, late, night)):
        model.add(sum(own[day][kind] for own in shifts) >= people // (5 if kind == night else 4))
    rules, costs = [], []
    for person, own in enumerate(shifts):
        model.add([~(a[night] & (b[early] | b[late])) for a, b in itertools.pairwise(own)])
        model.add([any_of(day[off] for day in own[first : first + 6]) for first in days[:-5]])
        for kind, cap in (night, 4), (late, 7):
            total, price = sum(day[kind] for day in own), rng.randint(2, 9)
            costs.append(_priced(model, ("over", person, kind), total, cap, 28, price, style))
        for day in rng.sample(own, 9):
            rules.append(model.add(day[rng.randrange(4)], weight=rng.randint(1, 6)))
    if style == LIBRARY:
        return rules + costs
    model.minimize(sum(costs))
    return rules


def _timetable(model: Model, rng: Random, exams: int, style: str) -> list[Any]:
    slots = 7
    classes = [rng.sample(range(exams), 3) for _ in range(exams)]
    if style == LIBRARY:
        slot = [model.int_var(exam, 0, slots - 1) for exam in range(exams)]
        model.add([all_different(slot[exam] for exam in each) for each in classes])
        flags = [[each == at for at in range(slots)] for each in slot]
    else:
        flags = [_one_of(model, exam, slots, style) for exam in range(exams)]
        for each, at in itertools.product(classes, range(slots)):
            model.add(sum(flags[exam][at] for exam in each) <= 1)
    rules = []
    for one, other, _ in classes:
        if style == LIBRARY:
            apart = abs(slot[one] - slot[other]) >= 2
        else:
            apart = model.var(("apart", len(rules)))
            for a, b in (one, other), (other, one):
                model.add([~(apart & flags[a][at] & flags[b][at + 1]) for at in range(slots - 1)])
        rules.append(model.add(apart, weight=rng.randint(1, 5)))
    wishes = [flag for own in flags for flag in rng.sample(own, 2)]
    return rules + [model.add(flag, weight=rng.randint(1, 5)) for flag in wishes]


def _depots(model: Model, rng: Random, shops: int, style: str) -> list[Any]:
    sites = range(shops // 4)
    places = [complex(rng.randrange(100), rng.randrange(100)) for _ in range(shops + len(sites))]
    demand = [rng.randint(3, 12) for _ in range(shops)]
    served = [_one_of(model, shop, len(sites), style) for shop in range(shops)]
    vans = [_number(model, ("vans", site), 5, style) for site in sites]
    for site in sites:
        model.add(
            sum(d * own[site] for d, own in zip(demand, served, strict=True)) <= 25 * vans[site]
        )
    model.minimize(60 * sum(vans))
    return [
        model.add(~own[site], weight=round(abs(places[shop] - places[-1 - site])) + 1)
        for shop, own in enumerate(served)
        for site in sites
    ]


def _orders(most: int) -> Callable[[Model, Random, int, str], list[Any]]:
    def build(model: Model, rng: Random, offers: int, style: str) -> list[Any]:
        amounts = [_number(model, offer, most, style) for offer in range(offers)]
        contents = [[rng.randint(0, 30) for _ in amounts] for _ in range(4)]
        for row in contents:
            model.add(sum(c * x for c, x in zip(row, amounts, strict=True)) >= sum(row) * most // 3)
        prices = [sum(column) + rng.randint(1, 20) for column in zip(*contents, strict=True)]
        model.minimize(sum(price * x for price, x in zip(prices, amounts, strict=True)))
        return [model.add(x <= most // 2, weight=rng.randint(1, 9)) for x in amounts]

    return build


def _machines(model: Model, rng: Random, tasks: int, style: str) -> list[Any]:
    machines = range(5)
    placed = [_one_of(model, task, len(machines), style) for task in range(tasks)]
    lengths = [[rng.randint(10, 60) for _ in placed] for _ in machines]
    loads = [sum(t * own[m] for t, own in zip(lengths[m], placed, strict=True)) for m in machines]
    if style == LIBRARY:
        model.minimize(maximum(loads))
    else:
        end = _number(model, "end", max(map(sum, lengths)), style)
        model.add([load <= end for load in loads])
        model.minimize(end)
    return [model.add(rng.choice(own), weight=rng.randint(1, 3)) for own in placed]


JOBS = {
    "roster": Job(_roster, (UNARY, BINARY), 16, 48),
    "timetable": Job(_timetable, (ONE_HOT,), 100, 200),
    "depots": Job(_depots, (UNARY, BINARY), 36, 52),
    "orders up to 20": Job(_orders(20), (UNARY, BINARY), 26, 44),
    "orders up to a million": Job(_orders(10**6), (BINARY,), 10, 16),
    "machines": Job(_machines, (BINARY,), 50, 200),
}
