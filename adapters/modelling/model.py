"""The model that users build."""

import contextlib
import copy
import dataclasses
import time
from collections.abc import Hashable, Iterable, Iterator
from typing import Any, Self

from ..._solve.options import checked_time_limit
from ...errors import shown
from ...result import Result
from ...weights import Number, exact, is_infinite, kind_of
from .._solving.clock import without_long_pauses
from .._solving.limits import Limits
from ..backends import Backend, check_keywords
from .base_problem import BaseProblem
from .conflicts import clashing_labels
from .contents import Constraint, Contents, Goal
from .expressions import Linear, Variable, as_boolean, as_linear
from .interpretation import interpreted, objective_history
from .shortcut import solved_alone
from .solution import ModelResult
from .solving import Solving
from .traversal import Terms, terms_of

_Constraint = Constraint  # Pickles from the first release look for it here.


class Model:
    """Boolean variables, hard and soft constraints, and optional objectives.

    >>> model = Model()
    >>> tea, coffee = model.var("tea"), model.var("coffee")
    >>> model.add(tea ^ coffee)
    >>> model.add(tea, weight=2, label="Ada wants tea")
    >>> model.add(coffee, weight=3, label="Bo wants coffee")
    >>> result = model.solve()
    >>> result[coffee], result.penalty, result.violated
    (True, 2, ['Ada wants tea'])
    """

    def __init__(self) -> None:
        self._contents = Contents()
        # What the last solve left. A solve takes it out, so that no two threads share it.
        self._kept: list[Solving] = []

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_kept": []}

    def __copy__(self) -> Self:
        """It shares the variables, so that expressions serve both, but no later constraint."""
        other, contents = object.__new__(type(self)), self._contents
        own = dataclasses.replace(contents, hard=[*contents.hard], soft=[*contents.soft])
        vars(other).update(self.__getstate__(), _contents=own)
        return other

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_contents" not in state:  # It was pickled by the first release.
            state["_kept"] = []
            state["_contents"] = Contents(
                owner=state.pop("_owner"),
                variables=state.pop("_variables"),
                hard=state.pop("_hard"),
                soft=state.pop("_soft"),
                penalty_kind=state.pop("_weight_kind"),
                goal=Goal((state.pop("_objective"),), state.pop("_sense")),
            )
        vars(self).update(state)

    def var(self, name: Hashable) -> Variable:
        """A new Boolean variable. Its name is any hashable, such as `("Ada", "Monday")`."""
        return self.vars([name])[name]

    def vars(self, names: Iterable[Hashable]) -> dict[Any, Variable]:
        """A new variable for each name."""
        if isinstance(names, str) or not isinstance(names, Iterable):
            raise TypeError(f"expected a list of names, not {shown(names)}")
        owner, known = self._contents.owner, self._contents.variables
        made: dict[Hashable, Variable] = {}
        for name in names:
            if name is None or isinstance(name, Linear) or not isinstance(name, Hashable):
                raise TypeError(f"a name is a string, a tuple or the like, not {shown(name)}")
            if name in known or name in made:
                raise ValueError(f"a variable is already named {shown(name)}: it is model[name]")
            made[name] = Variable(owner, name, len(known) + len(made) + 1)
        known.update(made)
        return made

    def __getitem__(self, name: Hashable) -> Variable:
        return self._contents.variable(name)

    __iter__ = None

    def __contains__(self, name: Hashable) -> bool:
        return name in self._contents.variables

    def add(self, constraint: Any, weight: Number | None = None, label: Any = None) -> None:
        """Adds a hard constraint or, with a finite `weight`, one that can be given up at that cost.

        `label` stands for it in `ModelResult.violated` and `conflict`. The default is its text.
        """
        contents, expression = self._contents, as_boolean(constraint)
        contents.check_owner(expression)
        if weight is None or is_infinite(weight):
            contents.hard.append(Constraint(expression, label))
            return
        place = f"soft constraint {len(contents.soft) if label is None else shown(label)}"
        contents.soft.append(Constraint(expression, label, exact(weight, place)))
        contents.penalty_kind = kind_of([contents.penalty_kind(), weight])

    def minimize(self, objective: Any, *later: Any) -> None:
        """Sets the objective, in place of any earlier one. Penalties are added to it.

        Each `later` objective decides only among the solutions that tie on all before it.
        """
        self._set_goal([objective, *later], 1)

    def maximize(self, objective: Any, *later: Any) -> None:
        """As `minimize`, and penalties are taken from the first objective."""
        self._set_goal([objective, *later], -1)

    def solve(
        self, backend: Backend = "maxdpll", *, time_limit: float | None = None, **options: Any
    ) -> ModelResult:
        """The same as `adapters.solve(model, ...)`. `progress=True` shows live bounds.

        `assumptions` and `start` are lists of variables, their negations and names, or map those to
        truth values. `on_model` gets each better result, and `on_bound` each better `bound`.
        `gap` is a share of the objective. With a `work_limit`, earlier solves have no effect.
        """
        return self._solve_as("Model.solve", backend, time_limit, options)

    def enumerate(
        self, backend: Backend = "maxdpll", *, time_limit: float | None = None, **options: Any
    ) -> Iterator[ModelResult]:
        """Yields the solutions, best first. They differ in the model's own variables.

        It takes the options of `solve`, with a time limit for each solution and one work limit for
        all. A result that is neither optimal nor within the `gap` is the last. Later changes to
        the model do not count.

        >>> model = Model()
        >>> model.maximize(2 * model.var("a") + model.var("b"))
        >>> [result.objective for result in model.enumerate()]
        [3, 2, 1, 0]
        """
        progress = _checked_options("Model.enumerate", backend, options)
        for name in ("assumptions", "start"):
            if isinstance(options.get(name), Iterator):
                options[name] = list(options[name])
        limits, options = self._limits_in(options, backend)
        solving = Solving(self._contents)
        return solving.enumerate(backend, checked_time_limit(time_limit), limits, progress, options)

    def conflict(self) -> list[Any] | None:
        """The labels of a few hard constraints that clash, or None if there is a solution."""
        return clashing_labels(self._contents)

    def to_wcnf(self) -> Any:
        """A new PySAT formula whose first variables are the model's, in the order of their making.

        It is a WCNFPlus if there are linear rows. Its weights are positive, so its cost differs by
        a constant from the objective, or from the negated objective of `maximize`. It raises
        ValueError if the weights' common denominator is past the solver's limit.
        """
        with self._solving() as solving:
            solving.translation.catch_up()
            formula = solving.translation.formula
            weights, at_most = formula.wght.copy(), copy.deepcopy(formula.atms)
            return dataclasses.replace(formula, wght=weights, atms=at_most).as_wcnf()

    def interpret(self, result: Result) -> ModelResult:
        """Translates the result of solving `to_wcnf()`, and checks it against the constraints."""
        with self._solving() as solving:
            solving.translation.catch_up()
            history = objective_history(solving.translation, result.history)
            return dataclasses.replace(interpreted(solving.translation, result), history=history)

    def _solve_as(
        self, caller: str, backend: Backend, time_limit: float | None, options: dict[str, Any]
    ) -> ModelResult:
        progress = _checked_options(caller, backend, options)
        deadline = time.monotonic() + checked_time_limit(time_limit)
        with without_long_pauses(deadline):
            found = None if progress else solved_alone(self._contents, backend, time_limit, options)
            if found is not None:
                return found
            limits, options = self._limits_in(options, backend)
            if limits.counts_work:  # The same call then gives the same result.
                self._kept.clear()
            with self._solving() as solving:
                return solving.solve(backend, deadline, limits, progress, options)

    def _limits_in(
        self, options: dict[str, Any], backend: Backend
    ) -> tuple[Limits, dict[str, Any]]:
        limits, rest = Limits.split_from(options, backend)
        if limits.share and len(self._contents.goal.objectives) > 1:
            raise ValueError(
                "gap needs a single objective: a later one decides only among the optima of the "
                "first. Use time_limit or work_limit."
            )
        return limits, rest

    @contextlib.contextmanager
    def _solving(self) -> Iterator[Solving]:
        """After an exception nothing is kept, since it may be half updated."""
        try:
            solving = self._kept.pop()
        except IndexError:
            solving = Solving(self._contents)
        else:
            if not solving.translation.follows(self._contents):
                solving = Solving(self._contents, solving)
        yield solving
        self._kept[:] = [solving]

    def _set_goal(self, objectives: list[Any], sense: int) -> None:
        expressions = list(map(as_linear, objectives))
        for expression in expressions:
            self._contents.check_owner(expression)
        self._contents.goal = Goal(tuple(map(terms_of, expressions)), sense)


def model_of(base: BaseProblem) -> Model:
    model = Model()
    model.vars(base.names)
    model._contents.base = base
    model._contents.goal = Goal((Terms({}, 0, base.weights.kind),), base.sense, is_inherited=True)
    return model


def _checked_options(caller: str, backend: Backend, options: dict[str, Any]) -> bool:
    """Takes out `progress`, and returns it. Every backend can be given assumptions."""
    progress = bool(options.pop("progress", False))
    check_keywords(caller, backend, {k: v for k, v in options.items() if k != "assumptions"})
    return progress
