"""Which pattern is best, and what do random parts do?"""

import os
import warnings
from collections.abc import Mapping
from concurrent.futures import Executor
from typing import Any

import numpy as np

from ...common.checks import FloatArray, one_of, positive, require_memory, require_type, whole
from ...common.estimates import Estimate
from ...engine.doubts import jump_doubt, run_doubts
from ...engine.progress import Progress, counting
from ...measure.in_step import TOLERANCE
from ...systems.models.model import Model
from ...systems.network import Network, as_network
from ...systems.system import NodeValues, System, decompose_mismatch, random_mismatch
from ..caveats import is_chaotic, warn
from ..methods.measured import EDGE_RUNS
from ..second_order import optimal_mismatch
from .contest import Contest
from .goals import FastestRecovery, Goal, goal_named
from .results import Design, Disorder
from .search import FINALISTS, Search
from .spaces import OfSize, Space, space_for

#: The random patterns from which the range of couplings and the length of a run are chosen.
SAMPLE = 5
#: A design is tried this often with each value off by this share of itself.
SLIPS, SLIP = 16, 0.01
#: The length of a random draw's runs, in a sweep's.
DRAW_RUNS = 4


def design_mismatch(
    model: Model,
    network: Any,
    mismatch: str = "frequency",
    epsilon: float | None = None,
    *,
    values: NodeValues | None = None,
    bounds: tuple[NodeValues, NodeValues] | None = None,
    goal: str = "in step",
    sigma: float | None = None,
    tolerance: float = TOLERANCE,
    node_parameters: Mapping[str, NodeValues] | None = None,
    effort: float = 1,
    duration: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    executor: Executor | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: Progress = True,
) -> Design:
    """Search the nonlinear network for the best values of one parameter, and judge the winner afresh.

    Give one of ``epsilon``, ``values`` and ``bounds``. The arguments from ``threads`` on are those of :func:`sweep`.

    Args:
        model: The oscillator.
        network: A :class:`Network`, or anything that makes one.
        mismatch: ``"frequency"``, or the name of a parameter.
        epsilon: Find the best pattern of this size, about the model's own value.
        values: Find which of these parts goes to which node. Up to seven nodes, every placement is tried.
        bounds: Set each node's value within ``(low, high)``. Each is a number, or has one for each node.
        goal: ``"in step"`` and ``"phase"`` lower the coupling above which the nodes stay in step, or phase-locked.
            ``"error"`` and ``"rate"`` lower :math:`E`, or the network's own rate, at ``sigma``.
        sigma: The coupling, for those two.
        tolerance: The error that counts as in step, as a share of the attractor's size.
        node_parameters: Further values that the nodes have anyway, as for :class:`System`.
        effort: Scales the number of patterns that are tried, about 1,300 by default.
        duration: The length of the search's runs; by default a sweep's. The winner's are ten times as long.
        seed: With the same ``effort`` it gives the same design, on any number of cores.
    """
    require_type("model", model, Model)
    network, aim, effort = as_network(network), goal_named(goal, sigma), positive("effort", effort)
    space = space_for(model, network, mismatch, epsilon, values, bounds)
    nominal = model.with_nominal(mismatch, space.nominal)
    template = System(
        nominal, network, random_mismatch(len(network)), mismatch, node_parameters=node_parameters
    )
    unit = space.nominal if mismatch == "frequency" else 1.0

    def table(own: FloatArray) -> FloatArray:
        """Put each row of values into the nodes' table."""
        patterns = np.repeat(template.table.base[None], len(own), axis=0)
        patterns[:, :, 0] = own / unit
        return patterns

    def score(own: FloatArray, *options: Any, **named: Any) -> FloatArray:
        return contest.scores(table(own), *options, **named)

    search = Search(space, score, effort, whole("seed", seed), noisy=is_chaotic(nominal))
    random = np.random.default_rng([seed, 7])
    sample = np.vstack(
        [np.full(len(network), space.nominal), space.values(random.normal(size=(SAMPLE, len(network))))]
    )
    asked = {
        "goal": [goal, aim.sigma],
        "effort": effort,
        "allowed": [type(space).__name__, space.low, space.high, sample],
    }
    sharing: dict[str, Any] = {
        "duration": duration,
        "threads": threads,
        "executor": executor,
        "checkpoint": checkpoint,
    }
    with counting(progress, "Design", "pattern", search.patterns + 2 * FINALISTS + 2 * SLIPS + 24) as advance:
        envelope = table(np.array([space.low, space.high]))
        contest = Contest(
            template, aim, table(sample), envelope, asked, advance, tolerance=tolerance, seed=seed, **sharing
        )
        curved = _lowest_curvature(template)
        best = search.winner(_hints(network, curved))
        rivals = {
            "This design": best,
            "Identical nodes": _best_uniform(space, score),
            "A typical random pattern": search.typical,
        }
        if curved is not None:
            rivals["The lowest c₂"] = space.values(curved[None] * len(network) ** 0.5)[0]
        slipped = best * (1 + SLIP * random.choice([-1, 1], (SLIPS, len(network))))
        rivals["This design, 1% off"] = slipped[
            score(slipped, 4, fine=True).argsort(kind="stable")[SLIPS // 2]
        ]
        found = contest.measured(table(np.array(list(rivals.values()))), EDGE_RUNS)
    # A flow's rates were measured in the time of its mean node.
    pace = unit if isinstance(aim, FastestRecovery) and nominal is model else 1.0
    scores = {
        name: Estimate(each.value * pace, each.stderr * pace)
        for name, each in zip(rivals, found, strict=True)
    }
    system, size = _as_system(model, template, space, best)
    warn(*(remarks := _remarks(template, aim)))
    return Design(best, system, size, contest.goal, scores, remarks)


def random_disorder(
    model: Model,
    network: Any,
    spreads: Mapping[str, float],
    draws: int = 200,
    *,
    goal: str = "in step",
    sigma: float | None = None,
    tolerance: float = TOLERANCE,
    node_parameters: Mapping[str, NodeValues] | None = None,
    duration: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    executor: Executor | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: Progress = True,
) -> Disorder:
    """Tell how likely random parts are to make synchrony easier, and by how much.

    Args:
        spreads: ``{name: spread}`` for the ``"frequency"`` or any parameters. Each node's value is normally
            distributed, and the spread is its standard deviation as a share of the nominal value (of 1, if that is 0).
        draws: How many networks are built. Each is scored from one start, in runs four times a sweep's.

    The other arguments are those of :func:`design_mismatch`.
    """
    require_type("model", model, Model)
    network, aim, draws = as_network(network), goal_named(goal, sigma), whole("draws", draws, 1)
    if not isinstance(spreads, Mapping) or not spreads:
        raise ValueError('spreads must map names to standard deviations, like {"frequency": 0.05}.')
    for name in spreads:
        one_of("parameter in spreads", str(name), ["frequency", *model.parameters])
    sizes = {
        str(name): positive(f"The spread of {name!r}", share) * model.nominal_size(str(name))
        for name, share in spreads.items()
    }
    require_memory(4 * draws * len(network) * len(sizes), f"{draws:,} draws", "Ask for fewer")
    centres = {name: np.full(len(network), model.quantity(name)[1]) for name in sizes} | dict(
        node_parameters or {}
    )
    first = next((name for name in sizes if name not in (node_parameters or {})), "frequency")
    centres.pop(first, None)
    template = System(model, network, random_mismatch(len(network)), first, node_parameters=centres)
    deviations = np.array([sizes.get(name, 0.0) for name in (first, *template.node_parameters)])
    noise = np.random.default_rng([whole("seed", seed), 7]).normal(size=(draws, *template.table.base.shape))
    patterns, plain = template.table.base + deviations * noise, template.table.base[None]
    if (
        "frequency" in sizes
        and patterns[:, :, [first, *template.node_parameters].index("frequency")].min() <= 0
    ):
        raise ValueError(
            f"A spread of {sizes['frequency']:g} draws frequencies that are not positive. Lower it."
        )
    asked = {"goal": [goal, aim.sigma], "draws": draws, "spreads": sizes}
    sharing: dict[str, Any] = {
        "duration": duration,
        "threads": threads,
        "executor": executor,
        "checkpoint": checkpoint,
    }
    with counting(progress, "Disorder", "draw", draws + 8) as advance:
        sample, envelope = (
            np.vstack([plain, patterns[:SAMPLE]]),
            np.array([patterns.min(axis=0), patterns.max(axis=0)]),
        )
        contest = Contest(
            template, aim, sample, envelope, asked, advance, tolerance=tolerance, seed=seed, **sharing
        )
        scores = contest.scores(patterns, DRAW_RUNS, fine=True)
        identical = np.median(
            [contest.scores(plain, DRAW_RUNS, fine=True) for _ in range(8 if is_chaotic(model) else 1)]
        )
    warn(*(remarks := _remarks(template, aim)))
    return Disorder(scores, float(identical), contest.goal, remarks)


def _lowest_curvature(system: System) -> FloatArray | None:
    """Return the theory's pattern, where there is a theory for it."""
    model = system.model
    if system.linear_obstacle or system.blind_spot or not is_chaotic(model) or len(system.network) > 200:
        return None
    method = "eigenvalue" if model.freezable or model.discrete else "lyapunov"
    with warnings.catch_warnings(action="ignore"):  # the pattern is measured, so it needs no caveat
        try:
            return optimal_mismatch(model, system.network, system.mismatch, method=method)
        except ValueError:  # no transition, or none that it can expand
            return None


def _hints(network: Network, curved: FloatArray | None) -> FloatArray:
    """The lowest curvature suits a small mismatch, and the Laplacian's top modes suit phases."""
    patterns = [] if curved is None else [curved]
    if not network.directed and len(network) <= 2000:
        patterns += list(network.modes[:, -4:].T)
    points = np.reshape(patterns, (-1, len(network))) * len(network) ** 0.5
    return np.vstack([points, -points])


def _best_uniform(space: Space, score: Any) -> FloatArray:
    """Give identical nodes their best common value, if there is a choice."""
    choices, ones = space.uniform(), np.ones(len(space.low))
    best = choices[0]
    for _ in range(3 if len(choices) > 1 else 0):
        best, gap = choices[score(np.outer(choices, ones), 2, fine=True).argmin()], choices[2] - choices[1]
        choices = np.append(best, np.linspace(max(best - gap, choices[1]), min(best + gap, choices[-1]), 31))
    return best * ones


def _as_system(model: Model, template: System, space: Space, values: FloatArray) -> tuple[System, float]:
    name, mean, size, delta = template.mismatch, float(values[0]), 0.0, template.delta
    if np.ptp(values) > 1e-12 * abs(mean):
        mean, size, delta = decompose_mismatch(values, name)
    nominal = model if isinstance(space, OfSize) else model.with_nominal(name, mean)
    with warnings.catch_warnings(action="ignore"):  # the template has warned already
        return System(nominal, template.network, delta, name, node_parameters=template.node_parameters), size


def _remarks(system: System, goal: Goal) -> tuple[str, ...]:
    jumps = jump_doubt(system.model) if isinstance(goal, FastestRecovery) else ""
    return tuple(filter(None, [system.network.obstacle, jumps, *run_doubts(system.model)]))
