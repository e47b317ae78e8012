"""Checks on the options of a solver and of a solve."""

import math
import numbers
from decimal import ROUND_CEILING, Decimal
from fractions import Fraction
from typing import Any

from .digits import EXACT, decimal_of
from .engines.series import ENGINES
from .errors import shown
from .limits import MAX_THREADS
from .problem import Problem
from .weights import exact, is_infinite, negated


def checked_time_limit(time_limit: Any) -> float:
    """The limit in seconds, which is infinite for None."""
    if time_limit is None:
        return float("inf")
    if not isinstance(time_limit, numbers.Real | Decimal):
        raise TypeError(f"time_limit is a number of seconds, not {shown(time_limit)}")
    is_nan = isinstance(time_limit, Decimal) and time_limit.is_nan()  # It cannot be compared.
    if is_nan or time_limit < 0 or time_limit != time_limit:
        raise ValueError(f"time_limit is zero or more seconds, not {shown(time_limit)}")
    try:
        return float(time_limit)
    except OverflowError:
        return math.inf


def check_options(engine: Any, level: Any, threads: Any, executor: Any) -> None:
    if engine not in ENGINES:
        raise ValueError(f"engine is one of {', '.join(ENGINES)}, not {shown(engine)}")
    if level is not None and not (isinstance(level, numbers.Integral) and 1 <= int(level) <= 4):
        raise ValueError(f"level is 1, 2, 3 or 4, not {shown(level)}")
    if not (isinstance(threads, numbers.Integral) and 1 <= int(threads) <= MAX_THREADS):
        raise ValueError(f"threads is a whole number from 1 to {MAX_THREADS}, not {shown(threads)}")
    if executor is not None and not hasattr(executor, "submit"):
        raise TypeError(f"executor is a concurrent.futures.Executor, not {shown(executor)}")
    if engine in ("dp", "cores") and (level is not None or executor is not None):
        raise ValueError(f'level and executor belong to engine "dpll", not to "{engine}"')


def cutoff_in_units(cutoff: Any, problem: Problem) -> int | None:
    """The least of the engines' costs that is not below the cutoff."""
    if cutoff is None or is_infinite(cutoff):
        return None
    if not isinstance(cutoff, numbers.Real | Decimal):
        raise TypeError(f"cutoff is a cost, not {shown(cutoff)}")
    if is_infinite(negated(cutoff)):
        return 0
    unit = problem.given.weights.unit
    if not isinstance(cutoff, Decimal) or not cutoff.is_finite() or not cutoff:
        return math.ceil(Fraction(exact(cutoff, "cutoff"), unit)) - problem.offset
    # An exponent far from every cost is not expanded: that could take hours.
    largest_cost = (problem.total_weight + abs(problem.offset)) * unit.numerator
    if cutoff.adjusted() > largest_cost.bit_length():
        return None if cutoff > 0 else 0
    if cutoff.adjusted() < -unit.denominator.bit_length():
        return (cutoff > 0) - problem.offset
    whole = EXACT.multiply(cutoff, decimal_of(unit.denominator)).to_integral_value(ROUND_CEILING)
    return math.ceil(Fraction(int(whole), unit.numerator)) - problem.offset
