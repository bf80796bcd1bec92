"""Template: what both kernels share. It lays out the work array, sums the coupling and takes one step.

A kernel's source is a model's own functions, then this file, then one of the other templates, which
supplies ``prepare``, ``change`` and ``place``.
"""

from typing import Any

import numpy as np
from numba import uint32

from hetsync_lib.engine.kernels.lanes import floor, inline, load, pasted, rows, sqrt, stack, store, where

from .node import (
    DENSE,
    DIM,
    KEPT,
    SIGNALS,
    STIFF,
    VALUES,
    change,
    link,
    moving,
    periods,
    place,
    prepare,
    signal,
)

# A node's rows in the work array: its state at each stage of a step, then its own values, then the coupling's pull.
# A signal that is costly to evaluate is KEPT after each state; a cheap one is faster recomputed.
SLOT = DIM + (SIGNALS if KEPT else 0)
# As Python integers, each of these would make Numba compile its own copy of a function.
_STARTS: Any = SLOT * np.arange(5)
NOW, FIRST, SECOND, THIRD, OWN = _STARTS
PULL = OWN + VALUES
ROWS = PULL + (SIGNALS if DENSE else 0)


@inline
def own_values(work: Any, node: int) -> Any:
    return load(work, node * ROWS + OWN, VALUES)


@inline
def put(work: Any, node: int, slot: int, x: Any, p: Any) -> None:
    store(work, node * ROWS + slot, x)
    if KEPT:
        store(work, node * ROWS + slot + DIM, signal(x, own_values(work, node), p))


@inline
def take_values(work: Any, values: Any, block: int, nodes: int) -> None:
    for node in range(nodes):
        store(work, node * ROWS + OWN, load(values, (block * nodes + node) * VALUES, VALUES))


@inline
def sent(work: Any, node: int, slot: int, p: Any) -> Any:
    row = node * ROWS + slot
    return load(work, row + DIM, SIGNALS) if KEPT else signal(load(work, row, DIM), own_values(work, node), p)


@inline
def pull_on(work: Any, node: int, slot: int, graph: Any, p: Any) -> Any:
    """The sum over a node's links. Every node has a first one, if only to itself."""
    if DENSE:
        return load(work, node * ROWS + PULL, SIGNALS)
    starts, neighbours, weights = graph
    own, first = sent(work, node, slot, p), starts[node]
    pull = weights[first] * link(own, sent(work, neighbours[first], slot, p), p)
    for edge in range(uint32(first + 1), starts[node + 1]):
        pull += weights[edge] * link(own, sent(work, neighbours[edge], slot, p), p)
    return pull


@inline
def multiply_dense(work: Any, nodes: int, slot: int, graph: Any, p: Any) -> None:
    """Store every node's pull, eight nodes at a time, whose sums stay in registers.

    The Laplacian's rows sum to zero, so signals count from the first node's: equal nodes feel exactly nothing.
    """
    panels, reference = graph[2], sent(work, 0, slot, p)
    for part in range(SIGNALS):
        for first in range(0, nodes, 8):
            sums = stack((0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0))
            for other in range(nodes):
                a = panels[uint32(first * nodes + 8 * other) :]
                column = stack((a[0], a[1], a[2], a[3], a[4], a[5], a[6], a[7]))
                sums += column * rows(sent(work, other, slot, p) - reference)[part]
            for k, total in enumerate(rows(sums)):
                store(work, (first + k) * ROWS + PULL + part, total)


@inline
def stage(work: Any, count: int, source: int, system: Any, p: Any, dt: float) -> None:
    shared = prepare(work, source, system)
    for node in range(count):
        x = load(work, node * ROWS + NOW, DIM) + change(work, node, source, shared, system, dt)
        put(work, node, source + SLOT, x, p)


@pasted
def runge_kutta(work: Any, count: int, system: Any, p: Any, dt: float) -> None:
    """The classical fourth-order step, summed from the stages' states so that no slope is stored."""
    stage(work, count, NOW, system, p, dt / 2)
    stage(work, count, FIRST, system, p, dt / 2)
    stage(work, count, SECOND, system, p, dt)
    shared = prepare(work, THIRD, system)
    for node in range(count):
        row = node * ROWS
        x = load(work, row + FIRST, DIM) - load(work, row + NOW, DIM) + load(work, row + THIRD, DIM)
        x = (x + 2.0 * load(work, row + SECOND, DIM)) * (1 / 3)
        put(work, node, NOW, x + change(work, node, THIRD, shared, system, dt / 6), p)


@pasted
def chebyshev(work: Any, count: int, system: Any, p: Any, dt: float, recurrence: Any) -> None:
    """A Runge-Kutta-Chebyshev step. Each stage follows from the last two and the first slope: see chebyshev.py."""
    shared = prepare(work, NOW, system)
    for node in range(count):
        row = node * ROWS
        start, slope = load(work, row + NOW, DIM), change(work, node, NOW, shared, system, dt)
        put(work, node, FIRST, start + recurrence[2] * slope, p)
        store(work, row + SECOND, start)
        store(work, row + THIRD, slope)
    last, older = FIRST, SECOND
    for at in range(4, len(recurrence), 4):
        mu, nu, reach, back = recurrence[at], recurrence[at + 1], recurrence[at + 2], recurrence[at + 3]
        shared = prepare(work, last, system)
        for node in range(count):
            row = node * ROWS
            start = load(work, row + NOW, DIM)
            move = mu * (load(work, row + last, DIM) - start) + nu * (load(work, row + older, DIM) - start)
            move += back * load(work, row + THIRD, DIM) + change(work, node, last, shared, system, reach * dt)
            put(work, node, older, start + move, p)
        last, older = older, last
    for node in range(count):
        put(work, node, NOW, load(work, node * ROWS + last, DIM), p)


@pasted
def flow(work: Any, count: int, system: Any, p: Any, dt: float, recurrence: Any) -> None:
    if STIFF:
        chebyshev(work, count, system, p, dt, recurrence)
    else:
        runge_kutta(work, count, system, p, dt)


@inline
def iterate(work: Any, count: int, system: Any, p: Any) -> None:
    shared = prepare(work, NOW, system)
    for node in range(count):
        store(work, node * ROWS + FIRST, change(work, node, NOW, shared, system, 1.0))


@inline
def reduced(x: Any, modulus: float) -> Any:
    """A map's state, brought back within its modulus or, for an angle, within one turn."""
    period = periods(modulus)
    return where(period, x - period * floor(x / period), x)


@inline
def dithered(x: Any, offset: float, gain: float, modulus: float) -> Any:
    """Equal nodes get equal dither. Unequal ones must not, or their difference runs out of digits."""
    return reduced(where(moving(), x + (offset + gain * x), x), modulus)


@inline
def squared(block: Any) -> Any:
    total = stack((0.0,))
    for row in rows(block):
        total += row * row
    return total


@inline
def spread(work: Any, nodes: int, modulus: float) -> Any:
    """The standard deviation over the nodes of their places, on a line or on a circle."""
    mean = place(work, 0, nodes, modulus)
    for node in range(1, nodes):
        mean += place(work, node, nodes, modulus)
    mean *= 1 / nodes
    squares = stack((0.0,))
    for node in range(nodes):
        for deviation in rows(place(work, node, nodes, modulus) - mean):
            squares += deviation * deviation
    return sqrt(squares * (1 / nodes))
