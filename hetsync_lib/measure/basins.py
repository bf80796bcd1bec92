"""How much of the state space leads to synchrony."""

import warnings
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..common.checks import FloatArray, finite_array, one_of, positive, whole
from ..common.estimates import Estimate
from ..engine.doubts import run_doubts
from ..engine.frame import turning
from ..engine.pace import network_span
from ..engine.progress import Progress, counting
from ..engine.starts import distant_state
from ..inputs.shapes.cells import label_key
from ..systems.system import System, checked_points
from .edges import Trials
from .in_step import TOLERANCE
from .origins import Follow
from .phases import cycle_doubt

#: The starts that are run at a time.
BATCH = 256


def basin_stability(
    system: System,
    sigma: ArrayLike,
    epsilon: ArrayLike,
    starts: int = 200,
    box: Mapping[Any, tuple[float, float]] | None = None,
    nodes: Sequence[Hashable] | None = None,
    *,
    method: str = "simulation",
    duration: float | None = None,
    seed: int = 0,
    tolerance: float = TOLERANCE,
    progress: Progress = True,
) -> Estimate:
    """Return the share of random starts that end in step, with its standard error.

    By default each node starts at a point of the attractor of its own, and at a uniformly random angle.

    Args:
        system: The network.
        sigma: Coupling strengths.
        epsilon: Mismatch sizes, which broadcast against ``sigma``. All points are tried from the same starts.
        starts: How many are tried. If all end alike, the standard error is given as one start's share.
        box: ``{variable: (low, high)}``, for variables that are to be drawn uniformly from a range instead.
        nodes: The labels of the only nodes to disturb. The others begin in the synchronized state.
        method: ``"phase"`` asks only that all mean frequencies agree.
        duration: The time that a start gets to settle, and is then judged for; by default five times a sweep's.
        seed: Picks the starts.
        tolerance: The error that counts as in step, as a share of the attractor's size.
        progress: As for :func:`sweep`.
    """
    sigmas, epsilons = checked_points(system, sigma, epsilon)
    starts, ranges, disturbed = (
        whole("starts", starts, 1),
        _checked_box(system, box),
        _positions(system, nodes),
    )
    one_of("method", method, ("simulation", "phase"))
    system = turning(system)
    if method == "phase" and (doubt := cycle_doubt(system.model)):
        raise ValueError(doubt)
    shares = []
    with counting(progress, "Basins", "start", starts * sigmas.size) as advance:
        for coupling, size in zip(sigmas.ravel(), epsilons.ravel(), strict=True):
            trials = Trials(system, np.array([size]), seed, tolerance)
            judge = trials.locked if method == "phase" else trials.in_step
            time = (
                5 * network_span(system, size, coupling)
                if duration is None
                else positive("duration", duration)
            )
            others = None if nodes is None else _synchronized_state(Follow(trials, judge), coupling, time)
            ended_in_step = 0
            for first in range(0, starts, BATCH):
                numbers = range(first, min(first + BATCH, starts))
                states = np.array(
                    [_draw(system, [trials.seed, k], ranges, disturbed, others) for k in numbers]
                )
                ended_in_step += judge(
                    np.full(len(states), coupling), np.zeros(len(states), int), states, time
                ).sum()
                advance(len(states))
            shares.append(ended_in_step / starts)
    for doubt in run_doubts(system.model):
        warnings.warn(doubt, stacklevel=2)
    share = np.array(shares)
    return Estimate(share, np.sqrt(np.maximum(share * (1 - share), 1 / starts) / starts)).reshaped(
        sigmas.shape
    )


def _draw(
    system: System,
    seeds: list[int],
    ranges: dict[int, FloatArray],
    disturbed: list[int],
    others: FloatArray | None,
) -> FloatArray:
    generator = np.random.default_rng(seeds)
    state = distant_state(system, int(generator.integers(2**32)))
    for variable, (low, high) in ranges.items():
        state[:, variable] = generator.uniform(low, high, len(state))
    if others is None:
        return state
    mixed, part = others.copy(), np.ix_(disturbed, system.model.equations.free)
    mixed[part] = state[part]
    return mixed


def _synchronized_state(follow: Follow, sigma: float, time: float) -> FloatArray:
    follow.seek(sigma, time)
    first = np.zeros(1, int)
    return follow.states(np.array([sigma]), first, first, time)[0]


def _checked_box(system: System, box: Any) -> dict[int, FloatArray]:
    model, ranges = system.model, {}
    if box is not None and not isinstance(box, Mapping):
        raise ValueError(f'box must map variables to ranges, like {{"{model.variables[0]}": (-1, 1)}}.')
    for variable, given in (box or {}).items():
        one_of("variable in box", name := str(variable), [model.variables[i] for i in model.equations.free])
        ends = finite_array(f"box[{name!r}]", given)
        if ends.shape != (2,) or ends[0] > ends[1]:
            raise ValueError(f"box[{name!r}] must be a pair (low, high); got {given!r}.")
        ranges[model.variables.index(name)] = ends
    return ranges


def _positions(system: System, nodes: Any) -> list[int]:
    if nodes is None:
        return []
    known = {label_key(label): position for position, label in enumerate(system.network.labels)}
    labels = [nodes] if isinstance(nodes, str | int | np.integer) else list(nodes)
    if missing := [label for label in labels if label_key(label) not in known]:
        raise ValueError(
            f"nodes names {missing!r:.80}, which the network lacks. Its labels begin {system.network.labels[:5]}."
        )
    if not labels:
        raise ValueError("nodes is empty; name at least one, or leave it out to disturb all.")
    return [known[label_key(label)] for label in labels]
