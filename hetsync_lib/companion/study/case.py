"""A system with the grid on which it is swept."""

import os
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ...answers.stability import FROZEN, MEASURED, METHODS, boundary, find_boundary, sigma_range
from ...common.checks import FloatArray, number, positive, whole
from ...common.ranges import Boundary
from ...engine.cluster import cluster_executor
from ...engine.stepping import default_span
from ...measure.result import SweepResult
from ...measure.sweep import sweep
from ...systems.system import System, checked_sigma
from ...theory.along_orbit.deviations import lyapunov_span
from .cost import POINTS_PER_ROW, edge_minutes, minutes_for
from .parameters import unset

#: Every way to draw an edge on a map: the linear methods, and "in step" as predicted and as measured.
EVERY_METHOD = (*METHODS, "prediction", "simulation")
#: How many of a case's durations a measured edge averages over.
EDGE_RUNS = 10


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
        span = default_span(system.model)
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
        return self._minutes(self.sigma.size * self.epsilon.size)

    def boundary_minutes(self, method: str, rows: int) -> float:
        """Estimate the time of a ``"lyapunov"``, ``"prediction"`` or ``"simulation"`` boundary at that many ε."""
        if method in MEASURED:
            return edge_minutes(
                self.system, rows, self.sigma_max, self.epsilon_max, EDGE_RUNS * self.duration
            )
        return self._minutes(rows * POINTS_PER_ROW[method])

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
        That time is an estimate, and Lyapunov exponents can take several times as long.
        """
        found = {}
        for method in methods:
            if not (count := self._affordable_rows(method)):
                warnings.warn(
                    f"The network is too large for the {method} boundary; it is left out.", stacklevel=2
                )
                continue
            picked = np.unique(np.linspace(0, len(self.epsilon) - 1, count).round().astype(int))
            found[method] = self._boundary(self.epsilon[picked], method)
        return found

    def all_boundaries(self) -> dict[str, Boundary]:
        """Return the :meth:`boundaries` of the linear methods, and of "in step" as predicted and as measured."""
        return self.boundaries(EVERY_METHOD)

    def _boundary(self, rows: FloatArray, method: str) -> Boundary:
        system, model = self.system, self.system.model
        if method in FROZEN:
            return boundary(system, rows, method, projected=self.projected)
        if method in MEASURED:  # its moving edges are marked wherever it is shown, and need no warning
            return find_boundary(system, rows, method, duration=EDGE_RUNS * self.duration, seed=self.seed)
        # At the default duration and seed this is the orbit of stable_window, so identical nodes have one threshold.
        duration = lyapunov_span(model) * self.duration / default_span(model)
        return boundary(system, rows, method, duration=duration, seed=self.seed)

    def _minutes(self, points: int) -> float:
        return minutes_for(self.system, points, self.sigma_max, self.epsilon_max, self.duration)

    def _affordable_rows(self, method: str) -> int:
        if method == "eigenvalue":
            width = len(self.system.network) * len(self.system.model.start)
            for widest, rows in ((40, 61), (200, 11), (700, 5)):
                if width <= widest:
                    return rows
            return 0
        if method in (*POINTS_PER_ROW, *MEASURED):
            allowed, most = max(3, self.minutes), 9 if method in MEASURED else 11
            if self.system.model.discrete:  # a map's rows are cheap, and its edges bend sharply
                most = 31
            return next((rows for rows in (most, 3) if self.boundary_minutes(method, rows) <= allowed), 0)
        return 61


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
