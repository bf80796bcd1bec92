"""One mode, or two tied ones, along the true orbit: the master stability function and U without freezing."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...common.checks import FloatArray
from ...common.estimates import Estimate
from ...engine.orbit import attractor
from ...engine.stepping import mode_stepping
from ...systems.models.model import Model
from ...systems.node_table import NodeTable
from .deviations import Deviations, lyapunov_span

#: The strength η of the tie, as a share of the nominal value. Less is noisy, and more saturates near the pole.
TIE = 0.02


def mode_exponents(model: Model, zeta: NDArray[Any], duration: float | None, seed: int) -> Estimate:
    """Return the master stability function at a flat array of eigencouplings, real or complex."""
    strongest = float(np.abs(zeta).max())
    if not zeta.imag.any():
        return Deviations.of_mode(model, strongest, duration, seed, exact=True).exponent(zeta.real)
    # A complex mode is two real ones, its real and imaginary parts, which Im ζ turns into each other.
    stepping = mode_stepping(
        model, 1.2 * strongest, attractor(model)[0], real_spectrum=False, leading=zeta.real.max()
    )
    turn = np.array([[0.0, -1.0], [1.0, 0.0]])
    parts = Deviations(model, stepping, NodeTable.of(model, delta=(0, 0)), turn, duration, seed)
    return parts.exponent(zeta.imag, offset=zeta.real)


class TiedModes:
    r"""How the exponent of the mode :math:`\zeta_i` responds to mismatch, stretch by stretch of one orbit.

    Two modes are tied as :math:`\begin{pmatrix} A_i & \eta P_k \\ \eta P_i & A_k \end{pmatrix}`, with
    :math:`A = DF - \zeta DH`, and with :math:`P = A` for frequencies or :math:`\partial DF / \partial r`. In the
    basis of their sum and difference that is a pair of nodes with :math:`\delta = (1, -1)`, which the kernel can run.

    Attributes:
        times: The length of each stretch.
        tie: The strength :math:`\eta`.
        base: The mode's growth in each stretch, with no mismatch.
        slope: Its first derivative by the mode's own mismatch.
    """

    def __init__(
        self, model: Model, mismatch: str, zeta_i: float, strongest: float, duration: float | None, seed: int
    ) -> None:
        one, two = NodeTable.of(model, mismatch, [1]), NodeTable.of(model, mismatch, [1, -1])
        self.zeta_i, self.tie = zeta_i, TIE * model.nominal_size(mismatch)
        duration = 2.5 * lyapunov_span(model) if duration is None else duration
        stepping = mode_stepping(model, max(abs(zeta_i), strongest), attractor(model)[0], speed=1 + 2 * TIE)
        self._single = Deviations(model, stepping, one, np.ones((1, 1)), duration, seed)
        self._pair = Deviations(model, stepping, two, np.array([[0.5, -0.5], [-0.5, 0.5]]), duration, seed)
        self.times = self._single.times
        down, self.base, up = self._single.growth(zeta_i, self.tie * np.array([-1, 0, 1]))
        self.slope = (up - down) / (2 * self.tie)

    def contributions(self, zeta_k: FloatArray, strength: float = 1.0) -> FloatArray:
        """Return U times the stretch's length, for each ``zeta_k`` and stretch, with a tie of ``strength`` times η."""
        tie = strength * self.tie
        growth = self._pair.growth(zeta_k - self.zeta_i, tie, offset=self.zeta_i)
        own = zeta_k == self.zeta_i
        if own.any():  # one mode, not two: the mean of both signs leaves out its slope
            growth[own] = self._single.growth(self.zeta_i, tie * np.array([-1, 1])).mean(axis=0)
        return (growth - self.base) / tie**2

    def outgrown(self, zeta_k: FloatArray) -> NDArray[np.bool_]:
        """Mark the modes that are less stable than this one. The pair's exponent would be theirs."""
        return self._single.growth(zeta_k).sum(axis=1) > self.base.sum() + 1e-9 * self.times.sum()

    def estimate(self, growth: FloatArray) -> Estimate:
        """Average anything that was measured stretch by stretch."""
        return Estimate.of_stretches(growth, self.times)
