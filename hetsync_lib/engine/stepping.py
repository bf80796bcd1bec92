"""Choose an integrator and its step. Strong coupling is stiff, and too long a step would fake an escape."""

import math
from dataclasses import replace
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
from .orbit import attractor_if_any, attractor_size

#: Runge-Kutta is stable up to |λ| dt = 2.785 on the real axis and 2.83 on the imaginary one.
SAFE, UNSTABLE = 2.5, 2.83
#: Chebyshev steps are only of second order, so they must save this factor of work to be chosen.
WORTHWHILE = 3
#: The error allowed to one Chebyshev step on the attractor, as a share of its size.
CHEBYSHEV_ERROR = 2e-5
#: More stages than this let rounding errors grow, so the step is shortened instead.
MOST_STAGES = 400
#: A step of the model may cost at most this many evaluations.
MOST_EVALUATIONS = 40_000


def default_span(model: Model) -> float:
    """Return the default transient and duration: 20,000 of a flow's steps, or 2,000 of a map's."""
    return 2000 if model.discrete else 20_000 * model.dt


def count_steps(name: str, time: float | None, default: float, dt: float, least: int) -> int:
    """Turn a span of time (of steps, for a map) into at least ``least`` steps of length ``dt``."""
    if time == 0 and least == 0:
        return 0
    return max(least, round(positive(name, default if time is None else time) / dt))


def network_stepping(
    system: System, sigma: ArrayLike, epsilon: ArrayLike, states: FloatArray, dt: float | None = None
) -> Stepping:
    """Return a stepping that is stable at the strongest coupling, judged without the Laplacian's spectrum.

    A given ``dt`` is a step of the classical method, and is refused if it is sure to blow up.
    """
    model, network = system.model, system.network
    if model.discrete:
        if dt not in (None, 1):
            raise ValueError("A map has no time step; leave dt out.")
        return Stepping(1.0, dense=_is_dense(system))
    clocks = system.table.of_column(SPEED, [np.min(epsilon), np.max(epsilon)], 1.0)
    strongest = float(np.max(sigma))
    zeta = strongest * network.eigenvalue_bound
    if dt is None:
        real_spectrum = _has_real_spectrum(system, strongest, states)
        stepping = mode_stepping(model, zeta, states, clocks.max(), real_spectrum)
        return replace(stepping, dense=_is_dense(system))
    surely = fastest_rate(model, strongest * _eigenvalue_floor(network), states) * clocks.min(axis=1).max()
    if positive("dt", dt) * surely > UNSTABLE:
        raise ValueError(
            f"The step dt = {dt:g} is too large for this coupling: the integration would blow up. "
            f"Use dt ≤ {SAFE / (fastest_rate(model, zeta, states) * clocks.max()):.2g}, or leave dt out."
        )
    return Stepping(float(dt), dense=_is_dense(system))


def mode_stepping(
    model: Model, zeta: complex, states: FloatArray, speed: float = 1.0, real_spectrum: bool = True
) -> Stepping:
    """Return the cheapest stepping that is safe up to the eigencoupling ``zeta``, for clocks up to ``speed``."""
    if model.discrete:
        return Stepping(1.0)
    rate = fastest_rate(model, zeta, states) * speed
    chosen = Stepping(model.dt / max(1, math.ceil(model.dt * rate / SAFE)))
    if real_spectrum and chosen.dt < model.dt / WORTHWHILE:
        stiff = _chebyshev_stepping(model, zeta, states, speed, rate)
        if stiff is not None and WORTHWHILE * stiff.evaluations <= chosen.evaluations:
            chosen = stiff
    if chosen.evaluations * model.dt > MOST_EVALUATIONS:
        raise ValueError(
            f"The coupling is so strong that a run would cost {chosen.evaluations * model.dt / 4:,.0f} times as much "
            "as usual. Lower sigma: it scales as 1 / (edge weights), and sigma_range() suggests values."
        )
    return chosen


def fastest_rate(model: Model, zeta: complex, states: FloatArray) -> float:
    r"""Return the largest :math:`|\lambda|` of :math:`DF - \zeta DH` over a sample of the ``states``."""
    return float(np.abs(_eigenvalues(model, np.array([zeta]), states)).max())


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
    model: Model, zeta: complex, states: FloatArray, speed: float, rate: float
) -> Stepping | None:
    """Return a Chebyshev stepping, or ``None`` if some mode lies too far from the real axis for it."""
    reach = rate * (1.5 if _slope_varies(model) else 1.05)
    dt = model.dt / math.ceil(
        max(1, model.dt / _accurate_step(model), model.dt * reach * 1.54 / MOST_STAGES**2)
    )
    stages = stages_for(dt * reach)
    z = dt * speed * _eigenvalues(model, zeta * np.geomspace(1e-6, 1, 40), states)
    stable = amplification(stages, z) <= 1.001 * np.maximum(1, np.exp(np.minimum(z.real, 50)))
    return Stepping(dt, stages) if stable.all() and np.abs(z.imag).max() <= 0.25 else None


def _accurate_step(model: Model) -> float:
    """A second-order step errs by about a twelfth of the orbit's third difference, which scales as the step cubed."""
    if (orbits := attractor_if_any(model)) is None:
        return model.dt / 4
    error = (np.abs(np.diff(orbits[0], 3, axis=0)).mean(axis=0) / attractor_size(model)).max() / 12
    return model.dt * (CHEBYSHEV_ERROR / max(error, 1e-300)) ** (1 / 3)


def _eigenvalue_floor(network: Network) -> float:
    """A lower bound on the largest eigenvalue: by power iteration or, if directed, the eigenvalues' mean."""
    if network.directed:
        return float(network.sparse_laplacian.diagonal().mean())
    vector = np.random.default_rng(0).normal(size=len(network))
    for _ in range(30):
        vector = network.sparse_laplacian @ (vector / np.linalg.norm(vector))
    return float(np.linalg.norm(vector))


def _has_real_spectrum(system: System, sigma: float, states: FloatArray) -> bool:
    """Whether the Laplacian's eigenvalues lie near enough to the real axis for Chebyshev steps."""
    network, model = system.network, system.model
    if not network.directed:
        return True
    if len(network) > 2000:
        return False
    return model.dt * fastest_rate(model, sigma * np.abs(network.eigenvalues.imag).max(), states) <= 0.2


def _is_dense(system: System) -> bool:
    """A matrix product wins once a third of all links are there, unless the network is tiny."""
    nodes = len(system.network)
    return nodes >= 24 and 3 * system.network.adjacency.nnz >= nodes**2 and not system.model.pairwise
