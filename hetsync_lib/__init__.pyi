# The public names. Editors read this file, and so does lazy_loader.
from . import figures
from .diagnosis import AssumptionCheck, Synchronizability, can_synchronize, check_assumptions
from .edges import edge_distance, simulated_edge, synchronized
from .explorers import explore
from .kernels.batch import Stopped
from .models.catalog import bernoulli, chua, lorenz, optoelectronic, rossler
from .models.model import Model
from .network import Network
from .orbit import attractor, attractor_size
from .paper.cases import paper_case
from .readers import read_network, read_node_values
from .simulation.lyapunov import Estimate
from .simulation.result import SweepResult, load_result
from .simulation.spectrum import network_exponents
from .simulation.sweep import sweep
from .simulation.trajectory import Trajectory, simulate
from .stability import (
    Boundary,
    boundary,
    growth_rate,
    master_stability,
    sigma_range,
    stable_intervals,
    stable_window,
)
from .study.case import Case
from .study.own import own_case
from .system import Mismatch, System, decompose_mismatch, random_mismatch
from .theory.curvature import curvature_contribution
from .theory.design import optimal_mismatch, transitions
from .theory.frozen import Frozen, freeze
from .theory.matrices import project_mismatch, transverse_matrix
from .theory.perturbation import Expansion, expansion
from .theory.verdict import Verdict, verdicts

__all__ = [
    "AssumptionCheck",
    "Boundary",
    "Case",
    "Estimate",
    "Expansion",
    "Frozen",
    "Mismatch",
    "Model",
    "Network",
    "Stopped",
    "SweepResult",
    "Synchronizability",
    "System",
    "Trajectory",
    "Verdict",
    "attractor",
    "attractor_size",
    "bernoulli",
    "boundary",
    "can_synchronize",
    "check_assumptions",
    "chua",
    "curvature_contribution",
    "decompose_mismatch",
    "edge_distance",
    "expansion",
    "explore",
    "figures",
    "freeze",
    "growth_rate",
    "load_result",
    "lorenz",
    "master_stability",
    "network_exponents",
    "optimal_mismatch",
    "optoelectronic",
    "own_case",
    "paper_case",
    "project_mismatch",
    "random_mismatch",
    "read_network",
    "read_node_values",
    "rossler",
    "sigma_range",
    "simulate",
    "simulated_edge",
    "stable_intervals",
    "stable_window",
    "sweep",
    "synchronized",
    "transitions",
    "transverse_matrix",
    "verdicts",
]
