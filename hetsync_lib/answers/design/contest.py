"""Score patterns on threads or a cluster, and keep each finished tile in a checkpoint."""

import os
import threading
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ...common.checks import FloatArray, positive
from ...common.estimates import Estimate
from ...engine.checkpoint import Checkpoint
from ...engine.cluster import as_executor, shared_on
from ...engine.doubts import jump_doubt, run_doubts
from ...engine.frame import turning
from ...engine.tiles import checked_threads, run_tiles
from ...measure.edges import Trials
from ...measure.in_step import tolerated_error
from ...measure.result import describe, edge_table
from ...systems.system import System
from ..methods.measured import edge_span
from .goals import FastestRecovery, Goal

#: The patterns in a tile. It does not depend on the machine, so neither does the result.
TILE = 16
_SCORES = [("score", "<f8"), ("stderr", "<f8")]
#: The random patterns from which the range of couplings and the length of a run are chosen.
SAMPLE = 5


class Terms(NamedTuple):
    """The user's options for the runs, and for sharing them out."""

    tolerance: float
    duration: float | None
    seed: int
    threads: int | None
    executor: Executor | None
    checkpoint: str | os.PathLike[str] | None


@dataclass(frozen=True)
class Referee:
    """What every tile needs. The step suits the ``envelope``, the most extreme values that any pattern has."""

    system: System
    goal: Goal
    tolerance: float
    envelope: FloatArray

    def trials(
        self, values: FloatArray, seed: int, halt: threading.Event | None, ranking: bool = False
    ) -> Trials:
        """Return runs of these patterns, on the calling thread if there is a ``halt``."""
        return Trials(
            self.system, values, seed, self.tolerance, envelope=self.envelope, ranking=ranking, halt=halt
        )


class Contest:
    """Patterns with shape ``(patterns, nodes, columns)`` go in, and scores come out. Each call has new starts.

    Args:
        system: The model and the network. Its table says what the columns are.
        goal: How patterns are scored.
        sample: Identical nodes, and then a few random patterns.
        envelope: Patterns that hold the most extreme values to come.
        asked: What else makes this contest this one and no other, for a checkpoint.
        terms: How the runs are made.
        advance: Is told of each pattern that is done.
    """

    def __init__(
        self,
        system: System,
        goal: Goal,
        sample: FloatArray,
        envelope: FloatArray,
        asked: dict[str, Any],
        terms: Terms,
        advance: Callable[[int], None],
    ) -> None:
        tolerance, duration, seed, self._threads, executor, checkpoint = terms
        self._executor, self._advance = as_executor(executor), advance
        checked_threads(self._threads, self._executor)
        tolerated_error(system.model, tolerance)  # refuses a bad one before any run
        self._seeds, self._tiles = np.random.default_rng([seed, 5]), 0
        jumps = jump_doubt(system.model) if isinstance(goal, FastestRecovery) else ""
        self.remarks = tuple(filter(None, [system.network.obstacle, jumps, *run_doubts(system.model)]))
        turned = turning(system)
        self._shift = turned.table.base - system.table.base
        self._referee = Referee(turned, goal, tolerance, envelope + self._shift)
        self.time = (
            edge_span(turned, sample[1:] + self._shift)
            if duration is None
            else positive("duration", duration)
        )
        goal = goal.prepared(self._referee.trials(sample + self._shift, seed, None), self.time)
        self._store = None
        if checkpoint is not None:
            identity = {name: describe(system)[name] for name in ("mismatch", "directed", "node_parameters")}
            identity |= {"model": describe(system)["model"] | {"name": "", "dt": system.model.fixed_dt}}
            identity |= {
                "network": edge_table(system),
                "tolerance": tolerance,
                "duration": duration,
                "seed": seed,
                **asked,
            }
            self._store = Checkpoint(checkpoint, identity, {"sigma": goal.sigma, "time": self.time})
            goal, self.time = replace(goal, sigma=self._store.choices["sigma"]), self._store.choices["time"]
        self.goal, self._referee = goal, replace(self._referee, goal=goal)
        self._shared = shared_on(self._executor, self._referee)

    def scores(
        self,
        patterns: FloatArray,
        length: float = 1,
        cutoff: float = np.inf,
        fine: bool = False,
        ranking: bool = False,
    ) -> FloatArray:
        """Score quickly, in runs of ``length`` times a sweep's. ``ranking`` is as for :class:`Trials`."""
        tile = TILE if cutoff == np.inf else 16 * TILE  # most of those will leave after one run
        return self._run(_score, patterns, tile, length * self.time, cutoff, fine, ranking)["score"]

    def measured(self, patterns: FloatArray, length: float) -> list[Estimate]:
        """Score carefully, from eight starts."""
        return [Estimate(*found) for found in self._run(_measure, patterns, 1, length * self.time).tolist()]

    def _run(self, function: Callable[..., Any], patterns: FloatArray, tile: int, *options: Any) -> Any:
        found, seed = np.empty(len(patterns), _SCORES), int(self._seeds.integers(2**24))
        parts = dict(enumerate((slice(at, at + tile) for at in range(0, len(patterns), tile)), self._tiles))
        self._tiles += len(parts)
        tiles = {}
        for index, part in parts.items():
            if self._store is not None and self._store.restore(index, found[part]):
                self._advance(len(found[part]))
            else:
                tiles[index] = (self._shared, patterns[part] + self._shift, seed, *options)

        def done(index: int, result: tuple[FloatArray, FloatArray]) -> None:
            own = found[parts[index]]
            own["score"], own["stderr"] = result
            if self._store is not None:
                self._store.write(index, own)
            self._advance(len(own))

        run_tiles(function, tiles, done, self._threads, self._executor)
        return found


def _score(
    referee: Referee,
    values: FloatArray,
    seed: int,
    time: float,
    cutoff: float,
    fine: bool,
    ranking: bool,
    halt: threading.Event | None,
) -> Estimate:
    trials = referee.trials(values, seed, halt or threading.Event(), ranking)
    return Estimate.exact(referee.goal.scores(trials, time, cutoff, fine))


def _measure(
    referee: Referee, values: FloatArray, seed: int, time: float, halt: threading.Event | None
) -> Estimate:
    return referee.goal.measured(referee.trials(values, seed, halt or threading.Event()), time)
