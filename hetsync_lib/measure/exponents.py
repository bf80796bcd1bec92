"""The nonlinear network's own Lyapunov exponents, with no linear theory and no nominal orbit."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from ..common.checks import FloatArray, whole
from ..common.estimates import Estimate, least_exponent, stretch_steps
from ..engine.kernels.batch import NetworkBatch
from ..engine.kernels.program import Program, Stepping
from ..engine.orbit import attractor_point, attractor_size
from ..engine.runs import network_program
from ..engine.starts import starting_state
from ..engine.stepping import count_steps, default_span, network_stepping
from ..systems.models.model import Model
from ..systems.node_table import NodeTable
from ..systems.system import System, checked_points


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
    orthonormal again every 4 steps of a map or 50 of a flow. Rounding hides an exponent that shrinks
    them more than a millionfold in that time. The result is NaN where the orbit escapes. ``sigma`` and
    ``epsilon`` broadcast; ``duration`` defaults to ten times a sweep's.
    """
    sigmas, epsilons = checked_points(system, sigma, epsilon)
    model, seed = system.model, whole("seed", seed)
    start = starting_state(system, seed)
    available = len(system.network) * len(model.equations.free)
    if (count := whole("count", count, 1)) > available:
        raise ValueError(f"The network has only {available} exponents; lower count.")
    program = network_program(system, network_stepping(system, sigmas, epsilons, start), seed)
    value, stderr = _benettin(
        model, program, sigmas.ravel(), system.table.at(epsilons), start, count, duration
    )
    return Estimate(value.reshape(*sigmas.shape, count), stderr.reshape(*sigmas.shape, count))


def network_rate(
    system: System,
    sigma: FloatArray,
    epsilon: FloatArray,
    start: FloatArray,
    duration: float | None,
    seed: int,
) -> Estimate:
    """Return the network's largest exponent after setting aside as many as a lone oscillator has non-negative ones.

    ``start`` is one state for all points, or one for each.
    """
    model, aside = system.model, common_exponents(system.model)
    stepping = network_stepping(system, sigma, epsilon, start.reshape(-1, len(model.start)))
    program = network_program(system, stepping, whole("seed", seed))
    value, stderr = _benettin(model, program, sigma, system.table.at(epsilon), start, aside + 1, duration)
    # Equal exponents come out in any order.
    pick = np.argsort(-value, axis=-1)[..., aside:]
    return Estimate(*(np.take_along_axis(part, pick, axis=-1)[..., 0] for part in (value, stderr)))


@lru_cache(maxsize=64)
def common_exponents(model: Model) -> int:
    """Count a lone oscillator's exponents that are not clearly negative: the directions of its own motion."""
    table = NodeTable.of(model)
    program = Program.build("network", model, Stepping(model.dt), table)
    start = attractor_point(model, 0)[None]
    value, stderr = _benettin(
        model, program, np.zeros(1), table.at(0), start, len(model.equations.free), None
    )
    return int((value > -3 * stderr - least_exponent(10 * default_span(model))).sum())


def _benettin(
    model: Model,
    program: Program,
    sigma: FloatArray,
    values: FloatArray,
    start: FloatArray,
    count: int,
    duration: float | None,
) -> Estimate:
    stride = 4 if model.discrete else 50
    interval, span = stride * program.stepping.dt, default_span(model)
    stretches = stretch_steps(count_steps("duration", duration, 10 * span, interval, 1))
    shape = start.shape[-2:]
    starts = np.broadcast_to(start, (len(sigma), *shape))
    copies = np.repeat(np.arange(len(sigma)), count + 1)
    batch = NetworkBatch(program, sigma[copies], values[copies], starts[copies])
    hair = 1e-8 * attractor_size(model).max()
    # Which columns of a flattened state may differ, and by how much a map reduces each.
    free = np.arange(np.prod(shape)).reshape(shape)[:, model.equations.free].ravel()
    period = np.full(shape, model.modulus or np.nan)
    if model.discrete:
        period[:, model.equations.angles] = 2 * np.pi
    period = period.ravel()[free]

    draws = np.random.default_rng([program.seed, 3]).normal(size=(1, len(free), count))
    directions = np.linalg.qr(draws).Q
    growth = np.zeros((len(sigma), count, len(stretches) + 1))
    states = batch.states.reshape(len(sigma), count + 1, -1)
    with np.errstate(all="ignore"):
        for stretch, rounds in enumerate([round(span / interval), *stretches]):
            for _ in range(rounds):
                states[:, 1:, free] = states[:, :1, free] + hair * directions.transpose(0, 2, 1)
                batch.states = states.reshape(-1, *shape)
                batch.advance(stride)
                states = batch.states.reshape(states.shape)
                apart = states[:, 1:, free] - states[:, :1, free]
                if model.discrete:
                    apart -= np.nan_to_num(period * np.round(apart / period))
                directions, factors = np.linalg.qr(np.nan_to_num(apart).transpose(0, 2, 1) / hair)
                growth[:, :, stretch] += np.log(np.abs(np.diagonal(factors, axis1=1, axis2=2)))
    estimate = Estimate.of_stretches(growth[:, :, 1:], np.array(stretches) * interval)
    escaped = batch.escaped()[:: count + 1, None]
    return Estimate(*(np.where(escaped, np.nan, part) for part in estimate))
