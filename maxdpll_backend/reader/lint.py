"""Lint that leave a formula file readable, but as another formula than its author meant."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from .._kernel import ClauseList
from .formats import words_of

# Only blocks with an irregular line are examined. A file with more has such lines as its style.
_MOST_BLOCKS = 4
# A line this long that is among the longest was wrapped on purpose.
_WRAPPED_LENGTH, _LONGEST_WORD = 60, 12
_SAMPLED_CLAUSES = 2000


class _Slip(NamedTuple):
    line: int
    cause: str
    #: Whether a sound file would hardly have such a line.
    is_odd: bool
    #: It is odd too if this, which was read as a weight, could be a variable.
    variable: int | None = None


class Lint:
    """Lines that hold no single whole clause."""

    def __init__(self) -> None:
        self._found: list[_Slip] = []
        self._blocks = 0

    def examine(self, block: bytes, first_line: int, *, in_clause: bool, has_weights: bool) -> None:
        self._blocks += 1
        if self._blocks > _MOST_BLOCKS:
            return
        lines = [
            (number, words)
            for number, line in enumerate(block.split(b"\n"), first_line)
            if (words := words_of(line)) and words[0] not in (b"p", b"P") and b"=" not in line
        ]
        lengths = [len(b" ".join(words)) for _, words in lines]
        wrapped = max(_WRAPPED_LENGTH, max(lengths, default=0) - _LONGEST_WORD)
        for at, (number, words) in enumerate(lines):
            literals = words[has_weights and not in_clause :]
            if literals[-1:] != [b"0"]:
                following = lines[at + 1][1] if at + 1 < len(lines) else []
                is_odd = bool(literals) and lengths[at] < wrapped and _is_clause(following)
                if following:
                    self._found.append(_Slip(number, "seems to lack its closing 0", is_odd))
            elif b"0" in literals[:-1] and not in_clause:
                self._found.append(_zero_inside(number, literals))
            in_clause = literals[-1:] != [b"0"]

    def likely(self, variables: int, *, is_known_faulty: bool) -> str | None:
        """Names the first that looks like a slip. If the file is faulty, any does."""
        odd = [
            slip
            for slip in self._found
            if slip.is_odd or (slip.variable is not None and slip.variable <= variables + 1)
        ]
        for slip in odd or self._found[:is_known_faulty]:
            return f"line {slip.line} {slip.cause}"
        return None


def _is_clause(words: list[bytes]) -> bool:
    return len(words) - (words[-1:] == [b"0"]) > 1 and not words[0].startswith(b"-")


def _zero_inside(line: int, literals: list[bytes]) -> _Slip:
    cause = "seems to number variables from 0, but they start at 1 and a 0 ends a clause"
    rest = literals[literals.index(b"0") + 1 :]
    if literals[0] == b"0" or b"0" in rest[:2]:
        return _Slip(line, cause, is_odd=True)
    if rest.count(b"0") == 1 and re.fullmatch(rb"-?\d{1,9}", rest[0]):
        return _Slip(line, cause, rest[0].startswith(b"-"), abs(int(rest[0])))
    return _Slip(line, cause, is_odd=False)


def are_weights_literals(weights: Sequence[object], clauses: ClauseList) -> bool:
    """Whether they vary as a clause's first literal would, were the file a CNF."""
    sample = [each for each in weights[:_SAMPLED_CLAUSES] if type(each) is int and each]
    if len(sample) < min(len(weights), _SAMPLED_CLAUSES) or len(set(sample)) < 2:
        return False
    sizes = [abs(each) for each in weights if type(each) is int]
    largest, variables = max(sizes), clauses.largest_variable()
    repeats = sum(abs(w) in map(abs, row) for w, row in zip(sample, clauses, strict=False))
    reach = 2 * variables + 2 if min(sample) < 0 else variables + 1
    return variables <= 2 * largest + 2 and largest <= reach and 500 * repeats <= len(sample)
