"""The paper's second-order theory: with the Jacobian frozen, as in the paper, or by Lyapunov exponents."""

from typing import Any

from numpy.typing import ArrayLike

from ..common.checks import FloatArray, finite_array, number, require_type
from ..systems.models.model import Model
from ..systems.network import as_network
from ..systems.system import System
from ..theory.design import named_edges
from ..theory.perturbation import Expansion
from ..theory.verdict import Verdict
from .caveats import orbit_fault, warn
from .methods import theory_named


def curvature_contribution(
    model: Model,
    zeta_i: float,
    zeta_k: ArrayLike,
    mismatch: str = "frequency",
    method: str = "eigenvalue",
    *,
    duration: float | None = None,
    seed: int = 0,
    stderr: bool = False,
) -> Any:
    r"""Return :math:`U(\zeta_i, \zeta_k)`, the weight of mode :math:`k` in :math:`c_2 = \sum_k \tilde\Delta_{ik}^2 U`.

    A negative :math:`U` makes synchrony more stable, at either transition. It has a pole as
    :math:`\zeta_k \to \zeta_i`; exactly at :math:`\zeta_k = \zeta_i` the result is the finite term
    :math:`k = i` of the sum. It has the shape of ``zeta_k``.

    ``method="lyapunov"`` freezes nothing. It ties the two modes along the true orbit, by 2% of the nominal value,
    and measures the change of their exponent over a ``duration`` of a million of a flow's steps by default. It is
    NaN where mode :math:`k` is the less stable one, and warns where noise or the pole spoils it. With
    ``stderr=True`` the result is an :class:`Estimate`.
    """
    require_type("model", model, Model)
    theory = theory_named(method, duration=duration, seed=seed)
    others = finite_array("zeta_k", zeta_k)
    found, faults = theory.contributions(model, mismatch, number("zeta_i", zeta_i), others.ravel())
    found = found.reshaped(others.shape)
    warn(*faults, *theory.model_faults(model))
    return found if stderr else found.value


def expansion(
    system: System,
    sigma: float,
    direction: int = +1,
    method: str = "eigenvalue",
    *,
    projected: bool = True,
    duration: float | None = None,
    seed: int = 0,
) -> Expansion:
    r"""Expand the critical value at ``sigma`` to second order, for ε with the sign of ``direction``.

    The critical value is the largest real part of the eigenvalues of :math:`\tilde M` for a flow, and
    their largest modulus for a map. Of a repeated eigenvalue's branches this is the one on top for small
    ε. A nearly repeated eigenvalue draws a warning, since it shrinks the range in which the result holds.
    ``projected=False`` adds the path through the mean, :math:`\Delta_{i0}^2\, U(\zeta_i, 0)`, which the paper drops.

    ``method="lyapunov"`` expands the largest Lyapunov exponent instead, for maps too, with the unfrozen
    :func:`curvature_contribution` and with standard errors. It needs a critical eigenvalue that is not repeated.
    """
    require_type("system", system, System)
    theory = theory_named(method, duration=duration, seed=seed, projected=projected)
    found, faults = theory.expansion(system, sigma, direction)
    warn(*faults, *theory.model_faults(system.model), orbit_fault(system, projected))
    return found


def transitions(model: Model, network: Any, method: str = "eigenvalue") -> dict[str, float]:
    """Return the σ of identical nodes' ``"lower"`` and ``"upper"`` transitions, where they have them."""
    theory = theory_named(method)
    found = named_edges(theory.ranges(model, as_network(network)))
    warn(*theory.model_faults(model))
    return found


def verdicts(system: System, method: str = "eigenvalue", *, projected: bool = True) -> list[Verdict]:
    """Return a :class:`Verdict` for each transition; none if identical nodes never synchronize.

    With a frozen Jacobian, a verdict says so wherever the projected and the full matrix disagree in sign.
    """
    require_type("system", system, System)
    theory = theory_named(method, projected=projected)
    found, faults = theory.verdicts(system)
    warn(*faults, *theory.model_faults(system.model), orbit_fault(system, projected))
    return found


def optimal_mismatch(
    model: Model,
    network: Any,
    mismatch: str = "frequency",
    transition: str = "lower",
    method: str = "eigenvalue",
    *,
    projected: bool = True,
    duration: float | None = None,
    seed: int = 0,
) -> FloatArray:
    r"""Return the δ with the lowest :math:`c_2` at the ``"lower"`` or ``"upper"`` transition.

    :math:`c_2 = \delta^\top K \delta` with :math:`K = \sum_k U(\zeta_i, \zeta_k)\, a_k a_k^\top` and
    :math:`a_k = v_i \circ v_k`, so the answer is the lowest eigenvector of :math:`K` on
    :math:`\sum\delta = 0`. Its sign makes :math:`c_1 \le 0`, so use it with :math:`\epsilon > 0`. Where
    :math:`c_1` vanishes, the sign is the one that higher orders favour. The other options are those of
    :func:`expansion`, which also gives the design's :math:`c_2` and its standard error.

    A repeated eigenvalue has no such form. There a seeded search lowers the worst branch, first and
    second order together, at ε of 1% to 9% of the nominal value; it finds a good δ, not surely the best.

    That is the best pattern for linear stability at a vanishing ε. At a large one it is often no better than a random
    pattern; :func:`design_mismatch` searches the real network there.
    """
    network = as_network(network)
    theory = theory_named(method, duration=duration, seed=seed, projected=projected)
    delta, faults = theory.design(model, network, mismatch, transition)
    warn(
        *faults, *theory.model_faults(model), orbit_fault(System(model, network, delta, mismatch), projected)
    )
    return delta
