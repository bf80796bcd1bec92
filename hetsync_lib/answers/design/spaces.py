"""The patterns that a design may choose from. Each space turns any point of ℝᴺ into one of them."""

from typing import Any

import numpy as np

from ...common.checks import FloatArray, finite_array, positive
from ...inputs.shapes.labelled import is_labelled, split_labels
from ...systems.models.model import Model
from ...systems.network import Network
from ...systems.system import node_values


class Space:
    """Random patterns come from points that are standard normal.

    Attributes:
        nominal: The value that identical nodes have.
        low, high: The least and the greatest value of each node.
    """

    nominal: float
    low: FloatArray
    high: FloatArray

    def values(self, points: FloatArray) -> FloatArray:
        """Return the nodes' values for each row of ``points``."""
        raise NotImplementedError

    def uniform(self) -> FloatArray:
        """Return the values that identical nodes might have."""
        return np.array([self.nominal])


class OfSize(Space):
    """All patterns of one size ε."""

    def __init__(self, nominal: float, epsilon: float, nodes: int) -> None:
        self.nominal, self._epsilon = nominal, positive("epsilon", epsilon)
        reach = np.full(nodes, self._epsilon * (1 - 1 / nodes) ** 0.5)
        self.low, self.high = nominal - reach, nominal + reach

    def values(self, points: FloatArray) -> FloatArray:
        centred = points - points.mean(axis=1, keepdims=True)
        return self.nominal + self._epsilon * centred / np.linalg.norm(centred, axis=1, keepdims=True)


class Placements(Space):
    """All ways to give each node one of some parts. The node with the least coordinate gets the least."""

    def __init__(self, parts: Any, nodes: int) -> None:
        given = finite_array("values", split_labels(parts)[1] if is_labelled(parts) else parts)
        if given.shape != (nodes,):
            raise ValueError(f"values needs one part for each of the {nodes} nodes; got {given.size}.")
        if not np.ptp(given):
            raise ValueError("All the values are equal, so there is nothing to place.")
        self.parts, self.nominal = np.sort(given), float(given.mean())
        self.low, self.high = np.full(nodes, given.min()), np.full(nodes, given.max())

    def values(self, points: FloatArray) -> FloatArray:
        return self.parts[points.argsort(axis=1).argsort(axis=1)]


class Box(Space):
    """All values within limits. A coordinate of ±1.5 reaches them."""

    def __init__(self, bounds: Any, network: Network) -> None:
        if not isinstance(bounds, tuple | list | np.ndarray) or len(bounds) != 2:
            raise ValueError("bounds must be a pair (low, high). Each is a number, or has one for each node.")
        ends = [node_values("bounds", end, network) for end in bounds]
        if any(end.shape not in ((), (len(network),)) for end in ends):
            raise ValueError(
                f"Each of the bounds is a number, or has one for each of the {len(network)} nodes."
            )
        self.low, self.high = (np.broadcast_to(end, len(network)) for end in ends)
        if (self.low > self.high).any() or (self.low == self.high).all():
            raise ValueError("bounds leaves no choice: low must be below high.")
        self.nominal = float((self.low + self.high).mean() / 2)

    def values(self, points: FloatArray) -> FloatArray:
        return self.low + (self.high - self.low) * np.clip(0.5 + points / 3, 0, 1)

    def uniform(self) -> FloatArray:
        """The middle comes first, so that it wins a tie."""
        low, high = self.low.max(), self.high.min()
        return np.append((low + high) / 2, np.linspace(low, high, 31)) if low < high else super().uniform()


def space_for(model: Model, network: Network, mismatch: str, epsilon: Any, values: Any, bounds: Any) -> Space:
    """Return the space that one of ``epsilon``, ``values`` and ``bounds`` describes."""
    if sum(each is not None for each in (epsilon, values, bounds)) != 1:
        raise ValueError("Give exactly one of epsilon (a size), values (parts to place) and bounds (limits).")
    nominal = model.quantity(mismatch)[1]
    if epsilon is not None:
        space: Space = OfSize(nominal, epsilon, len(network))
    else:
        space = Placements(values, len(network)) if bounds is None else Box(bounds, network)
    if mismatch == "frequency" and space.low.min() <= 0:
        advice = (
            f"Keep epsilon below {(1 - 1 / len(network)) ** -0.5:.3g}." if epsilon else "Give positive ones."
        )
        raise ValueError(
            f"That allows a frequency of {space.low.min():.3g}, but frequencies must be positive. {advice}"
        )
    return space
