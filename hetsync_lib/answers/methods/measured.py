"""The methods that run the nonlinear network."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ...common import noisy_edges, scans
from ...common.checks import FloatArray
from ...common.estimates import Estimate
from ...common.ranges import Boundary, describe
from ...engine.doubts import jump_doubt
from ...engine.frame import turning
from ...engine.pace import MOST_STEPS, default_span, network_span, parting_time
from ...engine.profile import observed_variable
from ...engine.progress import counting
from ...engine.starts import starting_state
from ...engine.stepping import network_stepping
from ...measure.edges import Trials
from ...measure.exponents import network_rate
from ...systems.models.model import Model
from ...systems.system import System
from ...theory.along_orbit.window import identical_ranges, locking_scale, lyapunov_window, network_landmarks
from ..caveats import TOO_SHORT, is_chaotic, still_moving, why_uncoupled_pass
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
        system = turning(system)
        model, trials = system.model, Trials(system, self.seed, self.tolerance)
        time = EDGE_RUNS * edge_span(system, epsilon) if self.duration is None else self.time(model)
        window = lyapunov_window(model) if model.diffusive else [(0.0, np.inf)]
        has_threshold = bool(window) and window[0][0] > 0
        bands = identical_ranges(model, system.network) if model.diffusive else []
        inside = [np.linspace(low, high, 14)[1:-1] for low, high in bands if high < np.inf]
        marks, below = network_landmarks(system, epsilon), 8.0 if has_threshold else 300.0
        if locking := locking_scale(system, epsilon) / system.network.extremes[1]:
            below = max(below, 10 * min(marks) / locking)
        scan = scans.scan(marks, below, 1.6, 0, noisy_edges.SPACING, np.ravel(inside))
        extensions = 2 if has_threshold else 4
        if model.discrete or not window or window[-1][1] < np.inf:  # a stronger coupling cannot help
            extensions = 0
        # Identical nodes part by themselves only if they are chaotic.
        should_part = (epsilon != 0) | (has_threshold and is_chaotic(model))
        with counting(True, "Edges", "part", total=10) as advance:
            rows, scan, remarks = noisy_edges.passing_intervals(
                self.test(trials), scan, extensions, epsilon, should_part, time, advance
            )
        ends = [edge.sigma for row in rows for pair in row for edge in pair if not edge.open]
        stepping = network_stepping(system, max([scan[0], *ends]), epsilon, trials.starts[0])
        found = Boundary.of_edges(epsilon, rows, self.name, stepping.name(model), remarks)
        remarks += self._uncoupled_control(trials, epsilon[should_part & (found.lower == 0)], time)
        stopped = noisy_edges.over_grid(trials.at_rest, scan, epsilon, noisy_edges.SURVEY * time)
        at_rest = [scans.marked_ranges(scan, row) for row in stopped]
        return replace(found, remarks=tuple(remarks), scanned=(scan[0], scan[-1]), at_rest=at_rest)

    def _uncoupled_control(self, trials: Trials, epsilon: FloatArray, time: float) -> list[str]:
        """Nodes that pass at the weakest coupling must fail with none."""
        if not epsilon.size:
            return []
        passing = epsilon[noisy_edges.over_grid(self.test(trials), np.zeros(1), epsilon, time)[:, 0]]
        if not passing.size:
            return []
        if (passing == 0).any():
            return [TOO_SHORT]
        largest = passing[[np.abs(passing).argmax()]]
        [[resting]] = noisy_edges.over_grid(trials.at_rest, np.zeros(1), largest, time)
        return [why_uncoupled_pass(trials.system, largest.item(), resting)]

    def remarks(self, system: System, found: Boundary) -> list[str]:
        rows = zip(found.epsilon, found.at_rest or [], strict=True)
        resting = [f"at ε = {size:.3g} for {describe(row, 'σ', 2)}" for size, row in rows if row]
        return [still_moving(found), f"The nodes are at rest {'; '.join(resting)}." if resting else ""]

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

    def faults(self, system: System, epsilon: FloatArray) -> list[str]:
        return [*super().faults(system, epsilon), jump_doubt(system.model)]

    def remarks(self, system: System, found: Boundary) -> list[str]:
        meaning = (
            'A negative rate means locked or at rest, but not close. method="simulation" tells those apart.'
        )
        return [*super().remarks(system, found), meaning]


class Simulation(Measured):
    name = "simulation"

    def test(self, trials: Trials) -> noisy_edges.Test:
        return trials.in_step

    def remarks(self, system: System, found: Boundary) -> list[str]:
        return [
            *super().remarks(system, found),
            f"The error is measured in {observed_variable(system.model)}.",
        ]

    def step_check(self, system: System, found: Boundary) -> tuple[float, list[float]] | None:
        """Run both sides of each edge at half the step. Return the margin, and the edges that moved by more."""
        sides = [
            (size, edge, inwards)
            for size in found.epsilon
            for pair in found.edges(size)
            for edge, inwards in zip(pair, (1, -1), strict=True)
            if not edge.open
        ]
        # Each edge's starts scatter by this much.
        scatters = [2 * noisy_edges.STARTS**0.5 * edge.stderr / edge.sigma for _, edge, _ in sides]
        margin = max([0.02, *scatters])
        if not sides or system.model.discrete:
            return None
        points = [
            (edge.sigma * (1 + margin) ** (way * inwards), size)
            for size, edge, inwards in sides
            for way in (1, -1)
        ]
        sigma, epsilon = np.repeat(points, noisy_edges.STARTS, axis=0).T
        start = np.arange(len(sigma)) % noisy_edges.STARTS
        passed = Trials(turning(system), self.seed, self.tolerance, finer=2).in_step(
            sigma, epsilon, start, self.time(system.model)
        )
        inside, outside = passed.reshape(len(sides), 2, -1).mean(axis=2).T
        moved = (inside < 0.25) | (outside > 0.75)
        return margin, [edge.sigma for (_, edge, _), has_moved in zip(sides, moved, strict=True) if has_moved]


def edge_span(system: System, epsilon: ArrayLike) -> float:
    """Return a sweep's span, or longer if even :data:`EDGE_RUNS` of them would not let uncoupled nodes part."""
    system = turning(system)
    return max(
        network_span(system, epsilon), parting_time(system, epsilon, EDGE_RUNS * MOST_STEPS) / EDGE_RUNS
    )
