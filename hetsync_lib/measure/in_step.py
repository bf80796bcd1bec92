"""The one rule for "in step". Mismatched nodes never coincide, so it needs a bar."""

import warnings

import numpy as np

from ..common.checks import BoolArray, FloatArray, positive
from ..engine.kernels.observables import Error, Motion, Observable
from ..engine.orbit import attractor_size, drifts, rests, usual_swing
from ..systems.models.model import Model

#: The default tolerance: E as a share of the attractor's size.
TOLERANCE = 0.25
#: Nodes are at rest if they move less than this share of what a lone oscillator does.
AT_REST = 0.01


def tolerated_error(model: Model, tolerance: float = TOLERANCE) -> float:
    """Return the error E below which nodes count as in step."""
    if positive("tolerance", tolerance) >= 1:
        raise ValueError(
            f"tolerance is a share of the attractor's size, and must be below 1; got {tolerance:g}."
        )
    if drifts(model):
        warnings.warn(
            f"{model.variables[0]!r} grows steadily, so its attractor has no size and “in step” no meaning. "
            "If it is an angle, list it in the model's angles=.",
            stacklevel=2,
        )
    return float(tolerance * attractor_size(model)[0])


def closeness(model: Model, duration: float) -> tuple[Observable, ...]:
    """Return what a run of that ``duration`` must measure for :func:`in_step`."""
    return Error(), Motion(usual_swing(model, duration), 2 if 0 in model.equations.angles else 1)


def in_step(error: FloatArray, motion: FloatArray, model: Model, tolerance: float = TOLERANCE) -> BoolArray:
    """Mark the points whose nodes move together. Where the motion is not known (NaN), the error alone decides.

    Faint motion has a small error even if the nodes ignore each other. So below half the usual motion the
    bar falls in proportion, and nodes that have stopped are not in step, unless a lone one stops too.
    """
    bar = tolerated_error(model, tolerance)
    if rests(model):
        return error < bar
    return (error < bar * np.fmin(1, 2 * motion)) & ~(motion < AT_REST)
