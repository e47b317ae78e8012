"""Core-guided search on the formula as it was given, which keeps its cores from solve to solve."""

import time
import weakref
from collections.abc import Callable

from .._formula.instance import Instance
from .._kernel import CoreSession, UnboundedCoreSession
from .narrowing import KERNEL_LIMIT
from .params import CORES_SLICE
from .run import Account, Run, Stopped


class CoreGuided:
    """See kernel/solvers/oll/session.hpp."""

    def __init__(self, problem: Instance) -> None:
        self._problem = problem
        self._session: CoreSession | UnboundedCoreSession | None = None
        # A run refers to its solver, which a cycle would keep in memory after its last use.
        self._run: weakref.ref[Run] | None = None
        self._scale = problem.scale
        self._has_weights = False  # Without any, the scale may grow past every width.
        self._counted: dict[str, int] = {}
        #: Hears of the session as each run begins.
        self.on_start: Callable[[CoreSession], None] = lambda _: None

    def advance(self, run: Run, ticks: int) -> None:
        """Works for about `ticks`, or until the run is settled. It resumes where it paused."""
        run.note_method("oll")
        began, account = time.perf_counter(), Account()
        try:
            session = self._session_for(run)
            while not run.is_settled and account.ticks < ticks:
                run.poll()
                self._take_slice(session, run, min(ticks - account.ticks, CORES_SLICE), account)
        except Stopped:
            raise
        except BaseException:
            # Ctrl-C can strike between any two lines, so nothing half done can be trusted.
            self.close()
            raise
        finally:
            account.seconds = time.perf_counter() - began
            run.book("oll", account)
            self._count(run)

    def close(self) -> None:
        """Lets go of the SAT solver. A later run starts a new one."""
        self._session = self._run = None

    def _session_for(self, run: Run) -> CoreSession | UnboundedCoreSession:
        problem = self._problem
        kind = CoreSession if problem.total_weight < KERNEL_LIMIT else UnboundedCoreSession
        if not isinstance(self._session, kind):
            self._session, self._run, self._scale, self._counted = kind(), None, problem.scale, {}
        assert self._session is not None
        if self._run is None or self._run() is not run:
            factor = problem.scale // self._scale if self._has_weights else 1
            self._session.begin(problem, factor, run.assumptions)
            self.on_start(self._session)
            self._run, self._scale = weakref.ref(run), problem.scale
            self._has_weights = problem.total_weight > 0
        return self._session

    def _take_slice(
        self, session: CoreSession | UnboundedCoreSession, run: Run, ticks: int, account: Account
    ) -> None:
        spent, lower, best = session.advance(ticks, run.upper, run.model is not None, run.poll)
        account.ticks += spent
        if best is not None:
            account.models += 1
            run.offer(*best)
        account.bounds += lower > run.lower
        run.raise_lower(lower)
        run.spend(spent)
        run.review()

    def _count(self, run: Run) -> None:
        if self._session is not None:
            before, self._counted = self._counted, self._session.counters()
            run.count(
                {
                    name: count - before.get(name, 0)
                    for name, count in self._counted.items()
                    if count > before.get(name, 0) or name.startswith("sat_")
                }
            )
