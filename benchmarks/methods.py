"""What choosing costs: the portfolio beside the method that is the quickest alone."""

from pathlib import Path

from .results import geometric_mean, markdown_table
from .runner import Runner
from .solvers import ALONE, OURS

# Below this many seconds, the time goes on loading and not on a choice.
_SHORTEST = 0.1
_GOAL, _MEAN_GOAL = 3, 1.5
#: Those that search a formula by themselves, and that the portfolio may favour.
PROVERS = [
    "oll",
    "maxcdcl",
    "cutting_planes",
    "branch_and_cut",
    "colouring",
    "sdp",
    "odd_cycle",
    "inconsistent_subsets",
]


def compare_methods(
    runner: Runner, files: dict[str, Path], methods: list[str], limit: float
) -> list[str]:
    """A method is stopped once it is no longer the quickest, so a ratio is at least 1."""
    lines, ratios = [], []
    for name, path in files.items():
        whole = best = runner.run(name, path, OURS, limit)
        for method in methods:
            if (left := best.counted_seconds) >= _SHORTEST:
                other = runner.run(name, path, f"{ALONE}:{method}", left)
                best = other if other.is_finished else best
        if best.is_finished and best.counted_seconds >= _SHORTEST:
            if not whole.is_finished:
                whole = runner.run(name, path, OURS, _GOAL * limit)
            ratios.append(whole.counted_seconds / best.counted_seconds)
            verdict = "yes" if whole.is_finished and ratios[-1] <= _GOAL else "no"
            lines.append([name, whole.counted_seconds, best.solver, ratios[-1], verdict])
    if not lines:
        return [f"No instance takes from {_SHORTEST} to {limit:g} s."]
    header = ["Instance", "Seconds", "Quickest", "Ratio", f"Within {_GOAL} times"]
    mean = f"The geometric mean is {geometric_mean(ratios):.2f}, and its goal {_MEAN_GOAL}."
    return [markdown_table(header, lines), mean]
