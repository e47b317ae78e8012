"""Each plot is saved as SVG and PNG."""

import itertools
from pathlib import Path
from typing import Any, NamedTuple

from maxdpll_backend.extras import require

from .results import Results

_MARKERS = "os^Dvx+*"


class Panel(NamedTuple):
    """`curves` gives, for each label, the value at each place on the horizontal axis, or NaN.

    The axis of seconds is logarithmic. It is the vertical one, unless `is_over_time`.
    """

    title: str
    axis: str
    curves: dict[str, dict[Any, float]]
    is_over_time: bool = False


def cactus(results: Results, stem: Path) -> None:
    curves = {}
    for solver in results.solvers():
        times = sorted(row.counted_seconds for row in results.of(solver) if row.is_finished)
        curves[f"{solver} ({len(times)} of {len(results.of(solver))})"] = dict(enumerate(times, 1))
    draw([Panel("Time to prove the optimum", "instances, fastest first", curves)], "seconds", stem)


def draw(panels: list[Panel], vertical: str, stem: Path) -> None:
    figure = require("matplotlib.figure", "bench").Figure(
        figsize=(2.5 + 4 * len(panels), 4), layout="constrained"
    )
    for axes, panel in zip(figure.subplots(1, len(panels), squeeze=False)[0], panels, strict=True):
        _draw_panel(axes, panel, vertical)
    figure.savefig(stem.with_suffix(".svg"), metadata={"Date": None})
    figure.savefig(stem.with_suffix(".png"), dpi=130)


def _draw_panel(axes: Any, panel: Panel, vertical: str) -> None:
    style = {"drawstyle": "steps-post", "markevery": 5} if panel.is_over_time else {}
    for (label, points), marker in zip(panel.curves.items(), itertools.cycle(_MARKERS)):
        values = list(points.values())
        axes.plot(list(points), values, marker=marker, markersize=4, label=label, **style)
    axes.set(title=panel.title, xlabel=panel.axis, ylabel=vertical)
    if panel.is_over_time:
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:g}")
    else:
        if any(seconds > 0 for points in panel.curves.values() for seconds in points.values()):
            axes.set_yscale("log")
        axes.locator_params(axis="x", integer=True)
    axes.grid(alpha=0.3)
    axes.legend()
