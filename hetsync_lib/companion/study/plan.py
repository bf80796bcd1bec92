"""What a report will compute. It is chosen once, from the machine's speed, and then kept with the results."""

import json
import math
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from ...answers.design.search import EXHAUSTIVE
from ...answers.methods import Prediction, Simulation
from ...answers.methods.measured import EDGE_RUNS
from ...common.checks import number, whole
from ...common.files import atomic_write
from .beyond import phase_methods
from .budget import Budget
from .case import Case
from .parameters import parse_options, unset

#: The lengths of run that are tried for the edges, longest first, in the case's durations.
LENGTHS = (EDGE_RUNS, 4, 2, 1, 0.5, 0.25)
#: The rows of the predicted contour, and the length of its runs in the case's durations.
CONTOUR_ROWS, CONTOUR_LENGTH = 9, 2.5
#: The shares of the effort asked for that are tried for the search, greatest first.
EFFORTS = (1, 0.3, 0.1)


@dataclass(frozen=True)
class Plan:
    """The same plan gives the same report on any machine of one kind, however long that takes.

    Attributes:
        length: The length of the runs behind an edge, in the case's durations; 0 for no edges.
        columns: The columns of the error map; 0 for no map.
        contour: Whether the map gets the predicted contour.
        designs: How many designed patterns are tried on the nonlinear network.
        phases: Whether the threshold of phase locking is measured.
        starts: How many distant starts are tried.
        effort: That of the search for a design; 0 for no search.
    """

    length: float = 0
    columns: int = 0
    contour: bool = False
    designs: int = 0
    phases: bool = False
    starts: int = 0
    effort: float = 0

    @classmethod
    def choose(cls, case: Case, minutes: float, effort: float) -> "Plan":
        """Spend the ``minutes`` on edges before maps, and on coarse maps before fine ones."""
        budget = Budget(minutes)
        length = budget.buy(LENGTHS, lambda length: edge_minutes(case, 2, length), share=0.5)
        if length is None:
            return cls()
        model, time = case.system.model, length * case.duration
        starts = budget.buy((32, 8), lambda count: case.minutes_for([(count, 2 * time)]), share=0.25)
        locking = [each for method in phase_methods(model, time, 0) for each in method.rounds(model, 1)]
        phases = bool(locking and budget.buy([locking], case.minutes_for))
        widths = [columns for columns in (case.resolution, 16, 12, 8) if columns <= case.resolution]
        columns = budget.buy(widths, lambda columns: replace(case, resolution=columns).minutes)
        rounds = Prediction(CONTOUR_LENGTH * case.duration).rounds(model, CONTOUR_ROWS)
        contour = bool(columns and budget.buy([rounds], case.minutes_for))
        designs = budget.buy((2, 1), lambda count: count * edge_minutes(case, 1, length), share=0.5)
        efforts = [share * effort for share in EFFORTS if effort]
        afforded = budget.buy(efforts, lambda each: search_minutes(case, each), share=0.8)
        return cls(length, columns or 0, contour, designs or 0, phases, starts or 0, afforded or 0)

    @classmethod
    def parse(cls, given: Any) -> "Plan":
        """Read a plan as it stands among a figure's saved parameters: a dict, or its JSON text."""
        parts = parse_options("plan", given)
        if set(parts) != set(asdict(cls())) or number("The plan's length", parts["length"]) < 0:
            example = json.dumps(asdict(cls(EDGE_RUNS, 24, True, 2, True, 32, 1)))
            raise ValueError(
                f"plan must look like {example}; got {given!r:.80}. Leave it unset to have one chosen."
            )
        counts = {name: whole(f"The plan's {name}", parts[name]) for name in ("columns", "designs", "starts")}
        length, effort = (abs(number(f"The plan's {name}", parts[name])) for name in ("length", "effort"))
        return cls(
            length, effort=effort, contour=bool(parts["contour"]), phases=bool(parts["phases"]), **counts
        )

    @classmethod
    def stored(cls, path: Path) -> "Plan | None":
        """Return the plan in a checkpoint's file, if there is one."""
        try:
            return cls.parse(path.read_text(encoding="utf-8")) if path.exists() else None
        except ValueError as fault:
            raise ValueError(f"{path} is damaged; delete it, or name a new checkpoint. {fault}") from None

    def store(self, path: Path) -> None:
        """Write the plan as JSON."""
        with atomic_write(path) as file:
            file.write(json.dumps(asdict(self)).encode())


def edge_minutes(case: Case, rows: int, length: float) -> float:
    """Estimate the time to measure edges in that many rows, with runs of ``length`` of the case's durations."""
    return case.minutes_for(Simulation(length * case.duration).rounds(case.system.model, rows))


def search_minutes(case: Case, effort: float) -> float:
    """Estimate the time of a design: its search, in short runs, and its check."""
    nodes = len(case.system.network)
    placements = math.factorial(nodes) if nodes <= EXHAUSTIVE and not unset(case.given.get("values")) else 0
    runs = max(3 * placements, round(11_000 * effort)) + 5000
    return case.minutes_for([(runs, 2 * case.duration)])
