"""Benettin's method: copies of a run start a hair apart, and their differences are made orthonormal again and again."""

import numpy as np

from ..common.checks import FloatArray
from ..systems.models.model import Model
from .kernels.batch import NetworkBatch
from .kernels.program import Program
from .lone import periods, whole_turns

#: The copies' distance, as a share of each variable's size.
HAIR = 1e-8


class Twins:
    """Runs at several points, each with ``count`` copies that are ``hair`` away in each variable.

    ``start`` is one state for all points, or one for each.
    """

    def __init__(
        self,
        model: Model,
        program: Program,
        sigma: FloatArray,
        values: FloatArray,
        start: FloatArray,
        count: int,
        hair: FloatArray,
    ) -> None:
        self._shape, self._count, self._is_map = start.shape[-2:], count, model.discrete
        starts = np.broadcast_to(start, (len(sigma), *self._shape))
        copies = np.repeat(np.arange(len(sigma)), count + 1)
        self._batch = NetworkBatch(program, sigma[copies], values[copies], starts[copies])
        self._states = starts[copies].reshape(len(sigma), count + 1, -1)
        # The columns of a flattened state in which the copies may differ.
        self._free = np.arange(np.prod(self._shape)).reshape(self._shape)[:, model.equations.free].ravel()
        self._hair = np.tile(hair, program.nodes)[self._free]
        self._period = np.tile(periods(model), program.nodes)[self._free]
        draws = np.random.default_rng([program.seed, 3]).normal(size=(1, len(self._free), count))
        self._directions = np.linalg.qr(draws).Q

    @property
    def escaped(self) -> np.ndarray:
        """Mark the points whose orbit has escaped."""
        return self._batch.escaped()[:: self._count + 1]

    def growth(self, rounds: int, stride: int, floor: float = -np.inf) -> FloatArray:
        """Take ``stride`` steps in each round. Return the logarithm of the growth, by point and direction.

        No round counts as less than ``floor``.
        """
        states, free, total = self._states, self._free, np.zeros((len(self._states), self._count))
        unwinds = not self._is_map and self._period.any()  # a large angle has too few digits left for a hair
        with np.errstate(all="ignore"):
            for _ in range(rounds):
                if unwinds:
                    states[:, :1, free] -= whole_turns(states[:, :1, free], self._period)
                states[:, 1:, free] = states[:, :1, free] + self._hair * self._directions.transpose(0, 2, 1)
                self._batch.states = states.reshape(-1, *self._shape)
                self._batch.advance(stride)
                states = self._batch.states.reshape(states.shape)
                apart = states[:, 1:, free] - states[:, :1, free]
                if self._is_map:
                    apart -= whole_turns(apart, self._period)
                self._directions, factors = np.linalg.qr(np.nan_to_num(apart / self._hair).transpose(0, 2, 1))
                total += np.maximum(np.log(np.abs(np.diagonal(factors, axis1=1, axis2=2))), floor)
        self._states = states
        return total
