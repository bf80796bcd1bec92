"""Second-order theory from Lyapunov exponents. Each result comes with the reasons to doubt it."""

import numpy as np

from ...common.checks import BoolArray, FloatArray
from ...common.estimates import Estimate
from ...systems.models.model import Model
from ...systems.network import Network
from ...systems.system import System
from ..design import lowest_curvature, named_edges, required_edge
from ..perturbation import Expansion
from ..verdict import Verdict
from .deviations import lyapunov_span
from .modes import TiedModes, mode_exponents
from .window import identical_ranges

#: Beyond this many modes, U is measured at this many and interpolated.
MEASURED_MODES = 40
_NOISY = "{} cannot be told from zero: it is within two standard errors of it. Raise duration."
_SATURATED = (
    "{} changes with the strength of the tie, so second order does not hold there: two modes are too close."
)
_OWN = (
    "Over a third of c₂ comes from the critical mode's own mismatch. In a chaotic flow that part can change "
    'severalfold with ε: check it with growth_rate(method="lyapunov").'
)


def contributions(
    model: Model, mismatch: str, zeta_i: float, zeta_k: FloatArray, duration: float | None, seed: int
) -> tuple[Estimate, list[str]]:
    """Return U at a flat array ``zeta_k``."""
    tied = TiedModes(model, mismatch, zeta_i, np.abs(zeta_k).max(), duration, seed)
    found, doubled = (tied.estimate(tied.contributions(zeta_k, strength)) for strength in (1, 2))
    outgrown = tied.outgrown(zeta_k)
    problems = {
        "{} is NaN, because that mode is less stable than the one at zeta_i.": outgrown,
        _NOISY: ~outgrown & (np.abs(found.value) < 2 * found.stderr),
        _SATURATED: ~outgrown & _differ(found, doubled),
    }
    faults = [text.format(f"U {_at(zeta_k[where])}") for text, where in problems.items() if where.any()]
    return Estimate(*(np.where(outgrown, np.nan, part) for part in found)), faults


class CriticalMode:
    """The least stable mode of identical nodes at one coupling, and its U with every mode, stretch by stretch."""

    def __init__(
        self, model: Model, network: Network, mismatch: str, sigma: float, duration: float | None, seed: int
    ) -> None:
        if network.directed:
            raise ValueError(
                "The unfrozen expansion needs real eigenvalues, and so an undirected network. "
                'Use growth_rate or boundary with method="lyapunov", which need no expansion.'
            )
        self.network, self._is_flow = network, not model.discrete
        zetas = sigma * network.eigenvalues
        self._measured = np.unique(zetas)
        if len(self._measured) > MEASURED_MODES:  # densest at the ends, where the poles are
            ranks = (1 - np.cos(np.linspace(0, np.pi, MEASURED_MODES))) / 2 * (len(self._measured) - 1)
            self._measured = self._measured[np.unique(ranks.round().astype(int))]
        rates = mode_exponents(model, self._measured, lyapunov_span(model), seed).value
        self.index = int(np.flatnonzero(zetas == self._measured[rates.argmax()])[0])
        if (zetas == zetas[self.index]).sum() > 1:
            raise ValueError(
                "The critical Laplacian eigenvalue is repeated, and the unfrozen expansion cannot split it. "
                'Use growth_rate or boundary with method="lyapunov", which need no expansion.'
            )
        self._zetas, self._gaps = zetas, np.interp(zetas, self._measured, rates.max() - rates)
        self.tied = TiedModes(model, mismatch, zetas[self.index], zetas[-1], duration, seed)
        self.contributions = self._at_every_mode(1)

    def expand(self, delta: FloatArray) -> tuple[Expansion, list[str]]:
        """Sum the contributions for one pattern."""
        modes, tied = self.network.modes, self.tied
        mixing = (delta * modes[:, self.index]) @ modes
        terms = tied.estimate(
            np.array([tied.base, mixing[self.index] * tied.slope, mixing**2 @ self.contributions])
        )
        curvature = Estimate(terms.value[2], terms.stderr[2])
        faults = [_NOISY.format("c₂")] if abs(curvature.value) < 2 * curvature.stderr else []
        if _differ(curvature, tied.estimate(mixing**2 @ self._at_every_mode(2))):
            faults.append(_SATURATED.format("c₂"))
        own = mixing[self.index] ** 2 * tied.estimate(self.contributions[self.index]).value
        if self._is_flow and abs(own) > abs(curvature.value) / 3:
            faults.append(_OWN)
        # Two modes have mixed fully once the shift that one gives the other is a quarter of their gap.
        shifts, others = np.abs(mixing**2 * tied.estimate(self.contributions).value), self._gaps > 0
        with np.errstate(divide="ignore"):
            radius = float(np.sqrt(self._gaps[others] / (4 * shifts[others])).min(initial=np.inf))
        c0, c1, c2 = terms.value.tolist()
        return Expansion(c0, c1, c2, 1, radius, stderr=tuple(terms.stderr.tolist())), faults

    def _at_every_mode(self, strength: float) -> FloatArray:
        """Interpolate U times the distance from its pole, which is smooth."""
        own, measured = self._zetas[self.index], self.tied.contributions(self._measured, strength)
        others, distance = self._measured != own, self._zetas - own
        found = np.tile(measured[~others], (len(self._zetas), 1))
        if others.any():
            residues = measured[others] * (self._measured[others] - own)[:, None]
            smooth = np.transpose(
                [np.interp(self._zetas, self._measured[others], column) for column in residues.T]
            )
            found[distance != 0] = smooth[distance != 0] / distance[distance != 0, None]
        return found


def expansion(system: System, sigma: float, duration: float | None, seed: int) -> tuple[Expansion, list[str]]:
    """Expand the largest Lyapunov exponent at ``sigma``."""
    system.require_linear()
    mode = CriticalMode(system.model, system.network, system.mismatch, sigma, duration, seed)
    return mode.expand(system.delta)


def verdicts(system: System) -> tuple[list[Verdict], list[str]]:
    """Return a verdict for each transition of the Lyapunov master stability function."""
    system.require_linear()
    found, faults = [], []
    for name, sigma in named_edges(identical_ranges(system.model, system.network)).items():
        terms, doubts = expansion(system, sigma, None, 0)
        found.append(Verdict(name, sigma, terms, terms, system.epsilon_for(1.0)))
        faults += doubts
    return found, faults


def optimal_mismatch(
    model: Model, network: Network, mismatch: str, transition: str, duration: float | None, seed: int
) -> tuple[FloatArray, list[str]]:
    """Return the δ with the lowest unfrozen curvature."""
    sigma = required_edge(model, identical_ranges(model, network), transition)
    mode = CriticalMode(model, network, mismatch, sigma, duration, seed)
    overlaps = network.modes[:, [mode.index]] * network.modes
    delta = lowest_curvature(overlaps, mode.tied.estimate(mode.contributions).value)
    terms, faults = mode.expand(delta)
    if terms.clear_terms[1] > 0:
        faults.append("No pattern has a negative curvature here; this one does the least harm.")
    return -delta if terms.c1 > 0 else delta, faults


def _differ(first: Estimate, second: Estimate) -> BoolArray:
    """Mark where two estimates are over a third, and over three standard errors, apart."""
    gap = np.abs(first.value - second.value)
    return (gap > np.abs(first.value) / 3) & (gap > 3 * np.hypot(first.stderr, second.stderr))


def _at(zetas: FloatArray) -> str:
    if len(zetas) == 1:
        return f"at ζₖ = {zetas[0]:.3g}"
    return f"at {len(zetas)} of the ζₖ from {zetas.min():.3g} to {zetas.max():.3g}"
