"""`maxdpll FILE`: output, exit codes, signals, pipes and the terminal."""

import gzip
import json
import os
import re
import signal
import subprocess
import sys
import time
from decimal import Decimal
from importlib.metadata import version

import oracle
import pytest

from maxdpll_backend.adapters.cli import main

SMALL = "h 1 2 0\nh -1 -2 0\n4 1 0\n9 2 0\n2 -2 3 0\n3 -3 0\n"  # costs 6, with only 2 true
ENDLESS = oracle.random_formula(1, 200, 3000, lengths=(3,))
# A triangle, and a heavy node that hangs on its corner 3.
GRAPH = "c graph\np edge 4 4\nn 4 5\ne 1 2\ne 1 3\ne 2 3\ne 3 4\n"
AUCTION = "% bids\ngoods 2\nbids 3\ndummy 0\n0 3.25 0 #\n1 4.5 1 #\n2 7.7 0 1 #\n"
COMMAND = [sys.executable, "-m", "maxdpll_backend"]

sends_signals = pytest.mark.skipif(os.name != "posix", reason="it needs POSIX signals")


@pytest.fixture
def run(tmp_path, capsys):
    def run(text, *options):
        (tmp_path / "input").write_text(text)
        code = main([str(tmp_path / "input"), *options])
        out, err = capsys.readouterr()
        return code, out.splitlines(), err.splitlines()

    return run


@pytest.fixture
def start(tmp_path):
    """Starts the command in a folder that holds endless.wcnf."""
    ENDLESS.to_file(str(tmp_path / "endless.wcnf"))
    processes = []

    def start(*arguments, **streams):
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
        processes.append(subprocess.Popen([*COMMAND, *arguments], cwd=tmp_path, **streams))
        return processes[-1]

    yield start
    for process in processes:
        with process:
            process.kill()


def check_unproven(lines):
    costs = [int(line[2:]) for line in lines if line.startswith("o ")]
    assert costs == sorted(set(costs), reverse=True)
    assert int(lines[-3].removeprefix("c lower bound ")) < costs[-1]
    assert lines[-2] == "s SATISFIABLE"
    model = [v if bit == "1" else -v for v, bit in enumerate(lines[-1][2:], 1)]
    assert len(model) == ENDLESS.nv
    assert oracle.cost_of(ENDLESS, model) == costs[-1]


@pytest.mark.parametrize(
    "options",
    [
        "",
        "--level 1",
        "--threads 2 --time-limit inf",
        *(f"--engine {name}" for name in ("dpll", "dp", "cores")),
        *(f"--backend {name}" for name in ("rc2", "scip", "sat")),
    ],
)
def test_an_optimum(run, options):
    code, out, err = run(SMALL, *options.split())
    assert (code, out[-3:], err) == (30, ["o 6", "s OPTIMUM FOUND", "v 010"], [])


def test_other_verdicts(run):
    assert run("h 1 0\nh -1 0\n") == (20, ["s UNSATISFIABLE"], [])
    assert run("c no clause") == (30, ["o 0", "s OPTIMUM FOUND", "v "], [])
    assert run(SMALL, "--time-limit", "0") == (0, ["c lower bound 0", "s UNKNOWN"], [])


def test_costs_are_exact_and_without_exponent(run):
    text = "h -1 0\n1e-9 1 0\n100000000000000000000 1 0\n"
    assert run(text)[1][0] == "o 100000000000000000000.000000001"
    answer = json.loads(run(text, "--json")[1][0], parse_float=Decimal)
    assert answer["cost"] == Decimal("100000000000000000000.000000001")
    assert run("1e-9 0\n")[1][0] == "o 0.000000001"
    assert json.loads(run("1/3 0\n", "--json")[1][0])["cost"] == "1/3"


def test_json(run):
    code, [line], _ = run(SMALL, "--json")
    answer = json.loads(line)
    assert answer.pop("seconds") >= 0
    assert "nodes" in answer.pop("stats")
    expected = {"cost": 6, "lower_bound": 6, "model": [-1, 2, -3], "falsified": [0, 2]}
    assert (code, answer) == (30, {"status": "optimal", **expected})


@pytest.mark.parametrize(
    ("problem", "value", "solutions"),
    [
        ("clique", 6, ["3 4"]),
        ("cover", 2, ["1 3", "2 3"]),
        ("independent-set", 6, ["1 4", "2 4"]),
        ("cut", 3, ["3", "1 2 4", "1 3", "2 4", "2 3", "1 4"]),
    ],
)
def test_graphs(run, problem, value, solutions):
    code, out, _ = run(GRAPH, "--problem", problem)
    assert (code, out[:2]) == (30, [f"o {value}", "s OPTIMUM FOUND"])
    assert out[2][2:] in solutions
    assert json.loads(run(GRAPH, "--problem", problem, "--json")[1][0])["value"] == value


def test_an_auction_needs_no_option(run):
    assert run(AUCTION) == (30, ["o 7.75", "s OPTIMUM FOUND", "v 0 1"], [])
    answer = json.loads(run(AUCTION, "--json", "--backend", "rc2")[1][0])
    assert (answer["revenue"], answer["winners"]) == (7.75, [0, 1])


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("h 1 0\n2 y 0\n", "", "input, line 2: expected a literal, not 'y'"),
        ("1e-9999 1 0\n1 2 0\n", "", "input, line 1: .*limit of 1000 digits"),
        (GRAPH, "", "this is a DIMACS graph.*--problem clique"),
        (SMALL, "--problem clique", "WCNF formula, not a graph"),
        (SMALL, "--time-limit nan", "--time-limit is zero or more"),
        (SMALL, "--format metis", "--format"),
        (SMALL, "--weight cost", "--weight"),
        (AUCTION, "--supply 7=2", "no bid asks for"),
        (SMALL, "--threads 0", "--threads is from 1"),
        (SMALL, "--level 5", "--level"),
        (SMALL, "--scheduler=", "needs an address"),
        (SMALL, "--engine dp --level 2", "--level belongs to --engine dpll"),
        (SMALL, "--backend rc2 --threads 2", "--threads belongs to --backend maxdpll"),
    ],
)
def test_bad_input_gets_one_line(run, text, options, message):
    code, out, [line] = run(text, *options.split())
    assert (code, out) == (2, [])
    assert re.search(message, line)


@pytest.mark.parametrize("command", [[], ["check"], ["explain"]])
def test_a_missing_file(capsys, command):
    assert main([*command, "no\nsuch.wcnf"]) == 2
    cause = "Invalid argument" if sys.platform == "win32" else "No such file or directory"
    assert capsys.readouterr() == ("", f"maxdpll: 'no\\nsuch.wcnf': {cause}\n")


def test_a_missing_extra(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    code, _, [line] = run(SMALL, "--scheduler", "tcp://127.0.0.1:1")
    assert code == 2
    assert "pip install distributed" in line


def test_a_warning_takes_one_line(run):
    code, _, [line] = run("p wcnf 1 2\n3 1 0\n")
    assert code == 30
    assert re.fullmatch("maxdpll: warning: .*input: .*cut short", line)


@pytest.mark.parametrize(
    ("option", "shown"),
    [("--help", "maxdpll explain FILE"), ("--version", version("maxdpll-backend"))],
)
def test_help_and_version(capsys, option, shown):
    with pytest.raises(SystemExit) as stop:
        main([option])
    assert stop.value.code == 0
    assert shown in capsys.readouterr().out


def test_the_shared_inputs(shared, capsys):
    for row in (shared / "inputs/expected.tsv").read_text().splitlines()[1:]:
        name, expected, _ = row.split("\t")
        code = main([str(shared / "inputs" / name)])
        out, err = capsys.readouterr()
        assert code == {"error": 2, "unsatisfiable": 20}.get(expected, 30), name
        assert err.count("\n") == (code == 2), name
        assert code != 30 or out.splitlines()[-3] == f"o {expected}", name


def test_compressed_standard_input(start):
    process = start("-", stdin=subprocess.PIPE)
    out, err = process.communicate(gzip.compress(SMALL.encode()))
    assert (process.returncode, err) == (30, b"")
    assert out.splitlines()[-3:] == [b"o 6", b"s OPTIMUM FOUND", b"v 010"]


@sends_signals
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_prints_the_best_model(start, number):
    process = start("endless.wcnf")
    first = process.stdout.readline()
    process.send_signal(number)
    check_unproven((first + process.stdout.read()).decode().splitlines())
    assert (process.wait(), process.stderr.read()) == (10, b"")


def test_a_time_limit_ends_a_long_read_where_there_is_no_alarm(monkeypatch, capsys):
    def endless_read(*_):
        while True:
            time.sleep(0.01)

    monkeypatch.delattr(signal, "SIGALRM", raising=False)
    monkeypatch.delattr(signal, "setitimer", raising=False)
    monkeypatch.setattr("maxdpll_backend.adapters.cli.problems.read", endless_read)
    main([__file__, "--time-limit", "0.1"])
    assert "s UNKNOWN" in capsys.readouterr().out


@sends_signals
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, None])
def test_stopping_while_reading(start, number):
    process = start("-", "--time-limit", "600" if number else "1", stdin=subprocess.PIPE)
    if number:
        # More than a pipe holds, so the command has begun to read when this returns.
        process.stdin.write(b"h 1 2 0\n" * 200_000)
        process.stdin.flush()
        process.send_signal(number)
    assert process.stdout.read() == b"s UNKNOWN\n"
    assert (process.wait(), process.stderr.read()) == (0, b"")


def test_a_closed_pipe_ends_it_quietly(start):
    reading, writing = os.pipe()
    os.close(reading)
    process = start("endless.wcnf", stdout=writing)
    os.close(writing)
    assert (process.stderr.read(), process.wait()) == (b"", 141)


def test_progress_is_shown_on_a_terminal_and_wiped(start):
    screen, terminal = pytest.importorskip("pty").openpty()
    process = start("endless.wcnf", stderr=terminal)
    shown, patience = b"", time.monotonic() + 60
    while not re.search(rb"\r\d+\.\d s  lower bound \d+  best \d+", shown):
        assert time.monotonic() < patience
        shown += os.read(screen, 1000)
    process.terminate()
    check_unproven(process.stdout.read().decode().splitlines())
    process.wait()
    os.write(terminal, b"end")
    while not shown.endswith(b"end"):
        shown += os.read(screen, 1000)
    os.close(screen)
    os.close(terminal)
    assert re.search(rb"\r {20,}\rend$", shown)


def test_a_time_limit_prints_the_best_model_and_no_progress(start):
    process = start("endless.wcnf", "--time-limit", "1.5")
    out, err = process.communicate()
    check_unproven(out.decode().splitlines())
    assert (process.returncode, err) == (10, b"")


@pytest.mark.parametrize("command", [[], ["check"], ["explain"]])
@pytest.mark.parametrize("arguments", [[], ["-"], ["a", "--le", "1"], ["a", "--time-limit", "-1"]])
def test_every_command_refuses_in_one_line(command, arguments, capsys, monkeypatch):
    monkeypatch.setattr(sys, "stdin", None)
    assert main([*command, *arguments]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    advice = " ".join(["(see maxdpll", *command, "--help)"])
    assert line.endswith("standard input is closed" if arguments == ["-"] else advice)


@sends_signals
@pytest.mark.parametrize(
    ("arguments", "code"), [(["endless.wcnf"], 10), (["check", "small.wcnf", "endless.wcnf"], 130)]
)
def test_more_ctrl_c_changes_nothing(start, tmp_path, arguments, code):
    (tmp_path / "small.wcnf").write_text(SMALL)
    process = start(*arguments)
    process.stdout.readline()
    while process.poll() is None:
        process.send_signal(signal.SIGINT)
        time.sleep(0.001)
    assert (process.returncode, process.stderr.read()) == (code, b"")


def test_a_caller_gets_its_signal_handlers_back(run):
    before = list(map(signal.getsignal, (signal.SIGINT, signal.SIGTERM)))
    run(SMALL, "--time-limit", "60")
    assert list(map(signal.getsignal, (signal.SIGINT, signal.SIGTERM))) == before


@pytest.mark.skipif(os.name != "posix", reason="other systems refuse such file names")
@pytest.mark.parametrize("code", ["\x1b[2J", "\x9b2J", "\u202e", "\x7f", "\x07"], ids=ascii)
@pytest.mark.parametrize(
    ("text", "before", "after"),
    [
        ("c @\nh 1 0\n", "", "--verbose"),
        ("c @\nh 1 0\n", "check", "--backend maxdpll --backend rc2"),
        ("c @\nh 1 0\n", "explain", "--names @"),
        ("c @\nh 1 0\n", "explain", "--names @ --draw interaction"),
        ("h 1 0\n", "", "--@"),
        ("p cnf 1 2\n1 0\n", "", ""),
        ("h @ 0\n", "", ""),
        ("min: -1 a@ ;\n", "", ""),
        ('min: -1 "a@" ;\n', "", ""),
        ('min: -1 "a@" ;\n', "", "--json"),
        ("from,to\na@,b\n", "", "--problem clique"),
        ("from,to,weight\na@,b,1\na@,b,2\n", "", "--problem cut"),
        ("bidder,goods,price\nA@,x@;x@,5\n", "", "--json"),
    ],
)
def test_control_codes_are_printed_as_escapes(tmp_path, capsys, code, text, before, after):
    path = tmp_path / f"in{code}put"
    path.write_text(text.replace("@", code), encoding="utf-8")
    main([*before.split(), str(path), *after.replace("@", code).split()])
    printed = "".join(capsys.readouterr())
    assert printed and printed.replace("\n", "").isprintable()
