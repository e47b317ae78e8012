"""A process's peak memory, on Linux only. `any_build` uses it too, so it imports none of ours."""

import contextlib
import re
from pathlib import Path


def forget_peak() -> None:
    with contextlib.suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")


def peak_megabytes(pid: int | None) -> float | None:
    """`ru_maxrss` would count the memory of the process that started this one."""
    try:
        found = re.search(rb"VmHWM:\s*(\d+) kB", Path(f"/proc/{pid}/status").read_bytes())
    except OSError:
        return None
    return int(found[1]) / 1024 if found else None
