"""What do random parts do?"""

import os
from collections.abc import Mapping
from concurrent.futures import Executor
from typing import Any

import numpy as np

from ...common.checks import one_of, positive, require_memory, require_type, whole
from ...engine.progress import Progress, counting
from ...measure.in_step import TOLERANCE
from ...systems.models.model import Model
from ...systems.network import as_network
from ...systems.system import NodeValues, System, node_values, random_mismatch
from ..caveats import is_chaotic, warn
from .contest import SAMPLE, Contest, Terms
from .goals import goal_named
from .results import Disorder

#: The length of a draw's runs, in a sweep's.
DRAW_RUNS = 4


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
    terms = Terms(tolerance, duration, whole("seed", seed), threads, executor, checkpoint)
    deviations = _deviations(model, spreads)
    centres: dict[str, Any] = {name: np.full(len(network), model.quantity(name)[1]) for name in deviations}
    centres |= {str(name): values for name, values in dict(node_parameters or {}).items()}
    first, *further = centres
    require_memory(4 * draws * len(network) * len(centres), f"{draws:,} draws", "Ask for fewer")
    fixed = {name: centres[name] for name in further}
    template = System(model, network, random_mismatch(len(network)), first, node_parameters=fixed)

    plain = template.table.base[None].copy()
    plain[0, :, 0] = node_values(f"node_parameters[{first!r}]", centres[first], network)
    noise = np.random.default_rng([terms.seed, 7]).normal(size=(draws, *plain.shape[1:]))
    patterns = plain + noise * [deviations.get(name, 0.0) for name in centres]
    if "frequency" in centres and patterns[:, :, list(centres).index("frequency")].min() <= 0:
        raise ValueError("That spread draws frequencies that are not positive. Lower it.")

    sample = np.vstack([plain, patterns[:SAMPLE]])
    envelope = np.array([patterns.min(axis=0), patterns.max(axis=0)])
    asked = {"goal": [goal, aim.sigma], "draws": draws, "spreads": [deviations, plain]}
    repeats = 8 if is_chaotic(model) else 1
    with counting(progress, "Disorder", "draw", draws + repeats) as advance:
        contest = Contest(template, aim, sample, envelope, asked, terms, advance)
        scores = contest.scores(patterns, DRAW_RUNS, fine=True)
        identical = [contest.scores(plain, DRAW_RUNS, fine=True) for _ in range(repeats)]
    warn(*contest.remarks)
    return Disorder(scores, float(np.median(identical)), contest.goal, contest.remarks)


def _deviations(model: Model, spreads: Any) -> dict[str, float]:
    """Return each quantity's standard deviation in its own units."""
    if not isinstance(spreads, Mapping) or not spreads:
        raise ValueError('spreads must map names to standard deviations, like {"frequency": 0.05}.')
    found = {}
    for key, share in spreads.items():
        one_of("parameter in spreads", name := str(key), ["frequency", *model.parameters])
        found[name] = positive(f"The spread of {name!r}", share) * model.nominal_size(name)
    return found
