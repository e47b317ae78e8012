"""`maxdpll explain FILE`: the derivation of a small formula's optimum, or a drawing."""

import io
import sys

from ... import logic
from ...logic.explanation import READABLE, readable_formula
from ...reader import read
from .arguments import Parser, file_or_input

_GRAPHS = {
    "implication": logic.draw_implication_graph,
    "interaction": logic.draw_interaction_graph,
}


def main(argv: list[str]) -> int:
    arguments = _parser().parse_args(argv)
    formula = readable_formula(read(file_or_input(arguments.file)), arguments.limit)
    names = {at: name for at, name in enumerate(arguments.names.split(","), 1) if name}
    if arguments.draw in _GRAPHS:
        text = _GRAPHS[arguments.draw](formula, names)
    else:
        found = logic.explain(formula, level=arguments.level, names=names, limit=arguments.limit)
        text = found.draw_search_tree() if arguments.draw else str(found)
    # Few other encodings have the paper's symbols, and Graphviz expects this one.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    print(text)
    return 0


def _parser() -> Parser:
    parser = Parser(
        prog="maxdpll explain",
        description="Print how Max-DPLL solves a small formula, rule by rule.",
    )
    add = parser.add_argument
    add("file", metavar="FILE", help="a formula file, or - for standard input")
    add(
        "--level",
        type=int,
        choices=range(1, 5),
        default=4,
        help="1: basic rules; 2 adds neighbourhood, 3 chain and 4 (default) cycle resolution",
    )
    add(
        "--draw",
        choices=["tree", *_GRAPHS],
        help="print Graphviz text instead: the search tree, or a graph of the formula",
    )
    add("--names", default="", metavar="A,B,...", help="what to call variables 1, 2 and so on")
    add(
        "--limit",
        type=int,
        default=READABLE,
        metavar="N",
        help="the most literals in the formula, and steps in its derivation (default: %(default)s)",
    )
    return parser
