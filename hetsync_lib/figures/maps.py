"""Error maps over the (σ, ε) plane, with the theories' boundaries on top."""

from collections.abc import Mapping
from typing import Any

import matplotlib
import numpy as np
from matplotlib import patheffects
from matplotlib import pyplot as plt
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import LogLocator, NullLocator

from ..models.model import Model
from ..simulation.in_step import tolerated_error
from ..simulation.result import SweepResult
from ..stability import Boundary
from ..system import System
from .networks import draw_network
from .style import ESCAPED, GREY, LINES, label_panels

COLOURS = "cividis"


def error_limits(model: Model) -> tuple[float, float]:
    """Return the ends of the logarithmic colour scale, which turns from blue to yellow at the bar for synchrony."""
    bar = tolerated_error(model)
    return bar / 6, bar * 6


def draw_boundaries(ax: Axes, boundaries: Mapping[str, Boundary]) -> None:
    """Draw each boundary's edges, in the style of its method, over whatever is there."""
    for found in boundaries.values():
        style = dict(LINES[found.method])
        if "marker" in style and len(found.epsilon) < 5:  # too few rows to guess the curve between
            style["linestyle"] = "none"
        for index in range(max(1, *map(len, found.intervals))):
            edges = np.array(
                [row[index] if index < len(row) else (np.nan, np.nan) for row in found.intervals]
            )
            edges[(edges == 0) | (edges == np.inf)] = np.nan
            for edge in edges.T:
                halo = [patheffects.withStroke(linewidth=2.8, foreground="white")]
                ax.plot(edge, found.epsilon, **style, path_effects=halo)
                style.pop("label", None)


def error_map(
    ax: Axes, result: SweepResult, model: Model, boundaries: Mapping[str, Boundary] | None = None, *,
    colourbar: bool = True, legend: bool = True,
) -> None:  # fmt: skip
    """Draw :math:`E` over (σ, ε): dark where nodes keep in step, light grey where the orbit escaped."""
    low, high = error_limits(model)
    colours = matplotlib.colormaps[COLOURS].with_extremes(bad=ESCAPED)
    error = np.ma.masked_array(np.clip(result.error, low / 2, 2 * high), result.escaped)
    mesh = ax.pcolormesh(
        result.sigma, result.epsilon, error, cmap=colours, norm=LogNorm(low, high), rasterized=True
    )
    ax.set(xlabel="Coupling $\\sigma$", ylabel="Mismatch $\\epsilon$", xlim=ax.get_xlim(), ylim=ax.get_ylim())
    draw_boundaries(ax, boundaries or {})
    if colourbar:
        bar = ax.figure.colorbar(
            mesh, ax=ax, label="Synchronization error $E$", extend="both", pad=0.02, aspect=28
        )
        bar.ax.axhline((low * high) ** 0.5, color="white", linewidth=1.5)  # the bar for synchrony
        bar.ax.yaxis.set(
            major_locator=LogLocator(subs=(1, 3)), minor_locator=NullLocator(), major_formatter="{x:g}"
        )
    if legend:
        handles: list[Any] = ax.get_legend_handles_labels()[0]
        handles += [Patch(facecolor=ESCAPED, edgecolor=GREY, linewidth=0.5, label="Escaped")] * int(
            result.escaped.any()
        )
        ax.figure.legend(handles=handles, loc="outside lower center", ncols=5, columnspacing=1.4)


def case_figure(system: System, result: SweepResult, boundaries: Mapping[str, Boundary]) -> Figure:
    """Draw the paper's pair of panels: (a) the error map and (b) the network, coloured by δ."""
    figure, (left, right) = plt.subplots(1, 2, figsize=(7.6, 3.9), width_ratios=(2.2, 1))
    error_map(left, result, system.model, boundaries)
    draw_network(right, system.network, system.delta)
    left.set_title("Simulation and theory")
    right.set_title("Network")
    label_panels([left, right])
    return figure
