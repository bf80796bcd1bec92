"""Yes-or-no tests of the nonlinear network, whose edges the finder of noisy edges pins down."""

import threading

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
from .in_step import closeness, in_step, tolerated_error


class Trials:
    """Runs of a system from the ``STARTS`` states that a seed picks. Each test is a ``noisy_edges.Test``."""

    def __init__(self, system: System, seed: int, tolerance: float) -> None:
        tolerated_error(system.model, tolerance)  # refuses a bad one before any run
        self.system, self.seed, self.tolerance = system, whole("seed", seed), tolerance
        self.starts = np.array([starting_state(system, STARTS * self.seed + k) for k in range(STARTS)])

    def in_step(self, sigma: FloatArray, epsilon: FloatArray, start: Indices, time: float) -> BoolArray:
        """Tell whether the nodes move together."""
        system = self.system
        stepping = network_stepping(system, sigma, epsilon, self.starts[0])
        steps = count_steps("duration", time, time, stepping.dt, 1)
        run = Run(network_program(system, stepping, self.seed), steps, steps, closeness(system.model, time))

        def tile(sigma: FloatArray, epsilon: FloatArray, start: Indices, halt: threading.Event) -> Readings:
            return run(sigma, system.table.at(epsilon), self.starts[start], halt)

        readings = map_points(tile, [sigma, epsilon, start], run.program.size)
        return in_step(readings["error"], readings["motion"], system.model, self.tolerance)

    def contracts(self, sigma: FloatArray, epsilon: FloatArray, start: Indices, time: float) -> BoolArray:
        """Tell whether the network's own rate is clearly negative."""
        value, stderr = network_rate(self.system, sigma, epsilon, self.starts[start], time, self.seed)
        return value < -2 * stderr - least_exponent(time)
