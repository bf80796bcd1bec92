"""The pattern of mismatches that helps a transition most."""

from typing import Any, cast

import numpy as np
from numpy.typing import NDArray
from scipy import linalg

from ..common.checks import BoolArray, FloatArray, one_of
from ..common.ranges import Intervals
from ..systems.models.model import Model
from ..systems.network import Network, as_network
from ..systems.system import System, decompose_mismatch, random_mismatch
from .boundaries import frozen_ranges
from .curvature import contributions, response
from .frozen import Frozen, freeze
from .matrices import matrix_terms
from .perturbation import Eigenspace, critical_eigenvalue, mode_basis, require_simple

#: The search on a repeated eigenvalue judges a δ at these ε, as shares of the nominal frequency or parameter.
#: One size alone would reward patterns whose branches happen to collide just there.
TRIAL_SIZES = np.array([0.01, 0.03, 0.09])


def transitions(model: Model, network: Any) -> dict[str, float]:
    """Return the σ of identical nodes' ``"lower"`` and ``"upper"`` transitions, where the theory has them."""
    return named_edges(frozen_ranges(model, as_network(network)))


def named_edges(intervals: Intervals) -> dict[str, float]:
    """Return the ``"lower"`` and the ``"upper"`` end of some intervals, leaving out one that is open."""
    edges = {"lower": intervals[0][0], "upper": intervals[-1][1]} if intervals else {}
    return {name: sigma for name, sigma in edges.items() if 0 < sigma < np.inf}


def required_edge(model: Model, intervals: Intervals, transition: str) -> float:
    """Return the σ of one transition, refusing if identical nodes do not have it."""
    one_of("transition", transition, ("lower", "upper"))
    if (sigma := named_edges(intervals).get(transition)) is None:
        raise ValueError(
            f"{model.name!r} on this network has no {transition} transition: identical nodes are stable for σ in "
            f"{intervals or 'no range'}. Ask for the other transition, or change the network."
        )
    return sigma


def optimal_mismatch(
    model: Model, network: Any, mismatch: str = "frequency", transition: str = "lower", projected: bool = True
) -> FloatArray:
    """Return the δ with the lowest curvature at one transition, with the frozen Jacobian."""
    network = as_network(network)
    system = System(model, network, random_mismatch(len(network)), mismatch)
    sigma = required_edge(model, frozen_ranges(model, network), transition)
    frozen, gamma = freeze(model, mismatch).balanced, cast(float, critical_eigenvalue(system, sigma))
    gammas, left, modes = mode_basis(network, projected)
    if network.directed:
        require_simple(gammas, gamma)
    space, sizes = modes[:, gammas == gamma], TRIAL_SIZES * model.nominal_size(mismatch)
    if space.shape[1] > 1:
        return _search(frozen, modes, space, sigma * gamma, sigma * gammas, sizes)
    if network.directed:
        delta = _lowest_eigenvector(_directed_form(frozen, left, modes, sigma * gammas, gammas == gamma))
    else:
        delta = lowest_curvature(space * modes, contributions(frozen, sigma * gamma, sigma * gammas))
    slope = Eigenspace(System(model, network, delta, mismatch), gamma).branches(np.array([sigma]))[1, 0, 0]
    rounding = 1e-13 * np.linalg.norm(frozen.push(sigma * gamma))
    if abs(slope) <= rounding and not network.directed:
        slope = _asymmetry(frozen, network, delta, sigma, gamma, sizes[1])
    return -delta if slope > rounding else delta


def _asymmetry(
    frozen: Frozen, network: Network, delta: FloatArray, sigma: float, gamma: float, size: float
) -> float:
    """Return c(ε) - c(-ε), from the 40 modes nearest to the critical one."""
    near = np.argsort(np.abs(network.eigenvalues - gamma))[:40]
    modes = network.modes[:, near]
    terms = matrix_terms(frozen, np.diag(network.eigenvalues[near]), (modes.T * delta) @ modes)
    up, down = frozen.critical(np.tensordot([[1, sigma, e, sigma * e] for e in (size, -size)], terms, 1))
    return float(up - down)


def lowest_curvature(overlaps: FloatArray, weights: FloatArray) -> FloatArray:
    """Return the δ with the lowest sum of ``weights`` times its squared ``overlaps``, which are overwritten."""
    overlaps -= overlaps.mean(axis=0)  # confines K to Σδ = 0
    return _lowest_eigenvector((overlaps * weights) @ overlaps.T)


def _directed_form(
    frozen: Frozen, left: NDArray[Any], right: NDArray[Any], zetas: NDArray[Any], own: BoolArray
) -> FloatArray:
    """Return K on Σδ = 0 where the overlaps there and back differ, and are complex."""
    [eigenvalue], [r], [u] = response(frozen, zetas[own], zetas[None])
    there, back = (
        overlaps - overlaps.mean(axis=0) for overlaps in (left[:, own] * right, right[:, own] * left)
    )
    turn = np.exp(-1j * np.angle(eigenvalue)) if frozen.discrete else 1.0
    form = (turn * (there * u) @ back.T).real
    if frozen.discrete:  # sideways motion adds to an absolute value
        sideways = (turn * r * there[:, own]).imag
        form += sideways @ sideways.T / (2 * abs(eigenvalue))
    return (form + form.T) / 2


def _lowest_eigenvector(form: FloatArray) -> FloatArray:
    form += (2 * np.linalg.norm(form) or 1.0) / len(form)  # lifts the uniform vector out of the way
    vector = linalg.eigh(form.T, subset_by_index=(0, 0), overwrite_a=True, check_finite=False)[1][:, 0]
    leader = np.flatnonzero(np.abs(vector) > 0.999 * np.abs(vector).max())[0]
    return decompose_mismatch(vector * np.sign(vector[leader])).delta


def _search(
    frozen: Frozen, modes: FloatArray, space: FloatArray, zeta: float, zetas: FloatArray, sizes: FloatArray
) -> FloatArray:
    from scipy import optimize  # slow to load, and seldom needed

    nodes = len(modes)
    [eigenvalue], [r], [u] = response(frozen, np.array([zeta]), zetas[None])
    turn = np.exp(-1j * np.angle(eigenvalue)) if frozen.discrete else 1.0
    # The critical eigenvalue's shifts, over ε², are the eigenvalues of (r / ε) Δ̃ + Δ̃ u Δ̃ on the eigenspace.
    unit = (np.abs(u).max() + abs((turn * r).real) / sizes.max()) or 1.0
    first, u = turn * r / unit / sizes[:, None, None], turn * u[:, None] / unit

    def worst_branch(free: FloatArray) -> tuple[float, FloatArray]:
        """A smoothed maximum over the branches, summed over the sizes, and its gradient."""
        length = np.linalg.norm(free - free.mean())
        delta = (free - free.mean()) / length
        mixing = modes.T @ (delta[:, None] * space)
        values, right = np.linalg.eig(first * ((space.T * delta) @ space) + mixing.T @ (u * mixing))
        top = values.real.max(axis=1, keepdims=True)
        weights = np.exp((values.real - top) / softness)
        totals = weights.sum(axis=1, keepdims=True)
        blend = (right * (weights / totals)[:, None]) @ np.linalg.pinv(right)
        reply = space @ (first * blend).sum(axis=0).real + 2 * modes @ (u * mixing @ blend.sum(axis=0)).real
        gradient = (space * reply).sum(axis=1)
        gradient -= gradient.mean() + (gradient @ delta) * delta
        return (top + softness * np.log(totals)).sum(), gradient / length

    # The landscape has many local minima, so only the most promising of many draws are polished.
    softness, small = 1e-3 / nodes, nodes <= 100
    draws = [random_mismatch(nodes, seed) for seed in range(300 if small else 20)]
    starts = sorted(draws, key=lambda draw: worst_branch(draw)[0])[: 6 if small else 2]
    runs = [
        optimize.minimize(worst_branch, s, jac=True, method="L-BFGS-B", options={"maxfun": 150})
        for s in starts
    ]
    return decompose_mismatch(min(runs, key=lambda run: run.fun).x).delta
