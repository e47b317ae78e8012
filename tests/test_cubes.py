"""`executor=`: the same answers on any executor, whatever happens to its workers."""

import json
import multiprocessing
import os
import pickle
import random
import signal
import threading
import time
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor

import networkx as nx
import oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import Inline

from maxdpll_backend import MaxDPLL
from maxdpll_backend._distributed import cube_pool, cube_worker, cubes
from maxdpll_backend._formula.problem import Problem
from maxdpll_backend._kernel import Portfolio
from maxdpll_backend._solve.kernel import Kernel
from maxdpll_backend._solve.run import FOREVER, Run
from maxdpll_backend.adapters import auctions, graphs
from maxdpll_backend.adapters._generators import rewritings
from maxdpll_backend.adapters.cli import main

MEDIUM = oracle.random_formula(1, 26, 330, lengths=(3,), weights=(1, 2, 5), hard=20)
# The default engine settles that one before it would send anything.
LARGER = oracle.random_formula(1, 52, 640, lengths=(3,), weights=(1, 2, 5), hard=20)
ENDLESS = oracle.random_formula(2, 200, 3000, lengths=(3,))


@pytest.fixture(scope="module")
def best():
    return MaxDPLL(MEDIUM, level=4).solve().cost


@pytest.fixture(scope="module")
def short_tasks():
    """Tasks of a few nodes, so that small formulas are split many times."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cube_pool, "SHORTEST_TASK", 1)
        patch.setattr(cube_pool, "SHORTEST_PER_WORKER", 0)
        patch.setattr(cube_pool, "TASK_SHARE_OF_PAST_WORK", 20)
        yield


pytestmark = pytest.mark.usefixtures("short_tasks")


def lose(report):
    raise OSError("the report was lost")


def solved(executor, wcnf=MEDIUM, **options):
    return MaxDPLL(wcnf, level=4, executor=executor).solve(**options)


@given(oracle.formulas(), st.integers(1, 4), st.sampled_from([None, 1, 2, 3, 4]), st.data())
def test_agrees_with_brute_force(wcnf, workers, level, data):
    assumptions = data.draw(st.lists(st.sampled_from([1, -1, wcnf.nv]), max_size=1))
    expected, bounds = oracle.optimum(wcnf, assumptions), []
    solver = MaxDPLL(wcnf, level=level, executor=Inline(workers))
    result = solver.solve(assumptions, on_bound=bounds.append)
    assert result.status == ("unsatisfiable" if expected is None else "optimal")
    assert result.cost == expected
    assert expected is None or max(bounds, default=0) <= expected


@settings(max_examples=30)
@given(st.integers(0, 10**6), st.sampled_from([(1,), (1, 7, 2**100)]))
def test_lost_reports_change_nothing(seed, weights):
    """The worker keeps the model of a lost report, and prunes with it in the retry."""
    rng = random.Random(seed)
    wcnf = oracle.random_formula(seed, 8, 60, lengths=(2, 3), weights=weights, hard=3)
    wcnf.atms = [[[1, 2, -3, 4], 1]]
    flaky = Inline(1, lambda report: lose(report) if rng.random() < 0.25 else report)
    result = MaxDPLL(wcnf, level=1, executor=flaky).solve()
    assert result.cost == oracle.optimum(wcnf)
    assert result.status in ("optimal", "unsatisfiable")


def test_long_cubes_are_split_again(best):
    result = solved(Inline(2))
    assert (result.status, result.cost) == ("optimal", best)
    assert result.stats["tasks"] > 5 * cube_pool.TASKS_PER_WORKER
    assert result.stats["nodes"] > result.stats["tasks"]


def test_a_cube_that_always_fails_leaves_the_result_unproven(best):
    class Poisoned(Inline):
        poison = None

        def submit(self, function, solve, formula, order):
            task = pickle.loads(order)[1]
            self.poison = self.poison or task.cubes
            self.tamper = lose if task.cubes == self.poison else lambda report: report
            return super().submit(function, solve, formula, order)

    with pytest.warns(RuntimeWarning, match="the report was lost.*not proven"):
        result = solved(Poisoned())
    assert result.status == "satisfiable"
    assert result.lower_bound <= best <= result.cost


def test_a_false_cost_is_not_believed(best):
    lying = Inline(1, lambda report: report._replace(cubes=[], best=(bytes(MEDIUM.nv), 0)))
    with pytest.warns(RuntimeWarning, match="does not have the cost"):
        result = solved(lying)
    assert result.status == "unknown"
    assert result.lower_bound <= best


def test_a_worker_of_another_version_is_refused(monkeypatch):
    versions = iter(range(1000))
    monkeypatch.setattr("importlib.metadata.version", lambda name: str(next(versions)))
    with ThreadPoolExecutor(1) as pool, pytest.warns(RuntimeWarning, match="version differs"):
        assert solved(pool).status == "unknown"


@pytest.mark.parametrize(
    "changed",
    [
        lambda soft: soft[::-1],
        lambda soft: [(soft[0][0], soft[0][1] + 1), *soft[1:]],
        lambda soft: [([-literal for literal in soft[0][0]], soft[0][1]), *soft[1:]],
        lambda soft: [*soft, ([], 1)],
    ],
    ids=["order", "weight", "signs", "constant"],
)
def test_a_worker_refuses_a_formula_that_is_not_the_coordinators(changed):
    soft = changed(list(zip(MEDIUM.soft, MEDIUM.wght, strict=True)))
    other = Kernel(Run(Problem(oracle.formula(MEDIUM.hard, soft)), []), rules=()).portfolio

    class Mixed(Inline):
        def submit(self, function, solve, formula, order):
            with pytest.raises(RuntimeError, match="formula or version differs"):
                function(solve + "?", cube_worker.pickled_formula(other), order)
            cube_worker.forget(solve + "?")
            return super().submit(function, solve, formula, order)

    assert solved(Mixed()).stats["tasks"] > 0


@given(st.data())
def test_a_damaged_formula_is_refused(data):
    image = bytearray(Kernel(Run(Problem(MEDIUM), []), rules=()).portfolio.image())
    image[data.draw(st.integers(0, len(image) - 1))] ^= data.draw(st.integers(1, 255))
    with pytest.raises(ValueError, match=r"damaged|another version"):
        Portfolio.from_image(bytes(image), None, oracle.no_poll)


def test_a_large_formula_is_sent_again_only_on_request(best, monkeypatch):
    def restart_once(report):
        if len(executor.formulas) == 10:
            cube_worker._searches.clear()
        return report

    monkeypatch.setattr(cubes, "ALWAYS_SENT_BYTES", 0)
    executor = Inline(1, restart_once)
    assert solved(executor).cost == best
    assert 2 < sum(formula is not None for formula in executor.formulas) <= 4
    assert len(executor.formulas) > 20
    assert not cube_worker._searches


def test_tasks_that_never_return_are_done_here(best, monkeypatch):
    class Silent(Executor):
        def submit(self, *arguments):
            return Future()

    monkeypatch.setattr(cubes, "PATIENCE_SECONDS", 0.05)
    result = solved(Silent())
    assert (result.status, result.cost) == ("optimal", best)


def test_a_pool_that_was_shut_down(best):
    pool = ThreadPoolExecutor(1)
    pool.shutdown()
    with pytest.warns(RuntimeWarning, match="goes on in this process"):
        result = solved(pool)
    assert (result.status, result.cost) == ("optimal", best)


def test_a_thread_pool_follows_added_clauses():
    wcnf = oracle.random_formula(3, 9, 70, lengths=(3,))
    with ThreadPoolExecutor(3) as pool, MaxDPLL(wcnf, level=2, executor=pool) as solver:
        for _ in range(3):
            model = solver.compute()
            assert solver.cost == oracle.optimum(wcnf)
            wcnf.append([-literal for literal in model[:3]])
            solver.add_clause(wcnf.hard[-1])


@pytest.mark.parametrize("how", ["time limit", "interrupt", "ctrl-c"])
def test_stopping_ends_the_remote_work(how):
    def stop(result):
        if how == "ctrl-c":
            raise KeyboardInterrupt
        if how == "interrupt":
            solver.interrupt()

    # Leaving this block waits for the workers, who could never finish this formula.
    with ThreadPoolExecutor(2) as pool:
        solver = MaxDPLL(ENDLESS, level=4, executor=pool)
        try:
            solver.solve(time_limit=0.5 if how == "time limit" else None, on_model=stop)
        except KeyboardInterrupt:
            assert how == "ctrl-c"
    assert solver.result.status in ("satisfiable", "unknown")
    assert solver.result.stats["tasks"] > 0


def test_a_time_limit_is_no_failure_of_a_task():
    kernel = Kernel(Run(Problem(ENDLESS), []))
    task = cube_worker.Task([([], 0)], kernel.run.upper, FOREVER)
    identity = cube_worker.identity(kernel.portfolio, "max_dpll_4", oracle.no_poll)
    order = pickle.dumps(cube_worker.Order("max_dpll_4", task, 0.0, 0, identity))
    report = cube_worker.work("late", cube_worker.pickled_formula(kernel.portfolio), order)
    cube_worker.forget("late")
    assert (report.cubes, report.best) == (task.cubes, None)


@pytest.mark.filterwarnings("error")
def test_a_run_that_another_engine_settles_is_no_failure_either(monkeypatch):
    kernel = Kernel(run := Run(Problem(MEDIUM), []), rules=())
    coordinator = cubes.Coordinator(kernel, kernel.portfolio, "max_dpll_4", Inline())

    def settled_meanwhile():
        run.settle()

    monkeypatch.setattr(coordinator, "_send_waiting", settled_meanwhile)
    coordinator.advance(FOREVER)
    assert run.is_settled


@pytest.mark.parametrize("form", ["relaxed", "aliases", "heavy"])
def test_presolved_parts_go_to_the_executor(form, monkeypatch):
    best = oracle.solve_with("inconsistent_subsets", LARGER)[0]
    monkeypatch.setattr(cube_pool, "SHORTEST_TASK", 2_000_000)
    wcnf = rewritings.REWRITINGS[form](random.Random(0), rewritings.side_by_side([LARGER] * 2))
    result = MaxDPLL(wcnf, executor=Inline()).solve()
    assert (result.status, result.cost) == ("optimal", 2 * best)
    assert result.stats["tasks"] > 0


def killing_once(process_ids):
    """A callback that kills one of our workers when the first model arrives."""
    once = threading.Lock()
    fatal = getattr(signal, "SIGKILL", signal.SIGTERM)  # On Windows, SIGTERM kills outright.
    return lambda result: once.acquire(blocking=False) and os.kill(process_ids()[0], fatal)


def test_a_process_pool_before_and_after_a_worker_is_killed(best):
    with ProcessPoolExecutor(2, mp_context=multiprocessing.get_context("spawn")) as pool:
        result = solved(pool)
        assert (result.status, result.cost) == ("optimal", best)
        assert "failed_tasks" not in result.stats
        kill = killing_once(lambda: list(pool._processes))
        with pytest.warns(RuntimeWarning, match="BrokenProcessPool"):
            result = solved(pool, on_model=kill)
        assert (result.status, result.cost) == ("optimal", best)


@pytest.fixture(scope="module")
def client():
    distributed = pytest.importorskip("distributed")
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


def test_dask_executor(client, best):
    assert cubes._worker_count(client.get_executor()) == 2
    result = solved(client.get_executor())
    assert (result.status, result.cost) == ("optimal", best)
    assert result.stats["tasks"] > 0
    assert "failed_tasks" not in result.stats


def test_dask_is_idle_and_silent_after_a_time_limit(client, caplog):
    assert solved(client, ENDLESS, time_limit=0.5).stats["tasks"] > 0
    patience = time.monotonic() + 60
    while any(client.processing().values()):
        assert time.monotonic() < patience
        time.sleep(0.05)
    assert "Compute Failed" not in str(client.get_worker_logs())
    assert "Traceback" not in caplog.text


def test_dask_without_its_scheduler(client, best, caplog):
    doomed = type(client)(client.scheduler.address, set_as_default=False)
    with doomed, pytest.warns(RuntimeWarning, match="goes on in this process"):
        result = solved(doomed, on_model=lambda _: doomed.close())
    assert (result.status, result.cost) == ("optimal", best)
    assert "exception calling callback" not in caplog.text


def test_dask_with_a_killed_worker(client, best):
    process_ids = list(client.run(os.getpid).values())
    result = solved(client, on_model=killing_once(lambda: process_ids))
    assert (result.status, result.cost) == ("optimal", best)
    assert process_ids[0] not in client.run(os.getpid, on_error="ignore").values()


def test_the_command_line_takes_a_scheduler(client, tmp_path, capsys):
    wcnf = oracle.random_formula(4, 12, 150, lengths=(3,))
    wcnf.to_file(path := str(tmp_path / "formula.wcnf"))
    assert main([path, "--json", "--level", "2", "--scheduler", client.scheduler.address]) == 30
    answer = json.loads(capsys.readouterr().out)
    assert answer["cost"] == oracle.optimum(wcnf)
    assert answer["stats"]["tasks"] > 0


def by_the_default_engine(family):
    rng, graph = random.Random(1), nx.gnp_random_graph(80, 0.5, seed=2)
    if family == "max-3-sat":
        return lambda **options: MaxDPLL(LARGER, **options).solve().cost
    if family == "cut":
        return lambda **options: graphs.max_cut(graph, **options).value
    if family == "cover":
        larger = nx.gnp_random_graph(180, 0.18, seed=1)
        return lambda **options: graphs.min_vertex_cover(larger, **options).value
    bids = [auctions.Bid(n, rng.sample(range(40), 4), rng.randint(50, 99)) for n in range(200)]
    return lambda **options: auctions.solve(bids, **options).revenue


@pytest.mark.parametrize("family", ["max-3-sat", "cut", "cover", "auction"])
def test_the_default_engine_sends_out_its_own_methods(family, monkeypatch):
    optimum = by_the_default_engine(family)
    expected, executor = optimum(), Inline()
    monkeypatch.setattr(cube_pool, "SHORTEST_TASK", 2_000_000)
    assert optimum(executor=executor) == expected
    assert executor.formulas
