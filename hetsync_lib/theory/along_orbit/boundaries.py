"""Ranges of the coupling from the linearized network, with no frozen Jacobian: stable, and predicted in step."""

from functools import lru_cache

import numpy as np

from ...common import scans
from ...common.checks import FloatArray
from ...common.ranges import Boundary, Intervals
from ...common.smooth_edges import negative_intervals
from ...systems.system import System
from .deviations import Deviations
from .window import identical_ranges, locking_scale, lyapunov_window, network_landmarks


def lyapunov_boundary(
    system: System, epsilon: FloatArray, duration: float | None, seed: int, stderr: bool
) -> Boundary:
    """Find where the largest exponent changes sign."""
    found, deviations = _stable_ranges(system, tuple(epsilon), duration, seed)
    errors = _edge_errors(deviations, found, epsilon) if stderr else None
    integrator = deviations.program.stepping.name(system.model)
    return Boundary(epsilon, [list(row) for row in found], "lyapunov", errors, integrator=integrator)


@lru_cache(maxsize=1)  # a predicted boundary usually follows the stable one that it lies in
def _stable_ranges(
    system: System, rows: tuple[float, ...], duration: float | None, seed: int
) -> tuple[list[Intervals], Deviations]:
    model, network, epsilon = system.model, system.network, np.array(rows)
    window = lyapunov_window(model)
    bands = identical_ranges(model, network) if len(window) > 1 or network.directed else []
    unbounded = bool(window) and window[-1][1] == np.inf
    # The largest σ sets the step for all, so the scan goes far only if a row has not turned stable by then.
    for reach in (1.4, 8.0):
        scan = scans.scan_for_roots(network_landmarks(system, epsilon), 5, reach, reach, bands)
        if window and window[0][0] == 0:  # σ = 0 may be neutral
            scan = scan[1:]
        deviations = Deviations.of_network(system, scan, epsilon, duration, seed)
        found = negative_intervals(deviations.rate, scan, epsilon, tolerance=2e-4)
        if not unbounded or all(found):
            break
    return found, deviations


def predicted_boundary(
    system: System, epsilon: FloatArray, duration: float | None, seed: int, bar: float
) -> Boundary:
    """Find where, inside the stable ranges, the predicted error is under the ``bar``."""
    stable = lyapunov_boundary(system, epsilon, duration, seed, stderr=False)
    found: list[Intervals] = [[] for _ in epsilon]
    pending = [(row, low, high) for row, intervals in enumerate(stable.intervals) for low, high in intervals]
    for reach in (2.5, 40.0, 640.0):
        if not pending:
            break
        scan = np.array([_scan_within(system, epsilon, low, high, reach) for _, low, high in pending])
        sizes = epsilon[[row for row, _, _ in pending]]
        deviations = Deviations.of_network(system, scan, epsilon, duration, seed)

        def excess(sigma: FloatArray, size: FloatArray, deviations: Deviations = deviations) -> FloatArray:
            return deviations.driven_error(sigma, size) / bar - 1

        unfinished = []
        for (row, low, high), close in zip(
            pending, negative_intervals(excess, scan, sizes, 1e-3), strict=True
        ):
            found[row] += [(max(low, first), min(high, last)) for first, last in close]
            if not close and high == np.inf and not system.model.discrete:
                unfinished.append((row, low, high))
        pending = unfinished
    return Boundary(epsilon, found, "prediction", integrator=stable.integrator)


def _scan_within(system: System, epsilon: FloatArray, low: float, high: float, reach: float) -> FloatArray:
    """Scan a stable interval. An unbounded one is followed to ``reach`` times its start."""
    if high == np.inf:
        high = reach * (low or network_landmarks(system, epsilon)[-1])
    weakest = min(high, 100 * locking_scale(system, epsilon) / system.network.extremes[1] or high) / 1000
    return scans.scan([low or weakest, high], 1, 1, 8)


def _edge_errors(deviations: Deviations, found: list[Intervals], rows: FloatArray) -> list[Intervals]:
    """An edge is uncertain by the exponent's standard error over its slope."""
    edges = np.ravel([pair for row in found for pair in row])
    epsilon = np.repeat(rows, [2 * len(row) for row in found])
    errors, at = np.zeros(len(edges)), (edges > 0) & (edges < np.inf)
    if at.any():
        value, error = deviations.exponent(
            np.outer(edges[at], [0.98, 1.02]).ravel(), np.repeat(epsilon[at], 2)
        )
        errors[at] = (error[::2] + error[1::2]) / 2 * 0.04 * edges[at] / np.abs(value[1::2] - value[::2])
    pairs = zip(errors[::2].tolist(), errors[1::2].tolist(), strict=True)
    return [[next(pairs) for _ in row] for row in found]
