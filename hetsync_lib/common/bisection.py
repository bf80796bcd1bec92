"""Pin down where a noisy yes-or-no test changes along σ, for many edges side by side."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .checks import BoolArray, FloatArray

#: The search ends, at the latest, when yes and no are this share apart.
RESOLUTION = 0.004


def scatter(values: FloatArray, repeats: int) -> FloatArray:
    """Return, for each value, the standard deviation of the finite ones in its group of ``repeats``."""
    groups = np.ma.masked_invalid(values.reshape(-1, repeats))
    return np.repeat(groups.std(axis=1).filled(0.0), repeats).reshape(values.shape)


def locate(
    holds: Callable[[FloatArray, NDArray[np.intp]], BoolArray],
    guess: FloatArray,
    stride: FloatArray,
    inner_limit: FloatArray,
    outer_limit: FloatArray,
    repeats: int,
) -> FloatArray:
    """Walk from each ``guess`` in doubling strides until the answer flips, and then bisect.

    Args:
        holds: The test, given σ and the positions of the edges that it is asked for.
        guess: Where each edge is thought to be.
        stride: The first stride, as a share of σ.
        inner_limit: How far to walk in search of a yes. An edge without one is NaN.
        outer_limit: How far to walk in search of a no. An edge without one is 0 or ``inf``.
        repeats: How many entries in a row seek the same edge. Each is pinned down no closer than they scatter,
            which adds 4% at most to the standard error of their mean.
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
        close_enough = np.maximum(RESOLUTION, scatter((yes + no) / 2, repeats))
        done = np.where(bracketed, np.abs(yes - no) <= close_enough, following == trial)
        active, trial, stride = np.flatnonzero(~done), following, 2 * stride
    beyond = np.where(inward > 0, 0.0, np.inf)
    return np.where(np.isnan(no), beyond, np.exp((yes + no) / 2))
