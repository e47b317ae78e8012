"""Graph files, one family of formats a module. `graphs` publishes `read` and `read_dimacs`."""

import contextlib
import functools
import gc
from collections.abc import Callable, Iterator
from typing import Any

from ....errors import shown
from ....reader.formats import FORMULA, GRAPH, format_of, mistaken_for
from ....reader.source import FormatError, Origin, Source
from . import dimacs
from .adjacency import read_adjacency_lists
from .builder import EVERYTHING, Needs, Text
from .detection import detected
from .lists import read_edge_list, read_rudy
from .matrix_market import read_matrix_market
from .metis import read_metis
from .networkx_lists import read_networkx
from .spreadsheet import read_spreadsheet

_READERS: dict[str, Callable[[Text], Any]] = {
    "dimacs": dimacs.read_text,
    "pace": functools.partial(dimacs.read_text, is_pace=True),
    "rudy": read_rudy,
    "biqmac": read_rudy,
    "gset": read_rudy,
    "matrix-market": read_matrix_market,
    "metis": read_metis,
    "edge-list": read_edge_list,
    "snap": read_edge_list,
    "csv": read_spreadsheet,
}
FORMATS = tuple(_READERS)
# These are only told by content.
_READERS |= {"adjacency-lists": read_adjacency_lists, "networkx": read_networkx}


def read(path: Origin | Source, format: str | None = None) -> Any:
    """An undirected networkx graph from a path or an open file, plain or compressed.

    `format` is "dimacs" (in text or binary), "pace", "rudy" (also "biqmac" or "gset"),
    "matrix-market", "metis", "edge-list" (also "snap") or "csv", and by default told from the
    content. Weights become attributes named "weight". A malformed or ambiguous file raises a
    ValueError that names the line, and a wrong count of edges gets a warning.

    >>> import io
    >>> list(read(io.StringIO("source,target,weight\\nAda,Bo,3\\n")).edges(data="weight"))
    [('Ada', 'Bo', 3)]
    """
    return read_for(EVERYTHING, path, format)


def read_for(needs: Needs, path: Origin | Source, format: str | None) -> Any:
    """As `read`, but with no fault found in what the problem does not need."""
    if format is not None and format not in FORMATS:
        raise ValueError(f"a graph's format is one of {', '.join(FORMATS)}, not {shown(format)}")
    with Source.of(path) as source, _collector_paused():
        if source.is_binary_graph and format in (None, "dimacs"):
            return dimacs.read_binary(source)
        text = Text(source, source.lines(), needs)
        return _READERS[format or detected(text)](text)


def read_dimacs(path: Origin | Source) -> Any:
    """As `read` with the format "dimacs". Nodes are numbered from 1.

    >>> import io
    >>> list(read_dimacs(io.StringIO("p edge 3 1\\ne 1 3\\n")).edges)
    [(1, 3)]
    """
    with Source.of(path) as source:
        try:
            return read(source, "dimacs")
        except FormatError:
            found = None if source.is_binary_graph else format_of(source.head)
            if found is None or found in (GRAPH, FORMULA):
                raise
            raise FormatError(source, None, mistaken_for(found, GRAPH)) from None


@contextlib.contextmanager
def _collector_paused() -> Iterator[None]:
    """It would walk the growing graph again and again, and find no garbage."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
