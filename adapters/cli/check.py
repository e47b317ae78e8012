"""`maxdpll check`: has several solvers check each other, on files or on random formulas."""

import itertools
import os
import pkgutil
import sys
from collections import Counter, defaultdict
from pathlib import Path

from ...errors import printable
from ...reader.loading import load
from ...reader.source import Source
from ..backends import BACKENDS, parse_options
from ..checking import veripb
from ..checking.campaign import random_case
from ..checking.case import Case
from ..checking.panel import DEFAULT_TIME_LIMIT, Entry, Panel, default_backends
from ..checking.report import Report, Verdict, abstains
from ..reading import program_model
from .arguments import Parser, file_or_input
from .problems import program_format

_FAULT, _INCONCLUSIVE = 1, 3
_PROGRESS_EVERY = 1000


def main(argv: list[str]) -> int:
    parser = _parser()
    arguments = parser.parse_intermixed_args(argv)
    if bool(arguments.files) == (arguments.random is not None):
        parser.error("give either files or --random N")
    if arguments.random is not None and arguments.random < 1:
        parser.error("--random takes a positive number")
    if not arguments.time_limit >= 0:
        parser.error("--time-limit is zero or more seconds")
    backends = [_backend(text) for text in arguments.backend]
    if len(backends) < 2:
        backends += [each for each in default_backends() if (each, {}) not in backends]
        if "scip" not in default_backends():
            print("SCIP is left out: `pip install pyscipopt` adds it.", file=sys.stderr)
    with Panel(backends, arguments.time_limit) as panel:
        if arguments.files:
            verdicts = {_check_file(panel, path, arguments.output) for path in arguments.files}
        else:
            verdicts = _campaign(panel, arguments.random, arguments.seed, arguments.output)
    if verdicts & {Verdict.DISAGREE, Verdict.CRASH}:
        return _FAULT
    return _INCONCLUSIVE if Verdict.INCONCLUSIVE in verdicts else 0


def _parser() -> Parser:
    parser = Parser(
        prog="maxdpll check",
        description="Run several solvers, verify every model, and compare their claims.",
        epilog="Exit codes: 0 they agree, 1 one is wrong or crashes, 2 bad input, 3 inconclusive.",
    )
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="WCNF, CNF, OPB, WBO, QUBO, LP or MPS files")
    add("--random", type=int, metavar="N", help="check N random formulas instead")
    add("--seed", type=int, default=1, help="of the random formulas (default: 1)")
    add(
        "--backend",
        action="append",
        default=[],
        metavar="NAME",
        help=f"{', '.join(BACKENDS)}, {veripb.NAME}, one with options as maxdpll:level=4, or "
        "MODULE:FUNCTION. "
        "Repeat it to name them all; a single one joins maxdpll, rc2 and scip",
    )
    add(
        "--time-limit",
        type=float,
        default=DEFAULT_TIME_LIMIT,
        metavar="SECONDS",
        help="for each backend on each formula (default: %(default)g)",
    )
    add("--output", type=Path, default=Path(), metavar="FOLDER", help="for shrunk formulas")
    return parser


def _backend(text: str) -> Entry:
    name, colon, rest = text.partition(":")
    if name in (*BACKENDS, veripb.NAME) or not colon:
        return name, parse_options(rest)
    sys.path.append(os.getcwd())
    try:
        return pkgutil.resolve_name(text), {}
    except (ImportError, AttributeError) as error:
        raise ValueError(f"cannot load the backend {text!r}: {error}") from None


def _check_file(panel: Panel, path: str, folder: Path) -> Verdict:
    with Source(file_or_input(path)) as source:
        format = program_format(source)
        formula = program_model(source, format)[0].to_wcnf() if format else load(source).as_wcnf()
    report = panel.check(Case.of(formula))
    _show(path, report, folder, "input" if path == "-" else Path(path).name.split(".wcnf")[0])
    return report.verdict


def _campaign(panel: Panel, count: int, seed: int, folder: Path) -> set[Verdict]:
    """Stops at the first fault."""
    verdicts: Counter[Verdict] = Counter()
    abstentions: Counter[str] = Counter()
    seconds: dict[str, float] = defaultdict(float)
    for number in range(1, count + 1):
        family, case = random_case(seed, number)
        report = panel.check(case)
        verdicts[report.verdict] += 1
        abstentions.update(answer.backend for answer in report.answers if abstains(answer))
        for answer in report.answers:
            seconds[answer.backend] += answer.seconds
        if not report.agree:
            title = f"formula {number} of seed {seed} ({family})"
            _show(title, report, folder, f"random-{seed}-{number}")
        if report.shrunk is not None:
            break
        if number % _PROGRESS_EVERY == 0 and number < count:
            print(f"{number} of {count} checked", file=sys.stderr)
    tally = ", ".join(f"{verdicts[verdict]} {verdict}" for verdict in Verdict)
    print(f"{verdicts.total()} formulas of seed {seed}: {tally}")
    for name, total in seconds.items():
        unproven = f"; {abstentions[name]} too fine for its tolerances" if abstentions[name] else ""
        print(f"{name}: {total:.1f} s{unproven}")
    return set(verdicts)


def _show(title: str, report: Report, folder: Path, stem: str) -> None:
    print(*map(printable, [title, *str(report).split("\n")]), sep="\n", flush=True)
    if report.shrunk is not None:
        folder.mkdir(parents=True, exist_ok=True)
        marks = itertools.chain([""], (f"-{number}" for number in itertools.count(2)))
        paths = (folder / f"{stem}-shrunk{mark}.wcnf" for mark in marks)
        path = next(path for path in paths if not os.path.lexists(path))
        report.save(path)
        print(printable(f"saved as {path}"))
    print(flush=True)
