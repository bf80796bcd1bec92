"""The links that every source is read into, and the one set of rules that makes an adjacency matrix of them."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from .cells import some, warn
from .options import Options


@dataclass
class Links:
    """Edges or arcs as a source lists them, between positions in ``labels``."""

    labels: list[Hashable]
    sources: ArrayLike
    targets: ArrayLike
    weights: ArrayLike
    directed: ArrayLike | None  #: for all links or for each; ``None`` where the source does not say
    repeats_are_usual: bool = False  #: in an edge list; elsewhere a repeat suggests a multigraph


def settle(
    links: Links, options: Options, upper_wins: bool = False
) -> tuple[sparse.csr_array, list[Hashable]]:
    """Settle loops, repeats, direction and components as ``options`` say, or name the option that would.

    With ``upper_wins`` a matrix that is symmetric but for its last digits is read from its upper triangle. Checkpoints
    identify a network that came as an object by those very bits.
    """
    labels = links.labels
    entries, directed = _coupling_entries(links, options)
    if links.directed is None and options.directed:
        arcs = _merged(entries, labels, options)
    elif links.directed is None:
        arcs = _arcs_of_unstated_direction(entries, labels, options)
    else:
        arcs = _merged(_mirrored(entries, ~directed), labels, options)
    may_be_parallel = options.weighted and not options.repeats and not links.repeats_are_usual
    if may_be_parallel and (repeats := entries.nnz - entries.tocsr().nnz):
        warn(f'Left out {repeats} parallel edges. Pass repeats="sum" to add them up, or "max" to confirm.')
    adjacency = _with_direction_settled(arcs, labels, options, upper_wins)
    count, component = connected_components(adjacency, directed=False)
    keep = np.flatnonzero(component == np.bincount(component).argmax())
    if count > 1 and not options.largest_component:
        raise ValueError(
            f"The network is disconnected: its {count} components cannot synchronize with each other. "
            f"Pass largest_component=True to keep the largest, with {len(keep)} of {len(labels)} nodes."
        )
    return adjacency[keep][:, keep].sorted_indices(), [labels[i] for i in keep]


def _coupling_entries(links: Links, options: Options) -> tuple[sparse.coo_array, np.ndarray]:
    """The links that are neither loops nor of weight 0, repeats and all, and whether each is an arc."""
    sources, targets = np.asarray(links.sources, dtype=int), np.asarray(links.targets, dtype=int)
    weights, size = np.asarray(links.weights, dtype=float), len(links.labels)
    if loops := len(np.unique(sources[(sources == targets) & (abs(weights) > 0)])):
        warn(f"Dropped {loops} self-loops (diagonal entries): they do not couple.")
    keep = (weights != 0) & (sources != targets)
    if not keep.any():
        raise ValueError(
            "There are no edges between two nodes, so nothing can synchronize. Check the source."
        )
    sources, targets, weights = sources[keep], targets[keep], weights[keep]
    if not options.weighted:
        weights = np.ones_like(weights)
    if (weights < 0).any():
        i = weights.argmin()
        raise ValueError(
            f"The edge from {links.labels[sources[i]]!r} to {links.labels[targets[i]]!r} has weight "
            f"{weights[i]:g}, but weights must not be negative. Mend or remove such edges, or pass "
            "weighted=False to count each, like every other edge, as 1."
        )
    directed = np.broadcast_to(np.asarray(links.directed, dtype=bool), keep.shape)[keep]
    return sparse.coo_array((weights, (sources, targets)), shape=(size, size)), directed


def _with_direction_settled(
    arcs: sparse.csr_array, labels: list[Hashable], options: Options, upper_wins: bool
) -> sparse.csr_array:
    """Keep, refuse or symmetrize a directed network. Nothing else decides this."""
    if not options.symmetrize and (pair := _asymmetry(arcs)):
        if options.directed:
            return arcs
        i, j = pair
        raise ValueError(
            f"The network is directed: its adjacency is asymmetric, with {arcs[i, j]:.15g} from "
            f"{labels[i]!r} to {labels[j]!r} but {arcs[j, i]:.15g} back. Pass directed=True to keep it so, "
            "or symmetrize=True to use (A + Aᵀ)/2, which halves a one-way arc, and so every entry of a "
            "triangular matrix."
        )
    adjacency = sparse.csr_array(arcs / 2 + arcs.T / 2)
    if upper_wins and abs(arcs - arcs.T).max() <= 1e-12 * arcs.max():
        adjacency = sparse.csr_array(sparse.triu(arcs) + sparse.triu(arcs).T)
    if not options.weighted:
        adjacency.data[:] = 1
    return adjacency


def _arcs_of_unstated_direction(
    entries: sparse.coo_array, labels: list[Hashable], options: Options
) -> sparse.csr_array:
    """Read the links as undirected, unless some pair has another weight each way."""
    arcs = _merged(entries, labels, options)
    if options.repeats and not options.symmetrize:
        if options.repeats == "sum" and options.weighted and not _asymmetry(arcs):
            warn("Every edge is listed both ways, and both were added. Add symmetrize=True to count one way.")
        return _merged(_mirrored(entries, np.full(entries.nnz, True)), labels, options)
    returned = arcs.multiply(arcs.T > 0)
    if pair := _asymmetry(returned):
        if options.symmetrize:
            return arcs
        raise ValueError(
            f"The pair {some([labels[i] for i in pair])} is listed both ways with different weights. Pass "
            'directed=True or symmetrize=True if the network is directed, or repeats="sum", "mean" or "max" '
            "if these are repeats of one edge."
        )
    if 0 < returned.nnz < arcs.nnz and not options.symmetrize:
        warn(
            "Only some pairs are listed both ways, so the network may be directed. Each pair was read as "
            "one undirected edge; pass symmetrize=True to confirm, or directed=True to keep the arcs."
        )
    return arcs.maximum(arcs.T)


def _asymmetry(arcs: sparse.csr_array) -> tuple[int, int] | None:
    """The pair whose two ways differ most, if that is more than rounding in single precision."""
    gap = abs(arcs - arcs.T).tocoo()
    if not gap.nnz:
        return None
    heavier = arcs.maximum(arcs.T)[gap.row, gap.col]
    excess = gap.data - np.clip(1e-3 * heavier, 1e-12 * arcs.max(), 1e-6 * arcs.max())
    worst = excess.argmax()
    return (gap.row[worst], gap.col[worst]) if excess[worst] > 0 else None


def _mirrored(entries: sparse.coo_array, which: np.ndarray) -> sparse.coo_array:
    """Add the way back to some of the entries."""
    rows, columns = np.r_[entries.row, entries.col[which]], np.r_[entries.col, entries.row[which]]
    return sparse.coo_array((np.r_[entries.data, entries.data[which]], (rows, columns)), shape=entries.shape)


def _merged(entries: sparse.coo_array, labels: list[Hashable], options: Options) -> sparse.csr_array:
    """Give each arc one weight."""
    summed = entries.tocsr()
    if summed.nnz == entries.nnz or (options.weighted and options.repeats == "sum"):
        return summed
    pairs, group = np.unique(np.ravel_multi_index(entries.coords, entries.shape), return_inverse=True)
    weights = np.zeros(len(pairs))
    np.maximum.at(weights, group, entries.data)
    unequal = entries.data < (1 - 1e-12) * weights[group]
    if options.repeats == "mean":
        weights = np.bincount(group, entries.data) / np.bincount(group)
    elif options.repeats is None and unequal.any():
        i = unequal.argmax()
        raise ValueError(
            f"The edge {some([labels[entries.row[i]], labels[entries.col[i]]])} is repeated with different "
            f'weights, {entries.data[i]:.15g} and {weights[group[i]]:.15g}. Pass repeats="sum", "mean" or '
            '"max", and directed=True or symmetrize=True as well if the network is directed.'
        )
    return sparse.csr_array((weights, np.unravel_index(pairs, entries.shape)), shape=entries.shape)
