"""What a design aims for. Each goal scores many patterns side by side, and a lower score is better."""

from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from ...common import noisy_edges, scans
from ...common.checks import BoolArray, FloatArray, number, one_of
from ...common.estimates import Estimate
from ...common.noisy_edges import STARTS, Indices
from ...common.ranges import Edge, Intervals, identical_intervals
from ...engine.orbit import rests
from ...measure.edges import Trials
from ...measure.in_step import at_rest
from ...measure.origins import Close
from ...systems.system import checked_sigma
from ...theory.along_orbit.window import identical_ranges, lyapunov_window
from ...theory.boundaries import frozen_window
from ..caveats import is_chaotic
from ..methods import Phase, Simulation
from ..methods.measured import Measured, first_scan

#: Neighbouring couplings on the way down are this factor apart, and there are at most this many.
RUNG, RUNGS = 1.3, 24


@dataclass(frozen=True)
class Goal:
    """A score for each row of some :class:`Trials`."""

    title: ClassVar[str]
    #: The coupling at which patterns are judged or, for a threshold, up to which they must hold.
    sigma: float = 0.0

    def prepared(self, trials: Trials, time: float) -> "Goal":
        """Return the goal with what it must learn from identical nodes, the first row, and from random patterns."""
        return self

    def scores(self, trials: Trials, time: float, cutoff: float = np.inf, fine: bool = False) -> FloatArray:
        """Score each row from one start. A row that is surely worse than the ``cutoff`` may get ``inf``."""
        rows = np.arange(len(trials.values))
        return self.at(trials, rows, np.zeros_like(rows), time)

    def measured(self, trials: Trials, time: float) -> Estimate:
        """Score the first row from every start, and return the mean."""
        found = self.at(trials, np.zeros(STARTS, int), np.arange(STARTS), time)
        if not np.isfinite(found).all():
            return Estimate.exact(np.array(np.inf))
        return Estimate(found.mean(), found.std(ddof=1) / STARTS**0.5)

    def at(self, trials: Trials, row: Indices, start: Indices, time: float) -> FloatArray:
        """Score single runs at :attr:`sigma`."""
        raise NotImplementedError


class LeastError(Goal):
    title = "Error E"

    def at(self, trials: Trials, row: Indices, start: Indices, time: float) -> FloatArray:
        """Nodes must not earn a small error by hardly moving."""
        model = trials.system.model
        readings = trials.readings(np.full(len(row), self.sigma), row, trials.close[start], time)
        faint = at_rest(
            readings["motion"] / (1 if rests(model) else 50), model
        )  # under half the usual motion
        return np.where(faint, np.inf, readings["error"])


class FastestRecovery(Goal):
    title = "Growth rate"

    def at(self, trials: Trials, row: Indices, start: Indices, time: float) -> FloatArray:
        sigma = np.full(len(row), self.sigma)
        rates = np.nan_to_num(trials.rate(sigma, row, trials.close[start], time).value, nan=np.inf)
        if rests(trials.system.model):
            return rates
        return np.where(trials.at_rest(sigma, row, start, time), np.inf, rates)


class LeastCoupling(Goal):
    """The coupling from which the nodes pass a test all the way up to :attr:`sigma`; ``inf`` if they fail there."""

    method: ClassVar[type[Measured]]

    def prepared(self, trials: Trials, time: float) -> "Goal":
        """Go to twice identical nodes' threshold and past a typical pattern's, but stay inside a bounded range."""
        system, model = trials.system, trials.system.model
        window: Intervals = [(0.0, np.inf)]
        bands: Intervals = []
        if model.freezable and not system.network.directed:  # it only suggests where to look
            window = frozen_window(model)
            bands = identical_intervals(window, np.array(system.network.extremes))
        elif model.diffusive:
            window, bands = lyapunov_window(model), identical_ranges(model, system.network)
        scan, extensions = first_scan(system, trials.values, window, bands)
        should_part = np.zeros(len(trials.values), bool)
        scan, passed, _ = noisy_edges.survey(self._test(trials), scan, extensions, should_part, 10 * time)
        ranges = [_widest(scan, row) for row in passed]
        if not (found := [each for each in ranges if each]):
            return replace(self, sigma=float(scan[-1]))
        typical = np.median([low for low, _ in found[bool(ranges[0]) :] or found])
        low, high = ranges[0] or found[0]
        top = max(2 * low, 1.5 * typical)
        return replace(self, sigma=float(top if high == scan[-1] else min(top, (low + high) / 2)))

    def scores(self, trials: Trials, time: float, cutoff: float = np.inf, fine: bool = False) -> FloatArray:
        """Walk down from the top until a row fails, and then bisect. The seed shifts the rungs, so no gap hides."""
        test, count = self._test(trials), len(trials.values)
        rows = np.arange(count)

        def holds(sigma: Any, rows: Indices) -> BoolArray:
            if not rows.size:
                return np.zeros(0, bool)
            return test(np.broadcast_to(sigma, rows.shape), rows, np.zeros_like(rows), time)

        if 0 < cutoff < self.sigma:
            rows = rows[holds(cutoff, rows)]
        shift = np.random.default_rng(trials.seed).uniform(0, 0.9)
        yes, no = np.full(count, np.inf), np.zeros(count)
        for sigma in self.sigma / RUNG ** np.maximum(np.arange(RUNGS) - shift, 0):
            passed = holds(sigma, rows)
            yes[rows[passed]], no[rows[~passed]] = sigma, sigma
            rows = rows[passed]
        rows = np.flatnonzero((no > 0) & (yes < np.inf))
        for _ in range((3 if is_chaotic(trials.system.model) else 5) + 2 * fine):
            middle = np.sqrt(yes[rows] * no[rows])
            passed = holds(middle, rows)
            yes[rows[passed]], no[rows[~passed]] = middle[passed], middle[~passed]
        with np.errstate(invalid="ignore"):
            return np.where(yes < np.inf, np.sqrt(yes * no), np.inf)

    def measured(self, trials: Trials, time: float) -> Estimate:
        depth = 12 if is_chaotic(trials.system.model) else RUNG**RUNGS
        scan = scans.scan([self.sigma], depth, 1, spacing=noisy_edges.SPACING)
        unequal = np.ptp(trials.values, axis=1).any(axis=1) | is_chaotic(trials.system.model)
        [ranges] = noisy_edges.passing_intervals(self._test(trials), scan, 0, unequal, time).rows
        if not ranges or not ranges[-1][1].open or ranges[-1][0].sigma > self.sigma:
            return Estimate.exact(np.array(np.inf))
        edge = ranges[-1][0]
        while failure := self._highest_failure(trials, max(edge.sigma, scan[0]), time):
            edge = Edge(failure * noisy_edges.SPACING**0.5, failure * (noisy_edges.SPACING - 1) / 2)
        return Estimate(np.array(edge.sigma if edge.sigma < self.sigma else np.inf), np.array(edge.doubt / 2))

    def _highest_failure(self, trials: Trials, edge: float, time: float) -> float:
        """Make many full runs above an edge, most of them near it: a slow escape strikes only now and then."""
        if (lowest := 1.15 * edge) >= self.sigma:
            return 0.0
        near = np.geomspace(lowest, min(1.5 * edge, self.sigma), 24 if is_chaotic(trials.system.model) else 0)
        for sigma in filter(len, [np.geomspace(lowest, self.sigma, 8), near]):  # apart, as their steps differ
            passed = self._test(trials)(
                sigma, np.zeros(len(sigma), int), np.arange(len(sigma)) % STARTS, time
            )
            if not passed.all():
                return float(sigma[~passed].max())
        return 0.0

    def _test(self, trials: Trials) -> Close:
        return self.method().test(trials)


class InStep(LeastCoupling):
    title, method = "Coupling needed to be in step", Simulation


class PhaseLocked(LeastCoupling):
    title, method = "Coupling needed to lock the phases", Phase


GOALS: dict[str, type[Goal]] = {
    "in step": InStep,
    "phase": PhaseLocked,
    "error": LeastError,
    "rate": FastestRecovery,
}


def goal_named(name: str, sigma: float | None) -> Goal:
    """Return one of the :data:`GOALS`, refusing a ``sigma`` that is missing or has no use."""
    one_of("goal", name, GOALS)
    if issubclass(GOALS[name], LeastCoupling):
        if sigma is not None:
            raise ValueError(
                f'The goal "{name}" lowers the coupling needed. Leave sigma out, or ask for "error" or "rate".'
            )
        return GOALS[name]()
    if sigma is None:
        raise ValueError(f'The goal "{name}" is judged at one coupling; give sigma.')
    return GOALS[name](number("sigma", checked_sigma(sigma)))


def _widest(scan: FloatArray, passed: BoolArray) -> tuple[float, float] | None:
    runs = sorted(scans.runs_of(passed), key=lambda run: (run[1] == len(scan), run[1] - run[0]))
    return (scan[runs[-1][0]], scan[runs[-1][1] - 1]) if runs else None
