"""CPLEX's LP format, as CPLEX, Gurobi, SCIP, HiGHS, GLPK, PuLP and Pyomo write it."""

import re
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from ....errors import shown, warn
from ....reader.formats import LP, LP_SOLVE, is_pseudo_boolean, mistaken_for
from ....reader.source import FormatError, Source, text_lines
from ....reader.words import WordError, is_infinity, refusal
from ....weights import Exact
from ..._programs.program import Column, Program, Row
from .numbers import extended, finite, limit

_SECTIONS = {
    "minimize": r"min(?:imi[sz]e|imum)?",
    "maximize": r"max(?:imi[sz]e|imum)?",
    "constraints": r"subject\s+to|such\s+that|s\.t\.?|st\.?|lazy\s+constraints|user\s+cuts",
    "bounds": r"bounds?",
    "unsupported": r"general\s+constraints|pwlobj|semi-continuous|semis?|sos",
    "generals": r"generals?|gen|integers?",
    "binaries": r"binary|binaries|bin",
    "end": r"end",
}
_HEADING = re.compile(
    rf"(?i)\s*(?:{'|'.join(f'(?P<{name}>{words})' for name, words in _SECTIONS.items())})"
    r"(?:\s*:?\s*$|\s+(?![\s:<>=]))"
)
_TOKEN = re.compile(
    r"(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)|(?P<arrow><?->)|(?P<relation>[<>=≤≥]+)"
    r"|(?P<sign>[-+])|(?P<name>[^\s\d.,;+\-*^<>=≤≥:\[\]/][^\s+\-*^<>=≤≥:]*)|(?P<other>\S)"
)
_SIDES = {
    **dict.fromkeys(["<=", "=<", "<", "≤"], (1,)),
    **dict.fromkeys([">=", "=>", ">", "≥"], (-1,)),
    **dict.fromkeys(["=", "=="], (-1, 1)),
}


class _Token(NamedTuple):
    kind: str
    text: str
    line: int


def read(source: Source) -> Program:
    reader = _Reader()
    try:
        has_end = reader.take(text_lines(source))
    except WordError as error:
        if b";" in source.head and is_pseudo_boolean(source.head):
            raise refusal(source, reader.line, error, LP) from None
        if re.search(rb"(?m)^\s*/[*/]", source.head):
            raise FormatError(source, reader.line, mistaken_for(LP_SOLVE, "CPLEX's")) from None
        raise refusal(source, reader.line, error, LP, LP) from None
    if not has_end:
        warn(f"{source.name}: there is no line `End`, so the file may be cut short")
    return reader.program


class _Reader:
    def __init__(self) -> None:
        self.program = Program()
        self.line: int | None = None
        self._tokens: list[_Token] = []
        self._at = 0
        self._binaries: list[Column] = []

    def take(self, lines: Iterator[tuple[int, str]]) -> bool:
        """Whether the file has its end."""
        section, tokens = None, list[_Token]()
        seen: set[str] = set()
        for number, line in lines:
            text, heading = line.partition("\\")[0], None
            if (match := _HEADING.match(text)) and not self._is_variable(match, section, tokens):
                heading, text = match.lastgroup, text[match.end() :]
                self._take_section(section, tokens)
                self.line = number
                if heading in ("minimize", "maximize") and section is not None:
                    raise WordError("the objective comes first, and there is only one")
                section, tokens = heading, []
                seen.add(str(section))
            tokens += [_Token(str(m.lastgroup), m[0], number) for m in _TOKEN.finditer(text)]
            if tokens and section in (None, "end", "unsupported"):
                self.line = number
                raise WordError(_misplaced(section, tokens[0].text))
        self._take_section(section, tokens)
        if not seen - {"end"}:
            raise WordError("there is no `Minimize`, `Maximize` or `Subject To`")
        for column in self._binaries:
            column.lower = 0 if column.lower is None else max(column.lower, 0)
            column.upper = 1 if column.upper is None else min(column.upper, 1)
        return "end" in seen

    def _is_variable(self, match: re.Match[str], section: str | None, tokens: list[_Token]) -> bool:
        """A line may begin with a variable such as `bin` or `end`."""
        if section in ("generals", "binaries", "bounds"):
            is_indented = match.string[:1].isspace()
            return is_indented and match[str(match.lastgroup)] in self.program.columns
        return (
            bool(tokens)
            and (tokens[-1].kind == "sign" or tokens[-1].text == ":")
            and (match.string[:1].isspace())
        )

    def _take_section(self, section: str | None, tokens: list[_Token]) -> None:
        self._tokens, self._at = tokens, 0
        if section in ("minimize", "maximize"):
            self.program.sense = 1 if section == "minimize" else -1
            self._label()
            self.program.objective, self.program.constant = self._sum()
            if self._peek().kind:
                raise self._unexpected("+, - or `Subject To`")
        while self._peek().kind:
            if section == "constraints":
                self._constraint()
            elif section == "bounds":
                self._bound()
            else:
                column = self._column(self._next("name", "a variable"))
                column.is_integer = True
                self._binaries += [column] * (section == "binaries")

    def _constraint(self) -> None:
        name = self._label() or f"R{len(self.program.rows) + 1}"
        limits = self._leading_limits()
        terms, constant = self._sum()
        if not limits or self._peek().kind == "relation":
            limits += self._trailing_limits()
        row = Row(name, terms)
        for side, value in self._distinct(limits):
            end = limit(value, side)
            setattr(row, "upper" if side > 0 else "lower", None if end is None else end - constant)
        if (after := self._peek()).line == self.line and self._peek(1).text != ":":
            if after.kind == "arrow":
                raise WordError(f"the indicator constraint {shown(name)} is not supported")
            raise self._unexpected(f"the end of {shown(name)}, whose right side is one number")
        self.program.rows.append(row)

    def _bound(self) -> None:
        limits = self._leading_limits()
        column = self._column(self._next("name", "a variable"))
        if not limits and self._peek().text.lower() == "free":
            self._at += 1
            column.lower = column.upper = None
        elif not limits or self._peek().kind == "relation":
            limits += self._trailing_limits()
        for side, value in self._distinct(limits):
            setattr(column, "upper" if side > 0 else "lower", limit(value, side, of_variable=True))

    @staticmethod
    def _distinct(limits: list[tuple[int, Exact | float]]) -> list[tuple[int, Exact | float]]:
        if len(dict(limits)) < len(limits):
            raise WordError("a range is written `lower <= ... <= upper`")
        return limits

    def _leading_limits(self) -> list[tuple[int, Exact | float]]:
        skipped = self._peek().kind == "sign"
        token = self._peek(skipped)
        is_number = token.kind == "number" or is_infinity(token.text)
        if not is_number or self._peek(skipped + 1).kind != "relation":
            return []
        after = self._peek(skipped + 2 + (self._peek(skipped + 2).kind == "sign"))
        following = self._peek(skipped + 3 + (self._peek(skipped + 2).kind == "sign"))
        if after.kind == "number" and following.line != after.line:  # It has no variable.
            return []
        value = self._number()
        return [(-side, value) for side in self._relation()]

    def _trailing_limits(self) -> list[tuple[int, Exact | float]]:
        sides = self._relation()
        value = self._number()
        return [(side, value) for side in sides]

    def _relation(self) -> tuple[int, ...]:
        if (text := self._next("relation", "+, -, <=, >= or =")) not in _SIDES:
            raise WordError(f"a relation is <=, >= or =, not {shown(text)}")
        return _SIDES[text]

    def _number(self) -> Exact | float:
        sign = self._signs()
        kind = "name" if is_infinity(self._peek().text) else "number"
        return sign * extended(self._next(kind, "a number"))

    def _sum(self) -> tuple[dict[Hashable, Exact], Exact]:
        terms: dict[Hashable, Exact] = {}
        constant: Exact = 0
        is_first = True
        while self._peek().kind == "sign" or (is_first and self._peek().kind in ("name", "number")):
            is_first = False
            factor: Exact = self._signs()
            if self._peek().kind == "number":
                factor *= finite(self._next("number", ""))
                if self._peek().text == "*":
                    self._at += 1
                elif self._peek().kind != "name" or self._peek(1).text == ":":
                    constant += factor
                    continue
            self._column(name := self._next("name", "a term such as `2 x`"))
            terms[name] = terms.get(name, 0) + factor
        return terms, constant

    def _signs(self) -> int:
        sign = 1
        while self._peek().kind == "sign":
            sign *= -1 if self._next("sign", "") == "-" else 1
        return sign

    def _label(self) -> str | None:
        """Some writers begin one with a digit."""
        length = 2 if self._peek().kind == "number" and self._peek(1).kind == "name" else 1
        if self._peek(length).text != ":":
            return None
        self._at += length + 1
        return "".join(each.text for each in self._tokens[self._at - length - 1 : self._at - 1])

    def _column(self, name: str) -> Column:
        if name not in self.program.columns:
            if name.lower() in ("nan", "inf", "infinity"):
                raise WordError(f"expected a finite number or a variable, not {shown(name)}")
            self.program.columns[name] = Column()
        return self.program.columns[name]

    def _peek(self, ahead: int = 0) -> _Token:
        at = self._at + ahead
        return self._tokens[at] if at < len(self._tokens) else _NOTHING

    def _next(self, kind: str, wanted: str) -> str:
        if (token := self._peek()).kind != kind:
            raise self._unexpected(wanted)
        self._at, self.line = self._at + 1, token.line
        return token.text

    def _unexpected(self, wanted: str) -> WordError:
        token = self._peek()
        self.line = token.line or self.line
        if token.text in ("[", "^", "*"):
            return WordError("products of variables are not supported")
        return WordError(f"expected {wanted}, not {shown(token.text) if token.kind else 'the end'}")


_NOTHING = _Token("", "", 0)


def _misplaced(section: str | None, word: str) -> str:
    if section == "unsupported":
        return (
            f"{shown(word)}: semi-continuous variables, special ordered sets, general constraints "
            "and piecewise objectives are not supported"
        )
    wanted = "`Minimize` or `Maximize`" if section is None else "nothing after `End`"
    return f"expected {wanted}, not {shown(word)}"
