"""The few of RC2's internals that carry over, and what to use in place of the others."""

import itertools
import operator
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, NoReturn

from ._formula.problem import Problem
from ._kernel import Numbering
from .solver import MaxDPLL

LARGEST_VARIABLE = 2**31 - 1

#: Methods that a subclass overrides to change RC2's algorithm.
STEPS = frozenset(
    """_call_oracle activate_clauses active_assumps adapt_am1 create_sum exhaust_core filter_assumps
    finish_level get_core init_wstr minimize_core next_level process_am1 process_core process_sels
    process_sums set_bound trim_core update_sum""".split()  # noqa: SIM905
)
_STAY = (
    "solve(cutoff=c) stops once no model can cost less than c, and solve(on_bound=f) reports each "
    "lower bound. Code that changes the core-guided algorithm must stay with pysat.examples.rc2."
)
_WHAT_TO_USE = {
    "add_clause append_formula add_atmost": "Use rc2.add_clause(clause).",
    "get_model": "Use rc2.model.",
    "solve solve_limited get_status propagate": "Use rc2.solve(assumptions) and its result.",
    "get_core core": "rc2.conflict(assumptions) names hard constraints that clash. " + _STAY,
    "set_phases": "Use rc2.solve(start=literals).",
    "time time_accum": "Use rc2.oracle_time().",
    "conf_budget prop_budget": "Use rc2.solve(time_limit=seconds).",
    "pool topv _map_extlit": "Number new variables yourself: rc2.vmap.e2i has those in use.",
    "sels sels_set sall smap s2cl sneg wght owgt": (
        "Keep the selectors that add_clause returns, or read rc2.result.falsified. " + _STAY
    ),
    "init processor expect_interrupt sums bnds tobj swgt filt garbage minw core_sels core_sums rels"
    " levl sdiv blop bstr ubnd bckp bckp_set wstr done " + " ".join(STEPS - {"get_core"}): _STAY,
}
_ADVICE = {name: advice for names, advice in _WHAT_TO_USE.items() for name in names.split()}


def refuse(owner: str, name: str, default: str = "") -> NoReturn:
    advice = _ADVICE.get(name, default)
    reason = f": this solver does not run RC2's algorithm. {advice}" if advice else ""
    raise AttributeError(f"{owner!r} object has no attribute {name!r}{reason}", name=name)


class Oracle:
    """Stands where RC2 has its SAT solver, and speaks for the whole solver."""

    def __init__(self, solver: MaxDPLL, problem: Problem, counts: Counter[str]) -> None:
        self.interrupt, self.clear_interrupt = solver.interrupt, solver.clear_interrupt
        self._problem, self._counts = problem, counts

    def __getattr__(self, name: str) -> NoReturn:
        offered = "It offers interrupt, clear_interrupt, accum_stats, nof_vars and nof_clauses."
        refuse("oracle", name, offered)

    def accum_stats(self) -> dict[str, int]:
        """Of all finished solves. A node is a decision, and only cores count propagations."""
        counts = self._counts
        return {
            "restarts": counts["sat_restarts"] + counts["restarts"],
            "conflicts": counts["sat_conflicts"] + counts["conflicts"],
            "decisions": counts["sat_decisions"] + counts["nodes"],
            "propagations": counts["sat_propagations"],
        }

    def nof_vars(self) -> int:
        """The variables that a model lists."""
        return len(Variables(self._problem.numbering))

    def nof_clauses(self) -> int:
        """The hard and soft clauses and at-most constraints that were given."""
        given = self._problem.given
        return len(given.hard) + len(given.soft) + len(given.at_most)


class Variables(Mapping[int, int]):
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
        if not 0 < number <= LARGEST_VARIABLE:
            return False
        return number <= self._numbering.declared or self._numbering.find(number) != 0

    def __iter__(self) -> Iterator[int]:
        return itertools.chain(range(1, self._numbering.declared + 1), self._numbering.later())

    def __len__(self) -> int:
        return self._numbering.declared + len(self._numbering.later())

    def __repr__(self) -> str:
        return repr(dict(self))


class VariableMap(NamedTuple):
    e2i: Mapping[int, int]
    i2e: Mapping[int, int]
