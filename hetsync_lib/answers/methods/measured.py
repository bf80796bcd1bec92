"""The methods that run the nonlinear network."""

from dataclasses import replace

import numpy as np

from ...common import noisy_edges, scans
from ...common.checks import FloatArray
from ...common.estimates import Estimate
from ...common.ranges import Boundary
from ...engine.progress import counting
from ...engine.starts import starting_state
from ...engine.stepping import default_span, network_stepping
from ...measure.edges import Trials
from ...measure.exponents import network_rate
from ...systems.models.model import Model
from ...systems.system import System
from ...theory.along_orbit.window import identical_ranges, landmarks, lyapunov_window
from ..caveats import TOO_SHORT, still_moving
from .base import Method

#: A measured edge's default duration, in a sweep's durations.
EDGE_RUNS = 10
#: An edge takes about this many runs, one after another, however many cores there are.
RUNS_PER_EDGE = 14


class Measured(Method):
    """A test of the nonlinear network. The linear theory only suggests where to look."""

    runs_the_network = True

    def test(self, trials: Trials) -> noisy_edges.Test:
        """Return the test that holds inside the ranges."""
        raise NotImplementedError

    def edges(self, system: System, epsilon: FloatArray) -> Boundary:
        model, trials = system.model, Trials(system, self.seed, self.tolerance)
        time = self.time(model)
        window = lyapunov_window(model) if model.diffusive else [(0.0, np.inf)]
        has_threshold = bool(window) and window[0][0] > 0
        bands = identical_ranges(model, system.network) if model.diffusive else []
        inside = [np.linspace(low, high, 14)[1:-1] for low, high in bands if high < np.inf]
        below = 8 if has_threshold else 300
        scan = scans.scan(
            landmarks(model, system.network), below, 1.6, 0, noisy_edges.SPACING, np.ravel(inside)
        )
        extensions = 2 if has_threshold else 4
        if model.discrete or not window or window[-1][1] < np.inf:  # a stronger coupling cannot help
            extensions = 0
        with counting(True, "Edges", "part", total=10) as advance:
            rows, remarks = noisy_edges.passing_intervals(
                self.test(trials), scan, extensions, epsilon, time, advance
            )
        ends = [edge.sigma for row in rows for pair in row for edge in pair if not edge.open]
        stepping = network_stepping(system, max([scan[0], *ends]), epsilon, trials.starts[0])
        found = Boundary.of_edges(epsilon, rows, self.name, stepping.name(model), remarks)
        if has_threshold and (found.lower[epsilon == 0] == 0).any():
            return replace(found, remarks=(*found.remarks, TOO_SHORT))
        return found

    def remarks(self, system: System, found: Boundary) -> list[str]:
        return [still_moving(found)]

    def rounds(self, model: Model, rows: int) -> list[tuple[int, float]]:
        return [(rows * noisy_edges.STARTS, 2 * self.time(model))] * RUNS_PER_EDGE

    def time(self, model: Model) -> float:
        return EDGE_RUNS * default_span(model) if self.duration is None else super().time(model)

    def is_approximate(self, epsilon: FloatArray) -> bool:
        return False


class NetworkRate(Measured):
    name = "network"

    def rate(self, system: System, sigma: FloatArray, epsilon: FloatArray) -> Estimate:
        return network_rate(
            system, sigma, epsilon, starting_state(system, self.seed), self.duration, self.seed
        )

    def test(self, trials: Trials) -> noisy_edges.Test:
        return trials.contracts

    def remarks(self, system: System, found: Boundary) -> list[str]:
        meaning = (
            'A negative rate means locked or at rest, but not close. method="simulation" tells those apart.'
        )
        return [*super().remarks(system, found), meaning]


class Simulation(Measured):
    name = "simulation"

    def test(self, trials: Trials) -> noisy_edges.Test:
        return trials.in_step
