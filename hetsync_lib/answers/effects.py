"""The one judge of whether a mismatch helps or hurts."""

import numpy as np

from ..common.ranges import Edge

#: The sides of a range, as they are ordered in a pair of edges.
LOWER, UPPER = 0, 1
#: No finder places an edge more exactly than this share of itself.
RESOLUTION = 5e-4


def effect(before: Edge, after: Edge, side: int) -> str:
    """Judge the move of a range's edge: outwards helps. A move within the edges' doubt is not called."""
    if before.sigma == after.sigma:
        gain = 0.0  # also between two open ends
    else:
        gain = after.sigma - before.sigma if side == UPPER else before.sigma - after.sigma
    doubt = np.hypot(before.doubt, after.doubt)
    if abs(gain) > max(doubt, RESOLUTION * min(before.sigma, after.sigma)):
        return "helps" if gain > 0 else "hurts"
    return "has no clear effect" if doubt else "has no effect"
