# The public names. Editors read this file, and so does lazy_loader.
from . import figures
from .diagnosis import AssumptionCheck, Synchronizability, can_synchronize, check_assumptions
from .edges import edge_distance, simulated_edge, synchronized
from .explorers import explore
from .kernels.batch import Stopped
from .models.catalog import bernoulli, chua, lorenz, optoelectronic, rossler
from .models.classics import (
    duffing,
    fitzhugh_nagumo,
    hindmarsh_rose,
    kuramoto,
    logistic,
    stuart_landau,
    swing,
    van_der_pol,
)
from .models.equations import neighbour
from .models.model import Model
from .network import Network
from .orbit import attractor, attractor_size
from .paper.cases import paper_case
from .prediction import predicted_error
from .ranges import Boundary, Ranges
from .readers import read_network, read_node_values
from .second_order import curvature_contribution, expansion, optimal_mismatch, transitions, verdicts
from .simulation.lyapunov import Estimate
from .simulation.result import SweepResult, load_result
from .simulation.spectrum import network_exponents
from .simulation.sweep import sweep
from .simulation.trajectory import Trajectory, simulate
from .stability import (
    boundary,
    growth_rate,
    master_stability,
    sigma_range,
    stable_intervals,
    stable_window,
)
from .study.case import Case
from .study.own import own_case
from .study.report import Report
from .system import Mismatch, System, decompose_mismatch, random_mismatch
from .theory.frozen import Frozen, freeze
from .theory.matrices import project_mismatch, transverse_matrix
from .theory.perturbation import Expansion
from .theory.verdict import Verdict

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
    "Ranges",
    "Report",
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
    "duffing",
    "edge_distance",
    "expansion",
    "explore",
    "figures",
    "fitzhugh_nagumo",
    "freeze",
    "growth_rate",
    "hindmarsh_rose",
    "kuramoto",
    "load_result",
    "logistic",
    "lorenz",
    "master_stability",
    "neighbour",
    "network_exponents",
    "optimal_mismatch",
    "optoelectronic",
    "own_case",
    "paper_case",
    "predicted_error",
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
    "stuart_landau",
    "sweep",
    "swing",
    "synchronized",
    "transitions",
    "transverse_matrix",
    "van_der_pol",
    "verdicts",
]
