"""A solve that writes a proof. It runs on the formula as the checker reads it, and from scratch."""

from collections.abc import Sequence
from functools import cached_property

from .._formula.problem import Problem
from .._kernel import PRESOLVE_RULES, UNLOGGED_METHODS
from .._proof.certificate import Certificate, checked_path
from ..result import Result
from .cores import CoreGuided
from .first_model import seek_first_model
from .kernel import Kernel
from .narrowing import KERNEL_LIMIT
from .run import FOREVER, Run
from .session import LEFT_OUT, Settings
from .starting import completed

_RULES_LEFT_OUT = (
    "pure and dominated literals, simplicial vertices, unlocking, nested cores, lower targets, "
    "best-first search, greedy cycles, a cut's parity, presolve's twins and symmetry, a presolve "
    "of each part, and any counter, cover or hull cut whose proof would be very long"
)


class Certifying:
    """Making one opens the file, and `finish` closes it."""

    def __init__(
        self, path: object, problem: Problem, settings: Settings, assumptions: Sequence[int]
    ) -> None:
        _check_options(problem, settings, assumptions)
        self._problem, self._settings = problem, settings
        engine, level, *_ = settings
        self._method = (
            "oll" if engine == "cores" else None if level is None else f"max_dpll_{level}"
        )
        self._file = open(checked_path(path), "wb")  # noqa: SIM115
        #: The bound that the proof has shown, in the costs of its own instance.
        self._lower = 0
        self._told: bytes | None = None

    @cached_property
    def _certificate(self) -> Certificate:
        """On a large formula it takes longer than a first model does."""
        is_commented = self._settings.level is not None
        certificate = Certificate(self._file, self._problem.given, is_commented=is_commented)
        pairs = zip(certificate.statement.soft, certificate.instance.weights, strict=True)
        self._lower = sum(weight for clause, weight in pairs if not clause)
        return certificate

    def solve(self, run: Run) -> None:
        """Settles the run, or raises `Stopped`. The run has no bound from elsewhere."""
        if self._method is None and self._problem.total_weight < KERNEL_LIMIT:
            seek_first_model(run)
        problem, certificate = self._problem, self._certificate

        def is_stopped() -> bool:
            # A full disk ends the solve as soon as there is a model to give.
            return (certificate.proof.has_failed and run.model is not None) or run.is_stopped()

        cutoff = None
        if run.upper <= problem.total_weight:
            given_cost = (run.upper + problem.offset) * problem.given.weights.unit
            cutoff = certificate.least_cost_from(given_cost)
        own = run.for_copy(
            certificate.instance, cutoff, lambda own: self._report(own, run), is_stopped
        )
        if run.model is not None:
            own.offer_if_model(certificate.values_of(problem.numbering.outer_model(run.model)))
        own.raise_lower(self._lower)
        if not own.is_settled:
            self._search(own, run)
        run.settle()

    def finish(self, result: Result) -> None:
        try:
            certificate = self._certificate
            certificate.finish(self._lower, result.model)
        except OSError as error:
            error.result = result  # type: ignore[attr-defined]
            raise error from None

    def _search(self, own: Run, run: Run) -> None:
        certificate, (engine, level, *_) = self._certificate, self._settings
        say = run.log.say if run.log is not None else lambda _: None
        say(f"proof: it is for {certificate.statement.source}")
        certificate.tie_to_file(own.poll)
        if own.problem.total_weight >= KERNEL_LIMIT:
            say("proof: with weights this large, all methods but oll are left out")
            cores = CoreGuided(own.problem)
            cores.on_start = lambda session: session.log_to(certificate.proof, certificate.below)
            cores.advance(own, FOREVER)
            return
        say(f"proof: left out are {', '.join(UNLOGGED_METHODS)}")
        say(f"proof: the other methods do without {_RULES_LEFT_OUT}")
        method = self._method
        rules = PRESOLVE_RULES if level is None else ()
        with Kernel(own, rules, LEFT_OUT.get(engine, ()), certificate.proof) as kernel:
            if method is not None and not own.is_settled and not kernel.fits(method):
                say(f"proof: with weights this large, {method} is left out")
                method = None
            kernel.advance(method, FOREVER)

    def _report(self, own: Run, run: Run) -> None:
        problem, certificate = self._problem, self._certificate
        self._lower = max(self._lower, own.lower)
        if own.model is not None and own.model is not self._told:
            self._told = own.model
            # With a run of its own, since this may be the last word of one that has been stopped.
            values = completed(certificate.model_of(own.model), problem, Run(problem, []))
            if values is not None:
                run.offer_if_model(values)
        multiple = certificate.given_cost(own.lower) // problem.given.weights.unit
        run.raise_lower(run.upper if own.is_settled else multiple - problem.offset)


def _check_options(problem: Problem, settings: Settings, assumptions: Sequence[int]) -> None:
    refusals = {
        "assumptions, which are not in the file. Add them as hard clauses": bool(assumptions),
        "threads, since one thread writes it": settings.threads > 1,
        "executor, since one thread writes it": settings.connect is not None,
        'engine="dp", which cannot log its steps': settings.engine == "dp",
        "enumerate(block=1), whose constraints are in no file": problem.goes_beyond_given,
    }
    for cause, applies in refusals.items():
        if applies:
            raise ValueError(f"proof cannot be combined with {cause}")
