"""The theory's part of a report: what applies to this system, and what it says."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ...answers.caveats import freezing_fault
from ...answers.second_order import expansion, optimal_mismatch, transitions
from ...answers.stability import stable_window
from ...common.checks import FloatArray
from ...common.ranges import transition_points, with_error
from ...systems.models.model import Model
from ...systems.system import System
from ...theory.along_orbit.window import coupling_scale


def zeta_grid(model: Model) -> FloatArray:
    """Return eigencouplings that frame the master stability function's zeros."""
    edges = transition_points(stable_window(model), extremes=(1, 1))
    if not edges:
        return np.linspace(0, 3 * coupling_scale(model), 64)
    return np.linspace(0, max(edges) * (1.3 if len(edges) > 1 else 2.5), 64)


def theory_method(model: Model) -> str:
    """Return the method by which second order can be done for this model."""
    return "lyapunov" if freezing_fault(model) else "eigenvalue"


@contextmanager
def spoken(sentences: list[str]) -> Iterator[None]:
    """Add the block's warnings, or its refusal, to ``sentences``."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            yield
        except ValueError as refusal:
            sentences.append(f"This is left out. {refusal}")
    sentences.extend(str(warning.message) for warning in caught if warning.category is UserWarning)


def design(system: System, transition: str) -> tuple[System | None, str]:
    """Return the pattern with the lowest curvature at one transition, if that is negative, and a sentence on it."""
    model, network, method = system.model, system.network, theory_method(system.model)
    delta = optimal_mismatch(model, network, system.mismatch, transition, method)
    best = System(model, network, delta, system.mismatch)
    terms = expansion(best, transitions(model, network, method)[transition], method=method)
    curvature = with_error(terms.c2 + 0.0, terms.stderr[2])
    where = f"At the {transition} transition"
    if terms.clear_terms[1] >= 0:
        return None, f"{where} no pattern clearly lowers the curvature: at best c₂ = {curvature}."
    return (
        best,
        f"{where} the best pattern has c₂ = {curvature}. The nodes that differ most are {leaders(best)}.",
    )


def leaders(system: System) -> str:
    """Name the four nodes that differ most."""
    order = np.argsort(-np.abs(system.delta))[:4]
    return ", ".join(f"{system.network.labels[i]} ({system.delta[i]:+.2f})" for i in order)
