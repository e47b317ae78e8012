"""What each method has achieved, and how that corrects the first guess at its share of the time."""

import bisect
import math
from typing import NamedTuple

from .run import MILLISECOND, Run

# A forecast from less work than this is noise.
_LEAST_EVIDENCE = 2 * MILLISECOND
# A method that is forecast to take this many times longer than the best gives way to it.
_OUTCLASSED, _SHARE_IF_OUTCLASSED = 16, 1 / 4
# When nothing is forecast to end within so many times the work done, the first guess is in doubt.
_HOPELESS, _PATIENCE = 100, 1000 * MILLISECOND
# A method that has long outlasted its own forecast is believed to need this many times its work.
_OUTLOOK_IF_OVERDUE = 8
# While one is forecast to end within so many times the work done, the smallest shares shrink.
_ON_COURSE, _SMALL_SHARE, _SHRINKING = 6, 1 / 8, 1 / 4
_LARGEST_EXPONENT = 100


class _Mark(NamedTuple):
    spent: int
    lower: int
    share_done: float
    forecast: float


class Record:
    """One method's turns on one formula."""

    def __init__(self) -> None:
        self.spent = 0
        #: The ticks that it had spent when it last found a better model.
        self.last_find = 0
        #: The ticks that it seems to need to close the gap alone, or None if it is too soon to say.
        self.outlook: float | None = None
        #: Its own bound now, and when it had first done what comes before its search.
        self.lower = 0
        self.first_lower: int | None = None
        self._marks: list[_Mark] = []

    def note(
        self, ticks: int, lower: int, share_done: float, run: Run, *, is_set_up: bool = True
    ) -> None:
        """A turn has ended, with the method's own bound and the share of its tree that is done."""
        self.lower = lower
        if is_set_up and self.first_lower is None:
            self.first_lower = lower
        self.spent += max(ticks, 1)
        marks = self._marks
        # The later half of its work is what counts, since bounds rise fastest at first.
        del marks[1 : max(1, bisect.bisect(marks, (self.spent // 2,)) - 1)]
        forecast = math.inf
        if marks and self.spent >= _LEAST_EVIDENCE:
            is_halfway = len(marks) > 1 and marks[1].spent <= self.spent // 2
            then = marks[is_halfway]
            forecast = self._forecast(then, lower, share_done, run)
            is_overdue = then.spent + 2 * then.forecast < self.spent
            self.outlook = max(forecast, is_overdue * _OUTLOOK_IF_OVERDUE * self.spent)
        marks.append(_Mark(self.spent, lower, share_done, forecast))

    def _forecast(self, then: _Mark, lower: int, share_done: float, run: Run) -> float:
        ticks = math.inf
        if share_done > then.share_done:
            ticks = (self.spent - then.spent) * (1 - share_done) / (share_done - then.share_done)
        # A bound closes no gap while it trails another method's.
        if then.lower < lower >= run.lower and run.model is not None:
            # Each equal rise tends to take the same factor more work.
            rises = (run.upper - lower) / (lower - then.lower)
            growth = min(rises * math.log(self.spent / then.spent), _LARGEST_EXPONENT)
            ticks = min(ticks, self.spent * math.expm1(growth))
        return max(ticks, 0)


def corrected(shares: dict[str, float], records: dict[str, Record], spent: int) -> dict[str, float]:
    """The shares of the methods that prove, after `spent` ticks of work by all."""
    outlooks = {name: each for name in shares if (each := records[name].outlook) is not None}
    if not outlooks:
        return shares
    leader = min(outlooks, key=outlooks.__getitem__)
    largest = max(shares.values())
    if outlooks[leader] <= spent:
        outclassed = (name for name in outlooks if outlooks[name] > _OUTCLASSED * outlooks[leader])
        lowered = {name: min(shares[name], largest * _SHARE_IF_OUTCLASSED) for name in outclassed}
        return shares | lowered | {leader: largest}
    if spent > _PATIENCE and outlooks[leader] > _HOPELESS * spent:
        return {name: math.sqrt(share * largest) for name, share in shares.items()}
    return shares


def focused(shares: dict[str, float], records: dict[str, Record], spent: int) -> dict[str, float]:
    """Together the long shots cost a fifth of the time, which a proof in sight has no need of."""
    outlooks = (records[name].outlook for name, share in shares.items() if share > _SMALL_SHARE)
    if all(each is None or each > _ON_COURSE * spent for each in outlooks):
        return shares
    return {name: s * _SHRINKING if s < _SMALL_SHARE else s for name, s in shares.items()}
