"""One proof file: its head, the formula that the methods get, the top, and its conclusion."""

import math
import os
from collections.abc import Callable
from fractions import Fraction
from typing import Any, BinaryIO

from .._formula import encodings
from .._formula.instance import Instance
from .._formula.original import GivenFormula
from .._kernel import ClauseList, Numbering, Proof
from ..digits import full_str
from ..errors import shown
from ..weights import Exact
from .statement import statement_of
from .wide_rows import split_row

_HEAD = "pseudo-Boolean proof version 3.0\n% It is checked against {}.\n"
_CLAUSES_BETWEEN_POLLS = 20_000


def checked_path(path: Any) -> str:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"proof is the path of a file to write, not {shown(path)}")
    return os.fsdecode(path)


class Certificate:
    """The methods solve `instance`, whose costs are its own. Models are the given formula's."""

    def __init__(self, file: BinaryIO, given: GivenFormula, *, is_commented: bool) -> None:
        self._file = file
        statement = self.statement = statement_of(given)
        self._unit = math.gcd(*statement.weights) or 1
        self._numbering = Numbering(statement.variables, [statement.hard, statement.soft])
        self._prefix = _unused_prefix(statement.names or [])
        self._names: dict[int, str] = {}
        rows, self._rules = self._rows()
        hard, soft = ClauseList(), ClauseList()
        self._numbering.translate(statement.hard, 0, hard)
        self._numbering.translate(statement.soft, 0, soft)
        weights = [weight // self._unit for weight in statement.weights]
        self.instance = Instance(self._numbering.variables, hard, soft, weights, ClauseList(), rows)
        names = self._all_names()

        self.proof = Proof()
        self.proof.begin(self._file.write, self.below, names, self._prefix, is_commented)
        self.proof.write(_HEAD.format(statement.source), 0)
        if is_commented and self._unit > 1:
            self.proof.write(f"% Weights in comments are in units of {full_str(self._unit)}.\n", 0)

    def tie_to_file(self, poll: Callable[[], None]) -> None:
        """Derives the instance's rows and cost. It comes before any method, and may be stopped."""
        self.proof.write("".join(f"{rule};\n" for rule in self._rules), len(self._rules))
        instance, payers = self.instance, self.statement.payers
        for row in instance.rows:
            self.proof.tighten(row)
        as_text = full_str if instance.total_weight >> 64 else str
        for first in range(0, len(payers) * any(payers), _CLAUSES_BETWEEN_POLLS):
            poll()
            some = slice(first, first + _CLAUSES_BETWEEN_POLLS)
            weights = list(map(as_text, instance.weights[some]))
            self.proof.bridge(instance.soft, first, payers[some], weights)

    def given_cost(self, cost: int) -> Exact:
        statement = self.statement
        return (cost * self._unit + statement.constant) * statement.factor + statement.offset

    def least_cost_from(self, given_cost: Exact) -> int:
        """The least of the instance's costs that is no less than this one of the formula."""
        return math.ceil(
            Fraction(given_cost - self.given_cost(0), self._unit) / self.statement.factor
        )

    def model_of(self, values: bytes) -> list[int]:
        return self._numbering.outer_model(values)

    def values_of(self, model: list[int]) -> bytes:
        values = bytearray(self.instance.variables)
        for literal in filter(None, map(self._numbering.find, self.statement.completed(model))):
            values[abs(literal) - 1] = literal > 0
        return bytes(values)

    def below(self, top: int) -> int:
        """Adds the constraint that the instance's cost is less than the top, and returns it."""
        statement = self.statement
        if top > self.instance.total_weight or not statement.has_objective:
            return 0
        value = top * self._unit + statement.constant
        return self.proof.assume_below(full_str(value), full_str(self._unit))

    def finish(self, lower: int, model: list[int] | None) -> None:
        """`lower` is a bound that the methods have shown for the instance."""
        try:
            try:
                self.proof.write(self._conclusion(lower, model), 0)
                self.proof.flush()
                self.proof.check()
            finally:
                self.proof.close()
                self._file.close()
        except OSError as error:
            cause = f"the proof is cut short, so no checker takes it: {error.strerror or error}"
            raise OSError(error.errno, cause, self._file.name) from None

    def _conclusion(self, lower: int, model: list[int] | None) -> str:
        statement, solution, upper = self.statement, "", "INF"
        if model is not None:
            objective, literals = statement.solution(model)
            lower = min(lower, (objective - statement.constant) // self._unit)
            # The checker takes an empty list for no solution at all.
            solution = " : " + (" ".join(literals) or f"{self._prefix}1")
            upper = full_str(objective)
        has_no_model = lower > self.instance.total_weight
        if statement.has_objective or has_no_model:
            self.proof.conclude(self.below(lower))
        if not statement.has_objective:
            claim = "UNSAT" if has_no_model else "NONE" if model is None else f"SAT{solution}"
        elif has_no_model:
            claim = "BOUNDS INF INF"
        else:
            claim = f"BOUNDS {full_str(lower * self._unit + statement.constant)} {upper}{solution}"
        return f"output NONE;\nconclusion {claim};\nend pseudo-Boolean proof;\n"

    def _rows(self) -> tuple[list[tuple[list[int], int, list[int]]], list[str]]:
        """Also the rules that derive those that are not the file's own."""
        rows, rules = [], []
        for literals, most, weights in self.statement.rows:
            literals, weights, bound = encodings.normal_lists(literals, most, weights)
            if (total := sum(weights)) <= bound:
                continue
            inner = self._numbering.inner(literals)
            if bound < 0 or total < encodings.LARGEST_ROW:
                rows.append(([], -1, []) if bound < 0 else (inner, bound, weights))
                continue
            for outer, own in zip(literals, inner, strict=True):
                self._names[abs(own)] = self.statement.all_names[abs(outer) - 1]
            terms = list(zip(inner, weights, strict=True))
            parts, steps = split_row(terms, bound, self._carry, self._names.__getitem__)
            rows += [encodings.kernel_row(*part) for part in parts]
            rules += steps
        return rows, rules

    def _carry(self) -> int:
        variable = self._numbering.fresh()
        self._names[variable] = f"{self._prefix}c{variable}"
        return variable

    def _all_names(self) -> list[str]:
        variables = range(1, self.statement.variables + 1)
        self._names.update(
            zip(map(self._numbering.find, variables), self.statement.all_names, strict=False)
        )
        return [self._names[own] for own in range(1, self.instance.variables + 1)]


def _unused_prefix(names: list[str]) -> str:
    """For the proof's own variables."""
    prefix = "y"
    while any(name.startswith(prefix) for name in names):
        prefix += "_"
    return prefix
