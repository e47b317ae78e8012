"""Named variables, constraints and an objective, for any backend."""

from .expressions import Boolean, Linear, Variable, all_of, any_of, at_least, at_most, exactly
from .functions import all_different, maximum, minimum, table
from .integers import Choice, Integer
from .model import Model
from .rules import Rule
from .solution import ModelResult

__all__ = [
    "Boolean",
    "Choice",
    "Integer",
    "Linear",
    "Model",
    "ModelResult",
    "Rule",
    "Variable",
    "all_different",
    "all_of",
    "any_of",
    "at_least",
    "at_most",
    "exactly",
    "maximum",
    "minimum",
    "table",
]
