"""How many cases a test tries. A sanitized build is ten times slower, so it gets fewer."""

import os
import zlib

from hypothesis import settings

# scripts/sanitize sets it.
SANITIZED = "MAXDPLL_SANITIZED" in os.environ


def cases(count):
    return -(-count // 4) if SANITIZED else count


def seeds(count):
    """The last ones, since tests give their later seeds the threads and the hard clauses."""
    return range(count - cases(count), count)


def examples(count):
    return settings(max_examples=cases(count))


def without_crossings(items):
    """Each value of a test's parameters still runs, but not with each value of the others."""
    seen, kept = set(), []
    for item in sorted(items, key=lambda item: zlib.crc32(item.nodeid.encode())):
        params = item.callspec.params if hasattr(item, "callspec") else {"": None}
        test = item.function, item.get_closest_marker("threads") is None
        values = {(test, name, id(value)) for name, value in params.items()}
        if not values <= seen:
            kept.append(item)
        seen |= values
    return sorted(kept, key=items.index)
