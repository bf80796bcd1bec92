"""Pin down where a noisy yes-or-no test changes along σ, for many edges side by side."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ..checks import BoolArray, FloatArray

#: The search ends when yes and no are this share apart.
RESOLUTION = 0.004


def locate(
    holds: Callable[[FloatArray, NDArray[np.intp]], BoolArray],
    guess: FloatArray,
    stride: float,
    inner_limit: FloatArray,
    outer_limit: FloatArray,
) -> FloatArray:
    """Walk from each ``guess`` in doubling strides until the answer flips, and then bisect.

    Args:
        holds: The test, given σ and the positions of the edges that it is asked for.
        guess: Where each edge is thought to be.
        stride: The first stride, as a share of σ.
        inner_limit: How far to walk in search of a yes. An edge without one is NaN.
        outer_limit: How far to walk in search of a no. An edge without one is 0 or ``inf``.
    """
    trial, inner, outer = np.log([guess, inner_limit, outer_limit])
    inward, lowest, highest = np.sign(inner - outer), np.minimum(inner, outer), np.maximum(inner, outer)
    trial = np.clip(trial, lowest, highest)
    yes, no = np.full((2, len(trial)), np.nan)
    active = np.arange(len(trial))
    while active.size:
        answer = holds(np.exp(trial[active]), active)
        yes[active[answer]], no[active[~answer]] = trial[active[answer]], trial[active[~answer]]
        bracketed = ~np.isnan(yes - no)
        walk = np.where(np.isnan(no), yes - inward * stride, no + inward * stride)
        following = np.where(bracketed, (yes + no) / 2, np.clip(walk, lowest, highest))
        done = np.where(bracketed, np.abs(yes - no) <= RESOLUTION, following == trial)
        active, trial, stride = active[~done[active]], following, 2 * stride
    beyond = np.where(inward > 0, 0.0, np.inf)
    return np.where(np.isnan(no), beyond, np.exp((yes + no) / 2))
