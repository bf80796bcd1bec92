"""The one rule for "in step". Mismatched nodes never coincide, so it needs a bar."""

import numpy as np

from ..common.checks import BoolArray, FloatArray, positive
from ..engine.kernels.observables import Error, Motion, Observable
from ..engine.orbit import observed_size, rests, usual_swing
from ..engine.profile import profile, profile_if_any, view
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
    return tolerance * observed_size(model)


def highest_bar(model: Model, tolerance: float) -> float:
    """Return the error above which no motion makes the nodes count as in step."""
    bar = tolerated_error(model, tolerance)
    return np.inf if rests(model) and profile(model).can_rest else bar


def closeness(model: Model, duration: float, dt: float) -> tuple[Observable, ...]:
    """Return what a run of that ``duration``, in steps of ``dt``, must measure for :func:`in_step`."""
    found, on_circle = profile_if_any(model), view(model).observed in model.equations.angles
    # The motion is sampled every eighth step, which may be too seldom for an angle that turns fast.
    blurred = (
        found is not None and found.observed in model.equations.turning and abs(found.frequency) * dt > 0.25
    )
    return Error(), Motion(0.0 if blurred else usual_swing(model, duration), 2 if on_circle else 1)


def at_rest(motion: FloatArray, model: Model) -> BoolArray:
    """Mark the points whose nodes have stopped, unless they would move in a turning frame."""
    return (motion < AT_REST) & profile(model).can_rest


def in_step(error: FloatArray, motion: FloatArray, model: Model, tolerance: float = TOLERANCE) -> BoolArray:
    """Mark the points whose nodes move together. Where the motion is not known (NaN), the error alone decides.

    Faint motion has a small error even if the nodes ignore each other. So below half the usual motion the bar
    falls in proportion. If a lone oscillator rests, there is no usual motion, and the bar is a share of the nodes' own.
    """
    bar = tolerated_error(model, tolerance)
    if not profile(model).can_rest:
        return error < bar
    share = np.nan_to_num(motion, nan=1.0, posinf=1.0) if rests(model) else np.fmin(1, 2 * motion)
    return (error < bar * share) & ~at_rest(motion, model)
