"""A run's costs against time."""

import math
from collections.abc import Iterable
from fractions import Fraction

#: No model costs `math.inf`.
Cost = int | Fraction | float
#: Seconds and cost of each better model.
History = tuple[tuple[float, int | Fraction], ...]


def improvements(moments: Iterable[tuple[float, Cost | str]]) -> History:
    """A float counts as its shortest decimal."""
    kept: list[tuple[float, int | Fraction]] = []
    for seconds, reported in sorted(moments, key=lambda moment: moment[0]):
        cost = Fraction(str(reported))
        if not kept or cost < kept[-1][1]:
            kept.append((seconds, cost))
    return tuple(kept)


def cost_at(history: History, seconds: float) -> Cost:
    return min((cost for at, cost in history if at <= seconds), default=math.inf)


def history_text(history: History) -> str:
    return " ".join(f"{seconds:.6g}:{cost}" for seconds, cost in history)


def parse_history(text: str) -> History:
    pairs = (moment.split(":") for moment in text.split())
    return tuple((float(seconds), Fraction(cost)) for seconds, cost in pairs)
