"""In a container, the cores and the memory are its own and not the host's."""

import os

import pytest

from hetsync_lib.common import container
from hetsync_lib.common.checks import memory_limit
from hetsync_lib.engine.tiles import core_count

V1 = "5:pids:/docker/abc\n4:memory:/docker/abc\n3:cpu,cpuacct:/docker/abc\n0::/\n"
NO_V1_LIMIT = "9223372036854771712"
#: The process's memberships, the files of its groups, and the cores and the bytes that a request then gets.
CASES = {
    "version 2": ("0::/\n", {"cpu.max": "150000 100000", "memory.max": "2000000000"}, 2, 1e9),
    "version 2, no limits": ("0::/\n", {"cpu.max": "max 100000", "memory.max": "max"}, 16, 4e9),
    "version 2, the tightest level counts": (
        "0::/job/step\n",
        {
            "job/cpu.max": "800000 100000",
            "job/step/cpu.max": "300000 100000",
            "job/memory.max": "1000000000",
            "job/step/memory.max": "max",
            "other/cpu.max": "100000 100000",
        },
        3,
        5e8,
    ),
    "version 1, seen from inside": (
        V1,
        {
            "cpu/cpu.cfs_quota_us": "25000",
            "cpu/cpu.cfs_period_us": "100000",
            "memory/memory.limit_in_bytes": "3000000000",
        },
        1,
        1.5e9,
    ),
    "version 1, seen from the host": (
        V1,
        {
            "cpu/docker/abc/cpu.cfs_quota_us": "-1",
            "cpu/docker/abc/cpu.cfs_period_us": "100000",
            "memory/memory.limit_in_bytes": NO_V1_LIMIT,
            "memory/docker/abc/memory.limit_in_bytes": "6000000000",
        },
        16,
        3e9,
    ),
    "more than the host has": ("0::/\n", {"cpu.max": "6400000 100000"}, 16, 4e9),
    "no control groups": (None, {}, 16, 4e9),
}


@pytest.fixture
def large_host(monkeypatch, tmp_path):
    monkeypatch.delenv("HETSYNC_MEMORY_GB", raising=False)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(16), raising=False)
    monkeypatch.setattr(os, "sysconf", {"SC_PAGE_SIZE": 4096, "SC_PHYS_PAGES": 2**24}.get, raising=False)
    monkeypatch.setattr(container, "MEMBERSHIPS", tmp_path / "memberships")
    monkeypatch.setattr(container, "GROUPS", tmp_path)
    limits = (container.allowed_cores, container.allowed_bytes)
    for limit in limits:
        limit.cache_clear()
    yield tmp_path
    for limit in limits:
        limit.cache_clear()


@pytest.mark.parametrize(("memberships", "files", "cores", "memory"), CASES.values(), ids=CASES)
def test_the_limits_are_the_containers(large_host, memberships, files, cores, memory):
    if memberships:
        (large_host / "memberships").write_text(memberships)
    for name, content in files.items():
        (large_host / name).parent.mkdir(parents=True, exist_ok=True)
        (large_host / name).write_text(content + "\n")
    assert (core_count(), memory_limit()) == (cores, memory)
