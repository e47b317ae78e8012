"""The paper's notation, as text."""

from collections.abc import Iterable, Mapping
from decimal import Decimal

from ..digits import full_str
from ..weights import as_kind
from .clauses import Clause, Weight, Weighted

Names = Mapping[int, object]


class Notation:
    """Variable n is written xn, unless `names` has a name for it."""

    def __init__(self, names: Names | None = None) -> None:
        if names is not None and not isinstance(names, Mapping):
            raise TypeError("names maps variables to their names, as in {1: 'rain', 2: 'wind'}")
        self._names = names or {}

    def literal(self, literal: int) -> str:
        name = str(self._names.get(abs(literal), f"x{abs(literal)}"))
        # A line break or a terminal code in a name must not pass for part of the output.
        printable = "".join(c if c.isprintable() else repr(c)[1:-1] for c in name)
        return printable if literal > 0 else f"¬{printable}"

    def literals(self, literals: Iterable[int]) -> str:
        return ", ".join(map(self.literal, literals))

    def clause(self, clause: Clause) -> str:
        return " ∨ ".join(map(self.literal, clause)) or "□"

    def clauses(self, clauses: Iterable[Weighted], top: Weight) -> str:
        pairs = [f"({self.clause(clause)}, {weight_text(w, top)})" for clause, w in clauses]
        return "{" + ", ".join(pairs) + "}" if pairs else "∅"


def weight_text(weight: Weight, top: Weight | None = None) -> str:
    if weight == top:
        return "⊤"
    denominator = weight.denominator
    is_decimal = denominator > 1 and pow(10, denominator.bit_length(), denominator) == 0
    return full_str(as_kind(weight, Decimal) if is_decimal else weight)
