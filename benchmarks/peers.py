"""The six-node Chua sweep against JiTCODE and ``solve_ivp``, per core and at matched accuracy."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import symengine
from jitcode import jitcode, y
from scipy.integrate import solve_ivp

import hetsync_lib as hs
from hetsync_lib.checks import FloatArray

from .measure import fastest, figure, processor_time, table, timed
from .systems import SPAN, bounded_grid, bounded_sweep, six_chua

TOLERANCE = 1e-6
#: The peers stop for E only this often, where hetsync measures it at every step.
SAMPLING = 0.5
#: Errors are taken after this time, before chaos has magnified them beyond meaning.
HORIZON = 10.0
#: Returns the states at the given times, from σ, ε, a start and those times.
Integrator = Callable[[float, float, FloatArray, FloatArray], FloatArray]


@dataclass(eq=False)
class Contender:
    """A way to ``sweep`` a grid of ``count`` × ``count``, with the states it ``ends`` in at the horizon."""

    name: str
    sweep: Callable[[int], FloatArray]
    count: int
    ends: FloatArray
    compile_time: float

    def run(self) -> None:
        self.found = self.sweep(self.count)


def constants(system: hs.System) -> list[float]:
    return [system.model.parameters[name] for name in ("kappa", "beta", "alpha", "a", "b")]


def by_jitcode(system: hs.System) -> Integrator:
    """Compile the network once, with σ and ε as control parameters. A state is all x, then all y, then all z."""
    (kappa, beta, alpha, a, b), controls = constants(system), symengine.symbols("sigma epsilon")
    u, v, w = np.array([y(i) for i in range(3 * len(system.network))]).reshape(3, -1)
    diode, pull = b * u + (b - a) / 2 * (abs(u - 1) - abs(u + 1)), system.network.laplacian @ u * controls[0]
    slopes = np.array([beta * (v - u - diode) - pull, u - alpha * v + w, kappa * v])
    ode = jitcode(
        list((slopes * (1 + system.delta * controls[1])).flat), control_pars=controls, verbose=False
    )
    ode.compile_C()
    ode.set_integrator("dopri5", rtol=TOLERANCE, atol=TOLERANCE, nsteps=10**9)

    def integrate(sigma: float, epsilon: float, start: FloatArray, times: FloatArray) -> FloatArray:
        ode.set_parameters(sigma, epsilon)
        ode.set_initial_value(start, 0.0)
        return np.array([ode.integrate(time).copy() for time in times])

    return integrate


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


def peer_sweep(integrate: Integrator, start: FloatArray, count: int) -> FloatArray:
    """Return E on the bounded grid, laid out as hetsync does."""
    (sigmas, epsilons), times = bounded_grid(count), SPAN + np.arange(SAMPLING, SPAN + SAMPLING / 2, SAMPLING)
    runs = np.array([[integrate(s, e, start.T.ravel(), times) for s in sigmas] for e in epsilons])
    return runs[..., : len(start)].std(axis=-1).mean(axis=-1)


def run() -> str:
    system, points = six_chua(), list(itertools.product(*bounded_grid(4)))
    our_compile, first = timed(lambda: hs.sweep(system, 30, 0, 0, 0.01, progress=False), processor_time)
    their_compile, compiled = timed(lambda: by_jitcode(system), processor_time)
    start, dt, plain = first.initial, first.settings["dt"], by_solve_ivp(system)

    def ends(integrate: Integrator) -> FloatArray:
        return np.array([integrate(*p, start.T.ravel(), np.array([HORIZON]))[0] for p in points])

    exact = ends(by_solve_ivp(system, "DOP853", 1e-11))
    ours = np.array([hs.simulate(system, *p, 0, HORIZON, dt, samples=1).states[-1].T.ravel() for p in points])
    # A slower method gets fewer points of the same region, so that all run about equally long.
    contenders = [
        Contender(f"hetsync, RK4, dt = {dt:g}", partial(bounded_sweep, system), 32, ours, our_compile),
        Contender("JiTCODE, dopri5", partial(peer_sweep, compiled, start), 6, ends(compiled), their_compile),
        Contender("`solve_ivp`, RK45", partial(peer_sweep, plain, start), 2, ends(plain), 0.0),
    ]
    # Only the close race is repeated.
    times = fastest({c: c.run for c in contenders[:2]}, 4) | fastest({c: c.run for c in contenders[2:]}, 1)
    cost, rows = [times[c] / c.count**2 for c in contenders], []
    for c, seconds in zip(contenders, cost, strict=True):
        errors, gap = np.abs(c.ends - exact).max(axis=1), np.abs(c.found / bounded_sweep(system, c.count) - 1)
        rows.append(
            [
                c.name,
                figure(1e3 * seconds, " ms"),
                figure(seconds / cost[0], "×"),
                f"{np.median(errors):.1e}",
                f"{errors.max():.1e}",
                f"{np.median(gap):.0%}",
                figure(c.compile_time, " s") if c.compile_time else "none",
            ]
        )
    head = ["Method", "Per point", "Ratio", "Median error", "Worst error", "Gap in E", "Compiling"]
    return table(head, rows)
