"""However a sweep is shared out, on threads, processes or a Dask cluster, its numbers are the same."""

import pickle
import socket
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import networkx as nx
import numpy as np
import psutil
import pytest
import scipy.linalg
import scipy.sparse.linalg
import sympy as sp

import hetsync_lib as hs
from hetsync_lib.engine import cluster as cluster_module
from hetsync_lib.engine import tiles


@pytest.fixture(scope="module")
def case():
    """A chaotic model that the library does not know, so that workers can only get it from us."""
    u, v, w, damping = sp.symbols("u v w damping")
    field = {u: v, v: w, w: -damping * w - v + abs(u) - 1}
    model = hs.Model(field, {u: u, v: v, w: w}, {damping: 0.6}, start=(0, 0, 0), dt=0.02)
    system = hs.System(model, nx.cycle_graph(5), hs.random_mismatch(5), "damping")
    return hs.Case("jerk", system, 0, 1, 0.2, resolution=17, duration=400, seed=3)


@pytest.fixture(scope="module")
def local(case):
    result = case.sweep(threads=1)
    assert result.escaped.any() and not result.escaped.all()
    return result.error.tobytes()


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        processes=True,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},  # its health page, that is
        local_directory=tmp_path_factory.mktemp("dask"),
    ) as running:
        yield running


@pytest.mark.parametrize("threads", [2, 5, None])
def test_any_number_of_threads(case, local, threads):
    assert case.sweep(threads=threads).error.tobytes() == local


def test_a_point_does_not_depend_on_the_rest_of_the_grid(case):
    whole = case.sweep(dt=0.02).error
    part = hs.sweep(case.system, case.sigma[1::3], case.epsilon[::-2], 400, 400, dt=0.02, seed=3)
    assert part.error.tobytes() == whole[::-2, 1::3].tobytes()


def test_a_pool_of_processes_with_fewer_places_than_tiles(case, local, monkeypatch):
    monkeypatch.setattr(tiles, "IN_FLIGHT", 3)
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        assert case.sweep(executor=pool).error.tobytes() == local
        assert pool.submit(abs, -1).result() == 1  # the pool is the caller's to close


def test_a_checkpoint_passes_from_threads_to_an_executor(case, tmp_path):
    grid, reports = (case.system, np.linspace(0, 1, 40), np.linspace(0, 0.2, 20), 1, 1), []
    first = hs.sweep(*grid, checkpoint=tmp_path)
    (tmp_path / "tile-000003.bin").unlink()
    with ThreadPoolExecutor(2) as pool:
        second = hs.sweep(
            *grid, executor=pool, checkpoint=tmp_path, progress=lambda *both: reports.append(both)
        )
    assert (second.error.tobytes(), reports) == (first.error.tobytes(), [(800, 800)])


def test_a_dask_cluster_by_its_address(case, local, cluster, tmp_path):
    before = cluster.scheduler.n_tasks
    assert case.sweep(scheduler=cluster.scheduler_address, checkpoint=tmp_path).error.tobytes() == local
    tile_count = len(list(tmp_path.glob("jerk/tile-*")))
    assert (
        tile_count > 1 and cluster.scheduler.n_tasks - before == tile_count + 1
    )  # and one task for the network


def test_a_dask_client_serves_as_the_executor(case, local, cluster):
    before = cluster.scheduler.n_tasks
    with cluster.get_client() as client:
        assert case.sweep(executor=client).error.tobytes() == local
        assert client.submit(abs, -1).result() == 1  # the client is the caller's to close
    assert cluster.scheduler.n_tasks - before > 2


def test_a_cluster_is_sent_the_network_once_and_not_with_each_tile(cluster, monkeypatch):
    system, sizes = hs.System(hs.bernoulli(), nx.cycle_graph(3000), hs.random_mismatch(3000)), []
    with cluster.get_client() as client:
        submit = client.submit

        def measured(function, *arguments, **options):
            sizes.append(len(pickle.dumps(arguments)))
            return submit(function, *arguments, **options)

        monkeypatch.setattr(client, "submit", measured)
        result = hs.sweep(system, np.linspace(0, 1, 64), 0.1, 0, 5, executor=client.get_executor())
    assert len(sizes) == 9 and sizes[0] > 100_000 > 2000 > max(sizes[1:])
    assert result.error.tobytes() == hs.sweep(system, np.linspace(0, 1, 64), 0.1, 0, 5).error.tobytes()


def test_a_dask_worker_killed_midway(case, local, cluster):
    with cluster.get_client() as client:
        victim, killed_at = psutil.Process(cluster.workers[0].pid), []

        def kill_once(done, total):
            if not killed_at:
                victim.kill()
                killed_at.append(done / total)

        result = case.sweep(executor=client.get_executor(), progress=kill_once)
    assert killed_at[0] < 0.5
    assert result.error.tobytes() == local


def test_a_scheduler_that_does_not_answer(case, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster_module, "TIMEOUT", 0.3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        with pytest.raises(ValueError, match="No Dask scheduler answered"):
            case.sweep(scheduler=f"tcp://127.0.0.1:{silent.getsockname()[1]}")


def test_a_scheduler_without_dask(case, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(ValueError, match="'cluster' extra"):
        case.sweep(scheduler="never reached")


@pytest.mark.parametrize(
    "options", [{"threads": 0}, {"executor": "dask"}, {"threads": 2, "executor": ThreadPoolExecutor()}]
)
def test_bad_ways_to_share_are_refused_before_a_checkpoint_is_made(case, options, tmp_path):
    with pytest.raises(ValueError, match="threads|executor"):
        case.sweep(checkpoint=tmp_path, **options)
    assert not list(tmp_path.iterdir())


def test_a_sweep_never_decomposes_the_laplacian(monkeypatch):
    system, sizes = hs.System(hs.rossler("y"), nx.cycle_graph(50), hs.random_mismatch(50)), []
    for module in (np.linalg, scipy.linalg, scipy.sparse.linalg):
        for name in {"eig", "eigh", "eigvals", "eigvalsh", "eigs", "eigsh", "svd"} & set(dir(module)):

            def spy(matrix, *args, solve=getattr(module, name), **options):  # noqa: B008
                sizes.append(matrix.shape[-1])
                return solve(matrix, *args, **options)

            monkeypatch.setattr(module, name, spy)
    hs.sweep(system, [1, 2], [0, 0.1], 0, 1)
    assert max(sizes, default=0) <= 3  # a single node's Jacobian sets the step
    assert len(system.network.eigenvalues) and max(sizes) == 50  # the spies do see a decomposition


def test_a_sweep_runs_where_dense_matrices_are_refused(monkeypatch):
    monkeypatch.setenv("HETSYNC_MEMORY_GB", "0.02")
    system = hs.System(hs.rossler("y"), nx.cycle_graph(3000), hs.random_mismatch(3000))
    with pytest.raises(ValueError, match='method="lyapunov".*HETSYNC_MEMORY_GB'):
        hs.stable_intervals(system, 0.1)
    assert np.isfinite(hs.sweep(system, 1, 0.1, 0, 1).error).all()


def test_a_grid_too_large_for_memory_is_refused(case, monkeypatch):
    monkeypatch.delenv("HETSYNC_MEMORY_GB", raising=False)
    with pytest.raises(ValueError, match="10,000,000,000 points.*coarser grid"):
        hs.sweep(case.system, np.linspace(0, 1, 100_000), np.linspace(0, 0.1, 100_000))
