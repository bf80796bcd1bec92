"""Where a test's runs begin: close to synchrony, far apart, or in a locked state that is carried along σ."""

from collections.abc import Callable

import numpy as np

from ..common.checks import BoolArray, FloatArray
from ..common.noisy_edges import STARTS, Indices
from ..engine.starts import distant_state
from .edges import Trials

#: A question about the points (σ, row), each run from a state of its own for a time.
Judge = Callable[[FloatArray, Indices, FloatArray, float], BoolArray]


class Close:
    """A ``noisy_edges.Test``: ask the ``judge`` about runs that begin close to synchrony."""

    #: From how many starts the first scan is made.
    surveyed = 1

    def __init__(self, trials: Trials, judge: Judge) -> None:
        self.trials, self.judge = trials, judge

    def __call__(self, sigma: FloatArray, row: Indices, start: Indices, time: float) -> BoolArray:
        return self.judge(sigma, row, self.states(sigma, row, start, time), time)

    def states(self, sigma: FloatArray, row: Indices, start: Indices, time: float) -> FloatArray:
        """Return the state from which each point begins."""
        return self.trials.close[start]


class Random(Close):
    """The runs begin with the nodes far apart."""

    surveyed = 4

    def states(self, sigma: FloatArray, row: Indices, start: Indices, time: float) -> FloatArray:
        system, seed = self.trials.system, self.trials.seed
        return np.array([distant_state(system, STARTS * seed + k) for k in range(STARTS)])[start]


class Follow(Close):
    """The runs begin in the state that passed at the nearest coupling, which is carried over slowly."""

    def __init__(self, trials: Trials, judge: Judge) -> None:
        super().__init__(trials, judge)
        self._passed: dict[int, dict[float, FloatArray]] = {}

    def __call__(self, sigma: FloatArray, row: Indices, start: Indices, time: float) -> BoolArray:
        was_known = np.isin(row, list(self._passed))
        passed = self._try(sigma, row, start, time)
        if (again := ~passed & ~was_known & np.isin(row, list(self._passed))).any():
            passed[again] = self._try(sigma[again], row[again], start[again], time)
        return passed

    def seek(self, strongest: float, time: float) -> None:
        """Look for a state to follow in each row, from that coupling upwards."""
        for factor in (1, 2, 4, 8, 16):
            if (rows := np.setdiff1d(np.arange(len(self.trials.values)), list(self._passed))).size:
                self._try(np.full(len(rows), factor * strongest), rows, np.zeros_like(rows), time)

    def states(self, sigma: FloatArray, row: Indices, start: Indices, time: float) -> FloatArray:
        close = self.trials.close[start]
        source, states = sigma.copy(), close.copy()
        for point, known in enumerate(map(self._passed.get, row.tolist())):
            if known and sigma[point]:
                source[point] = min(known, key=lambda other: abs(np.log(other / sigma[point])))  # noqa: B023
                states[point] = known[source[point]]
        # Nodes that agree to the last digit would seem to stay together for long after that has become unstable.
        nudges = (close - close.mean(axis=1, keepdims=True)) / 100
        return self.trials.carried(source, sigma, row, states + nudges, time)

    def _try(self, sigma: FloatArray, row: Indices, start: Indices, time: float) -> BoolArray:
        states = self.states(sigma, row, start, time)
        passed = self.judge(sigma, row, states, time)
        for point in np.flatnonzero(passed & (sigma > 0)):
            self._passed.setdefault(int(row[point]), {})[float(sigma[point])] = states[point]
        return passed


#: The values of ``start=``.
ORIGINS = {"close": Close, "random": Random, "follow": Follow}
