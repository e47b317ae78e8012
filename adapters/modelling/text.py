"""Expressions as short text. It knows a node only by its attributes."""

from collections.abc import Sequence
from typing import Any

from ...errors import shown
from ...weights import Exact

_SHOWN_DEPTH = 5
_SHOWN_PARTS = 6


def number_text(number: Exact) -> str:
    try:
        return str(number)
    except ValueError:  # Python refuses to print many thousand digits.
        return shown(number)


def name_text(name: Any) -> str:
    return name if isinstance(name, str) else repr(name)


def call_text(function: str, arguments: Sequence[Any]) -> str:
    texts = [
        text_of(each, 2) if hasattr(each, "_parts") else shown(each)
        for each in arguments[:_SHOWN_PARTS]
    ]
    return f"{function}({', '.join(texts + ['...'] * (len(arguments) > _SHOWN_PARTS))})"


def text_of(node: Any, depth: int = _SHOWN_DEPTH) -> str:
    def operand(part: Any) -> str:
        text = text_of(part, depth - 1)
        is_single = part._relation() is None and (len(part._parts) < 2 or part._title() is not None)
        is_sum_in_sum = part._symbol == " + " and node._symbol in (" + ", " <= ")
        return text if is_single or text == "..." or is_sum_in_sum else f"({text})"

    if (own := node._relation() or node._title()) is not None:
        return str(own)
    if not node._parts:
        return "0" if node._symbol == " + " else str(node._is_conjunction)
    if node._is_scaled and node._parts[0]._is_conjunction and not node._parts[0]._parts:
        return number_text(node.factor)
    if not depth:
        return "..."
    if node._is_scaled:
        return f"{number_text(node.factor)} * {operand(node._parts[0])}"
    if node._symbol == "~":
        return f"~{operand(node._parts[0])}"
    texts = [operand(part) for part in node._parts[:_SHOWN_PARTS]]
    return str(node._symbol.join(texts + ["..."] * (len(node._parts) > _SHOWN_PARTS)))
