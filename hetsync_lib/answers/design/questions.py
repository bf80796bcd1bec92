"""Which pattern is best?"""

import os
import warnings
from collections.abc import Mapping
from concurrent.futures import Executor
from typing import Any

import numpy as np

from ...common.checks import FloatArray, positive, require_type, whole
from ...common.estimates import Estimate
from ...engine.progress import Progress, counting
from ...measure.in_step import TOLERANCE
from ...systems.models.model import Model
from ...systems.network import Network, as_network
from ...systems.system import NodeValues, System, decompose_mismatch, random_mismatch
from ..caveats import is_chaotic, warn
from ..methods.measured import EDGE_RUNS
from ..second_order import optimal_mismatch
from .contest import SAMPLE, Contest, Terms
from .goals import FastestRecovery, goal_named
from .results import Design
from .search import Search
from .spaces import OfSize, Space, space_for

#: A design is tried this often with each value off by this share of itself.
SLIPS, SLIP = 16, 0.01
#: About how many patterns are scored after the search.
CHECKED = 80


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
    terms = Terms(tolerance, duration, whole("seed", seed), threads, executor, checkpoint)
    space = space_for(model, network, mismatch, epsilon, values, bounds)
    nodes, nominal = len(network), model.with_nominal(mismatch, space.nominal)
    template = System(nominal, network, random_mismatch(nodes), mismatch, node_parameters=node_parameters)
    unit = space.nominal if mismatch == "frequency" else 1.0

    def table(rows: Any) -> FloatArray:
        """Put each row of values into the nodes' table."""
        patterns = np.repeat(template.table.base[None], len(rows), axis=0)
        patterns[:, :, 0] = np.divide(rows, unit)
        return patterns

    def score(rows: FloatArray, length: float = 1, cutoff: float = np.inf, fine: bool = False) -> FloatArray:
        return contest.scores(table(rows), length, cutoff, fine, ranking=True)

    search = Search(space, score, effort, terms.seed, noisy=is_chaotic(nominal))
    random = np.random.default_rng([terms.seed, 7])
    sample = table([np.full(nodes, space.nominal), *space.values(random.normal(size=(SAMPLE, nodes)))])
    envelope = table([space.low, space.high])
    asked = {"goal": [goal, aim.sigma], "effort": effort, "allowed": [envelope, sample]}
    total = search.patterns + CHECKED
    with counting(progress, "Design", "pattern", total) as advance:
        contest = Contest(template, aim, sample, envelope, asked, terms, advance)
        curved = _lowest_curvature(template)
        best = search.winner(_hints(network, curved))
        rivals = {
            "This design": best,
            "Identical nodes": _best_uniform(space, score),
            "A typical random pattern": search.typical,
        }
        if curved is not None:
            rivals["The lowest c₂"] = space.values(curved[None] * nodes**0.5)[0]
        slipped = best * (1 + SLIP * random.choice([-1, 1], (SLIPS, nodes)))
        ranking = score(slipped, 4, fine=True).argsort(kind="stable")
        rivals["This design, 1% off"] = slipped[ranking[SLIPS // 2]]
        found = contest.measured(table(list(rivals.values())), EDGE_RUNS)
        advance(total)

    if isinstance(aim, FastestRecovery) and nominal is model:  # it was measured in the time of the mean node
        found = [Estimate(rate * unit, error * unit) for rate, error in found]
    system, size = _as_system(model, template, space, best)
    warn(*contest.remarks)
    return Design(best, system, size, contest.goal, dict(zip(rivals, found, strict=True)), contest.remarks)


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
