"""The numbers and names in a file, however spelled. Errors give the cause, not the place."""

import functools
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import cast

from ..errors import shown, warn
from ..limits import MAX_VARIABLES, MAX_WEIGHT_DIGITS
from ..weights import Exact, as_kind
from .formats import format_of, mistaken_for
from .source import FormatError, Source

Weight = int | Decimal | Fraction

_DIGITS = r"[0-9]++(?:_[0-9]++)*+"
_DECIMAL = re.compile(rf"[-+]?(?:{_DIGITS}\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?([0-9]++))?")
_PLAIN = re.compile(r"-?[0-9]++(\.[0-9]*[1-9])?")
_FRACTION = re.compile(r"[-+]?[0-9]++/0*+[0-9]++")
_GROUPED = re.compile(r"[-+]?[0-9.]*+(?:[,'’\s][0-9.]++)++")  # noqa: RUF001
_PADDING = re.compile(r"(?<![0-9.])0+(?=[0-9])")


class WordError(Exception):
    """Its message is the cause. The reader adds the file and the line."""


def refusal(
    source: Source, line: int | None, error: WordError, wanted: str, *own: str
) -> FormatError:
    """Names the file's format instead, if it is another than those with `own` in their names."""
    found = format_of(source.head)
    if found is None or any(name in found for name in own):
        return FormatError(source, line, str(error))
    return FormatError(source, line, mistaken_for(found, wanted))


@functools.lru_cache(maxsize=4096)
def number(word: str, role: str = "weight") -> Weight:
    """The exact value, which is an int if it is whole."""
    if len(word) < 40 and (plain := _PLAIN.fullmatch(word)):
        return Decimal(word) if plain[1] else int(word)
    if len(word) > 2 * MAX_WEIGHT_DIGITS + 2:
        raise _too_long(word, role) if _DECIMAL.fullmatch(word) else _no_number(word, role)
    value: Decimal | Fraction
    if match := _DECIMAL.fullmatch(word):
        if match[1] and int(match[1]) > 3 * MAX_WEIGHT_DIGITS:
            raise _too_long(word, role)
        value = Decimal(word)
        _, digits, exponent = value.as_tuple()
        if max(len(digits), -int(exponent), value.adjusted() + 1) > MAX_WEIGHT_DIGITS:
            raise _too_long(word, role)
    elif _FRACTION.fullmatch(word):
        if max(map(len, word.split("/"))) > MAX_WEIGHT_DIGITS:
            raise _too_long(word, role)
        value = Fraction(word)
    else:
        raise _no_number(word, role)
    whole = int(value)
    return whole if whole == value else value


def simplest(value: Exact) -> Weight:
    """In the kind of number that `number` would give for it."""
    return cast(Weight, as_kind(value, int if value.denominator == 1 else Decimal))


def addable(weights: list[Weight]) -> list[Weight]:
    """Python cannot add a Decimal to a Fraction, so beside one they become Fractions."""
    if Fraction not in set(map(type, weights)):
        return weights
    return [Fraction(each) if isinstance(each, Decimal) else each for each in weights]


def is_infinity(word: str) -> bool:
    return word.lower().removeprefix("+") in ("inf", "infinity")


def integer(word: str, role: str) -> int:
    value = number(word, role)
    if not isinstance(value, int):
        raise WordError(f"the {role} {shown(word)} is not a whole number")
    if re.fullmatch(r"[-+]?[1-9][0-9]{0,2}\.000", word):
        raise WordError(f"the {role} {shown(word)} is ambiguous: write {value} or {value}000")
    return value


def literal(word: str) -> int:
    """A literal, or the 0 that ends a clause."""
    value = integer(word, "literal")
    if abs(value) > MAX_VARIABLES:
        raise WordError(
            f"the literal {shown(word)} is past the limit of {MAX_VARIABLES:,} variables. "
            "Number the variables from 1."
        )
    if value == 0 and word.startswith(("-", "00")):
        raise WordError(
            f"{shown(word)} is no literal: variables start at 1, and a plain 0 ends a clause"
        )
    return value


def warn_of_lookalikes(names: Iterable[object], role: str, source: Source) -> None:
    """Of two distinct names that differ only in case, Unicode form, padding or a last stop."""
    seen: dict[str, object] = {}
    for name in names:
        key = unicodedata.normalize("NFKC", str(name)).rstrip(".")
        if "0" in key:
            key = _PADDING.sub("", key)
        # Short names such as x and X are often meant to differ.
        other = seen.setdefault(key.casefold() if len(key) > 2 else key, name)
        if other != name:
            warn(f"{source.name}: {shown(other)} and {shown(name)} are read as two {role}")
            return


def _too_long(word: str, role: str) -> WordError:
    return WordError(f"the {role} {shown(word)} is past the limit of {MAX_WEIGHT_DIGITS} digits")


def _no_number(word: str, role: str) -> WordError:
    if _GROUPED.fullmatch(word):
        return WordError(
            f"the {role} {shown(word)} is ambiguous: write decimals with a point, thousands with "
            "no comma or other separator, and a space between numbers"
        )
    return WordError(f"expected a {role}, not {shown(word)}")
