"""What networkx's `write_edgelist` writes: two nodes and a dict, with any delimiter."""

import ast
import itertools
import re
from typing import Any

from ....errors import shown
from ....reader.source import FormatError
from ....reader.words import WordError, number
from ..names import without_numpy
from .builder import Builder, Text
from .doubts import check_nodes

_SAMPLED_LINES = 200
_DICT = re.compile(r"[\s,;|]\{(\}|\s*+['\"])")
# A tuple, such as a node of a grid, is one name.
_CELLS = {mark: re.compile(rf"(?:\([^()]*+\)|[^{mark}])++") for mark in (r"\s", *",;|\t")}


def has_dicts(text: Text) -> bool:
    return any(
        words[-1][-1] == "}" and _DICT.search(text.lines[line_number - 1])
        for line_number, words in itertools.islice(text.rows(), _SAMPLED_LINES)
    )


def read_networkx(text: Text) -> Any:
    builder = Builder(text.needs)
    for line_number, line in enumerate(text.lines, 1):
        if line.lstrip()[:1] not in "#%":
            try:
                _read_edge(line, builder)
            except WordError as error:
                raise FormatError(text.source, line_number, str(error)) from None
    builder.check_repeats(text.source)
    check_nodes(text, builder)
    return builder.graph


def _read_edge(line: str, builder: Builder) -> None:
    match = _DICT.search(line)
    if match is None:
        builder.listed_edge(line.partition(" #")[0].split())
        return
    head, mark = line[: match.start() + 1].rstrip(" "), r"\s"
    if head[-1:] in _CELLS:
        mark = head[-1]
    ends = head.split() if mark == r"\s" and "(" not in head else _CELLS[mark].findall(head)
    if len(ends) != 2:
        raise WordError(
            f"expected two nodes before the dict, not {shown(head)}. Names with spaces need "
            "another delimiter."
        )
    builder.edge(ends[0].strip(), ends[1].strip(), _attributes(line[match.start() + 1 :], builder))


def _attributes(text: str, builder: Builder) -> dict[str, Any]:
    if text == "{}":
        return {}
    try:
        attributes = dict(ast.literal_eval(without_numpy(text).strip()))
    except (TypeError, ValueError, SyntaxError, RecursionError, MemoryError):
        if builder.needs.attributes == frozenset() and text.rstrip().endswith("}"):
            return {}
        raise WordError(f"expected a dict of plain values, not {shown(text)}") from None
    if builder.needs.attribute("weight") and isinstance(weight := attributes.get("weight"), str):
        attributes["weight"] = number(weight, "weight value")
    return attributes
