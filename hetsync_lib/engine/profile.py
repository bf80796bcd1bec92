"""Measure the oscillator once. Every default step, length of run and threshold follows from this profile."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from ..common.checks import FloatArray, require_type
from ..systems.models.model import Model
from ..systems.node_table import NodeTable
from .kernels.program import View
from .lone import local_rates, lone_nodes, lone_program, periods, step_errors, tangent_errors, whole_turns
from .settling import LONGEST, SAMPLES, Escape, Look, crossings, find_attractor, levels
from .twins import HAIR, Twins

#: The error that the steps may add up to, as a share of a variable's size, in a radian of the slowest cycle or in
#: the relaxation time, if that is longer.
ACCURACY = 2e-4
#: The same for a small deviation, as a share of its length.
TANGENT_ACCURACY = 2e-3
#: The step times the fastest local rate stays under this, which leaves room for excursions from the attractor.
STABILITY = 1.2
#: A run lasts this many of the slowest cycles, and this many relaxation or Lyapunov times.
CYCLES, RELAXATIONS = 80, 40
#: An exponent is told from zero once a length has changed by e to this power.
CLEAR = 20


class Spectrum(NamedTuple):
    """The lone oscillator's Lyapunov exponents, roughly: those clearly above and below 0, and how many others."""

    growing: FloatArray
    decaying: FloatArray
    neutral: int


@dataclass(frozen=True, eq=False)
class Profile:
    """What a lone oscillator does.

    Attributes:
        model: The oscillator.
        look: A stretch of its orbit, on an attractor that has survived a disturbance.
        size: Each variable's spread there or, if it is still, how far it must go to matter.
    """

    model: Model
    look: Look
    size: FloatArray

    @property
    def kind(self) -> str:
        """``"rest"``, ``"chaos"``, or ``"cycle"`` for any other motion."""
        if not self.look.moving.any():
            return "rest"
        return "chaos" if self.spectrum.growing.size else "cycle"

    @cached_property
    def observed(self) -> int:
        """The variable in which nodes are compared."""
        if self.model.observe is not None:
            return self.model.variables.index(self.model.observe)
        equations = self.model.equations
        return int([*np.flatnonzero(self.look.moving), *equations.angles, *equations.free][0])

    @property
    def idle(self) -> bool:
        """Whether the observed variable stands still while others move."""
        return bool(self.look.moving.any() and not self.look.moving[self.observed])

    @property
    def can_rest(self) -> bool:
        """Whether a standstill of the observed variable means rest. It does not if a turning frame would undo it."""
        equations = self.model.equations
        on_a_ring = self.kind == "rest" and self.spectrum.neutral > len(equations.turning)
        return not (self.observed in equations.turning or self.idle or on_a_ring)

    @cached_property
    def cycles(self) -> FloatArray:
        """The mean time between each variable's cycles. NaN if it has none, or is an angle that turns freely."""
        model, look = self.model, self.look
        found = np.full(len(self.size), np.nan)
        waiting = [i for i in np.flatnonzero(look.moving).tolist() if i not in model.equations.turning]
        every = 1
        while waiting and every <= LONGEST:
            samples = lone_nodes(model, look.dt, look.state[None]).record(SAMPLES, every)[0, :, 0]
            for i in list(waiting):
                values, low, high = self._as_wave(samples, i)
                times = crossings(values, low, high)
                if every > 1 and min((values > high).sum(), (values < low).sum()) < 2 * len(times):
                    waiting.remove(i)  # its spikes fall between the samples
                elif len(times) >= (16 if every < LONGEST else 2):
                    found[i] = (times[-1] - times[0]) / (len(times) - 1) * every * look.dt
                    waiting.remove(i)
            every *= 4
        return found

    @property
    def cycle(self) -> float:
        """The slowest of the :attr:`cycles`, or 0."""
        return float(np.nan_to_num(self.cycles).max())

    @property
    def frequency(self) -> float:
        """In radians per unit of time: of a free angle, with its sign, or else of the slowest cycle."""
        if turning := self.model.equations.turning:
            late = self.look.samples[len(self.look.samples) // 2 :]
            return float(self.model.slopes(late)[:, turning[0]].mean())
        return 2 * np.pi / self.cycle if self.cycle else 0.0

    @property
    def hair(self) -> FloatArray:
        """A distance in each variable that is tiny, and yet far above its rounding error."""
        return np.maximum(HAIR * self.size, 1e-11 * np.abs(self.look.state))

    @cached_property
    def spectrum(self) -> Spectrum:
        """Exact at rest. Otherwise by ever longer runs, until only the motion's own direction is in doubt."""
        model, look, equations = self.model, self.look, self.model.equations
        if not self.cycle:
            [rates] = local_rates(model, look.state[None])
            exponents = np.log(np.maximum(np.abs(rates), 1e-300)) if model.discrete else rates.real
            return _sorted_out(exponents, 1e-7 * np.abs(rates).max())
        # Copies that are a hair apart never find themselves on the two sides of a jump.
        hair = 1e-2 * self.size if self.jumps else self.hair
        program, values = lone_program(model, look.dt), NodeTable.of(model).at(0)
        twins = Twins(model, program, np.zeros(1), values, look.state[None], len(equations.free), hair)
        expected = 0 if model.discrete or equations.clocks else 1 + len(equations.turning)
        rounds, stride = 128, 4 if model.discrete else 16
        while True:
            twins.growth(8, stride)  # the directions fall into line
            [growth] = twins.growth(rounds, stride)
            time = rounds * stride * look.dt
            found = _sorted_out(np.maximum(growth, -40 * rounds) / time, CLEAR / time)
            if (
                (found.neutral <= expected and time > 16 * self.cycle)
                or rounds * stride > 1e6
                or rounds > 2000
            ):
                return found
            if growth.max() > rounds:  # the copies would part too far in a longer round
                rounds *= 4
            else:
                stride *= 4

    @property
    def relaxation(self) -> float:
        """The time in which the slowest decay of a disturbance takes place, or 0."""
        return float((-1 / self.spectrum.decaying).max(initial=0))

    @property
    def timeless(self) -> bool:
        """Whether it has no time scale of its own, like a phase that turns evenly. A mismatch then sets one."""
        return not (self.cycle or self.model.discrete or local_rates(self.model, self.look.state[None]).any())

    @cached_property
    def stiffest(self) -> FloatArray:
        """Thirty-two states that sample the attractor, from the slowest local rates to the fastest."""
        states = self.look.samples[len(self.look.samples) // 2 :: 3]
        order = np.abs(local_rates(self.model, states)).max(axis=1).argsort()
        return states[order[np.linspace(0, len(order) - 1, 32).astype(int)]]

    @cached_property
    def step(self) -> float:
        """The longest Runge–Kutta step that is accurate, to two digits."""
        model, look = self.model, self.look
        if self.timeless:
            return two_digits(
                0.02 / max(abs(self.frequency), 1.0)
            )  # any step is exact; networks find their own
        fastest = np.abs(local_rates(model, self.stiffest)).max()
        longest = min(STABILITY / fastest if fastest else np.inf, self._yardstick)
        # Across a jump the error falls only as the step does, so it cannot be made as small.
        return self._shortened(longest, look.dt / 30, step_errors, ACCURACY * (5 if self.jumps else 1))

    @cached_property
    def tangent_step(self) -> float:
        """The longest step that is also accurate for deviations. A steep field's slope changes sooner than it does."""
        if self.timeless or self.jumps:
            return self.step
        return self._shortened(self.step, self.step / 4, tangent_errors, TANGENT_ACCURACY)

    @property
    def span(self) -> float:
        """The time that a run needs to forget its start, or to average over the attractor."""
        lyapunov_time = float((1 / self.spectrum.growing).min()) if self.kind == "chaos" else 0.0
        return max(CYCLES * self.cycle, RELAXATIONS * self.relaxation, RELAXATIONS * lyapunov_time)

    @cached_property
    def jumps(self) -> bool:
        """Whether a flow's orbit crosses a jump of the field: a change that halving the way does not shrink."""
        if not self.model.equations.may_jump:
            return False
        near, far = self.look.samples[:-1:4], self.look.samples[1::4]
        unit = np.ptp(self.model.slopes(self.look.samples), axis=0) + 1e-300

        def change(first: FloatArray, second: FloatArray) -> FloatArray:
            return (np.abs(self.model.slopes(first) - self.model.slopes(second)) / unit).max(
                axis=1, keepdims=True
            )

        for _ in range(36):
            middle = (near + far) / 2
            in_first_half = change(near, middle) > change(middle, far)
            near, far = np.where(in_first_half, near, middle), np.where(in_first_half, middle, far)
        return bool(change(near, far).max() > 1e-4)

    @property
    def _yardstick(self) -> float:
        """The time over which the steps' errors are added up."""
        own = max(self.cycle / (2 * np.pi), self.relaxation)
        return own or 10 / np.abs(local_rates(self.model, self.stiffest)).max()

    def _shortened(
        self, dt: float, shortest: float, errors: Callable[..., FloatArray], allowed: float
    ) -> float:
        model, look = self.model, self.look
        # On its attractor a still variable makes no error, but other nodes will move it.
        states = look.samples[len(look.samples) // 2 :] + np.where(look.moving, 0, 0.3 * self.size)
        spikes = np.where(model.equations.bounded, np.ptp(states, axis=0) / 10, 0)
        while dt > shortest:
            excess = (
                errors(model, dt, states, np.maximum(self.size, spikes)).mean()
                * self._yardstick
                / dt
                / allowed
            )
            if excess <= 1:
                break
            dt *= np.clip(0.99 * excess**-0.25, 0.5, 0.97)
        return two_digits(dt)

    def _as_wave(self, samples: FloatArray, i: int) -> tuple[FloatArray, float, float]:
        """Return one variable with its :func:`levels`. An angle that goes round is seen through its sine."""
        late = self.look.samples[len(self.look.samples) // 2 :, i]
        if i in self.model.equations.angles and np.ptp(late) > 6:
            return np.sin(samples[:, i]), -0.5, 0.5
        return samples[:, i], *levels(late)


def profile(model: Model) -> Profile:
    """Return the model's :class:`Profile`. A model whose orbit escapes is refused."""
    require_type("model", model, Model)
    found = _measured(model)
    if isinstance(found, str):
        raise Escape(found)
    return found


def profile_if_any(model: Model) -> Profile | None:
    """Return the :func:`profile`, or ``None`` for a model that can only be run from a given state."""
    found = _measured(model)
    return None if isinstance(found, str) else found


def view(model: Model) -> View:
    """Return the observed variable, and how far out each variable usually goes. Without an attractor, start tells."""
    bounded = model.equations.bounded
    if (found := profile_if_any(model)) is None:
        extent = np.full(len(bounded), np.abs(model.start[bounded]).max(initial=0) or 1.0)
        return View(View.unmeasured(model).observed, np.where(bounded, extent, np.inf))
    return View(found.observed, np.where(bounded, np.abs(found.look.samples[-1]) + found.size, np.inf))


def observed_variable(model: Model) -> str:
    """Return the name of the variable in which nodes are compared."""
    return model.variables[view(model).observed]


def observing(model: Model, variable: str | None) -> Model:
    """Return the model with its error measured in ``variable``; by default, as in earlier releases, in the first."""
    variable = variable if variable in model.variables else model.variables[model.equations.free[0]]
    return model if variable == observed_variable(model) else model.changed(observe=variable)


def own_step(model: Model) -> float:
    """Return the step of a flow that was given none."""
    if found := profile_if_any(model):
        return found.step
    return two_digits(0.02 / (np.abs(local_rates(model, model.start[None])).max() or 2.0))


def two_digits(value: float) -> float:
    """Round down to two significant digits."""
    place = math.floor(math.log10(value)) - 1
    return float(f"{math.floor(value / 10.0**place * (1 + 1e-9))}e{place}")


@lru_cache(maxsize=64)
def _measured(model: Model) -> Profile | str:
    try:
        look, size = find_attractor(model)
    except Escape as refusal:
        return str(refusal)
    if not model.discrete:
        look.samples[:] -= whole_turns(look.state, periods(model))
    return Profile(model.changed(), look, size)  # a copy, since the user may change theirs


def _sorted_out(exponents: FloatArray, least: float) -> Spectrum:
    growing, decaying = exponents[exponents > least], exponents[exponents < -least]
    return Spectrum(growing, decaying, len(exponents) - len(growing) - len(decaying))
