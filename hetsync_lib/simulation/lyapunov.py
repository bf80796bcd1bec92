"""Lyapunov exponents of transverse perturbations, with the true Jacobian along the nominal orbit."""

import threading
from typing import NamedTuple

import numpy as np

from ..checks import FloatArray, whole
from ..kernels.batch import Program, TangentBatch
from ..models.model import Model
from ..orbit import attractor, attractor_point, choose_step, count_steps, fastest_rate
from ..system import System
from .setup import network_step
from .tiles import run_tiles, tile_length

#: The run is cut into this many stretches, whose scatter gives the standard error.
STRETCHES = 20


class Estimate(NamedTuple):
    """A value from a finite stretch of a chaotic orbit, and its standard error."""

    value: FloatArray
    stderr: FloatArray

    @classmethod
    def of_stretches(cls, growth: FloatArray, times: FloatArray) -> "Estimate":
        """Estimate a rate from the growth in each stretch, along the last axis."""
        value = growth.sum(axis=-1) / times.sum()
        with np.errstate(invalid="ignore", divide="ignore"):
            scatter = (times * (growth / times - value[..., None]) ** 2).sum(axis=-1)
            stderr = np.sqrt(scatter / times.sum() / np.float64(len(times) - 1))
        return cls(value, np.where(np.isneginf(value), 0.0, np.where(np.isnan(stderr), np.inf, stderr)))


def stretch_steps(steps: int) -> list[int]:
    """Cut ``steps`` into up to ``STRETCHES`` nearly equal parts."""
    return np.diff(np.linspace(0, steps, min(STRETCHES, steps) + 1).round().astype(int)).tolist()


class TransverseExponent:
    """The largest exponent of M̃(t), as a function of arrays of σ and ε.

    Every call follows the same orbit, so the result is smooth in σ and roots can be refined.

    Args:
        subject: A system, or a model alone for its master stability function, where σ is ζ.
        sigma, epsilon: Values that span those to come; they fix the step.
        duration: The averaging time; by default 400,000 of a flow's own steps, or 100,000 of a map's.
        seed: Picks the orbit and the first perturbation.
    """

    def __init__(
        self,
        subject: System | Model,
        sigma: FloatArray,
        epsilon: FloatArray,
        duration: float | None,
        seed: int,
    ) -> None:
        model, seed = subject.model if isinstance(subject, System) else subject, whole("seed", seed)
        states = attractor(model)[0]
        if isinstance(subject, System):
            dt = network_step(subject, sigma, epsilon, None, states)
            self._program = Program.build(
                "tangent",
                model,
                dt,
                matrix=subject.network.sparse_laplacian,
                delta=subject.delta,
                parameter=subject.parameter,
                seed=seed,
            )
        else:
            rate = fastest_rate(model, float(np.abs(sigma).max()), states)
            dt = choose_step(model, None, rate, rate)
            self._program = Program.build("tangent", model, dt, seed=seed)
        span = 100_000 if model.discrete else 400_000 * model.dt
        self._stretches = stretch_steps(count_steps("duration", duration, span, dt, 1))
        self._transient = count_steps(
            "transient", None, max(span / 100, sum(self._stretches) * dt / 20), dt, 1
        )
        self._start = attractor_point(model, seed)
        self._first = np.random.default_rng([seed, 3]).normal(
            size=(len(self._program.delta), len(model.start))
        )

    def __call__(self, sigma: FloatArray, epsilon: FloatArray) -> FloatArray:
        return self.estimate(sigma, epsilon).value

    def estimate(self, sigma: FloatArray, epsilon: FloatArray) -> Estimate:
        """Return the exponents with their standard errors."""
        length, growth = (
            tile_length(len(sigma), self._program.size),
            np.empty((len(sigma), len(self._stretches))),
        )
        tiles = {
            at: (sigma[at : at + length], epsilon[at : at + length]) for at in range(0, len(sigma), length)
        }
        run_tiles(self._tile, tiles, lambda at, values: np.copyto(growth[at : at + length], values))
        return Estimate.of_stretches(growth, np.array(self._stretches) * self._program.dt)

    def _tile(self, sigma: FloatArray, epsilon: FloatArray, halt: threading.Event) -> FloatArray:
        batch = TangentBatch(self._program, sigma, epsilon, self._first, self._start)
        totals = []
        for index, steps in enumerate([self._transient, *self._stretches]):
            for chunk in batch.chunks(steps, halt, longest=8192):
                batch.advance(chunk, measure=index > 0)
            totals.append(batch.growth_sum)
        with np.errstate(invalid="ignore"):  # a perturbation wiped out exactly stays at -inf
            return np.where(np.isneginf(totals[1:]), -np.inf, np.diff(totals, axis=0)).T
