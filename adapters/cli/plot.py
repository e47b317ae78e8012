"""`--plot FILE`."""

from pathlib import Path

from ...errors import shown
from ...extras import require
from ...plotting import draw
from .output import Answer


class Plot:
    """What could go wrong with it is told before the search."""

    def __init__(self, path: str) -> None:
        self._path = Path(path)
        self._figure = require("matplotlib.figure", "plot").Figure(layout="constrained")
        if self._path.suffix[1:].lower() not in self._figure.canvas.get_supported_filetypes():
            raise ValueError(
                f"--plot needs a name that ends as .png, .svg or .pdf, not {shown(path)}"
            )
        if not self._path.parent.is_dir():
            raise ValueError(f"--plot: there is no folder {shown(str(self._path.parent))}")

    def save(self, answer: Answer) -> None:
        draw(self._figure.subplots(), list(answer.history), 0, str(answer.status))
        self._figure.savefig(self._path)
