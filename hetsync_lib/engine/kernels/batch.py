"""Many points of one network, stepped together. Each has its own coupling, node values and state."""

import threading
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...common.checks import BoolArray, FloatArray
from .cache import load_kernel
from .chebyshev import recurrence
from .lanes import LANES
from .observables import NAMES, Observable
from .program import Program

#: An orbit has escaped once it is this many times farther out than it began, and than the attractor.
ESCAPE = 1e6


class Stopped(Exception):
    """A computation ended early because its ``stop`` event was set."""


class Batch:
    """The states of several points, all at the same time step.

    Args:
        program: The kernel and the network.
        sigma: The coupling, for all points or for each.
        values: The nodes' own values, with shape ``(points, nodes, columns)``; one row will do for all points.
        states: One ``(nodes, variables)`` array for all points, or one for each.
    """

    def __init__(self, program: Program, sigma: ArrayLike, values: FloatArray, states: FloatArray) -> None:
        self.program = program
        self._kernel = load_kernel(program.source)
        self._shape = states.shape[-2:]
        [self._count] = np.broadcast_shapes(np.shape(sigma), values.shape[:1], states.shape[:-2])
        #: The kernel's arguments that hold something for each point, by name.
        self._per_point = {
            "sigmas": self._packed(sigma, ()),
            "values": self._packed(values, values.shape[1:]),
        }
        self.states = states
        begun = np.abs(states).reshape(-1, len(program.extent)).max(axis=0)
        self._radius = np.minimum(ESCAPE * np.maximum(program.extent, begun), np.finfo(float).max)
        self._random = np.random.default_rng([program.seed, 1])
        spare = 8  # nodes: for the nominal orbit, and to fill a dense matrix's last panel
        self._work = aligned_empty((program.nodes + spare) * self._kernel.ROWS * LANES, 64)

    def __len__(self) -> int:
        return self._count

    @property
    def states(self) -> FloatArray:
        """A copy of the states, with shape ``(points, nodes, variables)``."""
        return self._read("state").reshape(-1, *self._shape)

    @states.setter
    def states(self, values: FloatArray) -> None:
        self._per_point["state"] = self._packed(values, self._shape)

    def couple(self, sigma: ArrayLike) -> None:
        """Change the coupling, for all points or for each."""
        self._per_point["sigmas"] = self._packed(sigma, ())

    def escaped(self) -> BoolArray:
        """Mark the points that are far out or no longer finite."""
        by_variable = np.abs(self._per_point["state"]).reshape(-1, *self._shape, LANES).max(axis=1)
        return self._beyond(_unpack(by_variable, self._count))

    def keep(self, kept: BoolArray) -> None:
        """Drop all other points, so that they cost no more time."""
        self._per_point = {name: _pack(self._read(name)[kept]) for name in self._per_point}
        self._count = int(kept.sum())

    def chunks(self, steps: int, stop: threading.Event | None = None, longest: int = 4096) -> Iterator[int]:
        """Cut ``steps`` into calls short enough to answer Ctrl-C, the same way for any batch of this network."""
        length = int(np.clip(400_000 // self.program.size, 1 if self.program.stepping.stages else 8, longest))
        for done in range(0, steps, length):
            if stop is not None and stop.is_set():
                raise Stopped("Stopped before the end.")
            yield min(length, steps - done)

    def _beyond(self, sizes: FloatArray) -> BoolArray:
        """Judge each point by the sizes of its variables. Clocks and angles need only be finite."""
        return np.any(~(sizes <= self._radius), axis=1)

    def _read(self, name: str) -> FloatArray:
        return _unpack(self._per_point[name], self._count)

    def _packed(self, values: ArrayLike, shape: tuple[int, ...]) -> FloatArray:
        """Lay out for the kernel what each point has in that ``shape``."""
        return _pack(np.broadcast_to(values, (self._count, *shape)).reshape(self._count, -1))

    def _run(self, steps: int, **own: object) -> None:
        """Call the kernel with what all kernels take, and with its ``own`` arguments."""
        program = self.program
        draws = self._random.random(steps) if program.dither or program.shrink else np.zeros(steps)
        offset = program.dither * draws
        self._kernel.advance(
            work=self._work,
            graph=program.graph,
            p=program.parameters,
            dt=program.stepping.dt,
            recurrence=recurrence(program.stepping.stages),
            modulus=program.modulus,
            dither_offset=offset,
            dither_gain=offset / program.modulus if program.modulus else -program.shrink * draws,
            steps=steps,
            **self._per_point,
            **own,
        )


class NetworkBatch(Batch):
    """Copies of the nonlinear network, which measure the ``observables`` and nothing else."""

    def __init__(
        self,
        program: Program,
        sigma: ArrayLike,
        values: FloatArray,
        states: FloatArray,
        observables: Sequence[Observable] = (),
    ) -> None:
        super().__init__(program, sigma, values, states)
        self._sums: dict[str, slice] = {}
        rows = 0
        for observable in observables:
            self._sums[observable.name] = slice(rows, rows := rows + observable.rows(program.nodes))
        self._per_point["sums"] = self._packed(0.0, (max(rows, 1),))

    def sums(self, name: str) -> FloatArray:
        """Return what the measured steps have added up for one observable, with a row for each point."""
        return self._read("sums")[:, self._sums[name]]

    def begin(self, observables: Sequence[Observable]) -> None:
        """Let each observable start afresh, from what it has seen so far."""
        sums = np.hstack([observable.begin(self.sums(observable.name)) for observable in observables])
        self._per_point["sums"] = self._packed(sums, sums.shape[1:])

    def advance(self, steps: int, measure: bool = False) -> None:
        """Take ``steps`` steps in one call."""
        sums_at = [self._sums[name].start if measure and name in self._sums else -1 for name in NAMES]
        self._run(steps, sums_at=np.array(sums_at), record=np.empty(0), every=1)

    def record(self, samples: int, every: int = 1) -> FloatArray:
        """Return the state after ``every`` so many steps, with shape ``(points, samples, nodes, variables)``."""
        history = np.empty((samples, *self._per_point["state"].shape))
        length = max(1, 65_536 // every)  # short enough to answer Ctrl-C
        for part in np.split(history, range(length, samples, length)):
            self._run(
                len(part) * every, sums_at=np.full(len(NAMES), -1), record=part.reshape(-1), every=every
            )
        return history.transpose(1, 3, 0, 2).reshape(-1, samples, *self._shape)[: self._count]


class SpreadLimits(NamedTuple):
    """The spread below which driven deviations move their mean, and the most that they are let grow to."""

    small: float
    cap: float


class TangentBatch(Batch):
    """Deviations, carried along an orbit.

    Args:
        start: Where the orbit begins. It is kept as one more node, after the deviations' ``states``.
        shares: The nodes' weights in their mean, which is projected out; zeros keep it.
        offset: For each point, an eigencoupling that is added to every node's own.
        limits: If given, the mismatch drives the deviations, and their spread is measured.
    """

    def __init__(
        self,
        program: Program,
        sigma: ArrayLike,
        values: FloatArray,
        states: FloatArray,
        start: FloatArray,
        shares: FloatArray,
        offset: ArrayLike = 0.0,
        limits: SpreadLimits | None = None,
    ) -> None:
        super().__init__(program, sigma, values, np.vstack([states, start]))
        self._per_point["total"] = self._packed(0.0, ())
        self._per_point["offsets"] = self._packed(offset, ())
        self._shares, self._limits = shares, limits

    @property
    def total(self) -> FloatArray:
        """Over the measured steps: the logarithm of each point's growth or, if driven, the sum of its spread."""
        return self._read("total")[:, 0]

    def advance(self, steps: int, measure: bool = False) -> None:
        """Take ``steps`` steps in one call."""
        small, cap = self._limits or (0.0, 0.0)
        self._run(
            steps, measure=measure, shares=self._shares, driven=self._limits is not None, small=small, cap=cap
        )

    def orbit_escaped(self) -> BoolArray:
        """Mark the points whose orbit is far out or no longer finite."""
        return self._beyond(np.abs(self.states[:, -1]))


def aligned_empty(size: int, alignment: int) -> FloatArray:
    """Return ``size`` doubles that begin at a multiple of ``alignment`` bytes, such as a cache line."""
    room = np.empty(size + alignment // 8)
    skipped = -room.ctypes.data % alignment // 8
    return room[skipped : skipped + size]


def _pack(table: FloatArray) -> FloatArray:
    """Turn ``(points, rows)`` into ``(blocks, rows, LANES)``, filling spare lanes with the last point."""
    padded = np.concatenate([table, np.repeat(table[-1:], -len(table) % LANES, axis=0)], dtype=float)
    return padded.reshape(-1, LANES, table.shape[1]).transpose(0, 2, 1).copy()


def _unpack(blocks: FloatArray, count: int) -> FloatArray:
    return blocks.transpose(0, 2, 1).copy().reshape(-1, blocks.shape[1])[:count]
