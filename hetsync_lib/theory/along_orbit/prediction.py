"""How far apart mismatched nodes stay: the half of the paper's equation that it drops."""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from ...common.checks import FloatArray, require_memory
from ...engine.doubts import jump_doubt
from ...engine.frame import turning
from ...engine.pace import network_span
from ...systems.system import System, checked_axes
from .deviations import Deviations


def predicted_error(
    system: System, sigma: ArrayLike, epsilon: ArrayLike, *, duration: float | None = None, seed: int = 0
) -> FloatArray:
    r"""Predict the error :math:`E` of :func:`sweep` from the linearized network; ``inf`` where that is unstable.

    .. math:: \dot w = \tilde M(t)\, w + \epsilon\, \delta \otimes d(t), \qquad \textstyle\sum_i w_i = 0

    along the mean orbit :math:`\bar x`. The drive :math:`\epsilon\delta_i d` is what the mismatch adds to node
    :math:`i`'s field there. The result is the mean spread of :math:`\bar x + w`, reduced by any modulus.

    While the spread is under a tenth of the attractor's size, the deviations also move the mean, as in the paper's
    equation for it. Near a threshold rare bursts would swamp the average, so the spread is held to the attractor's
    size. A value above about a quarter of that means only "not close". The result is also ``inf`` if the mean escapes.
    The prediction is no guide to amplitude death, and misses the kick that a node gets when it alone passes a jump.

    Args:
        system: The network.
        sigma: The columns' coupling strengths.
        epsilon: The rows' mismatch sizes.
        duration: The averaging time; by default five times a sweep's.
        seed: Picks the orbit.
    """
    sigmas, epsilons = checked_axes(system, sigma, epsilon)
    system = turning(system)
    total = sigmas.size * epsilons.size
    require_memory(64 * total, f"A grid of {total:,} points", "Use a coarser grid")
    duration = 5 * network_span(system, epsilons, sigmas) if duration is None else duration
    deviations = Deviations.of_network(system, sigmas, epsilons, duration, seed)
    points = np.reshape(np.meshgrid(sigmas, epsilons), (2, total))
    error, stable = np.full(total, np.inf), deviations.rate(*points) < 0
    if stable.any():
        error[stable] = deviations.driven_error(*points[:, stable])
    if doubt := jump_doubt(system.model):
        warnings.warn(doubt, stacklevel=2)
    return error.reshape(len(epsilons), len(sigmas))
