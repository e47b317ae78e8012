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
    for number, run in enumerate(_runs(layout)):
        yield from itertools.repeat(number % 2 == 0, len(run))


def soft_places(layout: WcnfFile) -> Iterator[int]:
    """Among all the file's clauses, from 1."""
    return itertools.chain.from_iterable(_runs(layout)[::2])


def _runs(layout: WcnfFile) -> list[range]:
    """Of soft and of hard clauses by turns."""
    ends = [0, *array.array("I", layout["switches"]), layout["hard"] + layout["soft"]]
    return [range(start + 1, end + 1) for start, end in itertools.pairwise(ends)]
