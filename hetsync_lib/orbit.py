"""The uncoupled oscillator's orbit, and the time steps that are safe on it."""

import math
from functools import lru_cache

import numpy as np

from .checks import FloatArray, positive, require_type
from .kernels.batch import NetworkBatch, Program
from .models.model import Model

#: Orbits followed side by side, and the steps of each that are discarded and then kept.
STRANDS, SETTLE, KEEP = 8, 20_000, 65_536
#: Runge-Kutta is stable up to |λ| dt = 2.785 on the real axis and 2.83 on the imaginary one.
SAFE, UNSTABLE = 2.5, 2.83


@lru_cache(maxsize=8)
def attractor(model: Model) -> FloatArray:
    """Return points on the model's attractor, with shape ``(strands, steps, variables)``.

    Each strand is one orbit, begun a part in a million from ``model.start`` and sampled at every step
    after a transient. A model whose orbit escapes, or whose step is too large, is refused.
    """
    require_type("model", model, Model)
    batch = _settled(model, 1)
    orbits = batch.record(KEEP)[:, :, 0]
    if batch.escaped().any():
        if not model.discrete and not _settled(model, 16, KEEP).escaped().any():
            raise ValueError(_too_large(model, "the orbit blows up, but stays bounded with a smaller one"))
        raise ValueError(
            f"The orbit of {model.name!r} escapes to infinity, or stops being a number, from start = "
            f"{model.start.tolist()}. Check the equations and parameters, or start nearer the attractor."
        )
    if not model.discrete:
        # A long step can also calm the orbit onto a fixed point, where it makes no error; so look on both orbits.
        finer = _settled(model, 4).record(4096)
        error = max(_step_error(model, orbits[:, ::512]), _step_error(model, finer[:, ::32]))
        if error > 1e-3:
            raise ValueError(_too_large(model, f"one step errs by {error:.2%} of the attractor's size"))
    orbits.flags.writeable = False
    return orbits


def attractor_size(model: Model) -> FloatArray:
    """Return each variable's standard deviation on the attractor, or 1 for a variable that settles."""
    orbits = attractor(model)[:, ::16]
    size = orbits.std(axis=(0, 1))
    return np.where(size > 1e-9 * max(1.0, np.abs(orbits).max()), size, 1.0)


def attractor_bounds(model: Model) -> tuple[float, float]:
    """Return the first variable's range with as much again on either side. Beyond it a node has left the attractor."""
    first = attractor(model)[0, :, 0]
    margin = float(np.ptp(first)) or 1.0
    return float(first.min()) - margin, float(first.max()) + margin


def attractor_point(model: Model, seed: int) -> FloatArray:
    """Pick a point on the attractor."""
    return attractor(model)[0, np.random.default_rng([seed, 0]).integers(KEEP)]


def fastest_rate(model: Model, zeta: float, states: FloatArray) -> float:
    r"""Return the largest :math:`|\lambda|` of :math:`DF - \zeta DH` over up to 32 of the ``states``."""
    local, coupling = model.jacobians(states[:: math.ceil(len(states) / 32)])
    return float(np.abs(np.linalg.eigvals(np.nan_to_num(local - zeta * coupling))).max())


def choose_step(model: Model, dt: float | None, rate: float, certain_rate: float) -> float:
    """Return ``dt`` if it is not sure to blow up, or by default the model's step, divided until it is safe.

    Strong coupling makes a network stiff, and a step that is too long would fake an escape. ``rate``
    bounds the network's fastest rate from above and ``certain_rate`` from below.
    """
    if model.discrete:
        if dt not in (None, 1):
            raise ValueError("A map has no time step; leave dt out.")
        return 1.0
    if dt is None:
        parts = max(1, math.ceil(model.dt * rate / SAFE))
        if parts > 10_000:
            raise ValueError(
                f"The coupling is so strong that the step would be {parts:,} times shorter than the model's. "
                "Lower sigma: it scales as 1 / (edge weights), and sigma_range() suggests values."
            )
        return model.dt / parts
    if positive("dt", dt) * certain_rate > UNSTABLE:
        raise ValueError(
            f"The step dt = {dt:g} is too large for this coupling: the integration would blow up. "
            f"Use dt ≤ {SAFE / rate:.2g}, or leave dt out."
        )
    return float(dt)


def count_steps(name: str, time: float | None, default: float, dt: float, least: int) -> int:
    """Turn a span of time (of steps, for a map) into at least ``least`` steps of length ``dt``."""
    if time == 0 and least == 0:
        return 0
    return max(least, round(positive(name, default if time is None else time) / dt))


def _lone_nodes(model: Model, dt: float, states: FloatArray) -> NetworkBatch:
    program = Program.build("network", model, dt)
    return NetworkBatch(program, np.zeros(len(states)), 0.0, states[:, None])


def _settled(model: Model, refinement: int, longer: int = 0) -> NetworkBatch:
    nudges = 1e-6 * np.random.default_rng(0).random((STRANDS, len(model.start)))
    batch = _lone_nodes(model, model.dt / refinement, model.start * (1 - nudges))
    batch.advance((SETTLE + longer) * refinement)
    return batch


def _step_error(model: Model, samples: FloatArray) -> float:
    states = samples.reshape(-1, len(model.start))
    whole, halves = _lone_nodes(model, model.dt, states), _lone_nodes(model, model.dt / 2, states)
    whole.advance(1)
    halves.advance(2)
    return float(
        np.abs(whole.states - halves.states).max(axis=2).mean() / max(states.std(axis=0).max(), 1e-6)
    )


def _too_large(model: Model, symptom: str) -> str:
    return (
        f"The step dt = {model.dt:g} of {model.name!r} is too large: {symptom}. Give the model a smaller dt."
    )
