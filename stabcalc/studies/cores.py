"""How many processes can run at once. A container sees all its host's cores, but may use only its quota of them."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

# The files that hold the time allowed and the period that it is allowed in: for version 2 of cgroups, and for 1.
_QUOTA_FILES = {"": ("cpu.max",), "cpu": ("cpu.cfs_quota_us", "cpu.cfs_period_us")}


def _limits(root: Path) -> Iterator[list[Path]]:
    """The quota's files in this process's control group, and in each above it, for those bind it too."""
    for line in (root / "proc/self/cgroup").read_text().splitlines():
        _, controllers, group = line.split(":", 2)
        for controller in _QUOTA_FILES.keys() & controllers.split(","):
            own = PurePosixPath(group.lstrip("/"))
            for folder in (own, *own.parents):
                yield [root / "sys/fs/cgroup" / controller / folder / name for name in _QUOTA_FILES[controller]]


def quota(root: Path = Path("/")) -> float:
    """Return the CPU quota in cores. It is infinite where there is none, or where none can be read."""
    least = math.inf
    with suppress(OSError, ValueError):
        for files in _limits(root):
            with suppress(OSError, ValueError, ZeroDivisionError):  # "max" is no number, and means no limit
                allowed, period = (int(word) for file in files for word in file.read_text().split())
                least = min(least, allowed / period) if allowed > 0 else least
    return least


def usable() -> int:
    visible = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return math.ceil(min(visible, quota()))
