"""The states from which a network is started."""

import numpy as np

from ..common.checks import FloatArray
from ..systems.system import NodeValues, System, node_values
from .orbit import attractor, attractor_if_any, attractor_point, attractor_range, attractor_size, pushed

#: The default scatter of the nodes' starting states, as a fraction of the attractor's size.
SCATTER = 1e-3


def starting_state(system: System, seed: int, initial: NodeValues | None = None) -> FloatArray:
    """Return ``initial``, checked, or else a point on the attractor plus a small scatter."""
    if initial is not None:
        return _checked_state(system, initial)
    model = system.model
    return pushed(attractor_point(model, seed), _scatter(system, seed), attractor_range(model, 1))


def distant_state(system: System, seed: int) -> FloatArray:
    """Put each node on a point of the attractor of its own, and at any angle. A drive keeps one time for all."""
    model, near = system.model, starting_state(system, seed)
    generator, equations = np.random.default_rng([seed, 4]), model.equations
    points = attractor(model).reshape(-1, len(model.start))
    drawn = points[generator.integers(len(points), size=len(near))]
    state = pushed(drawn, _scatter(system, seed), attractor_range(model))
    state[:, equations.angles] = generator.uniform(-np.pi, np.pi, (len(near), len(equations.angles)))
    state[:, equations.clocks] = near[:, equations.clocks]
    return state


def _scatter(system: System, seed: int) -> FloatArray:
    model = system.model
    shape = (len(system.network), len(model.start))
    scatter = SCATTER * attractor_size(model) * np.random.default_rng([seed, 2]).normal(size=shape)
    scatter[:, model.equations.clocks] = 0
    return scatter


def _checked_state(system: System, initial: NodeValues) -> FloatArray:
    model, nodes, state = system.model, len(system.network), node_values("initial", initial, system.network)
    if model.discrete:
        attractor_if_any(model)  # refuses a map that runs out of digits
    if state.shape == (nodes,) and model.written_size == 1:
        state = state[:, None]
    if model.time is not None and state.shape == (nodes, model.written_size):
        state = np.column_stack([state, np.zeros(nodes)])
    if state.shape != (nodes, len(model.start)):
        shape = (nodes, model.written_size)
        raise ValueError(f"initial must have shape {shape}, one row per node; got {state.shape}.")
    return state
