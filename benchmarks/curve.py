"""A 200-point Lyapunov master stability curve of Rössler's flow, against JiTCODE and pynamicalsys."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numba
import numpy as np
import symengine
from jitcode import jitcode, y
from pynamicalsys import ContinuousDynamicalSystem

import hetsync_lib as hs
from hetsync_lib.common.checks import FloatArray

from .measure import fastest, figure, processor_time, table, timed

MODEL = hs.rossler("x")
A, B, C = (MODEL.parameters[name] for name in "abc")
ZETA = np.linspace(0, 10, 200)
#: The peers compute one ζ after another, so they are timed on these and scaled to all.
SAMPLE = slice(10, None, 20)
#: hetsync discards a twentieth of the duration, and so do the peers.
DURATION = 2000.0
#: JiTCODE returns to Python this often, to rescale the perturbation.
RESCALING = 10.0
Curve = Callable[[FloatArray], FloatArray]


def by_jitcode(tolerance: float = 1e-6, duration: float = DURATION) -> Curve:
    """Compile the orbit and one perturbation, with ζ as a control parameter."""
    zeta, (x0, x1, x2, w0, w1, w2) = symengine.Symbol("zeta"), map(y, range(6))
    orbit = [-x1 - x2, x0 + A * x1, B + x2 * (x0 - C)]
    perturbation = [-zeta * w0 - w1 - w2, w0 + A * w1, x2 * w0 + (x0 - C) * w2]
    ode = jitcode(orbit + perturbation, control_pars=[zeta], verbose=False)
    ode.compile_C()
    ode.set_integrator("dopri5", rtol=tolerance, atol=tolerance, nsteps=10**9)
    rounds = round(duration / RESCALING)

    def exponent(value: float) -> float:
        ode.set_parameters(value)
        state, lengths = np.concatenate([MODEL.start, np.ones(3)]), []
        for _ in range(rounds // 20 + rounds):
            ode.set_initial_value(state, 0.0)
            state = ode.integrate(RESCALING).copy()
            lengths.append(np.linalg.norm(state[3:]))
            state[3:] /= lengths[-1]
        return np.log(lengths[-rounds:]).sum() / duration

    return lambda zetas: np.array([exponent(value) for value in zetas])


@numba.njit
def _field(time: float, x: Any, parameters: Any) -> Any:
    return np.array([-x[1] - x[2], x[0] + A * x[1], B + x[2] * (x[0] - C)])


@numba.njit
def _jacobian(time: float, x: Any, parameters: Any) -> Any:
    return np.array(((-parameters[0], -1.0, -1.0), (1.0, A, 0.0), (x[2], 0.0, x[0] - C)))


def by_pynamicalsys() -> Curve:
    """Give pynamicalsys DF − ζ DH as the flow's Jacobian, which makes its largest exponent the curve."""
    flow = ContinuousDynamicalSystem(
        equations_of_motion=_field, jacobian=_jacobian, system_dimension=3, number_of_parameters=1
    )
    flow.integrator("rk45", rtol=1e-6, atol=1e-6)  # faster here than its RK4 at our step
    exponent = partial(
        flow.lyapunov, MODEL.start, 1.05 * DURATION, transient_time=DURATION / 20, num_exponents=1
    )
    return lambda zetas: np.array([exponent(parameters=[value]) for value in zetas])


def _ready(build: Callable[[], Curve]) -> Curve:
    curve = build()
    curve(ZETA[:1])
    return curve


def run() -> str:
    ours = f"hetsync, RK4, dt = {MODEL.dt:g}"
    builders: dict[str, Callable[[], Curve]] = {
        ours: lambda: partial(hs.master_stability, MODEL, duration=DURATION),
        "JiTCODE, dopri5": by_jitcode,
        "pynamicalsys, RK45": by_pynamicalsys,
    }
    built = {name: timed(partial(_ready, build), processor_time) for name, build in builders.items()}
    zetas = {name: ZETA if name == ours else ZETA[SAMPLE] for name in built}
    times = fastest({name: partial(curve, zetas[name]) for name, (_, curve) in built.items()}, repeats=3)
    cost = {name: times[name] * len(ZETA) / len(zetas[name]) for name in built}
    reference, rows = by_jitcode(1e-8, 5 * DURATION)(ZETA[SAMPLE]), []
    for name, (compile_time, curve) in built.items():
        error = np.sqrt(np.mean((curve(ZETA[SAMPLE]) - reference) ** 2))
        ratio = figure(cost[name] / cost[ours], "×")
        rows.append([name, figure(cost[name], " s"), ratio, f"{error:.4f}", figure(compile_time, " s")])
    return table(["Method", "Per curve", "Ratio", "RMS error", "Compiling"], rows)
