"""Pickling and deep copies of expressions of any depth.

Both recurse into whatever they have not met yet. So a node's state begins with all the nodes below
it that they have not met, deepest first: each then finds its own parts done. Their own memo keeps
shared parts shared, also between different expressions.
"""

import functools
import threading
import weakref
from typing import Any

from ...steps import finish
from .traversal import parts_first

_this_thread = threading.local()


class _Visit:
    """The nodes that one pickler has met. It is part of their state, so it lives in that pickler's
    memo, and dies with it."""

    def __init__(self) -> None:
        self.met: set[Any] = set()

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, ()

    def unmet_parts(self, node: Any) -> list[Any]:
        return [part for part in node._parts if part._parts and part not in self.met]


def state_of(node: Any) -> tuple[Any, ...]:
    """The last item maps its slots to their values, as in Python's own state."""
    slots = {name: getattr(node, name) for name in _slot_names(node.__class__)}
    if not node._parts:
        return None, slots
    visit: _Visit | None = getattr(_this_thread, "visit", lambda: None)()
    if visit is None or node in visit.met:  # No pickler asks twice, so this is another.
        visit = _Visit()
        _this_thread.visit = weakref.ref(visit)
    visit.met.add(node)
    if unmet := visit.unmet_parts(node):
        return visit, finish(parts_first(unmet, visit.unmet_parts, set())), slots
    return visit, slots


@functools.cache
def _slot_names(kind: Any) -> list[str]:
    return [name for base in kind.__mro__ for name in vars(base).get("__slots__", ())]
