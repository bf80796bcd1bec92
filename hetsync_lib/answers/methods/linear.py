"""The methods of the linear theory: with the Jacobian frozen, and along the true orbit."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...common.checks import FloatArray, number
from ...common.estimates import Estimate
from ...common.ranges import Boundary, Intervals, Ranges
from ...engine.doubts import jump_doubt, run_doubts
from ...engine.frame import turning
from ...engine.profile import profile
from ...measure.in_step import tolerated_error
from ...systems.models.model import Model
from ...systems.network import Network
from ...systems.system import System, checked_sigma, random_mismatch
from ...theory import boundaries, curvature, design, perturbation, verdict
from ...theory.along_orbit import expansion as unfrozen
from ...theory.along_orbit.boundaries import lyapunov_boundary, predicted_boundary
from ...theory.along_orbit.deviations import Deviations
from ...theory.along_orbit.modes import mode_exponents
from ...theory.along_orbit.window import identical_ranges, lyapunov_window
from ...theory.boundaries import exact_intervals, second_order_intervals, second_order_rate
from ...theory.frozen import freeze
from ...theory.matrices import exact_rate
from ...theory.perturbation import Expansion
from ...theory.verdict import verdicts
from ..caveats import NOT_CLOSENESS, SAMPLING_ONLY, freezing_fault, orbit_fault
from .base import Method

Faults = list[str]
#: What a step of the deviations costs in steps of the network, undriven and driven.
TANGENT_COST, DRIVEN_COST = 1.6, 2.4
#: About how many steps the root finder takes.
SOLVER_STEPS = 7


class Linear(Method):
    """Stability about the nominal orbit. Its second-order results come with the reasons to doubt them."""

    def model_faults(self, model: Model) -> Faults:
        """Return the reasons why the method misjudges even identical nodes."""
        return [jump_doubt(model), *run_doubts(model)]

    def faults(self, system: System, epsilon: FloatArray) -> Faults:
        mismatch = orbit_fault(system, self.projected) if epsilon.any() else ""
        return [system.network.obstacle, *self.model_faults(system.model), mismatch]

    def remarks(self, system: System, found: Boundary) -> list[str]:
        return [NOT_CLOSENESS if found.epsilon.any() else "", *super().remarks(system, found)]


class Eigenvalue(Linear):
    name = "eigenvalue"

    def rate(self, system: System, sigma: FloatArray, epsilon: FloatArray) -> Estimate:
        return Estimate.exact(exact_rate(system, sigma, epsilon, self.projected))

    def edges(self, system: System, epsilon: FloatArray) -> Boundary:
        intervals = exact_intervals(system, epsilon, self.projected)
        return Boundary(epsilon, intervals, self.name, projected=self.projected)

    def row_choices(self, system: System) -> list[int]:
        width = len(system.network) * len(system.model.start)  # of M̃
        return [rows for widest, rows in ((40, 61), (200, 11), (700, 5)) if width <= widest]

    def model_faults(self, model: Model) -> Faults:
        return [*super().model_faults(model), freezing_fault(model)]

    def master_stability(self, model: Model, zeta: NDArray[Any]) -> Estimate:
        return Estimate.exact(freeze(model).mode_rate(zeta)).reshaped(zeta.shape, SAMPLING_ONLY)

    def window(self, model: Model) -> Ranges:
        return boundaries.frozen_window(model)

    def ranges(self, model: Model, network: Network) -> Intervals:
        return boundaries.frozen_ranges(model, network)

    def contributions(
        self, model: Model, mismatch: str, zeta: float, others: FloatArray
    ) -> tuple[Estimate, Faults]:
        return Estimate.exact(curvature.curvature_contribution(model, zeta, others, mismatch)), []

    def expansion(self, system: System, sigma: float, direction: int) -> tuple[Expansion, Faults]:
        return perturbation.expansion(system, sigma, direction, self.projected), []

    def verdicts(self, system: System) -> tuple[list[verdict.Verdict], Faults]:
        return verdict.verdicts(system, self.projected), []

    def design(
        self, model: Model, network: Network, mismatch: str, transition: str
    ) -> tuple[FloatArray, Faults]:
        return design.optimal_mismatch(model, network, mismatch, transition, self.projected), []


class Perturbation(Eigenvalue):
    name = "perturbation"

    def rate(self, system: System, sigma: FloatArray, epsilon: FloatArray) -> Estimate:
        return Estimate.exact(second_order_rate(system, sigma, epsilon, self.projected))

    def edges(self, system: System, epsilon: FloatArray) -> Boundary:
        intervals = second_order_intervals(system, epsilon, self.projected)
        return Boundary(epsilon, intervals, self.name, projected=self.projected)

    def row_choices(self, system: System) -> list[int]:
        return [61]

    def remarks(self, system: System, found: Boundary) -> list[str]:
        remarks = super().remarks(system, found)
        reach = min((verdict.reach for verdict in verdicts(system, self.projected)), default=np.inf)
        if np.abs(found.epsilon).max() > reach / 2:
            remarks.append(f"Second order holds only for |ε| well below {reach:.2g}.")
        return remarks


@dataclass(frozen=True)
class Lyapunov(Linear):
    name = "lyapunov"

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.projected:
            raise ValueError(
                'projected=False needs a frozen Jacobian. Along the true orbit, method="network" keeps the mean.'
            )

    def rate(self, system: System, sigma: FloatArray, epsilon: FloatArray) -> Estimate:
        deviations = Deviations.of_network(system, sigma, epsilon, self.duration, self.seed, exact=True)
        stepping = deviations.program.stepping
        remarks = [f"Integrated by the {stepping.name(system.model)} method."] if stepping.stages else []
        return deviations.exponent(sigma, epsilon).reshaped(sigma.shape, *remarks)

    def edges(self, system: System, epsilon: FloatArray) -> Boundary:
        return lyapunov_boundary(system, epsilon, self.duration, self.seed, self.stderr)

    def is_approximate(self, epsilon: FloatArray) -> bool:
        return bool(epsilon.any())

    def rounds(self, model: Model, rows: int) -> list[tuple[int, float]]:
        return _root_finding(rows, TANGENT_COST * self.time(model))

    def master_stability(self, model: Model, zeta: NDArray[Any]) -> Estimate:
        return mode_exponents(model, zeta, self.duration, self.seed)

    def window(self, model: Model) -> Ranges:
        return lyapunov_window(model)

    def ranges(self, model: Model, network: Network) -> Intervals:
        return identical_ranges(model, network)

    def contributions(
        self, model: Model, mismatch: str, zeta: float, others: FloatArray
    ) -> tuple[Estimate, Faults]:
        found, faults = unfrozen.contributions(model, mismatch, zeta, others, self.duration, self.seed)
        pair = System(model, np.array([[0, 1], [1, 0]]), random_mismatch(2), mismatch)
        return found, [*faults, orbit_fault(pair)]

    def expansion(self, system: System, sigma: float, direction: int) -> tuple[Expansion, Faults]:
        return unfrozen.expansion(system, number("sigma", checked_sigma(sigma)), self.duration, self.seed)

    def verdicts(self, system: System) -> tuple[list[verdict.Verdict], Faults]:
        return unfrozen.verdicts(system)

    def design(
        self, model: Model, network: Network, mismatch: str, transition: str
    ) -> tuple[FloatArray, Faults]:
        return unfrozen.optimal_mismatch(model, network, mismatch, transition, self.duration, self.seed)


class Prediction(Method):
    name = "prediction"

    def edges(self, system: System, epsilon: FloatArray) -> Boundary:
        bar = tolerated_error(system.model, self.tolerance)
        return predicted_boundary(turning(system), epsilon, self.duration, self.seed, bar)

    def faults(self, system: System, epsilon: FloatArray) -> Faults:
        return [*super().faults(system, epsilon), jump_doubt(system.model), _resting_mean(system.model)]

    def rounds(self, model: Model, rows: int) -> list[tuple[int, float]]:
        return _root_finding(rows, (TANGENT_COST + DRIVEN_COST) * self.time(model))


def _resting_mean(model: Model) -> str:
    found = profile(model)
    if found.kind != "rest" or not found.can_rest:
        return ""
    return f'A lone {model.name!r} is at rest, so this predicts how far apart the nodes rest. Use method="simulation".'


def _root_finding(rows: int, time: float) -> list[tuple[int, float]]:
    """One scan, and then the solver's steps. Each step waits for the last, and has a point for each edge."""
    return [(8 * rows, time), *[(2 * rows, time)] * SOLVER_STEPS]
