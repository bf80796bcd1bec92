"""Turning frames: the rotation that changes nothing, and a frame in which a standing oscillator moves."""

from functools import lru_cache
from itertools import combinations

import numpy as np
import sympy as sp

from ..systems.models.derivatives import derivative
from ..systems.models.equations import SPEED
from ..systems.models.model import Model
from ..systems.system import System
from .profile import profile, profile_if_any


def turning(system: System) -> System:
    """Return the system in a frame in which its mean node moves. Its nodes' distances are the same in all."""
    model = turned(system.model)
    if (
        model == system.model or SPEED in system.table.columns
    ):  # unequal speeds would turn the frame unequally
        return system
    return system.with_model(model)


@lru_cache(maxsize=64)
def turned(model: Model) -> Model:
    """Raise the frequency of a model that rests on a ring of equilibria. Any other is returned as it is."""
    found = None if model.freezable or model.discrete else profile_if_any(model)
    if (
        found is None
        or found.kind != "rest"
        or found.can_rest
        or model.equations.turning
        or not found.relaxation
    ):
        return model
    for (name, value), symbol in zip(model.parameters.items(), model.equations.parameters, strict=True):
        if speed := _symmetry(model, _by_parameter(model, symbol)):
            raised = value + 1 / (speed * found.relaxation)
            return model.changed(parameters=model.parameters | {name: raised}, start=found.look.state)
    return model


@lru_cache(maxsize=64)
def rotation(model: Model) -> sp.ImmutableMatrix | None:
    """Return the direction in which all nodes can be turned together without changing anything, if there is one."""
    equations, size = model.equations, len(model.start)
    if equations.turning:
        return sp.ImmutableMatrix(sp.eye(size)[:, equations.turning[0]])
    candidates = [_by_parameter(model, symbol) for symbol in equations.parameters]
    for i, j in combinations(equations.free, 2):
        plane = {i: -equations.state[j], j: equations.state[i]}
        candidates.append(sp.ImmutableMatrix([plane.get(k, 0) for k in range(size)]))
    return next((turn for turn in candidates if _symmetry(model, turn)), None)


def _by_parameter(model: Model, parameter: sp.Symbol) -> sp.ImmutableMatrix:
    return sp.ImmutableMatrix([derivative(f, parameter) for f in model.equations.field])


def _symmetry(model: Model, turn: sp.ImmutableMatrix) -> float:
    """Return the rate at which a motion rotates, if it is linear and turns every node and link alike; else 0."""
    found, equations = profile(model), model.equations
    slope = equations.gradient(turn)
    if slope.free_symbols or not (rate := np.linalg.eigvals(np.array(slope, dtype=float)).imag.max()):
        return 0.0
    at_neighbour = turn.xreplace(dict(zip(equations.state, equations.neighbour, strict=True)))
    own, other = equations.link_slopes
    sides = [
        (equations.jacobian * turn, slope * sp.ImmutableMatrix(equations.field)),
        (own * turn - other * at_neighbour, slope * sp.ImmutableMatrix(equations.link_pulls)),
    ]
    # The symmetry must also hold for nodes whose parameters differ.
    states, others = found.look.state + found.size * np.random.default_rng(0).normal(
        size=(2, 16, len(found.size))
    )
    values = np.array(model.values) * 1.1 + 0.1
    for pair in sides:
        left, right = (equations.evaluate(side, states, values, others) for side in pair)
        if not np.allclose(left, right, rtol=1e-6, atol=0):
            return 0.0
    return float(rate)
