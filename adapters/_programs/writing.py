"""A program of bounded integers and decimal numbers, as the lines of an LP or MPS file.

Each row is an equation, or has one limit.
"""

from collections.abc import Hashable, Iterator, Mapping
from decimal import Decimal

from ...digits import full_str
from ...weights import Exact, as_kind
from .naming import distinct_names
from .program import Program, Row

_TERMS_A_LINE, _LONG_LINE = 8, 240  # LP readers limit the length of a line.
_OBJECTIVE = "cost"


def lp_lines(program: Program) -> Iterator[str]:
    names, rows = _named(program, "lp")

    def terms(coefficients: Mapping[Hashable, Exact]) -> list[str]:
        # Not every reader takes an empty sum.
        listed = coefficients or dict.fromkeys(list(names)[:1], 0)
        return [f"{_number(each, '+')} {names[name]}" for name, each in listed.items()]

    used = set(program.objective).union(*(row.coefficients for row in program.rows))
    costs = program.objective | {name: 0 for name in names if name not in used}
    constant = [_number(program.constant, "+")] * bool(program.constant)
    yield "Minimize" if program.sense > 0 else "Maximize"
    yield f" {_OBJECTIVE}: {_wrapped(terms(costs) + constant)}"
    yield "Subject To"
    for name, row in rows:
        kind, side = _kind_and_side(row)
        relation = {"E": "=", "L": "<=", "G": ">="}[kind]
        yield f" {name}: {_wrapped(terms(row.coefficients))} {relation} {_number(side)}"
    ranges = {names[name]: (each.lower, each.upper) for name, each in program.columns.items()}
    if general := {name: ends for name, ends in ranges.items() if ends != (0, 1)}:
        yield "Bounds"
        for name, (lower, upper) in general.items():
            yield f" {_number(lower)} <= {name} <= {_number(upper)}"
        yield from ("General", f" {_wrapped(list(general))}")
    if binary := [name for name in ranges if name not in general]:
        yield from ("Binary", f" {_wrapped(binary)}")
    yield "End"


def mps_lines(program: Program) -> Iterator[str]:
    """The format is free, with the fixed one's columns as far as the names allow."""
    names, rows = _named(program, "mps")
    entries = {name: [(_OBJECTIVE, program.objective.get(name, 0))] for name in names}
    for row_name, row in rows:
        for name, each in row.coefficients.items():
            entries[name].append((row_name, each))
    yield "NAME          model"
    yield from ["OBJSENSE", "    MAX"] * (program.sense < 0)
    yield from ("ROWS", f" N  {_OBJECTIVE}")
    yield from (f" {_kind_and_side(row)[0]}  {name}" for name, row in rows)
    yield from ("COLUMNS", _fields("", "MARKER", "'MARKER'", "               'INTORG'"))
    for name, own in entries.items():
        for row_name, each in own if own[0][1] or len(own) == 1 else own[1:]:
            yield _fields("", names[name], row_name, _number(each))
    yield from (_fields("", "MARKER", "'MARKER'", "               'INTEND'"), "RHS")
    sides = [(name, _kind_and_side(row)[1]) for name, row in rows]
    for name, side in [(_OBJECTIVE, -program.constant), *sides]:
        if side:
            yield _fields("", "RHS", name, _number(side))
    yield "BOUNDS"
    for name, column in program.columns.items():
        if column.lower:
            yield _fields("LO", "BOUNDS", names[name], _number(column.lower))
        yield _fields("UP", "BOUNDS", names[name], _number(column.upper))
    yield "ENDATA"


def _named(program: Program, format: str) -> tuple[dict[Hashable, str], list[tuple[str, Row]]]:
    columns = distinct_names(program.columns, format)
    labels = (f"r{at}" if row.name is None else row.name for at, row in enumerate(program.rows, 1))
    rows = zip(distinct_names(labels, format, [_OBJECTIVE]), program.rows, strict=True)
    return dict(zip(program.columns, columns, strict=True)), list(rows)


def _kind_and_side(row: Row) -> tuple[str, Exact]:
    if row.lower is None:
        assert row.upper is not None
        return "L", row.upper
    return "G" if row.upper is None else "E", row.lower


def _number(value: Exact | None, sign: str = "") -> str:
    assert value is not None
    if value.denominator == 1:
        return sign * (value >= 0) + full_str(value.numerator)
    return format(as_kind(value, Decimal), f"{sign}f")


def _fields(kind: str, first: str, second: str, last: str) -> str:
    return f" {kind:2} {first:8}  {second:8}  {last}"


def _wrapped(words: list[str]) -> str:
    lines: list[list[str]] = []
    for word in words:
        is_full = not lines or len(lines[-1]) == _TERMS_A_LINE
        if is_full or sum(map(len, lines[-1])) + len(word) > _LONG_LINE:
            lines.append([])
        lines[-1].append(word)
    return "\n  ".join(map(" ".join, lines))
