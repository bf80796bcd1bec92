"""The links that every source is read into, and the one set of rules that makes an adjacency matrix of them."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import coo_array, csr_array, triu
from scipy.sparse.csgraph import connected_components

from .cells import some, warn
from .options import Options


@dataclass
class Links:
    """Edges or arcs as a source lists them, between positions in ``labels``."""

    labels: list[Hashable]
    sources: Sequence[int] | np.ndarray
    targets: Sequence[int] | np.ndarray
    weights: ArrayLike
    directed: ArrayLike | None  #: for all links or for each; ``None`` where the source does not say
    simple: bool = False  #: the source declares that it has no parallel edges, so a repeat is a copy

    def place(self, i: int) -> str:
        """Say which link this is."""
        return f"the edge from {self.labels[self.sources[i]]!r} to {self.labels[self.targets[i]]!r}"


def settle(links: Links, options: Options, upper_wins: bool = False) -> tuple[csr_array, list[Hashable]]:
    """Settle loops, repeats, direction and components as ``options`` say, or name the option that would.

    With ``upper_wins`` a matrix that is symmetric but for its last digits is read from its upper triangle. Checkpoints
    identify a network that came as an object by those very bits.
    """
    labels = links.labels
    adjacency = _oriented(_arcs(links, options), labels, options, upper_wins)
    count, component = connected_components(adjacency, directed=False)
    keep = np.flatnonzero(component == np.bincount(component).argmax())
    if count > 1 and not options.largest_component:
        raise ValueError(
            f"The network is disconnected: its {count} components cannot synchronize with each other. "
            f"Pass largest_component=True to keep the largest, with {len(keep)} of {len(labels)} nodes."
        )
    return adjacency[keep][:, keep].sorted_indices(), [labels[i] for i in keep]


def _arcs(links: Links, options: Options) -> csr_array:
    """One weight for each arc, where an edge is an arc each way."""
    entries, directed = _coupling_entries(links, options)
    if links.directed is None and not options.directed:
        arcs = _arcs_of_unstated_direction(entries, links.labels, options)
    else:
        arcs = _merged(_mirrored(entries, ~directed), links.labels, options)
    repeats = entries.nnz - entries.tocsr().nnz
    if links.directed is not None and entries.nnz - repeats < arcs.nnz:  # not all are listed both ways
        ends = np.where(directed, entries.coords, np.sort(entries.coords, axis=0))
        repeats = entries.nnz - len(np.unique(np.ravel_multi_index(tuple(ends), entries.shape)))
    if repeats and options.weighted and not options.repeats and not links.simple:
        warn(f'Left out {repeats} parallel edges. Pass repeats="sum" to add them up, or "max" to confirm.')
    return arcs


def _coupling_entries(links: Links, options: Options) -> tuple[coo_array, np.ndarray]:
    """The links that are neither loops nor of weight 0, repeats and all, and whether each is an arc."""
    sources = np.asarray(links.sources, dtype=int)
    targets = np.asarray(links.targets, dtype=int)
    weights = np.asarray(links.weights, dtype=float)
    if loops := len(np.unique(sources[(sources == targets) & (abs(weights) > 0)])):
        warn(f"Dropped {loops} self-loops (diagonal entries): they do not couple.")
    keep = (weights != 0) & (sources != targets)
    if not keep.any():
        raise ValueError("No edge joins two nodes, so nothing can synchronize. Check the source.")
    if not options.weighted:
        weights = np.ones_like(weights)
    if weights[keep].min() < 0:
        i = np.where(keep, weights, 0).argmin()
        raise ValueError(
            f"Weights must not be negative, but {links.place(int(i))} has weight {weights[i]:g}. Mend or "
            "remove such edges, or pass weighted=False to count each, like every other edge, as 1."
        )
    stated = options.directed if links.directed is None else links.directed
    directed = np.broadcast_to(np.asarray(stated, dtype=bool), keep.shape)[keep]
    shape = (len(links.labels), len(links.labels))
    return coo_array((weights[keep], (sources[keep], targets[keep])), shape=shape), directed


def _oriented(arcs: csr_array, labels: list[Hashable], options: Options, upper_wins: bool) -> csr_array:
    """Keep, refuse or symmetrize a directed network. Nothing else decides this."""
    if not (arcs != arcs.T).nnz:
        return arcs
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
    adjacency = csr_array(arcs / 2 + arcs.T / 2)
    if upper_wins and abs(arcs - arcs.T).max() <= 1e-12 * arcs.max():
        adjacency = csr_array(triu(arcs) + triu(arcs).T)
    if not options.weighted:
        adjacency.data[:] = 1
    return adjacency


def _arcs_of_unstated_direction(entries: coo_array, labels: list[Hashable], options: Options) -> csr_array:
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
            "one undirected edge; pass symmetrize=True to confirm, directed=True to keep the arcs, or "
            'repeats="sum" if they are parallel edges.'
        )
    return arcs.maximum(arcs.T)


def _asymmetry(arcs: csr_array) -> list[int]:
    """The pair whose two ways differ most, if that is more than rounding in single precision."""
    lowered = arcs.copy()
    lowered.data -= np.clip(1e-3 * arcs.data, 1e-12 * arcs.max(), 1e-6 * arcs.max())
    excess = lowered - arcs.T  # can be positive only at the heavier of a pair
    return sorted(divmod(int(excess.argmax()), arcs.shape[0])) if excess.max() > 0 else []


def _mirrored(entries: coo_array, which: np.ndarray) -> coo_array:
    """Add the way back to some of the entries."""
    if not which.any():
        return entries
    ends = (np.r_[entries.row, entries.col[which]], np.r_[entries.col, entries.row[which]])
    return coo_array((np.r_[entries.data, entries.data[which]], ends), shape=entries.shape)


def _merged(entries: coo_array, labels: list[Hashable], options: Options) -> csr_array:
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
    return csr_array((weights, np.unravel_index(pairs, entries.shape)), shape=entries.shape)
