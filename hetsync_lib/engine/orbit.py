"""The uncoupled oscillator's orbit at the model's own step, and its sizes."""

import math
from functools import lru_cache

import numpy as np

from ..common.checks import FloatArray, require_type
from ..systems.models.model import Model
from .frame import turned
from .lone import lone_nodes, step_errors
from .profile import Profile, profile, profile_if_any, view

#: Orbits followed side by side, and the steps of each that are discarded and then kept.
STRANDS, SETTLE, KEEP = 8, 20_000, 65_536
#: Variables whose sizes lie within this factor of each other are in comparable units.
COMPARABLE = 30


class OutOfDigits(ValueError):
    """A map's orbit has fallen onto an unstable cycle, because floating point ran out of digits."""


@lru_cache(maxsize=8)
def attractor(model: Model) -> FloatArray:
    """Return points on the model's attractor, with shape ``(strands, steps, variables)``.

    Each strand is one orbit after a transient. It is sampled at every step, unless that would show fewer than 32
    cycles. A model whose orbit escapes, runs out of digits, or has too large a step is refused.
    """
    require_type("model", model, Model)
    found = profile(model)
    late = found.look.samples[len(found.look.samples) // 2 :]
    if model.fixed_dt and not model.discrete:
        error = step_errors(
            model, model.dt, late[::4], np.where(found.look.moving, found.size, np.inf)
        ).mean()
        if error > 3e-3:
            raise _too_large(found, f"one step errs by {error:.2%} of the attractor's size")
    nudges = 1e-6 * np.random.default_rng(0).random((STRANDS, len(model.start)))
    nudges[:, model.equations.clocks] = 0
    orbits = _strands(model, model.start * (1 - nudges)) if model.fixed_dt else None
    if orbits is None or not _has_arrived(found, orbits):
        orbits = _strands(model, pushed(late[:: len(late) // STRANDS][:STRANDS], -nudges * found.size, late))
    if orbits is None and model.discrete:
        raise ValueError(
            f"The orbit of {model.name!r} escapes to infinity after a while. Check its parameters."
        )
    if orbits is None:
        raise _too_large(found, "the orbit blows up, but stays bounded with a smaller one")
    if model.discrete:
        _require_digits(model, orbits)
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
    """Return each variable's standard deviation on the attractor.

    It is 1 for a clock, and for an angle that turns freely. For a variable that stands still, it is how far that
    must move to change the oscillator's local rates.
    """
    return _sizes(turned(model)).copy()


def observed_size(model: Model) -> float:
    """Return the size of the variable in which the error is measured."""
    return float(attractor_size(model)[profile(turned(model)).observed])


def units(model: Model) -> FloatArray:
    """Return what to divide each variable by before they are added up in a length: 1, if they are comparable."""
    ones = np.ones(len(model.start))
    if (found := profile_if_any(model)) is None:
        return ones
    own = found.size[model.equations.free]
    return found.size / own.max() if own.max() > COMPARABLE * own.min() else ones


def rests(model: Model) -> bool:
    """Tell whether the lone oscillator's observed variable stands still."""
    found = profile(model)
    return not found.look.moving[found.observed]


@lru_cache(maxsize=64)
def usual_swing(model: Model, duration: float) -> float:
    """Return the least that a lone oscillator's observed variable varies in that time, or its size if it rests."""
    if attractor_if_any(model) is None:
        return 1.0
    if rests(model):
        return observed_size(model)
    places = _places(model, view(model).observed)
    length = int(np.clip(duration / model.dt / _stride(model), 1, KEEP))
    windows = places[:, : KEEP // length * length].reshape(-1, length, places.shape[-1])
    return float(_deviation(windows).min())


def attractor_bounds(model: Model) -> tuple[float, float]:
    """Return the observed variable's range with as much again on either side. A node beyond has left the attractor."""
    if (observed := view(model).observed) in model.equations.angles:
        return -np.inf, np.inf
    values = attractor(model)[0, :, observed]
    margin = 10 * observed_size(model) if rests(model) else float(np.ptp(values))
    return float(values.min()) - margin, float(values.max()) + margin


def attractor_point(model: Model, seed: int) -> FloatArray:
    """Pick a point on the attractor."""
    return attractor(model)[0, np.random.default_rng([seed, 0]).integers(KEEP)]


@lru_cache(maxsize=16)
def attractor_range(model: Model, strands: int = STRANDS) -> FloatArray:
    """Return each variable's least and greatest value on the first ``strands``, in two rows."""
    orbits = attractor(model)[:strands]
    return np.array([orbits.min(axis=(0, 1)), orbits.max(axis=(0, 1))])


def pushed(points: FloatArray, push: FloatArray, orbit: FloatArray) -> FloatArray:
    """Move the points, but the other way where they would leave the range of the ``orbit``'s rows.

    The logistic map escapes from just outside it, and a population that nearly dies out would turn negative.
    """
    outside = (points + push < orbit.min(axis=0)) | (points + push > orbit.max(axis=0))
    return points + np.where(outside, -push, push)


def _stride(model: Model) -> int:
    return max(1, math.ceil(32 * profile(model).cycle / model.dt / KEEP)) if model.duration is None else 1


def _strands(model: Model, starts: FloatArray) -> FloatArray | None:
    batch = lone_nodes(model, model.dt, starts)
    batch.advance(SETTLE)
    orbits = batch.record(KEEP, _stride(model))[:, :, 0]
    return orbits if np.abs(orbits[:, -1]).max() < 1e100 else None


def _has_arrived(found: Profile, orbits: FloatArray) -> bool:
    """Whether every strand, from its first half on, moves as the profile's attractor does."""
    own = found.model.equations.bounded
    spread, size = orbits[:, : KEEP // 2 : 3].std(axis=1)[:, own], found.size[own]
    as_usual = np.where(found.look.moving[own], np.abs(spread / size - 1) < 0.25, spread < 1e-6 * size)
    near = np.abs(orbits[:, 0] - found.look.samples[len(found.look.samples) // 2 :].mean(axis=0))[:, own]
    reach = np.where(found.look.moving, np.ptp(found.look.samples, axis=0), 1e-3 * found.size)[own]
    return bool(as_usual.all() and (near <= 1.5 * reach).all())


@lru_cache(maxsize=64)
def _sizes(model: Model) -> FloatArray:
    found, equations = profile(model), model.equations
    sizes = attractor(model)[:, ::16].std(axis=(0, 1))
    for i in equations.angles:
        sizes[i] = _deviation(_places(model, i).reshape(-1, 2))
    for i in equations.turning:  # it has covered its circle, or would in a turning frame
        sizes[i] = sizes[i] if sizes[i] > 0.999 else 1.0
    # The samples may happen to match a cycle's period, and often do match a map's.
    agree = np.abs(sizes / found.size - 1) < 0.05 if model.discrete else sizes > 0.75 * found.size
    return np.where(found.look.moving & agree, sizes, found.size)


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


def _require_digits(model: Model, orbits: FloatArray) -> None:
    """Refuse an orbit that repeats exactly, although the smallest error would grow."""
    free = model.equations.free
    for strand in orbits[:, -256:]:
        repeats = np.flatnonzero((strand[:-1, free] == strand[-1, free]).all(axis=1))
        if not repeats.size:
            continue
        growth = np.eye(len(free))
        for jacobian in model.jacobians(strand[repeats[-1] : -1])[0]:
            growth = jacobian[np.ix_(free, free)] @ growth
        if np.abs(np.linalg.eigvals(np.nan_to_num(growth))).max() > 1.01:
            raise OutOfDigits(
                f"The orbit of {model.name!r} runs out of binary digits and sticks on an unstable cycle, where any "
                "nodes would look synchronized. Leave dither= out, or give it a small value such as 1e-14."
            )


def _too_large(found: Profile, symptom: str) -> ValueError:
    model = found.model
    advice = (
        "Leave dt out, or give the model a smaller dt" if model.fixed_dt else "Give the model a smaller dt"
    )
    return ValueError(f"The step dt = {model.dt:g} of {model.name!r} is too large: {symptom}. {advice}.")
