"""A Laplacian's extreme eigenvalues, against SciPy's shift-invert Lanczos method, per core."""

from collections.abc import Callable
from functools import partial

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.sparse.linalg import eigsh

import hetsync_lib as hs
from hetsync_lib.common.checks import FloatArray
from hetsync_lib.systems.extremes import extreme_eigenvalues

from .measure import fastest, figure, processor_time, table, timed

Extremes = tuple[float, float]


def by_shift_invert(network: hs.Network) -> Extremes:
    """Factorize just below zero, and just above the bound."""
    solve = partial(eigsh, network.sparse_laplacian.tocsc(), v0=_start(network), return_eigenvectors=False)
    bound = network.eigenvalue_bound
    return solve(k=2, sigma=-1e-10 * bound).max(), solve(k=1, sigma=(1 + 1e-6) * bound)[0]


def by_products(network: hs.Network) -> Extremes:
    """Use only products with the Laplacian, where its factors would take minutes and gigabytes."""
    # SciPy's test of convergence is relative, and would pass over an eigenvalue of 0. So all are raised by 1.
    raised = network.sparse_laplacian + sparse.eye_array(len(network))
    solve = partial(eigsh, raised, v0=_start(network), ncv=40, tol=1e-8, return_eigenvectors=False)
    return solve(k=2, which="SA").max() - 1, solve(k=1, which="LA")[0] - 1


def _start(network: hs.Network) -> FloatArray:
    return np.random.default_rng(1).normal(size=len(network))


def scale_free(nodes: int) -> nx.Graph:
    return nx.barabasi_albert_graph(nodes, 3, seed=0)


PEERS = {"shift-invert": by_shift_invert, "products only": by_products}
CASES: list[tuple[str, Callable[[], nx.Graph], str]] = [
    ("Scale-free", partial(scale_free, 3_000), "shift-invert"),
    ("Scale-free", partial(scale_free, 10_000), "products only"),
    ("Scale-free", partial(scale_free, 100_000), "products only"),
    ("Ring", partial(nx.cycle_graph, 10_000), "shift-invert"),
    ("Ring", partial(nx.cycle_graph, 100_000), "shift-invert"),
    ("Square grid", partial(nx.grid_2d_graph, 100, 100), "shift-invert"),
    ("Square grid", partial(nx.grid_2d_graph, 316, 316), "shift-invert"),
    ("Cubic grid", partial(nx.grid_graph, [20, 20, 20]), "shift-invert"),
]


def run() -> str:
    rows = []
    for name, graph, peer in CASES:
        network = hs.Network(graph())
        ours = partial(extreme_eigenvalues, network.sparse_laplacian, network.eigenvalue_bound)
        theirs = partial(PEERS[peer], network)
        our_time, found = timed(ours, processor_time)
        their_time, expected = timed(theirs, processor_time)
        if their_time < 1:  # too short to trust one run
            our_time, their_time = fastest({"ours": ours, "theirs": theirs}, repeats=5).values()
        ratio, difference = their_time / our_time, np.abs(np.divide(found, expected) - 1).max()
        rows.append(
            [name, f"{len(network):,}", figure(our_time, " s"), peer, figure(ratio, "×"), f"{difference:.0e}"]
        )
    return table(["Network", "Nodes", "Time", "SciPy's `eigsh`", "Ratio", "Relative difference"], rows)
