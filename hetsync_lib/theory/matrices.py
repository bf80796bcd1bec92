"""The transverse matrix M̃ and its exact eigenvalues."""

import numpy as np

from ..common.checks import FloatArray, memory_limit, number, require_memory
from ..systems.network import Network
from ..systems.system import NodeValues, System, checked_sigma, node_values
from .frozen import Frozen, freeze


def project_mismatch(network: Network, delta: NodeValues) -> FloatArray:
    r"""Return :math:`\tilde\Delta = \tilde V^\top \mathrm{diag}(\delta) \tilde V`, which couples the modes.

    On a directed network the left eigenvectors stand on the left, and the result is complex.
    """
    return network.left_modes.T @ (node_values("delta", delta, network)[:, None] * network.modes)


def transverse_matrix(system: System, sigma: float, epsilon: float, projected: bool = True) -> FloatArray:
    r"""Return :math:`\tilde M = \tilde M_0 + \epsilon \tilde M_1`.

    :math:`\tilde M_0 = I \otimes F - \sigma\Gamma \otimes H`, and :math:`\tilde M_1` is
    :math:`\tilde\Delta \otimes B` for a parameter or :math:`(\tilde\Delta \otimes I)\tilde M_0` for frequencies.
    With ``projected=False`` the result is the full matrix on all :math:`N` nodes, which keeps the
    coupling to the mean.
    """
    sigma, epsilon = number("sigma", checked_sigma(sigma)), number("epsilon", system.checked_epsilon(epsilon))
    system.require_linear()
    constant, by_sigma, by_epsilon, by_both = _terms(system, freeze(system.model, system.mismatch), projected)
    return constant + sigma * by_sigma + epsilon * (by_epsilon + sigma * by_both)


def exact_rate(system: System, sigma: FloatArray, epsilon: FloatArray, projected: bool = True) -> FloatArray:
    """Return the growth rate from the eigenvalues of M̃, at equally long arrays of σ and ε."""
    system.require_linear()
    frozen = freeze(system.model, system.mismatch)
    pick = frozen.critical if projected else frozen.critical_beside_mean
    critical, mixed = np.empty(len(sigma)), np.flatnonzero(epsilon)
    if mixed.size:
        terms = _terms(system, frozen.balanced, projected)
        weights = np.stack([np.ones_like(sigma), sigma, epsilon, sigma * epsilon], axis=-1)
        step = max(1, 2_000_000 // terms[0].size)
        for part in np.split(mixed, range(step, mixed.size, step)):
            critical[part] = pick(np.tensordot(weights[part], terms, 1))
    for i in np.flatnonzero(epsilon == 0):  # the matrix falls apart into one block for each mode
        gammas = system.network.eigenvalues if projected else np.append(0, system.network.eigenvalues)
        values = np.linalg.eigvals(frozen.block(sigma[i] * gammas)).ravel()
        critical[i] = frozen.size(values).max() if projected else frozen.beside_mean(values)
    return frozen.rate(critical)


def require_matrix(system: System) -> None:
    """Refuse at once a system whose M̃ would not fit in memory."""
    nodes = len(system.network)
    cheaper = '"perturbation" or "lyapunov"' if 32 * nodes**2 <= memory_limit() else '"lyapunov"'
    require_memory(
        7 * (nodes * len(system.model.start)) ** 2, f"M̃ for {nodes} nodes", f"Use method={cheaper}"
    )


def _terms(system: System, frozen: Frozen, projected: bool) -> FloatArray:
    require_matrix(system)
    network = system.network
    if projected:
        return matrix_terms(frozen, *network.transverse_terms(system.delta))
    return matrix_terms(frozen, network.laplacian, np.diag(system.delta))


def matrix_terms(frozen: Frozen, laplacian: FloatArray, mixing: FloatArray) -> FloatArray:
    """Return the matrices that 1, σ, ε and σε multiply, given the Laplacian and diag(δ) in any one basis."""
    push, pull = (frozen.F, frozen.H) if frozen.B is None else (frozen.B, 0 * frozen.H)
    left = [np.eye(len(mixing)), -laplacian, mixing, -mixing @ laplacian]
    terms = np.empty((4, *[len(mixing) * len(frozen.F)] * 2))
    for term, outer, inner in zip(terms, left, (frozen.F, frozen.H, push, pull), strict=True):
        term[:] = np.kron(outer, inner)
    return terms
