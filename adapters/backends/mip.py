"""What SCIP, HiGHS and CP-SAT share: their claims count only as far as their arithmetic goes."""

import abc
import enum
import math
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from fractions import Fraction
from typing import Any, ClassVar, NamedTuple

from ..._formula.linear import LinearProgram
from ..._formula.original import GivenFormula
from ..._solve.halting import halt
from ..._solve.options import Gap, checked_gap, checked_seed
from ..._solve.run import Stopped
from ...errors import shown
from ...result import Result, Status
from .._formulas.bounded import BoundedProgram, Precision
from .answers import complete_model, deadline_after, judged, least_cost, seconds_until

_SEEDS = 2**30
_NARROWEST_GAP, _WIDEST_GAP = 1e-6, 10**6
# A larger constant would cost the bound its last digits, and a smaller one only narrows the gap.
_FARTHEST_ORIGIN = 10**8
_POLL_SECONDS = 0.02


class Ending(enum.Enum):
    INFEASIBLE = enum.auto()
    OPTIMAL = enum.auto()
    GAP = enum.auto()
    STOPPED = enum.auto()


class Claim(NamedTuple):
    ending: Ending
    nodes: int
    #: On the sum of the costs, without the offset.
    bound: float | None = None
    #: The columns' values in each solution, the best first.
    solutions: Iterable[Sequence[float]] = ()


class Engine(abc.ABC):
    """`seed` and `gap` are the names of the solver's own parameters."""

    name: ClassVar[str]
    title: ClassVar[str]
    seed: ClassVar[str]
    gap: ClassVar[str]
    precision: ClassVar[Precision]

    @abc.abstractmethod
    def set(self, name: str, value: Any) -> None: ...

    @abc.abstractmethod
    def load(self, program: BoundedProgram, offset: int, poll: Callable[[], None]) -> None: ...

    @abc.abstractmethod
    def search(self, seconds: float) -> Claim:
        """It runs in a thread of its own. A shorter limit among the parameters holds."""

    @abc.abstractmethod
    def interrupt(self) -> None: ...


def solve(
    engine: Engine,
    formula: Any,
    time_limit: float | None,
    parameters: Mapping[str, Any] | None,
    seed: Any,
    gap: Any,
) -> Result:
    deadline = deadline_after(time_limit)
    if parameters is not None and not isinstance(parameters, Mapping):
        raise TypeError(f"parameters is a dict of {engine.title}'s own, not {shown(parameters)}")
    settings, wanted = dict(parameters or {}), checked_gap(gap)
    for option, value, name in ("seed", seed, engine.seed), ("gap", gap, engine.gap):
        if value is not None and name in settings:
            raise ValueError(
                f"give {engine.title} either {option} or the parameter {name!r}, not both"
            )
    if seed is not None:
        settings[engine.seed] = checked_seed(seed) % _SEEDS
    for name, value in settings.items():
        engine.set(name, value)
    given = GivenFormula(formula)
    stats: dict[str, Any] = {"engine": engine.name, "nodes": 0}
    try:
        return _optimised(engine, given, deadline, wanted, stats)
    except Stopped:
        return judged(given, None, least_cost(given), stats)


def _optimised(
    engine: Engine, given: GivenFormula, deadline: float, gap: Gap | None, stats: dict[str, Any]
) -> Result:
    def poll() -> None:
        if halt.is_set() or time.monotonic() >= deadline:
            raise Stopped

    program, precision = LinearProgram(given, poll), engine.precision
    if not all(row.coefficients for row in program.rows):
        return judged(given, None, None, stats)
    largest = max(map(abs, [*program.objective.values(), *given.weights.multiples]), default=0)
    scale = max(1, -(-largest // precision.largest_cost))
    bounded = BoundedProgram(program, scale, precision.heaviest_row, poll)
    if not bounded.variables:
        return judged(given, complete_model(given, ()), None, stats)
    offset, share = 0, 0.0
    if gap is not None:  # The solver's gap is a share of its own objective.
        distance = (program.constant - Fraction(gap.origin, given.weights.unit)) / scale
        farthest = _FARTHEST_ORIGIN + sum(map(abs, bounded.costs))
        offset = max(-farthest, min(round(distance), farthest))
        engine.set(engine.gap, share := float(min(gap.share, _WIDEST_GAP)))
    engine.load(bounded, offset, poll)
    lower = least_cost(given)
    models: list[tuple[int, list[int]]] = []
    while True:
        claim = _searched(engine, deadline)
        stats["nodes"] = claim.nodes
        if claim.ending is Ending.INFEASIBLE and not models:
            return judged(given, None, None, stats)
        if claim.bound is not None:
            lower = max(lower, program.constant + _safe_bound(claim.bound, scale, given, precision))
        models += _first_model(claim.solutions, bounded, given)
        cost, model = min(models, default=(0, None))
        result = judged(given, model, lower, stats)
        is_doubted = scale > 1 or result.status is not Status.OPTIMAL
        stats["inexact"] = claim.ending is Ending.OPTIMAL and is_doubted
        if gap is None or claim.ending is not Ending.GAP or not share:
            return result
        origin = Fraction(gap.origin, given.weights.unit)
        if models and cost - lower <= gap.share * abs(cost - origin):
            return result
        # The margin on its bound has opened the gap again.
        engine.set(engine.gap, share := share / 2 if share > _NARROWEST_GAP else 0.0)


def _searched(engine: Engine, deadline: float) -> Claim:
    """No signal handler runs in the thread that the solver holds."""
    with ThreadPoolExecutor(1, thread_name_prefix=f"maxdpll-{engine.name}") as pool:
        search = pool.submit(engine.search, seconds_until(deadline))
        try:
            while not search.done() and not halt.is_set():
                wait([search], _POLL_SECONDS)
        finally:
            while not search.done():  # A solver forgets an interrupt that comes before it starts.
                engine.interrupt()
                wait([search], _POLL_SECONDS)
    return search.result()


def _safe_bound(bound: float, scale: int, given: GivenFormula, precision: Precision) -> int:
    """In whole units, less what the solver's tolerances may hide."""
    margin = Fraction(1, 2)
    if scale > 1 and not precision.is_exact:
        margin += Fraction(sum(map(abs, given.weights.multiples)), 10**6)
    return math.ceil(Fraction(bound) * scale - margin)


def _first_model(
    solutions: Iterable[Sequence[float]], program: BoundedProgram, given: GivenFormula
) -> list[tuple[int, list[int]]]:
    """With its cost: the first that, once rounded, satisfies every constraint exactly. Or none."""
    for values in solutions:
        pairs = zip(program.variables, values, strict=False)
        model = complete_model(given, (variable for variable, value in pairs if value > 0.5))
        if (falsified := given.falsified(model)) is not None:
            return [(given.multiple_of(falsified), model)]
    return []
