"""The spectrum of a directed network's Laplacian, whose row i lists the nodes that drive node i."""

from functools import cached_property

import numpy as np
import scipy
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import spsolve

from ..common.checks import ComplexArray, FloatArray, require_memory

#: Eigenvectors whose matrix has a larger condition number than this are too nearly parallel to expand in.
DEFECTIVE = 1e6


class DirectedSpectrum:
    """Eigenvalues, eigenvectors and the mean that a directed coupling conserves.

    Attributes:
        parts: The nodes of each group in which all reach all.
        sources: The positions, among ``parts``, of the groups that nothing else drives.
    """

    def __init__(self, laplacian: sparse.csr_array) -> None:
        self._laplacian = laplacian
        count, part = connected_components(laplacian, connection="strong")
        self.parts = np.split(np.argsort(part, kind="stable"), np.cumsum(np.bincount(part))[:-1])
        driven, drivers = laplacian.nonzero()
        self.sources = np.setdiff1d(np.arange(count), part[driven[part[driven] != part[drivers]]])

    @cached_property
    def shares(self) -> FloatArray:
        """The left null vector: each node's weight in the mean. Only the first source's nodes have any."""
        nodes = self.parts[self.sources[0]]
        weights, block = np.ones(len(nodes)), self._laplacian[nodes][:, nodes].T.tocsc()
        if len(nodes) > 1:
            weights[1:] = spsolve(block[1:, 1:], -block[1:, [0]].toarray().ravel())
        shares = np.zeros(self._laplacian.shape[0])
        shares[nodes] = weights / weights.sum()
        return shares

    @cached_property
    def eigenvalues(self) -> ComplexArray:
        """All but one zero, by real part. Found group by group, they stay exact on chains, which are defective."""
        largest = max(map(len, self.parts))
        require_memory(4 * largest**2, f"The spectrum of {largest} nodes", "Use sweep() or simulate()")
        found = []
        for index, nodes in enumerate(self.parts):
            values = np.sort_complex(np.linalg.eigvals(self._laplacian[nodes][:, nodes].toarray()))
            if index in self.sources:
                values[0] = 0
            found.append(values)
        return np.sort_complex(np.concatenate(found))[1:]

    def transverse(self, matrix: FloatArray) -> FloatArray:
        """Project a matrix on the deviations from the mean, written as differences from the weightiest node."""
        reference = int(self.shares.argmax())
        centred = matrix - np.outer(matrix.sum(axis=1), self.shares)
        return np.delete(np.delete(centred - centred[reference], reference, axis=0), reference, axis=1)

    @cached_property
    def modes(self) -> tuple[ComplexArray, ComplexArray]:
        """The right and the left eigenvectors of :attr:`eigenvalues` as columns, with ``left.T @ right = I``."""
        size, reference = self._laplacian.shape[0], int(self.shares.argmax())
        require_memory(10 * size**2, f"The eigenvectors of {size} nodes", 'Use method="lyapunov"')
        values, vectors = np.linalg.eig(self.transverse(self._laplacian.toarray()))
        if np.linalg.cond(vectors) > DEFECTIVE:
            raise ValueError(
                "This directed network's Laplacian is defective, or nearly so: its eigenvectors are almost parallel, "
                'and no expansion in ε holds. Use growth_rate or boundary with method="eigenvalue" or "lyapunov".'
            )
        _, order = scipy.optimize.linear_sum_assignment(np.abs(self.eigenvalues[:, None] - values))
        vectors = vectors[:, order].astype(complex)
        right = np.insert(vectors, reference, 0, axis=0)
        left = np.linalg.inv(vectors).T
        return right - self.shares @ right, np.insert(left, reference, -left.sum(axis=0), axis=0)
