"""When a linear method is outside its range, in sentences that name the method to use instead."""

import warnings

import numpy as np

from ..common.checks import FloatArray
from ..common.noisy_edges import SPACING
from ..common.ranges import Boundary, Intervals, describe
from ..engine.pace import slip
from ..engine.profile import observed_variable, profile, profile_if_any
from ..measure.phases import phases_of
from ..systems.models.model import Model
from ..systems.system import System
from ..theory.along_orbit.window import lyapunov_window
from ..theory.boundaries import frozen_window
from ..theory.frozen import freezes_exactly

#: The frozen Jacobian counts as exact, or as a fair guide, if it misplaces no edge by more than this.
EXACT, FAIR = 0.01, 0.3

NOT_CLOSENESS = (
    'This is linear stability about the nominal orbit. method="simulation" measures being in step.'
)
SAMPLING_ONLY = (
    "The standard error covers sampling only, and not the method's approximations, which can be far larger."
)
TOO_SHORT = (
    "The duration is too short: identical nodes are chaotic, but did not part even uncoupled. Raise it. "
    "If that changes nothing, the chaos keeps to narrow bands, and only a lower tolerance can show the nodes part."
)
NARROW = (
    f"The scan's steps are {SPACING - 1:.0%}, so a narrower range, or a narrower gap in one, can be missed."
)
#: How the remark on a failed control begins.
UNCOUPLED = "Even uncoupled, the mismatched nodes pass the test"
#: How the remark on a gap that only long runs show begins.
GAPS = "The range has gaps that the scan's short runs missed"
#: How the remark on starts that disagree begins.
BY_START = "There is no sharp threshold"


def edge_error(true: Intervals, frozen: Intervals) -> float:
    """Return the frozen edges' largest relative error: ``inf`` if the windows differ in kind, NaN without edges."""
    ours, theirs = np.ravel(true), np.ravel(frozen)
    if ours.shape != theirs.shape:
        return np.inf
    finite = (ours > 0) & (ours < np.inf)
    if (finite != ((theirs > 0) & (theirs < np.inf))).any():
        return np.inf
    return float(np.abs(theirs[finite] / ours[finite] - 1).max()) if finite.any() else np.nan


def freezing_fault(model: Model) -> str:
    """Say why the model's Jacobian cannot be frozen, or return an empty string."""
    if model.freezable or freezes_exactly(model):
        return ""
    try:
        true = lyapunov_window(model)
    except ValueError as refusal:
        return f"Whether the Jacobian of {model.name!r} can be frozen could not be checked. {refusal}"
    frozen = frozen_window(model)
    error = edge_error(true, frozen)
    if error <= FAIR:
        return ""
    if np.isnan(error):
        finding = "varies along the orbit, and has no transition at which freezing it could be checked"
    else:
        shown = describe(true[:3], digits=3) + (" and more" if len(true) > 3 else "")
        finding = f"cannot be frozen: frozen, it is stable for {describe(frozen, digits=3)}, but in truth for {shown}"
    return f'The Jacobian of {model.name!r} {finding}. Use method="lyapunov".'


def orbit_fault(system: System, projected: bool = True) -> str:
    """Say why linearizing about the nominal orbit misjudges this mismatch, or return an empty string."""
    model = system.model
    if system.blind_spot:
        return system.blind_spot
    if model.freezable or is_chaotic(model) or (not projected and freezes_exactly(model)):
        return ""
    return (
        f"{model.name!r} is not chaotic, so mismatch can shift its orbit, make phases slip, stop it, or act through "
        'the mean. This method sees none of that. Use method="network" for the rate, and method="simulation" for '
        "the range in step."
    )


def is_chaotic(model: Model) -> bool:
    """Tell whether a lone oscillator's largest exponent is clearly positive. Without an attractor, assume so."""
    return (found := profile_if_any(model)) is None or found.kind == "chaos"


def still_moving(found: Boundary) -> str:
    """Name the measured edges that moved as the runs were made longer, or return an empty string."""
    moves = [
        f"the {name} edge at ε = {epsilon:.3g} by {edge.drift:+.0%}"
        for epsilon in found.epsilon
        for pair in found.edges(epsilon)
        for name, edge in zip(("lower", "upper"), pair, strict=True)
        if edge.drift
    ]
    if not moves:
        return ""
    return f"Still moving: runs four times as long moved {', '.join(moves)}. Raise duration to follow it."


def doubts(found: Boundary) -> list[str]:
    """Return the remarks on measured edges that are worth a warning."""
    return [still_moving(found), *failed_controls(found), *unreliable_ranges(found)]


def failing_inside(points: list[tuple[float, float]]) -> list[str]:
    """Name the (ε, σ) inside the ranges at which long runs failed, if there are any."""
    by_row: dict[float, list[str]] = {}
    for epsilon, sigma in points:
        by_row.setdefault(epsilon, []).append(f"{sigma:.3g}")
    places = [f"at ε = {epsilon:.3g} for σ = {', '.join(sigmas)}" for epsilon, sigmas in by_row.items()]
    return (
        [f"{GAPS}: longer ones fail {'; and '.join(places)}. Raise duration to find their edges."]
        if places
        else []
    )


def starts_disagree(edges: list[tuple[float, float, float]]) -> list[str]:
    """Name the edges, as (ε, least σ, greatest σ), that the starts put far apart, if there are any."""
    if not edges:
        return []
    places = [f"from σ = {low:.2g} to {high:.2g} at ε = {epsilon:.3g}" for epsilon, low, high in edges]
    return [
        f"{BY_START}: the outcome depends on the start {', and '.join(places)}. Another state may coexist with "
        "synchrony there, so do not rely on the mean. basin_stability gives the share of starts that end in step."
    ]


def unreliable_ranges(found: Boundary) -> list[str]:
    """Return the remarks of :func:`failing_inside` and :func:`starts_disagree`."""
    return [remark for remark in found.remarks if remark.startswith((GAPS, BY_START))]


def miscounted(model: Model, found: Boundary) -> str:
    """Say how a miscount of the cycles may have cut a locked range short, or return an empty string."""
    if model.discrete and model.neutral_phase is not None and not phases_of(model).unwrapped:
        return (
            "This map's phase is known only up to whole turns, so steps of about half a turn can be miscounted, and "
            "locked nodes then seem to slip. Write it as an angle, without Mod or a modulus."
        )
    if model.neutral_phase is not None or all(high == np.inf for row in found.intervals for _, high in row):
        return ""
    return (
        f"A gap or an upper end may be false: cycles are counted as full swings of {observed_variable(model)}, and the "
        "coupling can make some too small to count. Look at a trajectory there, or give the model a phase=."
    )


def failed_controls(found: Boundary) -> list[str]:
    """Return the remarks which say that the test did not measure synchrony."""
    return [remark for remark in found.remarks if remark.startswith((TOO_SHORT, UNCOUPLED))]


def why_uncoupled_pass(system: System, epsilon: float, resting: bool) -> str:
    """Say what holds uncoupled, mismatched nodes together."""
    model, found = system.model, profile(system.model)
    if resting:
        cause = "They are at rest."
    elif found.idle:
        cause = (
            f"The error is measured in {model.variables[found.observed]!r}, which is idle. Observe another."
        )
    elif model.equations.clocks and found.kind != "chaos":
        cause = "Their common drive holds them in step."
    elif found.kind == "chaos" or slip(system, epsilon):
        cause = "The runs are too short for them to part. Raise duration."
    else:
        cause = "The mismatch hardly changes their frequencies, so nodes that start together stay together."
    return f"{UNCOUPLED} at ε = {epsilon:.3g}, so it does not show what the coupling does. {cause}"


def why_not_finite(rates: FloatArray) -> str:
    """Give the cause of rates that are NaN or −∞, or return an empty string."""
    causes = {
        "NaN at {}: there the orbit escapes, or the field or its slope is not a number": np.isnan(rates),
        "−∞ at {}: there a deviation is wiped out completely, as in a superstable map": np.isneginf(rates),
    }
    found = [text.format(f"{at.sum()} of {at.size} points") for text, at in causes.items() if at.any()]
    return f"The rate is {'; and '.join(found)}." if found else ""


def warn(*faults: str) -> None:
    """Warn the caller of a public function of each fault that is not empty."""
    for fault in filter(None, faults):
        warnings.warn(fault, stacklevel=3)
