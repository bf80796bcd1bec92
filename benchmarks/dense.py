"""Chua circuits on a complete weighted network, against the bare matrix products that its coupling needs."""

import numpy as np

import hetsync_lib as hs

from .measure import fastest, figure, table
from .systems import chua_on

NODES, POINTS, STEPS = 100, 64, 2000


def run() -> str:
    weights = np.triu(np.random.default_rng(0).uniform(0.1, 1, (NODES, NODES)), 1)
    system = chua_on(hs.Network(weights + weights.T))
    laplacian, dt = system.network.laplacian, system.model.dt
    sigma = np.linspace(8, 12, POINTS) / system.network.extremes[0]
    signals, pulls = np.random.default_rng(1).normal(size=(2, NODES, POINTS))

    def ours() -> hs.SweepResult:
        return hs.sweep(system, sigma, 0.3, 0, STEPS * dt, dt, threads=1, progress=False)

    def products() -> None:
        for _ in range(4 * STEPS):
            np.matmul(laplacian, signals, out=pulls)

    start = ours().initial
    times = fastest({"hetsync, the whole sweep": ours, "BLAS, the products alone": products}, 5)
    gaps = [f"{_gap_from_numpy(system, sigma[0], start):.1e}", ""]
    rows = [
        [
            name,
            figure(1e6 * seconds / POINTS / STEPS, " µs"),
            figure(seconds / times["BLAS, the products alone"], "×"),
            gap,
        ]
        for (name, seconds), gap in zip(times.items(), gaps, strict=True)
    ]
    return table(
        [f"{NODES} nodes, all joined", "One step of one point", "Ratio", "Gap from NumPy's RK4"], rows
    )


def _gap_from_numpy(system: hs.System, sigma: float, start: np.ndarray, steps: int = 200) -> float:
    """Return the largest difference of any variable after that many steps."""
    (kappa, beta, alpha, a, b), dt, laplacian = system.model.values, system.model.dt, system.network.laplacian

    def field(state: np.ndarray) -> np.ndarray:
        x, y, z = state
        diode = b * x + (a - b) * np.clip(x, -1, 1)
        slopes = [beta * (y - x - diode) - sigma * laplacian @ x, x - alpha * y + z, kappa * y]
        return (1 + 0.3 * system.delta) * np.array(slopes)

    state = start.T
    for _ in range(steps):
        first = field(state)
        second = field(state + dt / 2 * first)
        third = field(state + dt / 2 * second)
        state = state + dt / 6 * (first + 2 * second + 2 * third + field(state + dt * third))
    return float(np.abs(hs.simulate(system, sigma, 0.3, 0, steps * dt, dt).states[-1] - state.T).max())
