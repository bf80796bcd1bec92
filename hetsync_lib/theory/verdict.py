"""What the expansion says about each transition, in words."""

import math
import warnings
from dataclasses import dataclass

import numpy as np

from ..common.ranges import with_error
from ..systems.system import System
from .design import transitions
from .perturbation import Expansion, expansion

PROJECTED, FULL = "the paper's projected matrix", "the full matrix"


@dataclass(frozen=True)
class Verdict:
    """The effect of one system's δ on linear stability at one transition. ``str(verdict)`` says it in words.

    Attributes:
        transition: ``"lower"`` or ``"upper"``.
        sigma: Where identical nodes make that transition.
        positive: The expansion there for ε > 0.
        negative: The same for ε < 0.
        limit: The ε at which some node differs by the whole nominal value, so that its frequency may be zero.
        projected: Whether the expansions drop the path through the mean.
        dissent: The other matrix's curvature, if its sign is not the same.
    """

    transition: str
    sigma: float
    positive: Expansion
    negative: Expansion
    limit: float = math.inf
    projected: bool = True
    dissent: float | None = None

    @property
    def reach(self) -> float:
        """The size of ε well below which the verdict holds."""
        return min(self.positive.radius, self.limit)

    def __str__(self) -> str:
        up, down = self._effect(self.positive, +1), self._effect(self.negative, -1)
        sentences = [f"{self.transition.title()} transition, σ = {self.sigma:.3g}: {self._coefficients()}."]
        own, other = (PROJECTED, FULL) if self.projected else (FULL, PROJECTED)
        source = "" if self.dissent is None else f", according to {own}"
        if up == down:
            sentences.append(f"For either sign of ε, synchrony is {up}{source}.")
        else:
            sentences.append(f"For ε > 0, synchrony is {up}. For ε < 0, it is {down}{source}.")
        if self.reach < math.inf:
            sentences.append(f"This holds for |ε| well below {_rounded_down(self.reach):g}.")
        if self.dissent is not None:
            sentences.append(
                f"But the two matrices disagree in sign: {other} has c₂ = {_signed(f'{self.dissent:.3g}')}. "
                "They differ by the path through the mean, and only a simulation can decide."
            )
        return " ".join(sentences)

    def _effect(self, terms: Expansion, direction: int) -> str:
        slope, curvature = terms.clear_terms
        words = ["less stable" if c > 0 else "more stable" for c in (direction * slope, curvature) if c]
        if not words:
            return "not clearly changed" if any(terms.stderr) else "unchanged to second order"
        if words[0] != words[-1] and (turn := abs(slope / curvature)) < self.reach:
            return f"{words[0]} up to |ε| ≈ {turn:.2g}, then {words[1]}"
        return words[0]

    def _coefficients(self) -> str:
        parts = []
        for name, k in (("c₁", 1), ("c₂", 2)):
            up, down = (
                with_error((t.c0, t.c1, t.c2)[k], t.stderr[k]) for t in (self.positive, self.negative)
            )
            parts.append(f"{name} = {up}" if up == down else f"{name} = {up} (ε > 0) or {down} (ε < 0)")
        return _signed(", ".join(parts))


def verdicts(system: System, projected: bool = True) -> list[Verdict]:
    """Return a :class:`Verdict` for each transition, with the frozen Jacobian."""
    system.require_linear()
    found = []
    with warnings.catch_warnings():  # each verdict states its own range of validity
        warnings.filterwarnings("ignore", message=".*nearly repeated")
        for name, sigma in transitions(system.model, system.network).items():
            up, down = (expansion(system, sigma, sign, projected) for sign in (+1, -1))
            others = [expansion(system, sigma, sign, not projected) for sign in (+1, -1)]
            dissent = _dissent([up, down], others)
            found.append(Verdict(name, sigma, up, down, system.epsilon_for(1.0), projected, dissent))
    return found


def _dissent(own: list[Expansion], others: list[Expansion]) -> float | None:
    for ours, theirs in zip(own, others, strict=True):
        if np.sign(ours.c2) != np.sign(theirs.c2):
            return theirs.c2
    return None


def _signed(text: str) -> str:
    """Give numbers a proper minus sign, except in their exponents."""
    return text.replace("-", "−").replace("e−", "e-")


def _rounded_down(value: float) -> float:
    unit = 10.0 ** (math.floor(math.log10(value)) - 1) if value > 0 else 1.0
    return math.floor(value / unit) * unit
