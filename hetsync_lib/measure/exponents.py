"""The nonlinear network's own Lyapunov exponents, with no linear theory and no nominal orbit."""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from ..common.checks import FloatArray, whole
from ..common.estimates import Estimate, stretch_steps
from ..engine.doubts import jump_doubt
from ..engine.kernels.batch import NetworkBatch
from ..engine.pace import network_span
from ..engine.profile import profile
from ..engine.runs import network_program
from ..engine.starts import starting_state
from ..engine.stepping import count_steps, network_stepping
from ..engine.twins import Twins
from ..systems.models.model import Model
from ..systems.system import System, checked_points
from .equilibria import Equilibrium, may_settle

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
        system,
        sigmas.ravel(),
        system.table.at(epsilons.ravel()),
        epsilons.ravel(),
        start,
        count,
        duration,
        seed,
        exact=True,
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
    envelope: FloatArray | None = None,
) -> Estimate:
    """Return the network's largest exponent after setting aside as many as a lone oscillator has non-negative ones.

    ``start`` is one state for all points, or one for each.
    Unless ``exact``, a very negative rate has only its sign right.
    The step suits the ``envelope``, by default ``epsilon``.
    """
    aside, seed, values = common_exponents(system.model), whole("seed", seed), system.table.at(epsilon)
    starts = np.broadcast_to(start, (len(sigma), *start.shape[-2:]))
    bounds = epsilon if envelope is None else envelope
    rate, error = np.full(len(sigma), np.nan), np.zeros(len(sigma))
    if may_settle(system):
        rate = _settled_rates(system, sigma, values, bounds, starts, duration, aside)
    if (moving := np.flatnonzero(np.isnan(rate))).size:
        value, stderr = _benettin(
            system, sigma[moving], values[moving], bounds, starts[moving], aside + 1, duration, seed, exact
        )
        pick = (
            np.arange(len(moving)),
            np.argsort(-value, axis=-1)[:, aside],
        )  # equal exponents come in any order
        rate[moving], error[moving] = value[pick], stderr[pick]
    return Estimate(rate, error)


def _settled_rates(
    system: System,
    sigma: FloatArray,
    values: FloatArray,
    bounds: FloatArray,
    starts: FloatArray,
    duration: float | None,
    aside: int,
) -> FloatArray:
    """Run for ever longer, and return the exact rate of each point that settles. The others' is NaN."""
    stepping = network_stepping(system, sigma, bounds, starts[0])
    batch = NetworkBatch(network_program(system, stepping, 0), sigma, values, starts)
    steps = count_steps("duration", duration, 10 * network_span(system, bounds, sigma), stepping.dt, 1)
    rates, waiting = np.full(len(sigma), np.nan), np.arange(len(sigma))
    for share in (0.03, 0.2, 0.8):
        for chunk in batch.chunks(round(share * steps)):
            batch.advance(chunk)
        for point, state in zip(waiting, batch.states, strict=True):
            rates[point] = Equilibrium(system, sigma[point], values[point]).rate(state, aside)
        if not (unsettled := np.isnan(rates[waiting])).any():
            break
        batch.keep(unsettled)
        waiting = waiting[unsettled]
    return rates


def common_exponents(model: Model) -> int:
    """Count a lone oscillator's exponents that are not clearly negative: the directions of its own motion."""
    spectrum = profile(model).spectrum
    return len(spectrum.growing) + spectrum.neutral


def _benettin(
    system: System,
    sigma: FloatArray,
    values: FloatArray,
    bounds: FloatArray,
    start: FloatArray,
    count: int,
    duration: float | None,
    seed: int,
    exact: bool,
) -> Estimate:
    model, found = system.model, profile(system.model)
    stepping = network_stepping(
        system, sigma, bounds, start.reshape(-1, len(model.start)), for_exponents=True, exact=exact
    )
    program, span = network_program(system, stepping, seed), network_span(system, bounds, sigma)
    strides = [4, 1] if model.discrete else [50, 6]
    if not exact and found.kind != "chaos":  # nothing grows fast, and shrinking needs no precision
        strides = [max(strides[0], count_steps("duration", duration, 10 * span, 400 * stepping.dt, 1))]
    floor = -np.inf if exact else -BLURRED  # one round lost to rounding must not decide the sign
    for stride in strides:
        interval, hair = stride * stepping.dt, found.hair.copy()
        hair[list(model.equations.turning)] += (
            1e-12 * abs(found.frequency) * interval
        )  # its rounding grows as it turns
        twins = Twins(model, program, sigma, values, start, count, hair)
        twins.growth(round(max(span, (duration or 0) / 10) / interval), stride)
        stretches = stretch_steps(count_steps("duration", duration, 10 * span, interval, 1))
        growth = np.stack([twins.growth(rounds, stride, floor) for rounds in stretches], axis=-1)
        estimate = Estimate.of_stretches(growth, np.array(stretches) * interval)
        if not exact or not (estimate.value[~twins.escaped] * interval < -BLURRED).any():
            break
    return Estimate(*(np.where(twins.escaped[:, None], np.nan, part) for part in estimate))
