"""Linearized deviations along the nominal orbit: their Lyapunov exponent, and their size under the mismatch's drive."""

import threading
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...common.checks import FloatArray, whole
from ...common.estimates import Estimate, stretch_steps
from ...engine.kernels.batch import SpreadLimits, TangentBatch
from ...engine.kernels.program import Program, Stepping
from ...engine.orbit import attractor, attractor_point, observed_size, units
from ...engine.pace import default_span, is_timeless
from ...engine.profile import view
from ...engine.stepping import count_steps, mode_stepping, network_stepping
from ...engine.tiles import map_points
from ...systems.models.model import Model
from ...systems.node_table import NodeTable
from ...systems.system import System

#: Deviations from the mean count as small below this share of the attractor's size.
SMALL = 0.1


def lyapunov_span(model: Model) -> float:
    """Return the default averaging time: twenty times a sweep's, or for a map fifty."""
    return (50 if model.discrete else 20) * default_span(model)


class Deviations:
    """The linearized network, or a few tied modes, as a function of flat arrays of σ and ε.

    Every call follows the same orbit, so results are smooth in σ, and differences between them are precise.

    Args:
        model: The oscillator.
        stepping: How it is integrated.
        table: The nodes' own values.
        matrix: The Laplacian, or what ties the modes.
        duration: The averaging time.
        seed: Picks the orbit.
        shares: The nodes' weights in the mean that is projected out, if any is.

    Attributes:
        times: The length of each stretch.
    """

    def __init__(
        self,
        model: Model,
        stepping: Stepping,
        table: NodeTable,
        matrix: Any,
        duration: float | None,
        seed: int,
        shares: FloatArray | None = None,
    ) -> None:
        model.require_diffusive()
        self.model, self._table, seed = model, table, whole("seed", seed)
        self.program = Program.build("tangent", model, view(model), stepping, table, matrix, seed)
        self._shares = np.zeros(self.program.nodes) if shares is None else shares
        span = 100_000 * stepping.dt if is_timeless(model) else lyapunov_span(model)
        self._stretches = stretch_steps(count_steps("duration", duration, span, stepping.dt, 1))
        self.times = np.array(self._stretches) * stepping.dt
        self._transient = count_steps(
            "transient", None, max(span / 100, self.times.sum() / 20), stepping.dt, 1
        )
        self._start = attractor_point(model, seed)
        if not model.discrete:  # or all seeds would follow parts of one orbit; a map's dither parts them
            self._start = self._start * (1 + 1e-12 * (seed % 1_000_000))
        self._units = units(model)
        draws = np.random.default_rng([seed, 3]).normal(size=(self.program.nodes, len(model.start)))
        self._first = draws * self._units
        self._first[:, model.equations.clocks] = 0

    @classmethod
    def of_network(
        cls,
        system: System,
        sigma: ArrayLike,
        epsilon: ArrayLike,
        duration: float | None,
        seed: int,
        exact: bool = False,
    ) -> "Deviations":
        """Linearize a system. ``sigma`` and ``epsilon`` span the values to come, and fix the step.

        Unless ``exact``, a very negative exponent has only its sign right.
        """
        system.require_linear()
        model, network = system.model, system.network
        stepping = network_stepping(
            system, sigma, epsilon, attractor(model)[0], for_exponents=True, exact=exact
        )
        return cls(model, stepping, system.table, network.sparse_laplacian, duration, seed, network.shares)

    @classmethod
    def of_mode(
        cls, model: Model, strongest: float, duration: float | None = None, seed: int = 0, exact: bool = False
    ) -> "Deviations":
        """Linearize one mode, for the master stability function. Its σ is ζ, up to ``strongest``."""
        stepping = mode_stepping(model, strongest, attractor(model)[0], leading=strongest if exact else 0)
        return cls(model, stepping, NodeTable.of(model), np.ones((1, 1)), duration, seed)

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
        size = observed_size(self.model)
        tile = partial(self._tile, 0 * self._first, SpreadLimits(SMALL * size, self.model.modulus or size))
        return self._totals(tile, sigma, epsilon, 0.0).sum(axis=1) / sum(self._stretches)

    def _in_units(self, batch: TangentBatch) -> FloatArray | float:
        """The kernel adds up the variables as they are written. Return how that misjudges the logarithm of a length."""
        if (self._units == 1).all():
            return 0.0
        with np.errstate(divide="ignore"):
            return np.log(np.linalg.norm(batch.states[:, :-1] / self._units, axis=(1, 2)))

    def _totals(self, tile: Callable[..., FloatArray], *columns: ArrayLike) -> FloatArray:
        return map_points(tile, np.broadcast_arrays(*map(np.atleast_1d, columns)), self.program.size)

    def _tile(
        self,
        first: FloatArray,
        limits: SpreadLimits | None,
        sigma: FloatArray,
        epsilon: FloatArray,
        offset: FloatArray,
        halt: threading.Event,
    ) -> FloatArray:
        values = self._table.at(epsilon)
        batch = TangentBatch(self.program, sigma, values, first, self._start, self._shares, offset, limits)
        totals = []
        for index, steps in enumerate([self._transient, *self._stretches]):
            for chunk in batch.chunks(steps, halt, longest=8192):
                batch.advance(chunk, measure=index > 0)
            totals.append(batch.total + (0 if limits else self._in_units(batch)))
        if limits is not None:
            return np.where(batch.orbit_escaped(), np.inf, np.diff(totals, axis=0)).T
        if batch.orbit_escaped().any():
            raise ValueError(
                "The uncoupled orbit escapes to infinity during the run, so it has no Lyapunov exponent. "
                "Its chaos is transient; check the parameters."
            )
        with np.errstate(invalid="ignore"):  # a perturbation wiped out exactly stays at -inf
            return np.where(np.isneginf(totals[1:]), -np.inf, np.diff(totals, axis=0)).T
