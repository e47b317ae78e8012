"""Whether the checker can read a file as it is spelt: our readers forgive far more than it does.

It refuses most other spellings. But it silently drops a second constraint on a line, and all
from the first line that is no UTF-8, and it takes the literals 2, +2 and 02 for three variables.
"""

import codecs
import re
from collections.abc import Iterator

from ..reader.compression import chunks_of, decompressed
from ..reader.opb import CHECKERS_NAME

_GAP = r"[ \t]*+"
_REMARK = r"[^\r\udc80-\udcff]*+"
_NUMBER = rf"[+-]?\d++{_GAP}"
_TERMS = rf"(?:{_NUMBER}(?:~{_GAP})?{CHECKERS_NAME.pattern}{_GAP})*+"
_LABEL = rf"@[\w^\[\]{{}}]++{_GAP}"
_OBJECTIVE = rf"(?:min|max):{_GAP}{_TERMS}(?:(?:{_NUMBER})?;)?"
_CONSTRAINT = rf"(?:{_TERMS}[<>]?|{_LABEL}{_TERMS}[<>])={_GAP}{_NUMBER};"
_WORD = r"(?:-?[1-9]\d*+|0|h)(?![^ \t\r])"
_LINES = {
    "wcnf": rf"{_GAP}(?:{_WORD}{_GAP})*+(?:c{_REMARK})?\r?",
    "opb": rf"{_GAP}(?:{_OBJECTIVE}|{_CONSTRAINT})?{_GAP}(?:\*{_REMARK})?\r?",
}


def first_foreign_line(path: str, format: str) -> int | None:
    """Its number from 1, once the file is decompressed. The file has been read before."""
    is_plain = re.compile(_LINES[format], re.ASCII).fullmatch
    with open(path, "rb") as file:
        lines = _lines(decompressed(chunks_of(file), limited=iter))
        return next((number for number, line in enumerate(lines, 1) if not is_plain(line)), None)


def _lines(chunks: Iterator[bytes]) -> Iterator[str]:
    unfinished: list[str] = []
    for text in codecs.iterdecode(chunks, "utf-8", "surrogateescape"):
        before, line_end, after = text.rpartition("\n")
        if line_end:
            yield from "".join([*unfinished, before]).split("\n")
            unfinished.clear()
        unfinished.append(after)
    yield "".join(unfinished)
