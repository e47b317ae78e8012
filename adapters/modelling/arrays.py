"""NumPy arrays of expressions."""

import operator
from collections.abc import Callable
from typing import Any, NoReturn

from ...extras import require
from .expressions import Reflecting

np = require("numpy", "numpy")


def _by_element(function: Callable[[Any, Any], Any], *, is_reflected: bool = False) -> Any:
    """NumPy's operators would ask a comparison for its truth, and refuse a single expression."""
    elementwise = np.frompyfunc(function, 2, 1)

    def apply(self: "Array", other: Any) -> Any:
        operands = np.asarray(self), _boxed(other)
        return _wrapped(elementwise(*(operands[::-1] if is_reflected else operands)))

    return apply


def _both_ways(function: Callable[[Any, Any], Any]) -> tuple[Any, Any]:
    return _by_element(function), _by_element(function, is_reflected=True)


class Array(np.ndarray, Reflecting):  # type: ignore[name-defined]
    """An array of objects whose comparisons give arrays of constraints."""

    __array_priority__ = 1.0
    __hash__ = None  # type: ignore[assignment]

    __add__, __radd__ = _both_ways(operator.add)
    __sub__, __rsub__ = _both_ways(operator.sub)
    __mul__, __rmul__ = _both_ways(operator.mul)
    __and__, __rand__ = _both_ways(operator.and_)
    __or__, __ror__ = _both_ways(operator.or_)
    __xor__, __rxor__ = _both_ways(operator.xor)
    __rshift__, __rrshift__ = _both_ways(operator.rshift)
    __le__, __ge__ = _by_element(operator.le), _by_element(operator.ge)
    __lt__, __gt__ = _by_element(operator.lt), _by_element(operator.gt)
    __eq__, __ne__ = _by_element(operator.eq), _by_element(operator.ne)

    def __array_wrap__(self, array: Any, *_: Any) -> Any:
        return _wrapped(array)

    def _as_number(self) -> NoReturn:
        raise TypeError(
            f"expected one expression, not an array of shape {self.shape}: add it up with .sum()"
        )


def array_of(items: list[Any], shape: tuple[int, ...]) -> Any:
    return np.fromiter(items, object, len(items)).reshape(shape).view(Array)


def values_of(expressions: Any, values: list[Any]) -> Any:
    """A plain array of the same shape, of Booleans or numbers if the values are all such."""
    kinds = set(map(type, values))
    is_plain = (len(kinds) == 1 and kinds <= {bool, float}) or (
        kinds <= {int} and all(value.bit_length() < 64 for value in values)
    )
    flat = np.array(values) if is_plain else np.fromiter(values, object, len(values))
    return flat.reshape(expressions.shape)


def _boxed(operand: Any) -> Any:
    if isinstance(operand, list) or hasattr(operand, "__array__"):
        return np.asarray(operand, object if isinstance(operand, list) else None)
    return np.fromiter([operand], object, 1).reshape(())


def _wrapped(found: Any) -> Any:
    if not isinstance(found, np.ndarray):
        return found
    plain = np.asarray(found)
    if not plain.ndim:
        return plain[()]
    return plain.view(Array) if plain.dtype == object else plain
