# The public names. Editors read this file, and so does lazy_loader.
from .answers.diagnosis import AssumptionCheck, Synchronizability, can_synchronize, check_assumptions
from .answers.second_order import curvature_contribution, expansion, optimal_mismatch, transitions, verdicts
from .answers.stability import (
    boundary,
    growth_rate,
    master_stability,
    sigma_range,
    stable_intervals,
    stable_window,
)
from .common.estimates import Estimate
from .common.ranges import Boundary, Ranges, describe, with_error
from .companion import figures, paper
from .companion.explorers import explore
from .companion.paper.cases import paper_case
from .companion.study.case import Case
from .companion.study.explanation import zeta_grid
from .companion.study.model_files import BUILT_IN
from .companion.study.own import own_case
from .companion.study.parameters import parse_network, parse_numbers
from .companion.study.report import Report
from .engine.kernels.batch import Stopped
from .engine.orbit import attractor, attractor_size
from .measure.exponents import network_exponents
from .measure.grid_edges import edge_distance, simulated_edge, synchronized
from .measure.result import SweepResult, load_result
from .measure.sweep import sweep
from .measure.trajectory import Trajectory, simulate
from .systems.models.catalog import bernoulli, chua, lorenz, optoelectronic, rossler
from .systems.models.classics import (
    duffing,
    fitzhugh_nagumo,
    hindmarsh_rose,
    kuramoto,
    logistic,
    stuart_landau,
    swing,
    van_der_pol,
)
from .systems.models.equations import neighbour
from .systems.models.model import Model
from .systems.network import Network
from .systems.network_files import read_network
from .systems.system import Mismatch, System, decompose_mismatch, random_mismatch
from .systems.value_files import read_node_values
from .theory.along_orbit.prediction import predicted_error
from .theory.frozen import Frozen, freeze
from .theory.matrices import project_mismatch, transverse_matrix
from .theory.perturbation import Expansion
from .theory.verdict import Verdict

__all__ = [
    "AssumptionCheck",
    "BUILT_IN",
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
    "describe",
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
    "paper",
    "paper_case",
    "parse_network",
    "parse_numbers",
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
    "with_error",
    "zeta_grid",
]
