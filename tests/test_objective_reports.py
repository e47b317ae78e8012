"""Logs and plots speak in the user's objective."""

import io

import cpmpy as cp
import matplotlib.figure
import networkx as nx
import pytest

from maxdpll_backend.adapters import Model, auctions, graphs, max_one
from maxdpll_backend.adapters.cli import main
from maxdpll_backend.adapters.cpmpy import CPM_maxdpll

BIDS = [
    auctions.Bid("Ada", ["a", "b"], 10.5),
    auctions.Bid("Bo", ["a"], 7),
    auctions.Bid("Cy", ["b"], 6),
]


def maximised(**options):
    model = Model()
    x = model.int_var("x", 0, 9)
    model.add(3 * x <= 20)
    model.maximize(2 * x + 100)
    return model.solve(**options)


SOLVES = {
    "upper bound 112, best 112": maximised,
    "upper bound 4, best 4": lambda **options: graphs.max_cut(nx.cycle_graph(5), **options),
    "lower bound 6, best 6": lambda **options: graphs.min_vertex_cover(
        nx.petersen_graph(), **options
    ),
    "upper bound 13.0, best 13.0": lambda **options: auctions.solve(BIDS, **options),
    "lower bound 10.5, best 10.5": lambda **options: auctions.procure(
        BIDS, {"a": 1, "b": 1}, **options
    ),
    "upper bound 2, best 2": lambda **options: max_one([[-1, -2], [-2, -3]], **options),
}


@pytest.mark.parametrize("line", SOLVES)
def test_the_log_and_the_plot_end_at_the_objective(line, capsys):
    result = SOLVES[line](verbose=1)
    assert f"optimal: {line}\n" in capsys.readouterr().out
    axes = matplotlib.figure.Figure().subplots()
    assert result.plot(axes) is axes
    ends = {each.get_label(): each.get_ydata()[-1] for each in axes.lines}
    assert ends == dict.fromkeys(["best found", "bound"], float(line.split()[-1]))
    axes.figure.savefig(io.BytesIO())


def test_the_log_of_cpmpy(capsys):
    x = cp.intvar(0, 9)
    CPM_maxdpll(cp.Model(3 * x <= 20, maximize=x + 10)).solve(verbose=1)
    assert "optimal: upper bound 16, best 16\n" in capsys.readouterr().out


def test_the_command_line(tmp_path, capsys):
    (path := tmp_path / "a.opb").write_text("max: +3 x1 +4 x2 ;\n+1 x1 +1 x2 <= 1 ;\n")
    assert main([str(path), "--verbose", "--plot", str(tmp_path / "a.png")]) == 30
    assert "optimal: upper bound 4, best 4\n" in capsys.readouterr().out
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    for name, cause in ("a.wcnf", "ends as .png"), ("none/a.png", "no folder"):
        assert main([str(path), "--plot", str(tmp_path / name)]) == 2
        out, err = capsys.readouterr()
        assert not out and cause in err
