"""Run the nonlinear network at many points, and measure what was asked for."""

import threading
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..common.checks import BoolArray, FloatArray
from ..systems.system import System
from .kernels.batch import NetworkBatch
from .kernels.observables import Observable
from .kernels.program import Program, Stepping
from .kernels.source import Phases
from .profile import view

#: A structured array with an entry for each point, and a field for each observable.
Readings = NDArray[Any]


@dataclass(frozen=True)
class Run:
    """What all points share: the kernel and the network, the steps discarded and measured, and the observables.

    A point stops as soon as its error is sure to end above ``hopeless``, and its readings are those so far.
    """

    program: Program
    transient: int
    duration: int
    observables: tuple[Observable, ...]
    hopeless: float = np.inf

    def blank(self, points: int) -> Readings:
        """Return the readings of points that all escaped."""
        fields = [(each.name, "<f8", each.shape(self.program.nodes)) for each in self.observables]
        return np.full(points, np.inf, fields)

    def __call__(
        self, sigma: FloatArray, values: FloatArray, states: FloatArray, halt: threading.Event | None
    ) -> Readings:
        """Run each point with its own node ``values``, from its own state. Points leave as they escape."""
        batch = NetworkBatch(self.program, sigma, values, states, self.observables)
        readings = self.blank(len(batch))
        alive = np.arange(len(batch))
        rehearsal = self.transient // 2 if any(each.rehearses for each in self.observables) else 0
        stages = {"transient": self.transient - rehearsal, "rehearsal": rehearsal, "measuring": self.duration}
        for stage, steps in stages.items():
            if stage == "measuring":
                batch.begin(self.observables)
            taken = 0
            for chunk in batch.chunks(steps, halt):
                batch.advance(chunk, stage != "transient")
                taken += chunk
                leaving = batch.escaped()
                if stage == "measuring" and (finished := self._finished(batch, taken) & ~leaving).any():
                    readings[alive[finished]] = self._read(batch, finished, taken)
                    leaving |= finished
                if leaving.all():
                    return readings
                if leaving.any():
                    batch.keep(~leaving)
                    alive = alive[~leaving]
        return readings

    def _finished(self, batch: NetworkBatch, taken: int) -> BoolArray:
        if taken == self.duration or self.hopeless == np.inf:
            return np.full(len(batch), taken == self.duration)
        return batch.sums("error")[:, 0] > self.hopeless * self.duration

    def _read(self, batch: NetworkBatch, points: BoolArray, steps: int) -> Readings:
        readings = self.blank(int(points.sum()))
        for each in self.observables:
            readings[each.name] = each.value(batch.sums(each.name)[points], steps, self.program.nodes)
        return readings


def network_program(system: System, stepping: Stepping, seed: int, phases: Phases | None = None) -> Program:
    """Return the program that steps the nonlinear network."""
    matrix = system.network.sparse_laplacian if stepping.dense else system.network.incoming
    seen = view(system.model)._replace(phases=phases)
    return Program.build("network", system.model, seen, stepping, system.table, matrix, seed)
