"""What a run of the network can measure. The kernel adds up sums as it goes, and these turn them into values."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...common.checks import FloatArray

#: The observables that ``network_template.py`` samples, in its order.
NAMES = ("error", "motion", "order", "frequencies")
#: A node's rows among the sums of :class:`Frequencies`. The wave has two.
WAVE_AT_FIRST, WAVE_AT_LAST = 0, 2
COUNT, LOW, HIGH, ARMED, EARLIEST, LATEST, LEAST, GREATEST, TOTAL, PER_NODE = range(4, 14)


class Observable:
    """A number for each point of a batch. It is ``inf`` where the orbit escaped."""

    name: str
    #: Whether it must watch the end of the transient, to :meth:`begin` well.
    rehearses = False

    def shape(self, nodes: int) -> tuple[int, ...]:
        """Return the shape of its value at one point."""
        return ()

    def begin(self, rehearsed: FloatArray) -> FloatArray:
        """Return the sums with which to start measuring."""
        return np.zeros_like(rehearsed)

    def rows(self, nodes: int) -> int:
        """Return how many sums the kernel keeps for it."""
        return 1

    def value(self, sums: FloatArray, steps: int, nodes: int) -> FloatArray:
        """Return the value at each point, from its sums over that many steps."""
        return sums[:, 0] / steps


class Error(Observable):
    """The synchronization error E: the time average of the nodes' spread."""

    name = "error"


@dataclass(frozen=True)
class Motion(Observable):
    """The root mean square of the nodes' standard deviations over time, as a share of the ``usual`` one."""

    usual: float
    coordinates: int  #: of a node's place: 1 on a line, 2 on a circle
    name = "motion"

    def rows(self, nodes: int) -> int:
        return 2 + self.coordinates * nodes

    def value(self, sums: FloatArray, steps: int, nodes: int) -> FloatArray:
        if not self.usual or steps < 32:  # too short a run to tell motion from rest
            return np.full(len(sums), np.nan)
        samples, squares, places = np.split(sums, [1, 2], axis=1)
        variance = (squares / samples)[:, 0] - ((places / samples) ** 2).sum(axis=1)
        return np.sqrt(np.maximum(variance, 0) / nodes) / self.usual


class Order(Observable):
    """Kuramoto's order parameter, averaged over time."""

    name = "order"


@dataclass(frozen=True)
class Frequencies(Observable):
    """Each node's mean frequency, in radians per unit of time."""

    dt: float
    name = "frequencies"

    def shape(self, nodes: int) -> tuple[int, ...]:
        return (nodes,)

    def rows(self, nodes: int) -> int:
        return 1 + PER_NODE * nodes

    def by_row(self, sums: FloatArray) -> FloatArray:
        """Return a view of the nodes' sums, with shape ``(PER_NODE, points, nodes)``."""
        return np.moveaxis(sums[:, 1:].reshape(len(sums), -1, PER_NODE), 2, 0)


@dataclass(frozen=True)
class Winding(Frequencies):
    """From the phase's advance. Unless it is an ``unwrapped`` angle, the phase is a point on the unit circle."""

    unwrapped: bool
    frame: float = 0.0  #: the frequency of the frame in which the run is made

    def value(self, sums: FloatArray, steps: int, nodes: int) -> FloatArray:
        own = self.by_row(sums)
        first, last = (
            own[at] if self.unwrapped else np.arctan2(own[at + 1], own[at])
            for at in (WAVE_AT_FIRST, WAVE_AT_LAST)
        )
        return (2 * np.pi * own[COUNT] + last - first) / (max(steps - 1, 1) * self.dt) - self.frame


@dataclass(frozen=True)
class Cycles(Frequencies):
    """From counting the cycles of the observed variable. Each node's levels follow its own range in the transient."""

    usual: tuple[float, float, float]  #: a lone oscillator's least, mean and greatest value
    rehearses = True

    def begin(self, rehearsed: FloatArray) -> FloatArray:
        own, steps, sums = self.by_row(rehearsed), rehearsed[:, :1], np.zeros_like(rehearsed)
        seen = (own[LEAST], own[TOTAL] / steps, own[GREATEST]) if steps.min() >= 100 else self.usual
        self.by_row(sums)[LOW], self.by_row(sums)[HIGH] = cycle_levels(*seen)
        return sums

    def value(self, sums: FloatArray, steps: int, nodes: int) -> FloatArray:
        own = self.by_row(sums)
        count, between = own[COUNT], own[LATEST] - own[EARLIEST]
        cycles = np.where(count > 1, (count - 1) * steps / np.maximum(between, 1), count)
        return (
            2 * np.pi * np.clip(cycles, count - 1, count + 1) / (steps * self.dt)
        )  # bursts mislead the timing


def cycle_levels(least: Any, mean: Any, greatest: Any) -> tuple[Any, Any]:
    """Return two levels that every cycle passes: about the mean of a wave, and halfway up a spike."""
    middle, half = (least + greatest) / 2, (greatest - least) / 2
    spikes = np.abs(middle - mean) > half / 4
    centre, margin = np.where(spikes, middle, mean), np.where(spikes, half / 12, half / 200)
    return centre - margin, centre + margin
