"""Race hetsync's sweep against other integrators, each at its quickest setting that is as accurate."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

import hetsync_lib as hs
from hetsync_lib.common.checks import FloatArray

from .measure import fastest, figure, loosest, processor_time, table, timed

#: The tolerance of the solution that errors are taken from.
REFERENCE_TOLERANCE = 1e-12
#: Errors are taken after about this time, before chaos has magnified them beyond meaning.
HORIZON = 10.0
#: Takes σ and ε for a group of points, their common start and the times to stop at. It returns the states there,
#: as (times, variables, nodes, points), with NaN if it fails.
Integrator = Callable[[FloatArray, FloatArray, FloatArray, FloatArray], FloatArray]
#: Returns that many values each of σ and ε.
Grid = Callable[[int], tuple[FloatArray, FloatArray]]


@dataclass(frozen=True)
class Setting:
    """One way to run a peer, which takes ``group`` points at a time."""

    words: str
    group: int
    integrate: Integrator


class Finish(NamedTuple):
    """How a contender did: its seconds per point, its errors at the horizon, and how far its E is from ours."""

    name: str
    setting: str
    cost: float
    errors: FloatArray
    gap: float


class Course:
    """What all contenders run. hetsync goes first, with no step given, and so sets the accuracy to match.

    Args:
        system: The network.
        grid: Its points, of which hetsync sweeps ``count`` × ``count``.
        span: The transient, and the averaging time after it.
        reference: An integrator at a very tight tolerance.
        sampling: The peers stop for E only this often, where hetsync measures it at every step.
        checks: Errors are taken at ``checks`` × ``checks`` points. A peer is timed on those, or on one group.
    """

    def __init__(
        self,
        system: hs.System,
        grid: Grid,
        span: float,
        reference: Setting,
        count: int,
        sampling: float = 2.0,
        checks: int = 4,
    ) -> None:
        self.system, self._grid, self._span, self._reference = system, grid, span, reference
        self._count, self._sampling, self._checks = count, sampling, checks
        self._sweep = partial(hs.sweep, system, transient=span, duration=span, threads=1, progress=False)
        first = self._our_sweep()
        self.dt, self.stages = first.settings["dt"], first.settings["stages"]
        self._initial = first.initial
        self._horizon = self.dt * round(HORIZON / self.dt)

    def matched(self, at_tolerance: Callable[[float], Setting]) -> Iterator[Setting]:
        """Yield the setting at the loosest tolerance whose median error is no larger than ours, if there is one."""
        ours = np.median(self._our_errors)
        if tolerance := loosest(lambda tolerance: np.median(self._errors(at_tolerance(tolerance))) <= ours):
            yield at_tolerance(tolerance)

    def quickest(self, settings: Iterable[Setting]) -> Setting:
        """Return the setting that is quickest over a short run. Those that come close at first run again, in turns."""
        times = self._stops(max(HORIZON, self._span / 10))
        trials: dict[Setting, Callable[[], object]] = {}
        costs = {}
        for setting in settings:
            sigma, epsilon = self._points(setting.group)[:, : setting.group]
            integrate = partial(setting.integrate, sigma, epsilon, self._initial.T)
            integrate(times[:1] / 100)  # compiles, if it must
            seconds, states = timed(partial(integrate, times), processor_time)
            if np.isfinite(states).all():
                trials[setting], costs[setting] = partial(integrate, times), seconds / setting.group
        close = {
            setting: trial for setting, trial in trials.items() if costs[setting] < 2.5 * min(costs.values())
        }
        shortest = fastest(close, repeats=3)
        return min(close, key=lambda setting: shortest[setting] / setting.group)

    def race(self, peers: dict[str, Setting], repeats: int) -> list[Finish]:
        """Time hetsync and the peers in turns. hetsync comes first in the result."""
        found: dict[str, FloatArray] = {}

        def run(name: str) -> None:
            found[name] = self._peer_sweep(peers[name])

        times = fastest({"hetsync": self._our_sweep} | {name: partial(run, name) for name in peers}, repeats)
        method = f"{self.stages} Chebyshev stages" if self.stages else "RK4"
        setting = f"{method}, dt = {self.dt:.3g}"
        finishes = [Finish("hetsync", setting, times["hetsync"] / self._count**2, self._our_errors, 0.0)]
        ours = self._sweep(*self._grid(self._checks), initial=self._initial).error.ravel()
        for name, peer in peers.items():
            errors = self._errors(peer)
            if not np.median(errors) <= 2 * np.median(self._our_errors):
                raise RuntimeError(f"{name} is far less accurate than hetsync, so it solves other equations.")
            gap = float(np.median(np.abs(found[name][: len(ours)] / ours - 1)))
            finishes.append(Finish(name, peer.words, times[name] / len(found[name]), errors, gap))
        return finishes

    def _our_sweep(self) -> hs.SweepResult:
        result = self._sweep(*self._grid(self._count))
        if result.escaped.any():
            raise RuntimeError("Some points escaped, so the sweep's time would flatter it.")
        return result

    def _peer_sweep(self, peer: Setting) -> FloatArray:
        times = self._stops(self._span)
        first_variable = self._states(peer, times)[times > self._span, 0]
        if not np.isfinite(first_variable).all():
            raise RuntimeError(f"A peer failed in the long run ({peer.words}), so its time means nothing.")
        return first_variable.std(axis=1).mean(axis=0)

    def _stops(self, span: float) -> FloatArray:
        """SciPy's explicit methods give up on a stiff problem after 1,000 steps, so the transient has stops too."""
        transient = np.linspace(0, span, math.ceil(span / HORIZON) + 1)[1:]
        return np.concatenate(
            [transient, np.linspace(span, 2 * span, math.ceil(span / self._sampling) + 1)[1:]]
        )

    def _points(self, group: int) -> FloatArray:
        """Return σ and ε at the checked points, and at as many others as it takes to fill a group."""
        checked, others = (np.reshape(np.meshgrid(*self._grid(n)), (2, -1)) for n in (self._checks, 32))
        others = np.random.default_rng(0).permutation(others, axis=1)
        return np.hstack([checked, others[:, : -checked.shape[1] % group]])

    def _states(self, peer: Setting, times: FloatArray) -> FloatArray:
        points = self._points(peer.group)
        groups = np.split(points, points.shape[1] // peer.group, axis=1)
        states = [peer.integrate(sigma, epsilon, self._initial.T, times) for sigma, epsilon in groups]
        return np.concatenate(states, axis=-1)

    def _ends(self, peer: Setting) -> FloatArray:
        return self._states(peer, np.array([self._horizon]))[0, ..., : self._checks**2]

    @cached_property
    def _exact(self) -> FloatArray:
        ends = self._ends(self._reference)
        if not np.isfinite(ends).all():
            raise RuntimeError("The reference solution failed, so no error can be measured.")
        return ends

    def _errors(self, peer: Setting) -> FloatArray:
        return np.abs(self._ends(peer) - self._exact).max(axis=(0, 1))

    @cached_property
    def _our_errors(self) -> FloatArray:
        dt = None if self.stages else self.dt  # a given step would be a classical one
        simulate = partial(hs.simulate, duration=self._horizon, dt=dt, initial=self._initial, samples=1)
        runs = [simulate(self.system, sigma, epsilon) for sigma, epsilon in self._points(1).T]
        if not np.allclose([run.time[-1] for run in runs], self._horizon, rtol=1e-12):
            raise RuntimeError("A run took other steps than the sweep, and ended at another time.")
        ends = np.transpose([run.states[-1] for run in runs])
        return np.abs(ends - self._exact).max(axis=(0, 1))


def results_table(title: str, finishes: Sequence[Finish]) -> str:
    """Return a row for each contender, compared with the first."""
    rows = [
        [
            f"{finish.name}: {finish.setting}",
            figure(1e3 * finish.cost, " ms"),
            figure(finish.cost / finishes[0].cost, "×"),
            f"{np.median(finish.errors):.1e}",
            f"{finish.errors.max():.1e}",
            f"{finish.gap:.1%}" if finish is not finishes[0] else "",
        ]
        for finish in finishes
    ]
    return table([title, "Per point", "Ratio", "Median error", "Worst error", "Gap in E"], rows)
