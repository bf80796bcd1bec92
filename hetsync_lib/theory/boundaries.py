"""Stable ranges of the coupling under the frozen Jacobian: exactly, and to second order in ε."""

from functools import lru_cache

import numpy as np

from ..common.checks import FloatArray
from ..common.ranges import Intervals, Ranges, identical_intervals
from ..common.roots import band_points, negative_intervals, scan_points
from ..systems.models.model import Model
from ..systems.network import Network
from ..systems.system import System
from .frozen import freeze
from .matrices import ExactRate, require_matrix
from .perturbation import Eigenspace, critical_eigenvalue

TOLERANCE = 1e-11


@lru_cache(maxsize=64)
def frozen_window(model: Model) -> Ranges:
    r"""Return the intervals of :math:`\zeta` in which :math:`F - \zeta H` is stable."""
    frozen = freeze(model)
    scan = frozen.scale * np.concatenate([[0], np.geomspace(1e-5, 1e4, 1500)])
    [window] = negative_intervals(
        lambda z, _: frozen.rate(frozen.critical(frozen.block(z))), scan, np.zeros(1), 1e-14
    )
    return Ranges(window, [f"ζ was scanned up to {scan[-1]:.3g} in steps of {scan[2] / scan[1] - 1:.1%}."])


def frozen_ranges(model: Model, network: Network) -> Intervals:
    """Return the σ at which identical nodes are stable. Complex eigenvalues each have a window of their own."""
    if not network.directed:
        return identical_intervals(frozen_window(model), network.eigenvalues)
    frozen, (low, high) = freeze(model), network.extremes

    def rate(sigma: FloatArray, _: FloatArray) -> FloatArray:
        return frozen.rate(frozen.critical(frozen.block(np.outer(sigma, network.eigenvalues))).max(axis=1))

    scan = frozen.scale * np.append(0, np.geomspace(1e-4 / high, 1e3 / low, 400))
    return [] if network.obstacle else negative_intervals(rate, scan, np.zeros(1), TOLERANCE)[0]


def exact_intervals(system: System, epsilon: FloatArray, projected: bool = True) -> list[Intervals]:
    """Find the roots along σ of the growth rate of M̃."""
    if epsilon.any():
        require_matrix(system)
    window, rate = frozen_window(system.model), ExactRate(system, projected)
    # Each point is an eigenproblem, so a large network gets a coarser scan.
    count = 24 if len(system.network) * len(system.model.start) <= 100 else 8
    scan = scan_points(window, system.network.extremes, rate.frozen.scale, count, near=2, far=1000)
    identical = frozen_ranges(system.model, system.network)
    if len(window) > 1 or system.network.directed:
        scan = np.union1d(scan, band_points(identical))
    found = iter(negative_intervals(rate, scan, epsilon[epsilon != 0], TOLERANCE) if epsilon.any() else [])
    return [next(found) if size else list(identical) for size in epsilon]


def second_order_rate(
    system: System, sigma: FloatArray, epsilon: FloatArray, projected: bool = True
) -> FloatArray:
    """Return the largest branch of the critical mode and of the modes that set the transitions."""
    window, gammas = frozen_window(system.model), system.network.eigenvalues
    setters = {gammas[0]} if any(low > 0 for low, _ in window) else set()
    setters |= {gammas[-1]} if any(high < np.inf for _, high in window) else set()
    if system.network.directed:
        edges = np.ravel(frozen_ranges(system.model, system.network))
        setters = {critical_eigenvalue(system, edge) for edge in edges if 0 < edge < np.inf}
    users: dict[complex | None, list[float]] = {}
    for value in np.unique(sigma):
        for gamma in {critical_eigenvalue(system, value), *(setters if value else ())}:
            users.setdefault(gamma, []).append(value)
    critical = np.full(len(sigma), -np.inf)
    for gamma, values in users.items():
        at = np.isin(sigma, values)
        critical[at] = np.maximum(
            critical[at], Eigenspace(system, gamma, projected).critical(sigma[at], epsilon[at])
        )
    return freeze(system.model, system.mismatch).rate(critical)


def second_order_intervals(system: System, epsilon: FloatArray, projected: bool = True) -> list[Intervals]:
    """Follow each edge of the identical network as its own mode's expansion moves it.

    Far from an edge the expansion has poles and further roots, which mean nothing; the root nearest to
    the edge is the one kept.
    """
    found: list[Intervals] = [[] for _ in epsilon]
    for low, high in frozen_ranges(system.model, system.network):
        edges = zip(
            _follow(system, low, epsilon, 0, projected),
            _follow(system, high, epsilon, 1, projected),
            strict=True,
        )
        for intervals, (a, b) in zip(found, edges, strict=True):
            if a < b:
                intervals.append((a, b))
    return found


def _follow(system: System, edge: float, epsilon: FloatArray, side: int, projected: bool) -> list[float]:
    if not 0 < edge < np.inf:
        return [edge] * len(epsilon)
    space = Eigenspace(system, critical_eigenvalue(system, edge), projected)
    scan = edge * np.exp(np.linspace(-1.5, 1.5, 40) ** 3 + np.linspace(-0.3, 0.3, 40))
    rows = negative_intervals(lambda s, e: space.frozen.rate(space.critical(s, e)), scan, epsilon, TOLERANCE)

    def distance(interval: tuple[float, float]) -> tuple[float, float]:
        return max(interval[0] - edge, edge - interval[1], 0), abs(interval[side] - edge)

    return [min(row, key=distance)[side] if row else np.nan for row in rows]
