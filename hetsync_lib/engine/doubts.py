"""What the profile says against trusting a run of this oscillator."""

from functools import lru_cache

import numpy as np

from ..systems.models.model import Model
from .frame import turned
from .pace import default_span
from .profile import Profile, profile_if_any


@lru_cache(maxsize=64)
def _doubts(model: Model) -> tuple[str, ...]:
    if model.freezable or (found := profile_if_any(turned(model))) is None:
        return ()
    return tuple(filter(None, [_unsettled(found) or _not_attracting(found), _idle(found), _too_stiff(found)]))


def run_doubts(model: Model) -> list[str]:
    """Return the reasons to doubt any measurement of the model."""
    return [doubt.replace("{model}", repr(model.name)) for doubt in _doubts(model)]


def jump_doubt(model: Model) -> str:
    """Say that exponents miss a flow's jumps, if its orbit crosses any."""
    if not model.equations.may_jump or (found := profile_if_any(model)) is None or not found.jumps:
        return ""
    return (
        f"The orbit of {model.name!r} crosses a jump of its field. Exponents and Jacobians leave out what the jump "
        'does to a deviation, so this result can be far off. Use method="simulation", or a steep tanh in its place.'
    )


def _unsettled(found: Profile) -> str:
    model, samples = found.model, found.look.samples
    if found.look.settled:
        return ""
    for i in np.flatnonzero(found.look.moving & model.equations.bounded):
        moves = np.diff([part.mean() for part in np.array_split(samples[:, i], 8)])
        if np.abs(moves - moves.mean()).max() < abs(moves.mean()) / 4:
            return (
                f"{model.variables[i]!r} grows steadily, so its attractor has no size and “in step” no meaning. "
                "If it is an angle, list it in the model's angles=."
            )
    return (
        "A lone {model} had not settled on an attractor when the search for one ended, so its size and the default "
        "durations are guesses. It may be at a bifurcation, or switch rarely. Check the result with a longer duration."
    )


def _not_attracting(found: Profile) -> str:
    equations, spectrum = found.model.equations, found.spectrum
    if found.kind == "rest" and spectrum.growing.size:
        return (
            "A lone {model} stays on an unstable equilibrium, so this answer is about that point and not about an "
            "attractor. Give the model a start away from it."
        )
    own_motion = len(equations.turning) + (found.cycle > 0)
    if found.timeless or found.model.discrete or spectrum.neutral <= own_motion:
        return ""
    if found.kind == "rest" and not found.can_rest:
        return (
            "A lone {model} rests, at one of a continuum of states, as an oscillator does in a frame that turns with "
            "it. So nodes that stand still together count as in step, and their error depends on where they stop. "
            "If so, write the model in a frame in which it turns."
        )
    if spectrum.decaying.size:  # a torus has as many neutral directions
        return ""
    return "Nothing draws a lone {model} back to its orbit after a disturbance, so every answer depends on its start."


def _idle(found: Profile) -> str:
    if not found.idle:
        return ""
    names = found.model.variables
    return (
        f"The error is measured in {names[found.observed]!r}, which is idle on the orbit, so it is small even for "
        f"nodes that ignore each other. Give the model observe={names[found.look.moving.argmax()]!r}."
    )


def _too_stiff(found: Profile) -> str:
    if found.model.duration is not None or default_span(found.model) >= 4 * found.cycle:
        return ""
    return (
        f"One cycle of {{model}} takes {found.cycle / found.model.dt:,.0f} steps, so a default run covers fewer than "
        f"four. Give a duration of {20 * found.cycle:.2g} or more."
    )
