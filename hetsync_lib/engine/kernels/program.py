"""All that a kernel needs besides the points. It is plain data, so it travels to other machines."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ...common.checks import FloatArray
from ...systems.models.model import DITHER, Model
from ...systems.node_table import NodeTable
from .source import Phases, kernel_source

Graph = tuple[NDArray[np.uint32], NDArray[np.uint32], FloatArray]


@dataclass(frozen=True)
class Stepping:
    """How a system is integrated.

    Attributes:
        dt: The step; 1 for a map.
        stages: The stages of a Runge–Kutta–Chebyshev step, or 0 for the classical method.
        dense: Whether the coupling is summed as a dense matrix product.
    """

    dt: float
    stages: int = 0
    dense: bool = False

    @property
    def evaluations(self) -> float:
        """How often the right-hand side is evaluated in a unit of a flow's time."""
        return (self.stages or 4) / self.dt

    def name(self, model: Model) -> str:
        """Return ``"iteration"``, ``"Runge–Kutta"`` or ``"Runge–Kutta–Chebyshev"``."""
        if model.discrete:
            return "iteration"
        return "Runge–Kutta–Chebyshev" if self.stages else "Runge–Kutta"


class View(NamedTuple):
    """How a run is looked at: the variable in which nodes are compared, and how far out each usually goes."""

    observed: int
    extent: FloatArray
    phases: Phases | None = None  #: only if they are to be measured

    @classmethod
    def unmeasured(cls, model: Model) -> "View":
        """Return the view of a model whose orbit is not known. Only an overflow counts as an escape."""
        observed = model.equations.free[0] if model.observe is None else model.variables.index(model.observe)
        return cls(observed, np.full(len(model.start), np.inf))


@dataclass(frozen=True)
class Program:
    """A kernel's source with the network and the numbers that it runs on."""

    source: str
    graph: Graph
    nodes: int
    parameters: tuple[float, ...]
    stepping: Stepping
    modulus: float
    dither: float
    shrink: float  #: the relative dither of a map that would shed its digits
    extent: FloatArray  #: how far out each variable usually goes; ``inf`` for clocks and angles
    seed: int

    @classmethod
    def build(
        cls,
        template: str,
        model: Model,
        view: View,
        stepping: Stepping,
        table: NodeTable,
        matrix: sparse.sparray | FloatArray | None = None,
        seed: int = 0,
    ) -> "Program":
        """Describe ``model`` for the ``"network"`` or the ``"tangent"`` template, with the nodes of ``table``.

        ``matrix`` is the Laplacian, except for a sparse ``"network"``, which takes each node's incoming weights.
        Without it there is one lone node.
        """
        rows = sparse.csr_array(np.ones((1, 1)) if matrix is None else matrix, dtype=float)
        return cls(
            source=kernel_source(
                template,
                model.equations,
                table.columns,
                view.observed,
                view.phases,
                stepping.stages > 0,
                stepping.dense,
            ),
            graph=_panels(rows) if stepping.dense else _by_rows(rows),
            nodes=rows.shape[0],
            parameters=model.values or (0.0,),
            stepping=stepping,
            modulus=model.modulus or 0.0,
            dither=model.dither,
            shrink=DITHER if model.sheds_digits else 0.0,
            extent=view.extent,
            seed=seed,
        )

    @property
    def size(self) -> int:
        """What one step of one point costs: nodes plus matrix entries, times a long step's stages over four."""
        return (self.nodes + len(self.graph[2])) * max(1, self.stepping.stages // 4)


def _by_rows(matrix: sparse.csr_array) -> Graph:
    """Return the matrix by rows, with a zero on the diagonal of each empty one."""
    starts, columns, values = matrix.indptr, matrix.indices, matrix.data
    empty = np.diff(starts) == 0
    columns = np.insert(columns, starts[:-1][empty], np.flatnonzero(empty))
    values = np.insert(values, starts[:-1][empty], 0.0)
    starts = starts + np.concatenate([[0], np.cumsum(empty)])
    return starts.astype(np.uint32), columns.astype(np.uint32), values


def _panels(matrix: sparse.csr_array) -> Graph:
    """Return the matrix in panels of eight rows, each stored column by column."""
    nodes, none = matrix.shape[0], np.empty(0, np.uint32)
    padded = np.vstack([matrix.toarray(), np.zeros((-nodes % 8, nodes))])
    return none, none, padded.reshape(-1, 8, nodes).transpose(0, 2, 1).flatten()
