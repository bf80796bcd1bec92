"""The values in which nodes differ: a row for each node, and a column for each quantity."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from ..common.checks import FloatArray
from .models.model import Model


class NodeTable(NamedTuple):
    """Each node's own values, which are ``base + epsilon * pattern``.

    Attributes:
        columns: The symbols of the model's equations that the columns stand for; the mismatched one first.
    """

    columns: tuple[sp.Symbol, ...]
    base: FloatArray
    pattern: FloatArray

    @classmethod
    def of(cls, model: Model, mismatch: str = "frequency", delta: ArrayLike = (0.0,)) -> "NodeTable":
        """Return the table of one mismatched quantity; by default, that of a lone nominal node."""
        symbol, nominal = model.quantity(mismatch)
        pattern = np.array(delta, dtype=float)[:, None]
        return cls((symbol,), np.full(pattern.shape, nominal), pattern)

    def with_columns(self, further: Mapping[sp.Symbol, FloatArray]) -> "NodeTable":
        """Add quantities that differ between the nodes at every ε."""
        base = np.column_stack([self.base, *further.values()])
        return NodeTable((*self.columns, *further), base, np.pad(self.pattern, [(0, 0), (0, len(further))]))

    def at(self, epsilon: ArrayLike) -> FloatArray:
        """Return the values at each ε, with shape ``(points, nodes, columns)``.

        Values that already have that shape stand for themselves. So wherever the engine takes sizes ε, each point can
        have a pattern of its own instead.
        """
        if np.ndim(epsilon) == 3:
            return np.asarray(epsilon, dtype=float)
        return self.base + np.reshape(epsilon, (-1, 1, 1)) * self.pattern

    def extremes(self, epsilon: ArrayLike) -> FloatArray:
        """Return the values at as few of the points as hold every node's least and greatest."""
        return self.at(epsilon if np.ndim(epsilon) == 3 else [np.min(epsilon), np.max(epsilon)])

    def of_column(self, symbol: sp.Symbol, epsilon: ArrayLike, nominal: float) -> FloatArray:
        """Return one quantity by point and node. One that is no column has its ``nominal`` value."""
        values = self.at(epsilon)
        if symbol in self.columns:
            return values[:, :, self.columns.index(symbol)]
        return np.full(values.shape[:2], nominal)
