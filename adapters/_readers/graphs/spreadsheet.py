"""Edge lists saved from a spreadsheet or a data frame, with any names for nodes."""

import itertools
import re
from dataclasses import replace
from typing import Any

from ....errors import shown
from ....reader.source import FormatError
from ....reader.table import Table
from ....reader.words import WordError
from ..names import MISSING, is_numeral
from .builder import Builder, Text, matched_length
from .doubts import check_first_edge, check_nodes
from .layout import SAMPLED_ROWS, Layout, layout_of
from .matrices import matrix_in
from .networkx_lists import has_dicts, read_networkx
from .preamble import apply_preamble

_TUPLE = re.compile(r"\s*+[(\[{]([^][(){}]*+)[)\]}],?\s*+")


def read_spreadsheet(text: Text, delimiter: str | None = None) -> Any:
    if has_dicts(text):
        return read_networkx(text)
    text = _without_brackets(text)
    table = Table(text.source, text.lines, delimiter)
    rows = list(itertools.islice(table, SAMPLED_ROWS))
    if (graph := matrix_in(text, table, rows)) is not None:
        return graph
    layout, builder = layout_of(text, table, rows), Builder(text.needs, keeps_zeros=True)
    above = rows[layout.skipped - 1][0] if layout.skipped else 0
    # Files that were joined repeat their header.
    repeated = None if any(map(str.isdigit, layout.header)) else layout.header
    if not _read_plain(text.lines[above:], layout, table, builder):
        for line_number, cells in itertools.islice(table, layout.skipped, None):
            try:
                if cells != repeated:
                    _read_row(cells, layout, table, builder)
            except WordError as error:
                raise FormatError(text.source, line_number, str(error)) from None
    builder.check_repeats(text.source)
    check_nodes(text, builder)
    if not layout.header:
        is_counted = apply_preamble(text, rows[: layout.skipped], builder)
        if not is_counted and layout.ends == (0, 1):
            check_first_edge(text, rows[layout.skipped :], builder, table.delimiter)
    return builder.graph


def _without_brackets(text: Text) -> Text:
    """For a file of printed tuples, such as `('a', 'b')`."""
    if not all(_TUPLE.fullmatch(line) or line.lstrip()[:1] in "#" for line in text.lines):
        return text
    lines = [match[1] if (match := _TUPLE.fullmatch(line)) else "" for line in text.lines]
    if not any('"' in line for line in lines):
        lines = [re.sub(r"(?<![^\s,])'([^']*+)'(?![^\s,])", r'"\1"', line) for line in lines]
    return replace(text, lines=lines)


def _read_plain(lines: list[str], layout: Layout, table: Table, builder: Builder) -> bool:
    """All at once, if each line is two nodes and perhaps a weight, with no quotes."""
    if layout.ends != (0, 1) or layout.attributes not in ({}, {2: "weight"}):
        return False
    width, delimiter = 2 + len(layout.attributes), re.escape(table.delimiter)
    text = "\n".join(lines).rstrip("\n") + "\n"
    cell = f'[^\\s"#{delimiter}][^"\\n{delimiter}]*+'
    if matched_length(delimiter.join([cell] * width), text) < len(text):
        return False
    cells = list(map(str.strip, text[:-1].replace("\n", table.delimiter).split(table.delimiter)))
    if layout.header and not layout.header[0].isdigit() and layout.header[0] in cells:
        return False
    return bool(builder.plain_edges(cells, width, table.number))


def _read_row(cells: list[str], layout: Layout, table: Table, builder: Builder) -> None:
    width = 2 + len(layout.attributes)
    if len(cells) != width:
        # Between spaces, nothing shows which cell is missing.
        if any(cells[width:]) or (table.delimiter == " " and 1 < len(cells) < width):
            raise WordError(f"expected {width} cells, not {len(cells)}: {shown(cells)}")
        cells += [""] * (width - len(cells))
    one, other = cells[layout.ends[0]], cells[layout.ends[1]]
    if not (one and other):
        if not (one or other) or any(cells[at] for at, name in layout.attributes.items() if name):
            raise WordError(f"an edge needs two nodes, and this row is {shown(cells)}")
        builder.node(one or other)
        return
    attributes: dict[str, Any] = {}
    for at, name in layout.attributes.items():
        cell = cells[at]
        if name == "weight":
            if cell not in MISSING:
                attributes[name] = table.number(cell, "weight value")
            elif builder.needs.attribute(name):
                instead = f", only {shown(cell)}" * bool(cell)
                raise WordError(f"the edge {shown(one)}, {shown(other)} has no weight{instead}")
        elif name and cell:
            attributes[name] = _number_or_text(cell, table)
        elif name and name in (builder.needs.attributes or ()):
            raise WordError(f"the edge {shown(one)}, {shown(other)} has no {shown(name)}")
    builder.edge(one, other, attributes)


def _number_or_text(cell: str, table: Table) -> Any:
    """Text is refused only if the column is used as weights."""
    try:
        return table.number(cell, "value") if is_numeral(cell) else cell
    except WordError:
        return cell
