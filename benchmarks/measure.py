"""Clocks, a memory gauge, fresh processes and tables, shared by the benchmarks."""

import contextlib
import math
import os
import re
import resource
import sys
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from multiprocessing import get_context
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")
Clock = Callable[[], float]


def processor_time() -> float:
    """Return the time spent by all threads and finished children, which makes it the time on one core."""
    return time.process_time() + sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def timed(job: Callable[[], T], clock: Clock = time.perf_counter) -> tuple[float, T]:
    """Return the seconds that ``job`` took, and its result."""
    start = clock()
    result = job()
    return clock() - start, result


def fastest(
    jobs: Mapping[T, Callable[[], object]], repeats: int, clock: Clock = processor_time
) -> dict[T, float]:
    """Return each job's shortest time. The jobs take turns, so that a busy spell slows them all."""
    rounds = [{name: timed(job, clock)[0] for name, job in jobs.items()} for _ in range(repeats)]
    return {name: min(times[name] for times in rounds) for name in jobs}


def keep_to_one_core() -> None:
    """Confine this process, so that no peer starts threads whose waiting would count as its work."""
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})


def loosest(is_accurate: Callable[[float], Any]) -> float | None:
    """Return the loosest tolerance that is accurate enough, to a quarter of a decade, or ``None`` if none is."""
    for digits in range(2, 13):
        if is_accurate(10.0**-digits):
            looser = (10 ** (part - digits) for part in (0.75, 0.5, 0.25))
            return next(filter(is_accurate, looser), 10.0**-digits)
    return None


def peak_memory() -> int:
    """Return the most bytes that this process has held at once, the interpreter included."""
    if sys.platform == "linux":  # where getrusage would also count the parent's peak
        return 1024 * int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def in_new_process(function: Callable[..., T], *arguments: Any) -> T:
    """Call ``function`` in a fresh interpreter."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def run_benchmark(name: str, *options: Any) -> str:
    """Run one benchmark with an empty kernel cache, away from the pyproject.toml that trips JiTCODE's build."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        os.environ["HETSYNC_CACHE"] = folder
        return import_module(f".{name}", __package__).run(*options)


def figure(value: float, unit: str = "") -> str:
    """Write a measurement to three digits or so, without an exponent."""
    decimals = max(0, 2 - math.floor(math.log10(abs(value)))) if value else 0
    return f"{value:,.{decimals}f}{unit}"


def table(head: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """Return a Markdown table with its numbers flush right."""
    rule = ["---"] + ["---:"] * (len(head) - 1)
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, rule, *rows))
