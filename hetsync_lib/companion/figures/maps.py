"""Error maps over the (σ, ε) plane, with the edges on top."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
from matplotlib import patheffects
from matplotlib import pyplot as plt
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import LogLocator, NullLocator

from ...common.checks import BoolArray, FloatArray
from ...common.ranges import Boundary
from ...measure.grid_edges import synchronized
from ...measure.in_step import TOLERANCE, tolerated_error
from ...measure.result import SweepResult
from ...systems.models.model import Model
from ...systems.system import System
from .networks import draw_network
from .style import AT_REST, BLACK, ESCAPED, GREY, broken_colours, label_panels, line_style

#: How far up the colour scale the bar for "in step" stands.
BAR_AT = 2 / 3
COLOURS = broken_colours(BAR_AT).with_extremes(bad=ESCAPED)
_NO_EDGES = (np.nan, np.nan)
_GAIN: dict[str, Any] = {"hatch": "////", "edgecolor": "white", "linewidth": 0}


def error_limits(model: Model, tolerance: float = TOLERANCE) -> tuple[float, float]:
    """Return the ends of the logarithmic colour scale, which has the bar for "in step" at ``BAR_AT``."""
    bar = tolerated_error(model, tolerance)
    return bar / 6**2, bar * 6


def draw_boundaries(ax: Axes, boundaries: Mapping[str, Boundary]) -> None:
    """Draw each boundary's edges, in the style of its method, over whatever is there."""
    halo = [patheffects.withStroke(linewidth=2.8, foreground="white")]
    for found in boundaries.values():
        style = line_style(found)
        if "marker" in style and len(found.epsilon) < 5:  # too few rows to guess the curve between
            style["linestyle"] = "none"
        for index in range(max(1, *map(len, found.intervals))):
            edges = np.array([row[index] if index < len(row) else _NO_EDGES for row in found.intervals])
            edges[(edges == 0) | (edges == np.inf)] = np.nan
            for edge in edges.T:
                ax.plot(edge, found.epsilon, **style, path_effects=halo)
                style.pop("label", None)


def error_map(
    ax: Axes,
    result: SweepResult,
    model: Model,
    boundaries: Mapping[str, Boundary] | None = None,
    *,
    colourbar: bool = True,
    legend: bool = True,
    tolerance: float = TOLERANCE,
) -> None:
    """Draw :math:`E` over (σ, ε): blue in step, ochre out of step, grey if escaped and violet if the oscillation died.

    With a measured boundary, the couplings that are in step only thanks to the mismatch are hatched.
    """
    # Faint motion can be out of step with a small error.
    least = np.where(synchronized(result, model, tolerance), 0, 1.01 * tolerated_error(model, tolerance))
    error = np.maximum(result.error, least)
    draw_errors(ax, result.sigma, result.epsilon, error, model, colourbar=colourbar, tolerance=tolerance)
    swatch = partial(Patch, edgecolor=GREY, linewidth=0.5)
    patches = [swatch(facecolor=ESCAPED, label="Escaped")] if result.escaped.any() else []
    if result.at_rest.any():
        _fill(ax, result, result.at_rest, AT_REST)
        patches.append(swatch(facecolor=AT_REST, label="At rest"))
    for found in (boundaries or {}).values():
        if found.method == "simulation" and _hatch_gain(ax, found):
            patches.append(Patch(facecolor=COLOURS(0.7 * BAR_AT), label="Gained by mismatch", **_GAIN))
    draw_boundaries(ax, boundaries or {})
    if legend:
        handles = [*ax.get_legend_handles_labels()[0], *patches]
        ax.figure.legend(handles=handles, loc="outside lower center", ncols=4, columnspacing=1.4)


def draw_errors(
    ax: Axes,
    sigma: FloatArray,
    epsilon: FloatArray,
    error: FloatArray,
    model: Model,
    *,
    colourbar: bool = True,
    tolerance: float = TOLERANCE,
) -> None:
    """Draw any grid of errors, such as :func:`predicted_error`'s, in the maps' colours; ``inf`` is grey."""
    low, high = error_limits(model, tolerance)
    shown = np.ma.masked_array(np.clip(error, low / 2, 2 * high), np.isinf(error))
    ax.pcolormesh(sigma, epsilon, shown, cmap=COLOURS, norm=LogNorm(low, high), rasterized=True)
    ax.set(xlabel="Coupling $\\sigma$", ylabel="Mismatch $\\epsilon$", xlim=ax.get_xlim(), ylim=ax.get_ylim())
    if not colourbar:
        return
    scale = ScalarMappable(LogNorm(low, high), COLOURS)
    bar = ax.figure.colorbar(scale, ax=ax, extend="both", pad=0.02, aspect=18, ticks=LogLocator(subs=(1, 3)))
    bar.ax.yaxis.set(minor_locator=NullLocator(), major_formatter="{x:g}")
    bar.set_label("Synchronization error $E$")
    for height, words, colour in ((BAR_AT / 2, "in step", "white"), ((1 + BAR_AT) / 2, "out of step", BLACK)):
        label = bar.ax.text(0.56, height, words, color=colour, fontsize=7, transform=bar.ax.transAxes)
        label.set(ha="center", va="center", rotation=90)


def case_figure(system: System, result: SweepResult, boundaries: Mapping[str, Boundary]) -> Figure:
    """Draw the paper's pair of panels: (a) the error map and (b) the network, coloured by δ."""
    figure, (left, right) = plt.subplots(1, 2, figsize=(7.6, 4.1), width_ratios=(2.5, 1))
    error_map(left, result, system.model, boundaries)
    draw_network(right, system.network, system.delta)
    left.set_title("Simulation and theory")
    right.set_title("Network")
    label_panels([left, right])
    return figure


def _fill(ax: Axes, result: SweepResult, points: BoolArray, colour: str) -> None:
    shown = np.ma.masked_array(np.zeros(points.shape), ~points)
    ax.pcolormesh(result.sigma, result.epsilon, shown, cmap=ListedColormap([colour]), rasterized=True)


def _hatch_gain(ax: Axes, measured: Boundary) -> bool:
    """Hatch between each measured edge and that of identical nodes, where mismatch has moved it outwards."""
    if len(measured.epsilon) < 5 or not (measured.epsilon == 0).any():
        return False
    hatched = False
    for edge, outwards in ((measured.lower, -1), (measured.upper, +1)):
        identical = edge[measured.row(0)]
        if not 0 < identical < np.inf:
            continue
        gain = np.nan_to_num(outwards * (edge / identical - 1), posinf=0)
        if gain.max() > 0.02:
            where = (gain > 0).tolist()
            ax.fill_betweenx(
                measured.epsilon, edge, identical, where=where, interpolate=True, facecolor="none", **_GAIN
            )
            hatched = True
    return hatched
