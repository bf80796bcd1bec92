"""Two questions to ask before trusting the theory: can this network synchronize, and do the assumptions hold?"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..common.checks import FloatArray
from ..common.estimates import Estimate
from ..common.ranges import Intervals, describe, with_error
from ..engine.orbit import observed_size
from ..measure.sweep import sweep
from ..systems.models.model import Model
from ..systems.network import Network, as_network
from ..systems.system import System
from ..theory.along_orbit.deviations import SMALL
from ..theory.along_orbit.window import identical_ranges
from ..theory.boundaries import frozen_window
from .caveats import EXACT, FAIR, edge_error, is_chaotic
from .stability import master_stability, stable_window


@dataclass(frozen=True)
class Synchronizability:
    """Whether identical nodes can synchronize on a network. ``str()`` gives the answer and its reason."""

    intervals: Intervals
    reason: str

    def __bool__(self) -> bool:
        return bool(self.intervals)

    def __str__(self) -> str:
        return self.reason


def can_synchronize(model: Model, network: Any) -> Synchronizability:
    """Decide from the Lyapunov master stability function and the Laplacian's spectrum."""
    network = as_network(network)
    if network.obstacle:
        return Synchronizability([], network.obstacle)
    window = stable_window(model)
    intervals = identical_ranges(model, network)
    low, high = network.extremes
    spectrum = f"the Laplacian's eigenvalues run from {low:.3g} to {high:.3g}"
    bands = describe(window[:4], digits=3)
    if len(window) > 4:
        bands += f" or one of {len(window) - 4} more bands"
    if network.directed:
        reason = (
            f"This directed network {'can' if intervals else 'cannot'} synchronize with this model: by the master "
            f"stability function at its complex eigenvalues, identical nodes are stable for "
            f"{describe(intervals, 'σ', 3)}. The eigenvalues' real parts start at {low:.3g}, and "
            f"their sizes reach {high:.3g}."
        )
    elif intervals:
        reason = (
            f"This network can synchronize with this model: identical nodes are stable for "
            f"{describe(intervals, 'σ', 3)}. A mode is stable for {bands}, and {spectrum}."
        )
    elif window:
        reason = (
            f"This network cannot synchronize with this model, because every mode needs {bands}, but {spectrum}, "
            f"a ratio of {high / low:.3g}: no single σ fits them all in. A denser or more even network would."
        )
    else:
        reason = (
            "This network cannot synchronize with this model, because the master stability function is clearly "
            "negative nowhere. Try coupling another variable."
        )
    return Synchronizability(intervals, " ".join([reason, *window.remarks]))


@dataclass(frozen=True, eq=False)
class AssumptionCheck:
    """How well the theory's assumptions hold. ``str()`` says it in words.

    Attributes:
        exponent: The uncoupled oscillator's largest Lyapunov exponent.
        true_window: The stable ζ by the Lyapunov master stability function.
        frozen_window: The stable ζ with the Jacobian frozen.
        sigma: For a system, a coupling well inside its stable range; ``None`` if it has none.
        epsilon: The mismatch sizes simulated there.
        deviation: The error :math:`E` at each, as a share of the attractor's size; NaN where the nodes are at rest.
        chaotic: Whether that exponent is clearly positive.
    """

    exponent: Estimate
    true_window: Intervals
    frozen_window: Intervals
    sigma: float | None
    epsilon: FloatArray
    deviation: FloatArray
    chaotic: bool = False

    @property
    def edge_error(self) -> float:
        """The largest relative error of the frozen window's edges.

        It is ``inf`` if the windows differ in kind, and NaN if they have no edge to compare.
        """
        return edge_error(self.true_window, self.frozen_window)

    @property
    def trustworthy(self) -> bool:
        """Whether the frozen Jacobian has the right transitions, each within 30%."""
        return self.edge_error <= FAIR

    @property
    def grade(self) -> str:
        """``"exact"``, ``"a fair guide"``, ``"not trustworthy"`` or, without transitions, ``"untested"``."""
        if np.isnan(self.edge_error):
            return "untested"
        if self.edge_error <= EXACT:
            return "exact"
        return "a fair guide" if self.trustworthy else "not trustworthy"

    @property
    def small_up_to(self) -> float:
        """The last simulated ε before deviations pass a tenth of the attractor's size, or 0."""
        return float(self.epsilon[np.minimum.accumulate(self.deviation < SMALL)].max(initial=0))

    def __str__(self) -> str:
        value, error = self.exponent
        chaos = "chaotic" if self.chaotic else "not clearly chaotic" if value > 3 * error else "not chaotic"
        text = f"The oscillator is {chaos}: its largest Lyapunov exponent is {with_error(float(value), float(error))}. "
        if self.grade == "untested":
            text += "The frozen Jacobian is untested here: there is no transition at which to check it."
        else:
            text += (
                f"The frozen Jacobian is {self.grade} here: it gives stability for "
                f"{describe(self.frozen_window, digits=3)}, where the true Jacobian gives "
                f"{describe(self.true_window[:4], digits=3)}."
            )
        if not self.trustworthy:
            text += ' Use method="lyapunov", also for U, c₁ and c₂.'
        if self.sigma is not None:
            text += f" At σ = {self.sigma:.3g}, deviations from the mean "
            if self.small_up_to == self.epsilon[-1]:
                text += f"stay under a tenth of the attractor's size in the whole scan, to ε = {self.epsilon[-1]:.2g}."
            elif self.small_up_to:
                text += f"stay under a tenth of the attractor's size up to ε ≈ {self.small_up_to:.2g}."
            else:
                text += f"exceed a tenth of the attractor's size already at ε = {self.epsilon[0]:.2g}."
        return text


def check_assumptions(subject: Model | System, seed: int = 0) -> AssumptionCheck:
    """Test a model's frozen Jacobian against the true one and, for a system, whether deviations stay small.

    A system is simulated at 16 values of ε, up to the one that moves a node by half the nominal value,
    at the middle of its stable range or at twice its threshold.
    """
    model = subject.model if isinstance(subject, System) else subject
    exponent = master_stability(model, 0.0, seed=seed, stderr=True)
    true = stable_window(model)
    sigma, epsilon, deviation = None, np.empty(0), np.empty(0)
    if isinstance(subject, System) and (answer := can_synchronize(model, subject.network)):
        sigma = _well_inside(*answer.intervals[0], subject.network)
        epsilon = subject.epsilon_for(0.5) * np.geomspace(0.002, 1, 16)
        result = sweep(subject, sigma, epsilon, seed=seed)
        deviation = result.error[:, 0] / observed_size(model)
        deviation[result.at_rest[:, 0]] = np.nan
    return AssumptionCheck(exponent, true, frozen_window(model), sigma, epsilon, deviation, is_chaotic(model))


def _well_inside(low: float, high: float, network: Network) -> float:
    """Pick a coupling that is far from the edges of a stable range."""
    if high < np.inf:
        return (low + high) / 2
    if low > 0:
        return 2 * low
    return 1 / network.extremes[0]
