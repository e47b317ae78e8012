"""A PySAT solver whose work is counted in ticks, and can be paused and stopped.

It is MiniSat, which heeds its budgets and `interrupt` at every decision. Glucose looks only when
it restarts, which can be seconds apart, and CaDiCaL cannot be interrupted.
"""

import math
import threading
from collections.abc import Callable, Collection, Generator, Iterable
from typing import TypeVar

from ... import sat
from ..._kernel import truth_values
from ..run import FOREVER, MILLISECOND

T = TypeVar("T")
#: Work that yields wherever it may be paused or abandoned.
Steps = Generator[None, None, T]

_CALL_TICKS = 5_000
_ASSUMPTION_TICKS = 20
_PROPAGATION_TICKS = 60
_WATCH_TICKS = 4
_CONFLICT_TICKS = 12_000
_CLAUSE_TICKS = 500
_VALUE_TICKS = 30
_VARIABLE_TICKS = 100
_DECLARED_AT_ONCE = 50_000

# A call of this many propagations and conflicts is too short to need watching.
_SHORT_TICKS = 8 * MILLISECOND
_SHORT_CONFLICTS = 200
_LONGEST_TICKS = 32 * MILLISECOND
_POLL_SECONDS = 0.01

_LEAST_GLANCE = 200  # propagations
_FULL_TRIES = 20


class Oracle:
    def __init__(self) -> None:
        from pysat.solvers import Minisat22

        self._solver = Minisat22()
        self._propagations = 0
        self._propagation_ticks = _PROPAGATION_TICKS
        self._tries = self._usual_refutation = 0
        self._ballast = 0
        self._ballast_clause: list[int] = []
        #: Called during long SAT calls. It ends one by raising.
        self.poll: Callable[[], None] = lambda: None
        self.variables = self.ticks = self.calls = self.conflicts = 0

    def fresh(self) -> int:
        self.variables += 1
        return self.variables

    def declare(self) -> Steps[None]:
        """Makes room for the variables bit by bit: a million at once would be a long silence."""
        for variable in range(_DECLARED_AT_ONCE, self.variables, _DECLARED_AT_ONCE):
            if variable > self._solver.nof_vars():
                self.prefer([-variable])
                self.ticks += _VARIABLE_TICKS * _DECLARED_AT_ONCE
                yield

    def add(self, clauses: list[list[int]]) -> None:
        self._solver.append_formula(clauses)
        self.ticks += _CLAUSE_TICKS * len(clauses)

    def prefer(self, literals: Iterable[int]) -> None:
        self._solver.set_phases(literals)

    def expect_occurrences(self, per_variable: int) -> None:
        """A propagation costs more where a variable is in many clauses."""
        self._propagation_ticks = _PROPAGATION_TICKS + _WATCH_TICKS * per_variable

    def solve(self, assumptions: Collection[int], conflicts: int = FOREVER) -> Steps[bool | None]:
        """Whether there is a model, or None if that is still open after so many conflicts."""
        give_up = self.conflicts + conflicts
        ticks, most_conflicts = _SHORT_TICKS, _SHORT_CONFLICTS
        # Each slice starts from the first decision, so it must be able to reach the last.
        descent = 3 * self.variables
        while True:
            yield
            before = self.conflicts
            propagations = max(ticks // self._propagation_ticks, descent)
            answer = self._call(assumptions, propagations, min(most_conflicts, give_up - before))
            if answer is not None or self.conflicts >= give_up:
                return answer
            ticks = min(2 * ticks, _LONGEST_TICKS)
            most_conflicts = ticks // _CONFLICT_TICKS
            if self.conflicts - before < _SHORT_CONFLICTS // 4:
                descent *= 2

    def guess(self, assumptions: Collection[int], conflicts: int) -> Steps[bool | None]:
        """As `solve`, but True means only that a model is likely.

        A model of a big formula takes far longer than the usual refutation, and is of no use here.
        So a call that has met hardly a conflict by then is dropped, except for a sample.
        """
        self._tries += 1
        propagations, before = self._propagations, self.conflicts
        give_up = before + conflicts
        answer = None
        if self._tries > _FULL_TRIES and self._tries % _FULL_TRIES:
            yield
            glance = _LEAST_GLANCE + 4 * len(assumptions) + 3 * self._usual_refutation
            answer = self._call(assumptions, glance, min(conflicts, _SHORT_CONFLICTS))
            if answer is None and self.conflicts - before <= 1:
                return True
        if answer is None and self.conflicts < give_up:
            answer = yield from self.solve(assumptions, give_up - self.conflicts)
        if answer is False:
            spent = self._propagations - propagations
            self._usual_refutation += (spent - self._usual_refutation) // 8
        return answer

    def counters(self) -> dict[str, int]:
        """What all calls so far have done."""
        counts = {f"sat_{name}": count for name, count in self._solver.accum_stats().items()}
        return counts | {"sat_calls": self.calls}

    def core(self) -> list[int]:
        """Assumptions that the last call could not satisfy together."""
        return self._solver.get_core() or []

    def values(self) -> bytes:
        """A 0 or 1 for each variable, from the last call's model."""
        self.ticks += _VALUE_TICKS * self.variables
        return truth_values(self._solver.get_model(), self.variables)

    def _call(self, assumptions: Collection[int], propagations: int, conflicts: int) -> bool | None:
        self._add_ballast()
        solver = self._solver
        solver.conf_budget(conflicts)
        solver.prop_budget(propagations)
        if propagations * self._propagation_ticks <= _SHORT_TICKS or sat.can_allocation_fail():
            answer = sat.solve_limited(solver, assumptions)
        else:
            answer = self._watched_call(assumptions)
        counts = solver.accum_stats()
        self.ticks += (
            _CALL_TICKS
            + _ASSUMPTION_TICKS * len(assumptions)
            + self._propagation_ticks * (counts["propagations"] - self._propagations)
            + _CONFLICT_TICKS * (counts["conflicts"] - self.conflicts)
        )
        self._propagations, self.conflicts = counts["propagations"], counts["conflicts"]
        self.calls += 1
        return answer

    def _watched_call(self, assumptions: Collection[int]) -> bool | None:
        """Solves in another thread, so that this one can poll and hear Ctrl-C."""
        solver = self._solver
        outcome: list[bool | Exception | None] = []
        # A `join` that Ctrl-C breaks into takes the thread for ended, so the wait is on a lock.
        running = threading.Lock()
        running.acquire()

        def work() -> None:
            try:
                outcome.append(sat.solve_limited(solver, assumptions))
            except Exception as error:
                outcome.append(error)
            running.release()

        worker = threading.Thread(target=work, name="maxdpll-sat", daemon=True)
        try:
            worker.start()
            while not running.acquire(timeout=_POLL_SECONDS):
                self.poll()
        finally:
            solver.interrupt()
            # After Ctrl-C during `start` the thread may come late, and must find the interrupt.
            if worker.is_alive():
                worker.join()
            if outcome:
                solver.clear_interrupt()
        if isinstance(outcome[0], Exception):
            raise outcome[0]
        return outcome[0]

    def _add_ballast(self) -> None:
        """At each call MiniSat cuts its room for learned clauses back to a third of the formula's
        size, and PySAT has no setting for it. Copies of an idle clause make the room grow."""
        wanted = 100 * math.isqrt(self.conflicts)
        if self.conflicts < _SHORT_CONFLICTS or 4 * wanted < 5 * self._ballast:
            return
        if not self._ballast_clause:
            self._ballast_clause = [self.fresh(), self.fresh()]
            self.prefer(self._ballast_clause)
        self.add([self._ballast_clause] * (wanted - self._ballast))
        self._ballast = wanted
