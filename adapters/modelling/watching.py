"""The caller's callbacks, the live line and the history, in the model's terms."""

import contextlib
import dataclasses
import time
from collections.abc import Iterator
from typing import Any

from ...errors import shown
from ...result import Moment, Result
from ...weights import Number
from .._history import Timeline, note
from .._live_line import number_text, refreshing, users_screen
from .interpretation import interpreted, objective_bound, objective_history, unsolved
from .solution import ModelResult
from .translation import Translation


class Watch:
    def __init__(self, translation: Translation, options: dict[str, Any]) -> None:
        self._result: ModelResult | None = None
        self._timeline = Timeline()
        #: As far as the callbacks have heard it.
        self._history: list[Moment] = []
        self._translation = translation
        self._on_model, self._on_bound = options.get("on_model"), options.get("on_bound")
        self._best: Number | None = None
        self._bound: Number | None = None
        for name, callback in ("on_model", self._on_model), ("on_bound", self._on_bound):
            if callback is not None and not callable(callback):
                raise TypeError(f"{name} is a function, not {shown(callback)}")

    def callbacks(self, *, is_shown: bool) -> dict[str, Any]:
        """Those that the solver needs to be given."""
        return {
            "on_model": self._tell_model if is_shown or self._on_model else None,
            "on_bound": self._tell_bound if is_shown or self._on_bound else None,
        }

    @contextlib.contextmanager
    def live_line(self) -> Iterator[None]:
        screen, began = users_screen(), time.monotonic()
        try:
            with refreshing(screen, self._bounds, began):
                yield
        finally:
            screen.show(time.monotonic() - began, self._bounds())
            screen.close()

    def conclude(self, result: Result | None) -> ModelResult:
        """From the formula's result, which is None if time ran out before any search."""
        translation, timeline = self._translation, self._timeline
        if result is None:
            found, history = unsolved(translation), []
        else:
            history = objective_history(translation, timeline.moments_of(result))
            found = interpreted(translation, result)
        self._result = self._timed(found, history)
        return self._result

    def _timed(self, found: ModelResult, history: list[Moment]) -> ModelResult:
        seconds = self._timeline.seconds
        note(history, seconds, found.objective, found.bound)
        return dataclasses.replace(found, seconds=seconds, history=history.copy())

    def _tell_model(self, result: Result) -> None:
        found = interpreted(self._translation, result)
        self._best = found.objective
        if self._on_model is not None:
            self._on_model(self._timed(found, self._history))

    def _tell_bound(self, lower_bound: Number) -> None:
        bound = objective_bound(self._translation, lower_bound)
        is_news, self._bound = bound != self._bound, bound
        note(self._history, self._timeline.seconds, self._best, bound)
        if is_news and self._on_bound is not None:
            self._on_bound(bound)

    def _bounds(self) -> str:
        if (result := self._result) is not None:
            bounds = f"best {number_text(result.objective)}  bound {number_text(result.bound)}"
            return f"{bounds}  {result.status}"
        return f"best {number_text(self._best)}  bound {number_text(self._bound)}"
