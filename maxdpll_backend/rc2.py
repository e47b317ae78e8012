"""Stand-ins for `RC2` and `RC2Stratified` of `pysat.examples.rc2`. See docs/rc2.md."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from ._formula.original import checked_literals, is_at_most
from .errors import warn
from .rc2_internals import LARGEST_VARIABLE, STEPS, Oracle, VariableMap, Variables, refuse
from .result import Conflict, Result, Status
from .solver import MaxDPLL
from .weights import is_infinite

__all__ = ["RC2", "RC2Stratified"]


class RC2(MaxDPLL):
    """`MaxDPLL` with the arguments and habits of PySAT's RC2.

    RC2's tuning options are accepted and have no effect: the solver tunes itself. `options` are
    those of `MaxDPLL`, such as `engine` and `threads`.

    >>> from pysat.formula import WCNF
    >>> with RC2(WCNF(), solver="g4", adapt=True) as rc2:
    ...     rc2.add_clause([-1, -2])
    ...     selectors = rc2.add_clause([1], weight=3), rc2.add_clause([2], weight=5)
    ...     [(model, rc2.cost) for model in rc2.enumerate()]
    [([-1, 2], 3), ([1, -2], 5), ([-1, -2], 8)]
    """

    #: Whether the solver may harden soft clauses, which here never changes an answer.
    hard = False
    #: See `rc2_internals.Oracle`. None after `delete`.
    oracle: Any

    def __init__(
        self,
        formula: Any,
        solver: str = "g3",
        adapt: bool = False,
        exhaust: bool = False,
        incr: bool = False,
        minz: bool = False,
        process: int = 0,
        trim: int = 0,
        verbose: int = 0,
        **options: Any,
    ) -> None:
        self._work_done: Counter[str] = Counter()
        super().__init__(formula, verbose=verbose, **options)
        self.solver, self.adapt, self.exhaust, self.minz = solver, adapt, exhaust, minz
        self.process, self.trim = process, trim
        assert self._problem is not None
        variables = Variables(self._problem.numbering)
        #: RC2's maps between the caller's variables and its own. Here both change nothing.
        self.vmap = VariableMap(variables, variables)
        self._is_interrupt_pending = False
        # Selectors count down from the largest variable, out of the way of the caller's own. Each
        # is defined only once it is used, since a helper variable would hide the formula's shape.
        self._next_selector = LARGEST_VARIABLE
        self._undefined_selectors: dict[int, list[int]] = {}

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if overridden := sorted(STEPS.intersection(vars(cls))):
            warn(
                f"{cls.__name__} overrides {', '.join(overridden)}, which this solver never calls. "
                "Code that changes the core-guided algorithm must stay with pysat.examples.rc2."
            )

    if not TYPE_CHECKING:  # Type checkers would take every name for an attribute.

        def __getattr__(self, name: str) -> Any:
            if name != "oracle":
                refuse(type(self).__name__, name)
            return self._problem and Oracle(self, self._problem, self._work_done)

    def add_clause(self, clause: Any, weight: Any = None) -> int | None:  # type: ignore[override]
        """Adds a hard clause or `[literals, k]`, or with a weight a soft clause.

        For a soft clause it returns a selector: a literal that is true just when the clause holds.
        """
        super().add_clause(clause, weight)
        given = self._usable_problem().given
        if is_at_most(clause):
            self._define_selectors(given.at_most[-1].literals)
            return None
        if weight is None and not self._undefined_selectors:
            return None
        literals = (given.hard if weight is None or is_infinite(weight) else given.soft)[-1]
        self._define_selectors(literals)
        if weight is None:
            return None
        return literals[0] if len(literals) == 1 else self._new_selector(literals)

    def compute(self, expect_interrupt: bool = False) -> list[int] | None:
        """An optimal model, or None if there is no model or `interrupt` came first.

        After an interrupt `cost` is a lower bound, as in RC2, and `result` has the best model.
        """
        return self.model if self.compute_() else None

    def compute_(self) -> bool | None:
        """True with an optimum in `model` and `cost`, False if there is no model, else None."""
        earlier = self.model
        result = RC2.solve(self)  # A subclass's own `solve` is likely to call `compute`.
        if result.status is Status.OPTIMAL:
            return True
        self.model = earlier
        if result.lower_bound is None:
            return False
        self.cost = result.lower_bound
        return None

    def enumerate(self, block: int = 0, expect_interrupt: bool = False) -> Iterator[list[int]]:
        """Yields models by rising cost. See `MaxDPLL.enumerate`."""
        return super().enumerate(block)

    def solve(self, assumptions: Iterable[int] = (), **options: Any) -> Result:
        """As `MaxDPLL.solve`, except that an interrupt ends one solve and no more."""
        assumptions = checked_literals(assumptions, "assumptions")
        self._define_selectors(assumptions)
        # In this order, an interrupt from another thread is never lost.
        self.interrupted = False
        if self._is_interrupt_pending:
            self.interrupted = True
        result = super().solve(assumptions, **options)
        if self.interrupted:
            self._is_interrupt_pending = False
        return result

    def conflict(self, assumptions: Iterable[int] = ()) -> Conflict | None:
        """As `MaxDPLL.conflict`."""
        assumptions = checked_literals(assumptions, "assumptions")
        self._define_selectors(assumptions)
        return super().conflict(assumptions)

    def interrupt(self) -> None:
        """Stops the running solve or, if none runs, the next one."""
        self._is_interrupt_pending = True
        self.interrupted = True

    def clear_interrupt(self) -> None:
        """Withdraws an interrupt that has stopped nothing yet.

        As in RC2, `interrupted` stays true until the next solve begins.
        """
        self._is_interrupt_pending = False

    def oracle_time(self) -> float:
        """The seconds spent in solving so far."""
        return self._seconds

    def _publish_result(self, result: Result | None) -> None:
        super()._publish_result(result)
        for name, count in result.stats.items() if result else ():
            if type(count) is int:
                self._work_done[name] += count

    def _new_selector(self, clause: list[int]) -> int:
        while self._usable_problem().numbering.find(self._next_selector):
            self._next_selector -= 1
        self._undefined_selectors[self._next_selector] = clause
        self._next_selector -= 1
        return self._next_selector + 1

    def _define_selectors(self, literals: list[int]) -> None:
        for selector in map(abs, literals) if self._undefined_selectors else ():
            if (clause := self._undefined_selectors.get(selector)) is not None:
                super().add_clause([*clause, -selector])
                for literal in clause:
                    super().add_clause([-literal, selector])
                del self._undefined_selectors[selector]


class RC2Stratified(RC2):
    """The same solver, with the arguments of PySAT's RC2Stratified.

    `add_clause` and `enumerate` are exact whatever `nohard` says.
    """

    def __init__(
        self,
        formula: Any,
        solver: str = "g3",
        adapt: bool = False,
        blo: str = "div",
        exhaust: bool = False,
        incr: bool = False,
        minz: bool = False,
        nohard: bool = False,
        process: int = 0,
        trim: int = 0,
        verbose: int = 0,
        **options: Any,
    ) -> None:
        super().__init__(
            formula, solver, adapt, exhaust, incr, minz, process, trim, verbose, **options
        )
        self.hard = not nohard
