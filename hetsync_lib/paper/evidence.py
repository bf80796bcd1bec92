"""The longer measurements behind the ledger of claims. Each runs once per process."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from ..checks import FloatArray
from ..edges import edge_distance, simulated_edge
from ..models.model import Model
from ..network import Network
from ..simulation.lyapunov import Estimate
from ..simulation.spectrum import network_exponents
from ..simulation.sweep import sweep
from ..stability import METHODS, Boundary, boundary, growth_rate, stable_intervals
from ..study.case import Case
from ..system import System
from ..theory.design import transitions
from ..theory.matrices import transverse_matrix
from ..theory.verdict import verdicts
from .cases import paper_case
from .surveys import bernoulli_systems, random_systems, symmetric_systems

#: The largest |ε| at which edges are compared. Past it the maps and Rössler flows have next to no simulated edge.
REACH = {
    "chua_local": 4.0,
    "chua_frequency": 0.2,
    "bernoulli": 0.06,
    "optoelectronic": 0.06,
    "rossler_x": 0.1,
    "rossler_y": 0.1,
}
#: The couplings at which Fig. 7(c–f) is drawn, and the sizes of ε at which it is checked.
PROBES, PROBE_SIZES = (0.936, 1.95), np.array([-0.4, -0.1, 0.0, 0.1, 0.4])


@cache
def default_case(name: str) -> Case:
    """Return a chapter's case with its default parameters."""
    return paper_case(name)


@cache
def true_edges(model: Model, lengths: int = 5) -> Estimate:
    """Return the zeros of the Lyapunov master stability function, from a run of that many default lengths."""
    pair = System(model, Network([[0, 0.5], [0.5, 0]]), [0.5**0.5, -(0.5**0.5)])  # its one mode has γ = 1
    duration = lengths * (100_000 if model.discrete else 400_000 * model.dt)
    [edges], [errors] = stable_intervals(pair, 0, "lyapunov", duration=duration, stderr=True)
    return Estimate(np.array(edges), np.array(errors))


@dataclass(frozen=True)
class Comparison:
    """The three methods' boundaries and the simulated edge, on the same nine rows."""

    predicted: dict[str, Boundary]
    simulated: Boundary

    def distances(self, method: str, transition: str = "lower") -> FloatArray:
        """Return the method's relative distance from the simulated edge, in each row that has one."""
        return edge_distance(self.predicted[method], self.simulated, transition)


def compare(case: Case, reach: float) -> Comparison:
    """Simulate nine rows with |ε| up to ``reach`` on the case's σ grid, and predict them by each method."""
    rows, system = reach * np.linspace(-1, 1, 9), case.system
    result = sweep(system, case.sigma, rows, case.duration, case.duration, seed=case.seed, progress=False)
    predicted = {m: boundary(system, rows, m, duration=10 * case.duration, seed=case.seed) for m in METHODS}
    return Comparison(predicted, simulated_edge(result, system.model))


@cache
def chapter_comparison(name: str) -> Comparison:
    """Compare the methods on a chapter's case."""
    return compare(default_case(name), REACH[name])


@cache
def network_comparisons() -> list[tuple[System, Comparison]]:
    """Compare the methods on ten seeded Chua networks, with frequency mismatches up to |ε| = 0.2."""
    comparisons = []
    for system in random_systems("chua_frequency", 10, seed=1):
        top = (
            1.4 * transitions(system.model, system.network)["lower"]
        )  # further right is dear, and all in step
        case = paper_case("chua_frequency", system.network, system.delta, sigma_max=top, resolution=56)
        comparisons.append((system, compare(case, REACH["chua_frequency"])))
    return comparisons


@dataclass(frozen=True)
class Tally:
    """How often, in a family of networks, mismatch helps at the lower transition.

    Attributes:
        count: The number of cases.
        curved: The share with c₂ < 0 on the top branch, for both signs of ε.
        sloped: The share in which c₁ hinders for one sign or both.
        small: The share in which the exact growth rate falls for both signs of an ε of 0.1% of the nominal value.
        large: The same for 10%.
    """

    count: int
    curved: float
    sloped: float
    small: float
    large: float


@cache
def topology_survey(name: str) -> dict[str, Tally]:
    """Tally a Chua example over 300 random networks and 35 each of rings, stars and complete graphs."""
    tallies = {}
    for family, systems in {"random graphs": random_systems(name, 300), **symmetric_systems(name, 5)}.items():
        outcomes = []
        for system in systems:
            [verdict] = verdicts(system)
            up, down = verdict.positive, verdict.negative
            sizes = np.outer([0.001, 0.1], [-1, 1]) * abs(system.model.parameters.get(system.mismatch, 1.0))
            helped = growth_rate(system, verdict.sigma, sizes).max(axis=1) < -1e-11
            outcomes.append([max(up.c2, down.c2) < 0, max(up.c1, -down.c1) > 0, *helped])
        tallies[family] = Tally(len(systems), *np.mean(outcomes, axis=0).tolist())
    return tallies


@cache
def second_order_reach(name: str, tolerance: float) -> float:
    """Return the |ε| up to which the second-order threshold is within ``tolerance`` of the exact one."""
    case = default_case(name)
    sizes = np.linspace(0, case.epsilon_max, 61)
    exact, approximate = (boundary(case.system, np.outer([-1, 1], sizes), m).lower for m in METHODS[:2])
    close = (np.abs(approximate / exact - 1) <= tolerance).reshape(2, -1).all(axis=0)
    return float(sizes[np.minimum.accumulate(close)].max())


@cache
def bernoulli_survey() -> dict[str, FloatArray]:
    """Return, for 300 networks, c₂ at both transitions and the exact edges' inward shifts at ε = ±0.3."""
    curvatures, shifts = [], []
    for system in bernoulli_systems(300):
        low, high = transitions(system.model, system.network).values()
        edges = boundary(system, [-0.3, 0.3])
        curvatures.append([verdict.positive.c2 for verdict in verdicts(system)])
        shifts.append(
            np.nan_to_num([edges.lower - low, high - edges.upper], nan=high - low)
        )  # NaN: the range closed
    return {"curvatures": np.array(curvatures), "inward": np.array(shifts)}


@cache
def probe_eigenvalues(projected: bool) -> FloatArray:
    """Return Λ⁺ and Λ⁻ of Fig. 7, with shape (probe, Λ⁺ or Λ⁻, size)."""
    system = default_case("optoelectronic").system
    return np.array([extreme_eigenvalues(system, sigma, PROBE_SIZES, projected) for sigma in PROBES])


def extreme_eigenvalues(system: System, sigma: float, epsilon: FloatArray, projected: bool) -> FloatArray:
    """Return the largest and the smallest transverse eigenvalue at each ε, for a one-variable map.

    The full matrix's own largest eigenvalue belongs to the common motion, and is set aside.
    """
    values = np.sort(
        [np.linalg.eigvals(transverse_matrix(system, sigma, e, projected)).real for e in epsilon]
    )
    return np.array([values[:, -1 if projected else -2], values[:, 0]])


@cache
def probe_dynamics() -> tuple[Estimate, FloatArray]:
    """Return the nonlinear network's second exponent and its error E at Fig. 7's probes, as (probe, size)."""
    system = default_case("optoelectronic").system
    value, stderr = network_exponents(system, np.c_[list(PROBES)], PROBE_SIZES, duration=40_000)
    return Estimate(value[..., 1], stderr[..., 1]), sweep(system, PROBES, PROBE_SIZES, progress=False).error.T
