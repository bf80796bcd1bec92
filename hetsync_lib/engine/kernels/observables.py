"""What a run of the network can measure. The kernel adds up sums as it goes, and these turn them into values."""

from dataclasses import dataclass

import numpy as np

from ...common.checks import FloatArray

#: The observables that ``network_template.py`` samples, in its order.
NAMES = ("error", "motion")


class Observable:
    """A number for each point of a batch. It is ``inf`` where the orbit escaped."""

    name: str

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
