"""Why a model has no solution."""

from typing import Any

from ..._kernel import ClauseList
from ...flat import FlatFormula
from ...solver import MaxDPLL
from ...steps import finish
from .contents import Contents
from .encoder import Encoder


def clashing_labels(contents: Contents) -> list[Any] | None:
    base, count = contents.base, len(contents.variables)
    formula = FlatFormula(count, ClauseList(), ClauseList(), [])
    if base is not None:
        formula = base.constraints(count).without_groups()
    base_clauses, base_rows = len(formula.hard), len(formula.atms)
    encoder = Encoder(formula.nv)
    switches = {encoder.pool.id(at): hard for at, hard in enumerate(contents.hard)}
    for switch, hard in switches.items():
        finish(encoder.require(hard.expression, unless=[-switch]))
    formula.hard.extend(ClauseList.copy_of(encoder.rows.clauses))
    formula.atms += encoder.rows.at_most
    with MaxDPLL(formula) as solver:
        found = solver.conflict(switches)
    if found is None:
        return None
    labels = [switches[switch].label for switch in found.assumptions]
    if base is not None:
        constraints = [formula.hard[at] for at in found.hard if at < base_clauses]
        constraints += [formula.atms[at][0] for at in found.at_most if at < base_rows]
        labels += dict.fromkeys(map(base.label, constraints))
    return labels
