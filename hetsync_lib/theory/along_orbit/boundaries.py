"""Ranges of the coupling from the linearized network, with no frozen Jacobian: stable, and predicted in step."""

from functools import lru_cache

import numpy as np

from ...common.checks import FloatArray
from ...common.ranges import Boundary, Intervals
from ...common.roots import band_points, negative_intervals, scan_points
from ...measure.in_step import tolerated_error
from ...systems.models.model import Model
from ...systems.network import Network
from ...systems.system import System
from .deviations import Deviations
from .window import coupling_scale, identical_ranges, lyapunov_window


def lyapunov_boundary(
    system: System, epsilon: FloatArray, duration: float | None, seed: int, stderr: bool
) -> Boundary:
    """Find where the largest exponent changes sign."""
    found, deviations = _stable_ranges(
        system.model, system.network, tuple(system.delta), system.mismatch, tuple(epsilon), duration, seed
    )
    errors = _edge_errors(deviations, found, epsilon) if stderr else None
    integrator = deviations.program.stepping.name(system.model)
    return Boundary(epsilon, [list(row) for row in found], "lyapunov", errors, integrator=integrator)


@lru_cache(maxsize=1)  # a predicted boundary usually follows the stable one that it lies in
def _stable_ranges(
    model: Model,
    network: Network,
    delta: tuple[float, ...],
    mismatch: str,
    rows: tuple[float, ...],
    duration: float | None,
    seed: int,
) -> tuple[list[Intervals], Deviations]:
    system, epsilon = System(model, network, delta, mismatch), np.array(rows)
    window, scale = lyapunov_window(model), coupling_scale(model)
    unbounded = bool(window) and window[-1][1] == np.inf
    # The largest σ sets the step for all, so the scan goes far only if a row has not turned stable by then.
    for reach in (1.4, 8.0):
        scan = scan_points(window, network.extremes, scale, 5, reach, reach)
        if len(window) > 1 or network.directed:
            scan = np.union1d(scan, band_points(identical_ranges(model, network)))
        if window and window[0][0] == 0:  # σ = 0 may be neutral
            scan = scan[1:]
        deviations = Deviations.of_network(system, scan, epsilon, duration, seed)
        found = negative_intervals(deviations.rate, scan, epsilon, tolerance=2e-4)
        if not unbounded or all(found):
            break
    return found, deviations


def predicted_boundary(
    system: System, epsilon: FloatArray, duration: float | None, seed: int, tolerance: float
) -> Boundary:
    """Find where, inside the stable ranges, the predicted error is under the tolerance."""
    bar = tolerated_error(system.model, tolerance)
    stable = lyapunov_boundary(system, epsilon, duration, seed, stderr=False)
    found: list[Intervals] = [[] for _ in epsilon]
    pending = [(row, interval) for row, intervals in enumerate(stable.intervals) for interval in intervals]
    for reach in (2.5, 40.0, 640.0):
        if not pending:
            break
        parts = _in_step_within(system, epsilon, pending, reach, bar, duration, seed)
        unfinished = []
        for (row, interval), part in zip(pending, parts, strict=True):
            found[row] += part
            if not part and interval[1] == np.inf and not system.model.discrete:
                unfinished.append((row, interval))
        pending = unfinished
    return Boundary(epsilon, found, "prediction", integrator=stable.integrator)


def _in_step_within(
    system: System,
    epsilon: FloatArray,
    stable: list[tuple[int, tuple[float, float]]],
    reach: float,
    bar: float,
    duration: float | None,
    seed: int,
) -> list[Intervals]:
    """Search each row's stable interval. An unbounded one is followed to ``reach`` times its start."""
    rows, (low, high) = (
        np.array([row for row, _ in stable]),
        np.transpose([interval for _, interval in stable]),
    )
    usual = coupling_scale(system.model) / system.network.extremes[0]
    last = np.where(high < np.inf, high, reach * np.where(low > 0, low, usual))
    first = np.where(low > 0, low, last / 1000)
    deviations = Deviations.of_network(system, last, epsilon, duration, seed)

    def coupling(place: FloatArray, which: FloatArray) -> FloatArray:
        """The σ at a ``place`` from 1 to 2 along an interval."""
        k = which.astype(int)
        return first[k] * (last[k] / first[k]) ** (place - 1)

    def excess(place: FloatArray, which: FloatArray) -> FloatArray:
        return deviations.driven_error(coupling(place, which), epsilon[rows[which.astype(int)]]) / bar - 1

    parts = negative_intervals(excess, np.linspace(1, 2, 8), np.arange(len(rows), dtype=float), 1e-3)
    ends = [{0.0: a, np.inf: b} for _, (a, b) in stable]

    def edge(place: float, k: int) -> float:
        return ends[k][place] if place in ends[k] else float(coupling(np.array(place), np.array(k)))

    return [[(edge(a, k), edge(b, k)) for a, b in part] for k, part in enumerate(parts)]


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
