"""Chua circuits on a network with a very wide spectrum, against SciPy's BDF with a sparse Jacobian."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.integrate import solve_ivp

import hetsync_lib as hs
from hetsync_lib.common.checks import FloatArray
from hetsync_lib.engine.stepping import SAFE

from .measure import fastest, figure, table
from .systems import chua_on

HORIZON, EPSILON, POINTS = 10.0, 0.3, 8


def hubs_and_leaves() -> hs.Network:
    """Return 332 nodes like an airline's: a scale-free core, and leaves whose weak links make γ₁ tiny."""
    generator, graph = np.random.default_rng(0), nx.barabasi_albert_graph(300, 7, seed=0)
    for edge in graph.edges.values():
        edge["weight"] = generator.uniform(0.02, 0.3)
    for leaf, weight in enumerate(np.geomspace(1e-3, 0.05, 32), start=300):
        graph.add_edge(leaf, int(generator.integers(300)), weight=weight)
    return hs.Network(graph)


def by_bdf(system: hs.System, sigma: float, start: FloatArray, tolerance: float) -> float:
    """Return E over the horizon. The field is linear in the state and in the clipped x."""
    kappa, beta, alpha, a, b = system.model.values
    nodes, clocks = len(start), sparse.diags_array(np.tile(1 + EPSILON * system.delta, 3))
    local = sparse.kron([[-beta * (1 + b), beta, 0], [1, -alpha, 1], [0, kappa, 0]], sparse.eye_array(nodes))
    coupling = sparse.kron(np.diag([sigma, 0, 0]), system.network.sparse_laplacian)
    linear = sparse.csr_array(clocks @ (local - coupling))
    diode = np.where(np.arange(3 * nodes) < nodes, beta * (b - a), 0) * clocks.diagonal()

    def field(time: float, state: FloatArray) -> FloatArray:
        return linear @ state + diode * np.clip(state, -1, 1)

    def jacobian(time: float, state: FloatArray) -> sparse.csc_array:
        return sparse.csc_array(linear + sparse.diags_array(np.where(np.abs(state) < 1, diode, 0)))

    times = np.linspace(0, HORIZON, 1001)[1:]
    run = solve_ivp(
        field, (0, HORIZON), start.T.ravel(), "BDF", times, jac=jacobian, rtol=tolerance, atol=tolerance
    )
    return float(run.y[:nodes].std(axis=0).mean())


def run(path: Path | None = None) -> str:
    system = chua_on(hs.read_network(path) if path else hubs_and_leaves())
    low, high = system.network.extremes
    sigma = 9 / low

    def ours(dt: float | None = None, horizon: float = HORIZON) -> hs.SweepResult:
        return hs.sweep(system, [sigma] * POINTS, EPSILON, 0, horizon, dt, threads=1, progress=False)

    first, classical = ours(), SAFE / (1.1 * sigma * high)
    ours(classical, classical)  # compiles
    exact, peer = (by_bdf(system, sigma, first.initial, tolerance) for tolerance in (1e-9, 1e-6))
    jobs: dict[str, Callable[[], object]] = {
        "stiff": ours,
        "classical": partial(ours, classical),
        "BDF": partial(by_bdf, system, sigma, first.initial, 1e-6),
    }
    times = fastest(jobs, 2)
    rows = [
        (f"hetsync, {first.settings['stages']} Chebyshev stages", times["stiff"] / POINTS, first.error[0, 0]),
        ("hetsync, classical steps", times["classical"] / POINTS, ours(classical).error[0, 0]),
        ("SciPy, BDF", times["BDF"], peer),
    ]
    return table(
        [f"{len(system.network)} nodes, spectrum {high / low:,.0f} wide", "Per point", "Ratio", "Error in E"],
        [
            [name, figure(1e3 * cost, " ms"), figure(cost / rows[0][1], "×"), f"{abs(error / exact - 1):.1e}"]
            for name, cost, error in rows
        ],
    )
