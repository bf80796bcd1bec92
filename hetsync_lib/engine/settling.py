"""Follow a lone oscillator from its start to an attractor, knowing nothing of its units or its time scales."""

from typing import NamedTuple

import numpy as np

from ..common.checks import BoolArray, FloatArray
from ..systems.models.model import Model
from .lone import free_jacobians, local_rates, lone_nodes, periods, step_errors, whole_turns

#: The samples in one look at the orbit. Each look is four times as long as the last, from one step per sample.
SAMPLES = 8192
#: The steps per sample of the first look that can show the orbit to have settled, and of the last.
ENOUGH, LONGEST = 16, 1024
#: While settling, a step may err by these shares of a variable's range: at worst, and as a rule.
WORST, TYPICAL = 1e-3, 1e-6
#: The first step times the fastest rate. It is no round number, lest the samples keep time with a drive.
FIRST_STEP = 1 / np.pi**2
#: A variable is still if it moves by less than this share of the most that it has moved before.
STILL = 1e-8
#: An attractor must survive a disturbance of this share of its size.
KICK = 1e-3


class Escape(ValueError):
    """The lone oscillator has no attractor that its start leads to."""


class Look(NamedTuple):
    """A stretch of the orbit: its samples, and the step and the number of steps between them."""

    samples: FloatArray
    dt: float
    every: int
    moving: BoolArray  #: by variable; false for a clock
    spread: FloatArray  #: the standard deviation of each variable; for an angle, on the circle
    reach: FloatArray  #: the largest range that each variable has had so far
    settled: bool = False

    @property
    def state(self) -> FloatArray:
        return self.samples[-1]


def find_attractor(model: Model) -> tuple[Look, FloatArray]:
    """Settle, disturb and settle again, until the orbit comes back. Return a look at it, and each variable's size."""
    look = _settle(model, model.start, np.zeros(len(model.start)))
    for attempt in range(4):
        size = _sizes(model, look)
        again = _after_kick(model, look, size, attempt)
        went_away = ~look.moving & model.equations.bounded & (np.abs(again.state - look.state) > size / 10)
        if _alike(model, look, again, within=2) and not went_away.any():
            return look, size
        look = again
    return look._replace(settled=False), _sizes(model, look)


def levels(values: FloatArray) -> tuple[float, float]:
    """Return a low and a high level that a variable's cycles pass through, also if it is mostly flat."""
    mean, spread = values.mean(), values.std()
    return max(mean - spread / 2, (mean + values.min()) / 2), min(
        mean + spread / 2, (mean + values.max()) / 2
    )


def crossings(values: FloatArray, low: float, high: float) -> FloatArray:
    """Return when, in samples, a variable rises from ``low`` through ``high``. A wiggle does not count."""
    beyond = np.flatnonzero((values > high) | (values < low))
    rises = beyond[1:][np.diff((values[beyond] > high).astype(int)) > 0]
    return rises - (values[rises] - high) / (values[rises] - values[rises - 1])


def _settle(model: Model, state: FloatArray, reach: FloatArray) -> Look:
    fastest = np.abs(local_rates(model, state[None])).max()
    dt = 1.0 if model.discrete else FIRST_STEP / (fastest or 1.0)
    every, last = 1, None
    for _ in range(100):
        samples = _samples(model, dt, state, every)
        if not np.isfinite(samples).all():
            if model.discrete:
                break
            dt /= 4
            continue
        if np.abs(samples).max() > 1e100:
            break
        look = _look(model, np.vstack([state, samples]), dt, every, reach)
        factor = 1.0 if model.discrete else _step_factor(model, look)
        if factor < 1:
            dt *= max(0.8 * factor, 0.1)
            continue
        if not look.moving.any() or (last and every >= ENOUGH and _is_steady(model, last, look)):
            return look._replace(settled=True)
        if every == LONGEST:
            return look
        state, reach, last = look.state, look.reach, look
        if not model.discrete:
            state = state - whole_turns(state, periods(model))
        if factor > 3:
            dt *= min(factor / 2, 8)
        else:
            every *= 4
    raise Escape(
        f"The orbit of {model.name!r} escapes to infinity, or stops being a number, from start = "
        f"{model.start.tolist()}. Check the equations and parameters, or start nearer the attractor."
    )


def _samples(model: Model, dt: float, state: FloatArray, every: int) -> FloatArray:
    """Follow the orbit. A map takes some extra steps, or a period that divides ``every`` would look like rest."""
    node = lone_nodes(model, dt, state[None])
    if not model.discrete or every == 1:
        return node.record(SAMPLES - 1, every)[0, :, 0]
    parts = []
    for _ in range(SAMPLES // 16):
        parts.append(node.record(16, every)[0, :, 0])
        node.advance(1)
    return np.vstack(parts)[:-1]


def _look(model: Model, samples: FloatArray, dt: float, every: int, reach: FloatArray) -> Look:
    angles, late = list(model.equations.angles), samples[len(samples) // 2 :]
    reach = np.maximum(reach, np.ptp(samples, axis=0))
    reach[angles] = 2 * np.pi
    moving = np.ptp(late, axis=0) > np.maximum(STILL * reach, 1e-11 * np.abs(samples[-1]))
    moving[list(model.equations.clocks)] = False
    spread = late.std(axis=0)
    spread[angles] = np.exp(1j * late[:, angles]).std(axis=0)
    spread[list(model.equations.turning)] = 1.0
    return Look(late if not moving.any() else samples, dt, every, moving, spread, reach)


def _step_factor(model: Model, look: Look) -> float:
    """Return by how much the step could be longer, or must be shorter."""
    states, equations = np.vstack([look.samples[:32], look.samples[32::7]]), model.equations
    units = np.maximum(np.ptp(look.samples, axis=0), 1e-3 * look.reach)
    units = np.where(equations.bounded & (not equations.may_jump), units, look.reach)
    errors = step_errors(model, look.dt, states, units)
    excess = errors.max() / WORST
    if not equations.may_jump:  # sliding along a jump, every step errs
        excess = max(excess, np.median(errors) / TYPICAL)
    fastest = np.abs(local_rates(model, states[::4])).max()
    return min(max(excess, 1e-10) ** -0.2, 2 / (fastest * look.dt) if fastest else 1.0)


def _is_steady(model: Model, last: Look, look: Look) -> bool:
    """Whether two looks agree, and the second shows several cycles of each variable."""
    late = look.samples[SAMPLES // 2 :]
    for i in np.flatnonzero(look.moving):
        winds = i in model.equations.angles and np.ptp(late[:, i]) > 8 * np.pi
        cycles = len(crossings(late[:, i], *levels(late[:, i]))) >= 4
        if not (winds or cycles or i in model.equations.turning):
            return False
    return _alike(model, last, look, within=1.2)


def _alike(model: Model, first: Look, second: Look, within: float) -> bool:
    """Whether the same variables move, and by the same amounts up to a factor. A free angle only follows the others."""
    own = [i for i in model.equations.free if i not in model.equations.turning]
    if (first.moving[own] != second.moving[own]).any():
        return False
    moving = [i for i in own if first.moving[i]]
    with np.errstate(all="ignore"):
        # Spikes that fall between the samples make the spread erratic, but not the middle of the distribution.
        ratios = [first.spread / second.spread, _middle_range(first) / _middle_range(second)]
        return bool((np.abs(np.log(ratios)) < np.log(within)).any(axis=0)[moving].all())


def _middle_range(look: Look) -> FloatArray:
    return np.ptp(np.quantile(look.samples[len(look.samples) // 2 :], [0.1, 0.9], axis=0), axis=0)


def _after_kick(model: Model, look: Look, size: FloatArray, attempt: int) -> Look:
    """Push towards the middle of the range. A still variable goes up or, if the orbit then escapes, down."""
    inwards = np.where(look.moving & (look.state > look.samples.mean(axis=0)), -1, 1)
    kick = KICK * size * inwards * np.random.default_rng(attempt).uniform(0.5, 1, len(size))
    kick[list(model.equations.clocks)] = 0
    try:
        return _settle(model, look.state + kick, size)
    except Escape:
        return _settle(model, look.state + np.where(look.moving, kick, -kick), size)


def _sizes(model: Model, look: Look) -> FloatArray:
    """A moving variable's size is its spread. A still one's is how far it must go to matter."""
    free = model.equations.free
    size = np.where(look.moving, look.spread, np.where(model.equations.bounded, np.nan, 1.0))
    for i in np.flatnonzero(np.isnan(size)).tolist():
        size[i] = _linear_range(model, look.state, i)
    pace = np.abs(np.linalg.eigvals(_mean_slopes(model, look.samples))).max() or 1.0
    # A variable that enters linearly takes its size from those that it drives, or that drive it.
    for moved in [False] + [True] * len(free):
        # The still ones are moved for this: where one has died out, so have the slopes in which it is a factor.
        # But first their sizes are cut down where they stand, since a rounding error can make one enormous.
        shift = np.where(moved & ~look.moving, np.nan_to_num(size) / 3, 0)
        slopes = _mean_slopes(model, look.samples + shift)
        for k, i in enumerate(free):
            known = ~np.isnan(size[free]) & (np.array(free) != i)
            drives = (slopes[known, k] / size[free][known]).max(initial=0)
            driven = (slopes[k, known] * size[free][known]).max(initial=0)
            if moved and np.isnan(size[i]):
                size[i] = pace / drives if drives else driven / pace or np.nan
            elif not look.moving[i] and model.equations.bounded[i] and size[i] * drives > 1000 * pace:
                size[i] = pace / drives  # it matters to the others long before it changes the rates
    for fallback in (look.reach, np.abs(look.state), np.ones(len(size))):
        size = np.where(size > 0, size, fallback)
    return size


def _mean_slopes(model: Model, samples: FloatArray) -> FloatArray:
    return np.abs(free_jacobians(model, samples[::64])[0]).mean(axis=0)


def _linear_range(model: Model, state: FloatArray, variable: int) -> float:
    """Return how far one variable can move before the local rates change by a third, or NaN if they never do."""
    moves = np.repeat(2.0 ** np.arange(-80, 80), 2) * np.tile([1, -1], 160)
    rates = local_rates(model, state + np.outer([0, *moves], np.arange(len(state)) == variable))
    real = np.sort(rates.real, axis=1)
    usual = 1.0 if model.discrete else np.abs(real[0]).max() or np.abs(rates[0]).max()
    # A large turning rate blurs the real parts by its rounding error.
    changed = np.abs(real[1:] - real[0]).max(axis=1) > usual / 3 + 1e-6 * np.abs(rates[1:]).max(axis=1)
    return float(abs(moves[changed.argmax()])) if usual and changed.any() else np.nan
