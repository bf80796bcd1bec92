"""The smallest nonzero and the largest eigenvalue of a large sparse Laplacian, by SciPy's ``eigsh``.

It finds an eigenvalue quickly if that stands apart from the next, as the lowest does in the inverse of a shifted
Laplacian. Rings and grids are inverted by their triangular factors, which stay sparse. Those of a well-connected
network do not, but there products with the Laplacian are enough. So the network's shape decides the route.
"""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
import scipy
from scipy import sparse
from scipy.sparse import csgraph
from scipy.sparse.linalg import ArpackError, LinearOperator, SuperLU, cg, eigsh, splu

from ..common.checks import BoolArray, FloatArray, memory_limit, require_memory
from ..common.waiting import on_another_thread

#: An eigenvalue's error is at most this small a part of it.
TOLERANCE = 1e-8
#: Rounding blurs each eigenvalue by some 1e-16 of the largest, so one below this share of it has few digits left.
RESOLUTION = 1e-12
#: The most steps of any one iteration, and the fewer restarts that ``eigsh`` gets where a surer method can take over.
STEPS, RESTARTS_ON_PRODUCTS, RESTARTS_ON_FACTORS = 50_000, 200, 3


def extreme_eigenvalues(laplacian: sparse.csr_array, bound: float) -> tuple[float, float]:
    """Return the smallest nonzero and the largest eigenvalue of a connected network's symmetric Laplacian.

    ``bound`` is any upper bound on them. Each is right to ``TOLERANCE`` of itself, plus rounding errors of the order
    of 1e-16 of the largest. If that is out of reach, or over the memory limit, a ``ValueError`` says so.
    """
    nodes = laplacian.shape[0]
    task = f"Finding the extreme eigenvalues of {nodes} nodes"
    require_memory(10 * laplacian.nnz + 60 * nodes, task, "Use fewer nodes")
    scaled, floor = laplacian / bound, -RESOLUTION / 10
    try:
        if _has_sparse_factors(scaled):
            smallest = _lowest_by_factors(scaled, floor)
            largest = -_lowest_by_factors(-scaled, floor=-1 - TOLERANCE / 10)
        else:
            smallest = _lowest_without_factors(scaled, floor)
            largest = _highest(scaled.dot, nodes, STEPS)
    except RuntimeError as error:  # no convergence, or a pivot that is exactly zero
        raise ValueError(
            "The Laplacian's extreme eigenvalues did not converge: they lie too close to others, or the weights span "
            "too many orders of magnitude. If the network fits in memory, ask for its .eigenvalues first."
        ) from error
    require_resolved(smallest, largest)
    return float(smallest * bound), float(largest * bound)


def require_resolved(smallest: float, largest: float) -> None:
    """Refuse a spectrum whose smallest eigenvalue is lost in the rounding of its largest."""
    if smallest < RESOLUTION * largest:
        raise ValueError(
            "The Laplacian's eigenvalues span over twelve orders of magnitude, more than floating point "
            "resolves. Merge the most strongly tied nodes, or drop the weakest edges."
        )


def _highest(operator: Callable, size: int, restarts: int, tol: float = TOLERANCE) -> float:
    """Return a symmetric operator's largest eigenvalue among the vectors that sum to zero."""
    centred = LinearOperator((size, size), lambda x: _centred(operator(_centred(x))), dtype=float)
    start = np.random.default_rng(0).normal(size=size)
    [value], _ = eigsh(centred, k=1, which="LA", v0=start, maxiter=restarts, tol=tol)
    return value


def _lowest_by_factors(matrix: sparse.csr_array, floor: float) -> float:
    """Return the lowest eigenvalue of ±L, the uniform mode aside, given a ``floor`` at most 2 below it."""
    with suppress(ArpackError):
        return floor + 1 / _highest(_factorized(matrix, floor).solve, matrix.shape[0], RESTARTS_ON_FACTORS)

    def side(shift: float) -> int:
        """However crowded the eigenvalues are, there are as many below a shift as there are negative pivots."""
        below = np.count_nonzero(_factorized(matrix, shift).U.diagonal() < 0)
        return 1 if below > (1 if shift > 0 else 0) else -1  # The uniform mode's 0 does not count.

    return scipy.optimize.bisect(side, floor, floor + 2, xtol=1e-17, rtol=TOLERANCE / 2)


def _lowest_without_factors(laplacian: sparse.csr_array, floor: float) -> float:
    """Return the smallest nonzero eigenvalue: by products if it stands out, or else by conjugate gradients."""
    size, blur = laplacian.shape[0], 1e-12
    if laplacian.diagonal().min() > 0.1:  # Uneven degrees crowd the low end of the spectrum.
        with suppress(ArpackError):
            # eigsh passes over an eigenvalue near 0, so the spectrum is turned round.
            lowest = 1 - _highest(lambda x: x - laplacian @ x, size, RESTARTS_ON_PRODUCTS, tol=blur)
            if blur <= TOLERANCE * lowest:
                return lowest
    # The diagonal and the heaviest spanning tree capture long tails and strong ties.
    tree = csgraph.minimum_spanning_tree(sparse.triu(laplacian, k=1))  # the entries are minus the weights
    factors = _factorized(sparse.csr_array(sparse.diags_array(laplacian.diagonal()) + tree + tree.T), floor)
    guess = _sparing_the_mean(factors.solve, size)
    shifted = _sparing_the_mean(lambda x: laplacian @ x - floor * x, size)

    def solve(vector: FloatArray) -> FloatArray:
        solution, failed = cg(shifted, vector, rtol=TOLERANCE / 1000, maxiter=STEPS, M=guess)
        if failed:
            raise RuntimeError("Conjugate gradients did not converge.")
        return solution

    return floor + 1 / _highest(solve, size, STEPS)


def _sparing_the_mean(operator: Callable, size: int) -> LinearOperator:
    """Leave a vector's mean as it is. If it were dropped, a mean that rounding left could never be solved for."""
    return LinearOperator((size, size), lambda x: _centred(operator(_centred(x))) + x.mean(), dtype=float)


def _has_sparse_factors(laplacian: sparse.csr_array) -> bool:
    """Whether the network, hubs aside, is about as narrow as a plane one, and its factors fit in memory.

    With the nodes numbered breadth first, a factor's row reaches back no further than the node's first neighbour.
    """
    size, ordinary = laplacian.shape[0], ~_hubs(laplacian)
    if not ordinary.any():
        return False
    rest = laplacian[ordinary][:, ordinary]
    places = np.argsort(csgraph.reverse_cuthill_mckee(rest, symmetric_mode=True))
    first_neighbours = np.minimum.reduceat(places[rest.indices], rest.indptr[:-1])
    widths = 1.0 + places - first_neighbours + np.count_nonzero(~ordinary)
    # A square grid's work is size² / 2. Each entry is held in both factors and in a copy, with its index.
    return np.sum(widths**2) <= 4 * size**2 and 36 * np.sum(widths) <= memory_limit()


def _factorized(matrix: sparse.csr_array, shift: float) -> SuperLU:
    """Factorize ``matrix`` − shift with the pivots on the diagonal. SuperLU is deaf to Ctrl-C."""
    shifted = sparse.csc_array(matrix - shift * sparse.eye_array(matrix.shape[0]))
    # Minimum degree makes the sparser factors, but takes quadratic time over a hub.
    ordering = "COLAMD" if _hubs(matrix).any() else "MMD_AT_PLUS_A"
    return on_another_thread(lambda: splu(shifted, ordering, 0, options={"SymmetricMode": True}), daemon=True)


def _hubs(matrix: sparse.csr_array) -> BoolArray:
    """Mark the nodes with so many neighbours that the COLAMD ordering sets them aside."""
    return np.diff(matrix.indptr) > 10 * np.sqrt(matrix.shape[0])


def _centred(vector: FloatArray) -> FloatArray:
    return vector - vector.mean()
