"""Cube and conquer (Heule, Kullmann, Wieringa and Biere, 2011) on any executor."""

import contextlib
import os
import pickle
import queue
import time
import uuid
import warnings
from concurrent.futures import BrokenExecutor, CancelledError, Future
from typing import Any, NamedTuple, Self

from .._kernel import Portfolio
from .._solve.kernel import Kernel
from .._solve.run import Stopped
from . import cube_worker
from .cube_pool import CubePool, FalseReport
from .cube_worker import Order, Report, Task
from .params import (
    ALWAYS_SENT_BYTES,
    MAX_ATTEMPTS,
    PATIENCE_SECONDS,
    POLL_SECONDS,
    REMOTE_STRETCH,
    SECONDS_BETWEEN_COUNTS,
    SECONDS_TO_COUNT,
    TASKS_PER_WORKER,
)


class _Sent(NamedTuple):
    ticket: int
    task: Task
    failures: int = 0
    serial: int = -1


class Coordinators:
    """Takes the turns that a kernel's portfolios send out. Each component has a portfolio."""

    def __init__(self, kernel: Kernel, executor: Any) -> None:
        self._kernel = kernel
        self._executor = executor
        self._open: dict[tuple[Portfolio, str], Coordinator] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        while self._open:
            self._open.popitem()[1].close()

    def __call__(self, portfolio: Portfolio, method: str, ticks: int) -> None:
        if (portfolio, method) not in self._open:
            self._open[portfolio, method] = Coordinator(
                self._kernel, portfolio, method, self._executor
            )
        self._open[portfolio, method].advance(REMOTE_STRETCH * ticks)
        for key in [key for key in self._open if key[0].is_over]:
            self._open.pop(key).close()


class Coordinator:
    """One method's search on an executor. A Dask client serves as an executor too."""

    def __init__(self, kernel: Kernel, portfolio: Portfolio, method: str, executor: Any) -> None:
        self._run = kernel.run
        self._poll = kernel.poll
        self._portfolio = portfolio
        self._method = method
        self._pool = CubePool(portfolio, method, kernel.poll)
        self._formula = cube_worker.pickled_formula(portfolio)
        self._identity = cube_worker.identity(portfolio, method, kernel.poll)
        self._name = uuid.uuid4().hex
        is_client = hasattr(executor, "get_executor")
        self._executor = executor.get_executor(pure=False) if is_client else executor
        self._workers = 1
        self._workers_seen: int | None = None
        self._next_count = 0.0
        # A task is flying until its answer is read, and stranded if this process must do it.
        self._flying: dict[Future[Report | None], _Sent] = {}
        self._landed: queue.SimpleQueue[Future[Report | None]] = queue.SimpleQueue()
        self._stranded: list[_Sent] = []
        self._submitted = 0
        self._last_answer = time.monotonic()
        self._is_broken = False
        self._fatal_error: BaseException | None = None

    def advance(self, ticks: int) -> None:
        """Until each worker has spent about `ticks` or the search is over. Tasks stay out."""
        pool = self._pool
        self._count_workers()
        if not pool.ticks:
            pool.look_ahead(self._workers)
        pause = pool.ticks + ticks * self._workers
        while not self._is_over():
            self._poll(self._run.needs_reviews)
            self._send_waiting()
            if pool.ticks >= pause:
                return
            if self._stranded:
                self._do_here(self._stranded.pop())
            elif self._flying:
                self._wait()
            elif self._fatal_error is not None and not self._is_over():
                self._give_up()

    def close(self) -> None:
        # Dask logs a traceback for a task that ends while it is cancelled, and tasks are short.
        if _dask_client(self._executor) is None or not self._workers_seen:
            for future in self._flying:
                self._cancel(future)
        cube_worker.forget(self._name)
        self._run.count({"tasks": self._submitted})

    def _is_over(self) -> bool:
        return self._portfolio.is_over or self._run.is_settled

    def _count_workers(self) -> None:
        """A cluster may grow or shrink while it solves."""
        if not self._is_broken and time.monotonic() >= self._next_count:
            self._workers_seen = _worker_count(self._executor)
            self._workers = self._workers_seen or self._workers
            self._next_count = time.monotonic() + SECONDS_BETWEEN_COUNTS

    def _send_waiting(self) -> None:
        self._count_workers()
        window = TASKS_PER_WORKER * self._workers
        room = (1 if self._is_broken else window) - len(self._flying) - len(self._stranded)
        for ticket, task in self._pool.deal(self._workers, room):
            self._send(_Sent(ticket, task), with_formula=self._submitted < window)

    def _send(self, sent: _Sent, *, with_formula: bool) -> None:
        self._run.poll()
        if self._is_broken:
            self._stranded.append(sent)
            return
        if _has_lost_scheduler(self._executor):
            self._break(sent, ConnectionError("the Dask scheduler is gone"))
            return
        task = sent.task._replace(upper=self._portfolio.top)
        seconds = self._run.seconds_left()
        order = pickle.dumps(Order(self._method, task, seconds, self._submitted, self._identity))
        is_sent = with_formula or len(self._formula) <= ALWAYS_SENT_BYTES
        formula = self._formula if is_sent else None
        try:
            future = self._executor.submit(cube_worker.work, self._name, formula, order)
        except Exception as error:
            self._break(sent, error)
            return
        self._flying[future] = sent._replace(serial=self._submitted)
        self._submitted += 1
        future.add_done_callback(self._landed.put)

    def _wait(self) -> None:
        is_silent = time.monotonic() - self._last_answer > PATIENCE_SECONDS
        try:
            future = self._landed.get(timeout=0 if is_silent else POLL_SECONDS)
        except queue.Empty:
            if is_silent:
                self._take_back(next(iter(self._flying)))
            return
        if future in self._flying:
            self._last_answer = time.monotonic()
            self._receive(future, self._flying.pop(future))

    def _receive(self, future: "Future[Report | None]", sent: _Sent) -> None:
        error = CancelledError() if future.cancelled() else future.exception()
        if error is None:
            if (report := future.result()) is None:
                self._send(sent, with_formula=True)
                return
            try:
                if report.answers != (self._name, sent.serial):
                    raise FalseReport("a worker's report answers another task")
                self._pool.accept(sent.ticket, report)
                self._run.count(report.stats)
                self._run.spend(report.ticks)
                return
            except FalseReport as falsehood:
                error = falsehood
        self._run.poll()
        self._run.count({"failed_tasks": 1})
        if isinstance(error, BrokenExecutor):
            self._break(sent, error)
        elif sent.failures + 1 < MAX_ATTEMPTS:
            self._send(sent._replace(failures=sent.failures + 1), with_formula=True)
        else:
            # Its ticket stays open, which holds the lower bound down to that of its cubes.
            self._fatal_error = error

    def _break(self, sent: _Sent, error: BaseException) -> None:
        self._stranded.append(sent)
        for future in list(self._flying):
            self._take_back(future)
        self._is_broken = True
        _warn(f"the executor failed ({error!r}), so the search goes on in this process")

    def _take_back(self, future: "Future[Report | None]") -> None:
        self._stranded.append(self._flying.pop(future))
        self._cancel(future)

    def _cancel(self, future: "Future[Report | None]") -> None:
        if not _has_lost_scheduler(self._executor):  # Dask would log a traceback for each.
            future.cancel()

    def _do_here(self, sent: _Sent) -> None:
        self._pool.accept(sent.ticket, self._pool.search_here(sent.task))

    def _give_up(self) -> None:
        _warn(
            f"a part of the search failed {MAX_ATTEMPTS} times on the executor "
            f"({self._fatal_error!r}), so the result is not proven"
        )
        raise Stopped


def _dask_client(executor: Any) -> Any:
    client = getattr(executor, "_client", None)
    return client if hasattr(client, "nthreads") else None


def _has_lost_scheduler(executor: Any) -> bool:
    client = _dask_client(executor)
    return client is not None and client.status != "running"


def _worker_count(executor: Any) -> int | None:
    """How many tasks can run at once. Executors have no common way to tell."""
    if (client := _dask_client(executor)) is not None:
        with contextlib.suppress(Exception):  # A lost scheduler shows when tasks are submitted.
            return sum(client.nthreads(callback_timeout=SECONDS_TO_COUNT).values())
        return None
    for name in ("num_workers", "_max_workers"):
        if isinstance(count := getattr(executor, name, None), int):
            return count
    return os.cpu_count()


def _warn(message: str) -> None:
    warnings.warn(message, RuntimeWarning, stacklevel=2)
