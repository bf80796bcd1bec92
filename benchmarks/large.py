"""The second-order theory on a large network, against one dense symmetric eigendecomposition."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

import hetsync_lib as hs

from .measure import figure, in_new_process, peak_memory, processor_time, table, timed
from .systems import chua_on, sparse_network

BASELINE = "`numpy.linalg.eigh` of the Laplacian"
TASKS: dict[str, Callable[[hs.System], object]] = {
    BASELINE: lambda system: np.linalg.eigh(system.network.laplacian),
    "`expansion`": lambda system: hs.expansion(system, hs.transitions(system.model, system.network)["lower"]),
    "`optimal_mismatch`": lambda system: hs.optimal_mismatch(system.model, system.network),
    "Second-order `boundary`, 61 values of ε": lambda system: hs.boundary(
        system, np.linspace(-0.3, 0.3, 61), "perturbation"
    ),
}


def measure(task: str, network: hs.Network) -> tuple[float, int]:
    """Return a task's time and peak memory. It starts from nothing, so it pays for the network's spectrum."""
    system = chua_on(network)
    return timed(lambda: TASKS[task](system), processor_time)[0], peak_memory()


def run(path: Path | None = None) -> str:
    network = hs.read_network(path) if path else sparse_network(2500)
    found = {task: in_new_process(measure, task, network) for task in TASKS}
    rows = [
        [task, figure(seconds, " s"), f"{seconds / found[BASELINE][0]:.2f}×", f"{peak / 1e9:.2f} GB"]
        for task, (seconds, peak) in found.items()
    ]
    return table(
        [f"{len(network):,} nodes, {network.edge_count:,} edges", "Time", "Ratio", "Peak memory"], rows
    )
