"""Template: carry a transverse perturbation along the nominal orbit, with grid points in vector lanes."""

from typing import Any

from numba import uint32

from hetsync_lib.kernels.arguments import Flag, Flat, Number, Parameters, PerPoint, Sparse
from hetsync_lib.kernels.lanes import floor, inline, load, log, rows, sqrt, stack, store, where

from .node import DIM, DISCRETE, clock, field, linearized

# A node's rows in the work array: its perturbation at each Runge-Kutta stage, then εδ.
NOW, FIRST, SECOND, THIRD, SHIFT = (stage * DIM for stage in range(5))
ROWS = SHIFT + 1
#: Steps between rescalings; few enough that nothing underflows, however stable the point.
RESCALE = 1 if DISCRETE else 8


@inline
def common(work: Any, nodes: int, slot: int) -> Any:
    """The part of the perturbation that all nodes share, which the projection removes.

    A lone node stands for one transverse mode, as in the master stability function, and keeps all of it.
    """
    total = load(work, slot, DIM)
    for node in range(1, nodes):
        total += load(work, node * ROWS + slot, DIM)
    return total * (1 / nodes if nodes > 1 else 0.0)


@inline
def change(work: Any, node: int, slot: int, x: Any, mean: Any, system: Any, dt: float) -> Any:
    """The node's linearized right-hand side at one stage, times ``dt``."""
    (starts, columns, entries), sigma, p = system
    first = starts[node]
    pull = entries[first] * load(work, columns[first] * ROWS + slot, DIM)
    for k in range(uint32(first + 1), starts[node + 1]):
        pull += entries[k] * load(work, columns[k] * ROWS + slot, DIM)
    w, shift = load(work, node * ROWS + slot, DIM) - mean, load(work, node * ROWS + SHIFT, 1)
    return (dt * clock(shift)) * linearized(x, w, sigma * pull, shift, p)


@inline
def runge_kutta(work: Any, nodes: int, start: Any, system: Any, p: Any, dt: float) -> Any:
    """Step the perturbation as the network template steps a state, and return the orbit's next point."""
    x, total = start, -start
    for source, reach, weight in ((NOW, dt / 2, 1.0), (FIRST, dt / 2, 2.0), (SECOND, dt, 1.0)):
        mean = common(work, nodes, source)
        for node in range(nodes):
            w = load(work, node * ROWS + NOW, DIM) + change(work, node, source, x, mean, system, reach)
            store(work, node * ROWS + source + DIM, w)
        x = start + reach * field(x, p)
        total += weight * x
    mean = common(work, nodes, THIRD)
    for node in range(nodes):
        row = node * ROWS
        w = load(work, row + FIRST, DIM) - load(work, row + NOW, DIM) + load(work, row + THIRD, DIM)
        w = (w + 2.0 * load(work, row + SECOND, DIM)) * (1 / 3)
        store(work, row + NOW, w + change(work, node, THIRD, x, mean, system, dt / 6))
    return total * (1 / 3) + dt / 6 * field(x, p)


@inline
def iterate(work: Any, nodes: int, x: Any, system: Any, p: Any) -> Any:
    mean = common(work, nodes, NOW)
    for node in range(nodes):
        store(work, node * ROWS + FIRST, change(work, node, NOW, x, mean, system, 1.0))
    for node in range(nodes):
        store(work, node * ROWS + NOW, load(work, node * ROWS + FIRST, DIM))
    return field(x, p)


@inline
def rescale(work: Any, nodes: int) -> Any:
    """Project the perturbation, bring it back to unit length, and return the length it had."""
    mean, squares = common(work, nodes, NOW), stack((0.0,))
    for node in range(nodes):
        for w in rows(load(work, node * ROWS + NOW, DIM) - mean):
            squares += w * w
    length = sqrt(squares)
    factor = where(length, 1.0 / length, 0.0)
    for node in range(nodes):
        store(work, node * ROWS + NOW, (load(work, node * ROWS + NOW, DIM) - mean) * factor)
    return length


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
    growth_sum: PerPoint,
    orbit: Flat,
) -> None:
    """Take one step per entry of ``dither``. ``orbit`` holds the nominal state, which moves on too."""
    nodes = len(delta)
    x = start = load(orbit, 0, DIM)
    for block in range(len(state)):
        sigma, epsilon = load(sigmas, block, 1), load(epsilons, block, 1)
        x, growth = start, load(growth_sum, block, 1)
        for node in range(nodes):
            store(work, node * ROWS + NOW, load(state, (block * nodes + node) * DIM, DIM))
            store(work, node * ROWS + SHIFT, epsilon * delta[node])
        for step in range(len(dither)):
            if DISCRETE:
                x = iterate(work, nodes, x, (graph, sigma, p), p) + dither[step]
                x = x - modulus * floor(x / modulus) if modulus else x
            else:
                x = runge_kutta(work, nodes, x, (graph, sigma, p), p, dt)
            if (step + 1) % RESCALE == 0 or step + 1 == len(dither):
                length = rescale(work, nodes)
                if measure:
                    growth += log(length)
        for node in range(nodes):
            store(state, (block * nodes + node) * DIM, load(work, node * ROWS + NOW, DIM))
        store(growth_sum, block, growth)
    store(orbit, 0, x)
