"""The systems and grids on which the benchmarks run."""

from functools import cache

import networkx as nx
import numpy as np

import hetsync_lib as hs
from hetsync_lib.common.checks import FloatArray

#: The transient, and the averaging time after it: the chapter's defaults.
SPAN = 200.0


@cache
def six_chua() -> hs.System:
    """Return the six Chua circuits with mismatched frequencies."""
    return hs.paper_case("chua_frequency").system


def bounded_grid(count: int) -> tuple[FloatArray, FloatArray]:
    """Return ``count`` values each of σ and ε, spread evenly over the part of the figure where nothing escapes."""
    centres = (np.arange(count) + 0.5) / count
    return 23 + 12 * centres, -0.3 + 0.6 * centres


def bounded_sweep(system: hs.System, count: int, threads: int = 1) -> FloatArray:
    """Return E on the bounded grid, making sure that no point was cut short."""
    result = hs.sweep(system, *bounded_grid(count), SPAN, SPAN, threads=threads, progress=False)
    if result.escaped.any():
        raise RuntimeError("Some points escaped, so the sweep's time would flatter it.")
    return result.error


def sparse_network(nodes: int) -> hs.Network:
    """Return a ring with random shortcuts and, like a power grid, about four edges to three nodes."""
    return hs.Network(nx.newman_watts_strogatz_graph(nodes, 2, 1 / 3, seed=0))


def chua_on(network: hs.Network) -> hs.System:
    """Return Chua circuits on ``network``, with randomly mismatched frequencies."""
    return hs.System(hs.chua(), network, hs.random_mismatch(len(network)))
