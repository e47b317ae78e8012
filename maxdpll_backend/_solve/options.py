"""Checks on the options of a solver and of a solve."""

import math
import numbers
from collections.abc import Callable
from decimal import ROUND_CEILING, Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from .._formula.problem import Problem
from ..digits import EXACT, decimal_of
from ..errors import shown
from ..limits import MAX_THREADS
from ..weights import Exact, exact, is_infinite, negated
from .run import FOREVER, MILLISECOND
from .session import ENGINES


def checked_time_limit(time_limit: Any) -> float:
    """The limit in seconds, which is infinite for None."""
    return _checked_limit(time_limit, "time_limit", "seconds")


def _checked_limit(limit: Any, name: str, units: str) -> float:
    if limit is None:
        return math.inf
    if not isinstance(limit, numbers.Real | Decimal):
        raise TypeError(f"{name} is a number of {units}, not {shown(limit)}")
    if _is_nan(limit) or limit < 0:
        raise ValueError(f"{name} is zero or more {units}, not {shown(limit)}")
    try:
        return float(limit)
    except OverflowError:
        return math.inf


def _is_nan(number: Any) -> bool:
    """A Decimal one cannot even be compared."""
    return bool(number.is_nan() if isinstance(number, Decimal) else number != number)


class Gap(NamedTuple):
    """A solve may stop once its cost is within `share` of its own distance from `origin`.

    An adapter whose objective is 0 at another cost of the formula passes that as the origin.
    """

    share: Exact
    origin: Exact = 0


def checked_gap(gap: Any) -> Gap | None:
    if gap is None or isinstance(gap, Gap):
        return gap
    if not isinstance(gap, numbers.Real | Decimal):
        raise TypeError(f"gap is a share of the cost, such as 0.01, not {shown(gap)}")
    if _is_nan(gap) or gap < 0 or is_infinite(gap):
        raise ValueError(f"gap is a share of the cost, zero or more, not {shown(gap)}")
    return Gap(exact(gap, "gap"))


def gap_test(gap: Gap | None, problem: Problem) -> Callable[[int, int], bool] | None:
    """Whether one of the engines' costs is close enough to one of their bounds."""
    if gap is None or not gap.share:
        return None
    zero = Fraction(gap.origin, problem.given.weights.unit) - problem.offset
    return lambda cost, lower: cost - lower <= gap.share * abs(cost - zero)


def ticks_within(work_limit: Any) -> int | None:
    units = _checked_limit(work_limit, "work_limit", "units of about a second")
    return None if units > FOREVER else math.ceil(units * 1000 * MILLISECOND)


def checked_seed(seed: Any) -> int:
    """Any whole number serves, and None is 0."""
    if not (seed is None or isinstance(seed, numbers.Integral)):
        raise TypeError(f"seed is a whole number, not {shown(seed)}")
    return int(seed or 0) % 2**64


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
