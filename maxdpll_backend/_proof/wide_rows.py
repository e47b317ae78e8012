"""Rows whose numbers are too long for the kernel, split by digits with steps that a proof shows."""

from collections.abc import Callable

from .._formula.encodings import DIGIT, LARGEST_ROW, Carried, Terms
from ..digits import full_str


def split_row(
    terms: Terms, bound: int, fresh: Callable[[], int], name_of: Callable[[int], str]
) -> tuple[list[tuple[Terms, int]], list[str]]:
    """Rows that the kernel takes, and the rules that derive them. Each adds one constraint."""

    def at_most(row: Terms, most: int) -> str:
        negated = (f"{full_str(-w)} {'~' * (x < 0)}{name_of(abs(x))}" for x, w in row)
        return f"{' '.join(negated)} >= {full_str(-most)}"

    rows = []
    rules: list[str] = []
    while sum(weight for _, weight in terms) >= LARGEST_ROW:
        if not rules:
            rules.append(f"ia {at_most(terms, bound)}")
        carried = Carried.of(terms, bound, fresh)
        rest, least = list(carried.low), carried.low_bound + 1 - DIGIT
        # From its highest bit down, the carry is the least that leaves the low digits in bounds.
        for bit, weight in reversed(carried.carry):
            rest.append((bit, -DIGIT * weight))
            too_much = at_most([(x, -w) for x, w in rest], -least)
            too_little = at_most(rest, carried.low_bound + DIGIT * (weight - 1))
            rules += [
                f"red {too_much} : {name_of(bit)} -> 0",
                f"red {too_little} : {name_of(bit)} -> 1",
            ]
        added = f"{-1 - 2 * len(carried.carry)} -2 +" if carried.carry else "-1"
        rules.append(f"pol {added} {DIGIT} d")
        rows.append(carried.low_row())
        terms, bound = carried.high + carried.carry, bound // DIGIT
    return [*rows, (terms, bound)], rules
