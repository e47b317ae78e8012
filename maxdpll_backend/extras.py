"""Optional libraries."""

import importlib
from typing import Any


def require(module_name: str, extra: str) -> Any:
    """The imported module, or an ImportError that says how to install it."""
    library = module_name.partition(".")[0]
    try:
        return importlib.import_module(module_name)
    except ModuleNotFoundError as error:
        if (error.name or "").partition(".")[0] != library:
            raise
        raise ModuleNotFoundError(
            f"this needs {library}, which is not installed. Run `pip install {library}`, or "
            f'`pip install ".[{extra}]"` in a clone of maxdpll-backend.',
            name=library,
        ) from None
