"""The curvature contribution function: second-order perturbation theory for one pair of modes."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..common.checks import ComplexArray, FloatArray, finite_array, number
from ..systems.models.model import Model
from .frozen import Frozen, freeze


class Response(NamedTuple):
    r"""How the critical eigenvalue of :math:`F - \zeta_i H` responds to mismatch; one row per :math:`\zeta_i`.

    It moves to :math:`\lambda + \epsilon\tilde\Delta_{ii} r + \epsilon^2 \sum_k \tilde\Delta_{ik}^2 u_k`.
    """

    eigenvalue: ComplexArray
    r: ComplexArray
    u: ComplexArray


def response(frozen: Frozen, zeta_i: NDArray[Any], zeta_k: NDArray[Any]) -> Response:
    r"""Return the response for ``zeta_i`` of shape ``(rows,)`` and ``zeta_k`` of shape ``(rows, modes)``.

    With left and right eigenvectors :math:`w, v` and :math:`A_k = F - \zeta_k H`, the paper's sum over
    the eigenvalues of block :math:`k` is the resolvent :math:`u_k = w B_k (\lambda - A_k)^{-1} B_i v`.
    Where :math:`\zeta_k = \zeta_i`, the critical eigenvalue itself is left out.
    """
    frozen = frozen.balanced
    values, vectors = np.linalg.eig(frozen.block(zeta_i))
    rows, critical = np.arange(len(zeta_i)), frozen.size(values).argmax(axis=1)
    eigenvalue = values[rows, critical].astype(complex)
    v, w = vectors[rows, :, critical][:, :, None], np.linalg.pinv(vectors)[rows, critical][:, None, :]
    pushed = frozen.push(zeta_i) @ v
    r = w @ pushed
    own = (zeta_k == zeta_i[:, None])[..., None, None]
    shifted = eigenvalue[:, None, None, None] * np.eye(len(frozen.F)) - frozen.block(zeta_k)
    shifted += np.where(own, (v @ w)[:, None], 0)
    source = pushed[:, None] - np.where(own, (r * v)[:, None], 0)
    # An eigenvalue that two blocks share belongs to a variable the coupling misses; it contributes nothing.
    singular = np.abs(np.linalg.det(shifted)) <= 1e-14 * np.prod(np.abs(shifted).max(axis=-1), axis=-1)
    reply = np.empty(source.shape, complex)
    reply[~singular] = np.linalg.solve(shifted[~singular], source[~singular])
    reply[singular] = np.linalg.pinv(shifted[singular]) @ source[singular]
    return Response(
        eigenvalue, r[:, 0, 0].astype(complex), (w[:, None] @ frozen.push(zeta_k) @ reply)[..., 0, 0]
    )


def coefficients(
    frozen: Frozen, eigenvalue: ComplexArray, first: ComplexArray, second: ComplexArray
) -> FloatArray:
    """Turn an eigenvalue's three Taylor coefficients into those of the critical value, stacked first."""
    if frozen.discrete:  # |λ + εa + ε²b|: turn λ onto the real axis, where sideways motion adds curvature
        size = np.abs(eigenvalue)
        turn = np.exp(-1j * np.angle(eigenvalue))
        sideways = (turn * first).imag ** 2 / (2 * np.where(size > 0, size, np.inf))
        eigenvalue, first, second = size + 0j, turn * first, turn * second + sideways
    return np.stack(np.broadcast_arrays(eigenvalue.real, first.real, second.real))


def contributions(frozen: Frozen, zeta_i: float, zeta_k: FloatArray) -> FloatArray:
    """Return U for one ``zeta_i`` and a flat array ``zeta_k``."""
    eigenvalue, r, u = response(frozen, np.array([zeta_i]), zeta_k[None])
    return coefficients(frozen, eigenvalue, np.where(zeta_k == zeta_i, r, 0), u[0])[2]


def curvature_contribution(
    model: Model, zeta_i: float, zeta_k: ArrayLike, mismatch: str = "frequency"
) -> FloatArray:
    """Return U in the shape of ``zeta_k``."""
    others = finite_array("zeta_k", zeta_k)
    values = contributions(freeze(model, mismatch), number("zeta_i", zeta_i), others.ravel())
    return values.reshape(others.shape)[()]
