"""Where the master stability function is negative, by Lyapunov exponents."""

from functools import lru_cache

import numpy as np

from ...common import scans
from ...common.checks import BoolArray, FloatArray
from ...common.estimates import least_exponent
from ...common.ranges import Intervals, Ranges, identical_intervals, transition_points
from ...common.smooth_edges import negative_intervals
from ...engine.pace import default_span, mean_norms, slip
from ...engine.profile import profile
from ...engine.stepping import SAFE
from ...systems.models.model import Model
from ...systems.network import Network
from ...systems.system import System
from .deviations import Deviations, lyapunov_span
from .modes import mode_exponents

#: The eigencouplings at which the sign is looked at. A flow whose runs exceed that many steps gets fewer.
POINTS, FEWEST_POINTS, LONG_RUN = 768, 128, 50_000


def coupling_scale(model: Model) -> float:
    """Return the eigencoupling at which the coupling rivals the field, along the orbit."""
    field, coupling = mean_norms(model)
    return (field or (1.0 if model.discrete else 0.02 / model.dt)) / coupling


@lru_cache(maxsize=64)
def lyapunov_window(model: Model) -> Ranges:
    """Return the intervals of ζ in which the master stability function is negative.

    Short runs give the sign on a fine scan, and long ones settle it where it is in doubt or changes. A sign
    counts only if it stands clear of zero, and only a change of such signs is an edge.
    """
    scan, how = _scan(model)
    short = lyapunov_span(model) / (40 if _is_regular(model) else 10)
    sign, checked = _sign(model, scan, short, 4), np.zeros(len(scan), bool)
    # A cycle's stretches scatter only by the swing of the deviation's length, which cancels over the whole run.
    # So one of its standard errors is as safe as four of chaos.
    errors = 1 if _is_regular(model) else 3
    while (doubtful := (_sample_of(sign == 0) | _beside_change(sign)) & ~checked).any():
        sign[doubtful] = _sign(model, scan[doubtful], None, errors)
        checked |= doubtful
    window = [(0.0, np.inf)] if (sign < 0).any() else []
    if (brackets := _beside_change(sign)).any():
        careful = Deviations.of_mode(model, _strongest(model, scan[brackets]).max())
        [window] = negative_intervals(careful.rate, scan[brackets], np.zeros(1), 1e-4)

    remarks = [f"ζ was scanned up to {scan[-1]:.3g} in steps of {how}; a narrower band could be missed."]
    tested = checked | (sign != 0)
    doubts = [(scan[tested][a], scan[tested][b - 1]) for a, b in scans.runs_of(sign[tested] == 0)]
    unclear = [f"from {a:.3g} to {b:.3g}" for a, b in doubts if b > max(1.5 * a, coupling_scale(model) / 100)]
    if unclear:
        remarks.append(f"For ζ {' and '.join(unclear[:3])}, the exponent cannot be told from zero.")
    return Ranges(window, remarks)


def landmarks(model: Model, network: Network) -> list[float]:
    """Return the σ of identical nodes' transitions or, if there is none, one at which the coupling matters."""
    window = lyapunov_window(model) if model.diffusive else []
    return transition_points(window, network.extremes) or [coupling_scale(model) / network.extremes[0]]


def locking_scale(system: System, epsilon: FloatArray) -> float:
    """Return the eigencoupling that rivals the differences of the nodes' frequencies, or 0."""
    return slip(system, epsilon) / mean_norms(system.model)[1]


def network_landmarks(system: System, epsilon: FloatArray) -> list[float]:
    """Return the :func:`landmarks` or, where only the mismatch sets a scale, the σ that rivals it."""
    if profile(system.model).timeless and (scale := locking_scale(system, epsilon)):
        return [scale / system.network.extremes[0]]
    return landmarks(system.model, system.network)


@lru_cache(maxsize=8)
def identical_ranges(model: Model, network: Network) -> Intervals:
    """Return the σ at which identical nodes are stable. One band needs only the extreme eigenvalues."""
    window = lyapunov_window(model)
    if network.directed:
        return [] if network.obstacle else _directed_ranges(model, network)
    return identical_intervals(window, network.eigenvalues if len(window) > 1 else np.array(network.extremes))


def _directed_ranges(model: Model, network: Network) -> Intervals:
    """Find where the largest exponent over the complex eigencouplings is negative."""
    gammas = network.eigenvalues[network.eigenvalues.imag >= 0]
    top = _scan(model)[0][-1]
    # Eigenvalues that nearly coincide are represented by one, except for the extreme ones.
    cells = np.round(np.log(gammas) * 8)
    picked = [*np.unique(cells, return_index=True)[1], 0, np.abs(gammas).argmax(), np.angle(gammas).argmax()]
    gammas = np.unique(gammas[np.array(picked)])

    def rate(sigma: FloatArray, _: FloatArray) -> FloatArray:
        zetas = np.outer(sigma, gammas).ravel()
        zetas *= np.minimum(1, top / np.abs(zetas))  # as far as the window itself was scanned
        exponents = mode_exponents(model, zetas, lyapunov_span(model) / 2, 0).value
        return exponents.reshape(len(sigma), -1).max(axis=1)

    scan = scans.scan_for_roots(landmarks(model, network), 10, near=2, far=16, bands=[])[1:]
    return negative_intervals(rate, scan, np.zeros(1), 1e-3)[0]


@lru_cache(maxsize=64)
def _scan(model: Model) -> tuple[FloatArray, str]:
    """Return the points, and their spacing in words. A flow's go at least as far as its step is stable."""
    scale = coupling_scale(model)
    if model.discrete:
        scan = np.linspace(0, 4 * scale, POINTS)
        return scan, f"{scan[1]:.1g}"
    found, strength = profile(model), mean_norms(model)[1]
    top = 0.9 * SAFE / model.dt / strength
    if model.fixed_dt is None:
        top = _far_enough(model, max(top, 20 * scale))
    slowest = (
        100 / found.span / strength if found.span else scale
    )  # a stiff flow can yield long before its scale
    steps = default_span(model) / model.dt if _is_regular(model) else LONG_RUN
    points = int(np.clip(POINTS * LONG_RUN / steps, FEWEST_POINTS, POINTS))
    scan = scans.scan([min(scale, top, 10 * slowest), top], 1000, 1, points - 1, also=[0])
    return scan, f"{scan[2] / scan[1] - 1:.1%}"


def _far_enough(model: Model, top: float) -> float:
    """Go further while the exponent is positive but falls: a coupling such as a spring acts only as its square root."""
    for _ in range(2):
        zeta = top * np.array([0.25, 1])
        try:
            (before, end), error = Deviations.of_mode(model, zeta[-1], lyapunov_span(model) / 40).exponent(
                zeta
            )
        except ValueError:  # too stiff for any step
            break
        if end < 0 or end >= before - error.max():
            break
        top *= 16
    return top


def _is_regular(model: Model) -> bool:
    """Tell whether every cycle tells the same, in steps of any length that is accurate."""
    return model.fixed_dt is None and profile(model).kind != "chaos"


def _strongest(model: Model, zeta: FloatArray) -> FloatArray:
    """Return the ζ whose step each one takes. A chaotic orbit depends on the step, so there all share one."""
    top = _scan(model)[0][-1]
    if not _is_regular(model):
        return np.full(len(zeta), top)
    ceilings = top / np.array([16, 4, 1])
    return ceilings[np.searchsorted(ceilings, zeta)]


def _sign(model: Model, zeta: FloatArray, duration: float | None, errors: float) -> FloatArray:
    """Return the exponent's sign where it is that many standard errors from zero, and 0 elsewhere."""
    sign, strongest = np.zeros(len(zeta)), _strongest(model, zeta)
    for ceiling in np.unique(strongest):
        mode, among = Deviations.of_mode(model, ceiling, duration), strongest == ceiling
        value, stderr = mode.exponent(zeta[among])
        clear = np.abs(value) > errors * stderr + least_exponent(mode.times.sum())
        sign[among] = np.where(clear, np.sign(value), 0.0)
    if _is_regular(model):  # without coupling only chaos grows, whatever a finite run shows
        sign[(zeta == 0) & (sign > 0)] = 0
    return sign


def _sample_of(marks: BoolArray) -> BoolArray:
    """Keep the marks of short runs, and every eighth of a long one."""
    kept = marks.copy()
    for start, end in scans.runs_of(marks):
        if end - start > 6:
            kept[start:end] = np.arange(start, end) % 8 == 0
    return kept


def _beside_change(sign: FloatArray) -> BoolArray:
    """Mark the points on either side of each change of sign, passing over those in doubt."""
    clear = np.flatnonzero(sign)
    changes = np.flatnonzero(np.diff(sign[clear]))
    return np.isin(np.arange(len(sign)), [clear[changes], clear[changes + 1]])
