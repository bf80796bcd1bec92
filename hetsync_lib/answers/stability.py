"""Where synchrony is stable and where the nodes are in step, by every method."""

from dataclasses import replace
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from ..common.checks import FloatArray, finite_array, number, one_of, require_type
from ..common.ranges import Boundary, Intervals, Ranges, transition_points
from ..engine.setup import starting_state
from ..measure.edges import TOO_SHORT, locked_boundary, simulated_boundary
from ..measure.exponents import network_rate
from ..measure.in_step import TOLERANCE
from ..systems.models.model import Model
from ..systems.network import as_network
from ..systems.system import System, checked_points
from ..theory.along_orbit.boundaries import lyapunov_boundary, predicted_boundary
from ..theory.along_orbit.deviations import Deviations, Estimate
from ..theory.along_orbit.modes import mode_exponents
from ..theory.along_orbit.window import coupling_scale, lyapunov_window
from ..theory.boundaries import exact_intervals, frozen_window, second_order_intervals, second_order_rate
from ..theory.frozen import freeze
from ..theory.matrices import ExactRate
from ..theory.verdict import verdicts
from .caveats import NOT_CLOSENESS, SAMPLING_ONLY, freezing_fault, orbit_fault, warn

FROZEN = ("eigenvalue", "perturbation")
#: The methods of linear stability, and those that run the nonlinear network.
METHODS, MEASURED = (*FROZEN, "lyapunov"), ("network", "simulation")


class QualifiedEstimate(Estimate):
    """An estimate that prints what its standard error leaves out, or how it was integrated."""

    remarks: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return "\n# ".join([repr(Estimate(*self)), *self.remarks])


@overload
def master_stability(
    model: Model,
    zeta: ArrayLike,
    method: str = ...,
    *,
    duration: float | None = ...,
    seed: int = ...,
    stderr: Literal[False] = ...,
) -> FloatArray: ...
@overload
def master_stability(
    model: Model,
    zeta: ArrayLike,
    method: str = ...,
    *,
    duration: float | None = ...,
    seed: int = ...,
    stderr: Literal[True],
) -> Estimate: ...
def master_stability(
    model: Model,
    zeta: ArrayLike,
    method: str = "lyapunov",
    *,
    duration: float | None = None,
    seed: int = 0,
    stderr: bool = False,
) -> FloatArray | Estimate:
    r"""Return the growth rate of :math:`\dot w = (DF - \zeta DH) w`; negative is stable.

    ``zeta`` may be complex, as on a directed network. ``method="lyapunov"`` follows the orbit and ``"eigenvalue"``
    freezes the Jacobian. For the opto-electronic map, the paper's :math:`\Psi(s)` is this at
    :math:`\zeta = \beta - s`. The other options are those of :func:`growth_rate`.
    """
    require_type("model", model, Model)
    one_of("method", method, ("lyapunov", "eigenvalue"))
    zetas: Any = finite_array("zeta", np.real(zeta) if np.iscomplexobj(zeta) else zeta)  # type: ignore[arg-type]
    if np.iscomplexobj(zeta):
        zetas = zetas + 1j * finite_array("zeta", np.imag(zeta))  # type: ignore[arg-type]
    if method == "lyapunov":
        found = _shaped(mode_exponents(model, zetas.ravel(), duration, seed), zetas.shape)
    else:
        frozen = freeze(model)
        warn(freezing_fault(model))
        found = _shaped(
            _certain(frozen.rate(frozen.critical(frozen.block(zetas)))), zetas.shape, SAMPLING_ONLY
        )
    return found if stderr else found.value


@overload
def growth_rate(
    system: System,
    sigma: ArrayLike,
    epsilon: ArrayLike,
    method: str = ...,
    *,
    duration: float | None = ...,
    seed: int = ...,
    stderr: Literal[False] = ...,
    projected: bool = ...,
) -> FloatArray: ...
@overload
def growth_rate(
    system: System,
    sigma: ArrayLike,
    epsilon: ArrayLike,
    method: str = ...,
    *,
    duration: float | None = ...,
    seed: int = ...,
    stderr: Literal[True],
    projected: bool = ...,
) -> Estimate: ...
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
) -> FloatArray | Estimate:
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
            setting aside as many as a lone oscillator has non-negative ones. That is negative when the nodes are
            locked or at rest, zero when their phases slip, and NaN when they escape.
        duration: The averaging time; by default 400,000 of a flow's steps or 100,000 of a map's, and for
            ``"network"`` ten times a sweep's.
        seed: Picks the orbit.
        stderr: Return an :class:`Estimate`, whose standard error comes from 20 stretches of the orbit.
            It is zero for the frozen methods.
        projected: If false, the frozen methods keep the path through the mean, which the paper drops. The full
            matrix's leading eigenvalues are then set aside, as many as a lone oscillator has unstable or neutral ones.
    """
    _check_request(system, method, (*METHODS, "network"), projected)
    sigmas, epsilons = checked_points(system, sigma, epsilon)
    points, remarks = (sigmas.ravel(), epsilons.ravel()), []
    if method == "network":
        rate = network_rate(system, *points, starting_state(system, seed), duration, seed)
    elif method == "lyapunov":
        deviations = Deviations.of_network(system, *points, duration, seed)
        rate = deviations.exponent(*points)
        if deviations.program.stepping.stages:
            remarks.append(f"Integrated by the {deviations.program.stepping.name(system.model)} method.")
    elif method == "eigenvalue":
        rate = _certain(ExactRate(system, projected)(*points))
    else:
        rate = _certain(second_order_rate(system, *points, projected))
    warn(*_faults(system, epsilons, method, projected))
    if _is_approximate(method, epsilons):
        remarks.append(SAMPLING_ONLY)
    found = _shaped(rate, sigmas.shape, *remarks)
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
) -> Boundary:
    """Return :func:`stable_intervals` for many ε at once, which is much faster than one by one."""
    found = find_boundary(
        system,
        epsilon,
        method,
        duration=duration,
        seed=seed,
        stderr=stderr,
        projected=projected,
        tolerance=tolerance,
    )
    warn(*_faults(system, found.epsilon, method, projected), *_doubts(found))
    return found


@overload
def stable_intervals(
    system: System,
    epsilon: float,
    method: str = ...,
    *,
    duration: float | None = ...,
    seed: int = ...,
    stderr: Literal[False] = ...,
    projected: bool = ...,
    tolerance: float = ...,
) -> Ranges: ...
@overload
def stable_intervals(
    system: System,
    epsilon: float,
    method: str = ...,
    *,
    duration: float | None = ...,
    seed: int = ...,
    stderr: Literal[True],
    projected: bool = ...,
    tolerance: float = ...,
) -> tuple[Ranges, Intervals]: ...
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
) -> Ranges | tuple[Ranges, Intervals]:
    """Return the ranges ``[(sigma_min, sigma_max)]`` of synchrony, with ``inf`` if unbounded.

    With a method of :func:`growth_rate`, whose options these are, they are where that rate is negative. Two more
    methods ask where the nodes are *in step*: moving, with an error under ``tolerance`` times the attractor's size.
    ``"prediction"`` answers by :func:`predicted_error`. ``"simulation"`` measures it on the nonlinear network, from
    eight starting states, with a transient and a ``duration`` of ten times a sweep's; it warns of an edge that is
    still moving with the duration.

    With ``stderr=True`` the result is a pair: the intervals, and their standard errors in the same form.
    """
    row = number("epsilon", epsilon)
    found = find_boundary(
        system,
        row,
        method,
        duration=duration,
        seed=seed,
        stderr=stderr,
        projected=projected,
        tolerance=tolerance,
    )
    warn(*_faults(system, found.epsilon, method, projected), *_doubts(found))
    ranges = Ranges(found.intervals[0], found.remarks)
    return (ranges, found.stderr[0]) if stderr and found.stderr else ranges


def find_boundary(
    system: System,
    epsilon: ArrayLike,
    method: str,
    *,
    duration: float | None = None,
    seed: int = 0,
    stderr: bool = False,
    projected: bool = True,
    tolerance: float = TOLERANCE,
) -> Boundary:
    """Return :func:`boundary` without its warnings, for callers that show the caveats themselves."""
    _check_request(system, method, (*METHODS, "prediction", *MEASURED), projected)
    rows = system.checked_epsilon(epsilon).ravel()
    if method == "simulation":
        found = simulated_boundary(system, rows, duration, seed, tolerance)
    elif method == "network":
        found = locked_boundary(system, rows, duration, seed)
    elif system.network.obstacle:
        found = Boundary(rows, [[] for _ in rows], method, remarks=(system.network.obstacle,))
    elif method == "prediction":
        found = predicted_boundary(system, rows, duration, seed, tolerance)
    elif method == "lyapunov":
        found = lyapunov_boundary(system, rows, duration, seed, stderr)
    else:
        solve = exact_intervals if method == "eigenvalue" else second_order_intervals
        found = Boundary(rows, solve(system, rows, projected), method, projected=projected)
    if stderr and found.stderr is None:
        found = replace(found, stderr=[[(0.0, 0.0)] * len(row) for row in found.intervals])
    return replace(found, remarks=(*found.remarks, *filter(None, _remarks(system, found))))


def stable_window(model: Model, method: str = "lyapunov") -> Ranges:
    """Return the ranges of ζ in which :func:`master_stability` is negative, with ``inf`` if unbounded.

    The result's ``remarks``, which it prints, say how far and how finely ζ was scanned, and where the rate could
    not be told from zero. No edge is placed inside such a stretch unless the signs on its two sides differ.
    """
    require_type("model", model, Model)
    one_of("method", method, ("lyapunov", "eigenvalue"))
    window = lyapunov_window(model) if method == "lyapunov" else frozen_window(model)
    if method == "eigenvalue":
        warn(freezing_fault(model))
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


def _check_request(system: System, method: str, known: tuple[str, ...], projected: bool) -> None:
    require_type("system", system, System)
    one_of("method", method, known)
    if not projected and method == "lyapunov":
        raise ValueError(
            'projected=False is for the frozen methods. Along the true orbit, method="network" keeps the mean.'
        )


def _faults(system: System, epsilon: FloatArray, method: str, projected: bool) -> list[str]:
    faults = [system.network.obstacle]
    if method in FROZEN:
        faults.append(freezing_fault(system.model))
    if method in METHODS and epsilon.any():
        faults.append(orbit_fault(system, projected))
    return faults


def _is_approximate(method: str, epsilon: FloatArray) -> bool:
    return method in (*FROZEN, "prediction") or (method == "lyapunov" and bool(epsilon.any()))


def _remarks(system: System, found: Boundary) -> list[str]:
    remarks, largest = [_drift_remark(found)], np.abs(found.epsilon).max()
    if found.method in METHODS and largest:
        remarks.append(NOT_CLOSENESS)
    if found.method == "network":
        remarks.append(
            'A negative rate means locked or at rest, but not close. method="simulation" tells those apart.'
        )
    if found.method == "perturbation":
        reach = min((verdict.reach for verdict in verdicts(system, found.projected)), default=np.inf)
        if largest > reach / 2:
            remarks.append(f"Second order holds only for |ε| well below {reach:.2g}.")
    if found.stderr and _is_approximate(found.method, found.epsilon):
        remarks.append(SAMPLING_ONLY)
    return remarks


def _doubts(found: Boundary) -> list[str]:
    """The remarks on measured edges that are worth a warning."""
    return [_drift_remark(found), TOO_SHORT if TOO_SHORT in found.remarks else ""]


def _drift_remark(found: Boundary) -> str:
    moves = [
        f"the {name} edge at ε = {epsilon:.3g} by {move:+.0%}"
        for epsilon, row in zip(found.epsilon, found.drift or [], strict=False)
        for pair in row
        for name, move in zip(("lower", "upper"), pair, strict=True)
        if move
    ]
    if not moves:
        return ""
    return f"Still moving: runs four times as long moved {', '.join(moves)}. Raise duration to follow it."


def _certain(value: FloatArray) -> Estimate:
    return Estimate(value, np.zeros(np.shape(value)))


def _shaped(estimate: Estimate, shape: tuple[int, ...], *remarks: str) -> Estimate:
    shaped = QualifiedEstimate(*(np.reshape(part, shape)[()] for part in estimate))
    shaped.remarks = remarks
    return shaped
