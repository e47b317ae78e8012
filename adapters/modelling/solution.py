"""A solve's outcome in a model's own terms."""

import html
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from itertools import chain, compress, repeat
from typing import Any

from ...digits import full_repr
from ...errors import shown
from ...result import Moment, Result
from ...steps import finish
from ...weights import Number, as_kind
from .._live_line import number_text
from .evaluation import Assignment, Evaluator, total_of
from .expressions import Linear
from .integers import Choice
from .rules import Rule
from .traversal import Terms, terms_of

_LISTED = 8
_LONGEST_NAME = 40


@dataclass(frozen=True)
class ModelResult(Result):
    """`result[x]` is the value of a variable, a variable's name, any expression or an array.

    `violated` has the labels of the soft constraints given up, `missed` by how many units each is
    missed (1 unless it is priced by the unit), and `penalty` their cost. `result[rule]` is that
    amount for one constraint, or 0.
    `objective` is the model's objective made worse by that penalty, and no solution's is better
    than `bound`. `objectives` has it and those of lower priority. `values` maps names to
    values. Without a solution only `bound` can be set. `history` has (seconds, objective, bound)
    for each change. The other fields of `Result` speak of the formula that `Model.to_wcnf` gives.
    It prints as a short table.
    """

    # By keyword only, so that the fields below keep the positions that they were released with.
    seconds: float = field(default=0.0, repr=False, compare=False, kw_only=True)
    history: list[Moment] = field(default_factory=list, repr=False, compare=False, kw_only=True)
    objective: Number | None = None
    bound: Number | None = None
    penalty: Number | None = None
    violated: list[Any] | None = None
    values: dict[Any, Any] | None = field(default=None, repr=False)
    _owner: object = field(default=None, repr=False, compare=False)
    _true: frozenset[int] = field(default=frozenset(), repr=False, compare=False)
    objectives: tuple[Number, ...] | None = field(default=None, repr=False)
    missed: list[Number] | None = field(default=None, repr=False, compare=False)
    _numbers: tuple[int, ...] = field(default=(), repr=False, compare=False)
    #: How many Boolean variables there were, or None if `values` has no others.
    _booleans: int | None = field(default=None, repr=False, compare=False)

    # Without this, Python would iterate by asking for the variables named 0, 1, 2 and so on.
    __iter__ = None

    def __getitem__(self, key: Any) -> Any:
        if self.values is None:
            raise ValueError(f'there is no solution to read: the status is "{self.status}"')
        if isinstance(key, Rule):
            expression, _, _, miss = key._constraint
            return int(not self[expression]) if miss is None else self._values_of([miss])[0]
        if isinstance(key, Linear | Choice):
            return self._values_of([key])[0]
        if getattr(key, "ndim", 0):
            from .arrays import values_of

            return values_of(key, self._values_of(list(key.flat)))
        if key not in self.values:
            raise KeyError(f"no variable is named {shown(key)}")
        return self.values[key]

    def _values_of(self, items: Sequence[Any]) -> list[Any]:
        for item in items:
            for part in item.coefficients if isinstance(item, Terms) else [item]:
                if (
                    owner := getattr(part, "_owner", None)
                ) is not None and owner is not self._owner:
                    raise ValueError(f"{part!r} belongs to another model")
        booleans = len(self.values or ()) if self._booleans is None else self._booleans
        return values_at(items, Assignment(self._true, self._numbers), booleans)

    def __repr__(self) -> str:
        texts = (f"{f.name}={full_repr(getattr(self, f.name))}" for f in fields(self) if f.repr)
        return f"{type(self).__qualname__}({', '.join(texts)})"

    def __str__(self) -> str:
        rows = self._rows()
        width = max(map(len, rows))
        return "\n".join(f"{name:{width}}  {text}" for name, text in rows.items())

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str:
        rows = (
            f'<tr><th>{name}</th><td style="text-align: left">{html.escape(text)}</td></tr>'
            for name, text in self._rows().items()
        )
        return f"<table>{''.join(rows)}</table>"

    def _rows(self) -> dict[str, str]:
        rows = {"status": str(self.status)}
        if self.objectives is not None and len(self.objectives) > 1:
            rows["objectives"] = ", ".join(map(number_text, self.objectives))
        elif self.objective is not None:
            rows["objective"] = number_text(self.objective)
        if self.bound is not None and self.status != "optimal":
            rows["bound"] = number_text(self.bound)
        if self.violated:
            rows["penalty"] = number_text(self.penalty)
            rows["violated"] = _listed(self.violated, self._amounts())
        if self.values is not None:
            names, values = list(self.values), list(self.values.values())
            count = len(names) if self._booleans is None else self._booleans
            true = list(compress(names[:count], values))
            if count or not names:
                rows[f"true ({len(true)} of {count})"] = _listed(true)
            if count < len(names):
                rows["values"] = _listed(names[count:], (f" = {shown(v)}" for v in values[count:]))
        return rows

    def _amounts(self) -> Iterable[str]:
        return ("" if each == 1 else f" (by {number_text(each)})" for each in self.missed or ())


def values_at(items: Sequence[Any], assignment: Assignment, booleans: int) -> list[Any]:
    """Those of expressions, multiplied out or not, and choices. Anything else is its own value."""
    evaluator = Evaluator({})
    forms = [terms_of(i) if isinstance(i, Linear) and not i._is_summand else i for i in items]
    roots: list[Linear] = []
    for form in forms:
        if isinstance(form, Terms):
            roots += form.coefficients
        elif isinstance(form, Linear | Choice):
            roots.append(form._position if isinstance(form, Choice) else form)
    finish(evaluator.learn(roots))
    late: list[Linear] = [each for each in evaluator.variables if each._number > booleans]
    late += [each for each in evaluator.integers if each._number >= len(assignment.numbers)]
    if late:
        raise ValueError(f"the variable {late[0]!r} was made after this solve")
    values = evaluator.values(assignment)

    def value_of(form: Any) -> Any:
        if isinstance(form, Terms):
            return as_kind(total_of(form, values), form.kind)
        if isinstance(form, Choice):
            return form.values[values[form._position]]
        return values[form] if isinstance(form, Linear) else form

    return list(map(value_of, forms))


def _listed(names: list[Any], remarks: Iterable[str] = ()) -> str:
    texts = [
        name if isinstance(name, str) and name.isprintable() else repr(name)
        for name in names[:_LISTED]
    ]
    short = [t if len(t) <= _LONGEST_NAME else t[: _LONGEST_NAME - 3] + "..." for t in texts]
    more = f" and {len(names) - _LISTED} more" if len(names) > _LISTED else ""
    return ", ".join(map(str.__add__, short, chain(remarks, repeat("")))) + more
