"""A solve's outcome in a model's own terms."""

import html
from collections.abc import Hashable
from dataclasses import dataclass, field, fields
from typing import Any

from ...digits import full_repr
from ...errors import shown
from ...result import Moment, Result
from ...steps import finish
from ...weights import Number, as_kind
from .._live_line import number_text
from .evaluation import Evaluator, total_of
from .expressions import Boolean, Linear
from .traversal import terms_of

_LISTED = 8
_LONGEST_NAME = 40


@dataclass(frozen=True)
class ModelResult(Result):
    """`result[x]` is the value of a variable, a variable's name or any expression.

    `violated` has the labels of the soft constraints given up, and `penalty` their weight.
    `objective` is the model's objective made worse by that penalty, and no solution's is better
    than `bound`. `objectives` has it and those of lower priority. `values` maps names to truth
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
    values: dict[Any, bool] | None = field(default=None, repr=False)
    _owner: object = field(default=None, repr=False, compare=False)
    _true: frozenset[int] = field(default=frozenset(), repr=False, compare=False)
    objectives: tuple[Number, ...] | None = field(default=None, repr=False)

    # Without this, Python would iterate by asking for the variables named 0, 1, 2 and so on.
    __iter__ = None

    def __getitem__(self, key: Linear | Hashable) -> Any:
        if self.values is None:
            raise ValueError(f'there is no solution to read: the status is "{self.status}"')
        if not isinstance(key, Linear):
            if key not in self.values:
                raise KeyError(f"no variable is named {shown(key)}")
            return self.values[key]
        if key._owner is not None and key._owner is not self._owner:
            raise ValueError(f"{key!r} belongs to another model")
        terms, evaluator = terms_of(key), Evaluator({})
        finish(evaluator.learn([key] if isinstance(key, Boolean) else terms.coefficients))
        for variable in evaluator.variables:
            if variable._number > len(self.values):
                raise ValueError(f"the variable {variable!r} was made after this solve")
        values = evaluator.values(self._true)
        if isinstance(key, Boolean):
            return values[key]
        return as_kind(total_of(terms, values), terms.kind)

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
            rows["violated"] = _listed(self.violated)
        if self.values is not None:
            true = [name for name, value in self.values.items() if value]
            rows[f"true ({len(true)} of {len(self.values)})"] = _listed(true)
        return rows


def _listed(names: list[Any]) -> str:
    texts = [
        name if isinstance(name, str) and name.isprintable() else repr(name)
        for name in names[:_LISTED]
    ]
    short = [t if len(t) <= _LONGEST_NAME else t[: _LONGEST_NAME - 3] + "..." for t in texts]
    more = f" and {len(names) - _LISTED} more" if len(names) > _LISTED else ""
    return ", ".join(short) + more
