"""An oscillator that was written in the frame that turns with it stands still. Its error is measured in another."""

from functools import lru_cache

import numpy as np
import sympy as sp

from ..systems.models.derivatives import derivative
from ..systems.models.model import Model
from ..systems.system import System
from .profile import Profile, profile_if_any


def turning(system: System) -> System:
    """Return the system in a frame in which its mean node moves. Its nodes' distances are the same in all."""
    model = turned(system.model)
    if model == system.model or system.parameter is None:  # unequal speeds would turn the frame unequally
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
        if speed := _turns_the_frame(found, symbol):
            raised = value + 1 / (speed * found.relaxation)
            return model.changed(parameters=model.parameters | {name: raised}, start=found.look.state)
    return model


def _turns_the_frame(found: Profile, parameter: sp.Symbol) -> float:
    """Return the rotation per unit of a parameter, if all it does is rotate every node and link alike; else 0."""
    model, equations = found.model, found.model.equations
    turn = sp.Matrix([derivative(f, parameter) for f in equations.field])
    slope = turn.jacobian(equations.state)
    if slope.has(*equations.state, parameter):
        return 0.0
    at_neighbour = turn.xreplace(dict(zip(equations.state, equations.neighbour, strict=True)))
    own, other = equations.link_slopes
    sides = [
        (equations.jacobian * turn, slope * sp.Matrix(equations.field)),
        (own * turn - other * at_neighbour, slope * sp.Matrix(equations.link_pulls)),
    ]
    # The symmetry must also hold for nodes whose parameters differ.
    generator = np.random.default_rng(0)
    states, others = found.look.state + found.size * generator.normal(size=(2, 16, len(found.size)))
    values = (np.array(model.values) * 1.1 + 0.1).tolist()
    for pair in sides:
        left, right = (equations.evaluate(sp.ImmutableMatrix(side), states, values, others) for side in pair)
        if not np.allclose(left, right, rtol=1e-6, atol=0):
            return 0.0
    rates = np.linalg.eigvals(equations.evaluate(sp.ImmutableMatrix(slope), states[:1], model.values)[0])
    return float(rates.imag.max())
