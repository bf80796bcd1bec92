"""Chua circuits on a network with a very wide spectrum, against SciPy's implicit methods with a sparse Jacobian."""

from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.integrate import solve_ivp

import hetsync_lib as hs
from hetsync_lib.common.checks import FloatArray

from .race import HORIZON, Course, Setting, results_table
from .systems import chua_on

#: Far below the errors to be measured, and still quick.
REFERENCE_TOLERANCE = 1e-8


def hubs_and_leaves() -> hs.Network:
    """Return 332 nodes like an airline's: a scale-free core, and leaves whose weak links make γ₁ tiny."""
    generator, graph = np.random.default_rng(0), nx.barabasi_albert_graph(300, 7, seed=0)
    for edge in graph.edges.values():
        edge["weight"] = generator.uniform(0.02, 0.3)
    for leaf, weight in enumerate(np.geomspace(1e-3, 0.05, 32), start=300):
        graph.add_edge(leaf, int(generator.integers(300)), weight=weight)
    return hs.Network(graph)


def implicit(system: hs.System, method: str, tolerance: float) -> Setting:
    """Integrate one point at a time. The field is linear in the state and in the clipped x."""
    kappa, beta, alpha, a, b = system.model.values
    nodes = len(system.network)
    local = sparse.kron([[-beta * (1 + b), beta, 0], [1, -alpha, 1], [0, kappa, 0]], sparse.eye_array(nodes))
    coupling = sparse.kron(np.diag([1.0, 0, 0]), system.network.sparse_laplacian)

    def integrate(sigma: FloatArray, epsilon: FloatArray, start: FloatArray, times: FloatArray) -> FloatArray:
        speed = np.tile(1 + epsilon[0] * system.delta, 3)
        linear = sparse.csr_array(sparse.diags_array(speed) @ (local - sigma[0] * coupling))
        diode = np.where(np.arange(3 * nodes) < nodes, beta * (b - a), 0) * speed

        def field(time: float, state: FloatArray) -> FloatArray:
            return linear @ state + diode * np.minimum(np.maximum(state, -1.0), 1.0)

        def jacobian(time: float, state: FloatArray) -> sparse.csc_array:
            return sparse.csc_array(linear + sparse.diags_array(np.where(np.abs(state) < 1, diode, 0)))

        options = {"jac": jacobian, "rtol": tolerance, "atol": tolerance}
        run = solve_ivp(field, (0, times[-1]), start.ravel(), method, times, **options)
        states = run.y.T if run.success else np.full((len(times), start.size), np.nan)
        return states.reshape(len(times), *start.shape, 1)

    return Setting(f"{method} at {tolerance:.0e}", 1, integrate)


def run(path: Path | None = None) -> str:
    system = chua_on(hs.read_network(path) if path else hubs_and_leaves())
    low, high = system.network.extremes

    def grid(count: int) -> tuple[FloatArray, FloatArray]:
        return np.linspace(8.5, 9, count) / low, np.linspace(0.1, 0.3, count)

    reference = implicit(system, "BDF", REFERENCE_TOLERANCE)
    course = Course(system, grid, HORIZON, reference, count=4, sampling=0.1, checks=2)
    matched = [
        setting
        for method in ("BDF", "Radau")
        for setting in course.matched(partial(implicit, system, method))
    ]
    finishes = course.race({"SciPy": course.quickest(matched)}, repeats=2)
    return results_table(f"{len(system.network)} nodes, spectrum {high / low:,.0f} wide", finishes)
