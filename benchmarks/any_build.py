"""Times whichever build its Python has, by public names alone.

any_build.py FILE LIMIT OPTIONS IS_TRACED, each but the first in JSON.
"""

import json
import os
import sys
import time
from typing import Any

from memory import forget_peak, peak_megabytes

from maxdpll_backend import MaxDPLL, Result, read


def timed_solve(wcnf: Any, limit: float, options: dict[str, Any], is_traced: bool) -> list[Any]:
    history: list[tuple[float, Any]] = []

    def note(result: Result) -> None:
        history.append((time.perf_counter() - began, result.cost))

    # A callback costs a check of each model, so it is only for a build that keeps no history.
    needs_callback = is_traced and "history" not in Result.__dataclass_fields__
    began, cpu_began = time.perf_counter(), time.process_time()
    solver = MaxDPLL(wcnf, **options)
    loaded = time.perf_counter() - began
    left = max(0.0, limit - loaded)
    result = solver.solve(time_limit=left, on_model=note if needs_callback else None)
    times = time.perf_counter() - began, time.process_time() - cpu_began
    moments = getattr(result, "history", ())
    history += [(loaded + at, cost) for at, cost, _ in moments if cost is not None]
    return [result.status, result.model, result.stats["nodes"], history, *times]


if __name__ == "__main__":
    formula = read(sys.argv[1])
    forget_peak()
    answer = timed_solve(formula, *map(json.loads, sys.argv[2:]))
    print(json.dumps([*answer, peak_megabytes(os.getpid())], default=str))
