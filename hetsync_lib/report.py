"""A released import path of :mod:`hetsync_lib.study.report`."""

from .study.report import (
    design_summary,
    edge_shifts,
    lyapunov_edges,
    simulated_range,
    simulation_obstacle,
    theory_obstacle,
    zeta_grid,
)

__all__ = [
    "design_summary",
    "edge_shifts",
    "lyapunov_edges",
    "simulated_range",
    "simulation_obstacle",
    "theory_obstacle",
    "zeta_grid",
]
