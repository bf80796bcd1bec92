"""The finder of smooth edges: where a growth rate changes sign along σ, for many ε at once."""

from collections.abc import Callable

import numpy as np

from .checks import FloatArray
from .ranges import Intervals

#: A growth rate as a function of two equally long arrays, σ and ε.
Rate = Callable[[FloatArray, FloatArray], FloatArray]
#: Stands for an infinite rate.
HUGE = 1e30


def negative_intervals(
    rate: Rate, scan: FloatArray, epsilon: FloatArray, tolerance: float
) -> list[Intervals]:
    """Return, for each ε, the intervals of σ in which ``rate`` is negative.

    Sign changes between the ascending points ``scan``, one row for all ε or one for each, are refined to a
    relative ``tolerance``. An interval that reaches the first or last point is taken to run on to 0 or infinity.
    """
    from scipy.optimize import elementwise  # slow to load, and a sweep does without it

    known: dict[tuple[float, float], float] = {}

    def bounded(sigma: FloatArray, eps: FloatArray) -> FloatArray:
        """The rate, finite even for a superstable map. The solvers ask again for scanned points, which are dear."""
        points = list(zip(sigma.ravel().tolist(), eps.ravel().tolist(), strict=True))
        if new := [point for point in points if point not in known]:
            known.update(zip(new, np.clip(rate(*np.array(new).T), -HUGE, HUGE).tolist(), strict=True))
        return np.reshape([known[point] for point in points], sigma.shape)

    sigma, eps = map(np.array, np.broadcast_arrays(scan, epsilon[:, None]))
    values = bounded(sigma, eps)
    _look_between(bounded, sigma, epsilon, values)
    # Far out a rate can tend to zero, and rounding must not pass for stability.
    stable = values < -1e-13 * np.abs(values[np.abs(values) < HUGE]).max(initial=0)
    row, left = np.nonzero(np.diff(stable, axis=1))
    roots = np.empty(0)
    if row.size:
        bracket = (sigma[row, left], sigma[row, left + 1])
        found = elementwise.find_root(bounded, bracket, args=(epsilon[row],), tolerances={"xrtol": tolerance})
        nearer = np.abs(values[row, left]) < np.abs(values[row, left + 1])
        roots = np.where(np.isfinite(found.x), found.x, np.where(nearer, *bracket))
    found_rows = []
    for i, signs in enumerate(stable):
        edges = roots[row == i].tolist()
        if signs[0]:
            edges.insert(0, 0.0)
        if signs[-1]:
            edges.append(np.inf)
        found_rows.append(list(zip(edges[::2], edges[1::2], strict=True)))
    return found_rows


def _look_between(rate: Rate, sigma: FloatArray, epsilon: FloatArray, values: FloatArray) -> None:
    """Where no scanned point is stable, move the best one to the nearby minimum: a window may be closing."""
    from scipy.optimize import elementwise

    best = values.argmin(axis=1)
    row = np.flatnonzero((values.min(axis=1) >= 0) & (best > 0) & (best < sigma.shape[1] - 1))
    if row.size:
        bracket = [sigma[row, best[row] + step] for step in (-1, 0, 1)]
        found = elementwise.find_minimum(
            rate, bracket, args=(epsilon[row],), tolerances={"xrtol": 1e-4}, maxiter=25
        )
        lower = found.f_x < 0
        row = row[lower]
        sigma[row, best[row]], values[row, best[row]] = found.x[lower], found.f_x[lower]
