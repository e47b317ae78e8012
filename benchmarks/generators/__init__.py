"""Seeded instances, by family and size."""

import functools
import inspect
import re
from collections.abc import Callable, Iterator, Sequence
from random import Random
from typing import Any, NamedTuple

from maxdpll_backend.adapters._generators import families, rewritings

from . import auctions, constrained, core_guided, large, linear, satisfiability, specialists

Size = tuple[int, ...]


class Family(NamedTuple):
    """`build` takes a random source, a source of weights, and the numbers of a size."""

    folder: str
    build: Callable[..., Any]
    plain_sizes: list[Size]
    weighted_sizes: list[Size]
    heaviest: int = 10

    def size_names(self) -> list[str]:
        parameters = list(inspect.signature(self.build).parameters.values())[2:]
        return [each.name for each in parameters if each.default is each.empty]


def clique(rng: Random, weigh: families.Weigh, nodes: int, percent: int) -> Any:
    """As in the paper, a vertex cover of the complement of a graph with this density."""
    return families.vertex_cover(rng, weigh, nodes, nodes * (nodes - 1) * (100 - percent) // 200)


_max2sat = functools.partial(families.max_sat, length=2)
_max3sat = functools.partial(families.max_sat, length=3)

PAPER = {
    "max2sat": Family("max2sat", _max2sat, [(100, 750), (120, 1200)], [(100, 1200)]),
    "max3sat": Family("max3sat", _max3sat, [(40, 1000), (70, 600)], [(60, 700)]),
    "maxcut": Family("maxcut", families.max_cut, [(60, 500), (120, 500)], [(50, 700)]),
    "clique": Family("clique", clique, [(150, 90), (200, 70)], [(200, 80)], 200),
    "cover": Family("clique", families.vertex_cover, [(200, 800)], [(200, 1000)], 200),
    "maxone": Family("maxone", families.max_one, [(150, 300), (150, 500)], [(120, 400)]),
    "paths": Family("auction", auctions.paths, [], [(60, 200), (256, 1000)]),
    "regions": Family("auction", auctions.regions, [], [(60, 200), (128, 500)]),
    "scheduling": Family("auction", auctions.scheduling, [], [(60, 200), (256, 1000)]),
}
CORE_GUIDED = {
    "setcover": Family("setcover", core_guided.set_cover, [(2000, 2000)], [(1500, 1500)]),
    "hitting": Family("hitting", core_guided.hitting_set, [(3000, 2000)], [(2000, 1200)]),
    "sparsecover": Family("sparsecover", families.vertex_cover, [(3000, 3600)], [(2000, 2400)]),
    "colouring": Family("colouring", core_guided.colouring, [(60, 160, 3)], [(60, 160, 3)]),
    "timetabling": Family("timetabling", core_guided.timetabling, [(120, 25)], [(100, 25)]),
    "easy": Family("easy", core_guided.easy, [(500_000, 1_000_000)], []),
}
LINEAR = {
    "knapsack": Family("linear", linear.knapsack, [], [(100, 1), (40, 5)]),
    "multiunit": Family("linear", linear.multi_unit, [], [(12, 100)]),
    "assignment": Family("linear", linear.assignment, [], [(5, 40), (10, 60)]),
    "facilities": Family("linear", linear.facilities, [], [(30, 60)]),
    "covering": Family("linear", linear.covering, [], [(1000, 200)], 100),
    "partitioning": Family("linear", linear.partitioning, [], [(600, 30)], 100),
    "coverage": Family("linear", linear.coverage, [], [(100, 300, 15)], 50),
    "rota": Family("linear", linear.rota, [], [(20, 14)], 9),
}
CONSTRAINED = {
    "sidecover": Family("constrained", constrained.cover_with_clauses, [(150, 2275, 5)], []),
    "sidemax2sat": Family("constrained", constrained.max2sat_with_clauses, [(100, 1000, 30)], []),
    "sideauction": Family("constrained", constrained.auction_with_clauses, [], [(100, 400, 5)]),
    "fewwinners": Family("constrained", constrained.few_winners, [], [(100, 400, 10)]),
    "bisection": Family("constrained", constrained.bisection, [(60, 400)], []),
    "diversity": Family("constrained", constrained.diversity, [], [(40, 10)], 20),
    "budgetcut": Family("constrained", constrained.budget_cut, [(60, 400)], []),
}
SPECIALISTS = {
    "spinglass": Family("cut", specialists.spin_glass, [], [(30, 2), (7, 3)]),
    "chain": Family("cut", specialists.chain, [], [(200,)]),
    "planted": Family("cover", specialists.planted, [(35, 17)], []),
}
ANYTIME = {
    "dominating": Family("large", large.dominating_set, [], [(8000, 40_000)], 100),
    "exams": Family("large", large.exam_timetable, [], [(70, 15, 250)]),
    "quotas": Family("large", large.encoded_quotas, [], [(1000, 500)], 20),
    "bigauction": Family("large", linear.multi_unit, [], [(150, 1500)]),
    "bigcovering": Family("large", linear.covering, [(1000, 3000)], []),
    "bigcolouring": Family("large", core_guided.colouring, [], [(600, 9000, 5)]),
}
SATISFIABILITY = {
    name: Family("sat", build, sizes, [])
    for name, build, sizes in [
        ("randomsat", satisfiability.random_sat, [(210, 900, 3), (350, 1440, 3), (48, 1050, 5)]),
        ("product", satisfiability.commuted_product, [(6, 6)]),
        ("sum", satisfiability.reordered_sum, [(5, 8)]),
        ("parity", satisfiability.reordered_parity, [(30,)]),
        ("sort", satisfiability.reordered_sort, [(18,)]),
        ("factors", satisfiability.factors, [(15, 1), (16, 2)]),
        ("preimage", satisfiability.preimage, [(8, 34)]),
        ("puzzle", satisfiability.sliding_puzzle, [(4, 17)]),
        ("jobshop", satisfiability.job_shop, [(13, 11, 190)]),
        ("propercolouring", satisfiability.proper_colouring, [(70, 490, 5), (380, 890, 3)]),
        ("latin", satisfiability.latin_square, [(30, 11)]),
        ("progressions", satisfiability.progressions, [(97, 3, 10)]),
        ("life", satisfiability.life, [(7, 2)]),
    ]
}
FAMILIES = PAPER | CORE_GUIDED | LINEAR | CONSTRAINED | SPECIALISTS | ANYTIME | SATISFIABILITY
GROUPS = {
    "paper": list(PAPER),
    "core-guided": list(CORE_GUIDED),
    "linear": list(LINEAR),
    "constrained": list(CONSTRAINED),
    "specialists": list(SPECIALISTS),
    "anytime": list(ANYTIME),
    "satisfiability": list(SATISFIABILITY),
}

# Beside the rewritings that keep the optimum: the next seeds as more parts, and some heavy clauses.
FORMS = [*rewritings.REWRITINGS, "parts", "priority"]
_PARTS = 4
_PRIORITY = 10**12


class Instance(NamedTuple):
    """A recipe, which gives the same formula each time.

    >>> Instance("maxcut", (60, 500), weighted=True, seed=2).name
    'maxcut/maxcut-60-500-weighted-seed2'
    """

    family: str
    size: Size
    weighted: bool = False
    seed: int = 1
    shuffled: bool = False
    forms: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        parts = [self.family, *map(str, self.size), *["weighted"] * self.weighted]
        parts += [f"seed{self.seed}", *["shuffled"] * self.shuffled]
        return f"{FAMILIES[self.family].folder}/{'+'.join(['-'.join(parts), *self.forms])}"

    def build(self) -> Any:
        """The WCNF. A shuffled instance has the optimum of its unshuffled twin."""
        family = FAMILIES[self.family]
        rng = Random(self._replace(shuffled=False).name)
        if not self.forms:
            weigh = (lambda: rng.randint(1, family.heaviest)) if self.weighted else (lambda: 1)
            wcnf = family.build(rng, weigh, *self.size)
        else:
            wcnf = self._rewritten(rng)
        return families.shuffled(rng, wcnf) if self.shuffled else wcnf

    def twins(self) -> list["Instance"]:
        """The plain instances that it is a rewriting of."""
        seeds = _twin_seeds(self.seed, self.forms)
        return [self._replace(forms=(), seed=seed) for seed in seeds]

    def _rewritten(self, rng: Random) -> Any:
        *earlier, last = self.forms
        before = self._replace(forms=tuple(earlier), shuffled=False)
        if last == "parts":
            seeds = _twin_seeds(self.seed, [last])
            return rewritings.side_by_side([before._replace(seed=seed).build() for seed in seeds])
        if last == "priority":
            return rewritings.with_priorities(rng, before.build(), _PRIORITY)
        return rewritings.REWRITINGS[last](rng, before.build())


def _twin_seeds(seed: int, forms: Sequence[str]) -> range:
    return range(seed, seed + (_PARTS if "parts" in forms else len(forms) > 0))


def twin_names(name: str) -> list[str]:
    """Those of a rewritten instance's twins. Any other instance has none.

    >>> twin_names("maxcut/maxcut-60-500-seed2-shuffled+gates")
    ['maxcut/maxcut-60-500-seed2-shuffled']
    """
    plain, *forms = name.split("+")
    found = re.fullmatch(r"(.*-seed)(-?\d+)(-shuffled)?", plain)
    seeds = _twin_seeds(int(found[2]), forms) if found else ()
    return [f"{found[1]}{seed}{found[3] or ''}" for seed in seeds if found]


def forms_in(text: str) -> tuple[str, ...]:
    forms = tuple(text.split("+"))
    if not set(forms) <= set(FORMS) or forms.count("parts") > 1:
        raise ValueError(f"a rewriting is some of {', '.join(FORMS)}, joined by +, not {text!r}")
    return forms


def is_generated(target: str) -> bool:
    return target in GROUPS or target.partition(":")[0] in FAMILIES


def instances(
    target: str, seeds: range, shuffled: bool = False, rewrites: Sequence[str] = ()
) -> Iterator[Instance]:
    """Those of a group ("paper"), a family ("maxcut") or one size ("maxcut:80,400").

    With `rewrites`, each comes in every one of those forms, after its twins.
    """
    for plain in _plain_instances(target, seeds, shuffled):
        yield plain
        for text in rewrites:
            rewritten = plain._replace(forms=forms_in(text))
            yield from [*rewritten.twins(), rewritten]


def _plain_instances(target: str, seeds: range, shuffled: bool) -> Iterator[Instance]:
    label, _, numbers = target.partition(":")
    if not is_generated(target):
        known = ", ".join([*GROUPS, *FAMILIES])
        raise ValueError(f"{target!r} is no file or folder, nor one of {known}")
    for name in GROUPS.get(label, [label]):
        family = FAMILIES[name]
        for weighted, sizes in enumerate([family.plain_sizes, family.weighted_sizes]):
            for size in [_size(name, numbers)] if numbers and sizes else sizes:
                yield from (Instance(name, size, bool(weighted), seed, shuffled) for seed in seeds)


def _size(name: str, numbers: str) -> Size:
    names, given = FAMILIES[name].size_names(), numbers.split(",")
    if len(given) != len(names) or not all(each.isdecimal() and int(each) for each in given):
        raise ValueError(f"a size is {name}:{','.join(names)} in positive numbers, not {numbers!r}")
    return tuple(map(int, given))
