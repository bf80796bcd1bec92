"""What the report says beyond "in step from a close start": when the phases lock, and what distant starts do."""

from dataclasses import replace

from ...answers.caveats import failed_controls, is_chaotic, miscounted
from ...answers.methods import Phase, Simulation
from ...common.ranges import Edge
from ...measure.basins import basin_stability
from ...measure.phases import cycle_doubt
from ...systems.models.model import Model
from ...systems.system import System


def phase_methods(model: Model, time: float, seed: int) -> list[Phase]:
    """Return the ways in which locking is measured: none without phases, and by following too if that is cheap."""
    if cycle_doubt(model) or (model.discrete and model.neutral_phase is None):
        return []
    close = Phase(time, seed)
    return [close] if is_chaotic(model) else [close, replace(close, start="follow")]


def phases(system: System, epsilon: float, methods: list[Phase]) -> list[str]:
    """Say where all mean frequencies agree, and whether a locked state holds on at a weaker coupling."""
    close = methods[0].boundary(system, epsilon)
    if failed_controls(close):
        return [
            "The mismatched nodes have the same mean frequency even uncoupled, so there is no threshold of locking."
        ]
    ranges = close.describe(epsilon).replace("*", " (still moving)")
    sentence = f"The mismatched nodes lock their phases, so that all mean frequencies agree, for {ranges}."
    if not close.edges(epsilon):
        sentence = (
            f"From a close start, the mismatched nodes lock their phases at no coupling. {close.remarks[0]}"
        )
    elif close.edges(epsilon)[-1][1].open and close.scanned:
        sentence += f" That was tested up to σ = {close.scanned[1]:.3g}."
    for method in methods[1:]:
        sentence += _hysteresis(close.edges(epsilon), method.boundary(system, epsilon).edges(epsilon))
    return [f"{sentence} {miscounted(system.model, close)}".rstrip()]


def _hysteresis(reached: list[tuple[Edge, Edge]], followed: list[tuple[Edge, Edge]]) -> str:
    """Say how much further down a followed state locks than one reached from a close start, if it clearly does."""
    if not followed:
        return ""
    lowest = followed[0][0]
    if reached and lowest.sigma >= 0.98 * reached[0][0].sigma - reached[0][0].doubt:
        return ""
    if len(reached) > 1 or len(followed) > 1:
        return (
            " Locking comes and goes with σ, so narrow ranges and gaps may be missing from that list. With the "
            f"coupling changed slowly, the lowest range found begins at σ = {lowest}."
        )
    return f" Once locked, they stay so down to σ = {lowest} if the coupling is lowered slowly."


def distant_starts(
    system: System, sigma: float, epsilon: float, method: Simulation, starts: int
) -> list[str]:
    """Say how often synchrony is reached from far away, at a coupling at which it is reached from close by."""
    share, _ = basin_stability(
        system, sigma, epsilon, starts, duration=method.duration, seed=method.seed, tolerance=method.tolerance
    )
    tally = f"{round(float(share) * starts)} of {starts} distant starts, with the nodes scattered over the attractor"
    if share < 0.5:
        return [
            f"At σ = {sigma:g} synchrony is stable but seldom reached: the mismatched nodes end in step from {tally}."
        ]
    if share < 0.9:
        return [f"At σ = {sigma:g} the start matters: the mismatched nodes end in step from only {tally}."]
    return [f"At σ = {sigma:g} the mismatched nodes also end in step from {tally}."]
