"""The `maxdpll` command."""

import contextlib
import errno
import importlib
import io
import os
import sys
import warnings
from collections.abc import Iterator, Sequence

from ...errors import is_out_of_memory, printable
from ...limits import MAX_DENOMINATOR_BITS
from . import signals

_SUBCOMMANDS = ("check", "explain")
_BAD_INPUT = 2
_OUT_OF_MEMORY = "out of memory"
# What a shell reports for a process that SIGINT or SIGPIPE ended.
_INTERRUPTED, _PIPE_CLOSED = 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    """Runs the command with these arguments, or the process's own, and returns its exit code."""
    arguments = list(sys.argv[1:] if argv is None else argv)
    command = arguments.pop(0) if arguments and arguments[0] in _SUBCOMMANDS else "solve"
    if isinstance(sys.stdout, io.TextIOWrapper):  # Its encoding may lack a letter of a name.
        sys.stdout.reconfigure(errors="backslashreplace")
    with (
        signals.guarded(until_exit=argv is None),
        warnings.catch_warnings(),
        _long_numbers(),
        _quiet_finalisers(),
    ):
        warnings.showwarning = lambda message, *_, **__: _say(f"warning: {message}")
        try:
            code = _run(command, arguments)
            signals.ignore()
        except KeyboardInterrupt:
            code = _INTERRUPTED
        _drop_unwritable_output()
    return code


def _run(command: str, arguments: list[str]) -> int:
    try:
        code: int = importlib.import_module(f".{command}", __name__).main(arguments)
        print(end="", flush=True)
        return code
    except MemoryError:
        cause = _OUT_OF_MEMORY
    except SystemError as error:
        if not is_out_of_memory(error):
            raise
        cause = _OUT_OF_MEMORY
    except (ValueError, TypeError, OSError, ImportError) as error:
        if _is_closed_pipe(error):
            return _PIPE_CLOSED
        cause = _cause(error)
    # Only now: the error's traceback held all that had filled the memory.
    _say(cause)
    return _BAD_INPUT


@contextlib.contextmanager
def _long_numbers() -> Iterator[None]:
    """Lets `str` write any cost that a file can have, as a sum of many fractions."""
    former = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(former and max(former, MAX_DENOMINATOR_BITS))
    try:
        yield
    finally:
        sys.set_int_max_str_digits(former)


@contextlib.contextmanager
def _quiet_finalisers() -> Iterator[None]:
    """Closing a reader's generator needs memory too, and Python would print that it found none."""
    former = sys.unraisablehook

    def report(failure: "sys.UnraisableHookArgs") -> None:
        if failure.exc_type is not MemoryError:
            former(failure)

    sys.unraisablehook = report
    try:
        yield
    finally:
        sys.unraisablehook = former


def _is_closed_pipe(error: Exception) -> bool:
    if sys.platform == "win32" and isinstance(error, OSError) and error.filename is None:
        return error.errno in (errno.EINVAL, errno.EPIPE)
    return isinstance(error, BrokenPipeError)


def _cause(error: Exception) -> str:
    if is_out_of_memory(error):
        return _OUT_OF_MEMORY
    if isinstance(error, OSError) and error.filename is not None:
        from ...reader.source import name_of

        return f"{name_of(error.filename)}: {error.strerror}"
    return str(error)


def _say(message: str) -> None:
    if sys.stderr is not None:
        print("maxdpll:", *map(printable, message.split("\n")), file=sys.stderr)


def _drop_unwritable_output() -> None:
    """Otherwise Python tries again as it exits, complains, and changes the exit code."""
    try:
        print(end="", flush=True)
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
