"""Yes-or-no tests of the nonlinear network, whose edges the finder of noisy edges pins down."""

import threading
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..common.checks import BoolArray, FloatArray, whole
from ..common.estimates import Estimate, least_exponent
from ..common.noisy_edges import STARTS, Indices
from ..engine.kernels.batch import NetworkBatch
from ..engine.kernels.program import Stepping
from ..engine.runs import Readings, Run, network_program
from ..engine.starts import starting_state
from ..engine.stepping import WORTHWHILE, count_steps, network_stepping
from ..engine.tiles import map_points
from ..systems.system import System
from .exponents import network_rate
from .in_step import at_rest, closeness, highest_bar, in_step
from .phases import locked, phase_observables, phases_of

#: A followed state reaches its new coupling in this many equal ratios.
RAMP = 32


class Trials:
    """Runs of a system, with one row of the nodes' own values or another.

    Args:
        system: The model and the network.
        rows: Sizes ε, or the nodes' values with shape ``(rows, nodes, columns)``.
        seed: Picks the starting states.
        tolerance: The error that counts as in step, as a share of the attractor's size.
        envelope: The rows that the step must suit; by default all of ``rows``.
        finer: By how much the usual step is divided.
        ranking: Whether the runs only rank rows. They then take the cheapest accurate steps, whatever ``dt`` is.
        halt: If given, the runs stay on this thread, and end when it is set.
    """

    def __init__(
        self,
        system: System,
        rows: FloatArray,
        seed: int,
        tolerance: float,
        *,
        envelope: FloatArray | None = None,
        finer: int = 1,
        ranking: bool = False,
        halt: threading.Event | None = None,
    ) -> None:
        self._hopeless = highest_bar(system.model, tolerance)
        self.system, self.seed, self.tolerance = system, whole("seed", seed), tolerance
        self.values, self._envelope = system.table.at(rows), rows if envelope is None else envelope
        self._finer, self._ranking, self._halt = finer, ranking, halt
        self.close = np.array([starting_state(system, STARTS * self.seed + k) for k in range(STARTS)])
        self._motions: dict[tuple[Any, ...], float] = {}

    def stepping(self, sigma: FloatArray | float) -> Stepping:
        """Return the stepping up to that coupling."""
        # Looking a step up costs as much as a short run, so couplings within a tenth of each other share one.
        strongest = 1.1 ** np.ceil(np.log(np.max(sigma)) / np.log(1.1)) if np.max(sigma) else 0.0
        extremes = self.system.table.extremes(self._envelope)
        stepping = _stepping(self.system, float(strongest), extremes.tobytes(), self._ranking)
        return replace(stepping, dt=stepping.dt / self._finer)

    def readings(
        self,
        sigma: FloatArray,
        row: Indices,
        states: FloatArray,
        time: float,
        frequencies: bool = False,
        hopeless: float = np.inf,
    ) -> Readings:
        """Run a transient of that ``time``, and measure for as long again."""
        model, stepping = self.system.model, self.stepping(sigma)
        steps = count_steps("duration", time, time, stepping.dt, 1)
        further = phase_observables(model, ["frequencies"] if frequencies else [], stepping.dt)
        program = network_program(self.system, stepping, self.seed, phases_of(model) if frequencies else None)
        run = Run(program, steps, steps, (*closeness(model, time, stepping.dt), *further), hopeless)
        return self._each(run, [sigma, self.values[row], states], program.size)

    def rate(
        self, sigma: FloatArray, row: Indices, states: FloatArray, time: float | None, exact: bool = True
    ) -> Estimate:
        """Return the network's own rate."""
        return network_rate(
            self.system, sigma, self.values[row], states, time, self.seed, exact, self._envelope
        )

    def in_step(self, sigma: FloatArray, row: Indices, states: FloatArray, time: float) -> BoolArray:
        """Tell whether the nodes move together."""
        readings = self.readings(sigma, row, states, time, hopeless=self._hopeless)
        self._note(sigma, row, time, readings)
        return in_step(readings["error"], readings["motion"], self.system.model, self.tolerance)

    def locked(self, sigma: FloatArray, row: Indices, states: FloatArray, time: float) -> BoolArray:
        """Tell whether the nodes move, and all at one mean frequency."""
        model, readings = self.system.model, self.readings(sigma, row, states, time, frequencies=True)
        self._note(sigma, row, time, readings)
        return locked(readings["frequencies"], model, time) & ~at_rest(readings["motion"], model)

    def contracts(self, sigma: FloatArray, row: Indices, states: FloatArray, time: float) -> BoolArray:
        """Tell whether the network's own rate is clearly negative."""
        value, stderr = self.rate(sigma, row, states, time, exact=False)
        return value < np.where(stderr > 0, -2 * stderr - least_exponent(time), 0)

    def at_rest(self, sigma: FloatArray, row: Indices, start: Indices, time: float) -> BoolArray:
        """Tell whether the nodes have stopped. A point that has been run for that time is not run again."""
        keys = [(*point, time) for point in zip(sigma, row, strict=True)]
        if (new := np.array([key not in self._motions for key in keys])).any():
            self.in_step(sigma[new], row[new], self.close[start[new]], time)
        return at_rest(np.array([self._motions[key] for key in keys]), self.system.model)

    def carried(
        self, source: FloatArray, sigma: FloatArray, row: Indices, states: FloatArray, time: float
    ) -> FloatArray:
        """Move the coupling slowly from ``source`` to ``sigma`` in that time, and return the states."""
        stepping = self.stepping(np.maximum(source, sigma))
        program = network_program(self.system, stepping, self.seed)
        steps = count_steps("duration", time / RAMP, time, stepping.dt, 1)

        def tile(
            source: FloatArray,
            sigma: FloatArray,
            values: FloatArray,
            states: FloatArray,
            halt: threading.Event,
        ) -> FloatArray:
            batch = NetworkBatch(program, source, values, states)
            # The last steps are the smallest, since the state is then the most fragile.
            for left in np.linspace(1, 0, RAMP) ** 2:
                batch.couple(sigma ** (1 - left) * source**left)
                for chunk in batch.chunks(steps, halt):
                    batch.advance(chunk)
            return batch.states

        return self._each(tile, [source, sigma, self.values[row], states], program.size)

    def _note(self, sigma: FloatArray, row: Indices, time: float, readings: Readings) -> None:
        self._motions.update(
            ((*point, time), motion) for *point, motion in zip(sigma, row, readings["motion"], strict=True)
        )

    def _each(self, function: Callable[..., Any], columns: list[NDArray[Any]], size: int) -> NDArray[Any]:
        return map_points(function, columns, size) if self._halt is None else function(*columns, self._halt)


@lru_cache(maxsize=256)
def _stepping(system: System, sigma: float, envelope: bytes, ranking: bool) -> Stepping:
    values, model = np.frombuffer(envelope).reshape(-1, *system.table.base.shape), system.model
    start = starting_state(system, 0)
    usual = network_stepping(system, sigma, values, start)
    if model.discrete or not model.fixed_dt or (usual.dt == model.dt and not ranking):
        return usual
    # A sweep divides a given step by a whole number, which can double the work. These runs need not.
    try:
        own = network_stepping(
            _without_step(system), sigma, values, start, worthwhile=1.2 if ranking else WORTHWHILE
        )
    except ValueError:  # too stiff for the accuracy that the library would choose
        return usual
    if not ranking:
        own = replace(own, dt=min(own.dt, model.dt))
    return own if own.evaluations < usual.evaluations else usual


@lru_cache(maxsize=16)
def _without_step(system: System) -> System:
    return system.with_model(system.model.changed(dt=None))
