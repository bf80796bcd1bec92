"""The six-node Chua sweep against JAX, JiTCODE and SciPy alone, per core and at matched accuracy."""

from functools import partial

import numpy as np

import hetsync_lib as hs
from hetsync_lib.common.checks import FloatArray

from . import with_jax, with_jitcode
from .measure import keep_to_one_core
from .race import REFERENCE_TOLERANCE, Course, results_table
from .systems import SPAN, bounded_grid, six_chua
from .with_scipy import Field, adaptive, matched_methods

NUMPY_GROUPS = (16, 64)


def in_numpy(system: hs.System, sigma: FloatArray, epsilon: FloatArray) -> Field:
    """Type the circuits' equations out afresh, so that the errors also check hetsync's own.

    NumPy is spared all but a few calls: the field is linear in the state and in the clipped x.
    """
    kappa, beta, alpha, a, b = (
        system.model.parameters[name] for name in ("kappa", "beta", "alpha", "a", "b")
    )
    nodes, laplacian = len(system.network), system.network.laplacian
    linear = np.kron([[-beta * (1 + b), beta, 0], [1, -alpha, 1], [0, kappa, 0]], np.eye(nodes))
    speed = np.tile(1 + np.outer(system.delta, epsilon), (3, 1))

    def field(time: float, flat: FloatArray) -> FloatArray:
        state = flat.reshape(3 * nodes, -1)
        x, slope = state[:nodes], linear @ state
        slope[:nodes] += beta * (b - a) * np.minimum(np.maximum(x, -1.0), 1.0) - sigma * (laplacian @ x)
        return (speed * slope).ravel()

    return field


def run() -> str:
    keep_to_one_core()
    system = six_chua()
    fields = partial(in_numpy, system)
    course = Course(system, bounded_grid, SPAN, adaptive(fields, 1, "dop853", REFERENCE_TOLERANCE), count=24)
    plain = (setting for group in NUMPY_GROUPS for setting in matched_methods(course, fields, group))
    peers = {
        "JAX": with_jax.best(course),
        "JiTCODE": with_jitcode.best(course),
        "SciPy and NumPy": course.quickest(plain),
    }
    return results_table("Six Chua circuits", course.race(peers, repeats=4))
