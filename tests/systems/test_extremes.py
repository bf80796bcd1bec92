"""The sparse extreme eigenvalues against dense ones and closed forms, by each route, and their refusals."""

import _thread
import signal
import sys
import threading
import time
from functools import partial
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from scipy import optimize, sparse
from scipy.sparse.linalg import ArpackError

import hetsync_lib as hs
from hetsync_lib.systems import extremes


def found(graph, slack=1):
    network = hs.Network(graph)
    return extremes.extreme_eigenvalues(network.sparse_laplacian, slack * network.eigenvalue_bound)


def promised(smallest, largest):
    return pytest.approx((smallest, largest), rel=1e-8, abs=1e-15 * largest)


def scale_free(nodes=400):
    return nx.barabasi_albert_graph(nodes, 3, seed=0)


def with_tail(graph, length):
    nx.add_path(graph, range(len(graph) - 1, len(graph) + length))
    return graph


def weighted(graph, decades):
    upper = sparse.triu(nx.to_scipy_sparse_array(graph, dtype=float))
    upper.data = 10 ** np.random.default_rng(0).uniform(0, decades, upper.nnz)
    return upper + upper.T


def bridged(weight):
    graph = nx.disjoint_union(scale_free(200), scale_free(200))
    graph.add_edge(0, 399, weight=weight)
    return graph


GRAPHS = {
    "pair": nx.path_graph(2),
    "complete": nx.complete_graph(150),
    "star": nx.star_graph(400),
    "wheel": nx.wheel_graph(400),
    "tree": nx.random_labeled_tree(400, seed=0),
    "barbell": nx.barbell_graph(50, 300),
    "ring of second neighbours": nx.circulant_graph(401, [1, 2]),
    "small world": nx.connected_watts_strogatz_graph(400, 4, 0.05, seed=0),
    "cubic grid": nx.grid_graph([7, 7, 8]),
    "scale-free": scale_free(),
    "long tail": with_tail(scale_free(200), 200),
    "weak bridge": bridged(1e-5),
    "eight decades": weighted(scale_free(), 8),
    "eight decades on a grid": weighted(nx.grid_2d_graph(20, 20), 8),
    "tiny weights": 1e-90 * weighted(scale_free(), 1),
}


@pytest.fixture(params=["factors", "bisection", "products", "conjugate gradients"])
def route(request, monkeypatch):
    """Send every network down one route, suited to it or not."""
    monkeypatch.setattr(extremes, "_has_sparse_factors", lambda _: request.param in ("factors", "bisection"))
    if request.param == "conjugate gradients":
        monkeypatch.setattr(extremes, "RESTARTS_ON_PRODUCTS", 1)
    if request.param == "bisection":
        monkeypatch.setattr(extremes, "eigsh", mock.Mock(side_effect=ArpackError(1)))


@pytest.mark.parametrize("name", GRAPHS)
def test_every_route_matches_the_dense_spectrum(name, route):
    dense = np.linalg.eigvalsh(hs.Network(GRAPHS[name]).laplacian)
    assert found(GRAPHS[name]) == promised(dense[1], dense[-1])


def test_a_vector_that_rounding_left_uncentred_can_be_solved_for():
    """When its Krylov space is used up, eigsh goes on from a random vector, and such remainders turn up."""
    pair, remainder = hs.Network(nx.path_graph(2)).sparse_laplacian, np.array([1e-16, -2e-16])
    solution, failed = extremes.cg(extremes._sparing_the_mean(pair.dot, 2), remainder, rtol=1e-11)
    assert not failed
    assert pair @ solution == pytest.approx(remainder - remainder.mean(), abs=0, rel=1e-9)


def test_a_loose_bound_will_do(route):
    assert found(nx.path_graph(300), slack=50) == promised(*4 * np.sin(np.pi / 600 * np.array([1, 299])) ** 2)


@pytest.mark.parametrize("sides", [[20_000], [90, 110], [20, 21, 22]])
def test_large_grids_match_their_closed_form(sides):
    angles = np.pi / 2 / np.array(sides)
    assert found(nx.grid_graph(sides)) == promised(
        4 * np.sin(angles.min()) ** 2, 4 * np.sum(np.cos(angles) ** 2)
    )


def test_crowded_ends_match_their_closed_form():
    angles = 2 * np.pi * np.arange(1, 5001) / 5001
    first, second = 4 * np.sin(angles / 2) ** 2, 4 * np.sin(angles) ** 2
    assert found(nx.circulant_graph(5001, [1, 2])) == promised(min(first + second), max(first + second))
    assert found(nx.wheel_graph(5002)) == promised(1 + first[0], 5002)


def test_only_narrow_networks_whose_factors_fit_are_factorized(monkeypatch):
    grid, core = (
        hs.Network(g).sparse_laplacian for g in (nx.grid_2d_graph(60, 60), with_tail(scale_free(2000), 4000))
    )
    assert extremes._has_sparse_factors(grid)
    assert not extremes._has_sparse_factors(core)
    monkeypatch.setenv("HETSYNC_MEMORY_GB", "0.004")
    assert not extremes._has_sparse_factors(grid)
    monkeypatch.setenv("HETSYNC_MEMORY_GB", "0.001")
    with pytest.raises(ValueError, match="HETSYNC_MEMORY_GB"):
        extremes.extreme_eigenvalues(grid, 8)


@pytest.mark.parametrize("weight", [1e-11, 1e-30])
def test_an_eigenvalue_lost_in_rounding_is_refused(weight, route):
    with pytest.raises(ValueError, match="orders of magnitude"):
        found(bridged(weight))


@pytest.mark.parametrize("weight", [1e-7, 1e-30])
def test_a_weak_bridge_between_even_networks_is_not_passed_over(weight, route):
    halves = [nx.to_scipy_sparse_array(nx.random_regular_graph(6, 200, seed=seed)) for seed in (0, 1)]
    graph = sparse.block_diag(halves, format="lil", dtype=float)
    graph[0, 399] = graph[399, 0] = weight
    if weight < 1e-12:
        with pytest.raises(ValueError, match="orders of magnitude"):
            found(graph)
    else:
        dense = np.linalg.eigvalsh(hs.Network(graph).laplacian)
        assert found(graph) == promised(dense[1], dense[-1])


def test_an_unconverged_value_is_never_returned(route, monkeypatch):
    for limit in ("STEPS", "RESTARTS_ON_PRODUCTS", "RESTARTS_ON_FACTORS"):
        monkeypatch.setattr(extremes, limit, 1)
    monkeypatch.setattr(optimize, "bisect", partial(optimize.bisect, maxiter=2))
    with pytest.raises(ValueError, match="did not converge"):
        found(nx.circulant_graph(2001, [1, 2]))


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_is_answered_during_a_factorization(monkeypatch):
    answered, finished = threading.Event(), threading.Event()

    def deaf(*arguments, **options):
        time.sleep(0.1)  # for the caller to begin its wait
        assert threading.current_thread() is not threading.main_thread()
        _thread.interrupt_main(signal.SIGUSR1)  # like Ctrl-C on Windows, this wakes no wait
        answered.wait(60)
        finished.set()

    monkeypatch.setattr(extremes, "splu", deaf)
    handler = signal.signal(signal.SIGUSR1, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        found(nx.path_graph(50))
    signal.signal(signal.SIGUSR1, handler)
    assert not finished.is_set()
    answered.set()
