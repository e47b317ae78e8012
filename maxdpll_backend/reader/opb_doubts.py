"""What the OPB reader takes in one way, though its author may have meant another."""

import re
from collections.abc import Collection

from ..errors import shown, warn
from .source import Source

_MINUS_BEFORE_NAME = re.compile(r"-[^\W\d]")
_NUMBER_THEN_MINUS = re.compile(r"(?<![^\s:])([-+]?[\d.]++)\s++-([^\W\d]\w*+)")
_JOINT = re.compile(r"[&|]++|(?<=\d)(?=x\d)")


def warn_of_minus_for_not(source: Source, statements: list[tuple[int, str]]) -> None:
    """DIMACS and the answers write the negation of x1 as `-x1`."""
    for line, statement in statements:
        if _MINUS_BEFORE_NAME.search(statement) and (term := _NUMBER_THEN_MINUS.search(statement)):
            negation = f"{term[1]} ~{term[2]}"
            warn(
                f"{source.name}, line {line}: {shown(term[0])} is read as a difference, but could "
                f"be {shown(negation)}. Put a blank after the minus, or negate with ~."
            )
            return


def warn_of_joined_names(
    source: Source, statements: list[tuple[int, str]], names: Collection[str]
) -> None:
    """Of one such as `x1x2` or `a&b`, whose parts are variables too."""
    for name in names:
        parts = _JOINT.split(name)
        if len(parts) > 1 and all(part in names for part in parts):
            line = next(line for line, statement in statements if name in statement)
            warn(
                f"{source.name}, line {line}: {shown(name)} is read as one variable, apart from "
                f"{shown(parts)}. For their product, put blanks between them."
            )
            return
