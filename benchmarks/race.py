"""Race hetsync's sweep against any other integrator, and print the times with the errors beside them."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

import hetsync_lib as hs
from hetsync_lib.common.checks import FloatArray

from .measure import fastest, figure, table
from .systems import SPAN

#: The peers' ``rtol`` and ``atol``, and those of the solution that errors are taken from.
TOLERANCE, REFERENCE_TOLERANCE = 1e-6, 1e-11
#: The peers stop for E only this often, where hetsync measures it at every step.
SAMPLING = 0.5
#: Errors are taken after this time, before chaos has magnified them beyond meaning.
HORIZON = 10.0
#: Returns the states at the given times, from σ, ε, a start and those times. A state is all x, then all y, and so on.
Integrator = Callable[[float, float, FloatArray, FloatArray], FloatArray]


@dataclass(eq=False)
class Contender:
    """A way to ``sweep`` a grid of ``count`` × ``count``, with its ``errors`` at the horizon."""

    name: str
    sweep: Callable[[int], FloatArray]
    count: int
    errors: FloatArray
    compile_time: float = 0.0

    def run(self) -> None:
        self.found = self.sweep(self.count)


@dataclass
class Course:
    """What all contenders run: a system, its ``grid`` of σ and ε for any count, and an accurate ``reference``."""

    system: hs.System
    grid: Callable[[int], tuple[FloatArray, FloatArray]]
    start: FloatArray
    reference: Integrator

    def ours(self, dt: float, count: int, compile_time: float = 0.0) -> Contender:
        """Enter hetsync with the step ``dt``."""

        def sweep(count: int) -> FloatArray:
            grid = self.grid(count)
            result = hs.sweep(
                self.system, *grid, SPAN, SPAN, dt, initial=self.start, threads=1, progress=False
            )
            if result.escaped.any():
                raise RuntimeError("Some points escaped, so the sweep's time would flatter it.")
            return result.error

        runs = [
            hs.simulate(self.system, s, e, 0, HORIZON, dt, initial=self.start, samples=1)
            for s, e in self._points
        ]
        ends = np.array([run.states[-1].T.ravel() for run in runs])
        return Contender(f"hetsync, RK4, dt = {dt:g}", sweep, count, self._errors(ends), compile_time)

    def peer(self, name: str, integrate: Integrator, count: int, compile_time: float = 0.0) -> Contender:
        """Enter another integrator, which computes E and lays it out as hetsync does."""
        times = SPAN + np.arange(SAMPLING, SPAN + SAMPLING / 2, SAMPLING)

        def sweep(count: int) -> FloatArray:
            sigmas, epsilons = self.grid(count)
            runs = np.array(
                [[integrate(s, e, self.start.T.ravel(), times) for s in sigmas] for e in epsilons]
            )
            return runs[..., : len(self.start)].std(axis=-1).mean(axis=-1)

        return Contender(name, sweep, count, self._errors(self._ends(integrate)), compile_time)

    @property
    def _points(self) -> list[tuple[float, ...]]:
        return list(itertools.product(*self.grid(4)))

    @cached_property
    def _exact(self) -> FloatArray:
        return self._ends(self.reference)

    def _ends(self, integrate: Integrator) -> FloatArray:
        start, horizon = self.start.T.ravel(), np.array([HORIZON])
        return np.array([integrate(sigma, epsilon, start, horizon)[0] for sigma, epsilon in self._points])

    def _errors(self, ends: FloatArray) -> FloatArray:
        return np.abs(ends - self._exact).max(axis=1)


def cost_per_point(contenders: Sequence[Contender], repeats: int) -> dict[Contender, float]:
    """Return each contender's shortest processor time for one grid point."""
    times = fastest({contender: contender.run for contender in contenders}, repeats)
    return {contender: seconds / contender.count**2 for contender, seconds in times.items()}


def gap(contender: Contender, ours: Contender) -> float:
    """Return the median relative difference of the E that a contender found from ours."""
    return float(np.median(np.abs(contender.found / ours.sweep(contender.count) - 1)))


def results_table(costs: dict[Contender, float]) -> str:
    """Return a row for each contender, compared with the first."""
    ours = next(iter(costs))
    rows = [
        [
            contender.name,
            figure(1e3 * seconds, " ms"),
            figure(seconds / costs[ours], "×"),
            f"{np.median(contender.errors):.1e}",
            f"{contender.errors.max():.1e}",
            f"{gap(contender, ours):.0%}",
            figure(contender.compile_time, " s") if contender.compile_time else "none",
        ]
        for contender, seconds in costs.items()
    ]
    head = ["Method", "Per point", "Ratio", "Median error", "Worst error", "Gap in E", "Compiling"]
    return table(head, rows)
