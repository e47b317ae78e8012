import runpy
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a script in an empty folder, and gives the lines that it prints."""
    monkeypatch.chdir(tmp_path)

    def lines_of(script):
        runpy.run_path(str(script), run_name="__main__")
        return capsys.readouterr().out.splitlines()

    return lines_of


def test_the_rc2_script_prints_what_it_does_with_rc2(run, tmp_path):
    text = (EXAMPLES / "rc2_script.py").read_text(encoding="utf-8")
    original = text.replace("from maxdpll_backend.rc2 import RC2  # was: ", "")
    assert "maxdpll" not in original
    (tmp_path / "original.py").write_text(original)
    printed = run(EXAMPLES / "rc2_script.py")
    assert printed == run(tmp_path / "original.py")
    assert printed[0] == "best: [-1, 2, 3, -4] at cost 6"


def test_vertex_cover(run, tmp_path):
    free, budgeted, checked = run(EXAMPLES / "vertex_cover.py")
    assert (free, checked) == ("With no budget: 42 of 77 characters", "RC2 and SCIP: agree")
    assert budgeted.startswith("Within 1340: 45 characters")
    assert (tmp_path / "vertex_cover.png").read_bytes().startswith(b"\x89PNG")


def test_auction(run):
    assert run(EXAMPLES / "auction.py") == [
        "optimal: the winning bids total 1035.75",
        "  Borealis bid 365.50 and pays 234.75",
        "  Cirrus bid 260.00 and pays 254.75",
        "  Delta bid 410.25 and pays 405.00",
        "With two customers, the winning bids total 625.50",
        "  Borealis bid 365.50 and pays 345.00",
        "  Cirrus bid 260.00 and pays 220.00",
        "RC2 and SCIP: agree",
    ]


def test_rota(run):
    *days, given_up = run(EXAMPLES / "rota.py")
    assert [len(day.split()) for day in days] == [3] * 5
    assert given_up == "Given up, at a cost of 4: Bo is off on Friday; Ada gets four days"


def test_roster(run):
    *_, before, after = run(EXAMPLES / "roster.py")
    assert (before, after) == ("Nights too many: {'Ada': 4}", "If Ada minds more: {'Bo': 4}")


def test_timetable(run):
    assert run(EXAMPLES / "timetable.py")[:2] == ["status     optimal", "objective  4"]


def test_depots(run, tmp_path):
    ours, theirs = run(EXAMPLES / "depots.py")
    assert ours.startswith(f"optimal: {theirs.split()[-1]},")
    assert (tmp_path / "depots.png").read_bytes().startswith(b"\x89PNG")


def test_procurement(run):
    assert run(EXAMPLES / "procurement.py") == [
        "16600 from Acme Birch Cobalt",
        "With two contracts, 17300. The payments are "
        "{'Acme': 10200, 'Birch': 0, 'Cobalt': 0, 'Dune': 9500}.",
    ]
