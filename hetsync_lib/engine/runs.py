"""Run the nonlinear network at many points, and measure how close the nodes are and how much they move."""

import threading
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..common.checks import FloatArray
from .kernels.batch import NetworkBatch
from .kernels.program import Program


@dataclass(frozen=True)
class Job:
    """What all points of a sweep share.

    Attributes:
        program: The kernel and the network.
        starts: The starting states, with shape ``(starts, nodes, variables)``.
        transient: The steps that are discarded.
        duration: The steps that are measured.
        usual_swing: How much a lone oscillator moves in that time.
    """

    program: Program
    starts: FloatArray
    transient: int
    duration: int
    usual_swing: float


def measure_tile(
    job: Job,
    sigma: FloatArray,
    epsilon: FloatArray,
    start: NDArray[np.intp] | int,
    halt: threading.Event | None,
) -> FloatArray:
    """Return two rows: the error E and the motion at each point. Points leave the batch as they escape."""
    batch, alive = NetworkBatch(job.program, sigma, epsilon, job.starts[start]), np.arange(len(sigma))
    error, motion = found = np.full((2, len(sigma)), np.inf)
    for steps, measure in ((job.transient, False), (job.duration, True)):
        for chunk in batch.chunks(steps, halt):
            batch.advance(chunk, measure)
            if (escaped := batch.escaped()).all():
                return found
            if escaped.any():
                batch.keep(~escaped)
                alive = alive[~escaped]
    error[alive] = batch.spread_sum / job.duration
    # A run of a few steps is too short to tell motion from rest.
    motion[alive] = batch.swing / job.usual_swing if job.usual_swing and job.duration >= 32 else np.nan
    return found
