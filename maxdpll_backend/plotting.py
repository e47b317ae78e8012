"""A result's two bounds against time."""

import math
from typing import Any

from .extras import require
from .weights import Number

Moment = tuple[float, Number | None, Number | None]

# A first value that lies so many times the rest of the picture away would flatten it.
_FARTHEST = 8


class Plotted:
    """For a result with `history` and `seconds`."""

    def plot(self, axes: Any = None) -> Any:
        """Draws the best value and the bound against time, and returns matplotlib's `Axes`."""
        if axes is None:
            axes = require("matplotlib.pyplot", "plot").subplots(layout="constrained")[1]
        fields = vars(self)
        draw(axes, fields["history"], fields["seconds"], str(fields["status"]))
        return axes


def draw(axes: Any, history: list[Moment], seconds: float, title: str) -> None:
    end = max([seconds, *(moment[0] for moment in history)])
    lines = []
    for place, label, style in (1, "best found", "-"), (2, "bound", "--"):
        points = [(m[0], value) for m in history if (value := _finite(m[place])) is not None]
        if points:
            times, values = zip(*points, (end, points[-1][1]), strict=True)
            axes.step(times, values, style, where="post", label=label, marker="o", markevery=[-1])
            lines.append(points)
    axes.set(xlabel="seconds", ylabel="objective", title=title)
    axes.set_xlim(0, 1.03 * end or None)
    axes.ticklabel_format(axis="y", useOffset=False)
    axes.grid(alpha=0.3)
    if lines:
        axes.legend()
        _leave_out_far_starts(axes, lines, end)


def _finite(number: Number | None) -> float | None:
    try:
        return None if number is None or math.isinf(number) else float(number)
    except OverflowError:
        return None


def _leave_out_far_starts(axes: Any, lines: list[list[tuple[float, float]]], end: float) -> None:
    """What both lines do after the first tenth of the time that they share stays in view."""
    late, start = [], max(points[0][0] for points in lines)
    settled = start + (end - start) / 10
    for points in lines:
        early = [value for time, value in points if time <= settled]
        late += early[-1:] + [value for time, value in points if time > settled]
    span = max(late) - min(late)
    values = [value for points in lines for _, value in points]
    if span and max(values) - min(values) > _FARTHEST * span:
        axes.set_ylim(
            max(min(values), min(late) - span) - span / 10,
            min(max(values), max(late) + span) + span / 10,
        )
