"""Run independent tiles of work on threads or on any executor, and stay interruptible."""

import math
import os
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from itertools import islice
from queue import SimpleQueue
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..common.checks import whole
from ..common.container import allowed_cores
from ..common.waiting import next_finished
from .kernels.batch import Stopped

#: Tiles handed to an executor at a time; enough for a large cluster.
IN_FLIGHT = 1024


def core_count() -> int:
    """Return the number of cores this process may use."""
    present = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return math.ceil(min(present, allowed_cores()))


def checked_threads(threads: int | None, executor: Executor | None) -> int:
    """Return how many threads would run the tiles, refusing a bad count or executor."""
    if executor is not None and (threads is not None or not hasattr(executor, "submit")):
        raise ValueError("executor must be a concurrent.futures.Executor or a Dask client, without threads.")
    return core_count() if threads is None else whole("threads", threads, 1)


def tile_length(points: int, size: int, tiles: int = 32) -> int:
    """Return the points per tile, for a network of ``size``: about that many tiles, none slow or large."""
    return 8 * max(1, min(32, points // (8 * tiles), 2048 // size))


def run_tiles(
    function: Callable[..., Any],
    tiles: Mapping[int, tuple[Any, ...]],
    done: Callable[[int, Any], None],
    threads: int | None = None,
    executor: Executor | None = None,
    stop: threading.Event | None = None,
) -> None:
    """Call ``done(index, function(*arguments, halt))`` for each tile, as they finish.

    On threads ``halt`` is an event that tells running tiles to give up. It cannot travel to another
    process, so an executor's tiles get ``None``, and those not yet started are cancelled instead.
    """
    halt, count = threading.Event(), checked_threads(threads, executor)
    pool = executor or ThreadPoolExecutor(count)
    waiting: Iterator[int] = iter(tiles)
    running: dict[Future[Any], int] = {}
    finished: SimpleQueue[Future[Any]] = SimpleQueue()
    try:
        while True:
            for index in islice(waiting, IN_FLIGHT - len(running)):
                submitted = pool.submit(function, *tiles[index], None if executor else halt)
                running[submitted] = index
                submitted.add_done_callback(finished.put)
            if not running:
                return
            if future := next_finished(finished):
                done(running.pop(future), future.result())
            if running and stop is not None and stop.is_set():
                raise Stopped("Stopped before the end.")
    finally:
        halt.set()
        for future in running:
            future.cancel()
        if executor is None:
            pool.shutdown(wait=not running)  # a tile may be waiting for the compiler, which cannot be halted


def map_points(function: Callable[..., Any], columns: Sequence[NDArray[Any]], size: int) -> NDArray[Any]:
    """Run ``function(*columns, halt)`` tile by tile on all cores, and join its results."""
    count = len(columns[0])
    length = tile_length(count, size, tiles=4 * core_count())
    tiles = {at: tuple(column[at : at + length] for column in columns) for at in range(0, count, length)}
    parts: dict[int, NDArray[Any]] = {}
    run_tiles(function, tiles, parts.__setitem__)
    return np.concatenate([parts[at] for at in tiles])
