"""The synchronization error of the nonlinear network over a grid of σ and ε."""

import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from tqdm import tqdm

from ..checks import FloatArray, require_memory, require_type, whole
from ..kernels.batch import NetworkBatch, Program
from ..orbit import count_steps
from ..system import System, checked_sigma
from .checkpoint import Checkpoint
from .result import SweepResult, describe, edge_table
from .setup import default_span, network_program, network_step, starting_state
from .tiles import checked_threads, run_tiles, tile_length


def sweep(
    system: System,
    sigma: ArrayLike,
    epsilon: ArrayLike,
    transient: float | None = None,
    duration: float | None = None,
    dt: float | None = None,
    seed: int = 0,
    initial: ArrayLike | None = None,
    threads: int | None = None,
    executor: Executor | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    *,
    progress: bool | Callable[[int, int], None] = True,
    stop: threading.Event | None = None,
) -> SweepResult:
    r"""Simulate the network at every pair of ``sigma`` and ``epsilon``.

    .. math:: E = \Big\langle \sqrt{\tfrac1N \textstyle\sum_i (x_i - \bar x)^2} \Big\rangle

    where :math:`x` is the model's first variable. The numbers do not depend on how the work is shared out.

    Args:
        system: The network to simulate.
        sigma: The coupling strengths.
        epsilon: The mismatch sizes.
        transient: The time discarded first (steps, for a map).
        duration: The time over which :math:`E` is averaged. Each defaults to 20,000 of a flow's own
            steps, or 2,000 of a map's.
        dt: The Runge–Kutta step. The default is the model's, divided as far as the strongest coupling needs.
        seed: Picks the starting state and a map's dither.
        initial: An ``(N, m)`` starting state, in place of a point on the attractor plus a small scatter.
        threads: How many cores to use; all by default.
        executor: Any :class:`concurrent.futures.Executor`, to run the tiles in place of threads.
        checkpoint: A folder for finished tiles. Repeating the call resumes from it.
        progress: Whether to show a progress bar, or a function to call with (points done, all points).
        stop: An event that ends the sweep with :class:`Stopped`.
    """
    require_type("system", system, System)
    sigmas, epsilons = _axis("sigma", checked_sigma(sigma)), _axis("epsilon", system.checked_epsilon(epsilon))
    total, seed = sigmas.size * epsilons.size, whole("seed", seed)
    require_memory(4 * total, f"A grid of {total:,} points", "Use a coarser grid")
    checked_threads(threads, executor)
    start = starting_state(system, seed, initial)
    step, span = network_step(system, sigmas, epsilons, dt, start), default_span(system.model)
    steps = (
        count_steps("transient", transient, span, step, 0),
        count_steps("duration", duration, span, step, 1),
    )
    size = len(system.network) + 2 * system.network.edge_count
    length = tile_length(total, size, 32 if executor is None else 256)  # a cluster has more workers to feed
    plan: dict[str, Any] = {"initial": start.tolist(), "dt": step, "steps": steps, "tile": length}
    description, edges, store = describe(system), edge_table(system), None
    if checkpoint is not None:
        given = {"transient": transient, "duration": duration, "dt": dt, "initial": initial}
        inputs: dict[str, Any] = {name: v if v is None else np.array(v, float) for name, v in given.items()}
        inputs |= {"sigma": sigmas, "epsilon": epsilons, "seed": seed, "delta": system.delta.round(12) + 0.0}
        inputs |= {
            "model": description["model"] | {"name": ""},
            "network": edges,
            "mismatch": system.mismatch,
        }
        store = Checkpoint(checkpoint, inputs, plan)
        plan = store.choices
    start, step, steps, length = np.array(plan["initial"]), plan["dt"], plan["steps"], plan["tile"]

    program, error = network_program(system, step, seed), np.empty(total)
    points = [grid.ravel() for grid in np.meshgrid(sigmas, epsilons)]
    parts = [slice(at, at + length) for at in range(0, total, length)]
    tiles: dict[int, tuple[Any, ...]] = {}
    for index, part in enumerate(parts):
        if store is not None and (saved := store.read(index)) is not None:
            error[part] = saved
        else:
            tiles[index] = (program, points[0][part], points[1][part], start, *steps)

    with _progress(progress, total - sum(len(tile[1]) for tile in tiles.values()), total) as advance:

        def done(index: int, values: FloatArray) -> None:
            if store is not None:
                store.write(index, values)
            error[parts[index]] = values
            advance(len(values))

        run_tiles(simulate_tile, tiles, done, threads, executor, stop)
    settings = description | {
        "dt": step,
        "transient": steps[0] * step,
        "duration": steps[1] * step,
        "seed": seed,
    }
    return SweepResult(sigmas, epsilons, error.reshape(-1, len(sigmas)), system.delta, start, edges, settings)


def simulate_tile(
    program: Program,
    sigma: FloatArray,
    epsilon: FloatArray,
    initial: FloatArray,
    transient: int,
    duration: int,
    halt: threading.Event | None,
) -> FloatArray:
    """Return E at each point after that many steps, dropping points from the batch as they escape."""
    batch, alive = NetworkBatch(program, sigma, epsilon, initial), np.arange(len(sigma))
    error = np.full(len(sigma), np.inf)
    for steps, measure in ((transient, False), (duration, True)):
        for chunk in batch.chunks(steps, halt):
            batch.advance(chunk, measure)
            if (escaped := batch.escaped()).all():
                return error
            if escaped.any():
                batch.keep(~escaped)
                alive = alive[~escaped]
    error[alive] = batch.spread_sum / duration
    return error


@contextmanager
def _progress(
    show: bool | Callable[[int, int], None], finished: int, total: int
) -> Iterator[Callable[[int], None]]:
    """Yield a function that counts finished points, on a bar or to the caller's function."""
    hidden: dict[str, Any] = {} if show is True else {"disable": True}  # otherwise TQDM_DISABLE has its say
    with tqdm(
        total=total, initial=finished, unit="point", desc="Sweep", delay=0.5, leave=False, **hidden
    ) as bar:

        def advance(points: int) -> None:
            nonlocal finished
            finished += points
            bar.update(points)
            if callable(show):
                show(finished, total)

        yield advance


def _axis(name: str, values: FloatArray) -> FloatArray:
    if values.ndim > 1:
        raise ValueError(f"{name} must be a flat list of values, not a grid of shape {values.shape}.")
    return np.atleast_1d(values)
