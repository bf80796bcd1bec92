"""What every method has."""

from dataclasses import dataclass, replace
from typing import ClassVar

from numpy.typing import ArrayLike

from ...common.checks import FloatArray, one_of, positive, require_type
from ...common.estimates import Estimate
from ...common.ranges import Boundary
from ...engine.doubts import run_doubts
from ...measure.in_step import TOLERANCE
from ...measure.origins import ORIGINS
from ...systems.models.model import Model
from ...systems.system import System
from ...theory.along_orbit.deviations import lyapunov_span
from ..caveats import SAMPLING_ONLY


@dataclass(frozen=True)
class Method:
    """A way to judge synchrony, with the options of :func:`boundary`."""

    name: ClassVar[str]
    runs_the_network: ClassVar[bool] = False
    duration: float | None = None
    seed: int = 0
    stderr: bool = False
    projected: bool = True
    tolerance: float = TOLERANCE
    start: str = "close"

    def __post_init__(self) -> None:
        one_of("start", self.start, ORIGINS)
        if self.start != "close" and not self.runs_the_network:
            raise ValueError(
                f'method="{self.name}" looks only close to synchrony. For start="{self.start}", use '
                'method="simulation", "phase" or "network".'
            )

    def rate(self, system: System, sigma: FloatArray, epsilon: FloatArray) -> Estimate:
        """Return the growth rate at equally long, flat arrays of σ and ε."""
        raise NotImplementedError

    def edges(self, system: System, epsilon: FloatArray) -> Boundary:
        """Return the ranges of σ at each ε."""
        raise NotImplementedError

    def faults(self, system: System, epsilon: FloatArray) -> list[str]:
        """Return the reasons why the method is outside its range here, which deserve a warning."""
        return [system.network.obstacle, *run_doubts(system.model)]

    def remarks(self, system: System, found: Boundary) -> list[str]:
        """Return what limits the edges that it found."""
        return [SAMPLING_ONLY] if found.stderr and self.is_approximate(found.epsilon) else []

    def is_approximate(self, epsilon: FloatArray) -> bool:
        """Tell whether the method errs by more than its sampling."""
        return True

    def time(self, model: Model) -> float:
        """Return the time that a run averages over."""
        return lyapunov_span(model) if self.duration is None else positive("duration", self.duration)

    def row_choices(self, system: System) -> list[int]:
        """Return how many rows of ε would draw the edges well, and how few would do. A map's bend sharply."""
        return [31 if system.model.discrete else 9 if self.runs_the_network else 11, 3]

    def rounds(self, model: Model, rows: int) -> list[tuple[int, float]]:
        """Return the runs behind that many rows of edges, one round after another, as (points, model time)."""
        return []

    def boundary(self, system: System, epsilon: ArrayLike) -> Boundary:
        """Return the :meth:`edges` with their :meth:`remarks`."""
        require_type("system", system, System)
        epsilon = system.checked_epsilon(epsilon).ravel()
        if not self.runs_the_network:
            system.require_linear()
        if system.network.obstacle and not self.runs_the_network:
            found = Boundary(epsilon, [[] for _ in epsilon], self.name, remarks=(system.network.obstacle,))
        else:
            found = self.edges(system, epsilon)
        if self.stderr and found.stderr is None:
            found = replace(found, stderr=[[(0.0, 0.0)] * len(row) for row in found.intervals])
        return replace(found, remarks=(*found.remarks, *filter(None, self.remarks(system, found))))
