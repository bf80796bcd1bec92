"""Run the nonlinear network at many points, and measure what was asked for."""

import threading
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..common.checks import FloatArray
from ..systems.system import System
from .kernels.batch import NetworkBatch
from .kernels.observables import Observable
from .kernels.program import Program, Stepping
from .profile import view

#: A structured array with an entry for each point, and a field for each observable.
Readings = NDArray[Any]


@dataclass(frozen=True)
class Run:
    """What all points share: the kernel and the network, the steps discarded and measured, and the observables."""

    program: Program
    transient: int
    duration: int
    observables: tuple[Observable, ...]

    def blank(self, points: int) -> Readings:
        """Return the readings of points that all escaped."""
        return np.full(points, np.inf, [(observable.name, "<f8") for observable in self.observables])

    def __call__(
        self, sigma: FloatArray, values: FloatArray, states: FloatArray, halt: threading.Event | None
    ) -> Readings:
        """Run each point with its own node ``values``, from its own state. Points leave as they escape."""
        batch = NetworkBatch(self.program, sigma, values, states, self.observables)
        readings = self.blank(len(batch))
        alive = np.arange(len(batch))
        for steps, measure in ((self.transient, False), (self.duration, True)):
            for chunk in batch.chunks(steps, halt):
                batch.advance(chunk, measure)
                if (escaped := batch.escaped()).all():
                    return readings
                if escaped.any():
                    batch.keep(~escaped)
                    alive = alive[~escaped]
        for observable in self.observables:
            sums = batch.sums(observable.name)
            readings[observable.name][alive] = observable.value(sums, self.duration, self.program.nodes)
        return readings


def network_program(system: System, stepping: Stepping, seed: int) -> Program:
    """Return the program that steps the nonlinear network."""
    matrix = system.network.sparse_laplacian if stepping.dense else system.network.incoming
    return Program.build("network", system.model, view(system.model), stepping, system.table, matrix, seed)
