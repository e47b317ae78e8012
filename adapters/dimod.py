"""An exact dimod sampler."""

# ruff: noqa: E402 (a missing dimod must be reported before it is imported)

import numbers
import time
from collections.abc import Hashable
from typing import Any

from .extras import require

require("dimod", "dimod")

import dimod

from .._kernel import ClauseList
from ..errors import shown
from ..flat import FlatFormula
from ..options import checked_time_limit
from ..result import Result, Status
from ..solver import MaxDPLL
from ..weights import Weights, as_kind
from .backends.answers import seconds_until

__all__ = ["MaxDPLLSampler"]


class MaxDPLLSampler(dimod.Sampler):
    """Finds the lowest energies of a binary or spin model, and proves them.

    >>> samples = MaxDPLLSampler().sample_qubo({("a", "a"): -1, ("b", "b"): -2, ("a", "b"): 4})
    >>> float(samples.first.energy), samples.info["status"]
    (-2.0, 'optimal')
    """

    @property
    def parameters(self) -> dict[str, list[str]]:
        return {"num_reads": [], "threads": [], "time_limit": []}

    @property
    def properties(self) -> dict[str, Any]:
        return {}

    def sample(
        self,
        bqm: Any,
        *,
        num_reads: int = 1,
        time_limit: float | None = None,
        threads: int = 1,
        **unknown: Any,
    ) -> Any:
        """The `num_reads` distinct samples of least energy, or all if there are fewer.

        `info["status"]` is "optimal" if that is proven. After `time_limit` seconds in all it is
        "satisfiable", with at least one sample. No energy is below `info["bound"]`.
        """
        self.remove_unknown_kwargs(**unknown)
        deadline = time.monotonic() + checked_time_limit(time_limit)
        if not isinstance(bqm, dimod.BinaryQuadraticModel):
            raise TypeError(f"expected a dimod.BinaryQuadraticModel, not {shown(bqm)}")
        if not isinstance(num_reads, numbers.Integral) or num_reads < 1:
            raise ValueError(f"num_reads is a whole number from 1, not {shown(num_reads)}")
        energy = _Energy(bqm)
        with MaxDPLL(energy.formula, threads=threads) as solver:
            results, status = _best_few(solver, int(num_reads), deadline)
        false = -1 if energy.is_spin else 0
        rows = [[1 if literal > 0 else false for literal in each.model or ()] for each in results]
        samples = dimod.SampleSet.from_samples_bqm((rows, energy.labels), bqm)
        # dimod adds up in floating point, so its energy may be a little off the exact one.
        lowest = float(samples.record.energy.min())
        is_proven = results[0].status is Status.OPTIMAL
        bound = lowest if is_proven else min(lowest, energy.at(results[0].lower_bound))
        samples.info.update(status=status.value, bound=bound)
        return samples


class _Energy:
    """A formula whose cost rises with the energy."""

    def __init__(self, bqm: Any) -> None:
        self.labels: list[Hashable] = list(bqm.variables)
        self.is_spin = bqm.vartype is dimod.SPIN
        linear, (rows, columns, quadratic), offset = bqm.to_numpy_vectors(self.labels)
        terms = [[number] for number in range(1, len(linear) + 1)]
        terms += map(list, zip((rows + 1).tolist(), (columns + 1).tolist(), strict=True))

        def place(position: int) -> str:
            if position == len(terms):
                return "the offset"
            return "the bias of " + " and ".join(shown(self.labels[x - 1]) for x in terms[position])

        weights = Weights([*linear.tolist(), *quadratic.tolist(), _plain(offset)], place)
        *biases, self._constant = weights.multiples
        self._unit = weights.unit
        self._soft: list[list[int]] = []
        self._costs: list[int] = []
        add = self._add_spins if self.is_spin else self._add_bits
        for term, bias in zip(terms, biases, strict=True):
            if bias:
                add(term, bias)
        soft = ClauseList.copy_of(self._soft)
        self.formula = FlatFormula(len(self.labels), ClauseList(), soft, self._costs)

    def at(self, cost: Any) -> float:
        return float(as_kind((self._constant + cost) * self._unit, float))

    def _add_spins(self, term: list[int], bias: int) -> None:
        self._constant -= abs(bias)
        last = -term[-1] if bias > 0 else term[-1]
        clauses = [[last]] if len(term) == 1 else [[-term[0], last], [term[0], -last]]
        self._soft += clauses
        self._costs += [2 * abs(bias)] * len(clauses)

    def _add_bits(self, term: list[int], bias: int) -> None:
        if bias > 0:
            clauses = [[-variable for variable in term]]
        else:
            self._constant += bias
            clauses = [term] if len(term) == 1 else [term[:1], [-term[0], term[1]]]
        self._soft += clauses
        self._costs += [abs(bias)] * len(clauses)


def _plain(number: Any) -> Any:
    return number.item() if hasattr(number, "item") else number


def _best_few(solver: MaxDPLL, count: int, deadline: float) -> tuple[list[Result], Status]:
    # With no hard clause yet, any start is a model, so even no time gives a sample.
    results = [solver.solve(time_limit=seconds_until(deadline), start=[])]
    while len(results) < count and results[-1].status is Status.OPTIMAL:
        if time.monotonic() >= deadline:
            return results, Status.SATISFIABLE
        solver.add_clause([-literal for literal in results[-1].model or ()])
        result = solver.solve(time_limit=seconds_until(deadline))
        if result.model is None:
            is_complete = result.status is Status.UNSATISFIABLE
            return results, Status.OPTIMAL if is_complete else Status.SATISFIABLE
        results.append(result)
    return results, results[-1].status
