"""The anytime benchmark's tables, and its plot of score against time."""

import math
from pathlib import Path

from . import plots
from .anytime import Contest
from .history import Cost
from .measure import MODEL_GRACE
from .results import folder_of, markdown_table
from .scores import Scores, excess
from .solvers import is_ours

_PLOTTED_MOMENTS = 61
_PLOTTED_DECADES = 3


def anytime_sections(contest: Contest, scores: Scores) -> list[str]:
    sections = [_method(contest, scores), "## Mean score", _mean_scores(scores)]
    if scores.peers and len(scores.peers) < len(scores.solvers):
        sections += ["## Beside the best peer", _beside_peers(scores, contest.limit)]
        sections += ["## Losses", _losses(scores)]
    sections += ["## Cost", _costs(scores), *_new_bests(scores), *_stopped_runs(scores)]
    sections += ["## Peak memory in MB", _memory(scores)]
    return [*sections, "![Mean score against time](anytime.svg)"]


def plot_scores(scores: Scores, limit: float, stem: Path) -> None:
    step = _PLOTTED_DECADES / (_PLOTTED_MOMENTS - 1)
    moments = [limit / 10 ** (step * back) for back in reversed(range(_PLOTTED_MOMENTS))]
    # Start just before the first model.
    while len(moments) > 2 and not any(
        scores.mean(solver, scores.instances, moments[1]) for solver in scores.solvers
    ):
        del moments[0]
    curves = {
        solver: {at: scores.mean(solver, scores.instances, at) for at in moments}
        for solver in scores.solvers
    }
    title = f"Best model so far, on {len(scores.instances)} instances"
    plots.draw([plots.Panel(title, "seconds", curves, is_over_time=True)], "mean score", stem)


def _method(contest: Contest, scores: Scores) -> str:
    is_given = any(instance in scores.given_best for instance in scores.instances)
    return (
        f"Limit: {contest.limit:g} s, with {MODEL_GRACE:g} s of grace. Threads: {contest.threads}. "
        f"Seeds of our solver, of which the median counts: {contest.solver_seeds}. "
        "A score is (best known + 1) / (cost + 1), and 0 for no model. The best known cost is the "
        f"least of these runs{' and the reference' if is_given else ''}."
    )


def _groups(scores: Scores) -> list[tuple[str, list[str]]]:
    """The instances of each folder, and then all, if there are several folders."""
    folders: dict[str, list[str]] = {}
    for instance in scores.instances:
        folders.setdefault(folder_of(instance), []).append(instance)
    return [*folders.items(), *[("all", scores.instances)] * (len(folders) > 1)]


def _mean_scores(scores: Scores) -> str:
    def cell(solver: str, instances: list[str]) -> str:
        reached = sum(
            scores.cost(solver, each) == scores.best[each] != math.inf for each in instances
        )
        return f"{scores.mean(solver, instances):.4f}, {reached} of {len(instances)}"

    lines = (
        [folder, *(cell(solver, instances) for solver in scores.solvers)]
        for folder, instances in _groups(scores)
    )
    return markdown_table(["Mean score, best known reached", *scores.solvers], lines)


def _beside_peers(scores: Scores, limit: float) -> str:
    def line(solver: str, instances: list[str]) -> list[str]:
        rivals = {each: scores.best_peer(each)[0] for each in instances}
        excesses = [excess(scores.cost(solver, each), rivals[each]) for each in instances]
        early = {each: scores.cost(solver, each, limit / 5) for each in instances}
        is_early = [cost != math.inf and cost <= rivals[each] for each, cost in early.items()]
        counts = [f"{count} of {len(instances)}" for count in (excesses.count(0), sum(is_early))]
        return [counts[0], _percent(max(excesses)), counts[1]]

    lines = (
        [folder, solver, *line(solver, instances)]
        for folder, instances in _groups(scores)
        for solver in filter(is_ours, scores.solvers)
    )
    header = ["Folder", "Solver", "No worse", "Worst excess", f"As good after {limit / 5:g} s"]
    return markdown_table(header, lines)


def _losses(scores: Scores) -> str:
    lines = []
    for solver in filter(is_ours, scores.solvers):
        for instance in scores.instances:
            cost, (rival, peer) = scores.cost(solver, instance), scores.best_peer(instance)
            if cost > rival:
                costs = _shown(cost), peer, _shown(rival)
                lines.append([instance, solver, *costs, _percent(excess(cost, rival))])
    header = ["Instance", "Solver", "Cost", "Best peer", "Its cost", "Excess"]
    return markdown_table(header, lines) if lines else "None."


def _costs(scores: Scores) -> str:
    def cell(solver: str, instance: str) -> str:
        rows = scores.rows[solver][instance]
        costs = sorted(math.inf if row.cost is None else row.cost for row in rows)
        median = _shown(scores.cost(solver, instance))
        if costs[0] != costs[-1]:
            return f"{median} ({_shown(costs[0])} to {_shown(costs[-1])})"
        return f"{median}, proven" if all(row.is_finished for row in rows) else median

    lines = (
        [each, _shown(scores.best[each]), *(cell(solver, each) for solver in scores.solvers)]
        for each in scores.instances
    )
    return markdown_table(["Instance", "Best known", *scores.solvers], lines)


def _new_bests(scores: Scores) -> list[str]:
    lines = [
        f"- `{instance}`: {_shown(best)} beats the reference's {_shown(given)}"
        for instance, best in scores.best.items()
        if (given := scores.given_best.get(instance)) is not None and best < given
    ]
    return ["\n".join(lines)] if lines else []


def _stopped_runs(scores: Scores) -> list[str]:
    lines = [
        f"- `{row.instance}`: {row.solver} did not return, so it counts as having no model"
        for by_instance in scores.rows.values()
        for rows in by_instance.values()
        for row in rows
        if row.status == "unknown" and row.seconds is None
    ]
    return ["\n".join(lines)] if lines else []


def _memory(scores: Scores) -> str:
    def peak(solver: str, instance: str) -> float | None:
        rows = scores.rows[solver][instance]
        return max((row.megabytes for row in rows if row.megabytes), default=None)

    lines = (
        [each, *(peak(solver, each) for solver in scores.solvers)] for each in scores.instances
    )
    return markdown_table(["Instance", *scores.solvers], lines)


def _shown(cost: Cost) -> str:
    if cost == math.inf:
        return "no model"
    return str(int(cost)) if cost == int(cost) else f"{float(cost):.12g}"


def _percent(share: float) -> str:
    return "no model" if share == math.inf else f"{100 * share:.2f}%"
