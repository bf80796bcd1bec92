"""Yes-or-no tests of the nonlinear network, whose edges the finder of noisy edges pins down."""

import threading
from dataclasses import replace

import numpy as np

from ..common.checks import BoolArray, FloatArray, whole
from ..common.estimates import least_exponent
from ..common.noisy_edges import STARTS, Indices
from ..engine.runs import Readings, Run, network_program
from ..engine.starts import starting_state
from ..engine.stepping import count_steps, network_stepping
from ..engine.tiles import map_points
from ..systems.system import System
from .exponents import network_rate
from .in_step import at_rest, closeness, in_step, tolerated_error


class Trials:
    """Runs of a system from the ``STARTS`` states that a seed picks. Each test is a ``noisy_edges.Test``.

    The usual step is divided by ``finer``.
    """

    def __init__(self, system: System, seed: int, tolerance: float, finer: int = 1) -> None:
        tolerated_error(system.model, tolerance)  # refuses a bad one before any run
        self.system, self.seed, self.tolerance, self._finer = system, whole("seed", seed), tolerance, finer
        self.starts = np.array([starting_state(system, STARTS * self.seed + k) for k in range(STARTS)])
        self._motions: dict[tuple[float, ...], float] = {}

    def in_step(self, sigma: FloatArray, epsilon: FloatArray, start: Indices, time: float) -> BoolArray:
        """Tell whether the nodes move together."""
        system = self.system
        stepping = network_stepping(system, sigma, epsilon, self.starts[0])
        stepping = replace(stepping, dt=stepping.dt / self._finer)
        steps = count_steps("duration", time, time, stepping.dt, 1)
        observables = closeness(system.model, time, stepping.dt)
        run = Run(network_program(system, stepping, self.seed), steps, steps, observables)

        def tile(sigma: FloatArray, epsilon: FloatArray, start: Indices, halt: threading.Event) -> Readings:
            return run(sigma, system.table.at(epsilon), self.starts[start], halt)

        readings = map_points(tile, [sigma, epsilon, start], run.program.size)
        self._motions.update(zip(_keys(sigma, epsilon, start, time), readings["motion"], strict=True))
        return in_step(readings["error"], readings["motion"], system.model, self.tolerance)

    def at_rest(self, sigma: FloatArray, epsilon: FloatArray, start: Indices, time: float) -> BoolArray:
        """Tell whether the nodes have stopped. Runs that :meth:`in_step` has made are not made again."""
        keys = _keys(sigma, epsilon, start, time)
        if (new := np.array([key not in self._motions for key in keys])).any():
            self.in_step(sigma[new], epsilon[new], start[new], time)
        return at_rest(np.array([self._motions[key] for key in keys]), self.system.model)

    def contracts(self, sigma: FloatArray, epsilon: FloatArray, start: Indices, time: float) -> BoolArray:
        """Tell whether the network's own rate is clearly negative."""
        value, stderr = network_rate(
            self.system, sigma, epsilon, self.starts[start], time, self.seed, exact=False
        )
        return value < -2 * stderr - least_exponent(time)


def _keys(sigma: FloatArray, epsilon: FloatArray, start: Indices, time: float) -> list[tuple[float, ...]]:
    return [(*point, time) for point in zip(sigma, epsilon, start, strict=True)]
