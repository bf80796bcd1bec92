"""Template: step the nonlinear network, with grid points side by side in vector lanes."""

from typing import Any

from numba import uint32

from hetsync_lib.kernels.arguments import Flag, Flat, Number, Parameters, PerPoint, Sparse
from hetsync_lib.kernels.lanes import floor, inline, load, sqrt, stack, store

from .node import DIM, DISCRETE, KEPT, SIGNALS, clock, coupled, signal

# A node's rows in the work array: its state at each Runge-Kutta stage, then εδ. A signal that is
# costly to evaluate is KEPT after each state; a cheap one is faster recomputed.
SLOT = DIM + (SIGNALS if KEPT else 0)
NOW, FIRST, SECOND, THIRD, SHIFT = (stage * SLOT for stage in range(5))
ROWS = SHIFT + 1


@inline
def put(work: Any, row: int, x: Any, p: Any) -> None:
    store(work, row, x)
    if KEPT:
        store(work, row + DIM, signal(x, p))


@inline
def sent(work: Any, row: int, p: Any) -> Any:
    return load(work, row + DIM, SIGNALS) if KEPT else signal(load(work, row, DIM), p)


@inline
def change(work: Any, node: int, slot: int, graph: Any, sigma: Any, p: Any, dt: float) -> Any:
    """The node's right-hand side at one stage, times ``dt``."""
    starts, neighbours, weights = graph
    row, edge = node * ROWS, starts[node]
    own, shift = sent(work, row + slot, p), load(work, row + SHIFT, 1)
    # Every node has a first edge: a lone one is tied to itself.
    pull = weights[edge] * (own - sent(work, neighbours[edge] * ROWS + slot, p))
    for edge in range(uint32(starts[node] + 1), starts[node + 1]):
        pull += weights[edge] * (own - sent(work, neighbours[edge] * ROWS + slot, p))
    return (dt * clock(shift)) * coupled(load(work, row + slot, DIM), sigma * pull, shift, p)


@inline
def stage(work: Any, nodes: int, source: int, graph: Any, sigma: Any, p: Any, dt: float) -> None:
    for node in range(nodes):
        x = load(work, node * ROWS + NOW, DIM) + change(work, node, source, graph, sigma, p, dt)
        put(work, node * ROWS + source + SLOT, x, p)


@inline
def runge_kutta(work: Any, nodes: int, graph: Any, sigma: Any, p: Any, dt: float) -> None:
    """The classical fourth-order step, summed from the stages' states so that no slope is stored."""
    stage(work, nodes, NOW, graph, sigma, p, dt / 2)
    stage(work, nodes, FIRST, graph, sigma, p, dt / 2)
    stage(work, nodes, SECOND, graph, sigma, p, dt)
    for node in range(nodes):
        row = node * ROWS
        x = load(work, row + FIRST, DIM) - load(work, row + NOW, DIM) + load(work, row + THIRD, DIM)
        x = (x + 2.0 * load(work, row + SECOND, DIM)) * (1 / 3)
        put(work, row + NOW, x + change(work, node, THIRD, graph, sigma, p, dt / 6), p)


@inline
def iterate(work: Any, nodes: int, graph: Any, sigma: Any, p: Any, modulus: float, drive: float) -> None:
    for node in range(nodes):
        x = change(work, node, NOW, graph, sigma, p, 1.0)
        # Equal nodes get equal drives. Unequal ones must not, or their difference runs out of digits.
        x += drive + (drive / modulus if modulus else 0.0) * x
        store(work, node * ROWS + FIRST, x - modulus * floor(x / modulus) if modulus else x)
    for node in range(nodes):
        put(work, node * ROWS + NOW, load(work, node * ROWS + FIRST, DIM), p)


@inline
def spread(work: Any, nodes: int) -> Any:
    """The standard deviation of the first variable over the nodes."""
    mean = squares = stack((0.0,))
    for node in range(nodes):
        mean += load(work, node * ROWS + NOW, 1)
    mean *= 1 / nodes
    for node in range(nodes):
        deviation = load(work, node * ROWS + NOW, 1) - mean
        squares += deviation * deviation
    return sqrt(squares * (1 / nodes))


def advance(
    work: Flat,
    state: PerPoint,
    sigmas: PerPoint,
    epsilons: PerPoint,
    delta: Flat,
    graph: Sparse,
    p: Parameters,
    dt: Number,
    modulus: Number,
    dither: Flat,
    measure: Flag,
    spread_sum: PerPoint,
    record: Flat,
) -> None:
    """Take one step per entry of ``dither``. Unless ``record`` is empty, every state is written to it."""
    nodes = len(delta)
    for block in range(len(state)):
        sigma, epsilon = load(sigmas, block, 1), load(epsilons, block, 1)
        error = load(spread_sum, block, 1)
        for node in range(nodes):
            put(work, node * ROWS + NOW, load(state, (block * nodes + node) * DIM, DIM), p)
            store(work, node * ROWS + SHIFT, epsilon * delta[node])
        for step in range(len(dither)):
            if DISCRETE:
                iterate(work, nodes, graph, sigma, p, modulus, dither[step])
            else:
                runge_kutta(work, nodes, graph, sigma, p, dt)
            if measure:
                error += spread(work, nodes)
            if len(record):
                for node in range(nodes):
                    at = (step * len(state) + block) * nodes + node
                    store(record, at * DIM, load(work, node * ROWS + NOW, DIM))
        for node in range(nodes):
            store(state, (block * nodes + node) * DIM, load(work, node * ROWS + NOW, DIM))
        store(spread_sum, block, error)
