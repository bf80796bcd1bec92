"""The longer measurements behind the ledger of claims. Each runs once per process."""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from ...answers.effects import LOWER, effect
from ...answers.methods import FROZEN, METHODS
from ...answers.stability import boundary, find_boundary, growth_rate, stable_intervals, stable_window
from ...common.checks import FloatArray
from ...common.estimates import Estimate
from ...common.ranges import Boundary
from ...measure.exponents import network_exponents
from ...measure.grid_edges import edge_distance, synchronized
from ...measure.sweep import sweep
from ...systems.models.model import Model
from ...systems.network import Network
from ...systems.system import System
from ...theory.along_orbit.deviations import lyapunov_span
from ...theory.along_orbit.prediction import predicted_error
from ...theory.design import transitions
from ...theory.matrices import transverse_matrix
from ...theory.verdict import verdicts
from ..study.case import Case
from .cases import paper_case
from .surveys import bernoulli_systems, random_systems, simulated_systems, symmetric_systems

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
#: The theories that are compared: methods of ``boundary``, and "full" for the eigenvalues without projection.
THEORIES = (*METHODS, "prediction", "full")


@cache
def default_case(name: str) -> Case:
    """Return a chapter's case with its default parameters."""
    return paper_case(name)


@cache
def true_edges(model: Model, lengths: int = 1) -> Estimate:
    """Return the zeros of the Lyapunov master stability function, from a run of that many default lengths."""
    pair = System(model, Network([[0, 0.5], [0.5, 0]]), [0.5**0.5, -(0.5**0.5)])  # its one mode has γ = 1
    [edges], [errors] = stable_intervals(
        pair, 0, "lyapunov", duration=lengths * lyapunov_span(model), stderr=True
    )
    if lengths == 1:  # the same run, but for the root finder's last digit
        [edges] = stable_window(model)
    return Estimate(np.array(edges), np.array(errors))


@dataclass(frozen=True)
class Comparison:
    """Each theory's boundary, and the measured edge of "in step"."""

    predicted: dict[str, Boundary]
    simulated: Boundary

    def distances(self, method: str, transition: str = "lower") -> FloatArray:
        """Return the method's relative distance from the measured edge, in each row that has one."""
        return edge_distance(self.predicted[method], self.simulated, transition)

    def shifts(self, method: str = "simulation") -> FloatArray:
        """Return how far the lower threshold has risen in the first and the last row, as a share of that at ε = 0."""
        found = self.simulated if method == "simulation" else self.predicted[method]
        return found.lower[[0, -1]] / found.lower[found.row(0)] - 1

    @property
    def effects(self) -> list[str]:
        """What the mismatch does to the measured lower threshold, in the first and the last row."""
        sizes = [0, *self.simulated.epsilon[[0, -1]]]
        identical, *mismatched = (self.simulated.outer_edges(size) for size in sizes)
        return [
            effect(identical[LOWER], edges[LOWER], LOWER) if identical and edges else "hurts"
            for edges in mismatched
        ]


def compare(case: Case, reach: float, count: int = 9, theories: tuple[str, ...] = THEORIES) -> Comparison:
    """Predict by each theory, and measure, at ``count`` evenly spaced ε from ``-reach`` to ``reach``."""
    rows, system, duration = reach * np.linspace(-1, 1, count), case.system, 10 * case.duration
    predicted = {}
    for theory in theories:
        if theory == "full":
            predicted[theory] = boundary(system, rows, projected=False)
        else:
            predicted[theory] = boundary(system, rows, theory, duration=duration)
    return Comparison(predicted, find_boundary(system, rows, "simulation", duration=duration))


@cache
def chapter_comparison(name: str) -> Comparison:
    """Compare the methods on a chapter's case."""
    return compare(default_case(name), REACH[name], count=5)


@cache
def network_comparisons(
    count: int = 9, theories: tuple[str, ...] = THEORIES, name: str = "chua_frequency"
) -> list[tuple[System, Comparison]]:
    """Compare the theories on a Chua example's :func:`simulated_systems`, at ``count`` ε up to its ``REACH``."""
    comparisons = []
    for system in simulated_systems(name).values():
        case = paper_case(name, system.network, system.delta, duration=100)
        comparisons.append((system, compare(case, REACH[name], count, theories)))
    return comparisons


def simulated_survey(name: str) -> dict[str, tuple[System, Comparison]]:
    """Return :func:`network_comparisons` at ε = 0 and at both ends, by the networks' names."""
    return dict(zip(simulated_systems(name), network_comparisons(3, THEORIES, name), strict=True))


@cache
def error_ratios(name: str) -> FloatArray:
    """Return predicted over simulated E, at a coarse map's in-step points well inside the stable range.

    That is 30% of the range's width from either end or, if it has no upper end, 30% above its threshold. Both
    average four times as long as a Lyapunov exponent does. Where E comes in rare bursts, as for Rössler's flow
    coupled in x, shorter runs scatter by more than the two differ.
    """
    case = paper_case(name, resolution=32 if default_case(name).system.model.discrete else 16)
    system, epsilon = case.system, case.epsilon[case.epsilon != 0]
    duration = 4 * lyapunov_span(system.model)
    stable = boundary(system, epsilon, "lyapunov", duration=2 * case.duration)
    low, high = stable.lower[:, None], stable.upper[:, None]
    margin = 0.3 * np.where(high < np.inf, high - low, low)
    inside = (case.sigma >= low + margin) & (case.sigma <= high - margin)
    sigma, inside = case.sigma[inside.any(axis=0)], inside[:, inside.any(axis=0)]
    result = sweep(system, sigma, epsilon, duration=duration, progress=False)
    counted = inside & synchronized(result, system.model)
    return predicted_error(system, sigma, epsilon, duration=duration)[counted] / result.error[counted]


class Outcome(NamedTuple):
    """What mismatch does at one network's lower transition, with the frozen Jacobian.

    Attributes:
        simple: Whether γ₁ is not repeated.
        complete: Whether all nonzero eigenvalues are equal, as on a complete graph.
        curved: Whether c₂ < 0 on the top branch, for both signs of ε.
        sloped: Whether c₁ hinders for one sign or both.
        small: Whether the growth rate falls for both signs of an ε of 0.1% of the nominal value.
        large: The same for 10%.
        favoured: Whether it falls at both sizes for each sign that c₁ does not hinder.
        confirmed: Whether c₂ < 0 by the full matrix too.
    """

    simple: bool
    complete: bool
    curved: bool
    sloped: bool
    small: bool
    large: bool
    favoured: bool
    confirmed: bool = False


@dataclass(frozen=True)
class Tally:
    """A family of networks: its number of cases, and the share of them in which each :class:`Outcome` holds."""

    count: int
    curved: float
    sloped: float
    small: float
    large: float
    confirmed: float = 0.0


@cache
def topology_outcomes(name: str) -> dict[str, list[Outcome]]:
    """Try a Chua example on 300 random networks and 35 each of rings, stars and complete graphs."""
    families = {"random graphs": random_systems(name, 300), **symmetric_systems(name, 5)}
    return {family: [_outcome(system) for system in systems] for family, systems in families.items()}


def topology_survey(name: str) -> dict[str, Tally]:
    """Sum up :func:`topology_outcomes` by family."""
    tallies = {}
    for family, outcomes in topology_outcomes(name).items():
        shares = np.mean([(o.curved, o.sloped, o.small, o.large, o.confirmed) for o in outcomes], axis=0)
        tallies[family] = Tally(len(outcomes), *shares.tolist())
    return tallies


def _outcome(system: System) -> Outcome:
    [verdict] = verdicts(system)
    up, down = verdict.positive, verdict.negative
    sizes = np.outer([0.001, 0.1], [-1, 1]) * system.model.nominal_size(system.mismatch)
    falls, hindered = growth_rate(system, verdict.sigma, sizes) < -1e-11, np.array([down.c1 < 0, up.c1 > 0])
    return Outcome(
        simple=up.multiplicity == 1,
        complete=up.multiplicity == len(system.network) - 1,
        curved=max(up.c2, down.c2) < 0,
        sloped=bool(hindered.any()),
        small=bool(falls[0].all()),
        large=bool(falls[1].all()),
        favoured=bool(falls[:, ~hindered].all()),
        confirmed=max(up.c2, down.c2) < 0 and verdict.dissent is None,
    )


@cache
def second_order_reach(name: str, tolerance: float) -> float:
    """Return the |ε| up to which the second-order threshold is within ``tolerance`` of the eigenvalues'."""
    case = default_case(name)
    sizes = np.linspace(0, case.epsilon_max, 61)
    exact, approximate = (boundary(case.system, np.outer([-1, 1], sizes), method).lower for method in FROZEN)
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
        inward = [edges.lower - low, high - edges.upper]
        shifts.append(np.nan_to_num(inward, nan=high - low))  # NaN: the range closed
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
    matrices = [transverse_matrix(system, sigma, size, projected) for size in epsilon]
    values = np.sort(np.linalg.eigvals(matrices).real)
    return np.array([values[:, -1 if projected else -2], values[:, 0]])


@cache
def probe_dynamics() -> tuple[Estimate, FloatArray]:
    """Return the nonlinear network's second exponent and its error E at Fig. 7's probes, as (probe, size)."""
    system = default_case("optoelectronic").system
    value, stderr = network_exponents(system, np.c_[list(PROBES)], PROBE_SIZES, duration=40_000)
    return Estimate(value[..., 1], stderr[..., 1]), sweep(system, PROBES, PROBE_SIZES, progress=False).error.T
