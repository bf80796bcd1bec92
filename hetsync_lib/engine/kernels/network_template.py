"""Template: step the nonlinear network, with grid points side by side in vector lanes."""

from typing import Any

from hetsync_lib.engine.kernels.arguments import Count, Counts, Flat, Number, Parameters, PerPoint, Sparse
from hetsync_lib.engine.kernels.lanes import inline, load, store

from .node import DENSE, DIM, DISCRETE, PHASES, PLACE, clock, coupled, position
from .phases_template import sample_frequencies, sample_order
from .steps_template import (
    FIRST,
    NOW,
    ROWS,
    dithered,
    flow,
    iterate,
    multiply_dense,
    own_values,
    pull_on,
    put,
    spread,
    squared,
    take_values,
)

#: Steps between samples of the nodes' own motion.
SAMPLING = 1 if DISCRETE else 8
#: The observables, in the order of observables.NAMES.
ERROR, MOTION, ORDER, FREQUENCIES = range(4)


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
    x = load(work, node * ROWS + slot, DIM)
    values = own_values(work, node)
    return (dt * clock(values)) * coupled(x, sigma * pull_on(work, node, slot, graph, p), values, p)


@inline
def place(work: Any, node: int, nodes: int, modulus: float) -> Any:
    return position(load(work, node * ROWS + NOW, DIM))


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
    values: PerPoint,
    graph: Sparse,
    p: Parameters,
    dt: Number,
    recurrence: Flat,
    modulus: Number,
    dither_offset: Flat,
    dither_gain: Flat,
    steps: Count,
    sums: PerPoint,
    sums_at: Counts,
    record: Flat,
    every: Count,
) -> None:
    """Take ``steps`` steps. Unless ``record`` is empty, the state is written to it after ``every`` so many.

    ``sums_at`` gives the row of ``sums`` at which each observable's own begin, or -1 if it is not measured.
    """
    nodes = state.shape[1] // DIM
    for block in range(len(state)):
        system = (nodes, graph, load(sigmas, block, 1), p)
        first_sum = block * sums.shape[1]
        take_values(work, values, block, nodes)
        for node in range(nodes):
            put(work, node, NOW, load(state, (block * nodes + node) * DIM, DIM), p)
        for step in range(steps):
            if DISCRETE:
                iterate(work, nodes, system, p)
                for node in range(nodes):
                    x = load(work, node * ROWS + FIRST, DIM)
                    x = dithered(x, dither_offset[step], dither_gain[step], modulus)
                    put(work, node, NOW, x, p)
            else:
                flow(work, nodes, system, p, dt, recurrence)
            if sums_at[ERROR] >= 0:
                row = first_sum + sums_at[ERROR]
                store(sums, row, load(sums, row, 1) + spread(work, nodes, modulus))
            if sums_at[MOTION] >= 0 and step % SAMPLING == 0:
                sample_motion(work, nodes, sums, first_sum + sums_at[MOTION])
            if PHASES:
                if sums_at[ORDER] >= 0:
                    sample_order(work, nodes, sums, first_sum + sums_at[ORDER], p)
                if sums_at[FREQUENCIES] >= 0:
                    sample_frequencies(work, nodes, sums, first_sum + sums_at[FREQUENCIES], p)
            if len(record) and (step + 1) % every == 0:
                for node in range(nodes):
                    at = (step // every * len(state) + block) * nodes + node
                    store(record, at * DIM, load(work, node * ROWS + NOW, DIM))
        for node in range(nodes):
            store(state, (block * nodes + node) * DIM, load(work, node * ROWS + NOW, DIM))
