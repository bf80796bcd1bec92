"""The book's figures, in one colour-blind-safe style. Importing this loads matplotlib."""

from .gallery import Gallery
from .maps import case_figure, draw_boundaries, draw_errors, error_map
from .networks import draw_network
from .series import (
    curvature_curve,
    final_stretch,
    stability_curves,
    stability_plane,
    time_series,
    trajectory_figure,
)
from .style import (
    AT_REST,
    BLACK,
    BLUE,
    GREEN,
    GREY,
    LINES,
    ORANGE,
    PURPLE,
    RED,
    SKY,
    label_panels,
    use_style,
    zero_line,
)
from .text import claims_table, edge_table, say, table

__all__ = [
    "AT_REST",
    "BLACK",
    "BLUE",
    "GREEN",
    "GREY",
    "LINES",
    "ORANGE",
    "PURPLE",
    "RED",
    "SKY",
    "Gallery",
    "case_figure",
    "curvature_curve",
    "draw_boundaries",
    "draw_errors",
    "draw_network",
    "error_map",
    "claims_table",
    "edge_table",
    "final_stretch",
    "label_panels",
    "say",
    "stability_curves",
    "stability_plane",
    "table",
    "time_series",
    "trajectory_figure",
    "use_style",
    "zero_line",
]
