"""Everything that speaks another system's language. Each part is imported when first used.

Public are the names in `__all__`, here and in `auctions`, `checking`, `cpmpy`, `dimod`, `graphs`,
`modelling`, `pulp`, `pyomo` and `strategies`. `backends`, `exporting`, `maxone` and `reading`
define names that are published here, and `cli` is the `maxdpll` command. What begins with an
underscore only helps these.

Every other module path is private. But a public class stays in the module that defines it, which
its pickles name.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from . import auctions, graphs
    from .backends import WrongAnswer, solve
    from .checking import crosscheck
    from .cpmpy import CPM_maxdpll as CPM_maxdpll
    from .exporting import Scaling, export
    from .maxone import MaxOneResult, max_one
    from .modelling import Model
    from .reading import read_model

__all__ = [
    "MaxOneResult",
    "Model",
    "Scaling",
    "WrongAnswer",
    "auctions",
    "crosscheck",
    "export",
    "graphs",
    "max_one",
    "read_model",
    "solve",
]

# The module that defines each public name. The other public names are modules themselves.
_HOMES = {
    "CPM_maxdpll": "cpmpy",  # Not in __all__, so that `import *` works without CPMpy.
    "MaxOneResult": "maxone",
    "Model": "modelling",
    "Scaling": "exporting",
    "WrongAnswer": "backends",
    "crosscheck": "checking",
    "export": "exporting",
    "max_one": "maxone",
    "read_model": "reading",
    "solve": "backends",
}


def __getattr__(name: str) -> Any:
    if name not in __all__ and name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = importlib.import_module(f".{_HOMES.get(name, name)}", __name__)
    return getattr(module, name) if name in _HOMES else module


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
