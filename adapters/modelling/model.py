"""The model that users build."""

import contextlib
import copy
import dataclasses
import itertools
import numbers
import threading
import time
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any, Self

from ..._solve.halting import halted_by
from ..._solve.options import checked_time_limit
from ...errors import shown
from ...result import Result
from ...weights import Number, exact, is_infinite
from .._solving.clock import without_long_pauses
from .._solving.limits import Limits
from ..backends import Backend, check_keywords
from .base_problem import BaseProblem
from .conflicts import Labels, clashing_labels
from .contents import Constraint, Contents, Goal
from .expressions import Linear, Variable, as_boolean, as_linear, items_of
from .functions import shortfall
from .integers import Choice, Integer
from .interpretation import interpreted, objective_history
from .literals import assumed_constraints
from .rules import Rule
from .shortcut import solved_alone
from .solution import ModelResult
from .solving import Solving
from .traversal import Terms, terms_of

_Constraint = Constraint  # Pickles from the first release look for it here.


class Model:
    """Booleans, integers and choices, hard and soft constraints, and optional objectives.

    >>> model = Model()
    >>> tea, coffee = model.var("tea"), model.var("coffee")
    >>> one_pot = model.add(tea ^ coffee)
    >>> ada = model.add(tea, weight=2, label="Ada wants tea")
    >>> bo = model.add(coffee, weight=3, label="Bo wants coffee")
    >>> result = model.solve()
    >>> result[coffee], result.penalty, result.violated
    (True, 2, ['Ada wants tea'])
    >>> ada.weight = 4
    >>> model.solve().violated
    ['Bo wants coffee']
    """

    def __init__(self) -> None:
        self._contents = Contents()
        # What the last solve left. A solve takes it out, so that no two threads share it.
        self._kept: list[Solving] = []
        #: One for each call that is under way.
        self._interrupts: set[threading.Event] = set()

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_kept": [], "_interrupts": set()}

    def __copy__(self) -> Self:
        """It shares the variables, so that expressions serve both, but no later constraint."""
        other = object.__new__(type(self))
        vars(other).update(self.__getstate__(), _contents=self._contents.with_own_constraints())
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
        vars(self).update(state, _interrupts=set())

    def __repr__(self) -> str:
        contents = self._contents
        choices = sum(isinstance(each, Choice) for each in contents.others.values())
        hard, soft = (sum(not c.is_removed for c in own) for own in (contents.hard, contents.soft))
        counts = {
            "Boolean": len(contents.variables),
            "integer": len(contents.integers) - choices,
            "choice": choices,
            "hard constraint": hard,
            "soft constraint": soft,
        }
        parts = [f"{count:,} {name}{'s' * (count > 1)}" for name, count in counts.items() if count]
        if contents.base is not None:
            parts.append("its problem's own constraints")
        if contents.goal.is_inherited or any(
            each.coefficients for each in contents.goal.objectives
        ):
            parts.append("minimize" if contents.goal.sense > 0 else "maximize")
        return f"<Model: {', '.join(parts) or 'empty'}>"

    def var(self, name: Hashable) -> Variable:
        """A new Boolean variable. Its name is any hashable, such as `("Ada", "Monday")`."""
        return self.vars([name])[name]

    def vars(self, names: Iterable[Hashable]) -> dict[Any, Variable]:
        """A new variable for each name."""
        if isinstance(names, str) or not isinstance(names, Iterable):
            raise TypeError(f"expected a list of names, not {shown(names)}")
        owner, known = self._contents.owner, self._contents.variables
        numbered = enumerate(self._new_names(names), len(known) + 1)
        made = {name: Variable(owner, name, number) for number, name in numbered}
        known.update(made)
        return made

    def int_var(self, name: Hashable, lo: int, hi: int) -> Integer:
        """A new whole number from `lo` to `hi`, both included."""
        contents = self._contents
        (name,) = self._new_names([name])
        made = Integer(contents.owner, name, len(contents.integers), lo, hi)
        contents.integers.append(made)
        contents.others[name] = made
        return made

    def choice(self, name: Hashable, values: Iterable[Hashable]) -> Choice:
        """A new variable that takes exactly one of the values."""
        contents = self._contents
        (name,) = self._new_names([name])
        made = Choice(contents.owner, name, len(contents.integers), values)
        contents.integers.append(made._position)
        contents.others[name] = made
        return made

    def array(
        self,
        name: Hashable,
        shape: int | Sequence[int],
        lo: int | None = None,
        hi: int | None = None,
        *,
        values: Iterable[Hashable] | None = None,
    ) -> Any:
        """A NumPy array of new Booleans, of integers from `lo` to `hi`, or of choices of `values`.

        They are named `(name, 0, 0)`, `(name, 0, 1)` and so on.

        >>> model = Model()
        >>> x = model.array("x", (2, 2))
        >>> rows = model.add(x.sum(axis=1) == 1)
        >>> model.maximize((x * [[1, 2], [4, 3]]).sum())
        >>> model.solve()[x].tolist()
        [[False, True], [True, False]]
        """
        from .arrays import array_of

        sizes = _checked_shape(shape, name)
        places = itertools.product(*map(range, sizes))
        _, *names = self._new_names([name, *((name, *place) for place in places)])
        items: list[Any]
        if values is not None and (lo, hi) != (None, None):
            raise ValueError(f"the array {shown(name)} takes bounds or values, not both")
        if values is not None:
            listed = list(values) if isinstance(values, Iterator) else values
            items = [self.choice(each, listed) for each in names]
        elif lo is None and hi is None:
            items = list(self.vars(names).values())
        else:
            items = [self.int_var(each, lo, hi) for each in names]  # type: ignore[arg-type]
        made = self._contents.arrays[name] = array_of(items, sizes)
        return made

    def __getitem__(self, name: Hashable) -> Any:
        return self._contents.named(name)

    __iter__ = None

    def __contains__(self, name: Hashable) -> bool:
        return self._contents.has(name)

    def add(
        self,
        constraint: Any,
        weight: Number | None = None,
        label: Any = None,
        *,
        per_unit: bool = False,
    ) -> Any:
        """Adds a hard constraint or, with a finite `weight`, one that can be given up at that cost.

        With `per_unit`, a comparison costs that much for each unit by which it is missed. `label`
        stands for it in `ModelResult.violated` and `conflict`. The default is its text. It returns
        a `Rule`, to reweight or remove. A list or array is added item by item, and gives a list.
        """
        if per_unit and weight is None:
            raise ValueError(
                f"per_unit needs a weight, for {shown(constraint if label is None else label)}"
            )
        if not _is_collection(constraint):
            return Rule(self._contents, self._checked(constraint, label, per_unit), weight)
        if weight is not None and not is_infinite(weight):
            exact(
                weight, "soft constraints" if label is None else f"soft constraint {shown(label)}"
            )
        checked = [self._checked(each, label, per_unit) for each in _leaves(constraint)]
        return [Rule(self._contents, each, weight) for each in checked]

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
        seconds = checked_time_limit(time_limit)
        return self._until_interrupted(
            solving.enumerate(backend, seconds, limits, progress, options)
        )

    def conflict(self, assumptions: Any = (), time_limit: float | None = None) -> Labels | None:
        """The labels of a few hard constraints that clash, or None if there is a solution.

        `assumptions` are as in `solve`, and those that take part are listed by their text. If the
        list may not be minimal, its `is_minimal` is False and there is a warning. It raises
        TimeoutError if it is stopped before it knows whether there is a solution.
        """
        deadline = time.monotonic() + checked_time_limit(time_limit)
        assumed = assumed_constraints(self._contents, assumptions)
        with self._interruptible() as event, halted_by(event):
            return clashing_labels(self._contents, assumed, deadline)

    def interrupt(self) -> None:
        """Ends the calls that are under way, as their time limit would. Later ones run as usual.

        Call it from another thread, a signal handler or a callback.
        """
        for event in list(self._interrupts):
            event.set()

    def to_wcnf(self) -> Any:
        """A new PySAT formula whose first variables are the Booleans, in the order of their making.

        It is a WCNFPlus if there are linear rows. Its weights are positive, so its cost differs by
        a constant from the objective, or from the negated objective of `maximize`. It raises
        ValueError if the weights' common denominator is past the solver's limit.
        """
        with self._solving(is_exported=True) as solving:
            solving.translation.catch_up()
            formula = solving.translation.formula
            weights, at_most = formula.wght.copy(), copy.deepcopy(formula.atms)
            return dataclasses.replace(formula, wght=weights, atms=at_most).as_wcnf()

    def interpret(self, result: Result) -> ModelResult:
        """Translates the result of solving `to_wcnf()`, and checks it against the constraints."""
        with self._solving(is_exported=True) as solving:
            solving.translation.catch_up()
            history = objective_history(solving.translation, result.history)
            return dataclasses.replace(interpreted(solving.translation, result), history=history)

    def _solve_as(
        self, caller: str, backend: Backend, time_limit: float | None, options: dict[str, Any]
    ) -> ModelResult:
        progress = _checked_options(caller, backend, options)
        deadline = time.monotonic() + checked_time_limit(time_limit)
        with without_long_pauses(deadline), self._interruptible() as event, halted_by(event):
            has_proof = backend == "maxdpll" and options.get("proof") is not None
            is_plain = not progress and not has_proof
            found = solved_alone(self._contents, backend, time_limit, options) if is_plain else None
            if found is not None:
                return found
            limits, options = self._limits_in(options, backend)
            if limits.counts_work:  # The same call then gives the same result.
                self._kept.clear()
            with self._solving(is_exported=has_proof) as solving:
                if has_proof:
                    return solving.certify(deadline, limits, progress, options)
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
    def _interruptible(self) -> Iterator[threading.Event]:
        event = threading.Event()
        self._interrupts.add(event)
        try:
            yield event
        finally:
            self._interrupts.discard(event)

    def _until_interrupted(self, results: Iterator[ModelResult]) -> Iterator[ModelResult]:
        with self._interruptible() as event:
            while not event.is_set():
                with halted_by(event):
                    result = next(results, None)
                if result is None:
                    return
                yield result

    def _new_names(self, names: Iterable[Hashable]) -> dict[Hashable, None]:
        new: dict[Hashable, None] = {}
        for name in names:
            if name is None or isinstance(name, Linear | Choice) or not isinstance(name, Hashable):
                raise TypeError(f"a name is a string, a tuple or the like, not {shown(name)}")
            if name in new or self._contents.has(name):
                raise ValueError(f"a variable is already named {shown(name)}: it is model[name]")
            new[name] = None
        return new

    def _checked(self, constraint: Any, label: Any, per_unit: bool) -> Constraint:
        expression = as_boolean(constraint)
        self._contents.check_owner(expression)
        return Constraint(
            expression, label, 0, terms_of(shortfall(expression)) if per_unit else None
        )

    @contextlib.contextmanager
    def _solving(self, *, is_exported: bool = False) -> Iterator[Solving]:
        """After an exception nothing is kept, since it may be half updated.

        Edits leave weights of 0 behind, which other programs take for hard clauses.
        """
        try:
            solving = self._kept.pop()
        except IndexError:
            solving = Solving(self._contents)
        else:
            translation = solving.translation
            if not translation.follows(self._contents) or (is_exported and translation.was_edited):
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


def _is_collection(value: Any) -> bool:
    return not isinstance(value, Linear | str | bytes) and isinstance(value, Iterable)


def _leaves(collection: Iterable[Any]) -> Iterator[Any]:
    for item in items_of(collection):
        yield from _leaves(item) if _is_collection(item) else [item]


def _checked_shape(shape: Any, name: Hashable) -> tuple[int, ...]:
    sizes = tuple(shape) if isinstance(shape, Iterable) else (shape,)
    if not sizes or not all(
        isinstance(size, numbers.Integral) and int(size) >= 0 for size in sizes
    ):
        raise ValueError(f"the shape of {shown(name)} is whole numbers from 0, not {shown(shape)}")
    return tuple(map(int, sizes))


def _checked_options(caller: str, backend: Backend, options: dict[str, Any]) -> bool:
    """Takes out `progress`, and returns it. Every backend can be given assumptions."""
    progress = bool(options.pop("progress", False))
    check_keywords(caller, backend, {k: v for k, v in options.items() if k != "assumptions"})
    return progress
