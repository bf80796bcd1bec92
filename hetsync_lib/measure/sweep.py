"""The synchronization error of the nonlinear network over a grid of σ and ε."""

import os
import threading
import warnings
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..common.checks import FloatArray, positive, require_memory, whole
from ..engine.checkpoint import Checkpoint
from ..engine.cluster import as_executor, shared_on
from ..engine.doubts import run_doubts
from ..engine.frame import turning
from ..engine.kernels.program import Stepping
from ..engine.pace import network_span
from ..engine.profile import observed_variable, observing, profile_if_any
from ..engine.progress import Progress, counting
from ..engine.runs import Readings, Run, network_program
from ..engine.starts import starting_state
from ..engine.stepping import count_steps, fitted, network_stepping
from ..engine.tiles import checked_threads, run_tiles, tile_length
from ..systems.models.model import Model
from ..systems.node_table import NodeTable
from ..systems.system import NodeValues, System, checked_axes, node_values
from .in_step import at_rest, closeness
from .phases import checked_measures, cycle_doubt, phase_observables, phases_of
from .result import SweepResult, describe, edge_table

#: The steps that earlier releases gave a flow without being asked: by default, and in the built-in models.
RELEASED_STEPS = (0.01, 0.005, 0.02, 0.04)


@dataclass(frozen=True)
class Plan:
    """What a sweep derives from its arguments. A checkpoint stores it, and a resumed sweep follows it.

    Attributes:
        initial: The starting state.
        steps: The steps of the transient and of the duration.
        tile: The points in a tile.
        dt, stages, dense: The :class:`Stepping`. Version 1 of the checkpoints had only the classical one.
        observed: The variable in which the error is measured. A checkpoint that does not say used the first.
    """

    initial: list[list[float]]
    steps: list[int]
    tile: int
    dt: float
    stages: int = 0
    dense: bool = False
    observed: str | None = None


def sweep(
    system: System,
    sigma: ArrayLike,
    epsilon: ArrayLike,
    transient: float | None = None,
    duration: float | None = None,
    dt: float | None = None,
    seed: int = 0,
    initial: NodeValues | None = None,
    threads: int | None = None,
    executor: Executor | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    *,
    measures: Sequence[str] = (),
    progress: Progress = True,
    stop: threading.Event | None = None,
) -> SweepResult:
    r"""Simulate the network at every pair of ``sigma`` and ``epsilon``.

    .. math:: E = \Big\langle \sqrt{\tfrac1N \textstyle\sum_i (x_i - \bar x)^2} \Big\rangle

    where :math:`x` is the model's observed variable. The numbers do not depend on how the work is shared out.

    Args:
        system: The network to simulate.
        sigma: The coupling strengths.
        epsilon: The mismatch sizes.
        transient: The time discarded first (steps, for a map).
        duration: The time over which :math:`E` is averaged. By default each is long enough for the
            oscillator to forget its start, and for uncoupled nodes to part.
        dt: A step for the classical Runge–Kutta method. By default the method and its step are chosen for
            the strongest coupling, and recorded in the result's ``settings``.
        seed: Picks the starting state and a map's dither.
        initial: An ``(N, m)`` starting state, in place of a point on the attractor plus a small scatter.
        threads: How many cores to use; all by default.
        executor: Any :class:`concurrent.futures.Executor` or a Dask client, to run the tiles in place of threads.
        checkpoint: A folder for finished tiles. Repeating the call resumes from it.
        measures: Any of ``"order"``, for Kuramoto's order parameter, and ``"frequencies"``, for each node's mean one.
        progress: Whether to show a progress bar, or a function to call with (points done, all points).
        stop: An event that ends the sweep with :class:`Stopped`.
    """
    sigmas, epsilons = checked_axes(system, sigma, epsilon)
    total, seed = sigmas.size * epsilons.size, whole("seed", seed)
    measures = checked_measures(system.model, measures)
    per_point = 6 + 3 * len(system.network) * ("frequencies" in measures)
    require_memory(per_point * total, f"A grid of {total:,} points", "Use a coarser grid")
    executor = as_executor(executor)
    checked_threads(threads, executor)
    written, system = system, turning(system)
    start = starting_state(system, seed, initial)
    model = system.model
    stepping = network_stepping(system, sigmas, epsilons, start, dt)
    span = network_span(system, epsilons, sigmas)
    if dt is None:
        stepping = fitted(stepping, model, span if duration is None else positive("duration", duration))
    size = len(system.network) + system.network.adjacency.nnz
    plan = Plan(
        initial=start.tolist(),
        steps=[
            count_steps("transient", transient, span, stepping.dt, 0),
            count_steps("duration", duration, span, stepping.dt, 1),
        ],
        tile=tile_length(total, size, 32 if executor is None else 256),  # a cluster has more workers to feed
        observed=observed_variable(model),
        **asdict(stepping),
    )
    store = None
    if checkpoint is not None:
        if initial is not None:
            initial = node_values("initial", initial, system.network)
        given = {"transient": transient, "duration": duration, "dt": dt, "initial": initial}
        identity = _identity(written, sigmas, epsilons, seed, given)
        if measures:
            identity["measures"] = [*measures, str(model.phase)]
        store = Checkpoint(checkpoint, identity, asdict(plan), _as_released(system, identity, span))
        plan = Plan(**store.choices)
        stepping = Stepping(plan.dt, plan.stages, plan.dense)
        system = system.with_model(model := observing(model, plan.observed))
    for doubt in run_doubts(model) if initial is None else ():
        warnings.warn(doubt, stacklevel=2)
    skipped, measured = plan.steps
    further = phase_observables(model, measures, plan.dt, turned=model.values != written.model.values)
    program = network_program(system, stepping, seed, phases_of(model) if measures else None)
    run = Run(program, skipped, measured, (*closeness(model, measured * plan.dt, plan.dt), *further))
    start = np.array(plan.initial)

    points = np.reshape(np.meshgrid(sigmas, epsilons), (2, total))
    parts = dict(enumerate(slice(at, at + plan.tile) for at in range(0, total, plan.tile)))
    readings = run.blank(total)
    missing = parts if store is None else _restore(store, parts, readings, system)
    shared = shared_on(executor, (run, system.table, start))
    tiles = {index: (shared, *points[:, part]) for index, part in missing.items()}
    waiting = sum(len(readings[part]) for part in missing.values())
    with counting(progress, "Sweep", "point", total, done=total - waiting) as advance:

        def done(index: int, tile: Readings) -> None:
            if store is not None:
                store.write(index, tile)
            readings[parts[index]] = tile
            advance(len(tile))

        run_tiles(_run_tile, tiles, done, threads, executor, stop)

    grid = readings.reshape(len(epsilons), len(sigmas))
    observed = {observable.name: grid[observable.name].copy() for observable in run.observables}
    if measures:
        _mask_phases(observed, model)
    inputs = {"delta": system.delta, "initial": start, "edges": edge_table(system)}
    settings = describe(written) | {
        "phase": None if model.phase is None else str(model.phase),
        "observed": observed_variable(model),
        "can_rest": (found := profile_if_any(model)) is None or found.can_rest,
        "integrator": stepping.name(model),
        "stages": plan.stages,
        "dt": plan.dt,
        "transient": skipped * plan.dt,
        "duration": measured * plan.dt,
        "seed": seed,
    }
    return SweepResult(sigmas, epsilons, **inputs, **observed, settings=settings)


def _mask_phases(observed: dict[str, FloatArray], model: Model) -> None:
    """Nodes that have escaped or stopped have no phases, and cycles that are ill defined no frequency."""
    escaped, resting = np.isinf(observed["error"]), at_rest(observed["motion"], model)
    if doubt := cycle_doubt(model):
        warnings.warn(f"{doubt} The frequencies are NaN.", stacklevel=3)
    if "order" in observed:
        observed["order"][escaped | resting] = np.nan
    if "frequencies" in observed:
        observed["frequencies"][resting] = 0.0
        observed["frequencies"][escaped | bool(doubt)] = np.nan


def _run_tile(
    shared: tuple[Run, NodeTable, FloatArray],
    sigma: FloatArray,
    epsilon: FloatArray,
    halt: threading.Event | None,
) -> Readings:
    run, table, start = shared
    return run(sigma, table.at(epsilon), start, halt)


def _identity(
    system: System, sigmas: FloatArray, epsilons: FloatArray, seed: int, given: dict[str, Any]
) -> dict[str, Any]:
    """Return what makes one sweep this sweep and no other, however its arguments were spelled."""
    return {
        **{name: value if value is None else np.array(value, float) for name, value in given.items()},
        "sigma": sigmas,
        "epsilon": epsilons,
        "seed": seed,
        "delta": system.delta.round(12) + 0.0,
        "model": describe(system)["model"] | {"name": "", "dt": system.model.fixed_dt},
        "network": ["arcs", edge_table(system)] if system.network.directed else edge_table(system),
        "mismatch": system.mismatch,
        **(
            {"node_parameters": dict(sorted(system.node_parameters.items()))}
            if system.node_parameters
            else {}
        ),
    }


def _as_released(system: System, identity: dict[str, Any], span: float) -> dict[str, list[Any]]:
    """Return how earlier releases spelled the same sweep. They gave every flow a step, and ran 20,000 of them."""
    if system.model.fixed_dt:
        return {}
    spellings: dict[str, list[Any]] = {"model": [identity["model"] | {"dt": dt} for dt in RELEASED_STEPS]}
    for name in ("transient", "duration"):
        if identity[name] == span:
            spellings[name] = [20_000 * dt for dt in RELEASED_STEPS]
    return spellings


def _restore(
    store: Checkpoint, parts: dict[int, slice], readings: Readings, system: System
) -> dict[int, slice]:
    """Copy the finished tiles into ``readings``, and return the other parts."""
    missing = {index: part for index, part in parts.items() if not store.restore(index, readings[part])}
    if store.version == 1 and len(missing) < len(parts):
        text = "This checkpoint's format does not record motion, so at_rest cannot mark its finished points."
        if system.model.equations.clocks or system.model.sheds_digits:
            text += (
                " They may also be wrong: this model's drive was not held common, or its digits not renewed."
            )
        warnings.warn(f"{text} Name a new folder to compute them again.", stacklevel=3)
    return missing
