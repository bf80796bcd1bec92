"""Sentences that the first release's chapter 8 asks for. Today's chapter uses :class:`hetsync_lib.Report`."""

import numpy as np

from ..answers.diagnosis import AssumptionCheck, Synchronizability
from ..answers.effects import effect
from ..answers.stability import boundary
from ..common.checks import positive
from ..common.ranges import Boundary, describe
from ..measure.grid_edges import simulated_edge, synchronized
from ..measure.sweep import sweep
from ..systems.system import System
from ..theory.design import transitions
from ..theory.verdict import verdicts
from .study.budget import Budget
from .study.case import Case
from .study.explanation import leaders

_NO_SYNCHRONY = "Identical nodes cannot synchronize here, so there is no transition for a mismatch to move."


def simulation_obstacle(case: Case, answer: Synchronizability, minutes: float) -> str:
    """Say why the network is not simulated, or return an empty string."""
    if not answer:
        return _NO_SYNCHRONY
    try:
        needed = case.minutes + case.boundary_minutes("lyapunov", rows=3)
    except ValueError as error:  # too stiff for any step
        return f"The simulations and Lyapunov edges are left out. {error}"
    if not Budget(positive("minutes", minutes)).buy([needed], float):
        return (
            f"The simulations and Lyapunov edges are left out: they would take roughly {needed:,.0f} minutes on this "
            "machine. Raise minutes, or lower duration and resolution."
        )
    return ""


def theory_obstacle(system: System, answer: Synchronizability, check: AssumptionCheck) -> str:
    """Say why the second-order theory does not apply, or return an empty string."""
    if not answer:
        return _NO_SYNCHRONY
    if system.blind_spot:
        return system.blind_spot
    if not check.trustworthy:
        return f"The second-order theory is left out, because the frozen Jacobian is {check.grade} for this model."
    try:
        found = transitions(system.model, system.network)
    except ValueError as error:  # the spectrum does not fit in memory
        return f"The second-order theory is left out. {error}"
    if not found:
        return "With the Jacobian frozen this network has no transition, so there is none to expand."
    return ""


def lyapunov_edges(case: Case, epsilon: float) -> Boundary:
    """Return the Lyapunov edges, with standard errors, at 0, at ``epsilon`` and, if it is possible, at its negative."""
    rows = [size for size in (-epsilon, 0, epsilon) if size > case.system.epsilon_limits[0]]
    return boundary(case.system, rows, "lyapunov", duration=5 * case.duration, seed=case.seed, stderr=True)


def edge_shifts(edges: Boundary, epsilon: float) -> list[str]:
    """Compare the edges at ``epsilon`` with those at 0. A shift within two standard errors is not called."""
    before, after = edges.outer_edges(0), edges.outer_edges(epsilon)
    words = {"helps": "helps linear stability", "hurts": "hinders linear stability"}
    lines = []
    for side, name in enumerate(("lower", "upper")):
        if before and after and edges.stderr and not before[side].open:
            old, new = before[side], after[side]
            move = f"{new.sigma / old.sigma - 1:+.1%} ± {np.hypot(old.stderr, new.stderr) / old.sigma:.1%}"
            outcome = words.get(effect(old, new, side), "has no clear effect")
            lines.append(
                f"By Lyapunov exponents, ε = {epsilon:.3g} moves the {name} edge from σ = {old.sigma:.4g} to "
                f"{new.sigma:.4g} ({move} from sampling alone): this heterogeneity {outcome} there."
            )
    return lines or [
        f"Stable for {edges.describe(0)} at ε = 0, and for {edges.describe(epsilon)} at ε = {epsilon:.3g}."
    ]


def design_summary(best: System, transition: str) -> str:
    """Describe a designed pattern: its curvature and the nodes that it changes most."""
    c2 = next(verdict.positive.c2 for verdict in verdicts(best) if verdict.transition == transition)
    if c2 >= 0:
        return f"At the {transition} transition nothing helps at second order: at best c₂ = {abs(c2):.2g}."
    return f"At the {transition} transition the best pattern has c₂ = {c2:.3g}. It is largest at nodes {leaders(best)}."


def simulated_range(case: Case, epsilon: float) -> tuple[str, float]:
    """Simulate one row of the case's grid; return its synchronized range in words, and the median error there."""
    low, high = case.system.epsilon_limits
    if not low < epsilon < high:
        return "not simulated: a frequency would not be positive", np.nan
    row = sweep(case.system, case.sigma, epsilon, case.duration, case.duration, seed=case.seed)
    errors = row.error[synchronized(row, case.system.model)]
    words = describe(simulated_edge(row, case.system.model).intervals[0], "σ", digits=3)
    return words, float(np.median(errors)) if errors.size else np.nan
