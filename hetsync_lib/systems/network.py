"""A connected, weighted network and the spectrum of its Laplacian."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse

from ..common.checks import FloatArray, require_memory
from ..inputs.shapes.labelled import in_node_order, is_labelled, split_labels
from ..inputs.shapes.links import settle
from ..inputs.shapes.matrices import matrix_links
from ..inputs.shapes.objects import object_links
from ..inputs.shapes.options import Options
from .directed import DirectedSpectrum
from .extremes import extreme_eigenvalues, require_resolved

#: Eigenvalues closer than this fraction of the largest one count as repeated.
REPEATED = 1e-11


class Network:
    r"""A network with Laplacian :math:`L = \mathrm{diag}(A\mathbf 1) - A`.

    With ``directed=True``, ``adjacency[u, v]`` means that u drives v, and :math:`L` is built from its transpose.

    Objects are judged by the same rules as files, and the keyword arguments are those of :func:`read_network`.

    Args:
        graph: A graph of networkx or igraph, whose node order is kept; a dense or sparse adjacency matrix;
            a DataFrame that holds a matrix or edges; or a list of pairs, or of pairs with a weight.
            Self-loops cancel in :math:`L` and are dropped with a warning.
        labels: One name per node, or a dict from the nodes' own names to new ones. The default is their
            own, or 0, 1, … for a matrix.

    Attributes:
        adjacency: The weights, as a SciPy CSR array.
        directed: Whether some link is not the same both ways.
        labels: The nodes' names, in matrix order.
    """

    def __init__(
        self,
        graph: Any,
        labels: Sequence[Hashable] | Mapping[Any, Hashable] | None = None,
        *,
        symmetrize: bool = False,
        largest_component: bool = False,
        weighted: bool = True,
        layout: str | None = None,
        source: str | None = None,
        target: str | None = None,
        weight: str | None = None,
        repeats: str | None = None,
        directed: bool = False,
    ) -> None:
        directed = directed or (isinstance(graph, Network) and graph.directed and not symmetrize)
        given = {name: value for name, value in locals().items() if name in Options.__annotations__}
        options = Options(**given)
        if isinstance(graph, Network):
            links = matrix_links(graph.adjacency, options, graph.labels)
        else:
            links = object_links(graph, options)
        if labels is not None:
            links.labels = _renamed(links.labels, labels)
        adjacency, kept = settle(links, options, upper_wins=True)
        self.adjacency: sparse.csr_array = adjacency
        self.labels: list[Hashable] = kept
        self.directed: bool = bool((adjacency != adjacency.T).nnz)

    def __len__(self) -> int:
        return self.adjacency.shape[0]

    def __repr__(self) -> str:
        return f"Network({len(self)} nodes, {self.edge_count} {'arcs' if self.directed else 'edges'})"

    @property
    def edge_count(self) -> int:
        """The number of edges or, if directed, of arcs."""
        return self.adjacency.nnz if self.directed else self.adjacency.nnz // 2

    @cached_property
    def incoming(self) -> sparse.csr_array:
        """The weights with which each row's node is driven, as a CSR array."""
        return sparse.csr_array(self.adjacency.T).sorted_indices() if self.directed else self.adjacency

    @cached_property
    def sparse_laplacian(self) -> sparse.csr_array:
        """:math:`L` as a CSR array. Its rows sum to zero."""
        return sparse.csr_array(sparse.diags_array(self.incoming.sum(axis=1)) - self.incoming)

    @property
    def laplacian(self) -> FloatArray:
        """:math:`L` as a new dense array."""
        require_memory(len(self) ** 2, f"A dense Laplacian of {len(self)} nodes", "Use .sparse_laplacian")
        return self.sparse_laplacian.toarray()

    @property
    def eigenvalues(self) -> NDArray[Any]:
        r""":math:`\Gamma`, the :math:`N-1` transverse eigenvalues, ascending; complex if the network is directed.

        An undirected network's repeated ones are exactly equal.
        """
        return self._directed.eigenvalues if self.directed else self._spectrum[0]

    @property
    def modes(self) -> NDArray[Any]:
        r""":math:`\tilde V`, the eigenvectors of :attr:`eigenvalues` as columns; orthonormal unless directed."""
        return self._directed.modes[0] if self.directed else self._spectrum[1]

    @property
    def left_modes(self) -> NDArray[Any]:
        """The left eigenvectors as columns, with ``left_modes.T @ modes`` the identity."""
        return self._directed.modes[1] if self.directed else self._spectrum[1]

    @property
    def shares(self) -> FloatArray:
        """Each node's weight in the mean that the coupling conserves; all equal unless the network is directed."""
        return self._directed.shares if self.directed else np.full(len(self), 1 / len(self))

    @property
    def obstacle(self) -> str:
        """Say why no coupling can hold this network together, or return an empty string."""
        if not self.directed or len(sources := self._directed.sources) == 1:
            return ""
        first, second = (self.labels[self._directed.parts[k][0]] for k in sources[:2])
        return (
            f"This network cannot synchronize through its coupling, because no node reaches all others: {len(sources)} "
            f"groups are driven by nothing outside them, such as those of {first!r} and {second!r}."
        )

    @cached_property
    def extremes(self) -> tuple[float, float]:
        r""":math:`(\gamma_\min, \gamma_\max)`. If directed: the least positive real part, and the largest size."""
        if self.directed:
            gammas = self.eigenvalues[self.eigenvalues != 0]
            return float(gammas.real.min()), float(np.abs(gammas).max())
        if len(self) <= 1000 or "_spectrum" in vars(self):
            return float(self.eigenvalues[0]), float(self.eigenvalues[-1])
        return extreme_eigenvalues(self.sparse_laplacian, self.eigenvalue_bound)

    def transverse_terms(self, delta: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return :math:`L` and diag(δ) on the deviations from the mean, in one real basis."""
        if self.directed:
            return self._directed.transverse(self.laplacian), self._directed.transverse(np.diag(delta))
        return np.diag(self.eigenvalues), self.modes.T @ (delta[:, None] * self.modes)

    @cached_property
    def eigenvalue_bound(self) -> float:
        r"""An upper bound on :math:`\gamma_\max`, from a few sparse products.

        :math:`\gamma_\max` is at most the spectral radius of :math:`|L|`, and that is at most the largest
        entry of :math:`|L|x / x` for any positive :math:`x`. Power iteration makes the bound tight.
        """
        matrix, x = abs(self.sparse_laplacian), np.ones(len(self))
        for _ in range(20):
            x = matrix @ (x / x.max()) + 1e-200
        return float((matrix @ x / x).max())

    @cached_property
    def _directed(self) -> DirectedSpectrum:
        return DirectedSpectrum(self.sparse_laplacian)

    @cached_property
    def _spectrum(self) -> tuple[FloatArray, FloatArray]:
        require_memory(
            4 * len(self) ** 2,
            f"The full spectrum of {len(self)} nodes",
            'Use method="lyapunov" or sweep(), which keep the network sparse',
        )
        # Lifting the uniform mode above the rest keeps it from mixing with a tiny first eigenvalue.
        matrix = self.laplacian
        matrix += 2 * self.eigenvalue_bound / len(self)
        values, vectors = linalg.eigh(matrix.T, overwrite_a=True, driver="evd", check_finite=False)
        values, vectors = values[:-1], vectors[:, :-1]
        require_resolved(values[0], values[-1])
        least_gaps = np.minimum(REPEATED * values[-1], 1e-4 * values)
        group = np.cumsum(np.diff(values, prepend=values[0]) > least_gaps)
        values = (np.bincount(group, values) / np.bincount(group))[group]
        values.flags.writeable = vectors.flags.writeable = False
        return values, vectors


def as_network(graph: Any) -> Network:
    """Return a network as it is, with its cached spectrum, and make one of anything else."""
    return graph if isinstance(graph, Network) else Network(graph)


def _renamed(nodes: list[Hashable], labels: Iterable[Hashable]) -> list[Hashable]:
    """The new name of each node. Rows that are only numbered take any names in order, as they come."""
    only_numbered = nodes == list(range(len(nodes)))
    if is_labelled(labels) and (not only_numbered or set(split_labels(labels)[0]) == set(nodes)):
        return in_node_order("labels", labels, nodes)
    names = list(labels)
    if len(names) != len(nodes):
        raise ValueError(f"Got {len(names)} labels for {len(nodes)} nodes; give one per node.")
    return names
