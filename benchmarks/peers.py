"""The six-node Chua sweep against JiTCODE and ``solve_ivp``, per core and at matched accuracy."""

import numpy as np
from jitcode import y
from scipy.integrate import solve_ivp

import hetsync_lib as hs
from hetsync_lib.common.checks import FloatArray

from .measure import processor_time, timed
from .race import REFERENCE_TOLERANCE, TOLERANCE, Course, Integrator, cost_per_point, results_table
from .systems import bounded_grid, six_chua
from .with_jitcode import SIGMA, compiled, integrator


def constants(system: hs.System) -> list[float]:
    return [system.model.parameters[name] for name in ("kappa", "beta", "alpha", "a", "b")]


def by_jitcode(system: hs.System) -> Integrator:
    """Type the circuits' equations out afresh, so that the errors also check hetsync's own."""
    kappa, beta, alpha, a, b = constants(system)
    u, v, w = np.array([y(i) for i in range(3 * len(system.network))]).reshape(3, -1)
    diode, pull = b * u + (b - a) / 2 * (abs(u - 1) - abs(u + 1)), system.network.laplacian @ u * SIGMA
    slopes = np.array([beta * (v - u - diode) - pull, u - alpha * v + w, kappa * v])
    return integrator(compiled(slopes, system.delta))


def by_solve_ivp(system: hs.System, method: str = "RK45", tolerance: float = TOLERANCE) -> Integrator:
    """Spare NumPy all but a few calls: the field is linear in the state and in the clipped x."""
    (kappa, beta, alpha, a, b), nodes = constants(system), len(system.network)
    local = [[-beta * (1 + b), beta, 0, beta * (b - a)], [1, -alpha, 1, 0], [0, kappa, 0, 0]]

    def integrate(sigma: float, epsilon: float, start: FloatArray, times: FloatArray) -> FloatArray:
        matrix = np.kron(local, np.eye(nodes))
        matrix[:nodes, :nodes] -= sigma * system.network.laplacian
        matrix *= np.tile(1 + epsilon * system.delta, 3)[:, None]

        def field(time: float, state: FloatArray) -> FloatArray:
            return matrix @ np.concatenate([state, np.minimum(np.maximum(state[:nodes], -1.0), 1.0)])

        return solve_ivp(field, (0, times[-1]), start, method, times, rtol=tolerance, atol=tolerance).y.T

    return integrate


def run() -> str:
    system = six_chua()
    our_compile, first = timed(lambda: hs.sweep(system, 30, 0, 0, 0.01, progress=False), processor_time)
    their_compile, in_c = timed(lambda: by_jitcode(system), processor_time)
    course = Course(system, bounded_grid, first.initial, by_solve_ivp(system, "DOP853", REFERENCE_TOLERANCE))
    # A slower method gets fewer points of the same region, so that all run about equally long.
    ours = course.ours(first.settings["dt"], 32, our_compile)
    fast = course.peer("JiTCODE, dopri5", in_c, 6, their_compile)
    slow = course.peer("`solve_ivp`, RK45", by_solve_ivp(system), 2)
    # Only the close race is repeated.
    return results_table(cost_per_point([ours, fast], repeats=4) | cost_per_point([slow], repeats=1))
