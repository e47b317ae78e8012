"""Once a command is stopped or has its outcome, no further signal changes its exit code."""

import contextlib
import signal
import threading
from collections.abc import Iterator


def _numbers(*names: str) -> list[int]:
    return [getattr(signal, name) for name in names if hasattr(signal, name)]


STOPPING_SIGNALS = _numbers("SIGINT", "SIGTERM", "SIGBREAK")


@contextlib.contextmanager
def guarded(*, until_exit: bool) -> Iterator[None]:
    """Only the first Ctrl-C raises KeyboardInterrupt.

    With `until_exit` the handlers are not restored: Python takes a while to shut down, and a signal
    would end the process in that time.
    """
    if not _may_handle():
        yield
        return
    former = {each: signal.getsignal(each) for each in STOPPING_SIGNALS + _numbers("SIGALRM")}
    if former[signal.SIGINT] is signal.default_int_handler:
        signal.signal(signal.SIGINT, _interrupt_once)
    try:
        yield
    finally:
        if not until_exit:
            for number, handler in former.items():
                signal.signal(number, signal.SIG_DFL if handler is None else handler)


def ignore() -> None:
    if _may_handle():
        for number in STOPPING_SIGNALS:
            signal.signal(number, signal.SIG_IGN)


def _interrupt_once(*_: object) -> None:
    ignore()
    raise KeyboardInterrupt


def _may_handle() -> bool:
    return threading.current_thread() is threading.main_thread()
