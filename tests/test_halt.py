import functools
import itertools
import os
import signal
import threading
import time

import networkx as nx
import oracle
import pytest

from maxdpll_backend import MaxDPLL
from maxdpll_backend._solve.halting import halt
from maxdpll_backend._solve.run import Run
from maxdpll_backend.adapters import graphs, solve
from maxdpll_backend.adapters.graphs import clique

ENDLESS = oracle.random_formula(1, 200, 3000, lengths=(3,))


@pytest.fixture(autouse=True)
def cleared_afterwards():
    yield
    halt.clear()


def test_halt_ends_a_solve_with_its_best_model():
    result = MaxDPLL(ENDLESS).solve(on_model=lambda _: halt.set())
    assert result.status == "satisfiable"
    assert result.cost == oracle.cost_of(ENDLESS, result.model)


@pytest.mark.parametrize("backend", ["rc2", "scip", "sat"])
def test_halt_ends_another_backend(backend):
    timer = threading.Timer(0.5, halt.set)
    timer.start()
    result = solve(ENDLESS, backend)
    assert result.status in ("satisfiable", "unknown")
    assert result.model is None or result.cost == oracle.cost_of(ENDLESS, result.model)


def test_rc2_keeps_the_models_that_it_passes_without_a_time_limit_too(monkeypatch):
    monkeypatch.setattr(Run, "_changed", lambda _: halt.set())
    wcnf = oracle.random_formula(1, 12, 150, lengths=(3,), weights=(1, 10, 100))
    assert solve(wcnf, "rc2").status == "satisfiable"


@pytest.mark.skipif(not hasattr(signal, "SIGUSR1"), reason="it needs POSIX signals")
@pytest.mark.parametrize("is_halted", [True, False], ids=["halt", "ctrl-c"])
def test_a_signal_is_handled_while_scip_searches(is_halted, monkeypatch):
    import pyscipopt

    class Signalling(pyscipopt.Model):
        def optimizeNogil(self):
            found = [pyscipopt.SCIP_EVENTTYPE.BESTSOLFOUND]
            self.attachEventHandlerCallback(lambda *_: signal_once(), found)
            super().optimizeNogil()

    signal_once = functools.cache(lambda: os.kill(os.getpid(), signal.SIGUSR1))
    monkeypatch.setattr(pyscipopt, "Model", Signalling)
    handler = (lambda *_: halt.set()) if is_halted else signal.default_int_handler
    former, threads = signal.signal(signal.SIGUSR1, handler), threading.active_count()
    try:
        if is_halted:
            assert solve(ENDLESS, "scip").status == "satisfiable"
        else:
            with pytest.raises(KeyboardInterrupt):
                solve(ENDLESS, "scip")
    finally:
        signal.signal(signal.SIGUSR1, former)
    assert threading.active_count() <= threads


def test_halt_waits_out_the_stage_in_which_scip_refuses_interrupts(monkeypatch, capfd):
    import pyscipopt

    class Halting(pyscipopt.Eventhdlr):
        def eventinitsol(self):
            halt.set()
            time.sleep(0.2)

    class Slow(pyscipopt.Model):
        def optimizeNogil(self):
            self.includeEventhdlr(Halting(), "halting", "")
            super().optimizeNogil()

    monkeypatch.setattr(pyscipopt, "Model", Slow)
    wcnf = oracle.random_formula(1, 20, 200, lengths=(3,))
    assert solve(wcnf, "scip").status != "optimal"
    assert capfd.readouterr().err == ""


def test_halt_ends_a_series_of_solves(monkeypatch):
    monkeypatch.setattr(clique, "_MISSING_PER_EDGE", 0)
    graph = nx.gnp_random_graph(70, 0.6, seed=1)
    assert graphs.max_clique(graph).stats["solves"] > 1
    halt.set()
    found = graphs.max_clique(graph)
    assert found.stats["solves"] <= 1
    assert found.status == "satisfiable"
    assert all(graph.has_edge(*pair) for pair in itertools.combinations(found.nodes, 2))
