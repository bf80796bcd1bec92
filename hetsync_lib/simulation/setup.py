"""Turn a system and a user's settings into a kernel program, a step and a starting state."""

import numpy as np
from numpy.typing import ArrayLike

from ..checks import FloatArray, finite_array
from ..kernels.batch import Program
from ..models.model import Model
from ..orbit import attractor, attractor_point, attractor_size, choose_step, fastest_rate
from ..system import System

#: The default scatter of the nodes' starting states, as a fraction of the attractor's size.
SCATTER = 1e-3


def default_span(model: Model) -> float:
    """Return the default transient and duration: 20,000 of a flow's steps, or 2,000 of a map's."""
    return 2000 if model.discrete else 20_000 * model.dt


def starting_state(system: System, seed: int, initial: ArrayLike | None = None) -> FloatArray:
    """Return ``initial``, checked, or else a point on the attractor plus a small scatter."""
    model = system.model
    shape = (len(system.network), len(model.start))
    if initial is not None:
        state = finite_array("initial", initial)
        if state.shape != shape and (state.shape, shape[1]) != (shape[:1], 1):
            raise ValueError(f"initial must have shape {shape}, one row per node; got {state.shape}.")
        return state.reshape(shape)
    point, orbit = attractor_point(model, seed), attractor(model)[0]
    scatter = SCATTER * attractor_size(model) * np.random.default_rng([seed, 2]).normal(size=shape)
    # Scatter inwards at the attractor's rim: a map such as the logistic one escapes from just outside.
    outside = (point + scatter < orbit.min(axis=0)) | (point + scatter > orbit.max(axis=0))
    return point + np.where(outside, -scatter, scatter)


def network_step(
    system: System, sigma: ArrayLike, epsilon: ArrayLike, dt: float | None, states: FloatArray
) -> float:
    """Return a step that is stable at the strongest coupling, judged without the Laplacian's spectrum."""
    model, network = system.model, system.network
    if model.discrete:
        return choose_step(model, dt, 0, 0)
    extremes = np.outer([np.min(epsilon), np.max(epsilon)], system.delta)
    clocks = 1 + extremes if system.parameter is None else np.ones_like(extremes)
    # Power iteration bounds γ_max from below, the degrees bound it from above.
    vector = np.random.default_rng(0).normal(size=len(network))
    for _ in range(30):
        vector = network.sparse_laplacian @ (vector / np.linalg.norm(vector))
    bounds = (network.eigenvalue_bound, float(np.linalg.norm(vector)))
    most, least = (fastest_rate(model, float(np.max(sigma)) * gamma, states) for gamma in bounds)
    return choose_step(model, dt, most * clocks.max(), least * clocks.min(axis=1).max())


def network_program(system: System, dt: float, seed: int) -> Program:
    """Return the program that steps the nonlinear network."""
    return Program.build(
        "network",
        system.model,
        dt,
        matrix=system.network.adjacency,
        delta=system.delta,
        parameter=system.parameter,
        seed=seed,
    )
