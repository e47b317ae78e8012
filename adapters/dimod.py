"""An exact dimod sampler."""

# ruff: noqa: E402 (a missing dimod must be reported before it is imported)

import numbers
import time
from collections.abc import Hashable
from fractions import Fraction
from typing import Any

from ..extras import require

require("dimod", "dimod")

import dimod
import numpy as np

from .._kernel import ClauseList
from .._solve.options import checked_seed, checked_time_limit
from ..errors import shown
from ..flat import FlatFormula
from ..result import Result, Status
from ..solver import MaxDPLL
from ..weights import Weights, as_kind
from ._solving.limits import Limits
from ._solving.ranking import Ranking

__all__ = ["MaxDPLLSampler"]


class MaxDPLLSampler(dimod.Sampler):
    """Finds the lowest energies of a binary or spin model, and proves them.

    >>> samples = MaxDPLLSampler().sample_qubo({("a", "a"): -1, ("b", "b"): -2, ("a", "b"): 4})
    >>> float(samples.first.energy), samples.info["status"]
    (-2.0, 'optimal')
    """

    @property
    def parameters(self) -> dict[str, list[str]]:
        return {
            name: [] for name in ("num_reads", "threads", "time_limit", "seed", "gap", "work_limit")
        }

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
        seed: int | None = None,
        gap: float | None = None,
        work_limit: float | None = None,
        **unknown: Any,
    ) -> Any:
        """The `num_reads` distinct samples of least energy, or all if there are fewer.

        `info["status"]` is "optimal" if that is proven. After `time_limit` seconds or `work_limit`
        in all it is "satisfiable", with at least one sample. So it is if a sample is only proven
        to be within `gap` times its energy of the best. No energy is below `info["bound"]`.
        """
        self.remove_unknown_kwargs(**unknown)
        deadline = time.monotonic() + checked_time_limit(time_limit)
        if not isinstance(bqm, dimod.BinaryQuadraticModel):
            raise TypeError(f"expected a dimod.BinaryQuadraticModel, not {shown(bqm)}")
        if not isinstance(num_reads, numbers.Integral) or num_reads < 1:
            raise ValueError(f"num_reads is a whole number from 1, not {shown(num_reads)}")
        limits, options = Limits(gap, work_limit), {"threads": threads, "seed": checked_seed(seed)}
        energy = _Energy(bqm)
        limits.origin = energy.origin
        results, status = _best_few(energy.formula, int(num_reads), deadline, limits, options)
        is_true = np.array([each.model for each in results]) > 0
        rows = np.where(is_true, 1, -1 if energy.is_spin else 0).astype(np.int8)
        if bqm.dtype == object:  # dimod would add up its biases in the type of the samples.
            energies = [energy.at(each.cost) for each in results]
            samples = dimod.SampleSet.from_samples(
                (rows, bqm.variables), bqm.vartype, energies, sort_labels=False
            )
        else:
            samples = dimod.SampleSet.from_samples_bqm(
                (rows, bqm.variables), bqm, sort_labels=False
            )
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
        first, last, biases = _terms(bqm, self.labels)

        def place(at: int) -> str:
            if at == len(last):
                return "the offset"
            names = (shown(self.labels[number - 1]) for number in (first[at], last[at]) if number)
            return "the bias of " + " and ".join(names)

        weights = Weights(biases, place)
        *multiples, self._constant = weights.multiples
        self._unit = weights.unit
        costs = np.array(list(map(abs, multiples)), object)
        is_positive = np.array(multiples, object) > 0
        signed = np.where(is_positive, -last, last)
        if self.is_spin:
            self._constant -= costs.sum()
            self._factor = 2
            clauses, is_double = (-first, signed, first, -signed), first > 0
        else:
            self._constant -= costs[~is_positive].sum()
            self._factor = 1
            clauses, is_double = (-first, signed, 0 * first, first), (first > 0) & ~is_positive
        soft = _clauses(*clauses[:2])
        soft.extend(_clauses(clauses[2][is_double], clauses[3][is_double]))
        all_costs = costs.tolist() + costs[is_double].tolist()
        self.formula = FlatFormula(len(self.labels), ClauseList(), soft, all_costs)

    @property
    def origin(self) -> Fraction:
        """The cost at which the energy is 0."""
        return Fraction(-int(self._constant), self._factor)

    def at(self, cost: Any) -> float:
        return float(as_kind((self._constant + self._factor * cost) * self._unit, float))


def _terms(bqm: Any, labels: list[Hashable]) -> tuple[Any, Any, list[Any]]:
    """Each term's first variable, which is 0 for a linear one, and its last. Then their biases, and
    the offset."""
    if bqm.dtype == object:  # One array would make floats of its integers and round them.
        number = {label: position for position, label in enumerate(labels)}
        couplings = list(bqm.iter_quadratic())
        rows, columns = (np.array([number[each[end]] for each in couplings], int) for end in (0, 1))
        biases = [*map(bqm.get_linear, labels), *(each[2] for each in couplings), bqm.offset]
    else:
        linear, (rows, columns, quadratic), offset = bqm.to_numpy_vectors(labels)
        biases = [*linear.tolist(), *quadratic.tolist(), float(offset)]
    first = np.concatenate([np.zeros(len(labels), int), rows + 1])
    return first, np.concatenate([np.arange(1, len(labels) + 1), columns + 1]), biases


def _clauses(first: Any, last: Any) -> ClauseList:
    """One for each pair of literals, of which the first may be 0 for none."""
    table = np.stack([first, last, 0 * last], axis=1).astype(np.int32)
    is_kept = np.ones(table.shape, bool)
    is_kept[:, 0] = first != 0
    return ClauseList.from_bytes(table[is_kept].tobytes())


def _best_few(
    formula: FlatFormula, count: int, deadline: float, limits: Limits, options: dict[str, Any]
) -> tuple[list[Result], Status]:
    ranking = Ranking(formula, range(1, formula.nv + 1), limits=limits)
    # With no hard clause, any start is a model, so even no time gives a sample.
    results = [ranking.next_best(deadline, options | {"start": []})]
    if results[0].model is None:
        with MaxDPLL(formula) as solver:
            return [solver.solve(time_limit=0, start=[])], Status.SATISFIABLE
    status = results[0].status
    while len(results) < count and limits.is_close(results[-1].cost, results[-1].lower_bound):
        if time.monotonic() >= deadline or limits.is_spent:
            return results, Status.SATISFIABLE
        result = ranking.next_best(deadline, options)
        if result.status is Status.UNSATISFIABLE:
            break
        if result.model is None:
            return results, Status.SATISFIABLE
        results.append(result)
        status = status if result.status is Status.OPTIMAL else Status.SATISFIABLE
    return results, status
