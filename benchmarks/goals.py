"""Our default's times against the project's goals."""

import math
from collections.abc import Iterator

from .generators import twin_names
from .results import Results, Row, folder_of, geometric_mean, markdown_table
from .solvers import OURS, RC2S, is_ours

# On the paper's problems: how many times faster than the fastest other solver.
_SPEED_UPS = {"maxcut": 10, "clique": 10, "max2sat": 5, "max3sat": 3, "auction": 3}
_PAPERS = tuple(_SPEED_UPS)
# From the specialists' own libraries.
_SPEED_UPS |= {"cut": 1, "cover": 2}
_MOST_MEGABYTES = 200
# With rows and side constraints: no slower than the fastest other solver.
_WITH_ROWS = ("linear", "constrained")
_FACTOR_WITH_ROWS, _SLACK_WITH_ROWS, _MEGABYTES_WITH_ROWS = 5, 0.1, 300
_SLACK, _REWRITING_SLACK = 0.02, 0.05  # seconds
_DPLL = f"{OURS}:engine=dpll"


class Goals:
    """Folders that are not named above are RC2's ground, and compared with the faster RC2."""

    def __init__(self, results: Results) -> None:
        self._results = results

    def sections(self) -> list[str]:
        return self._against_rivals() + self._against_twins()

    def _against_twins(self) -> list[str]:
        lines = []
        for row in self._results.of(OURS):
            twins = [self._results.rows.get((name, OURS)) for name in twin_names(row.instance)]
            if twins and all(twins):
                total = sum(twin.counted_seconds for twin in twins if twin)
                is_met = row.is_finished and row.counted_seconds <= 3 * total + _REWRITING_SLACK
                lines.append([row.instance, row.counted_seconds, total, "yes" if is_met else "no"])
        header = ["Instance", "Seconds", "Its twins'", "Within 3 times that, plus 50 ms"]
        return ["## Rewritings", markdown_table(header, lines)] if lines else []

    def _against_rivals(self) -> list[str]:
        if not (ratios := list(self._ratios())):
            return []
        header = ["Folder", "Compared", "Proven", "Against", "Times faster", "Goal", "Met"]
        misses = [
            f"- `{row.instance}`: {miss}"
            for row in self._results.of(OURS)
            for miss in self._misses(row)
        ]
        papers = [row for folder in _PAPERS for row in self._results.of(OURS, folder)]
        proven = f"{sum(row.is_finished for row in papers)} of {len(papers)}"
        return [
            "## Goals",
            markdown_table(header, ratios),
            *[f"On the paper's problems, {proven} instances are proven optimal."] * bool(papers),
            "Goals missed on single instances:" if misses else "No single instance misses a goal.",
            *["\n".join(misses)] * bool(misses),
        ]

    def _ratios(self) -> Iterator[list[object]]:
        for folder in sorted({folder_of(row.instance) for row in self._results.of(OURS)}):
            rows = self._results.of(OURS, folder)
            rivals = [(row, rival) for row in rows if (rival := self._rival(row))]
            if not rivals:
                continue
            ratio = geometric_mean(
                min(s, row.limit) / row.counted_seconds for row, (s, _) in rivals
            )
            goal = _SPEED_UPS.get(folder, 1)
            proven = sum(row.is_finished for row, _ in rivals)
            against = "the fastest" if folder in (*_SPEED_UPS, *_WITH_ROWS) else "rc2"
            yield [
                folder,
                len(rivals),
                proven,
                against,
                ratio,
                goal,
                "yes" if ratio >= goal else "no",
            ]

    def _rival(self, row: Row) -> tuple[float, str] | None:
        """The time to beat, and whose it is."""
        times = {}
        for solver in self._results.solvers():
            peer = self._results.rows.get((row.instance, solver))
            if peer and not is_ours(solver) and peer.status != "skipped":
                times[solver] = peer.counted_seconds if peer.is_finished else math.inf
        if folder_of(row.instance) not in (*_SPEED_UPS, *_WITH_ROWS):
            times = {solver: times[solver] for solver in RC2S if solver in times}
        return min(((seconds, solver) for solver, seconds in times.items()), default=None)

    def _misses(self, row: Row) -> Iterator[str]:
        folder = folder_of(row.instance)
        is_our_ground = folder in _SPEED_UPS
        seconds, factor = row.counted_seconds, 2 if folder in _PAPERS else 1.5
        slack, megabytes = _SLACK, _MOST_MEGABYTES if is_our_ground else math.inf
        if folder in _WITH_ROWS:
            factor, slack, megabytes = _FACTOR_WITH_ROWS, _SLACK_WITH_ROWS, _MEGABYTES_WITH_ROWS
        if not row.is_finished:
            yield f"not proven within {row.limit:g} s"
        if (rival := self._rival(row)) and seconds > factor * rival[0] + slack:
            theirs = f"{rival[1]}'s {rival[0]:.3g} s + {1000 * slack:g} ms"
            yield f"{seconds:.3g} s is over {factor} × {theirs}"
        if (row.megabytes or 0) >= megabytes:
            yield f"{row.megabytes:.0f} MB is not under {megabytes} MB"
        dpll = self._results.rows.get((row.instance, _DPLL))
        if is_our_ground and dpll and dpll.is_finished and seconds > 1.2 * dpll.counted_seconds:
            yield f"{seconds:.3g} s is over 1.2 × engine dpll's {dpll.seconds:.3g} s"
        rc2 = self._results.rows.get((row.instance, "rc2"))
        if (
            folder == "easy"
            and rc2
            and rc2.megabytes
            and (row.megabytes or 0) > 1.5 * rc2.megabytes
        ):
            yield f"{row.megabytes:.0f} MB is over 1.5 × rc2's {rc2.megabytes:.0f} MB"
