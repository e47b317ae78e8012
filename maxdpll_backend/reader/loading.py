"""Hands a formula file to the reader of its format."""

from ..errors import shown
from ..flat import FlatFormula
from . import dimacs, opb, qubo
from .formats import is_opb, is_qbsolv
from .source import Origin, Source

FORMATS = ("wcnf", "cnf", "opb", "qbsolv", "biqmac")


def load(
    path: Origin | Source, format: str | None = None, *, keep_comments: bool = False
) -> FlatFormula:
    if format is not None and format not in FORMATS:
        raise ValueError(f"a formula's format is one of {', '.join(FORMATS)}, not {shown(format)}")
    with Source.of(path) as source:
        if format == "opb" or (format is None and is_opb(source.head)):
            return opb.load(source)
        if format in ("qbsolv", "biqmac") or (format is None and is_qbsolv(source.head)):
            return qubo.load(source, is_qbsolv=format != "biqmac")
        return dimacs.load(source, format, keep_comments=keep_comments)
