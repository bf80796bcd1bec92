"""The one policy for time: estimate each piece of work by timing a little of it, and take the best that fits."""

import math
import time
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import TypeVar

import numpy as np

from ...engine.kernels.batch import NetworkBatch
from ...engine.kernels.lanes import LANES
from ...engine.runs import network_program
from ...engine.starts import starting_state
from ...engine.stepping import network_stepping
from ...engine.tiles import core_count
from ...measure.in_step import closeness
from ...systems.system import System

Choice = TypeVar("Choice")


class Budget:
    """The minutes that are left."""

    def __init__(self, minutes: float) -> None:
        self.minutes = minutes

    def buy(
        self, choices: Iterable[Choice], cost: Callable[[Choice], float], share: float = 1
    ) -> Choice | None:
        """Pay for the first of the ``choices`` that costs no more than a ``share`` of what is left, and return it."""
        for choice in choices:
            if (minutes := cost(choice)) <= share * self.minutes:
                self.minutes -= minutes
                return choice
        return None


def minutes_for(system: System, rounds: Iterable[tuple[int, float]], sigma: float, epsilon: float) -> float:
    """Return the time for rounds of runs up to ``sigma`` and ``±epsilon``, each given as (points, model time).

    A round must end before the next begins, and a core takes as long for one point as for a block of them.
    """
    model_time = sum(math.ceil(points / LANES / core_count()) * length for points, length in rounds)
    # A weaker coupling can cost more, if it is just short of the switch to the stiff method.
    return model_time * max(_seconds_per_time(system, share * sigma, epsilon) for share in (0.6, 1.0)) / 60


@lru_cache(maxsize=32)
def _seconds_per_time(system: System, sigma: float, epsilon: float) -> float:
    """Time one block of points over a unit of the model's time."""
    start = starting_state(system, 0)
    stepping = network_stepping(system, sigma, [-epsilon, epsilon], start)
    program, observables = network_program(system, stepping, 0), closeness(system.model, 1, stepping.dt)
    batch = NetworkBatch(program, np.full(LANES, sigma), system.table.at(0), start, observables)
    seconds = []
    for _ in range(3):
        steps = next(batch.chunks(8192, longest=8192))
        began = time.perf_counter()
        batch.advance(steps, measure=True)
        seconds.append((time.perf_counter() - began) / steps)
    return min(seconds) / stepping.dt
