"""Read the edge of "in step" off an error map, and measure how far a theory is from an edge."""

import numpy as np

from ..common.checks import BoolArray, FloatArray, one_of
from ..common.ranges import Boundary
from ..common.scans import marked_ranges, runs_of
from ..engine.frame import turned
from ..engine.profile import observing
from ..systems.models.model import Model
from .in_step import TOLERANCE, in_step
from .result import SweepResult


def synchronized(result: SweepResult, model: Model, tolerance: float = TOLERANCE) -> BoolArray:
    """Mark the points that are in step: moving, with an error under ``tolerance`` times the attractor's size.

    Where the motion has shrunk below half a lone oscillator's, that bar shrinks with it.
    """
    return in_step(result.error, result.motion, observing(turned(model), result.observed), tolerance)


def simulated_edge(result: SweepResult, model: Model, tolerance: float = TOLERANCE) -> Boundary:
    """Return the ends of each row's longest unbroken run of :func:`synchronized` points.

    An end lies midway to the next grid point. Where the run reaches the side of the grid the end is
    not known, and is given as 0 or ``inf``. A sweep's runs are short, so this edge is rough, and too
    generous where nodes part slowly; ``boundary(..., method="simulation")`` measures it properly.
    """
    order = np.argsort(result.sigma)
    sigma = result.sigma[order]
    intervals = []
    for row in synchronized(result, model, tolerance)[:, order]:
        ranges, lengths = marked_ranges(sigma, row), np.array([end - start for start, end in runs_of(row)])
        intervals.append([ranges[int(lengths.argmax())]] if ranges else [])
    return Boundary(result.epsilon, intervals, "simulation")


def edge_distance(predicted: Boundary, simulated: Boundary, transition: str = "lower") -> FloatArray:
    r"""Return :math:`|\sigma_{predicted} / \sigma_{simulated} - 1|` for each row that can be compared.

    Those are the rows that both share and in which the simulation has that edge inside its grid. A
    prediction that has no such edge there counts as 100% off.
    """
    one_of("transition", transition, ("lower", "upper"))
    ours, theirs = np.nonzero(np.isclose(predicted.epsilon[:, None], simulated.epsilon, atol=1e-12))
    theory, truth = getattr(predicted, transition)[ours], getattr(simulated, transition)[theirs]
    seen = (truth > 0) & (truth < np.inf)
    return np.nan_to_num(np.abs(theory[seen] / truth[seen] - 1), nan=1.0, posinf=1.0)
