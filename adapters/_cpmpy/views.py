"""Literals for the values and the thresholds of a small integer, in step with CPMpy's encoding."""

import itertools
from collections.abc import Callable
from typing import Any

from cpmpy.expressions.variables import _IntVarImpl
from cpmpy.transformations.int2bool import IntVarEncDirect, IntVarEncOrder

from ..._formula.rows import Rows
from ..modelling.digits import linking_clauses
from .pipeline import Pipeline

_MOST_VALUES = 256


class Views:
    """What a new literal means is added to `rows`."""

    def __init__(self, pipeline: Pipeline, literal: Callable[[Any], int], pool: Any) -> None:
        self.rows = Rows()
        self._pipeline, self._literal, self._pool = pipeline, literal, pool

    def is_small(self, variable: Any) -> bool:
        if type(variable) is not _IntVarImpl or self._pipeline.encoding != "auto":
            return False
        encoding = self._pipeline.integers.get(variable.name)
        is_unary = encoding is None or isinstance(encoding, IntVarEncDirect | IntVarEncOrder)
        return is_unary and variable.ub - variable.lb < _MOST_VALUES

    def cases(self, variable: Any) -> dict[int, int]:
        """For each value, the literal that says that it has that value."""
        return dict(enumerate(self._literals(variable, IntVarEncDirect), variable.lb))

    def rungs(self, variable: Any) -> list[int]:
        """For each value but the least, the literal that says that it has at least that."""
        return self._literals(variable, IntVarEncOrder)

    def new_literals(self, count: int) -> list[int]:
        return [self._pool.id() for _ in range(count)]

    def new_ladder(self, count: int) -> list[int]:
        return self._chained(self.new_literals(count))

    def _literals(self, variable: Any, kind: type) -> list[int]:
        pipeline, key = self._pipeline, (variable.name, kind is IntVarEncDirect)
        if key not in pipeline.views:
            is_new = variable.name not in pipeline.integers
            if is_new:
                pipeline.integers[variable.name] = kind(variable, csemap=pipeline.shared)
            encoding = pipeline.integers[variable.name]
            own = list(map(self._literal, encoding.vars()))
            if is_new and kind is IntVarEncOrder:
                self._chained(own)
            elif is_new:
                self.rows.clauses.append(own.copy())
                self.rows.add_at_most(own, [1] * len(own), 1)
            pipeline.views[key] = own if isinstance(encoding, kind) else self._linked(own, kind)
        return pipeline.views[key]

    def _chained(self, rungs: list[int]) -> list[int]:
        self.rows.clauses += [[low, -high] for low, high in itertools.pairwise(rungs)]
        return rungs

    def _linked(self, own: list[int], kind: type) -> list[int]:
        if kind is IntVarEncOrder:
            cases, rungs = own, self.new_ladder(len(own) - 1)
        else:
            cases, rungs = self.new_literals(len(own) + 1), own
            self.rows.clauses.append(cases.copy())
        self.rows.clauses += linking_clauses(cases, rungs)
        return rungs if kind is IntVarEncOrder else cases
