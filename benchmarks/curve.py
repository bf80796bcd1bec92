"""A 200-point Lyapunov master stability curve of Rössler's flow, against JAX, JiTCODE and pynamicalsys."""

from collections.abc import Callable
from functools import partial
from typing import Any

import jax
import numba
import numpy as np
from jitcode import y
from pynamicalsys import ContinuousDynamicalSystem

import hetsync_lib as hs
from hetsync_lib.common.checks import FloatArray

from .measure import fastest, figure, keep_to_one_core, loosest, table
from .race import HORIZON, REFERENCE_TOLERANCE
from .with_jax import runge_kutta
from .with_jitcode import compiled
from .with_scipy import solve

MODEL = hs.rossler("x")
A, B, C = (MODEL.parameters[name] for name in "abc")
START = hs.attractor(MODEL)[0, -1]
ZETA = np.linspace(0, 10, 200)
#: pynamicalsys computes one ζ after another, so it is timed on these and scaled to all.
SAMPLE = slice(20, None, 40)
DURATION = 2000.0
#: The peers that follow one orbit for all ζ rescale the perturbations this often.
RESCALING = 10.0
#: Returns the exponents over a duration. As in hetsync, a twentieth of it comes first and is discarded.
Curve = Callable[[float], FloatArray]


def orbit_slopes(x: Any) -> list[Any]:
    return [-x[1] - x[2], x[0] + A * x[1], B + x[2] * (x[0] - C)]


def perturbation_slopes(x: Any, w: Any) -> list[Any]:
    return [-ZETA * w[0] - w[1] - w[2], w[0] + A * w[1], x[2] * w[0] + (x[0] - C) * w[2]]


def exponents(advance: Callable[[FloatArray, FloatArray], Any], duration: float) -> FloatArray:
    """Carry a perturbation for each ζ along one orbit. ``advance`` takes both over one span of ``RESCALING``."""
    rounds = round(duration / RESCALING)
    orbit, perturbations, lengths = START, np.ones((3, len(ZETA))), []
    for _ in range(rounds // 20 + rounds):
        orbit, perturbations = map(np.asarray, advance(orbit, perturbations))
        lengths.append(np.linalg.norm(perturbations, axis=0))
        perturbations = perturbations / lengths[-1]
    return np.log(lengths[-rounds:]).sum(axis=0) / duration


def by_jax(dt: float, stacked: bool) -> Curve:
    """Take hetsync's kind of step. The perturbations' variables are ``stacked`` in one array, or each has its own."""
    join: Callable[[Any], Any] = jax.numpy.stack if stacked else list

    def field(state: Any) -> Any:
        return [jax.numpy.stack(orbit_slopes(state[0])), join(perturbation_slopes(*state))]

    return partial(
        exponents, jax.jit(lambda x, w: runge_kutta(field, [x, join(w)], dt, round(RESCALING / dt)))
    )


def by_jitcode() -> Callable[[str, float], Curve]:
    """Compile the orbit and all perturbations as one system, and return its curve for a method and a tolerance."""
    symbols = np.array([y(i) for i in range(3 + 3 * len(ZETA))])
    x, w = symbols[:3, None], symbols[3:].reshape(3, -1)
    equations = compiled(np.concatenate([*orbit_slopes(x), *perturbation_slopes(x, w)]).tolist())

    def advance(method: str, tolerance: float, x: FloatArray, w: FloatArray) -> tuple[FloatArray, FloatArray]:
        [end] = solve(equations.f, np.append(x, w), np.array([RESCALING]), method, tolerance)
        return end[:3], end[3:].reshape(w.shape)

    return lambda method, tolerance: partial(exponents, partial(advance, method, tolerance))


@numba.njit
def _field(time: float, x: Any, parameters: Any) -> Any:
    return np.array([-x[1] - x[2], x[0] + A * x[1], B + x[2] * (x[0] - C)])


@numba.njit
def _jacobian(time: float, x: Any, parameters: Any) -> Any:
    return np.array(((-parameters[0], -1.0, -1.0), (1.0, A, 0.0), (x[2], 0.0, x[0] - C)))


def by_pynamicalsys(method: str, **accuracy: float) -> Curve:
    """Give pynamicalsys DF − ζ DH as the flow's Jacobian, which makes its largest exponent the curve."""
    flow = ContinuousDynamicalSystem(
        equations_of_motion=_field, jacobian=_jacobian, system_dimension=3, number_of_parameters=1
    )
    flow.integrator(method, **accuracy)

    def curve(duration: float) -> FloatArray:
        transient = duration / 20 if duration > HORIZON else None
        exponent = partial(flow.lyapunov, START, duration + (transient or 0), transient_time=transient)
        return np.ravel([exponent(parameters=[zeta], num_exponents=1) for zeta in ZETA[SAMPLE]])

    return curve


def matched(name: str, at_tolerance: Callable[[float], Curve], allowed: float) -> dict[str, Curve]:
    """Return the curve at the loosest tolerance that errs by no more than ``allowed`` up to the horizon, if any."""
    exact = at_tolerance(REFERENCE_TOLERANCE)(HORIZON)
    tolerance = loosest(lambda tried: np.median(np.abs(at_tolerance(tried)(HORIZON) - exact)) <= allowed)
    return {f"{name} at {tolerance:.0e}": at_tolerance(tolerance)} if tolerance else {}


def quickest(curves: dict[str, Curve]) -> tuple[str, Curve]:
    times = fastest({name: partial(curve, DURATION / 20) for name, curve in curves.items()}, repeats=2)
    return min(curves.items(), key=lambda item: times[item[0]])


def run() -> str:
    keep_to_one_core()
    jitcode, dt = by_jitcode(), MODEL.dt
    in_jax = {"JAX: RK4, stacked": by_jax(dt, True), "JAX: RK4, by variable": by_jax(dt, False)}
    # JAX takes the same steps as hetsync, and can be started where the others are, so its error stands for ours.
    exact = jitcode("dop853", REFERENCE_TOLERANCE)
    allowed = float(np.median(np.abs(by_jax(dt, True)(HORIZON) - exact(HORIZON))))
    in_c = matched("JiTCODE: dopri5", partial(jitcode, "dopri5"), allowed)
    in_c |= matched("JiTCODE: dop853", partial(jitcode, "dop853"), allowed)
    in_numba = matched("pynamicalsys: RK45", lambda tol: by_pynamicalsys("rk45", rtol=tol, atol=tol), allowed)
    in_numba["pynamicalsys: RK4"] = by_pynamicalsys("rk4", time_step=dt)

    ours = f"hetsync: RK4, dt = {dt:g}"
    curves: dict[str, Curve] = {ours: lambda duration: hs.master_stability(MODEL, ZETA, duration=duration)}
    curves.update(map(quickest, (in_jax, in_c, in_numba)))
    found: dict[str, FloatArray] = {}

    def compute(name: str) -> None:
        found[name] = curves[name](DURATION)

    times = fastest({name: partial(compute, name) for name in curves}, repeats=3)
    reference, rows = jitcode("dop853", 1e-8)(10 * DURATION), []
    for name, values in found.items():
        cost = times[name] * len(ZETA) / len(values)
        error = np.sqrt(
            np.mean((values - (reference if len(values) == len(ZETA) else reference[SAMPLE])) ** 2)
        )
        rows.append([name, figure(cost, " s"), figure(cost / times[ours], "×"), f"{error:.4f}"])
    return table(["200 values of ζ", "Per curve", "Ratio", "RMS error"], rows)
