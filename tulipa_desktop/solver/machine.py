"""What this machine has to offer. A container or a batch job may be allowed less than its host has."""

from __future__ import annotations

import ctypes
import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

_GROUPS, _OWN_GROUPS = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")
# The file of the limit and the entry of what is used, in versions 2 and 1 of Linux's control groups.
_MEMORY_NAMES = (("memory.max", "anon"), ("memory.limit_in_bytes", "total_rss"))


def cores() -> int:
    """The logical processors that this process can keep busy."""
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for group in _control_groups("cpu"):
        with suppress(OSError, ValueError):  # without a limit, the file is missing or says "max"
            quota, period = map(int, _cpu_limit(group))
            if quota > 0:
                count = min(count, math.ceil(quota / period))
    return count


def _cpu_limit(group: Path) -> list[str]:
    """The time that the group may run in each period, and the length of that period."""
    if (group / "cpu.max").exists():
        return (group / "cpu.max").read_text().split()
    return [(group / name).read_text() for name in ("cpu.cfs_quota_us", "cpu.cfs_period_us")]


def assign_to_cores(count: int, cores: int) -> list[list[int]]:
    """Consecutive jobs for each core. With a queue, which of several optima is found would depend on timing."""
    return [jobs.tolist() for jobs in np.array_split(np.arange(count), min(count, cores))]


def free_memory() -> int:
    """The bytes that this process may still take."""
    import psutil  # most solver processes have no use for it

    free = int(psutil.virtual_memory().available)
    for group in _control_groups("memory"):
        for limit, used in _MEMORY_NAMES:
            with suppress(OSError, ValueError, KeyError):
                allowed = int((group / limit).read_text())
                statistics = dict(line.split() for line in (group / "memory.stat").read_text().splitlines())
                free = min(free, allowed - int(statistics[used]))
    return free


def _control_groups(controller: str) -> Iterator[Path]:
    """The folders of this process's control group and of those above it, any of which may set a limit."""
    try:
        lines = _OWN_GROUPS.read_text().splitlines()
    except OSError:  # not Linux
        return
    for line in lines:
        _, controllers, path = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            root, own = _GROUPS / controller if controllers else _GROUPS, Path(path.lstrip("/"))
            yield from (root / group for group in (own, *own.parents))


def give_back_memory() -> None:
    """glibc keeps what is freed, though the next step's large arrays may not fit in it."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
