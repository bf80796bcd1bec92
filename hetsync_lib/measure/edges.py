"""Edges measured on the nonlinear network: where it is in step, and where it is locked.

Short runs find the edges roughly. Then each is pinned down from several starting states, first with runs of a
quarter of the length and then with full ones. The starts' scatter gives the standard error, and the move between
the two lengths tells whether the edge has settled.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..common.bisection import RESOLUTION, locate, scatter
from ..common.checks import BoolArray, FloatArray, positive, whole
from ..common.ranges import Boundary, Intervals, transition_points
from ..common.roots import runs_of
from ..engine.orbit import usual_swing
from ..engine.progress import counting
from ..engine.runs import Job, measure_tile
from ..engine.setup import network_program, starting_state
from ..engine.stepping import count_steps, default_span, network_stepping
from ..engine.tiles import map_points
from ..systems.models.model import Model
from ..systems.system import System
from ..theory.along_orbit.deviations import least_exponent
from ..theory.along_orbit.window import coupling_scale, identical_ranges, lyapunov_window
from .exponents import network_rate
from .in_step import in_step, tolerated_error

#: The starting states from which each edge is found, and the default duration in a sweep's durations.
STARTS, LENGTHS = 8, 10
#: Neighbouring points of the first scan are this factor apart.
SPACING = 1.13
#: A move of an edge is reported if it exceeds both this share and two standard errors.
CLEAR_DRIFT = 0.01
TOO_SHORT = (
    "These runs are too short: identical nodes are unstable at a weak coupling, but did not part. Raise "
    "duration."
)

Indices = NDArray[np.intp]
#: A test of the points (σ, ε), each run from the start with that number, for a duration.
Test = Callable[[FloatArray, FloatArray, Indices, float], BoolArray]


class Candidate(NamedTuple):
    """A run of scanned points that passed the test, and whether a point above it failed.

    Its lower end is always pinned down: at a weak coupling, a short run can end before the nodes have parted.
    """

    row: int
    first: float
    last: float
    has_upper_edge: bool


def simulated_boundary(
    system: System, epsilon: FloatArray, duration: float | None, seed: int, tolerance: float
) -> Boundary:
    """Measure where the nodes are in step."""
    tolerated_error(system.model, tolerance)
    starts = _starts(system, seed)

    def test(sigma: FloatArray, rows: FloatArray, start: Indices, time: float) -> BoolArray:
        stepping = network_stepping(system, sigma, rows, starts[0])
        steps = count_steps("duration", time, time, stepping.dt, 1)
        job = Job(
            network_program(system, stepping, seed), starts, steps, steps, usual_swing(system.model, time)
        )
        error, motion = map_points(partial(measure_tile, job), [sigma, rows, start], job.program.size)
        return in_step(error, motion, system.model, tolerance)

    return _measure(system, test, epsilon, duration, "simulation")


def locked_boundary(system: System, epsilon: FloatArray, duration: float | None, seed: int) -> Boundary:
    """Measure where the network's own rate is clearly negative."""
    starts = _starts(system, seed)

    def test(sigma: FloatArray, rows: FloatArray, start: Indices, time: float) -> BoolArray:
        value, stderr = network_rate(system, sigma, rows, starts[start], time, seed)
        return value < -2 * stderr - least_exponent(time)

    return _measure(system, test, epsilon, duration, "network")


def _starts(system: System, seed: int) -> FloatArray:
    return np.array([starting_state(system, STARTS * whole("seed", seed) + k) for k in range(STARTS)])


def _measure(
    system: System, test: Test, epsilon: FloatArray, duration: float | None, method: str
) -> Boundary:
    time = LENGTHS * default_span(system.model) if duration is None else positive("duration", duration)
    with counting(True, "Edges", "part", total=10) as advance:
        scan, passed, room = _survey(system, test, epsilon, time / LENGTHS)
        advance(1)
        candidates = [
            Candidate(row, scan[a], scan[b - 1] * (room if b == len(scan) else 1), b < len(scan))
            for row in range(len(epsilon))
            for a, b in runs_of(passed[row])
        ]
        rough = np.array([[c.first / SPACING**0.5, c.last * SPACING**0.5] for c in candidates]).reshape(
            -1, 2, 1
        )
        early = _refine(test, time / 4, epsilon, candidates, rough, stride=0.03, scan=scan)
        advance(3)
        guess = np.where((early > 0) & (early < np.inf), early, rough)
        stride = np.maximum(2 * RESOLUTION, scatter(np.log(guess), STARTS))
        final = _refine(test, time, epsilon, candidates, guess, stride=stride, scan=scan)
        advance(6)

    summaries: list[list[FloatArray]] = [[] for _ in epsilon]
    remarks = [f"σ was scanned from {scan[0]:.3g} to {scan[-1]:.3g}."]
    for candidate, before, after in zip(candidates, early, final, strict=True):
        found = after[0] < after[1]  # false where a start lost the interval
        if 2 * found.sum() <= STARTS:
            continue
        if not found.all():
            remarks.append(
                f"At ε = {epsilon[candidate.row]:.3g} only {found.sum()} of {STARTS} starts show the range."
            )
        _join(
            summaries[candidate.row],
            np.transpose([_summary(before[k, found], after[k, found]) for k in (0, 1)]),
        )

    def part(k: int) -> list[Intervals]:
        return [[(float(summary[k, 0]), float(summary[k, 1])) for summary in row] for row in summaries]

    if _never_parted(system, epsilon, part(0)):
        remarks.append(TOO_SHORT)
    reached = max([scan[0], *final[np.isfinite(final)]])
    integrator = network_stepping(system, reached, epsilon, starting_state(system, 0)).name(system.model)
    return Boundary(
        epsilon, part(0), method, part(1), drift=part(2), integrator=integrator, remarks=tuple(remarks)
    )


def _never_parted(system: System, epsilon: FloatArray, found: list[Intervals]) -> bool:
    """Whether identical nodes passed at the weakest coupling, far below their threshold of stability."""
    passed = any(row and row[0][0] == 0 for size, row in zip(epsilon, found, strict=True) if size == 0)
    return passed and _has_threshold(system.model)


def _has_threshold(model: Model) -> bool:
    """Whether identical nodes need some coupling to be stable."""
    window = lyapunov_window(model) if model.diffusive else []
    return bool(window) and window[0][0] > 0


def _survey(
    system: System, test: Test, epsilon: FloatArray, time: float
) -> tuple[FloatArray, BoolArray, float]:
    """Test a scan of σ in every row. Where stronger coupling may still help, go on until it does.

    Also return the factor by which longer runs, which may need more coupling, can go beyond the scan.
    """
    scan, extensions = _first_scan(system)

    def rows_over(points: FloatArray, rows: FloatArray) -> BoolArray:
        sigma, sizes = (grid.ravel() for grid in np.meshgrid(points, rows))
        return test(sigma, sizes, np.zeros(sigma.size, np.intp), time).reshape(len(rows), -1)

    passed = rows_over(scan, epsilon)
    for left in range(extensions, 0, -1):
        if (settled := passed[:, -1]).all():
            return scan, passed, 4.0**left
        further = scan[-1] * np.geomspace(1, 4, 9)[1:]
        more = np.ones((len(epsilon), len(further)), bool)
        try:
            more[~settled] = rows_over(further, epsilon[~settled])
        except ValueError:  # too stiff for any step
            break
        scan, passed = np.append(scan, further), np.hstack([passed, more])
    return scan, passed, 1.0


def _first_scan(system: System) -> tuple[FloatArray, int]:
    """Return σ around identical nodes' edges, and how often that range may be stretched fourfold."""
    model, network = system.model, system.network
    window = lyapunov_window(model) if model.diffusive else [(0.0, np.inf)]
    edges = transition_points(window, network.extremes) or [coupling_scale(model) / network.extremes[0]]
    has_threshold = _has_threshold(model)
    low, high = min(edges) / (8 if has_threshold else 300), 1.6 * max(edges)
    scan = np.geomspace(low, high, round(np.log(high / low) / np.log(SPACING)))
    if model.diffusive:
        for a, b in identical_ranges(model, network):
            if b < np.inf:
                scan = np.union1d(scan, np.linspace(a, b, 14)[1:-1])
    if model.discrete or not window or window[-1][1] < np.inf:
        return scan, 0
    return scan, 2 if has_threshold else 4


def _refine(
    test: Test,
    time: float,
    epsilon: FloatArray,
    candidates: list[Candidate],
    guess: FloatArray,
    stride: FloatArray | float,
    scan: FloatArray,
) -> FloatArray:
    """Return the edges, with shape ``(candidates, 2, STARTS)``. An open end stays at 0 or ``inf``."""
    shape = (len(candidates), 2, STARTS)
    edges = np.broadcast_to([[0.0], [np.inf]], shape).copy()
    closed = np.array([(True, c.has_upper_edge) for c in candidates], bool).reshape(-1, 2, 1)
    which, side, start = np.nonzero(np.broadcast_to(closed, shape))
    if not which.size:
        return edges
    rows = epsilon[[candidates[k].row for k in which]]
    far_ends = np.array([[c.last * SPACING, c.first / SPACING] for c in candidates])

    def holds(sigma: FloatArray, at: Indices) -> BoolArray:
        return test(sigma, rows[at], start[at], time)

    edges[which, side, start] = locate(
        holds,
        guess=np.broadcast_to(guess, shape)[which, side, start],
        stride=np.broadcast_to(stride, shape)[which, side, start],
        inner_limit=far_ends[which, side],
        outer_limit=scan[[0, -1]][side],
        repeats=STARTS,
    )
    return edges


def _summary(before: FloatArray, after: FloatArray) -> tuple[float, float, float]:
    """Return one edge's mean over the starts, its standard error, and its clear move as a share of itself."""
    inside = (after > 0) & (after < np.inf)
    if 2 * inside.sum() <= len(after):
        open_end = np.inf if np.isinf(after).any() else float(after.min())
        return open_end, 0.0, 0.0
    before, after = before[inside], after[inside]
    edge = float(after.mean())
    error = np.hypot(after.std(ddof=1) / len(after) ** 0.5, edge * RESOLUTION / 4)
    was_inside = (before > 0) & (before < np.inf)
    moves = np.where(was_inside, after - before, 0.0) / edge
    clear = abs(moves.mean()) > max(CLEAR_DRIFT, 2 * moves.std(ddof=1) / len(moves) ** 0.5)
    return edge, float(error), float(moves.mean()) if clear else 0.0


def _join(row: list[FloatArray], summary: FloatArray) -> None:
    """Add an interval's summary to its row. A gap that longer runs closed leaves one interval."""
    if not row or summary[0, 0] > row[-1][0, 1]:
        row.append(summary)
    elif summary[0, 1] > row[-1][0, 1]:
        row[-1][:, 1] = summary[:, 1]
