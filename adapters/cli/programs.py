"""The answer to an LP or MPS file, by its variables' names."""

from typing import Any

from .._live_line import number_text
from ..modelling.model import Model
from .output import Answer, word


def solved(model: Model, options: dict[str, Any]) -> Answer:
    result = model.solve(**options)
    names, extras = ("objective", "bound", "values"), {"stats": result.stats}
    bound = None if result.bound in (float("inf"), float("-inf")) else result.bound
    answer = Answer(
        result.status, result.objective, bound, None, names, extras, history=result.history
    )
    if result.values is None:
        return answer
    values = {name: int(x) if isinstance(x, bool) else x for name, x in result.values.items()}
    words = [f"{word(name)}={number_text(value)}" for name, value in values.items()]
    return answer._replace(solution=values, words=words)
