"""What a design costs, against a sweep and against the same search driving JiTCODE."""

from collections.abc import Callable
from functools import partial
from itertools import count

import networkx as nx
import numpy as np

import hetsync_lib as hs
from hetsync_lib.answers.design.goals import InStep
from hetsync_lib.answers.design.search import Search
from hetsync_lib.answers.design.spaces import space_for
from hetsync_lib.common.checks import BoolArray, FloatArray
from hetsync_lib.common.noisy_edges import Indices
from hetsync_lib.engine.orbit import observed_size
from hetsync_lib.measure.edges import Trials
from hetsync_lib.measure.in_step import TOLERANCE, in_step

from . import with_jitcode
from .measure import fastest, figure, keep_to_one_core, processor_time, table, timed
from .race import Course, Setting

NETWORK = nx.Graph([(1, 2), (1, 3), (2, 3), (3, 4), (4, 5), (4, 6), (5, 6), (6, 7)])
SYSTEM = hs.System(hs.chua(), NETWORK, hs.random_mismatch(7))
SIZE, POINTS, SPAN = 0.2, 256, 200.0
#: The raced search is short, so that JiTCODE's takes about a minute. Patterns must stay in step up to this σ.
EFFORT, GOAL = 0.1, InStep(35.0)


class PeerTrials(Trials):
    """The test for being in step, with a peer's integrator in place of ours."""

    def __init__(self, peer: Setting, patterns: FloatArray, seed: int) -> None:
        super().__init__(SYSTEM, patterns, seed, TOLERANCE)
        self._peer = peer

    def in_step(self, sigma: FloatArray, row: Indices, states: FloatArray, time: float) -> BoolArray:
        times = np.concatenate([np.arange(10, time, 10), np.arange(time, 2 * time, 2)])
        epsilon = ((self.values[row, :, 0] - 1) / SYSTEM.delta).T
        runs = []
        for first in range(0, len(row), self._peer.group):
            group = np.minimum(first + np.arange(self._peer.group), len(row) - 1)
            runs.append(self._peer.integrate(sigma[group], epsilon[:, group], states[0].T, times))
        x = np.concatenate(runs, axis=-1)[times >= time, 0, :, : len(row)]
        with np.errstate(over="ignore", invalid="ignore"):
            motion = x.std(axis=0).mean(axis=0) / observed_size(SYSTEM.model)
            return in_step(x.std(axis=1).mean(axis=0), motion, SYSTEM.model)


def _grid(count: int) -> tuple[FloatArray, FloatArray]:
    return np.linspace(22, 34, count), np.linspace(0.05, SIZE, count)


def _our_trials(patterns: FloatArray, seed: int) -> Trials:
    return Trials(SYSTEM, patterns, seed, TOLERANCE)


def _search(trials: Callable[[FloatArray, int], Trials]) -> FloatArray:
    """Return the speeds that win a short search on those runs."""
    seeds = count()

    def score(speeds: FloatArray, length: float, cutoff: float = np.inf, fine: bool = False) -> FloatArray:
        return GOAL.scores(trials(speeds[:, :, None], next(seeds)), length * SPAN, cutoff, fine)

    space = space_for(SYSTEM.model, SYSTEM.network, "frequency", SIZE, None, None)
    return Search(space, score, EFFORT, 0, noisy=True).winner(np.empty((0, len(NETWORK))))


def _needed(speeds: FloatArray) -> str:
    return figure(float(GOAL.measured(_our_trials(speeds[None, :, None], 1000), 10 * SPAN).value))


def run() -> str:
    keep_to_one_core()
    patterns = 1 + SIZE * np.array([hs.random_mismatch(7, seed) for seed in range(POINTS)])[:, :, None]
    trials, rows = _our_trials(patterns, 0), np.arange(POINTS)
    jobs: dict[str, Callable[[], object]] = {
        "sweep": partial(hs.sweep, SYSTEM, *_grid(16), progress=False),
        "patterns": partial(trials.readings, np.full(POINTS, 30.0), rows, trials.close[0 * rows], SPAN),
    }
    seconds = fastest(jobs, 5)
    point = seconds["sweep"] / POINTS
    whole = partial(hs.design_mismatch, SYSTEM.model, NETWORK, epsilon=SIZE, progress=False)
    design, _ = timed(whole, processor_time)

    peer = with_jitcode.best(Course(SYSTEM, _grid, SPAN, with_jitcode.reference(SYSTEM), count=8))
    ours, our_winner = timed(partial(_search, _our_trials), processor_time)
    theirs, their_winner = timed(partial(_search, partial(PeerTrials, peer)), processor_time)
    results = {
        "A different pattern at each point, against a sweep's rate": f"{seconds['sweep'] / seconds['patterns']:.0%}",
        "A design with its check, in points of a default sweep": figure(design / point),
        f"A short search on JiTCODE ({peer.words})": figure(theirs / ours, "×"),
        "The σ that its winner needs, and ours": f"{_needed(their_winner)}, {_needed(our_winner)}",
    }
    return table(["Seven Chua circuits, one core", "Result"], [list(row) for row in results.items()])
