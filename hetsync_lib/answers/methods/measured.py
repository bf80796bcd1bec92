"""The methods that run the nonlinear network."""

from dataclasses import replace
from itertools import compress

import numpy as np
from numpy.typing import ArrayLike

from ...common import noisy_edges, scans
from ...common.checks import BoolArray, FloatArray
from ...common.estimates import Estimate
from ...common.noisy_edges import STARTS, Indices, over_grid
from ...common.ranges import Boundary, Edge, Intervals, describe, transition_points
from ...engine.doubts import jump_doubt
from ...engine.frame import turning
from ...engine.pace import MOST_STEPS, default_span, network_span, parting_time, slip
from ...engine.profile import observed_variable
from ...engine.progress import counting
from ...engine.starts import starting_state
from ...measure.edges import Trials
from ...measure.origins import ORIGINS, Close, Follow, Judge
from ...measure.phases import cycle_doubt
from ...systems.models.model import Model
from ...systems.system import System
from ...theory.along_orbit.window import (
    coupling_scale,
    identical_ranges,
    locking_scale,
    lyapunov_window,
    network_landmarks,
)
from ..caveats import (
    NARROW,
    TOO_SHORT,
    failing_inside,
    is_chaotic,
    miscounted,
    starts_disagree,
    still_moving,
    why_uncoupled_pass,
)
from .base import Method

#: A measured edge's default duration, in a sweep's durations.
EDGE_RUNS = 10
#: An edge takes about this many runs, one after another, however many cores there are.
RUNS_PER_EDGE = 14


class Measured(Method):
    """A test of the nonlinear network. The linear theory only suggests where to look."""

    runs_the_network = True
    #: Whether identical chaotic nodes fail the test without coupling.
    chaos_parts = True

    def judge(self, trials: Trials) -> Judge:
        """Return the question whose answer is yes inside the ranges."""
        raise NotImplementedError

    def test(self, trials: Trials) -> Close:
        """Return that question, asked from this method's ``start``."""
        return ORIGINS[self.start](trials, self.judge(trials))

    def edges(self, system: System, epsilon: FloatArray) -> Boundary:
        system = turning(system)
        model, trials = system.model, Trials(system, epsilon, self.seed, self.tolerance)
        test = self.test(trials)
        time = EDGE_RUNS * edge_span(system, epsilon) if self.duration is None else self.time(model)
        window = lyapunov_window(model) if model.diffusive else [(0.0, np.inf)]
        bands = identical_ranges(model, system.network) if model.diffusive else []
        scan, extensions = first_scan(system, epsilon, window, bands)
        # Nodes part by themselves if they are unequal, or chaotic.
        should_part = (epsilon != 0) | (self.chaos_parts and is_chaotic(model)) | bool(slip(system, 0))
        with counting(True, "Edges", "part", total=10) as advance:
            passing = noisy_edges.passing_intervals(
                test, scan, extensions, should_part, time, advance, test.surveyed
            )
        if self.start != "random":
            passing = noisy_edges.with_room(passing)
        rows, scan, partial, blurred = passing
        remarks = [f"σ was scanned from {scan[0]:.3g} to {scan[-1]:.3g}. {NARROW}"]
        remarks += [
            f"At ε = {epsilon[row]:.3g} only {kept} of {STARTS} starts show the range."
            for row, kept in partial
        ]
        if self.start != "random":
            remarks += failing_inside(
                [(epsilon[row], sigma) for row, sigma in noisy_edges.gaps(test, passing, time / 2)]
            )
            remarks += starts_disagree([(epsilon[row], low, high) for row, low, high in blurred])
        ends = [edge.sigma for row in rows for pair in row for edge in pair if not edge.open]
        found = Boundary.of_edges(
            epsilon, rows, self.name, trials.stepping(max([scan[0], *ends])).name(model), []
        )
        remarks += self._uncoupled_control(
            test, epsilon, np.flatnonzero(should_part & (found.lower == 0)), time
        )
        stopped = noisy_edges.marked(trials.at_rest, scan, len(epsilon), time)
        at_rest = [
            _rest_ranges(trials, row, scan, marks, rows[row], time) for row, marks in enumerate(stopped)
        ]
        return replace(found, remarks=tuple(remarks), scanned=(scan[0], scan[-1]), at_rest=at_rest)

    def _uncoupled_control(self, test: Close, epsilon: FloatArray, rows: Indices, time: float) -> list[str]:
        """Rows that pass at the weakest coupling must fail with none."""
        if not rows.size or not (rows := rows[over_grid(test, np.zeros(1), rows, time)[:, 0]]).size:
            return []
        system = test.trials.system
        if (epsilon[rows] == 0).any() and is_chaotic(system.model):
            return [TOO_SHORT]
        largest = rows[[np.abs(epsilon[rows]).argmax()]]
        [[resting]] = over_grid(test.trials.at_rest, np.zeros(1), largest, time)
        return [why_uncoupled_pass(system, epsilon[largest].item(), resting)]

    def remarks(self, system: System, found: Boundary) -> list[str]:
        rows = zip(found.epsilon, found.at_rest or [], strict=True)
        resting = [f"at ε = {size:.3g} for {describe(row, 'σ', 2)}" for size, row in rows if row]
        return [still_moving(found), f"The nodes are at rest {'; '.join(resting)}." if resting else ""]

    def rounds(self, model: Model, rows: int) -> list[tuple[int, float]]:
        return [(rows * STARTS, (3 if self.start == "follow" else 2) * self.time(model))] * RUNS_PER_EDGE

    def time(self, model: Model) -> float:
        return EDGE_RUNS * default_span(model) if self.duration is None else super().time(model)

    def is_approximate(self, epsilon: FloatArray) -> bool:
        return False


class NetworkRate(Measured):
    name = "network"

    def rate(self, system: System, sigma: FloatArray, epsilon: FloatArray) -> Estimate:
        sizes, row = np.unique(epsilon, return_inverse=True)
        trials = Trials(system, sizes, self.seed, self.tolerance)
        states = starting_state(system, self.seed)
        if self.start != "close":
            test, time = self.test(trials), self.duration or edge_span(system, sizes)
            if isinstance(test, Follow):
                test.seek(sigma.max(), time)
            states = test.states(sigma, row, np.zeros_like(row), time)
        return trials.rate(sigma, row, states, self.duration)

    def judge(self, trials: Trials) -> Judge:
        return trials.contracts

    def faults(self, system: System, epsilon: FloatArray) -> list[str]:
        return [*super().faults(system, epsilon), jump_doubt(system.model)]

    def remarks(self, system: System, found: Boundary) -> list[str]:
        meaning = (
            "A negative rate means that a disturbance between the nodes dies out, whether they are close, far apart or "
            'at rest. Chaotic nodes can lock their phases long before: see method="phase" and "simulation".'
        )
        return [*super().remarks(system, found), meaning]


class Phase(Measured):
    name = "phase"
    chaos_parts = False  # identical nodes have one mean frequency, however far apart they are

    def judge(self, trials: Trials) -> Judge:
        if doubt := cycle_doubt(trials.system.model):
            raise ValueError(doubt)
        return trials.locked

    def remarks(self, system: System, found: Boundary) -> list[str]:
        meaning = "Locked means that no node gained a cycle on another in a run. The nodes need not be close."
        return [*super().remarks(system, found), meaning, miscounted(system.model, found)]


class Simulation(Measured):
    name = "simulation"

    def judge(self, trials: Trials) -> Judge:
        return trials.in_step

    def remarks(self, system: System, found: Boundary) -> list[str]:
        return [
            *super().remarks(system, found),
            f"The error is measured in {observed_variable(system.model)}.",
        ]

    def step_check(self, system: System, found: Boundary) -> list[tuple[float, float, float]] | None:
        """Run both sides of each edge at half the step. Return the (ε, σ, margin) of those that moved by more."""
        sides = [
            (row, edge.sigma, inwards, _margin(edge, found.intervals[row]))
            for row, size in enumerate(found.epsilon)
            for pair in found.edges(size)
            for edge, inwards in zip(pair, (1, -1), strict=True)
            if not edge.open
        ]
        if not sides or system.model.discrete:
            return None
        sigmas = [
            sigma * (1 + margin) ** (way * inwards) for _, sigma, inwards, margin in sides for way in (1, -1)
        ]
        rows = np.repeat([row for row, *_ in sides], 2 * STARTS)
        test = self.test(Trials(turning(system), found.epsilon, self.seed, self.tolerance, finer=2))
        passed = test(np.repeat(sigmas, STARTS), rows, np.arange(len(rows)) % STARTS, self.time(system.model))
        inside, outside = passed.reshape(len(sides), 2, -1).mean(axis=2).T
        moved = (inside < 0.25) | (outside > 0.75)
        return [(found.epsilon[row], sigma, margin) for row, sigma, _, margin in compress(sides, moved)]


def _rest_ranges(
    trials: Trials,
    row: int,
    scan: FloatArray,
    marks: BoolArray,
    passing: list[tuple[Edge, Edge]],
    time: float,
) -> Intervals:
    """Return where one row is at rest, from its scan's ``marks`` and from runs on both sides of its edges."""
    sides = np.ravel([edge.sides for pair in passing for edge in pair if not edge.open])
    if marks.any() and sides.size:
        [beside] = over_grid(trials.at_rest, sides, np.array([row]), time)
        scan, marks = np.append(scan, sides), np.append(marks, beside)
    order = scan.argsort()
    return scans.marked_ranges(scan[order], marks[order])


def _margin(edge: Edge, intervals: Intervals) -> float:
    """Return how far from an edge its starts agree, as a share of it, short of the next edge."""
    others = [abs(end / edge.sigma - 1) for pair in intervals for end in pair if end != edge.sigma]
    return min(max(0.02, 2 * STARTS**0.5 * edge.stderr / edge.sigma), min(others) / 2)


def first_scan(
    system: System, epsilon: FloatArray, window: Intervals, bands: Intervals
) -> tuple[FloatArray, int]:
    """Return where to look for edges, and how often to look further, given identical nodes' stable ζ and σ."""
    has_threshold = bool(window) and window[0][0] > 0
    inside = [np.linspace(low, high, 14)[1:-1] for low, high in bands if high < np.inf]
    marks = transition_points(window, system.network.extremes) or network_landmarks(system, epsilon)
    below = 8.0 if has_threshold else 300.0
    if locking := locking_scale(system, epsilon) / system.network.extremes[1]:
        below = max(below, 10 * min(marks) / locking)
    scan = scans.scan(marks, below, 1.6, 0, noisy_edges.SPACING, np.ravel(inside))
    if system.model.discrete or (window and window[-1][1] < np.inf):  # a stronger coupling cannot help
        return scan, 0
    if has_threshold and not is_chaotic(system.model):
        # A cycle's own threshold can lie far below the coupling that a mismatch needs.
        shortfall = coupling_scale(system.model) / system.network.extremes[0] / scan[-1]
        return scan, 2 + int(np.ceil(np.log(max(1, shortfall)) / np.log(4)))
    return scan, 4 if window and not has_threshold else 2


def edge_span(system: System, epsilon: ArrayLike) -> float:
    """Return a sweep's span, or longer if even :data:`EDGE_RUNS` of them would not let uncoupled nodes part."""
    system = turning(system)
    return max(
        network_span(system, epsilon), parting_time(system, epsilon, EDGE_RUNS * MOST_STEPS) / EDGE_RUNS
    )
