"""Template: sample the order parameter and the nodes' frequencies. Nothing is kept that grows with time."""

from typing import Any

from hetsync_lib.engine.kernels.lanes import Max, Min, inline, less, load, rows, sqrt, stack, store, where
from hetsync_lib.engine.kernels.observables import (
    ARMED,
    COUNT,
    EARLIEST,
    GREATEST,
    HIGH,
    LATEST,
    LEAST,
    LOW,
    PER_NODE,
    TOTAL,
    WAVE_AT_FIRST,
    WAVE_AT_LAST,
)

from .node import DIM, WINDS, phase, wave
from .steps_template import NOW, ROWS, own_values, squared


@inline
def sample_order(work: Any, nodes: int, sums: Any, row: int, p: Any) -> None:
    """Add the length of the mean of the nodes' points on the unit circle."""
    total = stack((0.0, 0.0))
    for node in range(nodes):
        total += phase(load(work, node * ROWS + NOW, DIM), own_values(work, node), p)
    store(sums, row, load(sums, row, 1) + sqrt(squared(total)) * (1 / nodes))


@inline
def sample_frequencies(work: Any, nodes: int, sums: Any, row: int, p: Any) -> None:
    """The first row counts the steps. Each node's own rows follow."""
    steps = load(sums, row, 1)
    for node in range(nodes):
        at = row + 1 + node * PER_NODE
        now = wave(load(work, node * ROWS + NOW, DIM), own_values(work, node), p)
        before = where(steps, load(sums, at + WAVE_AT_LAST, 2), now)
        store(sums, at + WAVE_AT_FIRST, where(steps, load(sums, at + WAVE_AT_FIRST, 2), now))
        store(sums, at + WAVE_AT_LAST, now)
        if WINDS:
            count_turns(sums, at, before, now)
        else:
            count_cycles(sums, at, rows(before)[0], rows(now)[0], steps)
    store(sums, row, steps + 1.0)


@inline
def count_turns(sums: Any, at: int, before: Any, now: Any) -> None:
    """Count how often a point on the unit circle passes the angle π, forwards less backwards."""
    old_cosine, old_sine = rows(before)
    cosine, sine = rows(now)
    turn = old_cosine * sine - old_sine * cosine
    fell = less(sine, 0.0) - less(old_sine, 0.0)
    store(sums, at + COUNT, load(sums, at + COUNT, 1) + fell * less(0.0, fell * turn))


@inline
def count_cycles(sums: Any, at: int, before: Any, now: Any, steps: Any) -> None:
    """Count how often a variable rises through HIGH after it has been below LOW, and note the first and last time."""
    count, high = load(sums, at + COUNT, 1), load(sums, at + HIGH, 1)
    armed = Max(load(sums, at + ARMED, 1), less(now, load(sums, at + LOW, 1)))
    fires = armed * less(high, now)
    latest = where(fires, steps - (now - high) / (now - before), load(sums, at + LATEST, 1))
    store(sums, at + EARLIEST, where(count, load(sums, at + EARLIEST, 1), latest))
    store(sums, at + LATEST, latest)
    store(sums, at + COUNT, count + fires)
    store(sums, at + ARMED, armed - fires)
    store(sums, at + LEAST, where(steps, Min(load(sums, at + LEAST, 1), now), now))
    store(sums, at + GREATEST, where(steps, Max(load(sums, at + GREATEST, 1), now), now))
    store(sums, at + TOTAL, load(sums, at + TOTAL, 1) + now)
