"""The open cubes of a search, and how they are dealt out. It knows nothing of executors."""

from collections import deque

from .._kernel import Portfolio
from .cube_worker import Cube, Poll, Report, Task, search
from .params import (
    LONGEST_PER_WORKER,
    LONGEST_TASK,
    SHORTEST_PER_WORKER,
    SHORTEST_TASK,
    TASK_SHARE_OF_PAST_WORK,
    TASKS_PER_WORKER,
)


class CubePool:
    """Every model cheaper than the best one lies in a cube that is waiting here, or in one of a
    task that was dealt and has not reported. So the least of their bounds is a lower bound.
    """

    def __init__(self, portfolio: Portfolio, method: str, poll: Poll) -> None:
        self._portfolio = portfolio
        self._method = method
        self._poll = poll
        self._waiting: list[Cube] = [portfolio.first_cube(method, poll)]
        self._dealt_bounds: dict[int, int] = {}
        self._dealt = 0
        #: By all tasks so far.
        self.ticks = 0

    def look_ahead(self, workers: int) -> None:
        """Splits the shallowest cube on the method's own choice, until all workers can be fed."""
        cubes = deque(self._waiting)
        wanted = TASKS_PER_WORKER * workers
        while 0 < len(cubes) < wanted and self.ticks < LONGEST_TASK:
            report = self.search_here(Task([cubes.popleft()], self._portfolio.top, 0))
            cubes += reversed(report.cubes)
            self.ticks += report.ticks
        self._waiting = list(reversed(cubes))
        self._raise_lower()

    def deal(self, workers: int, most: int) -> list[tuple[int, Task]]:
        """All the waiting cubes, shared among at most `most` tasks, each with a ticket.

        So what is left of a task that ran long is split just when there are workers to spare.
        """
        if most <= 0:
            return []
        upper = self._portfolio.top
        cubes = [cube for cube in self._waiting if cube[1] < upper]
        cubes.sort(key=lambda cube: len(cube[0]))
        self._waiting = []
        # Another method's model may just have closed the last cubes.
        if not cubes:
            self._raise_lower()
        ticks = self._task_ticks(workers)
        tasks = []
        for first in range(min(most, len(cubes))):
            hand = cubes[first::most]
            self._dealt += 1
            self._dealt_bounds[self._dealt] = min(cube[1] for cube in hand)
            tasks.append((self._dealt, Task(hand, upper, ticks)))
        return tasks

    def accept(self, ticket: int, report: Report) -> None:
        """Takes a task's report. If that is false, it raises FalseReport and keeps the ticket."""
        if report.best is not None and report.best[1] < self._portfolio.top:
            model, cost = report.best
            if self._portfolio.offer(model) != cost:
                raise FalseReport("a worker's model does not have the cost that it claims")
        self._waiting += report.cubes
        del self._dealt_bounds[ticket]
        self.ticks += report.ticks
        self._raise_lower()

    def search_here(self, task: Task) -> Report:
        self._poll(False)
        return search(self._portfolio, self._method, task, self._poll)._replace(best=None)

    def _task_ticks(self, workers: int) -> int:
        shortest = max(SHORTEST_TASK, workers * SHORTEST_PER_WORKER)
        longest = max(LONGEST_TASK, workers * LONGEST_PER_WORKER)
        return min(max(self.ticks // (workers * TASK_SHARE_OF_PAST_WORK), shortest), longest)

    def _raise_lower(self) -> None:
        bounds = [*self._dealt_bounds.values(), *(cube[1] for cube in self._waiting)]
        self._portfolio.raise_lower(min(bounds, default=self._portfolio.top))


class FalseReport(Exception):
    """A worker's answer failed its check."""
