"""One edge on each line, in words: SNAP's edge lists, and those of rudy (Biq Mac, Gset)."""

import itertools
from dataclasses import replace
from typing import Any

from ....reader.source import FormatError
from ....reader.words import WordError, integer
from .builder import Builder, Text, quoted
from .doubts import check_first_edge, check_nodes
from .layout import SAMPLED_ROWS, is_bare, usual_width
from .networkx_lists import has_dicts, read_networkx
from .spreadsheet import read_spreadsheet

COMMENTS = "#%"


def read_edge_list(text: Text) -> Any:
    if has_dicts(text):
        return read_networkx(text)
    rows = list(itertools.islice(text.rows(), SAMPLED_ROWS))
    if any(word[0] == '"' for _, words in rows for word in words) or not is_bare(text, rows):
        lines = [""] * len(text.lines)
        for line_number, words in text.rows():
            lines[line_number - 1] = " ".join(words)
        return read_spreadsheet(replace(text, lines=lines), " ")
    builder = Builder(text.needs)
    width = usual_width([words for _, words in rows])

    def take(words: list[str]) -> None:
        if len(words) != width:
            raise WordError(f"expected {width} columns as on other lines, not {quoted(words)}")
        builder.listed_edge(words)

    text.each(take, COMMENTS, builder)
    builder.check_repeats(text.source)
    # A data frame is often saved with tabs, but never below a comment.
    is_tabbed = bool(rows) and rows[0][0] == 1 and "\t" in text.lines[0]
    check_first_edge(text, rows, builder, "\t" if is_tabbed else " ")
    check_nodes(text, builder)
    return builder.graph


def read_rudy(text: Text) -> Any:
    builder = Builder(text.needs)
    promised = width = 0

    def take(words: list[str]) -> None:
        nonlocal promised, width
        if builder.count is not None:
            width = width or len(words)
            if len(words) < width:
                raise WordError(f"expected `NODE NODE WEIGHT`, not {quoted(words)}")
            builder.listed_edge(words)
        elif len(words) == 2:
            builder.declare(words[0])
            promised = integer(words[1], "count of edges")
        else:
            raise WordError(f"expected the header `NODES EDGES`, not {quoted(words)}")

    text.each(take, COMMENTS + "c", builder)
    if builder.count is None:
        raise FormatError(text.source, None, "there is no header `NODES EDGES`")
    builder.check_edge_count(text.source, promised)
    builder.check_repeats(text.source)
    return builder.graph
