"""A model that is still exactly its base problem, solved as that problem's own function would."""

from typing import Any

from ..._kernel import Valuation
from .._solving.solves import Solves, status_of
from ..backends import Backend, maxdpll
from .contents import Contents
from .solution import ModelResult


def solved_alone(
    contents: Contents, backend: Backend, time_limit: float | None, options: dict[str, Any]
) -> ModelResult | None:
    """None if the formula must be solved. The result's `model` lists no helper variable."""
    base = contents.base
    if base is None or not contents.goal.is_inherited or contents.hard or contents.soft:
        return None
    has_more = contents.others or len(contents.variables) > len(base.names)
    if has_more or options.keys() & set(maxdpll.SOLVE_OPTIONS):
        return None
    solves = Solves("Model.solve", backend, time_limit, options)
    if (best := base.solve_alone(solves)) is None:
        return None
    chosen, value, bound, _ = best
    true, number = frozenset(chosen), base.weights.number
    literals = [v if v in true else -v for v in range(1, len(base.names) + 1)]
    return ModelResult(
        status_of(value, bound),
        literals,
        number(base.sense * (value - base.ideal)),
        number(base.sense * (bound - base.ideal)),
        Valuation(literals).falsified(base.soft),
        solves.stats,
        seconds=(seconds := solves.timeline.seconds),
        history=best.told(seconds, number),
        objective=number(value),
        objectives=(number(value),),
        bound=number(bound),
        penalty=0,
        violated=[],
        missed=[],
        values={name: literal > 0 for name, literal in zip(base.names, literals, strict=True)},
        _owner=contents.owner,
        _true=true,
    )
