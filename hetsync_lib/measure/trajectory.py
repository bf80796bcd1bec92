"""The nodes' time series at one point (σ, ε)."""

from dataclasses import dataclass, replace

import numpy as np

from ..common.checks import FloatArray, number, positive, require_memory, require_type, whole
from ..engine.kernels.batch import NetworkBatch
from ..engine.orbit import attractor_bounds
from ..engine.pace import network_span
from ..engine.profile import view
from ..engine.runs import network_program
from ..engine.starts import starting_state
from ..engine.stepping import count_steps, fitted, network_stepping
from ..systems.system import NodeValues, System, checked_sigma


@dataclass(frozen=True, eq=False)
class Trajectory:
    """A simulated run.

    Attributes:
        time: The sample times, counted from the start of the transient.
        states: The states, with shape ``(len(time), nodes, variables)``.
        escaped: Whether the orbit ran off to infinity; the samples then end early.
        integrator: The method that took the steps.
        on_circle: Whether the observed variable is an angle.
        observed: Its position among the variables.
    """

    time: FloatArray
    states: FloatArray
    escaped: bool
    integrator: str = ""
    on_circle: bool = False
    observed: int = 0

    @property
    def spread(self) -> FloatArray:
        """The observed variable's standard deviation over the nodes at each time; :math:`E` is its mean."""
        seen = self.states[:, :, self.observed]
        return (np.exp(1j * seen) if self.on_circle else seen).std(axis=1)


def simulate(
    system: System,
    sigma: float,
    epsilon: float,
    transient: float = 0,
    duration: float | None = None,
    dt: float | None = None,
    seed: int = 0,
    initial: NodeValues | None = None,
    *,
    samples: int = 4000,
) -> Trajectory:
    """Simulate one point as :func:`sweep` would, keeping its start and up to ``samples`` later states."""
    require_type("system", system, System)
    sigma = number("sigma", checked_sigma(sigma))
    epsilon = number("epsilon", system.checked_epsilon(epsilon))
    model, seed = system.model, whole("seed", seed)
    start = starting_state(system, seed, initial)
    stepping = network_stepping(system, sigma, epsilon, start, dt)
    span = network_span(system, epsilon, sigma) if duration is None else positive("duration", duration)
    if dt is None:
        stepping = fitted(stepping, model, span)
    step, observed = stepping.dt, view(model).observed
    skipped = count_steps("transient", transient, 0, step, 0)
    steps = count_steps("duration", duration, span, step, 1)
    marks = np.append(np.arange(0, steps, -(-steps // whole("samples", samples, 1))), steps) + skipped
    require_memory(2 * len(marks) * start.size, "The trajectory", "Keep fewer samples")
    batch = NetworkBatch(network_program(system, stepping, seed), sigma, system.table.at(epsilon), start)
    states = []
    for stride in np.diff(marks, prepend=0):
        for chunk in batch.chunks(stride):
            batch.advance(chunk)
        if batch.escaped()[0]:
            break
        states.append(batch.states[0])
    return Trajectory(
        time=marks[: len(states)] * step,
        states=np.reshape(states, (-1, *start.shape))[:, :, : model.written_size],
        escaped=len(states) < len(marks),
        integrator=stepping.name(model),
        on_circle=observed in model.equations.angles,
        observed=observed,
    )


def last_stretch(
    system: System, sigma: float, epsilon: float, duration: float, window: float, seed: int = 0
) -> Trajectory:
    """Return the last ``window`` of a run or, marked as escaped, the one in which a node leaves the attractor."""
    whole = simulate(system, sigma, epsilon, duration=duration, seed=seed, samples=1000)
    low, high = attractor_bounds(system.model)
    seen = whole.states[:, :, whole.observed]
    outside = np.any((seen < low) | (seen > high), axis=1)
    left = whole.escaped or bool(outside[-1])
    end = whole.time[-1]
    if left and outside.any():
        end = whole.time[outside.argmax()]
    begin = max(0.0, end - window)
    run = simulate(system, sigma, epsilon, begin, min(window, duration), seed=seed, samples=600)
    return replace(run, escaped=left)
