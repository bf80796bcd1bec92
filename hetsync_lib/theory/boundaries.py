"""Stable ranges of the coupling under the frozen Jacobian: exactly, and to second order in ε."""

from functools import lru_cache, partial

import numpy as np

from ..common import scans
from ..common.checks import FloatArray
from ..common.ranges import Intervals, Ranges, identical_intervals, transition_points
from ..common.smooth_edges import negative_intervals
from ..systems.models.model import Model
from ..systems.network import Network
from ..systems.system import System
from .frozen import freeze
from .matrices import exact_rate, require_matrix
from .perturbation import Eigenspace, critical_eigenvalue

TOLERANCE = 1e-11


@lru_cache(maxsize=64)
def frozen_window(model: Model) -> Ranges:
    r"""Return the intervals of :math:`\zeta` in which :math:`F - \zeta H` is stable."""
    frozen = freeze(model)
    scan = scans.scan([frozen.scale], 1e5, 1e4, 1500, also=[0])
    [window] = negative_intervals(lambda zeta, _: frozen.mode_rate(zeta), scan, np.zeros(1), 1e-14)
    return Ranges(window, [f"ζ was scanned up to {scan[-1]:.3g} in steps of {scan[2] / scan[1] - 1:.1%}."])


def frozen_ranges(model: Model, network: Network) -> Intervals:
    """Return the σ at which identical nodes are stable. Complex eigenvalues each have a window of their own."""
    if not network.directed:
        return identical_intervals(frozen_window(model), network.eigenvalues)
    frozen = freeze(model)

    def rate(sigma: FloatArray, _: FloatArray) -> FloatArray:
        return frozen.mode_rate(np.outer(sigma, network.eigenvalues)).max(axis=1)

    scan = scans.scan([frozen.scale / gamma for gamma in network.extremes], 1e4, 1e3, 400, also=[0])
    return [] if network.obstacle else negative_intervals(rate, scan, np.zeros(1), TOLERANCE)[0]


def exact_scan(system: System) -> FloatArray:
    """Return the σ between which the roots are sought. Each is an eigenproblem, so a large network gets fewer."""
    model, network = system.model, system.network
    window = frozen_window(model)
    marks = transition_points(window, network.extremes) or [freeze(model).scale / network.extremes[0]]
    bands = frozen_ranges(model, network) if len(window) > 1 or network.directed else []
    count = 24 if len(network) * len(model.equations.free) <= 100 else 8
    return scans.scan_for_roots(marks, count, near=2, far=1000, bands=bands)


def exact_intervals(system: System, epsilon: FloatArray, projected: bool = True) -> list[Intervals]:
    """Find the roots along σ of the growth rate of M̃."""
    mismatched = []
    if epsilon.any():
        require_matrix(system)
        rate = partial(exact_rate, system, projected=projected)
        mismatched = negative_intervals(rate, exact_scan(system), epsilon[epsilon != 0], TOLERANCE)
    identical = frozen_ranges(system.model, system.network)
    return [mismatched.pop(0) if size else list(identical) for size in epsilon]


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
        lowers = _follow(system, low, epsilon, 0, projected)
        uppers = _follow(system, high, epsilon, 1, projected)
        for intervals, lower, upper in zip(found, lowers, uppers, strict=True):
            if lower < upper:
                intervals.append((lower, upper))
    return found


def scan_near(edge: float) -> FloatArray:
    """Return σ that crowd around an edge, since its expansion has poles nearby."""
    return edge * np.exp(np.linspace(-1.5, 1.5, 40) ** 3 + np.linspace(-0.3, 0.3, 40))


def _follow(system: System, edge: float, epsilon: FloatArray, side: int, projected: bool) -> list[float]:
    if not 0 < edge < np.inf:
        return [edge] * len(epsilon)
    space = Eigenspace(system, critical_eigenvalue(system, edge), projected)
    scan = scan_near(edge)
    rows = negative_intervals(lambda s, e: space.frozen.rate(space.critical(s, e)), scan, epsilon, TOLERANCE)

    def distance(interval: tuple[float, float]) -> tuple[float, float]:
        return max(interval[0] - edge, edge - interval[1], 0), abs(interval[side] - edge)

    return [min(row, key=distance)[side] if row else np.nan for row in rows]
