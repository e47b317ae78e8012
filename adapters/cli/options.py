"""The arguments of `maxdpll FILE`."""

import argparse
import contextlib
import itertools
import math
import os
from typing import Any

from ..._solve.session import ENGINES
from ...limits import MAX_THREADS
from ..backends import BACKENDS, takers_of
from .arguments import Parser

# Each graph problem, and its function in `adapters.graphs`.
GRAPH_PROBLEMS = {
    "clique": "max_clique",
    "cover": "min_vertex_cover",
    "independent-set": "max_independent_set",
    "cut": "max_cut",
}

AUCTION_FORMATS = ("cats", "csv")
_GRAPH_FORMATS = (
    "dimacs",
    "pace",
    "rudy",
    "biqmac",
    "gset",
    "matrix-market",
    "metis",
    "edge-list",
    "snap",
    "csv",
)
# What `--format` may be with each `--problem`.
_FORMATS: dict[str | None, tuple[str, ...]] = {
    None: ("wcnf", "cnf", "opb", "wbo", "lp", "mps", "qbsolv", "coo", *AUCTION_FORMATS),
    **dict.fromkeys(GRAPH_PROBLEMS, _GRAPH_FORMATS),
    "auction": AUCTION_FORMATS,
    "qubo": ("qbsolv", "biqmac", "coo"),
}

_EPILOG = """\
other commands, each with its own --help:
  maxdpll check FILE...   have several solvers check each other
  maxdpll explain FILE    show the derivation, rule by rule

exit codes:
  30 optimum   20 unsatisfiable   10 a model without proof   0 unknown   2 bad input
"""


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any) -> None:
        from importlib.metadata import version  # slow to import

        print("maxdpll", version("maxdpll-backend"))
        parser.exit()


def parse(argv: list[str]) -> argparse.Namespace:
    parser = _parser()
    arguments = parser.parse_args(argv)
    if arguments.time_limit is not None and not arguments.time_limit >= 0:
        parser.error("--time-limit is zero or more seconds")
    if arguments.work_limit is not None and not arguments.work_limit >= 0:
        parser.error("--work-limit is zero or more units of about a second")
    if arguments.gap is not None and not 0 <= arguments.gap < math.inf:
        parser.error("--gap is a share of the objective, zero or more, such as 0.01")
    if arguments.threads is not None and not 1 <= arguments.threads <= MAX_THREADS:
        parser.error(f"--threads is from 1 to {MAX_THREADS}")
    if arguments.scheduler is not None and not arguments.scheduler.strip():
        parser.error("--scheduler needs an address")
    if arguments.supply and arguments.problem is None:
        arguments.problem = "auction"
    if arguments.maximize and arguments.problem not in (None, "qubo"):
        parser.error("--maximize belongs to a QUBO")
    if arguments.format not in (None, *_FORMATS[arguments.problem]):
        problems = [name for name, own in _FORMATS.items() if name and arguments.format in own]
        needed = f"--problem {'|'.join(problems)}" if problems else "no --problem"
        parser.error(f"--format {arguments.format} goes with {needed}")
    if arguments.weight is not None and arguments.problem not in GRAPH_PROBLEMS:
        parser.error("--weight belongs to a graph problem")
    if arguments.supply and arguments.problem != "auction":
        parser.error("--supply belongs to --problem auction")
    if arguments.proof is not None:
        _check_proof(parser, arguments)
    for name in ("engine", "level", "threads", "scheduler", "verbose", "seed", "gap", "work_limit"):
        if getattr(arguments, name) is None:
            continue
        if arguments.backend not in (takers := takers_of(name)):
            parser.error(
                f"--{name.replace('_', '-')} belongs to --backend {' or '.join(takers)}, "
                f"not to {arguments.backend}"
            )
        if name in ("level", "scheduler") and arguments.engine in ("dp", "cores"):
            parser.error(f"--{name} belongs to --engine dpll, not to {arguments.engine}")
    return arguments


def _check_proof(parser: Parser, arguments: argparse.Namespace) -> None:
    others = {
        f"--backend {arguments.backend}": arguments.backend != "maxdpll",
        "--threads": (arguments.threads or 1) > 1,
        "--scheduler": arguments.scheduler is not None,
        "--engine dp": arguments.engine == "dp",
    }
    for option, is_given in others.items():
        if is_given:
            parser.error(f"--proof cannot be combined with {option}")
    with contextlib.suppress(OSError):
        if os.path.samefile(arguments.proof, arguments.file):
            parser.error("--proof names the input, which it would overwrite")


def _supply(text: str) -> tuple[str, int]:
    good, _, count = text.rpartition("=")
    if not good or not count.isdecimal():
        raise argparse.ArgumentTypeError(f"expected GOOD=UNITS, not {text!r}")
    return good, int(count)


def _parser() -> Parser:
    parser = Parser(
        prog="maxdpll",
        usage="maxdpll [options] FILE",
        description="Solve weighted Max-SAT exactly. The output follows the MaxSAT Evaluation.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add(
        "file",
        metavar="FILE",
        help="a formula, LP or MPS file, QUBO, graph or auction; - is standard input",
    )
    add("--time-limit", type=float, metavar="SECONDS", help="then print the best model so far")
    add(
        "--work-limit",
        type=float,
        metavar="UNITS",
        help="as --time-limit, in units of about a second; with one thread a run repeats exactly",
    )
    add("--gap", type=float, metavar="SHARE", help="stop within this share of the best, as 0.01")
    add("--seed", type=int, metavar="N", help="change the choices that are made at random")
    add("--json", action="store_true", help="print the result as one JSON object")
    add("--plot", metavar="FILE", help="draw both bounds against time, as a .png, .svg or .pdf")
    add("--proof", metavar="FILE", help="write a proof of both bounds, for VeriPB to check")
    add(
        "--problem",
        choices=[*GRAPH_PROBLEMS, "auction", "qubo"],
        help="what to find, if the file does not say",
    )
    formats = list(dict.fromkeys(itertools.chain(*_FORMATS.values())))
    add(
        "--format",
        choices=formats,
        metavar="NAME",
        help=f"by default told from the content: {', '.join(formats)}",
    )
    add("--maximize", action="store_true", help="find a QUBO's largest value, not its least")
    add("--weight", metavar="COLUMN", help="a graph's weights (default: weight)")
    add(
        "--supply",
        type=_supply,
        action="append",
        default=[],
        metavar="GOOD=UNITS",
        help="an auction's units of a good (default: 1)",
    )
    add("--backend", choices=BACKENDS, default="maxdpll", help="the solver (default: maxdpll)")
    add("--engine", choices=ENGINES, help="maxdpll's way to search (default: auto)")
    add("--level", type=int, choices=range(1, 5), help="run exactly the paper's Max-DPLL-1 to 4")
    add("--threads", type=int, metavar="N", help="search with N threads (default: 1)")
    add("--scheduler", metavar="ADDRESS", help="search on the Dask cluster of this scheduler")
    add(
        "--verbose",
        action="store_const",
        const=1,
        help="print what presolve found, which method is running, and both bounds",
    )
    add("--version", action=_Version, nargs=0, help="show the version and exit")
    return parser
