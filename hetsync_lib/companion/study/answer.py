"""Put measured edges into plain sentences: does this heterogeneity help?"""

from typing import NamedTuple

import numpy as np

from ...common.ranges import Boundary, with_error
from ...measure.edges import TOO_SHORT


class Edge(NamedTuple):
    """One end of the range in step, with its standard error and its last clear move."""

    sigma: float
    stderr: float
    drift: float

    @property
    def open(self) -> bool:
        """Whether the range runs on beyond the scan."""
        return not 0 < self.sigma < np.inf

    @property
    def doubt(self) -> float:
        """How far the edge may be off: two standard errors, or as far again as it has just moved."""
        return 0.0 if self.open else max(2 * self.stderr, abs(self.drift) * self.sigma)

    def __str__(self) -> str:
        return with_error(self.sigma, self.stderr)


def outer_edges(measured: Boundary, epsilon: float) -> tuple[Edge, Edge] | None:
    """Return the lowest and the highest edge of one row, or ``None`` if nothing is in step."""
    row = measured.row(epsilon)
    if not measured.intervals[row] or measured.stderr is None or measured.drift is None:
        return None
    parts = (measured.intervals[row], measured.stderr[row], measured.drift[row])
    return Edge(*(part[0][0] for part in parts)), Edge(*(part[-1][1] for part in parts))


def verdict(measured: Boundary, epsilon: float) -> list[str]:
    """Compare the range in step at ``epsilon`` with that of identical nodes."""
    if TOO_SHORT in measured.remarks:
        return [f"There is no measured answer. {TOO_SHORT}"]
    before, after = outer_edges(measured, 0), outer_edges(measured, epsilon)
    identical, mismatched = (measured.describe(size).replace("*", "") for size in (0, epsilon))
    if before is None and after is None:
        return [
            f"The nodes are not in step at any coupling, with or without the mismatch. {measured.remarks[0]}"
        ]
    if after is None:
        return [
            f"This heterogeneity destroys synchrony. Identical nodes are in step for {identical}, and these for no σ. "
            + measured.remarks[0]
        ]
    if before is None:
        return [
            f"This heterogeneity creates synchrony. These nodes are in step for {mismatched}, and "
            "identical ones for no σ."
        ]
    sentences = [_lower(before[0], after[0])]
    if not (before[1].open and after[1].open):
        sentences.append(_upper(before[1], after[1]))
    if len(measured.intervals[measured.row(epsilon)]) > 1:
        sentences.append(f"The range has gaps: the nodes are in step only for {mismatched}.")
    return sentences


def _lower(before: Edge, after: Edge) -> str:
    if before.open and after.open:
        return "The nodes are in step at the weakest coupling scanned, with or without the mismatch."
    if before.open:
        return (
            f"This heterogeneity hurts. The nodes need σ > {after} to be in step; identical ones need "
            "next to no coupling."
        )
    if after.open:
        return (
            "This heterogeneity helps. The nodes need next to no coupling to be in step; identical ones, "
            f"σ > {before}."
        )
    outcome = effect(before, after, good=-1)
    amount = ""
    if outcome in ("helps", "hurts"):
        share = 100 * abs(after.sigma / before.sigma - 1)
        error = (
            100
            * after.sigma
            / before.sigma
            * np.hypot(after.stderr / after.sigma, before.stderr / before.sigma)
        )
        amount = f", which is ({with_error(share, error)})% {'less' if outcome == 'helps' else 'more'}"
    return (
        f"This heterogeneity {outcome}. To be in step, identical nodes need σ > {before}, and these "
        f"need σ > {after}{amount}." + _still_moving(before, after)
    )


def _upper(before: Edge, after: Edge) -> str:
    if before.open:
        return f"At strong coupling it hurts: the nodes part above σ = {after}, and identical ones do not."
    if after.open:
        return f"At strong coupling it helps: identical nodes part above σ = {before}, and these do not."
    return (
        f"At strong coupling it {effect(before, after, good=+1)}: identical nodes part above σ = {before}, "
        f"and these above σ = {after}." + _still_moving(before, after)
    )


def effect(before: Edge, after: Edge, good: int) -> str:
    """Judge an edge's move, given the sign of a ``good`` one. A move within the edges' doubt is not called."""
    gain = good * (after.sigma - before.sigma)
    if abs(gain) <= np.hypot(before.doubt, after.doubt):
        return "has no clear effect"
    return "helps" if gain > 0 else "hurts"


def _still_moving(before: Edge, after: Edge) -> str:
    moves = [
        f"the {name} by {edge.drift:+.0%}"
        for name, edge in (("first", before), ("second", after))
        if edge.drift
    ]
    if not moves:
        return ""
    return f" Runs four times as long had moved {' and '.join(moves)}, so longer ones may do so again."
