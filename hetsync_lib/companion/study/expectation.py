"""The error that a report's reader should expect at one coupling."""

import numpy as np

from ...answers.caveats import is_chaotic
from ...common.ranges import Boundary, with_error
from ...engine.doubts import jump_doubt
from ...engine.orbit import observed_size
from ...measure.result import SweepResult
from ...measure.sweep import sweep
from ...systems.system import System
from ...theory.along_orbit.prediction import predicted_error
from ...theory.along_orbit.window import identical_ranges
from .answer import main_range

#: The runs, from different starts, behind the error at one coupling.
REPEATS = 4


def typical_coupling(measured: Boundary, epsilon: float) -> float | None:
    """Return a coupling well above the threshold of the mismatched nodes, or else of identical ones."""
    sizes = [size for size in (epsilon, 0) if measured.edges(size)]
    if not sizes:
        return None
    lower, upper = main_range(measured, sizes[0])
    if lower.open:
        return None
    scanned = max(1.1 * lower.sigma, measured.scanned[1] if measured.scanned else np.inf)
    sigma = min(1.5 * lower.sigma, (lower.sigma + upper.sigma) / 2, scanned)
    return float(f"{sigma:.3g}")


def error_sentences(
    system: System, sigma: float, epsilon: float, span: float, seed: int, tolerance: float
) -> str:
    """Give the error with and without the mismatch, and the linear theory's where that applies."""
    model = system.model
    runs = [
        sweep(system, sigma, [0, epsilon], span, span, seed=seed + k, progress=False) for k in range(REPEATS)
    ]
    size = observed_size(model)
    text = f"with the mismatch {_outcome(runs, 1, size)}. Without it {_outcome(runs, 0, size)}."
    if _merged_by_rounding(system, sigma, runs):
        text += (
            " But identical nodes are unstable here, and stayed together only where rounding made them exactly equal,"
            " so their true error is larger."
        )
    is_linear = model.diffusive and not (jump_doubt(model) or system.linear_obstacle)
    if not is_linear or any(run.at_rest[1, 0] for run in runs):
        return text
    [[predicted]] = predicted_error(system, sigma, epsilon, duration=2 * span, seed=seed)
    if predicted >= tolerance * size:
        return text
    measured = np.mean([run.error[1, 0] for run in runs])
    ending = "." if abs(predicted - measured) < measured / 4 else ", so it is a poor guide here."
    return f"{text} Linear theory predicts E ≈ {predicted:.2g} with the mismatch{ending}"


def _merged_by_rounding(system: System, sigma: float, runs: list[SweepResult]) -> bool:
    """Unstable nodes can come closer for a while than floating point can tell, and then never part again."""
    model = system.model
    if not model.diffusive or system.node_parameters or not is_chaotic(model):
        return False
    if not any(run.error[0, 0] < 1e-14 * observed_size(model) and not run.at_rest[0, 0] for run in runs):
        return False
    return not any(low < sigma < high for low, high in identical_ranges(model, system.network))


def _outcome(runs: list[SweepResult], row: int, size: float) -> str:
    errors = np.array([run.error[row, 0] for run in runs])
    if escapes := int(np.isinf(errors).sum()):
        return f"the orbit escapes to infinity in {escapes} of {len(runs)} runs"
    if resting := sum(bool(run.at_rest[row, 0]) for run in runs):
        return f"the nodes are at rest in {resting} of {len(runs)} runs"
    if errors.max() < 1e-3 * size:
        return "the error is under a thousandth of the attractor's size"
    error = with_error(errors.mean(), max(errors.std(ddof=1) / len(runs) ** 0.5, 1e-2 * errors.mean()))
    share = errors.mean() / size
    text = f"the error is E = {error}, or {share:.{1 if share < 0.02 else 0}%} of the attractor's size"
    motion = np.mean([run.motion[row, 0] for run in runs])
    if motion < 0.5 and runs[0].settings["can_rest"]:
        text += f", but the nodes swing by only {motion:.0%} of the usual"
    return text
