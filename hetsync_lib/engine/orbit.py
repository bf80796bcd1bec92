"""The uncoupled oscillator's orbit, and its sizes."""

from functools import lru_cache

import numpy as np

from ..common.checks import FloatArray, require_type
from ..systems.models.model import Model
from ..systems.node_table import NodeTable
from .kernels.batch import NetworkBatch
from .kernels.program import Program, Stepping

#: Orbits followed side by side, and the steps of each that are discarded and then kept.
STRANDS, SETTLE, KEEP = 8, 20_000, 65_536


class OutOfDigits(ValueError):
    """A map's orbit has fallen onto an unstable cycle, because floating point ran out of digits."""


@lru_cache(maxsize=8)
def attractor(model: Model) -> FloatArray:
    """Return points on the model's attractor, with shape ``(strands, steps, variables)``.

    Each strand is one orbit, begun a part in a million from ``model.start`` and sampled at every step
    after a transient. A model whose orbit escapes, runs out of digits, or has too large a step is refused.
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
    if model.discrete:
        _require_digits(model, orbits)
    else:
        # A long step can also calm the orbit onto a fixed point, where it makes no error; so look on both orbits.
        finer = _settled(model, 4).record(4096)
        error = max(_step_error(model, orbits[:, ::512]), _step_error(model, finer[:, ::32]))
        if error > 1e-3:
            raise ValueError(_too_large(model, f"one step errs by {error:.2%} of the attractor's size"))
    orbits.flags.writeable = False
    return orbits


def attractor_if_any(model: Model) -> FloatArray | None:
    """Return the :func:`attractor`, or ``None`` for a model that can only be run from a given state."""
    try:
        return attractor(model)
    except OutOfDigits:
        raise
    except ValueError:
        return None


def attractor_size(model: Model) -> FloatArray:
    """Return each variable's standard deviation on the attractor; 1 if it settles, or only counts time."""
    return _sizes(model).copy()


def rests(model: Model) -> bool:
    """Tell whether the lone oscillator's first variable comes to rest."""
    return _settles(_places(model, 0))


def drifts(model: Model) -> bool:
    """Tell whether the lone oscillator's first variable runs on steadily, like an angle that was not declared."""
    early, late = np.split(_places(model, 0), 2, axis=1)
    moved = np.linalg.norm(late.mean(axis=1) - early.mean(axis=1), axis=-1)
    return 0 not in model.equations.angles and not rests(model) and bool((moved > 3 * _deviation(late)).all())


def usual_swing(model: Model, duration: float) -> float:
    """Return the least that a lone oscillator's first variable varies in that time; 1 if it rests."""
    if attractor_if_any(model) is None or rests(model):
        return 1.0
    places = _places(model, 0)
    length = int(np.clip(duration / model.dt, 1, KEEP))
    windows = places[:, : KEEP // length * length].reshape(-1, length, places.shape[-1])
    return float(_deviation(windows).min())


def attractor_bounds(model: Model) -> tuple[float, float]:
    """Return the first variable's range with as much again on either side. Beyond it a node has left the attractor."""
    if 0 in model.equations.angles:
        return -np.inf, np.inf
    first = attractor(model)[0, :, 0]
    margin = 1.0 if rests(model) else float(np.ptp(first))
    return float(first.min()) - margin, float(first.max()) + margin


def attractor_point(model: Model, seed: int) -> FloatArray:
    """Pick a point on the attractor."""
    return attractor(model)[0, np.random.default_rng([seed, 0]).integers(KEEP)]


def lone_nodes(model: Model, dt: float, states: FloatArray) -> NetworkBatch:
    """Return one uncoupled oscillator in each of the ``states``."""
    table = NodeTable.of(model)
    program = Program.build("network", model, Stepping(dt), table)
    return NetworkBatch(program, 0.0, table.at(0), states[:, None])


@lru_cache(maxsize=64)
def _sizes(model: Model) -> FloatArray:
    sizes = attractor(model)[:, ::16].std(axis=(0, 1))
    for i in range(len(sizes)):
        if i in model.equations.clocks or _settles(places := _places(model, i)):
            sizes[i] = 1.0
        elif i in model.equations.angles:
            sizes[i] = _deviation(places.reshape(-1, 2))
        elif sizes[i] < 1e-9:  # a cycle whose period the sampling happens to match
            sizes[i] = places.std()
    return sizes


@lru_cache(maxsize=4)
def _places(model: Model, variable: int) -> FloatArray:
    """One variable along the attractor, as points on a line or, for an angle, on the unit circle."""
    values = attractor(model)[:, :, variable]
    if variable in model.equations.angles:
        return np.stack([np.cos(values), np.sin(values)], axis=-1)
    return values[..., None].copy()


def _deviation(places: FloatArray) -> FloatArray:
    """The standard deviation of points over the last axis but one."""
    return np.sqrt(places.var(axis=-2).sum(axis=-1))


def _settles(places: FloatArray) -> bool:
    """Whether the motion has ceased, or is dying away on every strand."""
    first, last = _deviation(places[:, : KEEP // 8]), _deviation(places[:, -KEEP // 8 :])
    return bool(((last < 1e-9 * max(1.0, np.abs(places[:, -1]).max())) | (last < 0.1 * first)).all())


def _require_digits(model: Model, orbits: FloatArray) -> None:
    """Refuse an orbit that repeats exactly, although the smallest error would grow."""
    free = model.equations.free
    for strand in orbits[:, -256:]:
        repeats = np.flatnonzero((strand[:-1, free] == strand[-1, free]).all(axis=1))
        if not repeats.size or (strand[-1, free] == model.start[free]).all():
            continue
        growth = np.eye(len(free))
        for jacobian in model.jacobians(strand[repeats[-1] : -1])[0]:
            growth = jacobian[np.ix_(free, free)] @ growth
        if np.abs(np.linalg.eigvals(np.nan_to_num(growth))).max() > 1.01:
            raise OutOfDigits(
                f"The orbit of {model.name!r} runs out of binary digits and sticks on an unstable cycle, where any "
                "nodes would look synchronized. Leave dither= out, or give it a small value such as 1e-14."
            )


def _settled(model: Model, refinement: int, longer: int = 0) -> NetworkBatch:
    nudges = 1e-6 * np.random.default_rng(0).random((STRANDS, len(model.start)))
    nudges[:, model.equations.clocks] = 0
    batch = lone_nodes(model, model.dt / refinement, model.start * (1 - nudges))
    batch.advance((SETTLE + longer) * refinement)
    return batch


def _step_error(model: Model, samples: FloatArray) -> float:
    states = samples.reshape(-1, len(model.start))
    whole, halves = lone_nodes(model, model.dt, states), lone_nodes(model, model.dt / 2, states)
    whole.advance(1)
    halves.advance(2)
    size = np.where(model.equations.bounded, states.std(axis=0), 1.0).max()
    return float(np.abs(whole.states - halves.states).max(axis=2).mean() / max(size, 1e-6))


def _too_large(model: Model, symptom: str) -> str:
    return (
        f"The step dt = {model.dt:g} of {model.name!r} is too large: {symptom}. Give the model a smaller dt."
    )
