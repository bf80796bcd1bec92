"""Template: carry deviations along an orbit, with grid points side by side in vector lanes.

The orbit is stepped as one more node, after the last. Undriven, it is the nominal one, and the deviations' growth is
measured. Driven by the mismatch, it is the nodes' mean, which the deviations move, and their spread is measured.
"""

from typing import Any

from hetsync_lib.engine.kernels.arguments import Count, Flag, Flat, Number, Parameters, PerPoint, Sparse
from hetsync_lib.engine.kernels.lanes import Max, Min, inline, less, load, log, sqrt, stack, store, where

from .node import DENSE, DIM, DISCRETE, PLACE, VALUES, clock, drive, field, linearized, position, signal
from .steps_template import (
    FIRST,
    NOW,
    OWN,
    ROWS,
    dithered,
    flow,
    iterate,
    multiply_dense,
    pull_on,
    reduced,
    spread,
    squared,
    take_values,
)

#: Steps between rescalings; few enough that nothing underflows, however stable the point.
RESCALE = 1 if DISCRETE else 8
#: The orbit has no mismatch. That row holds whether the deviations are small enough for it to follow them.
FOLLOWS = OWN
#: A deviation in an angle counts as no more than this. One that went on round the circle would seem small again.
FAR_ROUND = 2.0


@inline
def common(work: Any, slot: int, shares: Any) -> Any:
    """The part of the deviations that all nodes have in common, which the projection removes."""
    total = shares[0] * load(work, slot, DIM)
    for node in range(1, len(shares)):
        total += shares[node] * load(work, node * ROWS + slot, DIM)
    return total


@inline
def prepare(work: Any, slot: int, system: Any) -> Any:
    shares, graph, _, _, driven, p = system
    if DENSE:
        multiply_dense(work, len(shares), slot, graph, p)
    mean = common(work, slot, shares)
    return mean_state(work, len(shares), slot, mean, driven), mean


@inline
def mean_state(work: Any, nodes: int, slot: int, mean: Any, driven: bool) -> Any:
    """The orbit, moved by the deviations' mean in the lanes where it follows them."""
    x = load(work, nodes * ROWS + slot, DIM)
    return where(load(work, nodes * ROWS + FOLLOWS, 1), x + mean, x) if driven else x


@inline
def change(work: Any, node: int, slot: int, shared: Any, system: Any, dt: float) -> Any:
    """The node's linearized right-hand side at one stage, times ``dt``."""
    x, mean = shared
    shares, graph, sigma, offset, driven, p = system
    if node == len(shares):
        return dt * field(x, p)
    w = load(work, node * ROWS + slot, DIM) - mean
    values = load(work, node * ROWS + OWN, VALUES)
    pull = sigma * pull_on(work, node, slot, graph, p) + offset * signal(w, values, p)
    slope = clock(values) * linearized(x, w, pull, values, p)
    if driven:
        slope += drive(x, values, p)
    return dt * slope


@inline
def place(work: Any, node: int, nodes: int, modulus: float) -> Any:
    w = load(work, node * ROWS + NOW, DIM)
    if PLACE == 2:
        w = Max(Min(w, FAR_ROUND), -FAR_ROUND)
    x = load(work, nodes * ROWS + NOW, DIM) + w
    return position(reduced(x, modulus) if DISCRETE else x)


@inline
def project(work: Any, shares: Any, driven: bool, modulus: float) -> None:
    mean = common(work, NOW, shares)
    x = mean_state(work, len(shares), NOW, mean, driven)
    store(work, len(shares) * ROWS + NOW, reduced(x, modulus) if DISCRETE else x)
    for node in range(len(shares)):
        store(work, node * ROWS + NOW, load(work, node * ROWS + NOW, DIM) - mean)


@inline
def scale(work: Any, nodes: int, factor: Any) -> None:
    for node in range(nodes):
        store(work, node * ROWS + NOW, load(work, node * ROWS + NOW, DIM) * factor)


@inline
def rescale(work: Any, nodes: int) -> Any:
    """Bring the deviations back to unit length, and return the length they had."""
    squares = stack((0.0,))
    for node in range(nodes):
        squares += squared(load(work, node * ROWS + NOW, DIM))
    length = sqrt(squares)
    scale(work, nodes, where(length, 1.0 / length, 0.0))
    return length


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
    measure: Flag,
    shares: Flat,
    offsets: PerPoint,
    driven: Flag,
    cap: Number,
    small: Number,
    total: PerPoint,
) -> None:
    """Take ``steps`` steps. Each point's ``state`` holds its deviations, and then its orbit.

    ``shares`` weigh the nodes in their mean. The coupling matrix is σ times ``graph`` plus the offset.
    ``total`` sums the logarithm of the growth or, if ``driven``, the spread. Driven deviations are scaled back
    whenever it passes ``cap``, and the orbit follows them only while it is under ``small``.
    """
    nodes = len(shares)
    for block in range(len(state)):
        system = (shares, graph, load(sigmas, block, 1), load(offsets, block, 1), driven, p)
        measured = load(total, block, 1)
        take_values(work, values, block, nodes)
        for node in range(nodes + 1):
            store(work, node * ROWS + NOW, load(state, (block * (nodes + 1) + node) * DIM, DIM))
        store(work, nodes * ROWS + FOLLOWS, less(spread(work, nodes, modulus), small))
        for step in range(steps):
            if DISCRETE:
                iterate(work, nodes + 1, system, p)
                for node in range(nodes):
                    store(work, node * ROWS + NOW, load(work, node * ROWS + FIRST, DIM))
                x = load(work, nodes * ROWS + FIRST, DIM)
                store(work, nodes * ROWS + NOW, dithered(x, dither_offset[step], dither_gain[step], modulus))
            else:
                flow(work, nodes + 1, system, p, dt, recurrence)
            if driven:
                project(work, shares, driven, modulus)
                apart = spread(work, nodes, modulus)
                store(work, nodes * ROWS + FOLLOWS, less(apart, small))
                scale(work, nodes, Min(cap / apart, 1.0))
                if measure:
                    measured += Min(apart, cap)
            elif (step + 1) % RESCALE == 0 or step + 1 == steps:
                project(work, shares, driven, modulus)
                length = rescale(work, nodes)
                if measure:
                    measured += log(length)
        for node in range(nodes + 1):
            store(state, (block * (nodes + 1) + node) * DIM, load(work, node * ROWS + NOW, DIM))
        store(total, block, measured)
