"""The statements of an OPB or WBO file, as the competitions define them and as tools write them."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from ..errors import shown
from .words import Weight, WordError, number

#: Each term is a coefficient times the product of some literals. A constant has none.
Sum = list[tuple[Weight, tuple[int, ...]]]

_KEYWORD = re.compile(r"(?i)\s*(min|max|soft)\s*:")
# VeriPB's label, and WBO's cost.
_PREFIX = re.compile(r"\s*+(?:@\S++\s++)?+(?:\[([^\]]*+)\])?+")
_SPELLINGS = {"≥": ">=", "≤": "<=", "≠": "!=", "==": "="}
_RELATION = re.compile(r"[<>=!≥≤≠]++")
_RELATIONS = (">=", "<=", "=", "!=", ">", "<")
_NAME_PART = r"""[\w$#@&|?']++|\.(?=\w)|\^(?!\d)|[\[({][^\s"<>=\])}]*+[\])}]++"""
_DASH = r"|-(?=\w)"
_TERM = (
    # Scripts that join their terms with a plus write `+ -2 x1`.
    r"\s*+(?:\+\s*+(?=-[\d.]))?+"
    r"([-+]?+)\s*+((?:[\d.][\d.,]*+(?:[eE][-+]?\d++(?=[\s*]|$))?+)?+)\s*+(\*?+)\s*+(~?+)"
    r'((?:[^\W\d](?:%s)*+|"[^"]++")?+)\s*+'
)
_TERMS = {False: re.compile(_TERM % _NAME_PART), True: re.compile(_TERM % (_NAME_PART + _DASH))}


class Constraint(NamedTuple):
    terms: Sum
    relation: str
    bound: Weight
    #: What it costs to break a soft one.
    cost: Weight | None = None


@dataclass
class Program:
    """Its variables are numbered as they first appear."""

    #: Whether `a-b` is one name, or a difference.
    has_dashed_names: bool = False
    numbers: dict[str, int] = field(default_factory=dict)
    constraints: list[Constraint] = field(default_factory=list)
    objective: Sum = field(default_factory=list)
    #: "min", "max", "soft" for WBO, or None for a question of satisfiability.
    goal: str | None = None
    #: The costs of the broken constraints must add up to less.
    top: Weight | None = None
    #: Whether comments have made the objective differ from what stands in the file.
    is_rescaled: bool = False
    _has_keyword: bool = False

    @property
    def sums(self) -> list[Sum]:
        return [self.objective, *(each.terms for each in self.constraints)]

    def take(self, statement: str) -> None:
        """Adds a statement, which comes without its `;`."""
        if keyword := _KEYWORD.match(statement):
            self._take_goal(keyword[1].lower(), statement[keyword.end() :].strip())
        else:
            self._take_constraint(statement)

    def _take_goal(self, goal: str, text: str) -> None:
        if self._has_keyword or self.goal not in (None, goal):
            raise WordError("there is a second objective: a file has one `min:`, `max:` or `soft:`")
        self.goal, self._has_keyword = goal, True
        if goal == "soft" and not _RELATION.search(text):
            self.top = _cost(text, "top cost") if text else None
            return
        self.objective, rest = self._sum(text)
        if any(sign != "!" for sign in _RELATION.findall(rest)):
            raise WordError(f"`{goal}:` has no closing `;`")
        if rest:
            raise _no_term(rest)

    def _take_constraint(self, statement: str) -> None:
        prefix = _PREFIX.match(statement)
        assert prefix is not None
        cost = None
        if prefix[1] is not None:
            if self.goal in ("min", "max"):
                raise WordError(f"soft constraints go with `soft:`, not with `{self.goal}:`")
            self.goal, cost = "soft", _cost(prefix[1].strip(), "cost")
        terms, rest = self._sum(statement[prefix.end() :])
        if not rest:
            raise WordError(
                f"expected a constraint such as `+2 x1 >= 1 ;`, not {shown(statement.strip())}"
            )
        if not (sign := _RELATION.match(rest)):
            raise _no_term(rest)
        relation, bound = _SPELLINGS.get(sign[0], sign[0]), rest[sign.end() :].strip()
        if relation not in _RELATIONS:
            raise WordError(f"a relation is one of {' '.join(_RELATIONS)}, not {shown(sign[0])}")
        if _RELATION.search(bound):
            raise WordError("a constraint has one relation and then a `;`, but this one has two")
        value = number(re.sub(r"^([-+])\s+", r"\1", bound), "bound")
        self.constraints.append(Constraint(terms, relation, value, cost))

    def _sum(self, text: str) -> tuple[Sum, str]:
        """The terms that the text begins with, and the rest of it."""
        terms: Sum = []
        literals: list[int] = []
        factor: Weight | None = None
        may_multiply = False
        position, text, term = 0, text.strip(), _TERMS[self.has_dashed_names].match
        while position < len(text):
            match = term(text, position)
            assert match is not None
            sign, digits, star, negation, name = match.groups()
            is_first = factor is None
            if name and not (sign or digits or is_first):
                if not may_multiply or not (star or text[position - 1].isspace()):
                    break
            elif (name and (digits or not star)) or (
                digits and not (star or negation) and (sign or is_first)
            ):
                if factor is not None:
                    terms.append((factor, tuple(literals)))
                factor, literals = number(sign + (digits or "1"), "coefficient"), []
                may_multiply = bool(name and digits)
            else:
                break
            if name:
                variable = self.numbers.setdefault(name.strip('"'), len(self.numbers) + 1)
                literals.append(-variable if negation else variable)
                if "-" in name and name[0] != '"' and text.startswith("*", match.end(5)):
                    break  # In `a-2*b`, the 2 is a coefficient.
            position = match.end()
        if factor is not None:
            terms.append((factor, tuple(literals)))
        return terms, text[position:]


def _cost(word: str, role: str) -> Weight:
    if (cost := number(word, role)) < 0:
        raise WordError(f"the {role} {shown(word)} is negative")
    return cost


def _no_term(text: str) -> WordError:
    return WordError(f"expected a term such as `+2 x1`, not {shown(text)}")
