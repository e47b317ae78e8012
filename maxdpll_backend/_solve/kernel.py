"""The compiled kernel's portfolio, kept in step with a run."""

import time
from collections.abc import Callable, Sequence
from typing import Self

from .._kernel import METHODS, PRESOLVE_RULES, Environment, Job, Portfolio, Proof
from .params import REVIEW_INTERVAL, REVIEW_INTERVAL_PER_LITERAL
from .run import Account, Run

#: Gives a method of a portfolio a turn of so many ticks on an executor.
Remote = Callable[[Portfolio, str, int], None]


class Kernel:
    """The kernel's presolved copy of one run's formula. Each method resumes where it paused."""

    def __init__(
        self,
        run: Run,
        rules: Sequence[str] = PRESOLVE_RULES,
        left_out: Sequence[str] = (),
        proof: Proof | None = None,
    ) -> None:
        self.run = run
        interval = None
        if run.needs_reviews:
            interval = REVIEW_INTERVAL + REVIEW_INTERVAL_PER_LITERAL * run.problem.literal_count
        self._environment = Environment(
            left_out, rules, run.seed, run.seconds_left(), run.ticks_left(), interval
        )
        if proof is not None:
            self._environment.log_to(proof)
        # The job has the run's model and upper bound as long as that bound is this one.
        self._known_upper: int | None = None
        self._ticks_told = 0
        self._job: Job | None = None
        began = time.perf_counter()
        self._job = Job.create(
            run.problem, run.assumptions, self._environment, run.known_optimum, self.poll
        )
        if run.log is not None:
            run.book("presolve", Account(self.ticks, time.perf_counter() - began))
            run.log.presolved(run.problem, self.portfolio, self.job.presolved())
        self.exchange()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @property
    def job(self) -> Job:
        assert self._job is not None
        return self._job

    @property
    def portfolio(self) -> Portfolio:
        return self.job.portfolio

    @property
    def ticks(self) -> int:
        return self._environment.ticks

    def close(self) -> None:
        """Frees the job, and adds its counters to the run's. Call it once."""
        run = self.run
        if run.known_optimum is not None:
            run.count({"optimum_checks": self.portfolio.optimum_checks})
        self._job = None
        run.count(self._environment.counters())
        for method, ticks, seconds, models, bounds in self._note_methods():
            run.book(method, Account(ticks, seconds, models, bounds))

    def fits(self, method: str) -> bool:
        return self.portfolio.fits(method, self.poll)

    def advance(
        self, method: str | None, ticks: int, threads: int = 1, remote: Remote | None = None
    ) -> None:
        """Runs the portfolio, or one method, for about `ticks` or until the run is settled."""
        self.exchange()
        if self.run.is_settled:
            return
        self.run.poll()
        self.run.review()
        try:
            self.job.run(method, ticks, threads, remote, self.poll)
        finally:
            self.exchange()

    def exchange(self) -> None:
        """Gives the job and the run each other's best model and bound."""
        run, job = self.run, self._job
        ticks, self._ticks_told = self._ticks_told, self.ticks
        run.spend(self._ticks_told - ticks)
        if job is None:
            return
        if run.is_logged:
            self._note_methods()
        if run.upper <= run.problem.total_weight and run.upper != self._known_upper:
            if run.model is not None and run.best is not None:
                job.offer(run.model, run.best)
            job.lower_top(run.upper)
            self._known_upper = run.upper
        if run.lower:
            job.raise_lower(run.lower)
        lower, top, best = job.snapshot(run.upper)
        if best is not None:
            self._known_upper = best[1]
            run.offer(*best)
        run.raise_lower(run.upper if lower >= top else lower)

    def poll(self, is_on_schedule: bool = False) -> None:
        """A run that must repeat takes nothing from the job at a moment that the clock chose."""
        if is_on_schedule or not self.run.needs_reviews:
            self.exchange()
        if is_on_schedule:
            self.run.review()
        self.run.poll()

    def _note_methods(self) -> list[tuple[str, int, float, int, int]]:
        accounts = self._environment.accounts()
        for method, *_ in accounts:
            if method in METHODS and not self.run.has_met(method):
                self.run.note_method(method)
        if (last := self._environment.last_method) is not None:
            self.run.note_method(last)
        return accounts
