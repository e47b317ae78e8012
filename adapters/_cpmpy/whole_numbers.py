"""Expressions with only Python's integers in them, which is what CPMpy's transformations assume.

They take `x < 2.5` for `x <= 1.5`, truncate weights, and let NumPy's integers wrap around.
"""

import copy
import math
import numbers
import operator
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.core import BoolVal, Comparison, Expression, Operator
from cpmpy.expressions.globalconstraints import DirectConstraint
from cpmpy.expressions.globalfunctions import Division
from cpmpy.expressions.utils import get_bounds
from cpmpy.expressions.variables import _NumVarImpl

from ...errors import shown
from ...weights import Exact, exact

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}
COMPARE = {
    **{"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge},
    **{"==": operator.eq, "!=": operator.ne},
}
_ALL = slice(None)
# Multiplying these arguments by a number multiplies the value by it too.
_PROPORTIONAL = dict.fromkeys(["abs", "max", "min", "mod"], _ALL)
_PROPORTIONAL |= dict.fromkeys(["element", "nd_element"], slice(1))
# Multiplying these leaves the value as it is.
_UNAFFECTED = dict.fromkeys(["div", "count", "among", "allequal", "allequal_except_n"], _ALL)
_UNAFFECTED |= dict.fromkeys(["increasing", "strictly_increasing", "lex_less", "lex_lesseq"], _ALL)
_UNAFFECTED |= dict.fromkeys(["decreasing", "strictly_decreasing", "no_overlap"], _ALL)
_UNAFFECTED |= {"cumulative": slice(-2, None), "reservoir": slice(1, None)}
_TABLES = ("table", "negative_table", "short_table")
# CPMpy bounds a quotient by dividing floats, which is exact up to here.
_LARGEST_DIVIDEND = 2**52
# CPMpy makes a power a chain of products, and recurses along it.
_LARGEST_EXPONENT = 150


class _Quotient:
    """A whole expression over a denominator above 1, or a list that has such an item."""

    def __init__(self, numerator: Any, denominator: int) -> None:
        self.numerator, self.denominator = numerator, denominator


class _LargeDivision(Division):
    def get_bounds(self) -> tuple[int, int]:
        dividends, (least, most) = map(get_bounds, self.args)
        divisors = [each for each in (least, most, -1, 1) if each and least <= each <= most]
        quotients = [int(Fraction(x, y)) for x in dividends for y in divisors]
        return (min(quotients), max(quotients)) if quotients else super().get_bounds()


def whole_constraints(constraints: Any) -> Any:
    """Constraints, in lists of any depth, that mean exactly the same."""
    return _rewritten(constraints)


def whole_objective(objective: Any) -> tuple[Any, int]:
    """An expression or an integer, and by what to divide it."""
    return _split(_rewritten(objective))


def _split(value: Any) -> tuple[Any, int]:
    return (value.numerator, value.denominator) if type(value) is _Quotient else (value, 1)


def _over(numerator: Any, denominator: int) -> Any:
    return numerator if denominator == 1 else _Quotient(numerator, denominator)


def _rewritten(value: Any) -> Any:
    """The very same object if it needs no change. A `_Quotient` if it is not whole."""
    if isinstance(value, int | _NumVarImpl | BoolVal | DirectConstraint):
        return value
    if isinstance(value, Comparison):
        return _comparison(value)
    if isinstance(value, Expression):
        return _function(value)
    if isinstance(value, list | tuple):
        items = [each if isinstance(each, _NumVarImpl) else _rewritten(each) for each in value]
        return value if all(map(operator.is_, items, value)) else _listed(items)
    if isinstance(value, np.ndarray):
        return _array(value)
    if isinstance(value, numbers.Real | Decimal):
        number = exact(value, "a CPMpy expression")
        return _over(number.numerator, number.denominator)
    return value


def _listed(items: list[Any]) -> Any:
    denominator = math.lcm(*{each.denominator for each in items if type(each) is _Quotient})
    if denominator == 1:
        return items
    return _Quotient([_times(each, denominator) for each in items], denominator)


def _array(array: Any) -> Any:
    given = list(array.flat)
    items, denominator = _split(_rewritten(given))
    if items is given:
        return array
    changed: Any = np.empty(len(items), object)
    changed[:] = items
    return _over(changed.reshape(array.shape).view(type(array)), denominator)


def _times(value: Any, multiple: int) -> Any:
    """For a multiple of its denominator."""
    numerator, denominator = _split(value)
    if (factor := multiple // denominator) == 1:
        return numerator
    if isinstance(numerator, np.ndarray):
        return numerator.astype(object) * factor
    if isinstance(numerator, list | tuple):
        return [_times(each, factor) for each in numerator]
    return _weighted([(factor, numerator)])


def _weighted(terms: Iterable[tuple[Exact, Any]]) -> Any:
    """One flat sum, since CPMpy would give an inner one a variable of its own."""
    weights: list[Exact] = []
    parts: list[Any] = []
    constant: Exact = 0
    for weight, term in terms:
        numerator, denominator = _split(term)
        factor = weight if denominator == 1 else Fraction(weight, denominator)
        for inner, part in _terms_of(numerator):
            if isinstance(part, Expression) and not isinstance(part, BoolVal):
                weights.append(factor * inner)
                parts.append(part)
            else:
                constant += factor * inner * int(part)
    if not parts:
        return _over(constant.numerator, constant.denominator)
    if constant:
        weights, parts = [*weights, constant], [*parts, 1]
    common = math.lcm(*{weight.denominator for weight in weights})
    whole = [weight.numerator * (common // weight.denominator) for weight in weights]
    return _over(Operator("wsum", [whole, parts]), common)


def _terms_of(expression: Any) -> Iterable[tuple[int, Any]]:
    if isinstance(expression, Operator) and expression.name == "wsum":
        return zip(*expression.args, strict=True)
    if isinstance(expression, Operator) and expression.name == "sum":
        return [(1, part) for part in expression.args]
    return [(1, expression)]


def _comparison(comparison: Any) -> Any:
    name, (left, right) = comparison.name, comparison.args
    if not isinstance(left, Expression):
        name, left, right = _MIRRORED[name], right, left
    if not isinstance(right, Expression | int) and right in (math.inf, -math.inf):
        return _decided(_split(_rewritten(left))[0], COMPARE[name](0, right))
    new_left, new_right = _rewritten(left), _rewritten(right)
    if new_left is left and new_right is right:
        return comparison
    if type(new_left) is not _Quotient and type(new_right) is not _Quotient:
        return _compared(name, new_left, new_right)
    numerator, denominator = _split(new_right)
    if isinstance(numerator, Expression):
        return _compared(name, _split(_weighted([(1, new_left), (-1, new_right)]))[0], 0)
    left, scale = _split(new_left)
    bound = Fraction(int(numerator) * scale, denominator)
    if bound.denominator == 1:
        return _compared(name, left, bound.numerator)
    if name in ("==", "!="):
        return _decided(left, name == "!=")
    if name in ("<", "<="):
        return _compared("<=", left, math.floor(bound))
    return _compared(">=", left, math.ceil(bound))


def _compared(name: str, left: Any, right: Any) -> Any:
    if isinstance(left, Expression) or isinstance(right, Expression):
        return Comparison(name, left, right)
    return BoolVal(COMPARE[name](left, right))


def _decided(expression: Any, holds: bool) -> Any:
    """Not just True: a comparison fails where one of its sides is undefined."""
    return _compared(">=", expression, get_bounds(expression)[0]) if holds else BoolVal(False)


def _function(function: Any) -> Any:
    name, given = function.name, function.args
    if name in _TABLES:
        args = [_rewritten(given[0]), _table(given[1], function)]
    elif name == "indomain":
        return _in_domain(function)
    else:
        args = [each if isinstance(each, _NumVarImpl) else _rewritten(each) for each in given]
    if name == "pow" and type(args[1]) is not _Quotient:
        args[1] = _small_exponent(function, *args)
    if _Quotient in map(type, args):
        return _with_fractions(function, args)
    return _with_args(function, args)


def _small_exponent(power: Any, base: Any, exponent: int) -> int:
    """One that gives the same values."""
    if exponent > 2 and type(base) is not _Quotient and max(map(abs, get_bounds(base))) <= 1:
        return 2 - exponent % 2
    if exponent > _LARGEST_EXPONENT:
        raise NotSupportedError(
            f"the exponent of {shown(power)} is past CPM_maxdpll's limit of {_LARGEST_EXPONENT}"
        )
    return exponent


def _with_args(function: Any, args: list[Any]) -> Any:
    if function.name in ("div", "mod") and max(map(abs, get_bounds(args[0]))) > _LARGEST_DIVIDEND:
        quotient = _LargeDivision(*args)
        return quotient if function.name == "div" else args[0] - args[1] * quotient
    if all(map(operator.is_, args, function.args)):
        return function
    changed = copy.copy(function)
    changed.update_args(args)
    return changed


def _with_fractions(function: Any, args: list[Any]) -> Any:
    name = function.name
    if name in ("sum", "sub", "-"):
        signs = {"sum": [1] * len(args), "sub": [1, -1], "-": [-1]}[name]
        return _weighted(zip(signs, args, strict=True))
    if name == "wsum":
        (weights, one), (parts, other) = map(_split, args)
        factors = (Fraction(int(weight), one * other) for weight in weights)
        return _weighted(zip(factors, parts, strict=True))
    if name == "mul":
        (left, one), (right, other) = map(_split, args)
        return _weighted([(Fraction(1, one * other), left * right)])
    if name == "pow" and type(args[1]) is not _Quotient:
        base, denominator = _split(args[0])
        return _over(_with_args(function, [base, args[1]]), denominator ** args[1])
    if name == "alldifferent":  # Its other decomposition would visit every multiple of the unit.
        return _rewritten(Operator("and", [BoolVal(True), *function.decompose()[0]]))
    place = _PROPORTIONAL.get(name) or _UNAFFECTED.get(name) or slice(0)
    args[place], denominator = _split(_listed(args[place]))
    if _Quotient in map(type, args):
        raise _refusal(function)
    return _over(_with_args(function, args), denominator if name in _PROPORTIONAL else 1)


def _table(rows: Any, constraint: Any) -> Any:
    if rows.dtype == np.int64:
        return rows
    whole = _array(rows)
    if type(whole) is _Quotient:
        raise _refusal(constraint)
    return whole if rows.dtype == object else rows.astype(np.int64)


def _in_domain(constraint: Any) -> Any:
    given, values = constraint.args
    expression = _rewritten(given)
    if type(expression) is not _Quotient and values.dtype == np.int64:
        return _with_args(constraint, [expression, values])
    choices = [Comparison("==", given, value) for value in values]
    return _rewritten(Operator("or", [BoolVal(False), *choices]))


def _refusal(function: Any) -> Exception:
    error: Exception = NotSupportedError(
        f"CPM_maxdpll needs whole numbers in {function.name}, but {shown(function)} has a "
        "fraction. Multiply its numbers by their denominator."
    )
    return error
