"""How many cases a test tries. A sanitized build is ten times slower, so it gets fewer."""

import os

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
