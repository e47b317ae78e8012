"""CPMpy's transformations for a SAT solver, in steps between which a time limit can end them."""

import copy
import itertools
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

import cpmpy as cp
import numpy as np
from cpmpy.expressions.core import Comparison, Expression
from cpmpy.expressions.variables import _IntVarImpl, _NumVarImpl
from cpmpy.transformations import flatten_model, int2bool, linearize, normalize, reification
from cpmpy.transformations.cse import CSEMap
from cpmpy.transformations.negation import push_down_negation
from cpmpy.transformations.safening import no_partial_functions

from ...steps import STEP, Steps, chunks
from .._solving.clock import restartable
from .whole_numbers import whole_constraints

_Value = TypeVar("_Value")
_Stage = Callable[[list[Any]], list[Any]]

_LINEAR = frozenset({"sum", "wsum", "->", "and", "or"})
# CPMpy gives a larger domain a variable for each bit, not for each value.
_LARGEST_UNARY = 100


class IntegerEncodings(dict[str, Any]):
    """By the name of their variable."""

    def __setitem__(self, name: str, encoding: Any) -> None:
        if isinstance(encoding, int2bool.IntVarEncLog):
            # CPMpy counts the bits by a float's logarithm, which is one short for 0 to 2**50.
            least, most = encoding._x.get_bounds()
            if len(encoding._xs) < (most - least).bit_length():
                encoding._xs = cp.cpm_array([*encoding._xs, cp.boolvar()])
        super().__setitem__(name, encoding)


class Pipeline:
    """Gives clauses, and linear comparisons of Booleans that may be implied by a literal."""

    def __init__(self) -> None:
        self.shared = CSEMap()
        self.integers = IntegerEncodings()
        #: By an integer's name, the literals for its values (True) and for its thresholds.
        self.views: dict[tuple[str, bool], list[int]] = {}
        self.encoding = "auto"
        self._surveyed = 0
        #: For an integer that is not encoded yet, its comparisons with constants that are reified.
        self._reified: dict[str, list[tuple[Any, Any]]] = defaultdict(list)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """An older release's pickle has no views."""
        vars(self).update({"views": {}} | state)

    def transformed(self, constraints: Iterable[Any]) -> Steps[list[Any]]:
        found = yield from self._applying(self._simple, constraints)
        found = yield from self._applying(self._flat, found)
        found = yield from self._encoding_reified(found)
        for stage in self._linear, self._boolean:
            found = yield from self._applying(stage, found)
        return found

    def undoing(self) -> Callable[[], None]:
        """A function that forgets all helper variables that are made from now on."""
        shared = self.shared
        tables: list[dict[Any, Any]] = [
            shared.flat_map,
            shared.decomp_map,
            self.integers,
            self.views,
        ]
        sizes = list(map(len, tables))

        def undo() -> None:
            for table, size in zip(tables, sizes, strict=True):
                while len(table) > size:
                    table.popitem()
            if self._surveyed > sizes[0]:
                self._surveyed = 0
                self._reified.clear()

        return undo

    def step(self, work: Callable[[], _Value], size: int) -> Steps[_Value]:
        """Large work can be stopped halfway. That slows it down, so small work cannot."""
        if size > STEP:
            value = yield from restartable(work, self.undoing())
        else:
            value = work()
        yield min(size, STEP)
        return value

    def batches(self, items: Iterable[Any]) -> Iterator[tuple[list[Any], int]]:
        """Each with its size. One that is above `STEP` is a single item."""
        batch: list[Any] = []
        total = 0
        for item in items:
            size = self._size(item)
            if batch and total + size > STEP:
                yield batch, total
                batch, total = [], 0
            batch.append(item)
            total += size
        if batch:
            yield batch, total

    def encoding_size(self, variable: Any) -> int:
        """About how many Booleans an integer takes."""
        values: int = variable.ub - variable.lb + 1
        is_binary = self.encoding in ("auto", "binary") and values >= _LARGEST_UNARY
        return values.bit_length() if is_binary else values

    def _size(self, item: Any) -> int:
        """A guess at the work of transforming it, which stops once that is above `STEP`."""
        size = 0
        stack = [item]
        while stack and size <= STEP:
            node = stack.pop()
            if isinstance(node, _NumVarImpl):
                size += 1 if node.is_bool() else self.encoding_size(node)
            elif isinstance(node, Expression):
                is_global = type(node).__module__ != Comparison.__module__
                is_plain = node.name in ("xor", "ite") or getattr(node, "is_lhs_num", False)
                size += STEP + 1 if is_global and not is_plain else 2
                stack += node.args[: STEP + 1]
            elif isinstance(node, list | tuple):
                stack += node[: STEP + 1]
            else:
                size += STEP + 1 if isinstance(node, np.ndarray) else 1
        return size

    def _applying(self, stage: _Stage, constraints: Iterable[Any]) -> Steps[list[Any]]:
        found = []
        for batch, size in self.batches(constraints):
            found += yield from self.step(lambda: stage(batch), size)  # noqa: B023
        return found

    def _simple(self, constraints: list[Any]) -> list[Any]:
        """With whole numbers, and no global constraint or function."""
        found = no_partial_functions(normalize.toplevel_list(whole_constraints(constraints)))
        found = linearize.decompose_linear(push_down_negation(found), csemap=self.shared)
        return list(normalize.toplevel_list(found))

    def _flat(self, constraints: list[Any]) -> list[Any]:
        simple = normalize.simplify_boolean(constraints)
        return list(flatten_model.flatten_constraint(simple, csemap=self.shared))

    def _linear(self, constraints: list[Any]) -> list[Any]:
        found = reification.only_bv_reifies(constraints, csemap=self.shared)
        found = reification.only_implies(found, csemap=self.shared)
        return list(linearize.linearize_constraint(found, supported=_LINEAR, csemap=self.shared))

    def _boolean(self, constraints: list[Any]) -> list[Any]:
        found = int2bool.int2bool(constraints, self.integers, self.encoding, csemap=self.shared)
        return list(linearize.only_positive_coefficients(found))

    def _encoding_reified(self, constraints: list[Any]) -> Steps[list[Any]]:
        """Where an integer is compared with several constants, those results become its encoding.

        CPMpy would look at all integers each time, so it is shown one after another.
        """
        names = yield from self._surveying()
        others: list[Any] = []
        definitions: dict[str, list[Any]] = {name: [] for name in names}
        for chunk in chunks(constraints):
            for constraint in chunk:
                name = _compared_integer(constraint.args[0]) if _is_equation(constraint) else None
                definitions.get(name or "", others).append(constraint)
            yield len(chunk)
        for name, own in definitions.items():
            variable = self._reified[name][0][0].args[0]
            size = len(own) + variable.ub - variable.lb
            others += yield from self.step(lambda: self._encoded(name, own), size)  # noqa: B023
        return others

    def _surveying(self) -> Steps[dict[str, None]]:
        """The names of the integers that have new reified comparisons."""
        table = self.shared.flat_map
        news = list(itertools.islice(reversed(table.items()), len(table) - self._surveyed))
        self._surveyed = len(table)
        names: dict[str, None] = {}
        for chunk in chunks(reversed(news)):
            for comparison, result in chunk:
                if (name := _compared_integer(comparison)) and name not in self.integers:
                    self._reified[name].append((comparison, result))
                    names[name] = None
            yield len(chunk)
        return names

    def _encoded(self, name: str, definitions: list[Any]) -> list[Any]:
        own, view = CSEMap(), copy.copy(self.shared)
        own.flat_map.update(self._reified[name])
        view.get_reified_varvalbounds = own.get_reified_varvalbounds
        return list(linearize.linearize_reified_variables(definitions, 2, view, self.integers))


def _is_equation(constraint: Any) -> bool:
    return isinstance(constraint, Comparison) and constraint.name == "=="


def _compared_integer(expression: Any) -> str | None:
    if isinstance(expression, Comparison) and isinstance(expression.args[0], _IntVarImpl):
        return str(expression.args[0].name)
    return None
