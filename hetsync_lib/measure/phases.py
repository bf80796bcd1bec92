"""Phases and mean frequencies: what a run must measure for them, and when they mean anything."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import sympy as sp

from ..common.checks import BoolArray, FloatArray, one_of
from ..engine.kernels.observables import Cycles, Observable, Order, Winding, cycle_levels
from ..engine.kernels.source import Phases
from ..engine.orbit import attractor
from ..engine.profile import observed_variable, profile
from ..engine.settling import crossings
from ..systems.models.model import Model

MEASURES = ("order", "frequencies")


def checked_measures(model: Model, measures: Sequence[str]) -> tuple[str, ...]:
    """Return the further measures of a sweep in their fixed order, refusing one that the model cannot give."""
    names = [measures] if isinstance(measures, str) else list(measures or ())
    for name in names:
        one_of("measure", name, MEASURES)
    if "order" in names and model.neutral_phase is None:
        raise ValueError(
            f"The order parameter needs a phase, and {model.name!r} has none. Give the model one, such as "
            'phase=sp.atan2(y, x). The "frequencies" need no formula.'
        )
    return tuple(name for name in MEASURES if name in names)


@lru_cache(maxsize=64)
def phases_of(model: Model) -> Phases:
    """Return how the kernel finds the model's frequencies. A map's angle keeps its turns if a turn in gives one out."""
    equations, phase = model.equations, model.neutral_phase
    updates = {equations.state[i]: equations.field[i] for i in equations.angles}
    if phase not in updates or not model.discrete:
        return Phases(phase, phase in updates)
    gained = sp.expand(updates[phase].subs(phase, phase + 2 * sp.pi) - updates[phase])
    return Phases(phase, not (model.modulus or model.sheds_digits) and gained == 2 * sp.pi)


def phase_observables(
    model: Model, measures: Sequence[str], dt: float, turned: bool = False
) -> list[Observable]:
    """Return the observables behind the ``measures``. If the model was ``turned``, its own rotation is taken off."""
    if not measures:
        return []
    if model.neutral_phase is not None:
        frame = np.polyfit(np.arange(64) * model.dt, _lone_phase(model)[:64], 1)[0] if turned else 0.0
        frequencies: Observable = Winding(dt, phases_of(model).unwrapped, frame)
    else:
        seen = attractor(model)[0, :, profile(model).observed]
        frequencies = Cycles(dt, (seen.min(), seen.mean(), seen.max()))
    return [each for each in (Order(), frequencies) if each.name in measures]


def locked(frequencies: FloatArray, model: Model, time: float) -> BoolArray:
    """Mark the points at which no node gained a cycle on another in that time. A count may be off by one."""
    allowed = 3 * np.pi if model.neutral_phase is None else 1.5 * np.pi
    with np.errstate(invalid="ignore"):  # escaped points are infinite
        return np.ptp(frequencies, axis=-1) * time < allowed


def cycle_doubt(model: Model) -> str:
    """Say why the model's cycles are ill defined, or return an empty string."""
    if not (symptom := _symptom(model)):
        return ""
    return (
        f"The cycles of {model.name!r} are ill defined: {symptom}. So it has no mean frequency. Give the model a "
        'phase= that advances steadily, or ask method="simulation" whether the nodes are in step.'
    )


@lru_cache(maxsize=64)
def _symptom(model: Model) -> str:
    found = profile(model)
    if phases_of(model).unwrapped or found.kind == "rest":
        return ""
    if model.neutral_phase is not None:
        phase = _lone_phase(model)
        forwards = phase * np.sign(phase[-1] - phase[0])
        if np.ptp(phase) < 4 * np.pi:
            return "its phase does not go round"
        return (
            "its phase turns back by over half a cycle at times"
            if (np.maximum.accumulate(forwards) - forwards).max() > np.pi
            else ""
        )
    if found.idle:
        return f"{observed_variable(model)} is idle"
    if found.kind != "chaos":
        return ""
    from scipy.signal import find_peaks  # slow to load

    seen = attractor(model)[0, :, found.observed]
    cycles = len(crossings(seen, *cycle_levels(seen.min(), seen.mean(), seen.max())))
    peaks = len(find_peaks(seen, prominence=np.ptp(seen) / 50)[0])
    if abs(peaks - cycles) <= 2 + cycles / 100:
        return ""
    return f"{observed_variable(model)} has {peaks / max(cycles, 1):.2g} peaks in a full swing, as in a double scroll"


def _lone_phase(model: Model) -> FloatArray:
    formula = sp.ImmutableMatrix([model.neutral_phase])
    return np.unwrap(model.equations.evaluate(formula, attractor(model)[0], model.values).ravel())
