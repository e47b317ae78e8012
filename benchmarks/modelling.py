"""The library's encodings beside hand-made ones, and a solve after a change beside a fresh one."""

import copy
import time
from collections.abc import Callable
from random import Random
from statistics import geometric_mean
from typing import Any

from maxdpll_backend.adapters import Model

from .jobs import JOBS, LIBRARY, Job
from .report import markdown_table

# A solve that is over sooner gains nothing that a user would notice.
_LEAST_SECONDS = 1.0


def _raise(rule: Any) -> None:
    rule.weight += 1


def _lower(rule: Any) -> None:
    rule.weight -= 1


def _remove(rule: Any) -> None:
    rule.remove()


def _harden(rule: Any) -> None:
    rule.weight = None


_CHANGES: dict[str, Callable[[Any], None]] = {
    "A weight rises": _raise,
    "One falls": _lower,
    "A soft rule goes": _remove,
    "One becomes hard": _harden,
}


def _timed(model: Model, limit: float) -> tuple[float, Any]:
    """The seconds with the translation, and the optimum or None."""
    began = time.perf_counter()
    result = model.solve(time_limit=limit)
    is_proven = result.status in ("optimal", "unsatisfiable")
    return (time.perf_counter() - began, (result.objective,)) if is_proven else (limit, None)


def _built(job: Job, seed: int, size: int, style: str) -> tuple[Model, list[Any]]:
    model = Model()
    return model, job.build(model, Random(seed), size, style)


def compare_encodings(seeds: range, limit: float) -> tuple[str, bool]:
    """The table, and whether all that were proven have the same optimum."""
    lines, all_agree = [], True
    for name, job in JOBS.items():
        runs = {
            style: [_timed(_built(job, seed, job.size, style)[0], limit) for seed in seeds]
            for style in (LIBRARY, *job.by_hand)
        }
        for twins in zip(*runs.values(), strict=True):
            all_agree &= len({optimum for _, optimum in twins} - {None}) <= 1
        means = {style: geometric_mean(t for t, _ in each) for style, each in runs.items()}
        best = min(job.by_hand, key=means.__getitem__)
        lines.append([name, means[LIBRARY], best, means[best], means[LIBRARY] / means[best]])
    header = ["Job", "The library's, s", "Best by hand", "Its time, s", "Ratio"]
    return markdown_table(header, lines), all_agree


def compare_changes(seeds: range, limit: float) -> tuple[str, bool]:
    """Each change is to a rule that is drawn at random, and they add up."""
    gains: dict[str, dict[str, list[float]]] = {}
    all_agree = True
    for name, job in JOBS.items():
        for seed in seeds:
            model, rules = _built(job, seed, job.larger_size, LIBRARY)
            seconds, optimum = _timed(model, limit)
            if seconds < _LEAST_SECONDS or optimum is None:
                continue
            chosen = Random(seed).sample(rules, len(_CHANGES))
            for (change, make), rule in zip(_CHANGES.items(), chosen, strict=True):
                make(rule)
                fresh, warm = _timed(copy.copy(model), limit), _timed(model, limit)
                all_agree &= len({fresh[1], warm[1]} - {None}) <= 1
                gains.setdefault(name, {}).setdefault(change, []).append(fresh[0] / warm[0])
    if gains:
        gains["All"] = {c: [g for own in gains.values() for g in own[c]] for c in _CHANGES}
    lines = []
    for name, own in gains.items():
        together = [gain for each in own.values() for gain in each]
        means = map(geometric_mean, [*own.values(), together])
        lines.append([name, len(together) // len(_CHANGES), *means])
    header = ["Times faster than afresh", "Models", *_CHANGES, "All"]
    return markdown_table(header, lines), all_agree
