import contextlib
import functools
import inspect
import signal
from pathlib import Path

import pytest
from effort import SANITIZED, cases, without_crossings
from hypothesis import HealthCheck, settings

from maxdpll_backend import _kernel
from maxdpll_backend._solve import session

# The sanitized build must be the one under test.
assert _kernel.CHECKS or not SANITIZED

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=cases(100),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Nobody has to remember to send a new test to the thread sanitizer."""
    uses_threads = functools.cache(lambda test: "thread" in inspect.getsource(test).lower())
    for item in items:
        has_one = hasattr(item, "callspec") and item.callspec.params.get("threads") == 1
        if uses_threads(item.function) and not has_one:
            item.add_marker("threads")
    if SANITIZED:
        items[:] = without_crossings(items)


def pytest_runtest_setup():
    """A shell starts a background job with Ctrl-C ignored, and CP-SAT leaves it fatal."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def shared():
    """The folder of outside material beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("there is no shared folder beside the checkout")
    return folder


@pytest.fixture(params=[16, 32, 64], ids=["portable", "avx2", "avx512"])
def vector_width(request):
    """Runs a test once with each instruction set that this processor has."""
    try:
        if _kernel.limit_vector_bytes(request.param) != request.param:
            pytest.skip("this processor lacks the instructions")
        yield request.param
    finally:
        _kernel.limit_vector_bytes(64)


@pytest.fixture(scope="session")
def without_local_search():
    """A context in which no method only finds models: a good first one hides an unsound bound."""
    finders = [name for name, (_, proves) in _kernel.METHODS.items() if not proves]

    @contextlib.contextmanager
    def switched(is_off=True):
        with pytest.MonkeyPatch.context() as patch:
            if is_off:
                for engine, left_out in list(session.LEFT_OUT.items()):
                    patch.setitem(session.LEFT_OUT, engine, [*left_out, *finders])
            yield

    return switched


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Hypothesis refuses a fixture that is made anew for each test."""
    return tmp_path_factory.mktemp("files")
