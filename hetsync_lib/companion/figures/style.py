"""Colours, line styles and fonts. The palette is Okabe and Ito's."""

import logging
from collections.abc import Iterable
from string import ascii_lowercase
from typing import Any

import matplotlib
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap

from ...common.ranges import Boundary

BLUE, RED, GREEN, ORANGE, PURPLE, SKY = "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9"
BLACK, GREY, ESCAPED, AT_REST = "#111111", "#777777", "#E6E6E6", "#8E6BB0"

_MEASURED = {"linestyle": "none", "zorder": 7}  # bare markers, above every theory's line
#: How each method is drawn. They differ in dashes too, so they survive greyscale.
LINES: dict[str, dict[str, Any]] = {
    "eigenvalue": {"label": "Eigenvalues", "color": BLACK, "linestyle": "-", "zorder": 4},
    "full": {
        "label": "Eigenvalues, full matrix",
        "color": BLACK,
        "linestyle": (0, (1, 1.3)),
        "zorder": 4,
    },
    "perturbation": {"label": "Second order", "color": RED, "linestyle": (0, (3.5, 2.5)), "zorder": 5},
    "lyapunov": {"label": "Lyapunov", "color": GREEN, "marker": "o", "markersize": 3.5, "zorder": 3},
    "prediction": {
        "label": "In step, predicted",
        "color": PURPLE,
        "linestyle": (0, (5, 1.2, 1, 1.2)),
        "linewidth": 2,
        "zorder": 6,
    },
    "network": {
        "label": "Own rate < 0, measured",
        "color": BLUE,
        "marker": "^",
        "markersize": 5,
        **_MEASURED,
    },
    "phase": {"label": "Phases lock, measured", "color": ORANGE, "marker": "o", "markersize": 5, **_MEASURED},
    "simulation": {
        "label": "In step, measured",
        "color": BLACK,
        "marker": "D",
        "markersize": 4.5,
        "markerfacecolor": "white",
        **_MEASURED,
    },
}

STYLE: dict[Any, Any] = {
    "figure.figsize": (6.4, 3.4),
    "figure.dpi": 150,
    "figure.constrained_layout.use": True,
    "savefig.dpi": 200,
    "font.size": 9.5,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=[BLUE, RED, GREEN, ORANGE, PURPLE, SKY, BLACK]),
    "axes.formatter.use_mathtext": True,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "hatch.linewidth": 0.7,
    "lines.linewidth": 1.6,
    "pdf.fonttype": 42,
}


def broken_colours(at: float) -> LinearSegmentedColormap:
    """Return blues below ``at`` and sands above, with a break between them that also shows in greyscale."""
    stops = [(0, "#08305F"), (at, "#62AADC"), (at, "#FCEFC7"), (1, "#E5A95A")]
    return LinearSegmentedColormap.from_list("broken", stops, N=240)


def line_name(found: Boundary) -> str:
    """Return a boundary's key in ``LINES``."""
    return "full" if found.method == "eigenvalue" and not found.projected else found.method


def line_style(found: Boundary) -> dict[str, Any]:
    """Return how to draw and name a boundary."""
    style = dict(LINES[line_name(found)])
    if found.method == "perturbation" and not found.projected:
        style["label"] += ", full matrix"
    return style


def use_style() -> None:
    """Apply the book's style to all later figures."""
    matplotlib.rcParams.update(STYLE)
    logging.getLogger("fontTools").setLevel(logging.ERROR)  # it remarks on the maths fonts' dates in each PDF


def label_panels(axes: Iterable[Axes]) -> None:
    """Put (a), (b), … before the panels' titles."""
    for letter, ax in zip(ascii_lowercase, np.ravel(np.array(axes, dtype=object)), strict=False):
        ax.set_title(f"({letter}) {ax.get_title('left')}", loc="left")


def zero_line(ax: Axes) -> None:
    """Draw the level that separates stable from unstable, or help from harm."""
    ax.axhline(0, color=GREY, linewidth=0.8, zorder=0)
