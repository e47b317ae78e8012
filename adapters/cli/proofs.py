"""With `--proof`: says what the checker needs, where the input as it stands will not do."""

import dataclasses
import os
from pathlib import Path

from ..._formula.original import GivenFormula
from ..._proof.spelling import first_foreign_line
from ..._proof.statement import users_file_fits
from ...errors import warn
from ...flat import FlatFormula
from ...reader.compression import chunks_of, compression_of
from ...reader.source import name_of


def checkable(formula: FlatFormula, path: str) -> FlatFormula:
    """The formula, tied to a file that the checker can read."""
    exported = "formula.opb" if formula.atms else "formula.wcnf"
    advice = f'The proof is for the file that Python writes with export(read(FILE), "{exported}").'
    if formula._layout is None or not users_file_fits(GivenFormula(formula)):
        warn(f"VeriPB reads only the WCNF of 2022 and linear OPB, with whole numbers. {advice}")
        return formula
    if path == "-" or not os.path.isfile(path):  # A pipe cannot be read again.
        return formula
    format = formula._layout["format"]
    if (line := first_foreign_line(path, format)) is not None:
        warn(f"{name_of(path)}, line {line}: VeriPB may not read this as we do. {advice}")
        # An export keeps the order of a WCNF file, but not the names and rows of an OPB file.
        return formula if format == "wcnf" else dataclasses.replace(formula, _layout=None)
    _warn_of_packaging(Path(path), format)
    return formula


def _warn_of_packaging(path: Path, format: str) -> None:
    with path.open("rb") as file:
        if compression_of(next(chunks_of(file), b"")) is not None:
            warn(f"{name_of(path)}: VeriPB reads no compressed file, so unpack it for the check.")
            path = path.with_suffix("")
    if format != {".wcnf": "wcnf", ".cnf": "cnf"}.get(path.suffix, "opb"):
        warn(f"{name_of(path)}: VeriPB goes by a name's ending, so give it the flag --{format}.")
