"""Curves: the nodes' time series, the master stability function and the curvature contribution function."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import pyplot as plt
from matplotlib.axes import Axes
from matplotlib.colors import TwoSlopeNorm
from matplotlib.figure import Figure
from numpy.typing import NDArray

from ...answers.stability import master_stability, stable_window
from ...common.checks import FloatArray
from ...common.ranges import transition_points
from ...engine.orbit import attractor_bounds
from ...engine.pace import default_span
from ...measure.trajectory import Trajectory, last_stretch
from ...systems.models.model import Model
from ...systems.network import Network
from ...systems.system import System
from ...theory.along_orbit.deviations import lyapunov_span
from ...theory.along_orbit.window import coupling_scale
from ...theory.frozen import freeze
from .fonts import make_legible
from .style import BLACK, BLUE, GREEN, RED, broken_colours, label_panels, zero_line


def time_series(ax: Axes, run: Trajectory, system: System) -> None:
    """Draw the observed variable of up to 12 nodes. In step, they lie on top of each other."""
    model = system.model
    seen, name = run.states[:, :12, run.observed], model.variables[run.observed]
    if run.on_circle:
        seen, name = np.sin(seen), f"sin {name}"
    ax.plot(run.time, seen, linewidth=0.8, marker="." if model.discrete else "", markersize=2.5)
    ax.set_xlabel("Step" if model.discrete else "Time")
    make_legible([ax.set_ylabel(f"{name} of each node", parse_math=False)])
    ax.margins(x=0)
    if run.escaped and not run.on_circle:
        ax.set_ylim(attractor_bounds(model))


def final_stretch(
    ax: Axes,
    system: System,
    sigma: float,
    epsilon: float,
    duration: float,
    seed: int = 0,
    window: float | None = None,
) -> None:
    """Simulate one point and draw the run's last ``window`` of time, or the one in which it leaves the attractor."""
    model = system.model
    window = window or (50 if model.discrete else 0.15 * default_span(model))
    run = last_stretch(system, sigma, epsilon, duration, window, seed)
    time_series(ax, run, system)
    outcome = "runs away" if run.escaped else f"E = {run.spread.mean():.2g}".replace("-", "−")
    ax.set_title(f"$\\sigma = {sigma:.3g}$, $\\epsilon = {epsilon:.2g}$: {outcome}")


def trajectory_figure(
    system: System,
    points: Sequence[tuple[float, float]],
    duration: float,
    seed: int = 0,
    window: float | None = None,
) -> Figure:
    """Draw :func:`final_stretch` for each (σ, ε) in ``points``, side by side."""
    figure, axes = plt.subplots(1, len(points), figsize=(7.6, 2.5), squeeze=False)
    for ax, (sigma, epsilon) in zip(axes[0], points, strict=True):
        final_stretch(ax, system, sigma, epsilon, duration, seed, window)
    label_panels(axes[0])
    return figure


def stability_curves(ax: Axes, model: Model, zeta: FloatArray, seed: int = 0) -> dict[str, FloatArray]:
    """Draw the master stability function by both methods, with two standard errors shaded; return the curves."""
    frozen = freeze(model).mode_rate(zeta)  # drawn to be judged, so without master_stability's warning
    true, error = master_stability(model, zeta, "lyapunov", seed=seed, stderr=True)
    ax.plot(zeta, true, color=GREEN, linewidth=2.4, label="Lyapunov exponent")
    ax.fill_between(zeta, true - 2 * error, true + 2 * error, color=GREEN, alpha=0.25, linewidth=0)
    ax.plot(zeta, frozen, color=BLACK, linewidth=1.2, label="Frozen Jacobian")
    zero_line(ax)
    ax.set(xlabel="Eigencoupling $\\zeta$", ylabel="Growth rate", xlim=(zeta.min(), zeta.max()))
    return {"zeta": zeta, "eigenvalue": frozen, "lyapunov": true, "stderr": error}


def stability_plane(
    ax: Axes, model: Model, network: Network, sigma: float, *, resolution: int = 32, seed: int = 0
) -> dict[str, NDArray[Any]]:
    """Draw the master stability function over complex ζ, and the network's eigencouplings at ``sigma``."""
    points, edges = sigma * network.eigenvalues, transition_points(stable_window(model), extremes=(1, 1))
    # Far beyond the function's zeros a mode is dear to follow, and tells nothing new.
    right = min(1.15 * max([np.abs(points).max(), *edges]), 30 * max(edges or [coupling_scale(model)]))
    top = min(max(1.3 * np.abs(points.imag).max(), right / 3), right)
    real, imaginary = np.linspace(0, right, resolution), np.linspace(0, top, max(2, resolution // 2))
    upper = master_stability(
        model, real + 1j * imaginary[:, None], duration=lyapunov_span(model) / 8, seed=seed
    )
    rate, imaginary = np.vstack([upper[:0:-1], upper]), np.append(-imaginary[:0:-1], imaginary)
    limit = float(np.abs(rate[np.isfinite(rate)]).max())
    lowest = min(np.percentile(np.maximum(rate, -limit), 2), -1e-3 * limit)
    highest = max(rate.max(), 1e-3 * limit)
    levels = np.append(np.linspace(lowest, 0, 8), np.linspace(0, highest, 8)[1:])
    shown = np.clip(rate, levels[0], levels[-1])
    mesh = ax.contourf(
        real, imaginary, shown, levels, cmap=broken_colours(0.5), norm=TwoSlopeNorm(0, lowest, highest)
    )
    if rate.min() < 0 < rate.max():
        ax.contour(real, imaginary, shown, [0], colors=BLACK, linewidths=1)
    ax.plot(points.real, points.imag, "o", color="white", markeredgecolor=BLACK, markersize=5)
    ax.set(xlabel=r"Re $\zeta$", ylabel=r"Im $\zeta$", xlim=(0, right), ylim=(-top, top))
    beyond = int((points.real > right).sum())
    ax.set_title(
        rf"Eigencouplings at $\sigma = {sigma:.3g}$" + (f", {beyond} further right" if beyond else "")
    )
    ax.figure.colorbar(
        mesh, ax=ax, label="Growth rate", pad=0.02, format="{x:.2g}", ticks=[lowest, 0, highest]
    )
    return {"real": real, "imaginary": imaginary, "rate": rate, "eigencouplings": points}


def curvature_curve(ax: Axes, zeta_k: FloatArray, values: FloatArray) -> None:
    """Draw U against :math:`\\zeta_k`, shaded by its sign. The axis is cut short of the pole."""
    ax.plot(zeta_k, values, color=BLUE)
    for side, colour, label in (
        (values < 0, BLUE, "$U<0$: more stable"),
        (values > 0, RED, "$U>0$: less stable"),
    ):
        if side.any():
            ax.fill_between(
                zeta_k, values, where=side.tolist(), color=colour, alpha=0.15, linewidth=0, label=label
            )
    zero_line(ax)
    low, high = np.percentile(values, [2, 98])
    margin = 0.1 * (max(high, 0) - min(low, 0)) or 1.0
    ax.set(xlabel="Eigencoupling $\\zeta_k$", ylabel="Curvature contribution $U$")
    ax.set(xlim=(zeta_k.min(), zeta_k.max()), ylim=(min(low, 0) - margin, max(high, 0) + margin))
