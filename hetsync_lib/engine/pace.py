"""How fast a network of unequal oscillators moves: the default step, and the default length of a run."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from ..systems.models.model import Model
from ..systems.system import System
from .lone import free_jacobians
from .orbit import attractor, units
from .profile import Profile, profile_if_any

#: The steps of a default run: where nothing asks for more (ten times as many of a flow's given step), and
#: at most (ten times as many, if it takes that to see a few cycles).
USUAL_STEPS, MOST_STEPS = 2000, 400_000
#: Uncoupled nodes drift apart by this many radians in a run, and by no more than that many in a step.
SLIP_PER_RUN, SLIP_PER_STEP = 50, 0.3


def default_span(model: Model) -> float:
    """Return the time that a lone oscillator needs to forget its start, or to average over its attractor."""
    if model.duration is not None:
        return model.duration
    needed = 0.0
    if found := profile_if_any(model):
        few_cycles = np.clip(5 * found.cycle, MOST_STEPS * model.dt, 10 * MOST_STEPS * model.dt)
        needed = min(found.span, few_cycles)
    if model.fixed_dt is None:
        return _rounded(max(needed, USUAL_STEPS / 10 * model.dt) if needed else USUAL_STEPS * model.dt)
    usual = USUAL_STEPS if model.discrete else 10 * USUAL_STEPS * model.dt
    return usual if usual >= needed / 4 else _rounded(needed / 4)


def network_span(system: System, epsilon: ArrayLike, sigma: ArrayLike = 0.0) -> float:
    """Return a sweep's default transient and duration: the :func:`default_span`, or longer if nodes part slowly."""
    model = system.model
    if model.duration is not None:
        return model.duration
    if is_timeless(model) and (pace := _pace(system, epsilon, sigma)):
        return _rounded(USUAL_STEPS * SLIP_PER_STEP / pace)
    return max(default_span(model), parting_time(system, epsilon, MOST_STEPS))


def parting_time(system: System, epsilon: ArrayLike, most_steps: int) -> float:
    """Return the time in which uncoupled nodes slip many cycles, if only their frequencies part them; else 0."""
    rate = slip(system, epsilon)
    return _rounded(min(SLIP_PER_RUN / rate, most_steps * network_step(system, epsilon))) if rate else 0.0


def network_step(system: System, epsilon: ArrayLike, sigma: ArrayLike = 0.0) -> float:
    """Return the longest step that is accurate for every node. A given step stands unless it is far too long."""
    model = system.model
    nominal = np.array([model.quantity(name)[1] for name in (system.mismatch, *system.node_parameters)])
    similar = (np.abs(system.table.extremes(epsilon) - nominal) <= np.abs(nominal) / 2).all()
    if model.discrete or (model.fixed_dt and similar):
        return model.dt
    if (found := profile_if_any(model)) is None:
        return model.dt
    if found.timeless:
        pace = _pace(system, epsilon, sigma)
        own = SLIP_PER_STEP / pace if pace else model.dt
    else:
        own = min(node.step / speed for node, speed in [(found, 1.0), *_extreme_nodes(system, epsilon)])
        if model.equations.turning and (rate := slip(system, epsilon)):
            own = min(own, SLIP_PER_STEP / rate)
    if model.fixed_dt:
        return model.dt if model.dt <= 4 * own else model.dt / np.ceil(model.dt / own)
    return own


def slip(system: System, epsilon: ArrayLike) -> float:
    """Return how far the frequencies of uncoupled nodes differ at the largest ε. Chaos parts nodes by itself: 0."""
    model, rows = system.model, system.table.extremes(epsilon)
    spreads = np.ptp(rows, axis=1)
    if (
        model.freezable
        or not spreads.any()
        or (found := profile_if_any(model)) is None
        or found.kind == "chaos"
    ):
        return 0.0
    widest = rows[[spreads[:, spreads.any(axis=0).argmax()].argmax()]]
    frequencies = [speed * node.frequency for node, speed in _extreme_nodes(system, widest)] or [0.0]
    if model.equations.turning:
        return float(np.ptp(frequencies))
    cycling = [frequency for frequency in [found.frequency, *frequencies] if frequency] or [0.0]
    return float(np.ptp(cycling)) if np.ptp(cycling) > 2e-5 * max(cycling) else 0.0  # the count's own error


def is_timeless(model: Model) -> bool:
    """Tell whether only the mismatch and the coupling set a flow's step, as for a phase that turns evenly."""
    return model.fixed_dt is None and (found := profile_if_any(model)) is not None and found.timeless


@lru_cache(maxsize=64)
def mean_norms(model: Model) -> tuple[float, float]:
    """Return the mean norms of DF and DH along the orbit, in comparable units."""
    unit = units(model)[model.equations.free]
    stacks = free_jacobians(model, attractor(model)[0, ::64])
    field, coupling = (np.linalg.norm(m * unit / unit[:, None], 2, axis=(1, 2)).mean() for m in stacks)
    return float(field), float(coupling) or 1.0


def _pace(system: System, epsilon: ArrayLike, sigma: ArrayLike) -> float:
    """The slip or, where the coupling dwarfs that, a rate at which its slow modes may relax."""
    pull = float(np.max(sigma)) * system.network.eigenvalue_bound * mean_norms(system.model)[1]
    return max(slip(system, epsilon), pull / 300)


def _extreme_nodes(system: System, epsilon: ArrayLike) -> list[tuple[Profile, float]]:
    """Return the profile and the speed of the nodes that have the least or the greatest of any value."""
    names = (system.mismatch, *system.node_parameters)
    nodes = system.table.extremes(epsilon).reshape(-1, len(names))
    found = []
    for node in nodes[np.union1d(nodes.argmin(axis=0), nodes.argmax(axis=0))]:
        own = dict(zip(names, node.tolist(), strict=True))
        speed = own.pop("frequency", 1.0)
        if measured := profile_if_any(_with_values(system.model, tuple(own.items()))):
            found.append((measured, speed))
    return found


@lru_cache(maxsize=64)
def _with_values(model: Model, own: tuple[tuple[str, float], ...]) -> Model:
    """The node starts where the nominal one has settled, as it will in the network."""
    if not own:
        return model
    return model.changed(parameters=model.parameters | dict(own), start=attractor(model)[0, 0])


def _rounded(time: float) -> float:
    return float(f"{time:.2g}")
