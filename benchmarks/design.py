"""What a design costs, against a sweep and against JiTCODE making the same runs."""

from collections.abc import Callable
from functools import partial

import networkx as nx
import numpy as np

import hetsync_lib as hs
from hetsync_lib.common.checks import FloatArray
from hetsync_lib.measure.edges import Trials

from . import with_jitcode
from .measure import fastest, figure, keep_to_one_core, processor_time, table, timed
from .race import Course

NETWORK = nx.Graph([(1, 2), (1, 3), (2, 3), (3, 4), (4, 5), (4, 6), (5, 6), (6, 7)])
SIZE, POINTS = 0.2, 256


def _grid(count: int) -> tuple[FloatArray, FloatArray]:
    return np.linspace(22, 34, count), np.linspace(0.05, SIZE, count)


def run() -> str:
    keep_to_one_core()
    system = hs.System(hs.chua(), NETWORK, hs.random_mismatch(7))
    patterns = 1 + SIZE * np.array([hs.random_mismatch(7, seed) for seed in range(POINTS)])[:, :, None]
    trials, rows = Trials(system, patterns, 0, 0.25), np.arange(POINTS)
    jobs: dict[str, Callable[[], object]] = {
        "sweep": partial(hs.sweep, system, *_grid(16), progress=False),
        "patterns": partial(trials.readings, np.full(POINTS, 30.0), rows, trials.close[0 * rows], 200),
    }
    seconds = fastest(jobs, 5)
    point = seconds["sweep"] / POINTS

    simulated = [0.0]
    in_step = Trials.in_step

    def counted(
        trials: Trials, sigma: FloatArray, row: np.ndarray, states: FloatArray, time: float
    ) -> np.ndarray:
        simulated[0] += len(sigma) * time / 200
        return in_step(trials, sigma, row, states, time)

    Trials.in_step = counted  # type: ignore[method-assign,assignment]
    design, _ = timed(
        partial(hs.design_mismatch, system.model, NETWORK, epsilon=SIZE, progress=False), processor_time
    )
    course = Course(system, _grid, 200, with_jitcode.reference(system), count=8)
    peer = course.race({"JiTCODE": with_jitcode.best(course)}, repeats=2)[1]
    return table(
        ["Seven Chua circuits, one core", "Result"],
        [
            [
                "A different pattern at each point, against a sweep's rate",
                f"{seconds['sweep'] / seconds['patterns']:.0%}",
            ],
            ["A design with its check, in points of a default sweep", figure(design / point)],
            ["The runs that it asks for, in the same points", figure(simulated[0])],
            [
                "Those runs at JiTCODE's rate, against the whole design",
                figure(simulated[0] * peer.cost / design, "×"),
            ],
        ],
    )
