"""What a computation will cost, found by timing a little of it on this machine."""

import time
from functools import lru_cache

import numpy as np

from ...engine.kernels.batch import NetworkBatch
from ...engine.kernels.lanes import LANES
from ...engine.setup import network_program, starting_state
from ...engine.stepping import network_stepping
from ...engine.tiles import core_count
from ...measure.edges import STARTS
from ...systems.system import System

#: What a linearized boundary costs at one ε, counted in points of a map, with the run lengths of ``Case.boundaries``.
POINTS_PER_ROW = {"lyapunov": 150, "prediction": 320}
#: An edge takes about this many runs, one after another, however many cores there are.
RUNS_PER_EDGE = 14


def minutes_for(system: System, points: float, sigma: float, epsilon: float, duration: float) -> float:
    """Return the time for that many runs up to ``sigma`` and ``±epsilon``, each a transient and a ``duration`` long."""
    blocks = max(1.0, points / LANES / core_count())  # a core takes as long for one point as for a block
    return blocks * 2 * duration * _seconds_per_time(system, sigma, epsilon) / 60


def edge_minutes(system: System, rows: int, sigma: float, epsilon: float, duration: float) -> float:
    """Return the time to measure the edges below ``sigma`` in that many rows, with runs of that ``duration``."""
    points = RUNS_PER_EDGE * max(rows * STARTS, LANES * core_count())
    # A weaker coupling can cost more, if it is just short of the switch to the stiff method.
    return max(minutes_for(system, points, share * sigma, epsilon, duration) for share in (0.6, 1.0))


@lru_cache(maxsize=32)
def _seconds_per_time(system: System, sigma: float, epsilon: float) -> float:
    """Time one block of points over a unit of the model's time."""
    start = starting_state(system, 0)
    stepping = network_stepping(system, sigma, [-epsilon, epsilon], start)
    batch = NetworkBatch(network_program(system, stepping, 0), np.full(LANES, sigma), 0.0, start)
    seconds = []
    for _ in range(3):
        steps, began = next(batch.chunks(8192, longest=8192)), time.perf_counter()
        batch.advance(steps, measure=True)
        seconds.append((time.perf_counter() - began) / steps)
    return min(seconds) / stepping.dt
