"""The nonlinear network's own Lyapunov exponents, with no linear theory and no nominal orbit."""

import numpy as np
from numpy.typing import ArrayLike

from ..checks import whole
from ..kernels.batch import NetworkBatch
from ..orbit import attractor_size, count_steps
from ..system import System, checked_points
from .lyapunov import Estimate, stretch_steps
from .setup import default_span, network_program, network_step, starting_state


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
    model, (sigmas, epsilons) = system.model, checked_points(system, sigma, epsilon)
    start = starting_state(system, seed := whole("seed", seed))
    if (count := whole("count", count, 1)) > start.size:
        raise ValueError(f"The network has only {start.size} exponents; lower count.")
    dt, stride = network_step(system, sigmas, epsilons, None, start), 4 if model.discrete else 50
    stretches = stretch_steps(count_steps("duration", duration, 10 * default_span(model), dt * stride, 1))
    copies = np.repeat(sigmas, count + 1), np.repeat(epsilons, count + 1)
    batch, hair = (
        NetworkBatch(network_program(system, dt, seed), *copies, start),
        1e-8 * attractor_size(model).max(),
    )
    directions = np.linalg.qr(np.random.default_rng([seed, 3]).normal(size=(start.size, count)))[0][None]
    growth = np.zeros((sigmas.size, count, len(stretches) + 1))
    states = batch.states.reshape(sigmas.size, count + 1, -1)
    with np.errstate(all="ignore"):
        for stretch, rounds in enumerate([round(default_span(model) / dt / stride), *stretches]):
            for _ in range(rounds):
                states[:, 1:] = states[:, :1] + hair * directions.transpose(0, 2, 1)
                batch.states = states
                batch.advance(stride)
                states = batch.states.reshape(states.shape)
                apart = states[:, 1:] - states[:, :1]
                if model.modulus:
                    apart -= model.modulus * np.round(apart / model.modulus)
                directions, factors = np.linalg.qr(np.nan_to_num(apart).transpose(0, 2, 1) / hair)
                growth[:, :, stretch] += np.log(np.abs(np.diagonal(factors, axis1=1, axis2=2)))
    estimate = Estimate.of_stretches(growth[:, :, 1:], np.array(stretches) * stride * dt)
    escaped = batch.escaped()[:: count + 1, None]
    return Estimate(*(np.where(escaped, np.nan, part).reshape(*sigmas.shape, count) for part in estimate))
