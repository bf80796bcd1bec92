"""A connected, undirected, weighted network and the spectrum of its Laplacian."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import eigsh

from .checks import FloatArray, require_memory
from .shapes.labelled import in_node_order, is_labelled, split_labels
from .shapes.links import settle
from .shapes.matrices import matrix_links
from .shapes.objects import object_links
from .shapes.options import Options

#: Eigenvalues closer than this fraction of the largest one count as repeated.
REPEATED = 1e-11


class Network:
    r"""A network with Laplacian :math:`L = \mathrm{diag}(A\mathbf 1) - A`.

    Objects are judged by the same rules as files, and the keyword arguments are those of :func:`read_network`.

    Args:
        graph: A graph of networkx or igraph, whose node order is kept; a dense or sparse adjacency matrix;
            a DataFrame that holds a matrix or edges; or a list of pairs, or of pairs with a weight.
            Self-loops cancel in :math:`L` and are dropped with a warning.
        labels: One name per node, or a dict from the nodes' own names to new ones. The default is their
            own, or 0, 1, … for a matrix.

    Attributes:
        adjacency: The symmetric weights, as a SciPy CSR array.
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
    ) -> None:
        options = Options(
            symmetrize=symmetrize,
            largest_component=largest_component,
            weighted=weighted,
            layout=layout,
            source=source,
            target=target,
            weight=weight,
            repeats=repeats,
        )
        if isinstance(graph, Network):
            links = matrix_links(graph.adjacency, options, graph.labels)
        else:
            links = object_links(graph, options)
        if labels is not None:
            links.labels = _renamed(links.labels, labels)
        adjacency, kept = settle(links, options)
        self.adjacency: sparse.csr_array = adjacency
        self.labels: list[Hashable] = kept

    def __len__(self) -> int:
        return self.adjacency.shape[0]

    def __repr__(self) -> str:
        return f"Network({len(self)} nodes, {self.edge_count} edges)"

    @property
    def edge_count(self) -> int:
        """The number of undirected edges."""
        return self.adjacency.nnz // 2

    @cached_property
    def sparse_laplacian(self) -> sparse.csr_array:
        """:math:`L` as a CSR array."""
        return sparse.csr_array(sparse.diags_array(self.adjacency.sum(axis=1)) - self.adjacency)

    @property
    def laplacian(self) -> FloatArray:
        """:math:`L` as a new dense array."""
        require_memory(len(self) ** 2, f"A dense Laplacian of {len(self)} nodes", "Use .sparse_laplacian")
        return self.sparse_laplacian.toarray()

    @property
    def eigenvalues(self) -> FloatArray:
        r""":math:`\Gamma`, the :math:`N-1` nonzero eigenvalues, ascending. Repeated ones are exactly equal."""
        return self._spectrum[0]

    @property
    def modes(self) -> FloatArray:
        r""":math:`\tilde V`, the orthonormal eigenvectors of :attr:`eigenvalues`, as columns."""
        return self._spectrum[1]

    @cached_property
    def extremes(self) -> tuple[float, float]:
        r""":math:`(\gamma_\min, \gamma_\max)`, by sparse methods when the network is large."""
        if len(self) <= 1000 or "_spectrum" in vars(self):
            return float(self.eigenvalues[0]), float(self.eigenvalues[-1])
        matrix, top = self.sparse_laplacian.tocsc(), self.eigenvalue_bound
        options = {"v0": np.random.default_rng(0).normal(size=len(self)), "return_eigenvectors": False}
        low = eigsh(matrix, k=2, sigma=-1e-10 * top, **options)
        high = eigsh(matrix, k=1, sigma=(1 + 1e-6) * top, **options)
        return float(low.max()), float(high[0])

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
        if values[0] < 1e-12 * values[-1]:
            raise ValueError(
                "The Laplacian's eigenvalues span over twelve orders of magnitude, more than floating point "
                "resolves. Merge the most strongly tied nodes, or drop the weakest edges."
            )
        group = np.cumsum(
            np.diff(values, prepend=values[0]) > np.minimum(REPEATED * values[-1], 1e-4 * values)
        )
        values = (np.bincount(group, values) / np.bincount(group))[group]
        values.flags.writeable = vectors.flags.writeable = False
        return values, vectors


def as_network(graph: Any) -> Network:
    """Return a network as it is, with its cached spectrum, and make one of anything else."""
    return graph if isinstance(graph, Network) else Network(graph)


def _renamed(nodes: list[Hashable], labels: Iterable[Hashable]) -> list[Hashable]:
    """The new name of each node. Rows that are only numbered take any names in order, as they come."""
    if is_labelled(labels) and (
        nodes != list(range(len(nodes))) or set(split_labels(labels)[0]) == set(nodes)
    ):
        return in_node_order("labels", labels, nodes)
    names = list(labels)
    if len(names) != len(nodes):
        raise ValueError(f"Got {len(names)} labels for {len(nodes)} nodes; give one per node.")
    return names
