"""The smallest nonzero and the largest eigenvalue of a large sparse Laplacian.

Lanczos's method finds an eigenvalue at the end of a spectrum quickly if it stands apart from the next. On
well-connected networks it does. On rings and grids it does so only in the inverse of a shifted Laplacian, and those
are the networks whose triangular factors stay sparse. So the network's shape decides the route.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import eigh_tridiagonal
from scipy.sparse import csgraph
from scipy.sparse.linalg import LinearOperator, SuperLU, cg, splu

from ..common.checks import BoolArray, FloatArray, memory_limit, require_memory

#: An eigenvalue is accepted when its residual, which bounds its error, is this small a part of it.
TOLERANCE = 1e-8
#: Rounding blurs each eigenvalue by some 1e-16 of the largest, so one below this share of it has few digits left.
RESOLUTION = 1e-12
#: The most steps of any one iteration, and the fewer that are tried where a surer method can take over.
STEPS, TRIAL_STEPS = 50_000, 5_000
#: How many shifts are tried, and how many Lanczos steps each gets.
SHIFTS, STEPS_PER_SHIFT = 40, 40

Operator = Callable[[FloatArray], FloatArray]


class Estimate(NamedTuple):
    value: float
    converged: bool


def extreme_eigenvalues(laplacian: sparse.csr_array, bound: float) -> tuple[float, float]:
    """Return the smallest nonzero and the largest eigenvalue of a connected network's symmetric Laplacian.

    Each is right to ``TOLERANCE`` of itself, plus rounding errors of the order of 1e-16 of the largest.

    Args:
        laplacian: The matrix.
        bound: Any upper bound on its eigenvalues.

    Raises:
        ValueError: If an eigenvalue cannot be found that accurately, or not within the memory limit.
    """
    nodes = laplacian.shape[0]
    require_memory(
        10 * laplacian.nnz + 40 * nodes,
        f"Finding the extreme eigenvalues of {nodes} nodes",
        "Use fewer nodes",
    )
    scaled = laplacian / bound
    if _has_sparse_factors(scaled):
        smallest = _lowest_by_shifting(scaled, floor=-RESOLUTION / 10)
        largest = -_lowest_by_shifting(-scaled, floor=-1 - TOLERANCE / 10)
    else:
        largest = _accepted(_lanczos(scaled.dot, nodes, STEPS))
        smallest = _lowest_without_factors(scaled, largest)
    _require_resolved(smallest, largest)
    return float(smallest * bound), float(largest * bound)


def _lanczos(operator: Operator, size: int, steps: int) -> Estimate:
    """Estimate, from below, a symmetric operator's largest eigenvalue among the vectors that sum to zero.

    Only the last two vectors are kept. Rounding then makes copies of eigenvalues, but moves none.
    """
    vector = _centred(np.random.default_rng(0).normal(size=size))
    previous, vector, length = np.zeros(size), vector / np.linalg.norm(vector), 0.0
    diagonal, lengths, next_check = [], [], 1
    for step in range(1, steps + 1):
        following = operator(vector) - length * previous
        diagonal.append(vector @ following)
        following = _centred(following - diagonal[-1] * vector)
        length = float(np.linalg.norm(following))
        lengths.append(length)
        if step in (next_check, steps) or length == 0:
            last = (step - 1, step - 1)
            [value], mode = eigh_tridiagonal(diagonal, lengths[:-1], select="i", select_range=last)
            residual = length * abs(mode[-1, 0])
            if residual <= TOLERANCE * abs(value):
                return Estimate(value, converged=True)
            next_check = step + 1 + step // 20
        previous, vector = vector, following / length
    return Estimate(value, converged=False)


def _lowest_by_shifting(matrix: sparse.csr_array, floor: float) -> float:
    """Return the lowest eigenvalue λ of ±L, the uniform mode aside, given a ``floor`` below it.

    The inverse of ``matrix`` − shift has the eigenvalue 1 / (λ − shift), which stands out more the closer the
    shift is. Each estimate is a ceiling for λ, and each shift that is not past λ is a new floor.
    """
    size = matrix.shape[0]
    # Minimum degree makes the sparser factors, but takes quadratic time over a hub.
    ordering = "COLAMD" if _hubs(matrix).any() else "MMD_AT_PLUS_A"
    shift = floor
    for _ in range(SHIFTS):
        factors = _factorized(matrix - shift * sparse.eye_array(size), ordering)
        # There are as many negative pivots as eigenvalues below the shift. Only the uniform mode's 0 may be.
        if np.count_nonzero(factors.U.diagonal() < 0) > (1 if shift > 0 else 0):
            shift = (floor + shift) / 2
        else:
            inverse = _lanczos(factors.solve, size, STEPS_PER_SHIFT)
            floor, ceiling = shift, shift + 1 / inverse.value
            if inverse.converged or ceiling - floor <= TOLERANCE * abs(ceiling):
                return ceiling
            shift = ceiling - (ceiling - floor) / 100
        del factors  # before the next ones are made
    raise _unconverged()


def _lowest_without_factors(laplacian: sparse.csr_array, largest: float) -> float:
    """Return the smallest nonzero eigenvalue. If it is too small to stand out, invert by conjugate gradients."""
    size = laplacian.shape[0]
    negated = _lanczos((-laplacian).dot, size, TRIAL_STEPS)
    if negated.converged:
        return -negated.value
    product = LinearOperator(laplacian.shape, lambda x: _centred(laplacian @ x), dtype=float)
    guess = LinearOperator(laplacian.shape, _tree_solver(laplacian), dtype=float)

    def give_up_early(solution: FloatArray) -> None:
        # A unit vector's solution is no longer than the inverse of the smallest eigenvalue.
        _require_resolved(1 / float(np.linalg.norm(solution)), largest)

    def solve(vector: FloatArray) -> FloatArray:
        solution, failed = cg(
            product, vector, rtol=TOLERANCE / 1000, maxiter=STEPS, M=guess, callback=give_up_early
        )
        if failed:
            raise _unconverged()
        return solution

    return 1 / _accepted(_lanczos(solve, size, STEPS))


def _tree_solver(laplacian: sparse.csr_array) -> Operator:
    """Solve with the diagonal and the heaviest spanning tree alone, which capture long tails and strong ties."""
    tree = csgraph.minimum_spanning_tree(sparse.triu(laplacian, k=1))  # the entries are minus the weights
    diagonal = sparse.diags_array((1 + RESOLUTION) * laplacian.diagonal())  # a tree's own would be singular
    leaves_first = csgraph.breadth_first_order(tree, 0, directed=False, return_predecessors=False)[::-1]
    matrix = sparse.csr_array(diagonal + tree + tree.T)[leaves_first][:, leaves_first]
    factors, places = _factorized(matrix, "NATURAL"), np.argsort(leaves_first)
    return lambda vector: _centred(factors.solve(_centred(vector)[leaves_first])[places])


def _has_sparse_factors(laplacian: sparse.csr_array) -> bool:
    """Whether the network, hubs aside, is about as narrow as a plane one, and its factors fit in memory.

    With the nodes numbered breadth first, a factor's row reaches back no further than the node's first neighbour.
    """
    size, ordinary = laplacian.shape[0], ~_hubs(laplacian)
    rest = laplacian[ordinary][:, ordinary]
    if not ordinary.any():
        return False
    order = csgraph.reverse_cuthill_mckee(rest, symmetric_mode=True)
    places = np.argsort(order)
    first_neighbours = np.minimum.reduceat(places[rest.indices], rest.indptr[:-1])
    widths = 1.0 + places - first_neighbours + np.count_nonzero(~ordinary)
    work, entries = np.sum(widths**2), np.sum(widths)
    # A square grid's work is size² / 2. Each entry is held in both factors and in a copy, with its index.
    return work <= 4 * size**2 and 36 * entries <= memory_limit()


def _hubs(matrix: sparse.csr_array) -> BoolArray:
    """Mark the nodes with so many neighbours that the COLAMD ordering sets them aside."""
    return np.diff(matrix.indptr) > 10 * np.sqrt(matrix.shape[0])


def _factorized(matrix: sparse.sparray, ordering: str) -> SuperLU:
    """Factorize with the pivots on the diagonal. SuperLU is deaf to Ctrl-C, so it works on another thread."""
    outcome: Future[SuperLU] = Future()

    def work() -> None:
        try:
            outcome.set_result(splu(matrix.tocsc(), ordering, 0, options={"SymmetricMode": True}))
        except RuntimeError:  # a pivot is exactly zero
            outcome.set_exception(_unconverged())
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=work, daemon=True).start()
    return outcome.result()


def _centred(vector: FloatArray) -> FloatArray:
    return vector - vector.mean()


def _accepted(estimate: Estimate) -> float:
    if not estimate.converged:
        raise _unconverged()
    return estimate.value


def _require_resolved(smallest: float, largest: float) -> None:
    if smallest < RESOLUTION * largest:
        raise ValueError(
            "The Laplacian's eigenvalues span over twelve orders of magnitude, more than floating point "
            "resolves. Merge the most strongly tied nodes, or drop the weakest edges."
        )


def _unconverged() -> ValueError:
    return ValueError(
        "The Laplacian's extreme eigenvalues did not converge: they lie too close to others, or the weights span "
        "too many orders of magnitude. If the network fits in memory, ask for its .eigenvalues first."
    )
