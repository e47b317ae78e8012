"""What a proof must know of a formula's file, beyond the formula.

It travels with a PySAT formula, so it is plain data: a pickle of that needs nothing of ours.
"""

import array
import itertools
from collections.abc import Iterator
from typing import Literal, TypedDict


class WcnfFile(TypedDict):
    """The checker names a variable after each soft clause's place among all the clauses."""

    format: Literal["wcnf"]
    hard: int
    soft: int
    #: See `Parser.switches`.
    switches: bytes


class OpbFile(TypedDict):
    format: Literal["opb"]
    #: Literals, weights and a bound: the source of each of the formula's at-most constraints.
    rows: list[tuple[list[int], list[int], int]]
    names: list[str] | None
    has_objective: bool


class OpbExport(TypedDict):
    """What `export` writes as OPB, even if the formula has only clauses."""

    format: Literal["exported opb"]


Layout = WcnfFile | OpbFile | OpbExport


def are_soft(layout: WcnfFile) -> Iterator[bool]:
    """For each clause of the file."""
    ends = [0, *array.array("I", layout["switches"]), layout["hard"] + layout["soft"]]
    for run, (start, end) in enumerate(itertools.pairwise(ends)):
        yield from itertools.repeat(run % 2 == 0, end - start)
