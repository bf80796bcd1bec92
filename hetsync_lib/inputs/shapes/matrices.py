"""Adjacency matrices and Laplacians, and arrays that may instead list edges."""

import re
from collections.abc import Hashable, Sequence
from typing import TypeAlias

import numpy as np
from scipy import sparse

from .cells import is_numbering, label_key, plain, some, warn
from .edge_lists import edge_list_links
from .links import Links
from .options import Options
from .tables import Table

Array: TypeAlias = np.ndarray | sparse.sparray | sparse.spmatrix


def array_links(array: Array, options: Options) -> Links:
    """Read an array as a matrix or, where it is narrow, as a list of edges."""
    if array.dtype.names:
        return edge_list_links(Table.of([array.dtype.names, *array.ravel().tolist()]), options)
    if array.ndim != 2 or not array.shape[0]:
        raise ValueError(f"The array has shape {array.shape}; give one square matrix.")
    if sparse.issparse(array):
        array = array.astype(float) if array.dtype.kind in "biu" else array  # small integers would wrap
        return matrix_links(sparse.coo_array(array).tocsr(), options)  # SciPy adds up duplicates
    height, width = array.shape
    text = array.dtype.kind in "USO"
    narrow = width in (2, 3) and (text or (array.dtype.kind in "iuf" and height != width))
    if options.layout == "edges" or options.source is not None or (narrow and not options.layout):
        return edge_list_links(Table.of(array.tolist()), options)
    check_not_edges(array, options)
    return matrix_links(array, options)


def matrix_links(matrix: Array, options: Options, labels: list[Hashable] | None = None) -> Links:
    """Return the entries of a dense or sparse matrix as arcs."""
    size = matrix.shape[0]
    if matrix.shape != (size, size):
        raise ValueError(
            f"An adjacency matrix must be square, and this has shape {matrix.shape}. If its rows are edges, "
            'pass layout="edges"; if its columns are, transpose it.'
        )
    if matrix.dtype.kind not in "biuf":
        raise ValueError(f"The matrix holds {matrix.dtype} values, but weights must be real numbers.")
    if options.layout in ("edges", "adjacency_list"):
        raise ValueError(f"This is a matrix, which layout={options.layout!r} does not fit; drop it.")
    options.ignore("a matrix", "weight", "source", "target")
    if isinstance(matrix, np.ndarray):
        rows, columns = matrix.nonzero()
        weights = matrix[rows, columns].astype(float)
    else:
        rows, columns = (entries := matrix.tocoo()).coords
        weights = entries.data.astype(float)
    labels = labels or list(range(size))
    links = (rows != columns) & (weights != 0)
    if not np.isfinite(weights[links]).all():
        raise ValueError("Weights must be finite, but some are NaN or inf. Put 0 where there is no edge.")
    laplacian = _rows_sum_to_zero(rows, weights) and len(np.unique(np.sign(weights[links]))) == 1
    if options.layout == "laplacian":
        if not laplacian:
            raise ValueError(
                "This is not a Laplacian D − A, whose rows sum to zero and whose off-diagonal entries "
                'share a sign. Give the adjacency matrix, and pass layout="matrix".'
            )
        # A Laplacian's row lists who drives its node, so the arcs run from the columns.
        return Links(labels, columns[links], rows[links], abs(weights[links]), directed=True)
    if laplacian and (options.layout is None or weights[links][0] < 0):
        raise ValueError(
            "The rows sum to zero, with some entries negative, so this looks like a Laplacian and not an "
            'adjacency matrix. Pass layout="laplacian" to read it as one.'
        )
    for margin in (size - 1, 0):
        corner = weights[(rows == margin) & (columns == margin)].any()
        sums = corner and size > 2 and _rows_sum_to_zero(rows, np.where(columns == margin, -weights, weights))
        if sums or plain(labels[margin]) in ("total", "totals", "grandtotal", "sum", "all"):
            warn(f"Read {labels[margin]!r} as a node. If it holds the totals, remove its row and column.")
    return Links(labels, rows, columns, weights, directed=True)


def match_sides(heads: Sequence[Hashable], stubs: Sequence[Hashable]) -> tuple[list[Hashable], list[int]]:
    """A matrix's labels and the column of each, from the names of its columns and of its rows."""
    in_order = list(range(len(heads)))
    for key in (label_key, _as_r_spells_it):
        column = {key(head): i for i, head in enumerate(heads)}
        order = [column.get(key(stub), -1) for stub in stubs]
        if sorted(order) == in_order:
            return list(stubs), order
    odd = sorted(set(map(label_key, heads)) ^ set(map(label_key, stubs)), key=str)
    none_shared = len(odd) == 2 * len(heads) == 2 * len(stubs)
    if none_shared and (is_numbering(heads) or is_numbering(stubs)):  # one side only counts
        return list(stubs if is_numbering(heads) else heads), in_order
    raise ValueError(
        f"A matrix's rows and columns must name the same nodes once each, which fails for {some(odd or heads)}. "
        'Mend or remove them, or pass layout="edges" if the rows are edges.'
    )


def check_not_edges(matrix: np.ndarray, options: Options) -> None:
    """Refuse to guess at a short edge list that happens to have as many rows as columns."""
    if not options.layout and _may_list_edges(matrix):
        raise ValueError(
            'This can be edges, or a directed or looped matrix. Pass layout="edges" or "matrix".'
        )


def _as_r_spells_it(name: object) -> str:
    """R turns the heading ``7`` into ``X7`` and ``a b`` into ``a.b``, and calls unnamed columns ``V1``, …."""
    return re.sub(r"^[xv](?=\d)|[\W_]", "", str(name).casefold())


def _rows_sum_to_zero(rows: np.ndarray, weights: np.ndarray) -> bool:
    sums = np.bincount(rows, weights)
    sizes = np.bincount(rows, abs(weights))
    return bool(np.isfinite(sums).all() and (abs(sums) <= 1e-2 * sizes).all())  # printed ones are rounded


def _may_list_edges(array: np.ndarray) -> bool:
    size = len(array)
    if array.shape != (size, size) or not 2 <= size <= 8 or array.dtype.kind not in "iuf":
        return False
    ends = array[:, :2]
    if not np.isfinite(ends).all() or (ends != ends.round()).any() or (ends < 0).any():
        return False
    loopless = bool((ends[:, 0] != ends[:, 1]).all())
    if np.array_equal(array, array.T):
        return size <= 3 and loopless and len(set(array.diagonal())) > 1 and bool(array[:, 2:].all())
    if array.diagonal().any():
        return size <= 3 or loopless or is_numbering(ends[:, 0].tolist())
    return size <= 3 and loopless
