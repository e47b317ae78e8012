"""The goods in each cell, parted and counted in the one way that fits the whole column."""

import functools
import re
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from ....errors import shown
from ....reader.words import WordError
from ..names import without_numpy


class Entry(NamedTuple):
    good: str
    #: As it is written, if it is.
    units: str | None = None
    #: A name in quotes is beyond doubt.
    is_quoted: bool = False
    #: The name together with its count.
    text: str = ""


#: Takes the position of a cell, and what is doubtful about it.
Doubt = Callable[[int, str], None]

_SEPARATORS = ";|,+"
_COUNT = r"([-+]?[\d.]++)"
_COUNT_FIRST = re.compile(rf"{_COUNT}\s*+(?:[*×]|x\s)\s*+(.+)")
_COUNT_LAST = re.compile(rf"(?:[:=*×]|\sx|\([x×])\s*+{_COUNT}\)?$")
# After such a name, x2 is the next one, as in `x1 x2`.
_VARIABLE = r"[a-z]\d\d?"
_TIME_OF_DAY = re.compile(r"(?<![^\W_])\d{1,2}:\d\d$")
_COLLECTION = re.compile(r"(?:frozenset|set|list|tuple|array|Counter|c)\((.*)\)", re.DOTALL)
# Any other class around a list, as in `Index(['a', 'b'], dtype='object')`.
_WRAPPED_LIST = re.compile(r"[\w.]++\((\[[^][]*+\])(?:, \w++=[^,]+)*\)")
_QUOTED = r"""(?:'((?:[^'\\]|\\.)*+)'|"((?:[^"\\]|\\.)*+)")"""
_QUOTED_ENTRY = re.compile(rf"{_QUOTED}(?:\s*+[:=]\s*+{_COUNT})?(?:[\s,;|+]++|$)")
_BRACKETED = r"\([^()]*+\)|\[[^][]*+\]"
_JOINING = ("and", "or", "with", "plus", "&", "/", "-")
# Where spaces part goods, a name still keeps its count, its brackets and what is joined to it.
_SPACED_NAME = (
    rf"(?:[\d.]++\s*+[*×]\s*+|\d++\s?x\s++)?"
    rf"(?:{_VARIABLE}(?!\S)|[^\s:=*×]++(?:\s++x\s?\d++(?!\S))?|\S)"
    rf"(?:\s*+[:=*×]\s*+[-+]?[\d.]++|\s*+(?:{_BRACKETED})|\S)*+"
)
_SPACED = re.compile(rf"{_SPACED_NAME}(?:\s++(?i:{'|'.join(_JOINING)})\s++{_SPACED_NAME})*+")
_BINDING = re.compile(rf"(?i)[:=*×x(\[]|\s(?:{'|'.join(_JOINING)})\s")


class CellError(WordError):
    def __init__(self, position: int, cause: str) -> None:
        super().__init__(cause)
        self.position = position


def bundles_in(cells: list[str], separator: str | None, doubt: Doubt) -> list[list[Entry]]:
    """Collections that a program printed, such as `['a', 'b']`, bring their own separator."""
    printed = {}
    for position, cell in enumerate(cells):
        try:
            if (entries := _collection(cell)) is not None:
                printed[position] = entries
        except WordError as error:
            if separator is None:
                raise CellError(position, str(error)) from None
    if any(cells[position].startswith("c(") for position in printed):
        for position, cell in enumerate(cells):
            if re.fullmatch(r"\d++:\d++", cell):
                cause = f"{shown(cell)} could be R's range of goods, or a good and its units"
                raise CellError(position, cause)
    typed = {position: cell for position, cell in enumerate(cells) if position not in printed}
    splitter: Callable[[str], list[str]]
    if separator:
        splitter = re.compile(re.escape(separator)).split
    else:
        splitter = _splitter(_separator(typed, doubt))
    return [
        printed[position] if position in printed else _entries(splitter(cell))
        for position, cell in enumerate(cells)
    ]


@functools.lru_cache(maxsize=4096)
def entry_of(text: str) -> Entry:
    if match := _COUNT_FIRST.fullmatch(text):
        return Entry(match[2], match[1], text=text)
    match = _COUNT_LAST.search(text)
    if match and match.start() and not _TIME_OF_DAY.search(text):
        good = text[: match.start()].rstrip()
        is_variable = match[0][0].isspace() and re.search(rf"\b{_VARIABLE}$", good)
        if match[0].endswith(")") == match[0].startswith("(") and not is_variable:
            return Entry(good, match[1], text=text)
    return Entry(text, text=text)


def _entries(parts: list[str]) -> list[Entry]:
    return [entry_of(text) for part in parts if (text := part.strip())]


def _collection(cell: str) -> list[Entry] | None:
    if cell[-1] not in ")]}" and cell[0] not in "'\"":
        return None
    text = inner = without_numpy(cell)
    if call := _WRAPPED_LIST.fullmatch(text) or _COLLECTION.fullmatch(text):
        inner = call[1].strip()
    if inner[:1] + inner[-1:] in ("()", "[]", "{}"):
        inner = inner[1:-1].strip()
    entries, end = [], 0
    while match := _QUOTED_ENTRY.match(inner, end):
        name = re.sub(r"\\([\\'\"])", r"\1", match[1] or match[2] or "").strip()
        entry = Entry(name, match[3]) if match[3] else entry_of(name)
        entries += [entry._replace(is_quoted=True)] * bool(name)
        end = match.end()
    if end == len(inner):
        return entries
    if inner == text:
        return None
    if entries or inner[0] in "([{":
        raise WordError(f"expected a list of names, or a dict of quantities, not {shown(cell)}")
    if re.search(r"[][(){}]", inner):
        return None
    is_array = re.fullmatch(r"[\d.\s]++", inner)
    return _entries(inner.split() if is_array else re.split(r"[,;|\n]", inner))


def _splitter(mark: str) -> Callable[[str], list[str]]:
    """A mark within brackets is part of a name, as the signs of `C++` are."""
    if mark == " ":
        return _spaced
    if mark == "+":
        return re.compile(rf"(?:{_BRACKETED}|\+\++|\+$|[^+])++").findall
    return re.compile(rf"(?:{_BRACKETED}|[^{mark}\n])++").findall


def _spaced(cell: str) -> list[str]:
    words = cell.split()
    return _SPACED.findall(" ".join(words)) if _BINDING.search(cell) else words


def _separator(cells: dict[int, str], doubt: Doubt) -> str:
    text = re.sub(_BRACKETED, "()", "\n".join(cells.values()))
    for mark in _SEPARATORS:
        if mark in text and (mark != "+" or re.search(r"[^+\n]\+[^+\n]", text)):
            return mark
    return " " if _do_spaces_part(cells, doubt) else "\n"


def _do_spaces_part(cells: dict[int, str], doubt: Doubt) -> bool:
    """They may be part of a name, as in `lot 1`."""
    lists: dict[tuple[str, ...], int] = {}
    for position, cell in cells.items():
        entries = _entries(_spaced(cell))
        if any(entry.units and entry.text[0] == entry.good[0] for entry in entries[:-1]):
            return True
        lists.setdefault(tuple(entry.good for entry in entries), position)
    alone = {words[0] for words in lists if len(words) == 1}
    # What may be a name and its count is examined later.
    lists = {words: at for words, at in lists.items() if not _may_be_counted(words, alone)}
    uses = Counter(word for words in lists for word in set(words))
    if all(uses[word] == 1 for words in lists if len(words) > 1 for word in words):
        # No two different cells share a word, so both readings have the same winners.
        return False
    example = max(
        sorted(lists),
        key=lambda words: (len(words) > 1, max(map(uses.__getitem__, words), default=0)),
    )
    advice = "Part goods with `;`, or end one cell with `;` if each is a single good"
    leading = {word for words in lists for word in words[:-1]}
    if alone >= uses.keys():
        return True
    if any(word in leading for words in lists for word in words[1:]):
        are_codes = all(len(word) < 3 or word[-1].isdigit() for word in uses)
        if not are_codes and 2 * sum(count > 1 for count in uses.values()) < len(uses):
            doubt(lists[example], f"{shown(' '.join(example))} is read as several goods. {advice}.")
        return True
    raise CellError(
        lists[example],
        f"{shown(' '.join(example))} could be one good or several. {advice}, or pass "
        "separator=' '.",
    )


def _may_be_counted(words: tuple[str, ...], alone: set[str]) -> bool:
    if len(words) != 2 or (words[0] in alone and words[1] in alone):
        return False
    is_count = [bool(re.fullmatch(r"X?\d++", word)) for word in words]
    return is_count == [True, False] or (is_count == [False, True] and words[0] in alone)
