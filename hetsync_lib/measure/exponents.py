"""The nonlinear network's own Lyapunov exponents, with no linear theory and no nominal orbit."""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from ..common.checks import FloatArray, whole
from ..common.estimates import Estimate, stretch_steps
from ..engine.doubts import jump_doubt
from ..engine.pace import network_span
from ..engine.profile import profile
from ..engine.runs import network_program
from ..engine.starts import starting_state
from ..engine.stepping import count_steps, network_stepping
from ..engine.twins import Twins
from ..systems.models.model import Model
from ..systems.system import System, checked_points

#: Between two orthonormalisations a difference may shrink by e to this power before rounding blurs it.
BLURRED = 11


def network_exponents(
    system: System,
    sigma: ArrayLike,
    epsilon: ArrayLike,
    count: int = 2,
    duration: float | None = None,
    seed: int = 0,
) -> Estimate:
    """Return the ``count`` largest Lyapunov exponents of the whole network, along a new last axis.

    Benettin's method: copies of the network start a hair apart, and their differences are made
    orthonormal again every 4 steps of a map or 50 of a flow, and more often where they shrink
    fast. The result is NaN where the orbit escapes. ``sigma`` and
    ``epsilon`` broadcast; ``duration`` defaults to ten times a sweep's.
    """
    sigmas, epsilons = checked_points(system, sigma, epsilon)
    model, seed = system.model, whole("seed", seed)
    start = starting_state(system, seed)
    available = len(system.network) * len(model.equations.free)
    if (count := whole("count", count, 1)) > available:
        raise ValueError(f"The network has only {available} exponents; lower count.")
    value, stderr = _benettin(
        system, sigmas.ravel(), epsilons.ravel(), start, count, duration, seed, exact=True
    )
    if doubt := jump_doubt(model):
        warnings.warn(doubt, stacklevel=2)
    return Estimate(value.reshape(*sigmas.shape, count), stderr.reshape(*sigmas.shape, count))


def network_rate(
    system: System,
    sigma: FloatArray,
    epsilon: FloatArray,
    start: FloatArray,
    duration: float | None,
    seed: int,
    exact: bool = True,
) -> Estimate:
    """Return the network's largest exponent after setting aside as many as a lone oscillator has non-negative ones.

    ``start`` is one state for all points, or one for each.
    Unless ``exact``, a very negative rate has only its sign right.
    """
    aside = common_exponents(system.model)
    value, stderr = _benettin(system, sigma, epsilon, start, aside + 1, duration, whole("seed", seed), exact)
    # Equal exponents come out in any order.
    pick = np.argsort(-value, axis=-1)[..., aside:]
    return Estimate(*(np.take_along_axis(part, pick, axis=-1)[..., 0] for part in (value, stderr)))


def common_exponents(model: Model) -> int:
    """Count a lone oscillator's exponents that are not clearly negative: the directions of its own motion."""
    spectrum = profile(model).spectrum
    return len(spectrum.growing) + spectrum.neutral


def _benettin(
    system: System,
    sigma: FloatArray,
    epsilon: FloatArray,
    start: FloatArray,
    count: int,
    duration: float | None,
    seed: int,
    exact: bool,
) -> Estimate:
    model, found = system.model, profile(system.model)
    stepping = network_stepping(
        system, sigma, epsilon, start.reshape(-1, len(model.start)), for_exponents=True, exact=exact
    )
    program, span = network_program(system, stepping, seed), network_span(system, epsilon, sigma)
    strides = [4, 1] if model.discrete else [50, 6]
    if not exact and found.kind != "chaos":  # nothing grows fast, and shrinking needs no precision
        strides = [max(strides[0], count_steps("duration", duration, 10 * span, 400 * stepping.dt, 1))]
    for stride in strides:
        interval, hair = stride * stepping.dt, found.hair.copy()
        hair[list(model.equations.turning)] += (
            1e-12 * abs(found.frequency) * interval
        )  # its rounding grows as it turns
        twins = Twins(model, program, sigma, system.table.at(epsilon), start, count, hair)
        twins.growth(round(max(span, (duration or 0) / 10) / interval), stride)
        stretches = stretch_steps(count_steps("duration", duration, 10 * span, interval, 1))
        growth = np.stack([twins.growth(rounds, stride) for rounds in stretches], axis=-1)
        estimate = Estimate.of_stretches(growth, np.array(stretches) * interval)
        if not exact or not (estimate.value[~twins.escaped] * interval < -BLURRED).any():
            break
    return Estimate(*(np.where(twins.escaped[:, None], np.nan, part) for part in estimate))
