"""Ranges of the coupling, with what a reader should know about them."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from .checks import FloatArray

Intervals = list[tuple[float, float]]


class Ranges(Intervals):
    """A list of ``(low, high)`` that prints its ``remarks`` too: how it was found, and where that fails."""

    def __init__(self, intervals: Iterable[tuple[float, float]] = (), remarks: Iterable[str] = ()) -> None:
        super().__init__(intervals)
        self.remarks = tuple(remarks)

    def __repr__(self) -> str:
        return "\n# ".join([super().__repr__(), *self.remarks])


@dataclass(frozen=True, eq=False)
class Boundary:
    """The edge of a region in the (σ, ε) plane: where synchrony is stable, or where the nodes are in step.

    Attributes:
        epsilon: The rows.
        intervals: For each row, its intervals of σ.
        method: What found them.
        stderr: The standard errors of ``intervals``. Measured edges always have them, others on request.
        drift: For measured edges: how far each moved, as a share of itself, when the runs were made four times
            longer; 0 if no clear move was seen.
        projected: Whether the path through the mean was dropped.
        integrator: The method that took the steps, if any were taken.
        remarks: What limits the result.
    """

    epsilon: FloatArray
    intervals: list[Intervals]
    method: str
    stderr: list[Intervals] | None = None
    drift: list[Intervals] | None = None
    projected: bool = True
    integrator: str = ""
    remarks: tuple[str, ...] = ()

    @property
    def lower(self) -> FloatArray:
        """The smallest σ in each row; NaN where the row is empty."""
        return np.array([row[0][0] if row else np.nan for row in self.intervals])

    @property
    def upper(self) -> FloatArray:
        """The largest σ in each row; ``inf`` where unbounded, NaN where the row is empty."""
        return np.array([row[-1][1] if row else np.nan for row in self.intervals])

    def row(self, epsilon: float) -> int:
        """Return the position of the row nearest to ``epsilon``."""
        return int(np.abs(self.epsilon - epsilon).argmin())

    def describe(self, epsilon: float) -> str:
        """Put one row into words, with any standard errors, and with an asterisk on an edge that is still moving."""
        row, parts = self.row(epsilon), []
        for k, (low, high) in enumerate(self.intervals[row]):
            errors = self.stderr[row][k] if self.stderr else (0.0, 0.0)
            drifts = self.drift[row][k] if self.drift else (0.0, 0.0)
            ends = [
                self._written(edge, error) + ("*" if drift else "")
                for edge, error, drift in zip((low, high), errors, drifts, strict=True)
            ]
            parts.append(_between(low, high, ends, "σ"))
        return " or ".join(parts) or "no σ"

    def _written(self, edge: float, error: float) -> str:
        """An exponent's edge scatters by half a percent or more, which a third digit after a 4 to 9 would hide."""
        scatters = self.method in ("lyapunov", "prediction") and not self.stderr
        if scatters and edge < 99.5 and f"{edge:e}"[0] in "456789":
            return f"{edge:#.2g}".rstrip(".")
        return with_error(edge, error)


def describe(intervals: Intervals, symbol: str = "ζ", digits: int = 4) -> str:
    """Put intervals into words."""
    parts = [
        _between(low, high, [f"{low:.{digits}g}", f"{high:.{digits}g}"], symbol) for low, high in intervals
    ]
    return " or ".join(parts) or f"no {symbol}"


def with_error(value: float, error: float, digits: int = 3) -> str:
    """Write a value to the digits that its standard error allows, or to ``digits`` if it has none."""
    if not (0 < error < np.inf and np.isfinite(value)):
        return f"{value:.{digits}g}"
    place = int(np.floor(np.log10(float(f"{error:.1g}"))))
    if not -6 <= place <= 5:
        return f"{value:.{digits}g} ± {error:.1g}"
    return f"{round(value, -place) + 0.0:.{max(0, -place)}f} ± {round(error, -place):.{max(0, -place)}f}"


def intersect(first: Intervals, second: Intervals) -> Intervals:
    """Return the intervals that lie in both lists."""
    overlaps = [(max(a, c), min(b, d)) for a, b in first for c, d in second]
    return [(float(low), float(high)) for low, high in overlaps if low < high]


def identical_intervals(window: Intervals, gammas: FloatArray) -> Intervals:
    """Return the σ for which every ``σ * gamma`` lies in the ``window``: identical nodes' stable ranges."""
    common = [(0.0, np.inf)]
    for gamma in np.unique(gammas):
        common = intersect(common, [(low / gamma, high / gamma) for low, high in window])
    return common


def transition_points(window: Intervals, extremes: tuple[float, float]) -> list[float]:
    """Return the σ at which the extreme Laplacian eigenvalues reach the edges of a window of ζ."""
    low, high = extremes
    return [edge for a, b in window for edge in (a / low, b / high) if 0 < edge < np.inf]


def _between(low: float, high: float, ends: list[str], symbol: str) -> str:
    if low > 0 and high < np.inf:
        return f"{ends[0]} < {symbol} < {ends[1]}"
    if low > 0:
        return f"{symbol} > {ends[0]}"
    return f"{symbol} < {ends[1]}" if high < np.inf else f"every {symbol}"
