"""The finder of noisy edges: where a yes-or-no test of a run changes along σ, for many rows at once.

Short runs find the edges roughly. Then each is pinned down from several starting states, first with runs of a
quarter of the length and then with full ones. The starts' scatter gives the standard error, and the move between
the two lengths tells whether the edge has settled.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .checks import BoolArray, FloatArray
from .ranges import Edge
from .scans import runs_of

#: The starting states from which each edge is found.
STARTS = 8
#: Neighbouring points of the first scan are this factor apart.
SPACING = 1.13
#: The length of the first scan's runs, as a share of the full one.
SURVEY = 0.1
#: A move of an edge is reported if it exceeds both this share and two standard errors.
CLEAR_DRIFT = 0.01
#: The search ends, at the latest, when yes and no are this share apart.
RESOLUTION = 0.004
#: An edge is not sharp if its starts put it more than this factor apart.
BLURRED = 2

Indices = NDArray[np.intp]
#: A test of the points (σ, row), each run from the start with that number, for a duration.
Test = Callable[[FloatArray, Indices, Indices, float], BoolArray]


class Candidate(NamedTuple):
    """A run of scanned points that passed the test, and whether a point above it failed.

    Its lower end is always pinned down: at a weak coupling, a short run can end before the nodes have parted.
    """

    row: int
    first: float
    last: float
    has_upper_edge: bool


class Found(NamedTuple):
    """What the search found.

    Attributes:
        rows: Each row's intervals.
        scan: The σ that were scanned.
        partial: The rows in which some starts lost an interval, with the count of those that kept it.
        blurred: The rows with an edge that is not sharp, with the least and the greatest σ that a start gave it.
    """

    rows: list[list[tuple[Edge, Edge]]]
    scan: FloatArray
    partial: list[tuple[int, int]]
    blurred: list[tuple[int, float, float]]


def passing_intervals(
    test: Test,
    scan: FloatArray,
    extensions: int,
    should_part: BoolArray,
    time: float,
    advance: Callable[[int], None] = lambda tenths: None,
    surveyed: int = 1,
) -> Found:
    """Find, in each row, the intervals of σ that pass the ``test`` in runs of that ``time``.

    Args:
        test: What holds inside them.
        scan: Where to look first.
        extensions: How often the scan may be stretched fourfold while a row fails at its end.
        should_part: For each row, whether it must fail without coupling. The scan goes on downwards until it does.
        time: The length of the full runs.
        advance: Is told of each tenth of the work.
        surveyed: From how many starts the scan is made.
    """
    scan, passed, room = survey(test, scan, extensions, should_part, time, surveyed)
    advance(1)
    candidates = [
        Candidate(row, scan[a], scan[b - 1] * (room if b == len(scan) else 1), b < len(scan))
        for row, marks in enumerate(passed)
        for a, b in runs_of(marks)
    ]
    rough = np.reshape([[c.first / SPACING**0.5, c.last * SPACING**0.5] for c in candidates], (-1, 2, 1))
    # A row that must fail somewhere may do so just below the scan, where the survey's one start did not look.
    limits = np.column_stack([scan[0] / np.where(should_part, 4, 1), np.full(len(should_part), scan[-1])])
    early = _refine(test, time / 4, candidates, rough, stride=0.03, limits=limits)
    advance(3)
    guess = np.where((early > 0) & (early < np.inf), early, rough)
    stride = np.maximum(2 * RESOLUTION, scatter(np.log(guess), STARTS))
    final = _refine(test, time, candidates, guess, stride=stride, limits=limits)
    advance(6)

    found = Found([[] for _ in passed], scan, [], [])
    spans: list[tuple[int, Edge, FloatArray]] = []
    for candidate, before, after in zip(candidates, early, final, strict=True):
        kept = after[0] < after[1]  # false where a start lost the interval
        if not kept.all() and (2 * kept.sum() > STARTS or (surveyed > 1 and kept.any())):
            found.partial.append((candidate.row, int(kept.sum())))
        if 2 * kept.sum() > STARTS:
            lower, upper = (_mean_edge(before[side, kept], after[side, kept]) for side in (0, 1))
            _join(found.rows[candidate.row], lower, upper)
            by_start = np.clip(after[:, kept], scan[0], scan[-1])
            spans += [(candidate.row, lower, by_start[0]), (candidate.row, upper, by_start[1])]
    for row, edge, sigmas in spans:
        # The ends of a gap that longer runs closed are no edges.
        stands = edge.sigma < np.inf and any(edge is end for pair in found.rows[row] for end in pair)
        if stands and sigmas.max() > BLURRED * sigmas.min():
            found.blurred.append((row, sigmas.min(), sigmas.max()))
    return found


def with_room(found: Found) -> Found:
    """Lengthen the scan past a lower edge that long runs have moved up to its end, so that :func:`gaps` looks there."""
    highest = max((row[-1][0].sigma for row in found.rows if row and row[-1][1].open), default=0.0)
    if highest * SPACING**2 < found.scan[-1]:
        return found
    return found._replace(scan=np.append(found.scan, 1.6 * highest))


def gaps(test: Test, found: Found, time: float) -> list[tuple[int, float]]:
    """Return the (row, σ) well inside the intervals at which two full runs fail. The scan's runs were short."""
    points = []
    for row, intervals in enumerate(found.rows):
        for lower, upper in intervals:
            # Shorter runs put an edge where it came from. Its scatter is not allowed for: a gap can be the cause.
            low = max(SPACING * lower.sigma * (1 - min(lower.drift, 0)), found.scan[0])
            high = min(upper.sigma / (1 + max(upper.drift, 0)) / SPACING, found.scan[-1])
            if high > SPACING * low:
                points += [(row, sigma) for sigma in np.geomspace(low, high, 16 if high > 10 * low else 8)]
    for start in range(2):
        if points:
            rows, sigmas = map(np.array, zip(*points, strict=True))
            passed = test(sigmas, rows, np.full(len(rows), start), time)
            points = [point for point, holds in zip(points, passed, strict=True) if not holds]
    return points


def scatter(values: FloatArray, repeats: int) -> FloatArray:
    """Return, for each value, the standard deviation of the finite ones in its group of ``repeats``."""
    groups = np.ma.masked_invalid(values.reshape(-1, repeats))
    return np.repeat(groups.std(axis=1).filled(0.0), repeats).reshape(values.shape)


def locate(
    holds: Callable[[FloatArray, Indices], BoolArray],
    guess: FloatArray,
    stride: FloatArray,
    inner_limit: FloatArray,
    outer_limit: FloatArray,
    repeats: int,
) -> FloatArray:
    """Walk from each ``guess`` in doubling strides until the answer flips, and then bisect.

    Args:
        holds: The test, given σ and the positions of the edges that it is asked for.
        guess: Where each edge is thought to be.
        stride: The first stride, as a share of σ.
        inner_limit: How far to walk in search of a yes. An edge without one is NaN.
        outer_limit: How far to walk in search of a no. An edge without one is 0 or ``inf``.
        repeats: How many entries in a row seek the same edge. Each is pinned down no closer than they scatter,
            which adds 4% at most to the standard error of their mean.
    """
    trial, inner, outer = np.log([guess, inner_limit, outer_limit])
    inward, lowest, highest = np.sign(inner - outer), np.minimum(inner, outer), np.maximum(inner, outer)
    trial = np.clip(trial, lowest, highest)
    yes, no = np.full((2, len(trial)), np.nan)
    active = np.arange(len(trial))
    while active.size:
        answer = holds(np.exp(trial[active]), active)
        yes[active[answer]], no[active[~answer]] = trial[active[answer]], trial[active[~answer]]
        bracketed = ~np.isnan(yes - no)
        walk = np.where(np.isnan(no), yes - inward * stride, no + inward * stride)
        following = np.where(bracketed, (yes + no) / 2, np.clip(walk, lowest, highest))
        close_enough = np.maximum(RESOLUTION, scatter((yes + no) / 2, repeats))
        done = np.where(bracketed, np.abs(yes - no) <= close_enough, following == trial)
        active, trial, stride = np.flatnonzero(~done), following, 2 * stride
    beyond = np.where(inward > 0, 0.0, np.inf)
    return np.where(np.isnan(no), beyond, np.exp((yes + no) / 2))


def over_grid(test: Test, sigma: FloatArray, rows: Indices, time: float, starts: int = 1) -> BoolArray:
    """Tell for each of the ``rows`` and each σ whether the test holds, from any of the first ``starts``."""
    row, column, start = np.indices((len(rows), len(sigma), starts)).reshape(3, -1)
    passed = test(sigma[column], rows[row], start, time)
    return passed.reshape(len(rows), len(sigma), starts).max(axis=2)


def marked(test: Test, scan: FloatArray, rows: int, full_time: float) -> BoolArray:
    """Tell where in the scan the test holds, by short runs and, on both sides of each change, by full ones."""
    marks = over_grid(test, scan, np.arange(rows), SURVEY * full_time)
    sure = np.zeros_like(marks)
    while True:
        changes = np.pad(marks[:, 1:] != marks[:, :-1], [(0, 0), (1, 1)])
        row, column = np.nonzero((changes[:, 1:] | changes[:, :-1]) & ~sure)
        if not row.size:
            return marks
        marks[row, column] = test(scan[column], row, np.zeros_like(row), full_time)
        sure[row, column] = True


def survey(
    test: Test, scan: FloatArray, extensions: int, should_part: BoolArray, full_time: float, starts: int = 1
) -> tuple[FloatArray, BoolArray, float]:
    """Test a scan of σ in every row. Where a weaker coupling may still do, or a stronger one still help, go on.

    Also return the factor by which longer runs, which may need more coupling, can go beyond the scan.
    """

    def in_every_row(sigma: FloatArray) -> BoolArray:
        return over_grid(test, sigma, np.arange(len(should_part)), SURVEY * full_time, starts)

    passed = in_every_row(scan)
    for _ in range(4):
        if not (rows := np.flatnonzero(passed[:, 0] & should_part)).size:
            break
        uncoupled, weakest = over_grid(test, np.array([0, scan[0] * 2]), rows, full_time).T
        if not (weakest & ~uncoupled).any():
            break
        weaker = scan[0] * np.geomspace(1 / 16, 1, 17)[:-1]
        scan, passed = np.append(weaker, scan), np.hstack([in_every_row(weaker), passed])
    for left in range(extensions, 0, -1):
        if passed[:, -1].all():
            return scan, passed, 4.0**left
        further = scan[-1] * np.geomspace(1, 4, 9)[1:]
        try:
            more = in_every_row(further)
        except ValueError:  # too stiff for any step
            break
        scan, passed = np.append(scan, further), np.hstack([passed, more])
    return scan, passed, 1.0


def _refine(
    test: Test,
    time: float,
    candidates: list[Candidate],
    guess: FloatArray,
    stride: FloatArray | float,
    limits: FloatArray,
) -> FloatArray:
    """Return the edges, with shape ``(candidates, 2, STARTS)``. One beyond its row's ``limits`` is 0 or ``inf``."""
    shape = (len(candidates), 2, STARTS)
    edges = np.broadcast_to([[0.0], [np.inf]], shape).copy()
    closed = np.array([(True, c.has_upper_edge) for c in candidates], bool).reshape(-1, 2, 1)
    which, side, start = np.nonzero(np.broadcast_to(closed, shape))
    if not which.size:
        return edges
    rows = np.array([candidates[k].row for k in which])
    far_ends = np.array([[c.last * SPACING, c.first / SPACING] for c in candidates])

    def holds(sigma: FloatArray, at: Indices) -> BoolArray:
        return test(sigma, rows[at], start[at], time)

    edges[which, side, start] = locate(
        holds,
        guess=np.broadcast_to(guess, shape)[which, side, start],
        stride=np.broadcast_to(stride, shape)[which, side, start],
        inner_limit=far_ends[which, side],
        outer_limit=limits[rows, side],
        repeats=STARTS,
    )
    return edges


def _mean_edge(before: FloatArray, after: FloatArray) -> Edge:
    """Return one edge's mean over the starts, its standard error, and its clear move as a share of itself."""
    inside = (after > 0) & (after < np.inf)
    if 2 * inside.sum() <= len(after):
        return Edge(np.inf if np.isinf(after).any() else float(after.min()))
    before, after = before[inside], after[inside]
    edge = float(after.mean())
    error = np.hypot(after.std(ddof=1) / len(after) ** 0.5, edge * RESOLUTION / 4)
    was_inside = (before > 0) & (before < np.inf)
    moves = np.where(was_inside, after - before, 0.0) / edge
    clear = abs(moves.mean()) > max(CLEAR_DRIFT, 2 * moves.std(ddof=1) / len(moves) ** 0.5)
    return Edge(edge, float(error), float(moves.mean()) if clear else 0.0)


def _join(row: list[tuple[Edge, Edge]], lower: Edge, upper: Edge) -> None:
    """Add an interval to its row. A gap that longer runs closed leaves one interval."""
    if not row or lower.sigma > row[-1][1].sigma:
        row.append((lower, upper))
    elif upper.sigma > row[-1][1].sigma:
        row[-1] = (row[-1][0], upper)
