r"""The second-order Runge–Kutta–Chebyshev method, whose stable range grows with the square of its stages.

One step multiplies a mode :math:`z = h\lambda` by :math:`a_s + b_s T_s(w_0 + w_1 z)`, a shifted Chebyshev
polynomial that agrees with :math:`e^z` to second order. The polynomials' three-term recurrence gives the stages:

.. math::
    Y_j = Y_0 + \mu_j (Y_{j-1} - Y_0) + \nu_j (Y_{j-2} - Y_0) + \tilde\mu_j h F(Y_{j-1}) + \tilde\gamma_j h F(Y_0)
"""

import math
from functools import cache

import numpy as np

from ...common.checks import ComplexArray, FloatArray

#: Keeps the stiff modes' factor under 0.96, and so gives the stable strip a width.
DAMPING = 2 / 13


def stages_for(reach: float) -> int:
    """Return the stages that are stable on the real axis down to ``z = -reach``."""
    return math.ceil(math.sqrt(1 + 1.54 * reach)) + 1


@cache
def recurrence(stages: int) -> FloatArray:
    """Return μ, ν, μ̃ and γ̃ of each stage in turn, as one flat array; empty for no stages."""
    if not stages:
        return np.empty(0)
    w0, w1, a, b = _polynomials(stages)
    rows = [(0.0, 0.0, b[1] * w1, 0.0)]
    for j in range(2, stages + 1):
        reach = 2 * w1 * b[j] / b[j - 1]
        rows.append((2 * w0 * b[j] / b[j - 1], -b[j] / b[j - 2], reach, -a[j - 1] * reach))
    return np.ravel(rows)


def amplification(stages: int, z: ComplexArray) -> FloatArray:
    """Return the modulus by which one step multiplies each mode ``z``."""
    w0, w1, a, b = _polynomials(stages)
    with np.errstate(all="ignore"):
        return np.abs(a[-1] + b[-1] * np.cosh(stages * np.arccosh(w0 + w1 * z + 0j)))


def _polynomials(stages: int) -> tuple[float, float, FloatArray, FloatArray]:
    """Return w₀, w₁, and a and b for every degree up to ``stages``."""
    w0 = 1 + DAMPING / stages**2
    j, angle = np.arange(stages + 1), math.acosh(w0)
    value = np.cosh(j * angle)
    slope = j * np.sinh(j * angle) / math.sinh(angle)
    curvature = (j**2 * value - w0 * slope) / (w0**2 - 1)
    b = np.empty(stages + 1)
    b[2:] = curvature[2:] / slope[2:] ** 2
    b[:2] = b[2]
    return w0, float(slope[-1] / curvature[-1]), 1 - b * value, b
