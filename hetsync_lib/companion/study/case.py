"""A system with the grid on which it is swept."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...answers.caveats import warn
from ...answers.methods import FROZEN, METHODS, Method, method_named
from ...answers.methods.measured import edge_span
from ...answers.stability import sigma_range
from ...common.checks import FloatArray, number, positive, whole
from ...common.ranges import Boundary
from ...engine.cluster import cluster_executor
from ...engine.pace import default_span
from ...measure.result import SweepResult
from ...measure.sweep import sweep
from ...systems.system import System, checked_sigma
from .budget import Budget, minutes_for
from .parameters import unset

#: Every way to draw an edge on a map: the linear methods, and "in step" as predicted and as measured.
EVERY_METHOD = (*METHODS, "prediction", "simulation")


@dataclass(frozen=True, eq=False)
class Case:
    """A system with a (σ, ε) grid, a duration and a seed.

    Attributes:
        name: Names the case in checkpoints and saved files.
        system: What is simulated.
        sigma_min, sigma_max: The range of the coupling.
        epsilon_max: ε runs from minus this to this.
        resolution: The number of σ values. ε gets about three quarters as many, including 0.
        duration: The averaging time, which follows an equally long transient.
        seed: Picks the starting state.
        given: The notebook parameters from which the case was made.
        projected: Whether the frozen methods drop the path through the mean.
    """

    name: str
    system: System
    sigma_min: float
    sigma_max: float
    epsilon_max: float
    resolution: int
    duration: float
    seed: int
    given: dict[str, Any] = field(default_factory=dict)
    projected: bool = True

    @classmethod
    def build(cls, name: str, system: System, given: dict[str, Any], method: str = "eigenvalue") -> "Case":
        """Check notebook parameters; a σ range left unset frames the transitions that ``method`` finds."""
        low, high = _sigma_limits(system, given, method)
        reach = positive("epsilon_max", given["epsilon_max"])
        system.checked_epsilon([-reach, reach])
        span = edge_span(system, [-reach, reach])
        if not unset(given.get("duration")):
            span = positive("duration", given["duration"])
        resolution, seed = whole("resolution", given["resolution"], 2), whole("seed", given["seed"])
        return cls(name, system, low, high, reach, resolution, span, seed, given)

    def __repr__(self) -> str:
        return (
            f"{self.system}, σ from {self.sigma_min:g} to {self.sigma_max:g}, |ε| up to {self.epsilon_max:g}, "
            f"{len(self.sigma)} × {len(self.epsilon)} points"
        )

    @property
    def sigma(self) -> FloatArray:
        """The grid's columns."""
        return np.linspace(self.sigma_min, self.sigma_max, self.resolution)

    @property
    def epsilon(self) -> FloatArray:
        """The grid's rows."""
        half = max(1, round(self.resolution * 3 / 8))
        return self.epsilon_max * (np.arange(-half, half + 1) / half)

    @property
    def parameters(self) -> dict[str, Any]:
        """What was given, with the grid's settings and δ as they were resolved."""
        names = ("sigma_min", "sigma_max", "epsilon_max", "resolution", "duration", "seed")
        return {
            **self.given,
            **{name: getattr(self, name) for name in names},
            "delta": self.system.delta.tolist(),
        }

    @property
    def minutes(self) -> float:
        """The sweep's time on this machine, from timing a little of it."""
        return self.minutes_for([(self.sigma.size * self.epsilon.size, 2 * self.duration)])

    def boundary_minutes(self, method: str, rows: int) -> float:
        """Estimate the time of a ``"lyapunov"``, ``"prediction"`` or ``"simulation"`` boundary at that many ε."""
        return self.minutes_for(self._method(method).rounds(self.system.model, rows))

    def minutes_for(self, rounds: list[tuple[int, float]]) -> float:
        """Estimate the time of rounds of runs anywhere on the grid, each given as (points, model time)."""
        return minutes_for(self.system, rounds, self.sigma_max, self.epsilon_max)

    def sweep(
        self, scheduler: str | None = None, checkpoint: str | os.PathLike[str] | None = None, **options: Any
    ) -> SweepResult:
        """Run :func:`sweep` on the grid, on a Dask ``scheduler`` and in a subfolder of ``checkpoint`` if given."""
        folder = None if unset(checkpoint) else Path(str(checkpoint)) / self.name
        with cluster_executor(None if unset(scheduler) else scheduler) as executor:
            options = {"seed": self.seed, "executor": executor, "checkpoint": folder} | options
            return sweep(self.system, self.sigma, self.epsilon, self.duration, self.duration, **options)

    def boundaries(self, methods: Sequence[str] = METHODS) -> dict[str, Boundary]:
        """Return each method's boundary, on as many of the grid's rows as its cost allows.

        Measured edges average over ten durations, and exponents over twenty (a map's over fifty).
        On a large network a method takes fewer rows. It is left out with a warning
        if M̃ is over 700 wide (eigenvalues), or if three rows would take longer than both three minutes and the sweep.
        """
        found = {}
        for name in methods:
            method = self._method(name)
            if not (count := self._affordable_rows(name)):
                warn(f"The network is too large for the {name} boundary; it is left out.")
                continue
            picked = np.unique(np.linspace(0, len(self.epsilon) - 1, count).round().astype(int))
            found[name] = method.boundary(self.system, self.epsilon[picked])
            warn(
                *method.faults(self.system, found[name].epsilon)
            )  # moving edges are marked where they are shown
        return found

    def all_boundaries(self) -> dict[str, Boundary]:
        """Return the :meth:`boundaries` of the linear methods, and of "in step" as predicted and as measured."""
        return self.boundaries(EVERY_METHOD)

    def _method(self, name: str) -> Method:
        model = self.system.model
        method = method_named(name, seed=self.seed, projected=self.projected or name not in FROZEN)
        # At the default duration and seed, exponents follow stable_window's orbit: identical nodes have one threshold.
        return replace(method, duration=method.time(model) * self.duration / default_span(model))

    def _affordable_rows(self, name: str) -> int | None:
        choices = self._method(name).row_choices(self.system)
        if name in FROZEN:
            return next(iter(choices), None)
        return Budget(max(3, self.minutes)).buy(choices, lambda rows: self.boundary_minutes(name, rows))


def _sigma_limits(system: System, given: dict[str, Any], method: str) -> tuple[float, float]:
    """Return the ends of the σ range as given, or else as the spectrum suggests."""
    low, high = given.get("sigma_min"), given.get("sigma_max")
    if unset(low) or unset(high):
        first, last = (float(f"{edge:.3g}") for edge in sigma_range(system.model, system.network, method))
        low = first if unset(low) else low
        high = last if unset(high) else high
    low, high = number("sigma_min", low), number("sigma_max", high)
    if checked_sigma(low) >= high:
        raise ValueError(f"The grid is empty: sigma_min ({low:g}) must be below sigma_max ({high:g}).")
    return low, high
