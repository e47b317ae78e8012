"""Names that the readers of LP and MPS files take for one name, and for nothing else."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Any

from ...errors import shown

_LONGEST = 200
_FORBIDDEN = {"lp": r"[^\w(),.#@$%&?{}|~!]", "mps": r"[^!#-&(-~]"}
# HiGHS reads a number from the start of a word such as `info`.
_MISREAD = {
    "lp": r"(?i)[^a-z_]|inf|nan|(m(in|ax)(imi[sz]e|imum)?|s\.?t\.?|subject|such|bounds?|free|end"
    r"|gen(erals?)?|int(egers?)?|bin(ary|aries)?|semis?|sos|lazy|user|pwlobj)$",
    "mps": r"(?i)[$*]|(name|rows|columns|rhs|ranges|bounds|endata|obj(sense?|name)|sos|sets"
    r"|[qc]section|qc?matrix|quadobj|indicators|gencons|lazycons|usercuts|m(in|ax)(imi[sz]e)?)$",
}


def distinct_names(names: Iterable[Any], format: str, taken: Iterable[str] = ()) -> list[str]:
    """Those that need no change have the first pick."""
    given = list(names)
    texts, used = [_legal(name, format) for name in given], set(taken)
    counts: dict[str, int] = {}
    for at in sorted(
        range(len(given)), key=lambda at: type(given[at]) is not str or texts[at] != given[at]
    ):
        text = texts[at]
        while texts[at] in used:
            counts[text] = counts.get(text, 1) + 1
            texts[at] = f"{text}_{counts[text]}"
        used.add(texts[at])
    return texts


def _legal(name: Any, format: str) -> str:
    text = unicodedata.normalize("NFKD", _text(name)[:_LONGEST])
    text = "".join(each for each in text if not unicodedata.combining(each))
    if format == "lp":
        text = text.replace("[", "(").replace("]", ")")
    text = re.sub(_FORBIDDEN[format], "_", text[:_LONGEST], flags=re.ASCII)
    return f"_{text}" if not text or re.match(_MISREAD[format], text) else text


def _text(name: Any) -> str:
    if isinstance(name, tuple) and len(name) > 1:
        return f"{_text(name[0])}({','.join(map(_text, name[1:]))})"
    return shown(name) if isinstance(name, int) else str(name)
