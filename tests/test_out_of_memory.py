"""Needing more than fits raises MemoryError. The sanitizers cannot run under such a limit."""

import errno
import json
import signal
import subprocess
import sys

import pytest
from effort import SANITIZED

from maxdpll_backend.adapters.cli import main

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce the limit"),
    pytest.mark.skipif(SANITIZED, reason="the sanitizer needs the room"),
]

SCRIPT = """
import io, resource, sys, types
import pysat.formula
from maxdpll_backend import read
from maxdpll_backend.adapters.cli import main, solve

class Repeating:
    def __init__(self, line, chunks):
        self.chunks = iter([line * 20_000] * chunks)
    def read(self, size):
        return next(self.chunks, b"")

pages = int(open("/proc/self/statm").read().split()[0])
limit = pages * resource.getpagesize() + (64 << 20)
resource.setrlimit(resource.RLIMIT_AS, (limit, limit))

# In turn, the flat clauses, the weights and PySAT's lists are what does not fit.
for line, chunks in [(b"h 1 2 3 4 0\\n", 10**4), (b"999 0\\n", 10**4), (b"h 999 0\\n", 80)]:
    try:
        read(Repeating(line, chunks))
    except MemoryError:
        print("MemoryError")
print(read(io.StringIO("h 1 0")).hard)
sys.stdin = types.SimpleNamespace(buffer=Repeating(b"h 1 2 3 4 0\\n", 10**4))
sys.exit(main(["-"]))
"""


def test_running_out_of_memory(tmp_path):
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT], capture_output=True, cwd=tmp_path, timeout=120
    )
    assert done.stdout.split() == [b"MemoryError"] * 3 + [b"[[1]]"]
    assert (done.returncode, done.stderr) == (2, b"maxdpll: out of memory\n")


# Each cap is tried in a fork, where no thread has yet thrown a C++ exception: the first one needs
# memory of its own. A fork prints its cap, its exit code and what it wrote to the standard error.
UNDER_CAPS = """
import json, os, random, resource, sys
from pysat.formula import WCNF
from maxdpll_backend import MaxDPLL, read
from maxdpll_backend.adapters.cli import main

def clauses(variables, count):
    rng = random.Random(1)
    for _ in range(count):
        yield [rng.choice((-v, v)) for v in rng.sample(range(1, variables + 1), 3)]

def weighted(variables, hard, soft):
    wcnf, rows = WCNF(), list(clauses(variables, hard + soft))
    wcnf.extend(rows[:hard])
    wcnf.extend(rows[hard:], weights=[1 + at % 50 for at in range(soft)])
    return wcnf

def solving(wcnf, **options):
    def call():
        result = MaxDPLL(wcnf, **options).solve(work_limit=0.04)
        assert result.status != "unsatisfiable"
    return call

def running(wcnf, *flags):
    wcnf.to_file("formula.wcnf")
    return lambda: main(["formula.wcnf", "--time-limit", "0.2", *flags])

def reading(wcnf, is_first=False):
    wcnf.to_file("formula.wcnf")
    if not is_first:
        import maxdpll_backend.reader.loading
    return lambda: read("formula.wcnf") and None

def sparse(variables):
    wcnf = WCNF()
    wcnf.append([variables])
    return wcnf

call = eval(sys.argv[1])
# Python's compiler can misreport a lack of memory, so the first, roomy fork leaves bytecode.
sys.pycache_prefix, sys.dont_write_bytecode = os.getcwd(), False
for kibibytes in map(int, sys.argv[2:]):
    if not os.fork():
        os.dup2(os.open("errors", os.O_WRONLY | os.O_CREAT | os.O_TRUNC), 2)
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + (kibibytes << 10),) * 2)
        try:
            code = call() or 0
        except MemoryError:
            code = 3
        sys.stderr.flush()
        os._exit(code)
    code = os.waitstatus_to_exitcode(os.wait()[1])
    print(json.dumps([kibibytes, code, open("errors").read()]), flush=True)
"""

ROOMY = 4 << 20
# A thread's stack takes 8 MiB, and what is left just past that is too little for its first throw.
NEAR_STACKS = [stacks * 8192 + more for stacks in (1, 2) for more in range(0, 2400, 300)]


def outcomes(call, caps, folder):
    """Each exit code and error text, with the caps in KiB that gave them."""
    done = subprocess.run(
        [sys.executable, "-c", UNDER_CAPS, call, *map(str, [ROOMY, *caps])],
        capture_output=True,
        cwd=folder,
        timeout=120,
    )
    assert (done.returncode, done.stderr) == (0, b"")
    seen = {}
    for cap, *outcome in map(json.loads, done.stdout.splitlines()):
        seen.setdefault(tuple(outcome), []).append(cap)
    return seen


@pytest.mark.parametrize(
    ("call", "caps"),
    [
        ("reading(weighted(20_000, 40_000, 0))", range(0, 9000, 1000)),
        ("reading(sparse(1), is_first=True)", range(0, 2500, 400)),
        ("solving(sparse(300_000))", range(0, 18_000, 2000)),
        ("solving(weighted(4000, 8000, 8000))", range(0, 9000, 750)),
        ("solving(weighted(4000, 8000, 8000), engine='cores')", range(0, 6000, 600)),
        ("solving(weighted(100, 0, 1200), threads=3)", [0, *NEAR_STACKS]),
        ("solving(weighted(2000, 0, 8000), threads=3, level=4)", range(0, 30_000, 2500)),
    ],
    ids=["read", "first read", "model", "portfolio", "cores", "helpers", "tree"],
)
def test_any_cap_gives_an_answer_or_a_memory_error(call, caps, tmp_path):
    seen = outcomes(call, caps, tmp_path)
    assert set(seen) == {(0, ""), (3, "")}, seen


@pytest.mark.parametrize(
    ("call", "caps", "answer"),
    [
        ("running(sparse(300_000))", range(0, 30_000, 3000), 30),
        ("running(weighted(100, 0, 1200), '--threads', '3')", [0, *NEAR_STACKS[::2]], 10),
    ],
    ids=["model", "helpers"],
)
def test_any_cap_gives_an_answer_or_one_line(call, caps, answer, tmp_path):
    seen = outcomes(call, caps, tmp_path)
    assert set(seen) == {(answer, ""), (2, "maxdpll: out of memory\n")}, seen


@pytest.mark.parametrize("step", ["main", "_answer"])
def test_what_filled_the_memory_is_freed_before_any_other_work(step, monkeypatch, capsys):
    handlers = []

    class Ballast:
        def __del__(self):
            handlers.append(signal.getsignal(signal.SIGINT))
            print("freed", file=sys.stderr)

    def fill(*_):
        handlers.append(signal.getsignal(signal.SIGINT))
        _ballast = Ballast()
        raise MemoryError

    monkeypatch.setattr(f"maxdpll_backend.adapters.cli.solve.{step}", fill)
    assert main(["any.opb"]) == 2
    assert capsys.readouterr().err == "freed\nmaxdpll: out of memory\n"
    assert handlers[0] == handlers[1]


@pytest.mark.parametrize(
    "error",
    [
        OSError(errno.ENOMEM, "Cannot allocate memory", "a/folder/of/modules"),
        SystemError("error return without exception set"),
    ],
)
def test_the_systems_own_word_for_it_is_the_same_line(error, monkeypatch, capsys):
    def refuse(*_):
        raise error

    monkeypatch.setattr("maxdpll_backend.adapters.cli.solve.main", refuse)
    assert main(["any.wcnf"]) == 2
    assert capsys.readouterr().err == "maxdpll: out of memory\n"


@pytest.mark.parametrize(("error", "passed_on"), [(MemoryError, []), (KeyError, [KeyError])])
def test_a_finaliser_that_finds_no_memory_adds_no_line(error, passed_on, monkeypatch, capsys):
    class Reader:
        def __del__(self):
            raise error

    def fill(*_):
        _reader = Reader()
        raise MemoryError

    def note(failure):
        reported.append(failure.exc_type)

    reported = []
    monkeypatch.setattr(sys, "unraisablehook", note)
    monkeypatch.setattr("maxdpll_backend.adapters.cli.solve.main", fill)
    assert main(["any.opb"]) == 2
    assert capsys.readouterr().err == "maxdpll: out of memory\n"
    assert reported == passed_on
    assert sys.unraisablehook is note
