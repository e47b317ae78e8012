"""Reading and solving each kind of problem that `maxdpll FILE` takes."""

import argparse
from typing import Any

from ...errors import shown, warn
from ...reader import formats
from ...reader.loading import FORMATS as FORMULA_FORMATS
from ...reader.loading import load, qubo_format
from ...reader.source import FormatError, Source
from .._readers.auctions.columns import has_header
from . import formulas
from .options import AUCTION_FORMATS, GRAPH_PROBLEMS
from .output import Answer

_UNMARKED = (None, formats.SPREADSHEET, formats.EDGE_LIST)


def read(arguments: argparse.Namespace, source: Source) -> tuple[str, Any]:
    """The kind, which is "formula", "program", "auction" or a graph problem, and the problem."""
    kind, format = arguments.problem, arguments.format
    if kind in GRAPH_PROBLEMS:
        return kind, _graph(source, format, kind, arguments.weight)
    if kind == "qubo":
        return "formula", load(source, format or qubo_format(source), maximize=arguments.maximize)
    if kind is None and format in FORMULA_FORMATS:
        return "formula", load(source, format, maximize=arguments.maximize)
    if kind is None and (program := program_format(source, format)) is not None:
        if arguments.maximize:
            raise FormatError(
                source, None, "only a QUBO can be maximised: this file has its own sense"
            )
        from ..reading import program_model

        return "program", program_model(source, program)[0]
    found = None if source.is_binary_graph else formats.format_of(source.head)
    if found in _UNMARKED and has_header(source.head):
        found = formats.BIDS
    if (
        kind is None
        and format not in AUCTION_FORMATS
        and found not in (formats.AUCTION, formats.BIDS)
    ):
        return "formula", load(source, maximize=arguments.maximize)
    from .. import auctions

    is_csv = format == "csv" or (format is None and found in (formats.BIDS, formats.SPREADSHEET))
    return "auction", (auctions.read_csv if is_csv else auctions.read_cats)(source)


def program_format(source: Source, format: str | None = None) -> str | None:
    if format is not None or source.is_binary_graph:
        return format if format in ("lp", "mps") else None
    return formats.program_format(source.head, source.suffix)


def solved(
    kind: str, problem: Any, arguments: argparse.Namespace, options: dict[str, Any]
) -> Answer:
    if kind == "formula":
        return formulas.solved(problem, options)
    if kind == "program":
        from . import programs

        return programs.solved(problem, options)
    if kind == "auction":
        from .. import auctions

        goods = {str(good): good for bid in problem for good in bid.goods if arguments.supply}
        for name, _ in arguments.supply:
            if name not in goods:
                raise ValueError(f"--supply names {shown(name)}, which no bid asks for")
        supply = {goods[name]: units for name, units in arguments.supply}
        sale = auctions.solve(problem, supply=supply, **options)
        positions = {id(bid): position for position, bid in enumerate(problem)}
        winners = [positions[id(b)] if b.label is None else b.label for b in sale.winners]
        names = ("revenue", "bound", "winners")
        return Answer(
            sale.status,
            sale.revenue,
            sale.bound,
            winners,
            names,
            {"stats": sale.stats},
            history=sale.history,
        )
    from .. import graphs

    weight = arguments.weight or _usual_weight(problem, kind)
    found = getattr(graphs, GRAPH_PROBLEMS[kind])(problem, weight=weight, **options)
    nodes = sorted(found.nodes, key=lambda node: (isinstance(node, str), node))
    names = ("value", "bound", "nodes")
    return Answer(
        found.status,
        found.value,
        found.bound,
        nodes,
        names,
        {"stats": found.stats},
        history=found.history,
    )


def _graph(source: Source, format: str | None, kind: str, weight: str | None) -> Any:
    from .._readers.graphs import read_for
    from .._readers.graphs.builder import Needs

    attributes = frozenset([weight or "weight"] if kind == "cut" else [])
    needs = Needs(attributes, loops=kind not in ("cut", "clique"), weightless_edges=kind != "cut")
    return read_for(needs, source, format)


def _usual_weight(graph: Any, kind: str) -> str | None:
    """The attribute "weight" if there is one. A cut with other numbers on its edges is warned."""
    if kind != "cut":
        return "weight" if any("weight" in data for _, data in graph.nodes(data=True)) else None
    if any("weight" in data for *_, data in graph.edges(data=True)):
        return "weight"
    for *_, data in graph.edges(data=True):
        if numeric := [name for name, value in data.items() if not isinstance(value, str)]:
            warn(
                f"every edge weighs 1. To weigh them by {shown(numeric[0])}, name it with --weight."
            )
            break
    return None
