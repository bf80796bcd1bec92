"""Choose an integrator and its step. Strong coupling is stiff, and too long a step would fake an escape."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..common.checks import FloatArray, positive
from ..systems.models.equations import SPEED
from ..systems.models.model import Model
from ..systems.network import Network
from ..systems.system import System
from .kernels.chebyshev import amplification, stages_for
from .kernels.program import Stepping
from .lone import lone_nodes
from .orbit import attractor_if_any, attractor_size
from .pace import SLIP_PER_STEP, default_span, is_timeless, network_step
from .profile import profile_if_any

#: Runge-Kutta is stable up to |λ| dt = 2.785 on the real axis and 2.83 on the imaginary one.
SAFE, UNSTABLE = 2.5, 2.83
#: Chebyshev steps are only of second order, so they must save this factor of work to be chosen.
WORTHWHILE = 3
#: The error allowed to one Chebyshev step on the attractor, as a share of its size.
CHEBYSHEV_ERROR = 2e-5
#: More stages than this let rounding errors grow, so the step is shortened instead.
MOST_STAGES = 400
#: A run of the default length may cost at most this many evaluations.
MOST_EVALUATIONS = 8e8
#: An exponent comes out right only if it changes a length by less than this in a classical or a Chebyshev step.
RESOLVED, RESOLVED_BY_CHEBYSHEV = 0.2, 0.04


def count_steps(name: str, time: float | None, default: float, dt: float, least: int) -> int:
    """Turn a span of time (of steps, for a map) into at least ``least`` steps of length ``dt``."""
    if time == 0 and least == 0:
        return 0
    return max(least, round(positive(name, default if time is None else time) / dt))


def network_stepping(
    system: System,
    sigma: ArrayLike,
    epsilon: ArrayLike,
    states: FloatArray,
    dt: float | None = None,
    for_exponents: bool = False,
    exact: bool = False,
    worthwhile: float = WORTHWHILE,
) -> Stepping:
    """Return a stepping that is stable at the strongest coupling, judged without the Laplacian's spectrum.

    A given ``dt`` is a step of the classical method, and is refused if it is sure to blow up. A stepping
    ``for_exponents`` is accurate for small deviations, and an ``exact`` one even for those that die out fast.
    """
    model, network = system.model, system.network
    if model.discrete:
        if dt not in (None, 1):
            raise ValueError("A map has no time step; leave dt out.")
        return Stepping(1.0, dense=_is_dense(system))
    clocks = system.table.of_column(SPEED, system.table.extremes(epsilon), 1.0)
    strongest = float(np.max(sigma)) * _own_gain(system, epsilon, states)
    zeta = strongest * network.eigenvalue_bound
    if dt is None:
        longest = network_step(system, epsilon, sigma)
        if for_exponents:
            longest /= _tangent_divisions(model)
        real_spectrum = _has_real_spectrum(system, strongest, states, longest)
        leading = strongest * _least_eigenvalue_bound(network) if exact else 0.0
        stepping = mode_stepping(
            model, zeta, states, clocks.max(), real_spectrum, longest, leading, worthwhile
        )
        return replace(stepping, dense=_is_dense(system))
    surely = fastest_rate(model, strongest * _eigenvalue_floor(network), states) * clocks.min(axis=1).max()
    if positive("dt", dt) * surely > UNSTABLE:
        raise ValueError(
            f"The step dt = {dt:g} is too large for this coupling: the integration would blow up. "
            f"Use dt ≤ {SAFE / (fastest_rate(model, zeta, states) * clocks.max()):.2g}, or leave dt out."
        )
    return Stepping(float(dt), dense=_is_dense(system))


def mode_stepping(
    model: Model,
    zeta: complex,
    states: FloatArray,
    speed: float = 1.0,
    real_spectrum: bool = True,
    longest: float | None = None,
    leading: complex = 0.0,
    worthwhile: float = WORTHWHILE,
) -> Stepping:
    """Return the cheapest stepping that is safe up to the eigencoupling ``zeta``, for clocks up to ``speed``.

    The step is at most ``longest``, by default the longest for deviations. It resolves the exponent at the
    eigencoupling ``leading``. Chebyshev steps must save the factor ``worthwhile``.
    """
    if model.discrete:
        return Stepping(1.0)
    rate = fastest_rate(model, zeta, states) * speed
    if longest is None:
        longest = (
            SLIP_PER_STEP / rate if rate and is_timeless(model) else model.dt / _tangent_divisions(model)
        )
    decay = speed * _decay(model, leading, states) if leading else 0.0
    # How often a unit of time must be divided.
    divisions = max(rate / SAFE, decay / RESOLVED)
    if found := profile_if_any(model):
        harshest = speed * _eigenvalues(model, np.array([zeta]), found.stiffest)
        divisions = max(divisions, np.abs(harshest).max() / (UNSTABLE if model.fixed_dt else SAFE))
        if model.fixed_dt is None:  # a coupling such as a spring adds oscillations of its own
            own = speed * np.abs(_eigenvalues(model, np.zeros(1), found.stiffest).imag).max()
            lasting = harshest[harshest.real > -np.abs(harshest.imag) / 3]
            divisions = max(divisions, (np.abs(lasting.imag).max(initial=0) - own) / SLIP_PER_STEP)
    if model.fixed_dt:
        chosen = Stepping(longest / max(1, math.ceil(longest * divisions)))
    else:
        chosen = Stepping(longest / max(1.0, float(longest * divisions)))
    if real_spectrum and chosen.dt < longest / worthwhile:
        stiff = _chebyshev_stepping(model, zeta, states, speed, rate, longest)
        if (
            stiff
            and worthwhile * stiff.evaluations <= chosen.evaluations
            and stiff.dt * decay < RESOLVED_BY_CHEBYSHEV
        ):
            chosen = stiff
    steps = 20_000 if model.fixed_dt else default_span(model) / model.dt
    if chosen.evaluations * longest * steps > MOST_EVALUATIONS:
        raise ValueError(
            f"The coupling is so strong that a run would cost {chosen.evaluations * longest / 4:,.0f} times as much "
            "as usual. Lower sigma: it scales as 1 / (edge weights), and sigma_range() suggests values."
        )
    return chosen


def fitted(stepping: Stepping, model: Model, duration: float) -> Stepping:
    """Shorten a step that was not given, so that a whole number of them, and at least 1,000, fill the ``duration``."""
    if model.fixed_dt:
        return stepping
    return replace(stepping, dt=duration / max(1000, math.ceil(duration / stepping.dt)))


def fastest_rate(model: Model, zeta: complex, states: FloatArray) -> float:
    r"""Return the largest :math:`|\lambda|` of :math:`DF - \zeta DH` over a sample of the ``states``."""
    return float(np.abs(_eigenvalues(model, np.array([zeta]), states)).max())


def _tangent_divisions(model: Model) -> float:
    """Return how many steps deviations need for one of the model's. A given step stands unless it is far too long."""
    if (
        model.discrete
        or model.duration is not None
        or (found := profile_if_any(model)) is None
        or found.timeless
    ):
        return 1
    ratio = model.dt / found.tangent_step
    return 1 if model.fixed_dt and ratio < 3 else ratio


def _own_gain(system: System, epsilon: ArrayLike, states: FloatArray) -> float:
    """Return by how much, at most, a node's own parameters strengthen the coupling."""
    model, equations = system.model, system.model.equations
    if not model.own_coupling:
        return 1.0
    values = np.vstack(
        [model.values, system.parameters_at(system.table.extremes(epsilon)).reshape(-1, len(model.values))]
    )
    slopes = np.abs(
        equations.evaluate(equations.coupling_jacobian, np.tile(states[0], (len(values), 1)), values.T)
    )
    return float(np.nanmax(slopes[:, slopes[0] > 0] / slopes[0][slopes[0] > 0], initial=1.0))


def _decay(model: Model, zeta: complex, states: FloatArray) -> float:
    """Return the mean rate at which a mode's least damped direction decays, or 0."""
    rates = _eigenvalues(model, np.array([zeta]), states).real.reshape(-1, len(model.start))
    slowest = np.sort(rates, axis=1)[:, len(model.equations.free) - 1]  # a clock's rate is 0
    return max(0.0, -float(slowest.mean()))


def _eigenvalues(model: Model, zetas: NDArray[Any], states: FloatArray) -> NDArray[Any]:
    """Sample the spectrum. A coupling whose slope varies is sampled between pairs of points on the attractor."""
    equations, sample = model.equations, states[:: math.ceil(len(states) / 32)]
    local, coupling = model.jacobians(sample)
    if _slope_varies(model):
        orbits = attractor_if_any(model)
        own = sample if orbits is None else np.concatenate([sample, orbits[0, ::509]])
        others = np.roll(own, 1, axis=0)
        local = np.concatenate([model.jacobians(own)[0]] * 2)
        coupling = np.concatenate(
            [equations.evaluate(m, own, model.values, others) for m in equations.link_slopes]
        )
    return np.linalg.eigvals(np.nan_to_num(local - zetas[:, None, None, None] * coupling)).ravel()


def _slope_varies(model: Model) -> bool:
    equations = model.equations
    return any(matrix.has(*equations.state, *equations.neighbour) for matrix in equations.link_slopes)


def _chebyshev_stepping(
    model: Model, zeta: complex, states: FloatArray, speed: float, rate: float, longest: float
) -> Stepping | None:
    """Return a Chebyshev stepping, or ``None`` if some mode lies too far from the real axis for it."""
    reach = rate * (1.5 if _slope_varies(model) else 1.05)
    dt = longest / math.ceil(max(1, _chebyshev_divisions(model), longest * reach * 1.54 / MOST_STAGES**2))
    stages = stages_for(dt * reach)
    z = dt * speed * _eigenvalues(model, zeta * np.geomspace(1e-6, 1, 40), states)
    stable = amplification(stages, z) <= 1.001 * np.maximum(1, np.exp(np.minimum(z.real, 50)))
    return Stepping(dt, stages) if stable.all() and np.abs(z.imag).max() <= 0.25 else None


@lru_cache(maxsize=64)
def _chebyshev_divisions(model: Model) -> float:
    """Return how many second-order steps must stand for one of the model's.

    Such a step errs by about a twelfth of the orbit's third difference, which scales as the step cubed.
    """
    if (orbits := attractor_if_any(model)) is None:
        return 4
    paths = lone_nodes(model, model.dt, orbits[0, ::7]).record(4)[:, :, 0]
    error = (np.abs(np.diff(paths, 3, axis=1)).mean(axis=0) / attractor_size(model)).max() / 12
    if error < 1e-10:  # the orbit is straight, or a point, and tells nothing about the network's
        return 1 if model.fixed_dt else 3
    return float(error / CHEBYSHEV_ERROR) ** (1 / 3)


def _least_eigenvalue_bound(network: Network) -> float:
    """An upper bound on the least eigenvalue but 0: Fiedler's or, if directed, the eigenvalues' mean."""
    degrees, nodes = network.sparse_laplacian.diagonal(), len(network)
    return float((degrees.mean() if network.directed else degrees.min()) * nodes / (nodes - 1))


def _eigenvalue_floor(network: Network) -> float:
    """A lower bound on the largest eigenvalue: by power iteration or, if directed, the eigenvalues' mean."""
    if network.directed:
        return float(network.sparse_laplacian.diagonal().mean())
    vector = np.random.default_rng(0).normal(size=len(network))
    for _ in range(30):
        vector = network.sparse_laplacian @ (vector / np.linalg.norm(vector))
    return float(np.linalg.norm(vector))


def _has_real_spectrum(system: System, sigma: float, states: FloatArray, dt: float) -> bool:
    """Whether the Laplacian's eigenvalues lie near enough to the real axis for Chebyshev steps."""
    network, model = system.network, system.model
    if not network.directed:
        return True
    if len(network) > 2000:
        return False
    return dt * fastest_rate(model, sigma * np.abs(network.eigenvalues.imag).max(), states) <= 0.2


def _is_dense(system: System) -> bool:
    """A matrix product wins once a third of all links are there, unless the network is tiny."""
    nodes = len(system.network)
    return nodes >= 24 and 3 * system.network.adjacency.nnz >= nodes**2 and not system.model.pairwise
