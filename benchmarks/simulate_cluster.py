"""The simulated speed-up of `executor=` on clusters of several sizes.

Every task is really searched, one after another, and its processor time is measured. Only the
clock is simulated: tasks are dealt as in a real solve, and a worker learns of a better model only
with a task that was sent after the model's report arrived.

    python benchmarks/simulate_cluster.py FILE --method max_dpll_4
"""

import argparse
import heapq
import time
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from maxdpll_backend._distributed.cube_pool import TASKS_PER_WORKER, CubePool
from maxdpll_backend._distributed.cube_worker import Report, search
from maxdpll_backend._formula.problem import Problem
from maxdpll_backend._kernel import PRESOLVE_RULES, Portfolio
from maxdpll_backend._solve.kernel import Kernel
from maxdpll_backend._solve.run import FOREVER, MILLISECOND, Run
from maxdpll_backend.reader.loading import load

T = TypeVar("T")


class Outcome(NamedTuple):
    seconds: float
    work: float
    tasks: int
    cost: int


def timed(function: Callable[..., T], *arguments: object) -> tuple[T, float]:
    began = time.process_time()
    return function(*arguments), time.process_time() - began


def prepared(problem: Problem, options: argparse.Namespace) -> Kernel:
    kernel = Kernel(
        Run(problem, []), () if options.method.startswith("max_dpll") else PRESOLVE_RULES
    )
    if options.first:
        kernel.advance(options.first, options.first_ms * MILLISECOND)
    return kernel


def alone(problem: Problem, options: argparse.Namespace) -> Outcome:
    kernel, seconds = timed(prepared, problem, options)
    seconds += timed(kernel.advance, options.method, FOREVER)[1]
    return Outcome(seconds, seconds, 0, kernel.run.upper)


def simulated(problem: Problem, workers: int, options: argparse.Namespace) -> Outcome:
    kernel, now = timed(prepared, problem, options)
    whole, poll = kernel.portfolio, kernel.poll
    pool, formula = CubePool(whole, options.method, poll), whole.image()
    now += timed(pool.look_ahead, workers)[1]
    work, tasks = now, 0
    copies: dict[int, Portfolio] = {}
    free_at = [(0.0, worker) for worker in range(workers)]
    arrivals: list[tuple[float, int, Report]] = []
    while not whole.is_over:
        dealt, seconds = timed(pool.deal, workers, TASKS_PER_WORKER * workers - len(arrivals))
        now += seconds
        for ticket, task in dealt:
            now += options.dispatch_ms / 1000
            free, worker = heapq.heappop(free_at)
            building = 0.0
            if worker not in copies:
                copies[worker], building = timed(Portfolio.from_image, formula, None, poll)
            report, searching = timed(search, copies[worker], options.method, task, poll)
            end = max(free, now + options.latency_ms / 2000) + building + searching
            heapq.heappush(free_at, (end, worker))
            heapq.heappush(arrivals, (end + options.latency_ms / 2000, ticket, report))
            work += building + searching
            tasks += 1
        arrival, ticket, report = heapq.heappop(arrivals)
        now = max(now, arrival) + timed(pool.accept, ticket, report)[1]
    return Outcome(now, work, tasks, whole.top)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("file")
    parser.add_argument("--method", default="max_dpll_4", help="a branching method of the kernel")
    parser.add_argument("--first", help="a method that runs first, for an upper bound")
    parser.add_argument("--first-ms", type=int, default=20, help="its budget")
    parser.add_argument("--workers", type=int, nargs="+", default=[8, 64, 512])
    parser.add_argument("--latency-ms", type=float, default=10, help="a task's round trip")
    parser.add_argument(
        "--dispatch-ms", type=float, default=1, help="what each task costs the one scheduler"
    )
    options = parser.parse_args()

    problem = Problem(load(options.file))
    baseline = alone(problem, options)
    print(f"One process takes {baseline.seconds:.2f} s.\n")
    print("| Workers | Simulated seconds | Simulated speed-up | Tasks | Work against one process |")
    print("| --- | --- | --- | --- | --- |")
    for workers in options.workers:
        seconds, work, tasks, cost = simulated(problem, workers, options)
        if cost != baseline.cost:
            raise SystemExit(f"{workers} workers found another optimum")
        print(
            f"| {workers} | {seconds:.2f} | {baseline.seconds / seconds:.1f} | {tasks} "
            f"| {work / baseline.work:.2f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
