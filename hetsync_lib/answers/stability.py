"""Where synchrony is stable and where the nodes are in step, by every method."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..common.checks import finite_array, number, require_type
from ..common.ranges import Boundary, Ranges, transition_points
from ..measure.in_step import TOLERANCE
from ..systems.models.model import Model
from ..systems.network import as_network
from ..systems.system import System, checked_points
from ..theory.along_orbit.window import coupling_scale
from .caveats import SAMPLING_ONLY, doubts, warn, why_not_finite
from .methods import METHODS, method_named, theory_named


def master_stability(
    model: Model,
    zeta: ArrayLike,
    method: str = "lyapunov",
    *,
    duration: float | None = None,
    seed: int = 0,
    stderr: bool = False,
) -> Any:
    r"""Return the growth rate of :math:`\dot w = (DF - \zeta DH) w`; negative is stable.

    ``zeta`` may be complex, as on a directed network. ``method="lyapunov"`` follows the orbit and ``"eigenvalue"``
    freezes the Jacobian. For the opto-electronic map, the paper's :math:`\Psi(s)` is this at
    :math:`\zeta = \beta - s`. The other options are those of :func:`growth_rate`.
    """
    require_type("model", model, Model)
    theory = theory_named(method, duration=duration, seed=seed)
    zetas: Any = finite_array("zeta", np.real(zeta) if np.iscomplexobj(zeta) else zeta)  # type: ignore[arg-type]
    if np.iscomplexobj(zeta):
        zetas = zetas + 1j * finite_array("zeta", np.imag(zeta))  # type: ignore[arg-type]
    found = theory.master_stability(model, zetas.ravel()).reshaped(zetas.shape)
    warn(*theory.model_faults(model), why_not_finite(found.value))
    return found if stderr else found.value


def growth_rate(
    system: System,
    sigma: ArrayLike,
    epsilon: ArrayLike,
    method: str = "eigenvalue",
    *,
    duration: float | None = None,
    seed: int = 0,
    stderr: bool = False,
    projected: bool = True,
    start: str = "close",
) -> Any:
    r"""Return the growth rate of deviations from synchrony; negative is stable.

    With a frozen Jacobian it is the critical value :math:`c` for a flow, :math:`\ln c` for a map, and
    :math:`\ln c + \langle\ln|F'|\rangle` for maps like the opto-electronic one.

    Args:
        system: The network.
        sigma: Coupling strengths.
        epsilon: Mismatch sizes, which broadcast against ``sigma``.
        method: ``"eigenvalue"`` for the eigenvalues of :math:`\tilde M`; ``"perturbation"`` for their
            second-order expansion; ``"lyapunov"`` for the largest exponent of :math:`\tilde M` with the true
            Jacobian along the nominal orbit; or ``"network"`` for the nonlinear network's largest exponent, after
            setting aside as many as a lone oscillator has non-negative ones. That is negative when a
            disturbance between the nodes dies out, zero when their phases slip, and NaN when they escape. Where the
            network settles to an equilibrium, up to a common rotation, it is exact.
        duration: The averaging time; by default twenty times a sweep's (fifty for a map), and for
            ``"network"`` ten times.
        seed: Picks the orbit.
        stderr: Return an :class:`Estimate`, whose standard error comes from 20 stretches of the orbit.
            It is zero for the frozen methods.
        projected: If false, the frozen methods keep the path through the mean, which the paper drops. The full
            matrix's leading eigenvalues are then set aside, as many as a lone oscillator has unstable or neutral ones.
        start: For ``"network"``, as in :func:`stable_intervals`.
    """
    chosen = method_named(
        method, (*METHODS, "network"), duration=duration, seed=seed, projected=projected, start=start
    )
    sigmas, epsilons = checked_points(system, sigma, epsilon)
    remarks = [SAMPLING_ONLY] if chosen.is_approximate(epsilons) else []
    found = chosen.rate(system, sigmas.ravel(), epsilons.ravel()).reshaped(sigmas.shape, *remarks)
    warn(*chosen.faults(system, epsilons), why_not_finite(found.value))
    return found if stderr else found.value


def boundary(
    system: System,
    epsilon: ArrayLike,
    method: str = "eigenvalue",
    *,
    duration: float | None = None,
    seed: int = 0,
    stderr: bool = False,
    projected: bool = True,
    tolerance: float = TOLERANCE,
    start: str = "close",
) -> Boundary:
    """Return :func:`stable_intervals` for many ε at once, which is much faster than one by one."""
    chosen = method_named(
        method,
        duration=duration,
        seed=seed,
        stderr=stderr,
        projected=projected,
        tolerance=tolerance,
        start=start,
    )
    found = chosen.boundary(system, epsilon)
    warn(*chosen.faults(system, found.epsilon), *doubts(found))
    return found


def stable_intervals(
    system: System,
    epsilon: float,
    method: str = "eigenvalue",
    *,
    duration: float | None = None,
    seed: int = 0,
    stderr: bool = False,
    projected: bool = True,
    tolerance: float = TOLERANCE,
    start: str = "close",
) -> Any:
    """Return the ranges ``[(sigma_min, sigma_max)]`` of synchrony, with ``inf`` if unbounded.

    With a method of :func:`growth_rate`, whose options these are, they are where that rate is negative. Two more
    methods ask where the nodes are *in step*: moving, with an error under ``tolerance`` times the attractor's size.
    ``"prediction"`` answers by :func:`predicted_error`. ``"simulation"`` measures it on the nonlinear network, from
    eight starting states, with a transient and a ``duration`` of ten times a sweep's; it warns of an edge that is
    still moving with the duration.

    ``"phase"`` measures, in the same way, where the nodes move and all their mean frequencies agree.

    The measured methods ``start`` ``"close"`` to synchrony, or at ``"random"`` points of the attractor. Or they
    ``"follow"`` a state that has passed the test, slowly along σ. The last two together show hysteresis.

    With ``stderr=True`` the result is a pair: the intervals, and their standard errors in the same form.
    """
    chosen = method_named(
        method,
        duration=duration,
        seed=seed,
        stderr=stderr,
        projected=projected,
        tolerance=tolerance,
        start=start,
    )
    found = chosen.boundary(system, number("epsilon", epsilon))
    warn(*chosen.faults(system, found.epsilon), *doubts(found))
    ranges = Ranges(found.intervals[0], found.remarks)
    return (ranges, found.stderr[0]) if stderr and found.stderr else ranges


def find_boundary(system: System, epsilon: ArrayLike, method: str, **options: Any) -> Boundary:
    """Return :func:`boundary` without its warnings, for callers that show the caveats themselves."""
    return method_named(method, **options).boundary(system, epsilon)


def stable_window(model: Model, method: str = "lyapunov") -> Ranges:
    """Return the ranges of ζ in which :func:`master_stability` is negative, with ``inf`` if unbounded.

    The result's ``remarks``, which it prints, say how far and how finely ζ was scanned, and where the rate could
    not be told from zero. No edge is placed inside such a stretch unless the signs on its two sides differ.
    """
    require_type("model", model, Model)
    theory = theory_named(method)
    window = theory.window(model)
    warn(*theory.model_faults(model))
    return Ranges(window, window.remarks)


def sigma_range(model: Model, network: Any, method: str = "eigenvalue") -> tuple[float, float]:
    """Suggest a range of σ that frames identical nodes' transitions, from the network's spectrum."""
    network = as_network(network)
    window = stable_window(model, method) if model.diffusive else Ranges()
    edges = transition_points(window, network.extremes) or [coupling_scale(model) / network.extremes[1]]
    if len(edges) == 1:
        return 0.4 * edges[0], 1.8 * edges[0]
    margin = 0.25 * (max(edges) - min(edges)) + 0.03 * max(edges)
    return max(0.3 * min(edges), min(edges) - margin), max(edges) + margin
