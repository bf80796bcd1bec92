"""Linearized deviations along the nominal orbit: their Lyapunov exponent, and their size under the mismatch's drive."""

import threading
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...common.checks import FloatArray, whole
from ...engine.kernels.batch import SpreadLimits, TangentBatch
from ...engine.kernels.program import Program
from ...engine.orbit import attractor, attractor_point, attractor_size
from ...engine.stepping import count_steps, mode_stepping, network_stepping
from ...engine.tiles import map_points
from ...systems.models.model import Model
from ...systems.system import System

#: The run is cut into this many stretches, whose scatter gives the standard error.
STRETCHES = 20
#: Deviations from the mean count as small below this share of the attractor's size.
SMALL = 0.1


class Estimate(NamedTuple):
    """A value from a finite stretch of an orbit, and its standard error.

    That is the error of sampling alone. Where the method is itself approximate, printing the estimate says so.
    """

    value: FloatArray
    stderr: FloatArray

    @classmethod
    def of_stretches(cls, growth: FloatArray, times: FloatArray) -> "Estimate":
        """Estimate a rate from the growth in each stretch, along the last axis."""
        value = growth.sum(axis=-1) / times.sum()
        with np.errstate(invalid="ignore", divide="ignore"):
            scatter = (times * (growth / times - value[..., None]) ** 2).sum(axis=-1)
            stderr = np.sqrt(scatter / times.sum() / np.float64(len(times) - 1))
        stderr = np.where(np.isnan(stderr), np.inf, stderr)
        return cls(value, np.where(np.isneginf(value), 0.0, stderr))


def stretch_steps(steps: int) -> list[int]:
    """Cut ``steps`` into up to ``STRETCHES`` nearly equal parts."""
    return np.diff(np.linspace(0, steps, min(STRETCHES, steps) + 1).round().astype(int)).tolist()


def lyapunov_span(model: Model) -> float:
    """Return the default averaging time: 400,000 of a flow's own steps, or 100,000 of a map's."""
    return 100_000 if model.discrete else 400_000 * model.dt


def least_exponent(time: float) -> float:
    """Return the least exponent that a run can tell from zero: a length can swing severalfold without growing."""
    return 1 / time


class Deviations:
    """The linearized network, or a few tied modes, as a function of flat arrays of σ and ε.

    Every call follows the same orbit, so results are smooth in σ, and differences between them are precise.

    Args:
        model: The oscillator.
        program: A ``"tangent"`` program.
        shares: The nodes' weights in the mean that is projected out.
        duration: The averaging time.

    Attributes:
        times: The length of each stretch.
    """

    def __init__(self, model: Model, program: Program, shares: FloatArray, duration: float | None) -> None:
        model.require_diffusive()
        self.model, self.program, self._shares = model, program, shares
        dt, span = program.stepping.dt, lyapunov_span(model)
        self._stretches = stretch_steps(count_steps("duration", duration, span, dt, 1))
        self.times = np.array(self._stretches) * dt
        self._transient = count_steps("transient", None, max(span / 100, self.times.sum() / 20), dt, 1)
        self._start = attractor_point(model, program.seed)
        if (
            not model.discrete
        ):  # or all seeds would follow overlapping parts of one orbit; a map's dither parts them
            self._start = self._start * (1 + 1e-12 * (program.seed % 1_000_000))
        self._first = np.random.default_rng([program.seed, 3]).normal(size=(len(shares), len(model.start)))
        self._first[:, model.equations.clocks] = 0

    @classmethod
    def of_network(
        cls,
        system: System,
        sigma: ArrayLike,
        epsilon: ArrayLike,
        duration: float | None = None,
        seed: int = 0,
    ) -> "Deviations":
        """Linearize a system. ``sigma`` and ``epsilon`` span the values to come, and fix the step."""
        model, network = system.model, system.network
        program = Program.build(
            "tangent",
            model,
            network_stepping(system, sigma, epsilon, attractor(model)[0]),
            matrix=network.sparse_laplacian,
            delta=system.delta,
            parameter=system.parameter,
            seed=whole("seed", seed),
        )
        return cls(model, program, network.shares, duration)

    @classmethod
    def of_mode(
        cls, model: Model, strongest: float, duration: float | None = None, seed: int = 0
    ) -> "Deviations":
        """Linearize one mode, for the master stability function. Its σ is ζ, up to ``strongest``."""
        stepping = mode_stepping(model, strongest, attractor(model)[0])
        program = Program.build("tangent", model, stepping, seed=whole("seed", seed))
        return cls(model, program, np.zeros(1), duration)

    def exponent(self, sigma: ArrayLike, epsilon: ArrayLike = 0.0, offset: ArrayLike = 0.0) -> Estimate:
        """Return the largest Lyapunov exponents."""
        return Estimate.of_stretches(self.growth(sigma, epsilon, offset), self.times)

    def rate(self, sigma: FloatArray, epsilon: FloatArray) -> FloatArray:
        """Return the exponents without their errors."""
        return self.exponent(sigma, epsilon).value

    def growth(self, sigma: ArrayLike, epsilon: ArrayLike = 0.0, offset: ArrayLike = 0.0) -> FloatArray:
        """Return the logarithm of the growth, for each point and stretch."""
        return self._totals(partial(self._tile, self._first, None), sigma, epsilon, offset)

    def driven_error(self, sigma: FloatArray, epsilon: FloatArray) -> FloatArray:
        """Return the mean spread that the mismatch drives; ``inf`` if it drives the mean off the attractor.

        The spread is held to the attractor's size, unless a modulus bounds it anyway.
        """
        size = float(attractor_size(self.model)[0])
        tile = partial(self._tile, 0 * self._first, SpreadLimits(SMALL * size, self.model.modulus or size))
        return self._totals(tile, sigma, epsilon, 0.0).sum(axis=1) / sum(self._stretches)

    def _totals(self, tile: Callable[..., FloatArray], *columns: ArrayLike) -> FloatArray:
        return map_points(tile, np.broadcast_arrays(*map(np.atleast_1d, columns)), self.program.size).T

    def _tile(
        self,
        first: FloatArray,
        limits: SpreadLimits | None,
        sigma: FloatArray,
        epsilon: FloatArray,
        offset: FloatArray,
        halt: threading.Event,
    ) -> FloatArray:
        batch = TangentBatch(
            self.program,
            sigma,
            epsilon,
            first,
            start=self._start,
            shares=self._shares,
            offset=offset,
            limits=limits,
        )
        totals = []
        for index, steps in enumerate([self._transient, *self._stretches]):
            for chunk in batch.chunks(steps, halt, longest=8192):
                batch.advance(chunk, measure=index > 0)
            totals.append(batch.total)
        if limits is not None:
            return np.where(batch.orbit_escaped(), np.inf, np.diff(totals, axis=0))
        if batch.orbit_escaped().any():
            raise ValueError(
                "The uncoupled orbit escapes to infinity during the run, so it has no Lyapunov exponent. "
                "Its chaos is transient; check the parameters."
            )
        with np.errstate(invalid="ignore"):  # a perturbation wiped out exactly stays at -inf
            return np.where(np.isneginf(totals[1:]), -np.inf, np.diff(totals, axis=0))
