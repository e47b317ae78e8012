"""`maxdpll FILE`: reads a formula, a program, a graph or an auction, and solves it."""

import argparse
import contextlib
import sys
from typing import Any

from ...extras import require
from ...reader.source import FormatError, Source
from ...result import Status
from .. import backends
from . import formulas, problems
from .arguments import file_or_input
from .options import parse
from .output import Answer, Output
from .plot import Plot
from .stopping import Stopping

_CONNECTING_SECONDS = 10


def main(argv: list[str]) -> int:
    arguments = parse(argv)
    plot = None if arguments.plot is None else Plot(arguments.plot)
    stopping = Stopping(arguments.time_limit)
    output = Output(arguments.json, lambda: stopping.elapsed)
    with stopping, contextlib.ExitStack() as connections:
        try:
            answer = _answer(arguments, stopping, output, connections)
        except KeyboardInterrupt:
            answer = Answer(Status.UNKNOWN)
        except MemoryError:
            answer = None
        if answer is None:
            # The first error held all that was read. With no room at all, Python 3.11 can loop
            # for ever as it restores the signals.
            raise MemoryError
        code = output.finish(answer)
        if plot is not None:
            plot.save(answer)
        if answer.failure is not None:
            raise answer.failure
        return code


def _answer(
    arguments: argparse.Namespace,
    stopping: Stopping,
    output: Output,
    connections: contextlib.ExitStack,
) -> Answer:
    backends.resolved(arguments.backend)  # A missing library is told before a long read.
    with Source(file_or_input(arguments.file)) as source:
        kind, problem = problems.read(arguments, source)
    if arguments.proof is not None:
        from .proofs import checkable

        if kind != "formula":
            raise ValueError(
                f"--proof is for formulas, and VeriPB cannot read {source.name}. In Python, make a "
                "Model of it, and call solve(proof=...) and export()."
            )
        problem = checkable(problem, arguments.file)
    names = (
        "backend",
        "engine",
        "level",
        "threads",
        "verbose",
        "seed",
        "gap",
        "work_limit",
        "proof",
    )
    options = {name: value for name in names if (value := getattr(arguments, name)) is not None}
    if arguments.scheduler is not None:
        options["executor"] = connections.enter_context(_client(arguments.scheduler))
    has_objective = kind == "program" or (kind == "formula" and formulas.has_objective(problem))
    if is_followed := has_objective and arguments.backend == "maxdpll":
        options |= output.following(problem.sense if kind == "formula" else None)
    options["time_limit"] = stopping.begin_search()
    # Comment lines would spoil the JSON, and a progress line would spoil them.
    aside = contextlib.redirect_stdout(sys.stderr if arguments.json else sys.stdout)
    with aside if arguments.verbose else output.progress(has_bounds=is_followed):
        try:
            return problems.solved(kind, problem, arguments, options)
        except (TypeError, ValueError) as error:
            raise FormatError(source, None, str(error)) from None


def _client(address: str) -> Any:
    distributed = require("distributed", "dask")
    return distributed.Client(address, timeout=_CONNECTING_SECONDS, set_as_default=False)
