"""Template: step the nonlinear network, with grid points side by side in vector lanes."""

from typing import Any

from hetsync_lib.engine.kernels.arguments import Count, Flag, Flat, Number, Parameters, PerPoint, Sparse
from hetsync_lib.engine.kernels.lanes import inline, load, store

from .node import DENSE, DIM, DISCRETE, PLACE, clock, coupled, position
from .steps_template import (
    FIRST,
    NOW,
    ROWS,
    SHIFT,
    dithered,
    flow,
    iterate,
    multiply_dense,
    pull_on,
    put,
    spread,
    squared,
)

#: Steps between samples of the nodes' own motion.
SAMPLING = 1 if DISCRETE else 8


@inline
def prepare(work: Any, slot: int, system: Any) -> int:
    nodes, graph, _, p = system
    if DENSE:
        multiply_dense(work, nodes, slot, graph, p)
    return 0


@inline
def change(work: Any, node: int, slot: int, shared: int, system: Any, dt: float) -> Any:
    """The node's right-hand side at one stage, times ``dt``."""
    _, graph, sigma, p = system
    x, shift = load(work, node * ROWS + slot, DIM), load(work, node * ROWS + SHIFT, 1)
    return (dt * clock(shift)) * coupled(x, sigma * pull_on(work, node, slot, graph, p), shift, p)


@inline
def place(work: Any, node: int, nodes: int, modulus: float) -> Any:
    return position(load(work, node * ROWS + NOW, 1))


@inline
def sample_motion(work: Any, nodes: int, sums: Any, row: int) -> None:
    """Add to the number of samples, to the sum of all squared places, and to each node's sum of places."""
    squares = load(sums, row + 1, 1)
    for node in range(nodes):
        here, at = place(work, node, nodes, 0.0), row + 2 + node * PLACE
        squares += squared(here)
        store(sums, at, load(sums, at, PLACE) + here)
    store(sums, row, load(sums, row, 1) + 1.0)
    store(sums, row + 1, squares)


def advance(
    work: Flat,
    state: PerPoint,
    sigmas: PerPoint,
    epsilons: PerPoint,
    delta: Flat,
    graph: Sparse,
    p: Parameters,
    dt: Number,
    recurrence: Flat,
    modulus: Number,
    dither_offset: Flat,
    dither_gain: Flat,
    steps: Count,
    measure: Flag,
    spread_sum: PerPoint,
    motion_sums: PerPoint,
    record: Flat,
) -> None:
    """Take ``steps`` steps. Unless ``record`` is empty, every state is written to it."""
    nodes = len(delta)
    for block in range(len(state)):
        system = (nodes, graph, load(sigmas, block, 1), p)
        epsilon, error = load(epsilons, block, 1), load(spread_sum, block, 1)
        for node in range(nodes):
            put(work, node * ROWS + NOW, load(state, (block * nodes + node) * DIM, DIM), p)
            store(work, node * ROWS + SHIFT, epsilon * delta[node])
        for step in range(steps):
            if DISCRETE:
                iterate(work, nodes, system, p)
                for node in range(nodes):
                    x = load(work, node * ROWS + FIRST, DIM)
                    put(
                        work,
                        node * ROWS + NOW,
                        dithered(x, dither_offset[step], dither_gain[step], modulus),
                        p,
                    )
            else:
                flow(work, nodes, system, p, dt, recurrence)
            if measure:
                error += spread(work, nodes, modulus)
                if step % SAMPLING == 0:
                    sample_motion(work, nodes, motion_sums, block * (2 + nodes * PLACE))
            if len(record):
                for node in range(nodes):
                    at = (step * len(state) + block) * nodes + node
                    store(record, at * DIM, load(work, node * ROWS + NOW, DIM))
        for node in range(nodes):
            store(state, (block * nodes + node) * DIM, load(work, node * ROWS + NOW, DIM))
        store(spread_sum, block, error)
