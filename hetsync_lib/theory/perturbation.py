"""The critical value to second order in ε, with repeated Laplacian eigenvalues split into branches."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..common.checks import FloatArray, number, require_type
from ..systems.network import Network
from ..systems.system import System, checked_sigma
from .curvature import coefficients, response
from .frozen import freeze

#: Laplacian eigenvalues closer than this fraction of their size draw a warning.
NEARLY_REPEATED = 0.01


@dataclass(frozen=True)
class Expansion:
    r""":math:`c(\epsilon) \approx c_0 + c_1\epsilon + c_2\epsilon^2`, for :math:`\epsilon` of one sign.

    Attributes:
        c0: The critical value of identical nodes.
        c1: The slope. Where the eigenvalue is repeated it depends on the sign of ε.
        c2: The curvature; negative helps.
        multiplicity: How often the critical Laplacian eigenvalue is repeated.
        radius: An estimate of the :math:`|\epsilon|` at which another mode mixes fully with the
            critical one. The expansion is good well below it.
        stderr: The standard errors of ``c0``, ``c1`` and ``c2``, if they come from Lyapunov exponents.
    """

    c0: float
    c1: float
    c2: float
    multiplicity: int
    radius: float
    stderr: tuple[float, float, float] = (0.0, 0.0, 0.0)

    @property
    def clear_terms(self) -> tuple[float, float]:
        """``c1`` and ``c2``, with 0 for one that is within two standard errors of it."""
        slope, curvature = (
            c if abs(c) > 2 * error else 0.0
            for c, error in zip((self.c1, self.c2), self.stderr[1:], strict=True)
        )
        return slope, curvature

    def __call__(self, epsilon: FloatArray) -> FloatArray:
        return self.c0 + self.c1 * epsilon + self.c2 * epsilon**2


class Eigenspace:
    r"""The modes that share one Laplacian eigenvalue, in the basis that diagonalises :math:`\tilde\Delta`.

    Each is a branch of the critical eigenvalue. Branches with the same first order are told apart by
    diagonalising the second order among them, so nothing depends on the eigenvectors LAPACK chose.
    """

    def __init__(self, system: System, gamma: complex | None, projected: bool = True) -> None:
        """``gamma=None`` takes all modes together, as they are at σ = 0."""
        system.require_linear()
        self.frozen = freeze(system.model, system.mismatch).balanced
        self.gammas, self.left, self.modes = mode_basis(system.network, projected)
        self.gamma = self.gammas[0] if gamma is None else gamma
        self.inside = np.full(len(self.gammas), True) if gamma is None else self.gammas == gamma
        mixing = (system.delta[:, None] * self.left[:, self.inside]).T @ self.modes
        if system.network.directed:
            require_simple(self.gammas, self.gamma)
            self.splits, self.mixing = mixing[0, self.inside], mixing
            self.returning = (system.delta[:, None] * self.modes[:, self.inside]).T @ self.left
        else:
            self.splits, rotation = np.linalg.eigh(mixing[:, self.inside])
            self.mixing = self.returning = rotation.T @ mixing
        everything = np.arange(len(self.splits))
        groups = np.split(everything, np.flatnonzero(np.diff(self.splits.real) > 1e-9) + 1)
        self._ties, self._everything = [group for group in groups if len(group) > 1], everything

    def branches(self, sigma: FloatArray) -> FloatArray:
        """Return c₀, c₁ and c₂ for each σ and branch, with shape ``(3, len(sigma), branches)``."""
        step = max(1, 500_000 // (len(self.gammas) * self.frozen.F.size))
        return np.concatenate(
            [self._branches(sigma[i : i + step]) for i in range(0, len(sigma), step)], axis=1
        )

    def critical(self, sigma: FloatArray, epsilon: FloatArray) -> FloatArray:
        """Return the largest branch at each point: branches can cross at a tiny ε."""
        distinct, index = np.unique(sigma, return_inverse=True)
        c0, c1, c2 = self.branches(distinct)[:, index]
        return (c0 + epsilon[:, None] * (c1 + epsilon[:, None] * c2)).max(axis=1)

    def _branches(self, sigma: FloatArray) -> FloatArray:
        eigenvalue, r, u = response(self.frozen, sigma * self.gamma, np.outer(sigma, self.gammas))
        second = u @ (self.mixing * self.returning).T
        unsplit = np.abs(r) <= 1e-9 * np.abs(self.frozen.push(sigma * self.gamma)).max(axis=(1, 2))
        if len(self.splits) > 1:
            for i in range(len(sigma)):
                for group in [self._everything] if unsplit[i] else self._ties:
                    second[i, group] = np.linalg.eigvals((self.mixing[group] * u[i]) @ self.mixing[group].T)
        return coefficients(self.frozen, eigenvalue[:, None], np.outer(r, self.splits), second)


def mode_basis(network: Network, projected: bool) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """Return the eigenvalues, and the left and right modes, that mismatch can mix. Unprojected, the mean comes last."""
    if projected:
        return network.eigenvalues, network.left_modes, network.modes
    uniform = np.full(len(network), len(network) ** -0.5)
    left = np.column_stack([network.left_modes, network.shares / uniform])
    return np.append(network.eigenvalues, 0.0), left, np.column_stack([network.modes, uniform])


def require_simple(gammas: NDArray[Any], gamma: complex) -> None:
    """Refuse a directed network's critical eigenvalue if it is repeated."""
    if np.isclose(gammas, gamma, rtol=1e-6, atol=0).sum() > 1:
        raise ValueError(
            "The critical eigenvalue of this directed network is repeated, and the expansion cannot split it. "
            'Use growth_rate or boundary with method="eigenvalue" or "lyapunov".'
        )


def critical_eigenvalue(system: System, sigma: float) -> complex | None:
    """Return the Laplacian eigenvalue whose mode is least stable, or ``None`` at σ = 0, where all are."""
    if not sigma:
        if system.network.directed:
            raise ValueError(
                "At σ = 0 all modes are equally critical; on a directed network give a positive sigma."
            )
        return None
    frozen, gammas = freeze(system.model, system.mismatch), system.network.eigenvalues
    return gammas[frozen.critical(frozen.block(sigma * gammas)).argmax()].item()


def expansion(system: System, sigma: float, direction: int = +1, projected: bool = True) -> Expansion:
    """Expand the branch that is on top for small ε with the sign of ``direction``."""
    require_type("system", system, System)
    sigma = number("sigma", checked_sigma(sigma))
    if direction not in (1, -1):
        raise ValueError(f"direction must be +1 or -1; got {direction!r}.")
    space = Eigenspace(system, critical_eigenvalue(system, sigma), projected)
    c0, c1, c2 = space.branches(np.array([sigma]))[:, 0]
    _, [r], [u] = response(space.frozen, np.array([sigma * space.gamma]), sigma * space.gammas[None])
    steepest = np.flatnonzero(direction * c1 >= (direction * c1).max() - 1e-6 * abs(r))
    top = steepest[c2[steepest].argmax()]
    radius = _radius(system, space, sigma, abs(r), np.abs(u))
    gaps = np.abs(space.gammas[~space.inside] / space.gamma - 1)
    if gaps.size and gaps.min() < NEARLY_REPEATED:
        warnings.warn(
            f"The critical Laplacian eigenvalue is nearly repeated (a gap of {gaps.min():.1e} of its size), so "
            f'the expansion holds only for |ε| well below {radius:.2g}. Beyond that use method="eigenvalue".',
            stacklevel=2,
        )
    # Rounding error, judged in the mismatch's own units, is reported as exactly zero.
    zeta = sigma * space.gamma
    push, block = np.linalg.norm(space.frozen.push(zeta)), np.linalg.norm(space.frozen.F) or 1.0
    slope = float(c1[top]) if abs(c1[top]) > 1e-11 * push else 0.0
    curvature = float(c2[top]) if abs(c2[top]) > 1e-11 * push**2 / block else 0.0
    return Expansion(float(c0[top]), slope, curvature, len(c0), radius)


def _radius(system: System, space: Eigenspace, sigma: float, slope: float, u: FloatArray) -> float:
    """Two levels a gap apart, drifting together at a rate d and mixing at q, meet at ε = gap / |d + 2iq|."""
    if space.inside.all():
        return np.inf
    gammas, first, group, count = np.unique(space.gammas, True, True, True)
    own, *others = np.linalg.eigvals(space.frozen.block(sigma * np.append(space.gamma, gammas)))
    gap = np.abs(np.array(others) - own[space.frozen.size(own).argmax()]).min(axis=1)
    own_shifts = np.einsum("n,nk,nk->k", system.delta, space.left, space.modes)
    shifts = (np.bincount(group, own_shifts.real) + 1j * np.bincount(group, own_shifts.imag)) / count
    drift = slope * np.abs(shifts[:, None] - space.splits[[0, -1]]).max(axis=1)
    mixing = np.bincount(group, np.abs(space.mixing * space.returning).sum(axis=0)) * u[first] * gap
    mixes = (gammas != space.gamma) & (gap > 0)
    with np.errstate(divide="ignore"):
        return float((gap[mixes] / np.sqrt(drift**2 + 4 * mixing)[mixes]).min(initial=np.inf))
