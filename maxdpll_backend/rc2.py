"""Stand-ins for `RC2` and `RC2Stratified` of `pysat.examples.rc2`. See docs/rc2.md."""

import itertools
import operator
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from ._kernel import Numbering
from .result import Result, Status
from .solver import MaxDPLL

__all__ = ["RC2", "RC2Stratified"]

# No variable has this number or a larger one, so a selector is never mistaken for a literal.
_FIRST_SELECTOR = 2**31


class _Variables(Mapping[int, int]):
    """Maps each variable that the solver has met to itself. It follows `add_clause`."""

    def __init__(self, numbering: Numbering) -> None:
        self._numbering = numbering

    def __getitem__(self, variable: int) -> int:
        if variable not in self:
            raise KeyError(variable)
        return variable

    def __contains__(self, variable: Any) -> bool:
        try:
            number = operator.index(variable)
        except TypeError:
            return False
        if not 0 < number < _FIRST_SELECTOR:
            return False
        return number <= self._numbering.declared or self._numbering.find(number) != 0

    def __iter__(self) -> Iterator[int]:
        return itertools.chain(range(1, self._numbering.declared + 1), self._numbering.later())

    def __len__(self) -> int:
        return self._numbering.declared + len(self._numbering.later())

    def __repr__(self) -> str:
        return repr(dict(self))


class _VariableMap(NamedTuple):
    e2i: Mapping[int, int]
    i2e: Mapping[int, int]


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
        super().__init__(formula, verbose=verbose, **options)
        self.solver, self.adapt, self.exhaust, self.minz = solver, adapt, exhaust, minz
        self.process, self.trim = process, trim
        assert self._problem is not None
        variables = _Variables(self._problem.numbering)
        #: RC2's maps between the caller's variables and its own. Here both change nothing.
        self.vmap = _VariableMap(variables, variables)
        self._is_interrupt_pending = False

    def add_clause(self, clause: Any, weight: Any = None) -> int | None:  # type: ignore[override]
        """Adds a hard clause or `[literals, k]`, or with a weight a soft clause.

        For a soft clause it returns a selector: the literal of a unit clause, and otherwise a
        number that stands for this clause alone.
        """
        super().add_clause(clause, weight)
        if weight is None:
            return None
        assert self._problem is not None
        soft = self._problem.given.soft
        return soft[-1][0] if len(soft[-1]) == 1 else _FIRST_SELECTOR + len(soft) - 1

    def compute(self, expect_interrupt: bool = False) -> list[int] | None:
        """An optimal model, or None if there is no model or `interrupt` came first.

        After an interrupt `cost` is a lower bound, as in RC2, and `result` has the best model.
        """
        earlier = self.model
        result = self.solve()
        if result.status is Status.OPTIMAL:
            return result.model
        self.model = earlier
        if result.lower_bound is not None:
            self.cost = result.lower_bound
        return None

    def enumerate(self, block: int = 0, expect_interrupt: bool = False) -> Iterator[list[int]]:
        """Yields models by rising cost. See `MaxDPLL.enumerate`."""
        return super().enumerate(block)

    def solve(self, assumptions: Iterable[int] = (), **options: Any) -> Result:
        """As `MaxDPLL.solve`, except that an interrupt ends one solve and no more."""
        # In this order, an interrupt from another thread is never lost.
        self.interrupted = False
        if self._is_interrupt_pending:
            self.interrupted = True
        result = super().solve(assumptions, **options)
        if self.interrupted:
            self._is_interrupt_pending = False
        return result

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
