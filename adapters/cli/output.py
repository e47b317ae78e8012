"""What `maxdpll FILE` prints: the MaxSAT Evaluation's lines or JSON, and progress on a terminal."""

import contextlib
import time
from collections.abc import Callable, Collection, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from ...result import Moment, Result, Status
from ...weights import Number, negated
from .._live_line import Terminal, number_text, refreshing

_VERDICTS = {
    Status.OPTIMAL: ("OPTIMUM FOUND", 30),
    Status.UNSATISFIABLE: ("UNSATISFIABLE", 20),
    Status.SATISFIABLE: ("SATISFIABLE", 10),
    Status.UNKNOWN: ("UNKNOWN", 0),
}
_QUIET_SECONDS = 1.0


class Answer(NamedTuple):
    """The outcome of any kind of problem. `names` are the JSON keys of the three fields before."""

    status: Status
    value: Number | None = None
    bound: Number | None = None
    solution: Collection[Any] | None = None
    names: tuple[str, str, str] = ("cost", "lower_bound", "model")
    extras: dict[str, Any] | None = None
    #: The `v` line, where that is not the usual one.
    words: list[str] | None = None
    history: Sequence[Moment] = ()
    #: An error to report once the answer is out.
    failure: OSError | None = None


def objective_of(cost: Number | None, sense: int) -> Number | None:
    if cost is None or sense > 0 or not cost:
        return cost
    objective: Number = negated(cost)
    return objective


class Output:
    def __init__(self, as_json: bool, elapsed: Callable[[], float]) -> None:
        self._as_json = as_json
        self._elapsed = elapsed
        self._value: Number | None = None
        self._bound: Number | None = None
        self._terminal = Terminal()
        #: -1 if the file's objective is the negated cost.
        self._sense = 1
        self._bound_name = "lower bound"

    def following(self, sense: int | None) -> dict[str, Any]:
        """The callbacks for a formula of this sense, or with None for a model."""
        if sense != 1:
            self._bound_name = "bound"
        self._sense = sense or 1
        return {"on_model": self._on_model, "on_bound": self._on_bound}

    def _on_model(self, result: Result) -> None:
        self._improved(objective_of(getattr(result, "objective", result.cost), self._sense))
        self._on_bound(getattr(result, "bound", result.lower_bound))

    def _on_bound(self, bound: Number | None) -> None:
        self._bound = objective_of(bound, self._sense)

    @contextlib.contextmanager
    def progress(self, *, has_bounds: bool) -> Iterator[None]:
        """Keeps a line up to date on standard error, if that is a terminal."""
        if not Terminal.is_there():
            yield
            return

        def bounds() -> str:
            name = self._bound_name
            return (
                f"{name} {number_text(self._bound)}  best {number_text(self._value)}" * has_bounds
            )

        try:
            with refreshing(
                self._terminal, bounds, time.monotonic() - self._elapsed(), _QUIET_SECONDS
            ):
                yield
        finally:
            self._terminal.erase()

    def finish(self, answer: Answer) -> int:
        """Prints the answer, and returns the exit code."""
        verdict, code = _VERDICTS[answer.status]
        if self._as_json:
            print(self._json(answer))
            return code
        self._improved(answer.value)
        if answer.bound is not None and answer.status is not Status.OPTIMAL:
            print("c", answer.names[1].replace("_", " "), number_text(answer.bound))
        print("s", verdict)
        if answer.solution is not None and answer.words is not None:
            print("v", " ".join(answer.words))
        elif answer.solution is not None and answer.names[2] == "model":
            print("v", "".join(["1" if literal > 0 else "0" for literal in answer.solution]))
        elif answer.solution is not None:
            print("v", " ".join(map(word, answer.solution)))
        print(end="", flush=True)
        return code

    def _improved(self, value: Number | None) -> None:
        if value is None or value == self._value:
            return
        self._value = value
        if not self._as_json:
            with self._terminal.lock:
                self._terminal.erase()
                print("o", number_text(value), flush=True)

    def _json(self, answer: Answer) -> str:
        import json

        def encoded(value: Any) -> str:
            # The json module would round a Decimal to a float, and refuse a long integer.
            if isinstance(value, Decimal | Fraction) or type(value) is int:
                text = number_text(value)
                return f'"{text}"' if "/" in text else text
            if isinstance(value, dict):
                pairs = (f"{json.dumps(str(key))}: {encoded(each)}" for key, each in value.items())
                return "{" + ", ".join(pairs) + "}"
            return json.dumps(value, default=str)

        fields = {
            "status": answer.status,
            **dict(zip(answer.names, (answer.value, answer.bound, answer.solution), strict=True)),
            "seconds": round(self._elapsed(), 3),
            **(answer.extras or {}),
        }
        return encoded(fields)


def word(name: Any) -> str:
    """A name from the file stays one word on one line."""
    import json

    text = str(name)
    is_plain = text and text.isprintable() and not {" ", '"'} & set(text)
    return text if is_plain else json.dumps(text, ensure_ascii=not text.isprintable())
