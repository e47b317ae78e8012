"""Pieces of error messages and warnings."""

import errno
import reprlib
import sys
import warnings
from types import FrameType

_brief = reprlib.Repr()
_brief.maxother = _brief.maxstring = 60


def shown(value: object) -> str:
    """The caller's value, short enough for a one-line message."""
    try:
        return printable(_brief.repr(value))
    except ValueError:  # Python refuses to print an integer of many thousand digits.
        return "a huge number"


def printable(text: str) -> str:
    """With escapes for line ends, control codes and invisible marks, which a terminal obeys."""
    if text.isprintable():
        return text
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)


def warn(message: str) -> None:
    """Points to the line that called into this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith(__package__):
        frame, level = frame.f_back, level + 1
    warnings.warn(printable(message), stacklevel=level)


def is_out_of_memory(error: BaseException) -> bool:
    """The system's loader has its own words for a module that finds no room."""
    if isinstance(error, SystemError):  # Python 3.11 says so if a call's frame finds none.
        return str(error) == "error return without exception set"
    if isinstance(error, OSError):
        return error.errno == errno.ENOMEM
    return isinstance(error, MemoryError) or (
        isinstance(error, ImportError)
        and any(words in str(error) for words in ("failed to map segment", "allocate memory"))
    )


class InternalError(RuntimeError):
    """A result failed its own check, so it is withheld."""

    def __str__(self) -> str:
        return f"{self.args[0]}. This is a bug in maxdpll-backend: please report it."
