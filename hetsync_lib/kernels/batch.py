"""Many (σ, ε) points of one network, stepped together by a compiled kernel."""

import threading
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from ..checks import BoolArray, FloatArray
from ..models.model import Model
from .cache import load_kernel
from .lanes import LANES
from .source import kernel_source

#: An orbit has escaped once it is this many times farther out than it began (or than 1).
ESCAPE = 1e6


class Stopped(Exception):
    """A computation ended early because its ``stop`` event was set."""


@dataclass(frozen=True)
class Program:
    """All that a kernel needs besides the points. It is plain data, so it travels to other machines."""

    source: str
    graph: tuple[NDArray[np.uint32], NDArray[np.uint32], FloatArray]
    delta: FloatArray
    parameters: tuple[float, ...]
    dt: float
    modulus: float
    dither: float
    seed: int

    @classmethod
    def build(
        cls,
        template: str,
        model: Model,
        dt: float,
        *,
        matrix: ArrayLike = ((1.0,),),
        delta: ArrayLike = (0.0,),
        parameter: int | None = None,
        seed: int = 0,
    ) -> "Program":
        """Describe ``model`` for the ``"network"`` or the ``"tangent"`` template; by default, one lone node."""
        csr = sparse.csr_array(np.array(matrix) if isinstance(matrix, tuple) else matrix, dtype=float)
        return cls(
            source=kernel_source(f"{template}_template", model.equations, parameter),
            graph=(csr.indptr.astype(np.uint32), csr.indices.astype(np.uint32), csr.data.copy()),
            delta=np.array(delta, dtype=float),
            parameters=model.values or (0.0,),
            dt=float(dt),
            modulus=model.modulus or 0.0,
            dither=model.dither,
            seed=seed,
        )

    @property
    def size(self) -> int:
        """Nodes plus matrix entries: what one step of one point costs."""
        return len(self.delta) + len(self.graph[1])


class Batch:
    """The states of several points, all at the same time step.

    Args:
        program: The kernel and the network.
        sigma, epsilon: One value per point.
        states: One ``(nodes, variables)`` array for all points, or one for each.
    """

    def __init__(self, program: Program, sigma: ArrayLike, epsilon: ArrayLike, states: FloatArray) -> None:
        self.program, self._kernel = program, load_kernel(program.source)
        sigmas, epsilons = np.broadcast_arrays(np.atleast_1d(sigma), epsilon)
        self._count, self._shape = len(sigmas), states.shape[-2:]
        #: The kernel's arguments that hold something for each point, by name.
        self._per_point = {"sigmas": _pack(sigmas[:, None]), "epsilons": _pack(epsilons[:, None])}
        self.states = np.broadcast_to(states, (self._count, *self._shape))
        self._radius = ESCAPE * max(1.0, np.abs(states).max())
        self._random = np.random.default_rng([program.seed, 1])
        work = np.empty(len(program.delta) * self._kernel.ROWS * LANES + 8)
        self._work = work[-work.ctypes.data % 64 // 8 :]  # start on a cache line

    def __len__(self) -> int:
        return self._count

    @property
    def states(self) -> FloatArray:
        """A copy of the states, with shape ``(points, nodes, variables)``."""
        return self._read("state").reshape(-1, *self._shape)

    @states.setter
    def states(self, values: FloatArray) -> None:
        self._per_point["state"] = _pack(values.reshape(self._count, -1))

    def escaped(self) -> BoolArray:
        """Mark the points that are far out or no longer finite."""
        farthest = np.abs(self._per_point["state"]).max(axis=1).ravel()[: self._count]
        return ~(farthest <= self._radius)

    def keep(self, kept: BoolArray) -> None:
        """Drop all other points, so that they cost no more time."""
        self._per_point = {name: _pack(self._read(name)[kept]) for name in self._per_point}
        self._count = int(kept.sum())

    def chunks(self, steps: int, stop: threading.Event | None = None, longest: int = 1024) -> Iterator[int]:
        """Cut ``steps`` into calls short enough to answer Ctrl-C, the same way for any batch of this network."""
        length = int(np.clip(400_000 // self.program.size, 8, longest))
        for done in range(0, steps, length):
            if stop is not None and stop.is_set():
                raise Stopped("Stopped before the end.")
            yield min(length, steps - done)

    def _read(self, name: str) -> FloatArray:
        return _unpack(self._per_point[name], self._count)

    def _zeros(self, rows: int = 1) -> FloatArray:
        return _pack(np.zeros((self._count, rows)))

    def _run(self, steps: int, **own: object) -> None:
        """Call the kernel with what all kernels take, and with its ``own`` arguments."""
        program = self.program
        self._kernel.advance(
            work=self._work,
            delta=program.delta,
            graph=program.graph,
            p=program.parameters,
            dt=program.dt,
            modulus=program.modulus,
            dither=program.dither * self._random.random(steps) if program.dither else np.zeros(steps),
            **self._per_point,
            **own,
        )


class NetworkBatch(Batch):
    """Copies of the nonlinear network."""

    def __init__(self, program: Program, sigma: ArrayLike, epsilon: ArrayLike, states: FloatArray) -> None:
        super().__init__(program, sigma, epsilon, states)
        self._per_point["spread_sum"] = self._zeros()

    @property
    def spread_sum(self) -> FloatArray:
        """Each point's spread, summed over the measured steps."""
        return self._read("spread_sum")[:, 0]

    def advance(self, steps: int, measure: bool = False) -> None:
        """Take ``steps`` steps in one call."""
        self._run(steps, measure=measure, record=np.empty(0))

    def record(self, steps: int) -> FloatArray:
        """Take ``steps`` steps and return every state, with shape ``(points, steps, nodes, variables)``."""
        history = np.empty((steps, *self._per_point["state"].shape))
        self._run(steps, measure=False, record=history.reshape(-1))
        return history.transpose(1, 3, 0, 2).reshape(-1, steps, *self._shape)[: self._count]


class TangentBatch(Batch):
    """Perturbations, carried along the nominal orbit that begins at ``start``."""

    def __init__(
        self, program: Program, sigma: ArrayLike, epsilon: ArrayLike, states: FloatArray, start: FloatArray
    ) -> None:
        super().__init__(program, sigma, epsilon, states)
        self._per_point["growth_sum"] = self._zeros()
        self._orbit, self._reach = np.repeat(start, LANES), ESCAPE * max(1.0, np.abs(start).max())

    @property
    def growth_sum(self) -> FloatArray:
        """The logarithm of each perturbation's growth over the measured steps."""
        return self._read("growth_sum")[:, 0]

    def advance(self, steps: int, measure: bool = False) -> None:
        """Take ``steps`` steps in one call."""
        self._run(steps, measure=measure, orbit=self._orbit)
        if not np.abs(self._orbit).max() <= self._reach:
            raise ValueError(
                "The uncoupled orbit escapes to infinity during the run, so it has no Lyapunov exponent. "
                "Its chaos is transient; check the parameters."
            )


def _pack(table: FloatArray) -> FloatArray:
    """Turn ``(points, rows)`` into ``(blocks, rows, LANES)``, filling spare lanes with the last point."""
    padded = np.concatenate([table, np.repeat(table[-1:], -len(table) % LANES, axis=0)], dtype=float)
    return padded.reshape(-1, LANES, table.shape[1]).transpose(0, 2, 1).copy()


def _unpack(blocks: FloatArray, count: int) -> FloatArray:
    return blocks.transpose(0, 2, 1).copy().reshape(-1, blocks.shape[1])[:count]
