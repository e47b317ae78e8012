"""Why a model has no solution."""

import dataclasses
from collections.abc import Iterable, Sequence
from typing import Any

from ..._formula.original import GivenFormula
from ..._kernel import ClauseList
from ..._solve.conflict import find_clash
from ...errors import warn
from ...flat import FlatFormula
from ...steps import OutOfTime, Steps
from .._solving.clock import allowance_until, restartable
from .contents import Constraint, Contents
from .encoder import Encoder
from .expressions import Boolean


class Labels(list[Any]):
    """Those of constraints that clash. `is_minimal` says if each was shown to be needed."""

    is_minimal = True


def clashing_labels(
    contents: Contents, assumed: Iterable[Boolean], deadline: float
) -> Labels | None:
    rules = [each for each in contents.hard if not each.is_removed]
    rules += [Constraint(each, None) for each in assumed]
    allowance = allowance_until(deadline)
    try:
        with allowance.applied():
            base, switched, switches = allowance.run(_encoding(contents, rules))
            owners = _owners(base, switched, switches)
            clash = find_clash(GivenFormula(switched), switches, owners, deadline)
    except OutOfTime:
        raise TimeoutError(
            "conflict() was stopped before it knew whether the model has a solution"
        ) from None
    if clash is None:
        return None
    labels = Labels(rule.label for at, rule in enumerate(rules) if at in clash.parts)
    if contents.base is not None:
        own = [part - len(rules) for part in sorted(clash.parts) if part >= len(rules)]
        clauses = len(base.hard)
        constraints = [base.hard[at] if at < clauses else base.atms[at - clauses][0] for at in own]
        labels += dict.fromkeys(map(contents.base.label, constraints))
    labels.is_minimal = clash.is_minimal
    if not clash.is_minimal:
        warn(
            f"these {len(labels)} constraints clash, but may not be minimal: the search for fewer "
            "was stopped. With a longer time_limit, conflict() goes on until they are."
        )
    return labels


def _encoding(
    contents: Contents, rules: Sequence[Constraint]
) -> Steps[tuple[FlatFormula, FlatFormula, list[int]]]:
    """The base problem's formula, that with each rule under a switch, and the switches."""
    problem, count = contents.base, len(contents.variables)
    base = FlatFormula(count, ClauseList(), ClauseList(), [])
    if problem is not None:
        base = yield from restartable(lambda: problem.constraints(count).without_groups())
    encoder = Encoder(base.nv)
    if contents.integers:
        yield from encoder.arithmetic.census.take(rule.expression for rule in rules)
    switches = [encoder.pool.id(at) for at in range(len(rules))]
    for switch, rule in zip(switches, rules, strict=True):
        yield from encoder.require(rule.expression, unless=[-switch])
    hard = ClauseList.copy_of(base.hard)
    hard.extend(ClauseList.copy_of(encoder.rows.clauses))
    rows = base.atms + encoder.rows.at_most
    return base, dataclasses.replace(base, nv=encoder.pool.top, hard=hard, atms=rows), switches


def _owners(base: FlatFormula, switched: FlatFormula, switches: list[int]) -> list[int | None]:
    """Each rule is a part, and then each of the base's constraints. Definitions always hold."""
    parts = {switch: part for part, switch in enumerate(switches)}

    def owner(literals: list[int]) -> int | None:
        return next((parts[abs(x)] for x in literals if abs(x) in parts), None)

    first_row = len(switches) + len(base.hard)
    return [
        *range(len(switches), first_row),
        *map(owner, switched.hard.rows()[len(base.hard) :]),
        *range(first_row, first_row + len(base.atms)),
        *(owner(row[0]) for row in switched.atms[len(base.atms) :]),
        *range(len(switches)),
    ]
