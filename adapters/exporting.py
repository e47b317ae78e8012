"""A problem as a file for other solvers: WCNF in both formats, OPB, LP and MPS."""

import os
from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from .._formula.linear import LinearProgram
from .._formula.original import GivenFormula
from .._formula.positive import positive_weights
from ..digits import full_repr, full_str
from ..errors import shown, warn
from ..layout import are_soft
from ..weights import Exact, as_kind, decimal_places
from ._formulas.wcnf import formula_of, hard_clauses, wcnf_lines, wcnf_of
from ._programs.program import Program
from ._programs.stating import decimal_factor, formula_program, model_program
from ._programs.writing import lp_lines, mps_lines
from .modelling.model import Model

# The bits of the whole numbers that a signed 64-bit integer holds, and a double.
_INTEGER_BITS, _DOUBLE_BITS = 63, 53
# By default SCIP reads a smaller coefficient as 0, and a larger one as infinite.
_LEAST_COEFFICIENT, _INFINITE_COEFFICIENT = Decimal("1e-9"), Decimal("1e20")


class Scaling(NamedTuple):
    """The problem's cost is the file's cost times `factor`, plus `offset`."""

    factor: Exact = 1
    offset: Exact = 0

    def __str__(self) -> str:
        return f"original cost = cost here * {full_str(self.factor)} + {full_str(self.offset)}"

    def __repr__(self) -> str:
        return f"Scaling(factor={full_repr(self.factor)}, offset={full_repr(self.offset)})"


def export(problem: Any, path: Any, format: str | None = None) -> Scaling:
    """Writes a formula or a `Model` to a path or an open text file.

    `format` is "wcnf" (of 2022), "old-wcnf", "opb", "lp" or "mps", by default the path's suffix.
    The last two keep a model's names, sense and constant. Otherwise variables keep their numbers.
    Weights that a format cannot hold are scaled or shifted, as a comment and the result say.
    Numbers that are too long for the format's usual readers get a warning.

    >>> import sys
    >>> from pysat.formula import CNF
    >>> export(CNF(from_clauses=[[1, -2]]), sys.stdout, "wcnf")
    1 1 -2 0
    Scaling(factor=1, offset=0)
    """
    is_path = isinstance(path, str | os.PathLike)
    if not is_path and not hasattr(path, "write"):
        raise TypeError(f"expected a path or an open text file, not {shown(path)}")
    if format is None:
        format = Path(path).suffix[1:].lower() if is_path else "wcnf"
    if format not in _WRITERS:
        raise ValueError(f"format is one of {', '.join(_WRITERS)}, not {shown(format)}")
    if isinstance(problem, Model) and format in ("lp", "mps"):
        lines, scaling = _model(problem, format)
    else:
        lines, scaling = _WRITERS[format](GivenFormula(formula_of(problem)))
    text = "".join(f"{line}\n" for line in lines)
    if is_path:
        Path(path).write_text(text, encoding="ascii", newline="\n")
    else:
        path.write(text)
    return scaling


def _wcnf(given: GivenFormula, header: bool) -> tuple[Iterable[str], Scaling]:
    """Only clauses, and only whole positive weights."""
    if header:
        given.layout = None
    wcnf = wcnf_of(hard_clauses(given), [], [], variables=given.declared)
    positive = positive_weights(given, wcnf.nv)
    wcnf.nv += len(positive.satisfiers)
    wcnf.hard += positive.hard
    wcnf.soft, wcnf.wght = positive.soft.rows(), positive.weights
    wcnf.topw = 1 + sum(wcnf.wght)
    _warn_of_bits(wcnf.topw.bit_length(), _INTEGER_BITS, "most Max-SAT solvers")
    scaling = Scaling(_reciprocal(given.weights.unit.denominator), positive.offset or 0)
    lines = list(wcnf_lines(wcnf, header=header))
    if positive.layout is not None:  # So that a proof fits this file too.
        kinds = iter(lines[: len(wcnf.hard)]), iter(lines[len(wcnf.hard) :])
        lines = [next(kinds[is_soft]) for is_soft in are_soft(positive.layout)]
    return [*_comment("c", scaling), *lines], scaling


def _opb(given: GivenFormula) -> tuple[Iterable[str], Scaling]:
    program, unit = LinearProgram(given).drop_constants(), given.weights.unit
    scaling = Scaling(_reciprocal(unit.denominator))

    def terms(coefficients: dict[int, int], factor: int) -> str:
        return " ".join(
            f"{'+' * (weight * factor >= 0)}{full_str(weight * factor)} x{variable}"
            for variable, weight in coefficients.items()
        )

    bits = max(_objective_bits(program, unit.numerator), _row_bits(program))
    if bits > _INTEGER_BITS:
        _warn_of_bits(bits, _INTEGER_BITS, "solvers with 64-bit integers")
    else:
        _warn_of_bits(bits, _DOUBLE_BITS, "solvers that compute in floating point")
    return [
        f"* #variable= {program.variables} #constraint= {len(program.rows)} #equal= 0 "
        f"intsize= {bits}",
        *_comment("*", scaling),
        f"min: {terms(program.objective, unit.numerator)} ;",
        *(f"{terms(row.coefficients, -1)} >= {full_str(-row.bound)} ;" for row in program.rows),
    ], scaling


def _program(given: GivenFormula, format: str) -> tuple[Iterable[str], Scaling]:
    unit = given.weights.unit
    scale = 1 if decimal_places(unit) is not None else unit.denominator
    program = formula_program(LinearProgram(given).drop_constants(), unit * scale, {})
    scaling = Scaling(_reciprocal(scale))
    return _program_lines(program, format, scaling), scaling


def _model(model: Model, format: str) -> tuple[Iterable[str], Scaling]:
    """The file has the model's own objective, and the scaling still leads to its formula's cost."""
    program = model_program(model._contents)
    scale = decimal_factor([program.constant, *program.objective.values()])
    program.objective = {name: each * scale for name, each in program.objective.items() if each}
    program.constant *= scale
    with model._solving(is_exported=True) as solving:
        solving.translation.catch_up()
        scaling = Scaling(program.sense * _reciprocal(scale), -solving.translation.offset)
    return _program_lines(program, format, Scaling(_reciprocal(scale))), scaling


def _program_lines(program: Program, format: str, scaling: Scaling) -> list[str]:
    _warn_of_doubles(program)
    mark, lines = ("\\", lp_lines) if format == "lp" else ("*", mps_lines)
    return [*_comment(mark, scaling), *lines(program)]


def _objective_bits(program: LinearProgram, factor: int) -> int:
    return (factor * sum(map(abs, program.objective.values()))).bit_length()


def _row_bits(program: LinearProgram) -> int:
    """Those of the largest sum of a row's numbers, without their signs."""
    sums = (abs(row.bound) + sum(map(abs, row.coefficients.values())) for row in program.rows)
    return max(sums).bit_length()


def _warn_of_bits(bits: int, most: int, readers: str) -> None:
    if bits > most:
        warn(
            f"the exported numbers add up to {bits} bits, but {readers} hold {most}, and may "
            "refuse the file or give a wrong answer. Round the weights to fewer digits."
        )


def _warn_of_doubles(program: Program) -> None:
    sums = [[*program.objective.values(), program.constant]]
    sums += [[*row.coefficients.values(), row.lower or row.upper or 0] for row in program.rows]
    fractions = (each for numbers in sums[1:] for each in numbers if each.denominator > 1)
    for number in filter(None, dict.fromkeys([*sums[0], *fractions])):
        size = as_kind(max(number, -number), Decimal)
        is_in_range = _LEAST_COEFFICIENT < size < _INFINITE_COEFFICIENT
        if not is_in_range or Decimal(repr(float(size))) != size:
            warn(
                f"LP readers compute in floating point, and cannot hold the exported coefficient "
                f"{size:.20g}. Scale or round the weights."
            )
            return
    sums += [[column.lower or 0, column.upper or 0] for column in program.columns.values()]
    # Decimals that came from doubles lose nothing more, but whole sums are expected to be exact.
    whole = (numbers for numbers in sums if all(each.denominator == 1 for each in numbers))
    largest = max((sum(abs(each.numerator) for each in numbers) for numbers in whole), default=0)
    _warn_of_bits(largest.bit_length(), _DOUBLE_BITS, "LP readers")


def _reciprocal(number: int) -> Exact:
    return 1 if number == 1 else Fraction(1, number)


def _comment(mark: str, scaling: Scaling) -> list[str]:
    return [] if scaling == Scaling() else [f"{mark} {scaling}"]


_WRITERS: dict[str, Callable[[GivenFormula], tuple[Iterable[str], Scaling]]] = {
    "wcnf": lambda given: _wcnf(given, header=False),
    "old-wcnf": lambda given: _wcnf(given, header=True),
    "opb": _opb,
    "lp": lambda given: _program(given, "lp"),
    "mps": lambda given: _program(given, "mps"),
}
