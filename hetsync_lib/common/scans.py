"""The couplings at which to look, before an edge is pinned down between two of them."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .checks import BoolArray, FloatArray
from .ranges import Intervals


def scan(
    marks: Sequence[float],
    below: float,
    above: float,
    count: int = 0,
    spacing: float = 2,
    also: ArrayLike = (),
) -> FloatArray:
    """Return ascending points from ``below`` times under the first of the ``marks`` to ``above`` times the last.

    There are ``count`` of them in equal ratios, or else as many as leaves them the factor ``spacing`` apart. The
    points ``also`` join them.
    """
    low, high = min(marks) / below, max(marks) * above
    count = count or round(np.log(high / low) / np.log(spacing))
    return np.union1d(np.geomspace(low, high, count), also)


def scan_for_roots(
    marks: Sequence[float], count: int, near: float, far: float, bands: Intervals
) -> FloatArray:
    """Return a :func:`scan` out to ``near``, with a few points from 0 to ``far``, and in and between ``bands``."""
    first, last = min(marks), max(marks)
    outposts = [0, first / 10, 1.01 * np.sqrt(first * last)]
    if far > near:
        outposts.extend(np.geomspace(last * near, last * far, 4)[1:])
    ends = np.array([end for band in bands for end in band if end < np.inf])
    return scan(marks, 3, near, count, also=[*outposts, *(ends[1:] + ends[:-1]) / 2, *1.02 * ends[-1:]])


def marked_ranges(points: FloatArray, marks: BoolArray) -> Intervals:
    """Return the runs of marked points. Each ends midway to the next point or, beyond the last, at 0 or ``inf``."""
    fences = np.concatenate([[0], (points[1:] + points[:-1]) / 2, [np.inf]])
    return [(float(fences[start]), float(fences[end])) for start, end in runs_of(marks)]


def runs_of(marks: BoolArray) -> list[tuple[int, int]]:
    """Return where each unbroken run of marked points starts, and where it has ended."""
    ends = np.flatnonzero(np.diff(marks, prepend=False, append=False)).tolist()
    return list(zip(ends[::2], ends[1::2], strict=True))
