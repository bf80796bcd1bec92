"""Ranges of the coupling, with what a reader should know about them."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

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


class Edge(NamedTuple):
    """One end of a range, with its standard error and its last clear move as a share of itself."""

    sigma: float
    stderr: float = 0.0
    drift: float = 0.0

    @property
    def open(self) -> bool:
        """Whether the range runs on beyond the scan."""
        return not 0 < self.sigma < np.inf

    @property
    def doubt(self) -> float:
        """How far the edge may be off: two standard errors, or as far again as it has just moved."""
        return 0.0 if self.open else max(2 * self.stderr, abs(self.drift) * self.sigma)

    @property
    def sides(self) -> tuple[float, float]:
        """The σ just below and just above it: 3% away, or further if it is in doubt."""
        factor = 1 + max(0.03, 2 * self.doubt / self.sigma)
        return self.sigma / factor, self.sigma * factor

    def __str__(self) -> str:
        return with_error(self.sigma, self.stderr)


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
        scanned: For measured edges, the weakest and the strongest coupling that was tried. An open end reaches it.
        at_rest: For measured edges, each row's intervals in which the nodes have stopped, to within the scan's step.
    """

    epsilon: FloatArray
    intervals: list[Intervals]
    method: str
    stderr: list[Intervals] | None = None
    drift: list[Intervals] | None = None
    projected: bool = True
    integrator: str = ""
    remarks: tuple[str, ...] = ()
    scanned: tuple[float, float] | None = None
    at_rest: list[Intervals] | None = None

    @classmethod
    def of_edges(
        cls,
        epsilon: FloatArray,
        rows: list[list[tuple[Edge, Edge]]],
        method: str,
        integrator: str,
        remarks: list[str],
    ) -> "Boundary":
        """Return the boundary whose :meth:`edges` are ``rows``."""

        def each(part: str) -> list[Intervals]:
            return [[(getattr(low, part), getattr(high, part)) for low, high in row] for row in rows]

        return cls(
            epsilon, each("sigma"), method, each("stderr"), each("drift"), True, integrator, tuple(remarks)
        )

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

    def edges(self, epsilon: float) -> list[tuple[Edge, Edge]]:
        """Return the lower and the upper :class:`Edge` of each interval in one row."""
        row = self.row(epsilon)
        known = [part[row] for part in (self.intervals, self.stderr, self.drift) if part]
        by_interval = zip(*known, strict=True)
        return [(Edge(*(p[0] for p in parts)), Edge(*(p[1] for p in parts))) for parts in by_interval]

    def outer_edges(self, epsilon: float) -> tuple[Edge, Edge] | None:
        """Return the lowest and the highest edge of one row, or ``None`` if it is empty."""
        edges = self.edges(epsilon)
        return (edges[0][0], edges[-1][1]) if edges else None

    def describe(self, epsilon: float) -> str:
        """Put one row into words, with any standard errors, and with an asterisk on an edge that is still moving."""
        parts = [
            _between(low.sigma, high.sigma, [self._written(low), self._written(high)], "σ")
            for low, high in self.edges(epsilon)
        ]
        return " or ".join(parts) or "no σ"

    def _written(self, edge: Edge) -> str:
        scatters = self.integrator and not self.stderr  # it comes from one orbit, by how much is not known
        if scatters and _third_digit_is_noise(edge.sigma):
            return f"{edge.sigma:#.2g}".rstrip(".")
        return f"{edge}*" if edge.drift else str(edge)


def describe(intervals: Intervals, symbol: str = "ζ", digits: int = 4) -> str:
    """Put intervals into words."""
    parts = [_between(*ends, [_rounded(end, digits) for end in ends], symbol) for ends in intervals]
    return " or ".join(parts) or f"no {symbol}"


def _rounded(value: float, digits: int) -> str:
    """Write 108 to two digits as 110, not as 1.1e+02."""
    return f"{float(f'{value:.{digits}g}'):.{max(digits, 6)}g}"


def with_error(value: float, error: float, digits: int = 3) -> str:
    """Write a value to the digits that its standard error allows, or to ``digits`` if it has none."""
    if not (0 < error < np.inf and np.isfinite(value)):
        return f"{value:.{digits}g}"
    place = int(np.floor(np.log10(float(f"{error:.1g}"))))
    if not -6 <= place <= 5:
        known = int(np.floor(np.log10(max(abs(value), error)))) - place + 1
        return f"{value:.{max(1, known)}g} ± {error:.1g}"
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


def _third_digit_is_noise(sigma: float) -> bool:
    """An exponent's edge scatters by half a percent or more. After a leading 4 to 9, that swamps a third digit."""
    leading_digit = int(f"{sigma:e}"[0]) if sigma < 99.5 else 0
    return leading_digit >= 4


def _between(low: float, high: float, ends: list[str], symbol: str) -> str:
    if low > 0 and high < np.inf:
        return f"{ends[0]} < {symbol} < {ends[1]}"
    if low > 0:
        return f"{symbol} > {ends[0]}"
    return f"{symbol} < {ends[1]}" if high < np.inf else f"every {symbol}"
