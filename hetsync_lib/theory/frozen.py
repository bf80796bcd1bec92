"""The constant matrices F, H and B that stand in for a model's Jacobians."""

from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike, NDArray

from ..common.checks import FloatArray, require_type
from ..engine.orbit import attractor, attractor_if_any, units
from ..systems.models.equations import Equations
from ..systems.models.model import Model


@dataclass(frozen=True)
class Frozen:
    r"""A model's linearization: :math:`DF \approx F + \epsilon\delta_i B` and :math:`DH \approx H`.

    Attributes:
        F: The frozen Jacobian of the field.
        H: The frozen Jacobian of the coupling.
        B: The change of ``F`` with the mismatched parameter; ``None`` for a frequency mismatch.
        offset: :math:`\langle\ln|g|\rangle` for a map whose Jacobians are :math:`g(x) F` and
            :math:`g(x) H`, where nothing needs freezing; otherwise 0.
        discrete: Whether the model is a map.
        units: What makes the variables comparable, if they are not.
    """

    F: FloatArray
    H: FloatArray
    B: FloatArray | None
    offset: float
    discrete: bool
    units: FloatArray | None = None

    @cached_property
    def balanced(self) -> "Frozen":
        """The same in comparable units, as norms and eigenvectors need."""
        if self.units is None:
            return self
        ratio = self.units / self.units[:, None]
        B = None if self.B is None else self.B * ratio
        return replace(self, F=self.F * ratio, H=self.H * ratio, B=B, units=None)

    def block(self, zeta: ArrayLike) -> FloatArray:
        r"""Return :math:`F - \zeta H` for each :math:`\zeta`."""
        return self.F - np.asarray(zeta)[..., None, None] * self.H

    def push(self, zeta: ArrayLike) -> FloatArray:
        r"""Return what the mismatch multiplies in a mode: :math:`B`, or :math:`F - \zeta H` for frequencies."""
        block = self.block(zeta)
        return block if self.B is None else np.broadcast_to(self.B, block.shape)

    def size(self, eigenvalues: NDArray) -> FloatArray:
        """Return what decides stability: the modulus for a map, the real part for a flow. Rounding error is 0."""
        if self.discrete:
            return np.abs(eigenvalues)
        rounding = 1e-14 * np.abs(eigenvalues).max(axis=-1, keepdims=True)
        return np.where(np.abs(eigenvalues.real) < rounding, 0.0, eigenvalues.real)

    def critical(self, matrices: FloatArray) -> FloatArray:
        """Return the critical value :math:`c` of each matrix in a stack."""
        return self.size(np.linalg.eigvals(matrices)).max(axis=-1)

    def critical_beside_mean(self, matrices: FloatArray) -> FloatArray:
        """Return the critical value of each full matrix in a stack, which includes the mean."""
        return self.beside_mean(np.linalg.eigvals(matrices))

    def beside_mean(self, eigenvalues: NDArray) -> FloatArray:
        """Return the critical value after setting aside as many eigenvalues as are :attr:`undamped`."""
        return np.sort(self.size(eigenvalues), axis=-1)[..., -1 - self.undamped]

    @property
    def undamped(self) -> int:
        """How many of a lone oscillator's eigenvalues are unstable or neutral."""
        values = np.linalg.eigvals(self.F)
        return int((self.rate(self.size(values)) >= -1e-9 * np.abs(values).max()).sum())

    def rate(self, critical: ArrayLike) -> FloatArray:
        """Turn a critical value into a growth rate, which is negative where synchrony is stable."""
        with np.errstate(divide="ignore"):
            return np.log(np.maximum(critical, 0)) + self.offset if self.discrete else np.asarray(critical)

    def mode_rate(self, zeta: ArrayLike) -> FloatArray:
        """Return the master stability function."""
        return self.rate(self.critical(self.block(zeta)))

    @property
    def scale(self) -> float:
        """The eigencoupling at which the coupling rivals the field."""
        return float((np.linalg.norm(self.balanced.F, 2) or 1.0) / np.linalg.norm(self.balanced.H, 2))


@lru_cache(maxsize=64)
def freeze(model: Model, mismatch: str = "frequency") -> Frozen:
    """Return the model's :class:`Frozen` matrices: at ``model.frozen_at``, else averaged along the orbit."""
    require_type("model", model, Model)
    model.require_diffusive()
    equations, index = model.equations, model.mismatch_index(mismatch)
    matrices = [equations.jacobian, equations.coupling_jacobian]
    matrices += [] if index is None else [equations.sensitivity(equations.parameters[index])]
    factor = None if model.frozen_at is not None else _common_factor(equations)
    if model.frozen_at is not None:
        states = model.frozen_at[None]
    elif any(matrix.has(*equations.state) for matrix in matrices):
        states = attractor(model).reshape(-1, len(model.start))
    else:
        states = model.start[None]
    g = np.ones(len(states))
    if factor is not None:
        g = equations.evaluate(factor, states, model.values).ravel()
    # The least-squares fit of each Jacobian by g(x) times a constant: with g = 1, its mean.
    every = 1 + len(states) // 65_536
    weights = g[::every] / (g[::every] @ g[::every])
    means = (np.tensordot(weights, equations.evaluate(m, states[::every], model.values), 1) for m in matrices)
    F, H, *B = (mean[np.ix_(equations.free, equations.free)] for mean in means)
    if not all(np.isfinite(matrix).all() for matrix in (F, H, *B)) or not H.any():
        raise ValueError(
            f"The frozen Jacobians of {model.name!r} are not finite, or the coupling's is zero. "
            'Give the model another frozen_at=, or use method="lyapunov".'
        )
    entries = np.abs(F[F != 0])
    unit = (
        units(model)[equations.free] if entries.max(initial=0) > 1e3 * entries.min(initial=np.inf) else None
    )
    return Frozen(F, H, B[0] if B else None, float(np.log(np.abs(g[g != 0])).mean()), model.discrete, unit)


@lru_cache(maxsize=64)
def freezes_exactly(model: Model) -> bool:
    """Tell whether nothing is lost by freezing: the Jacobians are constant on the attractor, up to one factor."""
    equations = model.equations
    block = np.ix_(equations.free, equations.free)
    entries = [
        entry for m in (equations.jacobian, equations.coupling_jacobian) for entry in np.array(m)[block].flat
    ]
    if not any(entry.has(*equations.state) for entry in entries):
        return True
    if model.frozen_at is None and _common_factor(equations) is not None:
        return True
    if (orbits := attractor_if_any(model)) is None:
        return False
    frozen, along = freeze(model), model.jacobians(orbits[:, ::257])
    unit = units(model)[equations.free]
    ratio = unit / unit[:, None]
    return all(
        np.abs((stack[:, block[0], block[1]] - mean) * ratio).max() <= 1e-6 * np.abs(mean * ratio).max()
        for stack, mean in zip(along, (frozen.F, frozen.H), strict=True)
    )


@cache
def _common_factor(equations: Equations) -> sp.ImmutableMatrix | None:
    """Find a :math:`g(x)` that carries all the state dependence of a map's Jacobians."""
    factor = next((entry for entry in equations.coupling_jacobian if entry != 0), sp.S.One)
    if not equations.discrete or not factor.has(*equations.state):
        return None
    entries = [*equations.jacobian, *equations.coupling_jacobian]
    if any(sp.simplify(entry / factor).has(*equations.state) for entry in entries):
        return None
    return sp.ImmutableMatrix([factor])
