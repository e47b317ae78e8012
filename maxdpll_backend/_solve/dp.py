"""Variable elimination over tables, for formulas of small induced width."""

from .kernel import Kernel
from .run import FOREVER, Run

# The rules of presolve that only take variables away. The others can raise the width.
_NARROWING_RULES = ("dominated", "symmetry")
_WAY_OUT = 'Use engine="auto", which searches when a formula is too wide to eliminate.'


def solve(run: Run) -> None:
    """Settles the run, or raises ValueError before any table is built."""
    run.note_method("bucket_elimination")
    with Kernel(run, _NARROWING_RULES) as kernel:
        _eliminate(kernel)


def _eliminate(kernel: Kernel) -> None:
    if kernel.run.is_settled:
        kernel.run.stats["width"] = 0
        return
    forecast = kernel.portfolio.forecast("bucket_elimination", FOREVER, kernel.poll)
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
    kernel.advance("bucket_elimination", FOREVER)


def _mebibytes(size: int) -> str:
    return f"{-(-size // 2**20):,} MiB"
