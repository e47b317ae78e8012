"""Signs that a cell is not the one name that it was read as."""

import re
from collections.abc import Collection

from ...errors import shown

_IN_PROGRAMS = ("NA", "<NA>", "NaN", "nan", "NAN", "None", "NULL", "null", r"\N")
_IN_SPREADSHEETS = ("N/A", "n/a", "#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!")
#: What stands for an empty cell.
MISSING = frozenset(["", *_IN_PROGRAMS, *_IN_SPREADSHEETS])
_NUMERAL = re.compile(r"[-+$€£¥\s]*+\.?\d[\d.,\s'’]*+([eE][-+]?\d++)?\s*+[$€£¥]?")  # noqa: RUF001
_NUMPY_SCALAR = re.compile(r"\bnp\.\w++\(([^()]*+)\)")
_BRACKETS = (("(", ")"), ("[", "]"), ("{", "}"))
_WRAPPING = "()[]{}'\"‘’“”`,;:| "  # noqa: RUF001
_MARKUP = re.compile(r"\x1b\[[\d;]*+m|</?\w++>|\*\*")
_PUNCTUATION = re.compile(r"[][(){}<*'\"‘’“”`,;:|]")  # noqa: RUF001


def is_numeral(cell: str) -> bool:
    """Whether it is a number in any spelling, even an ambiguous one."""
    return bool(_NUMERAL.fullmatch(cell))


def without_numpy(text: str) -> str:
    """NumPy prints 3 as `np.int64(3)`."""
    return _NUMPY_SCALAR.sub(r"\1", text) if "np." in text else text


def odd_name(names: Collection[str], role: str) -> tuple[str, str] | None:
    """The first that seems to be an empty cell or a piece of a list, with the doubt."""
    for name in names:
        if name in MISSING:
            # Among codes such as EU and US, NA is one too.
            others = [other for other in names if other != name]
            if name != "NA" or not all(len(other) > 1 and other.isupper() for other in others):
                return name, f"{shown(name)} is read as a {role}, but may mark an empty cell"
        elif _PUNCTUATION.search(name):
            bare = _MARKUP.sub("", name).strip(_WRAPPING)
            # A prime makes a new name.
            if bare in names and name not in (bare, bare + "'"):
                return name, f"{shown(name)} and {shown(bare)} are read as two {role}s, not one"
            if any(name.count(one) != name.count(other) for one, other in _BRACKETS):
                return name, f"{shown(name)} is read as a {role}, but may be a piece of a list"
    return None
