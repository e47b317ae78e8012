"""Hands a formula file to the reader of its format."""

from ..errors import shown
from ..flat import FlatFormula
from . import dimacs, formats, opb, qubo
from .source import FormatError, Origin, Source

FORMATS = ("wcnf", "cnf", "opb", "wbo", *qubo.FORMATS)


def load(
    path: Origin | Source,
    format: str | None = None,
    *,
    maximize: bool = False,
    keep_comments: bool = False,
) -> FlatFormula:
    if format is not None and format not in FORMATS:
        raise ValueError(f"a formula's format is one of {', '.join(FORMATS)}, not {shown(format)}")
    with Source.of(path) as source:
        found = format or marked_format(source)
        if found in qubo.FORMATS:
            return qubo.load(source, found, maximize=maximize)
        if maximize:
            cause = (
                "only a QUBO can be maximised. For a Biq Mac matrix or a COO with no header, give "
                "the format, or `--problem qubo`."
            )
            raise FormatError(source, None, cause)
        if found in ("opb", "wbo"):
            return opb.load(source, could_be_lp=could_be_lp(source, format))
        return dimacs.load(source, format, keep_comments=keep_comments)


def could_be_lp(source: Source, format: str | None) -> bool:
    """Whether a file that reads as OPB could be meant for lp_solve."""
    is_named = format is not None or source.suffix in ("opb", "wbo")
    return not is_named and not formats.has_opb_mark(source.head)


def qubo_format(source: Source) -> str:
    """The format of a file that is known to hold a QUBO."""
    if formats.is_qbsolv(source.head):
        return "qbsolv"
    lines = map(formats.words_of, source.head.splitlines())
    has_no_header = len(next(filter(None, lines), ())) == 3 and not formats.is_matrix(source.head)
    return "coo" if has_no_header or formats.is_coo(source.head) else "biqmac"


def marked_format(source: Source) -> str | None:
    """None for CNF and WCNF, whose reader also names the other formats that it stumbles over."""
    head, suffix = source.head, source.suffix
    if formats.is_pseudo_boolean(head):
        if suffix in ("opb", "wbo") or formats.has_opb_header(head):
            return "opb"
        if suffix != "lp" and formats.is_opb(head):
            return "opb"
        raise _refused(source, formats.LP_SOLVE)
    if formats.is_qbsolv(head):
        return "qbsolv"
    if formats.is_coo(head) or suffix == "coo":
        return "coo"
    if formats.is_wcsp(head):  # Its numbers could pass for clauses.
        raise _refused(source, formats.WCSP)
    is_starred = head.lstrip().startswith(b"*")
    if is_starred or (suffix in ("opb", "wbo") and b";" in head and b" 0\n" not in head):
        return "opb"  # Its reader tells best what is wrong.
    return None


def _refused(source: Source, found: str) -> FormatError:
    line = formats.first_data_line(source.head)
    return FormatError(source, line, formats.mistaken_for(found, "a formula"))
