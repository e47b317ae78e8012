"""`maxdpll FILE`: reads a formula, a graph or an auction, and solves it."""

import argparse
import contextlib
import sys
from typing import Any

from ...reader.dimacs import load
from ...reader.formats import AUCTION, foreign_format
from ...reader.source import FormatError, Source
from ...result import Status
from .. import backends
from ..extras import require
from .arguments import file_or_input
from .options import GRAPH_PROBLEMS, parse
from .output import Answer, Output
from .stopping import Stopping

_CONNECTING_SECONDS = 10


def main(argv: list[str]) -> int:
    arguments = parse(argv)
    stopping = Stopping(arguments.time_limit)
    output = Output(arguments.json, lambda: stopping.elapsed)
    with stopping, contextlib.ExitStack() as connections:
        try:
            answer = _answer(arguments, stopping, output, connections)
        except KeyboardInterrupt:
            answer = Answer(Status.UNKNOWN)
        return output.finish(answer)


def _answer(
    arguments: argparse.Namespace,
    stopping: Stopping,
    output: Output,
    connections: contextlib.ExitStack,
) -> Answer:
    backends.resolved(arguments.backend)  # A missing library is told before a long read.
    with Source(file_or_input(arguments.file)) as source:
        kind = arguments.problem or (
            "auction" if foreign_format(source.head) == AUCTION else "formula"
        )
        problem = _read(kind, source)
    names = ("backend", "engine", "level", "threads", "verbose")
    options = {name: value for name in names if (value := getattr(arguments, name)) is not None}
    if arguments.scheduler is not None:
        options["executor"] = connections.enter_context(_client(arguments.scheduler))
    is_followed = kind == "formula" and arguments.backend == "maxdpll"
    if is_followed:
        options |= {"on_model": output.on_model, "on_bound": output.on_bound}
    options["time_limit"] = stopping.begin_search()
    # Comment lines would spoil the JSON, and a progress line would spoil them.
    aside = contextlib.redirect_stdout(sys.stderr if arguments.json else sys.stdout)
    with aside if arguments.verbose else output.progress(has_bounds=is_followed):
        try:
            return _solved(kind, problem, options)
        except ValueError as error:
            raise FormatError(source, None, str(error)) from None


def _client(address: str) -> Any:
    distributed = require("distributed", "dask")
    return distributed.Client(address, timeout=_CONNECTING_SECONDS, set_as_default=False)


def _read(kind: str, source: Source) -> Any:
    if kind == "formula":
        return load(source)
    if kind == "auction":
        from ..auctions import read_cats

        return read_cats(source)
    from ..graphs import read_dimacs

    return read_dimacs(source)


def _solved(kind: str, problem: Any, options: dict[str, Any]) -> Answer:
    if kind == "formula":
        result = backends.solve(problem, **options)
        extras = {"falsified": result.falsified, "stats": result.stats}
        return Answer(result.status, result.cost, result.lower_bound, result.model, extras=extras)
    if kind == "auction":
        from .. import auctions

        sale = auctions.solve(problem, **options)
        winners: list[Any] = [bid.label for bid in sale.winners]
        names = ("revenue", "bound", "winners")
        return Answer(sale.status, sale.revenue, sale.bound, winners, names, {"stats": sale.stats})
    from .. import graphs

    found = getattr(graphs, GRAPH_PROBLEMS[kind])(problem, weight="weight", **options)
    nodes, names = sorted(found.nodes), ("value", "bound", "nodes")
    return Answer(found.status, found.value, found.bound, nodes, names, {"stats": found.stats})
