"""Variable elimination over tables, for formulas of small induced width."""

from .kernel import Kernel
from .run import FOREVER, Run

# Nobody asked for this engine when it is chosen automatically, so it must not surprise them.
_MODEST_BYTES = 100_000_000
# The least that reading a literal costs the kernel.
_TICKS_PER_LITERAL = 50
# The rules of presolve that only take variables away. The others can raise the width.
_NARROWING_RULES = ("dominated", "symmetry")
_WAY_OUT = 'Use engine="auto", which searches when a formula is too wide to eliminate.'


def solve(run: Run) -> None:
    """Settles the run, or raises ValueError before any table is built."""
    run.note_method("tables", "dp")
    with Kernel(run, _NARROWING_RULES) as kernel:
        _eliminate(kernel)


def _eliminate(kernel: Kernel) -> None:
    if kernel.run.is_settled:
        kernel.run.stats["width"] = 0
        return
    forecast = kernel.job.forecast("tables", FOREVER, kernel.run.poll)
    width = f"the best ordering found for this formula has induced width {forecast['width']}"
    if forecast["width"] > forecast["most_width"]:
        raise ValueError(
            f'{width}, past the limit of {forecast["most_width"]} for engine="dp". {_WAY_OUT}'
        )
    if forecast["bytes"] > forecast["most_bytes"]:
        raise ValueError(
            f"{width} and needs {_mebibytes(forecast['bytes'])}, past the limit of "
            f'{_mebibytes(forecast["most_bytes"])} for engine="dp". {_WAY_OUT}'
        )
    kernel.advance("tables", FOREVER)


def is_cheap(kernel: Kernel, ticks: int) -> bool:
    """Whether the method "tables" would finish within about `ticks`, in modest memory.

    A call goes on from where the last one stopped, and all of them together cost at most about an
    eighth of the largest `ticks`.
    """
    if kernel.run.problem.literal_count * _TICKS_PER_LITERAL > ticks:
        return False
    forecast = kernel.job.forecast("tables", ticks, kernel.run.poll)
    return bool(forecast) and forecast["ticks"] <= ticks and forecast["bytes"] <= _MODEST_BYTES


def _mebibytes(size: int) -> str:
    return f"{-(-size // 2**20):,} MiB"
