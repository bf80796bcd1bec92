"""The limits that a container or a batch system sets through Linux's control groups, of version 1 or 2."""

import math
from contextlib import suppress
from functools import cache
from pathlib import Path

MEMBERSHIPS, GROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


@cache
def allowed_cores() -> float:
    """Return how many cores' worth of time this process gets, which may be a fraction; ``inf`` without a limit."""
    shares = [math.inf]
    for group in _groups("cpu"):
        if quota := _numbers(group, "cpu.max") or _numbers(group, "cpu.cfs_quota_us", "cpu.cfs_period_us"):
            shares.append(quota[0] / quota[1])
    return min(shares)


@cache
def allowed_bytes() -> float:
    """Return the memory at which this process is killed; ``inf`` without a limit."""
    limits = [math.inf]
    for group in _groups("memory"):
        limits += _numbers(group, "memory.max") or _numbers(group, "memory.limit_in_bytes")
    return min(limits)


def _groups(controller: str) -> list[Path]:
    """Return the folders of this process's group and of all above it. A container sees its own at the top."""
    folders = []
    with suppress(OSError, ValueError):  # not Linux
        for line in MEMBERSHIPS.read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            if not controllers or controller in controllers.split(","):  # version 2 names none
                top, group = GROUPS / controller if controllers else GROUPS, Path(name.lstrip("/"))
                folders += [top / level for level in (group, *group.parents)]
    return folders


def _numbers(group: Path, *files: str) -> list[int]:
    """Return the numbers in a group's files, or none if one is missing or says "no limit": ``max`` or −1."""
    try:
        words = [word for name in files for word in (group / name).read_text().split()]
    except OSError:
        return []
    return list(map(int, words)) if all(map(str.isdecimal, words)) else []
