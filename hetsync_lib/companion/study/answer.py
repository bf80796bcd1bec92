"""Put measured edges into plain sentences: does this heterogeneity help?"""

import numpy as np

from ...answers.caveats import NARROW, TOO_SHORT, failed_controls, unreliable_ranges
from ...answers.effects import LOWER, UPPER, effect
from ...common.ranges import Boundary, Edge, Intervals, describe, with_error


def verdict(measured: Boundary, epsilon: float) -> list[str]:
    """Compare the range in step at ``epsilon`` with that of identical nodes."""
    if TOO_SHORT in measured.remarks:
        return [f"There is no measured answer. {TOO_SHORT}"]
    if measured.edges(0) and measured.edges(epsilon):
        after = main_range(measured, epsilon)
        before = max(measured.edges(0), key=lambda pair: _overlap(measured, pair, after))
        sentences = failed_controls(measured) or [_lower(measured, before[0], after[0])]
        sentences += unreliable_ranges(measured)
        sentences.append(_upper(measured, epsilon, before[1], after[1]))
        for size, who in ((0, "identical"), (epsilon, "the mismatched")):
            if len(measured.edges(size)) > 1:
                sentences.append(
                    f"The range has gaps: {who} nodes are in step only for {_in_step(measured, size)}. "
                    "The comparison above is of the widest part."
                )
        sentences.append(NARROW)
    else:
        sentences = [_one_sided(measured, epsilon), *failed_controls(measured), *unreliable_ranges(measured)]
    rest = [_rest(measured, 0, "Identical nodes"), _rest(measured, epsilon, "The mismatched nodes")]
    return [*sentences, *filter(None, rest)]


def main_range(measured: Boundary, epsilon: float) -> tuple[Edge, Edge]:
    """Return the widest of one row's ranges, by the ratio of its ends within the scan."""
    return max(measured.edges(epsilon), key=lambda pair: _overlap(measured, pair, pair))


def close_but_unstable(measured: Boundary, stable: Intervals) -> list[str]:
    """Warn where identical nodes count as in step well outside the couplings at which they are ``stable``."""
    if not (edges := measured.outer_edges(0)):
        return []
    where = "at every coupling scanned"
    if stable:
        lowest, highest = stable[0][0], stable[-1][1]
        strongest = min(edges[1].sigma, measured.scanned[1] if measured.scanned else np.inf)
        if edges[0].sigma >= 0.9 * lowest and strongest <= 1.1 * highest:
            return []
        is_threshold = stable == [(lowest, np.inf)]
        where = (
            f"below about σ = {lowest:.3g}"
            if is_threshold
            else f"except for about {describe(stable, 'σ', 3)}"
        )
    return [
        f"Identical nodes are linearly unstable {where}. Where they count as in step there, they stay close without "
        "becoming equal, part more slowly than the runs could see, or were made exactly equal by rounding."
    ]


def step_check(moved: list[tuple[float, float, float]]) -> str:
    """Say what runs at half the step made of the edges, given the (ε, σ, margin) of those that moved."""
    if not moved:
        return "Runs with half the time step confirm every threshold, to within 2% or the scatter between its starts."
    edges = [
        f"σ = {sigma:.3g} {'with' if epsilon else 'without'} the mismatch by over {margin:.0%}"
        for epsilon, sigma, margin in moved
    ]
    return (
        f"Do not trust every threshold: runs with half the time step move {', and '.join(edges)}. "
        "Give the model a smaller dt. If that does not settle it, the outcome there depends on the start."
    )


def _overlap(measured: Boundary, first: tuple[Edge, Edge], second: tuple[Edge, Edge]) -> float:
    weakest, strongest = measured.scanned or (1e-300, 1e300)
    return min(first[1].sigma, second[1].sigma, strongest) / max(first[0].sigma, second[0].sigma, weakest)


def _one_sided(measured: Boundary, epsilon: float) -> str:
    identical, mismatched, scan = _in_step(measured, 0), _in_step(measured, epsilon), measured.remarks[0]
    if measured.edges(0):
        return (
            f"This heterogeneity destroys synchrony. Identical nodes are in step for {identical}, and these "
            f"at no coupling scanned. {scan}"
        )
    if measured.edges(epsilon):
        return (
            f"This heterogeneity creates synchrony. These nodes are in step for {mismatched}, and "
            f"identical ones at no coupling scanned. {scan}"
        )
    return f"The nodes are not in step at any coupling, with or without the mismatch. {scan}"


def _lower(measured: Boundary, before: Edge, after: Edge) -> str:
    weakest = f"the weakest coupling scanned{_scan_end(measured, LOWER)}"
    if before.open and after.open:
        return f"With or without the mismatch, the nodes are in step at {weakest}."
    if before.open:
        return (
            f"This heterogeneity hurts. The nodes need σ > {after} to be in step, while identical ones are in step "
            f"at {weakest}."
        )
    if after.open:
        return f"This heterogeneity helps. Identical nodes need σ > {before}, while these are in step at {weakest}."
    outcome = effect(before, after, LOWER)
    amount = ""
    if outcome in ("helps", "hurts"):
        ratio = after.sigma / before.sigma
        error = ratio * np.hypot(after.stderr / after.sigma, before.stderr / before.sigma)
        percent = with_error(100 * abs(ratio - 1), 100 * error)
        amount = f", which is ({percent})% {'less' if outcome == 'helps' else 'more'}"
    return (
        f"This heterogeneity {outcome}. To be in step, identical nodes need σ > {before}, and these "
        f"need σ > {after}{amount}." + _still_moving(before, after)
    )


def _upper(measured: Boundary, epsilon: float, before: Edge, after: Edge) -> str:
    strongest = f"the strongest coupling scanned{_scan_end(measured, UPPER)}"
    if before.open and after.open:
        return f"With or without the mismatch, they are still in step at {strongest}."
    identical = f"identical nodes {_fate(measured, 0, before)} above σ = {before}"
    mismatched = f"the mismatched nodes {_fate(measured, epsilon, after)} above σ = {after}"
    if before.open:
        return f"At strong coupling it hurts: {mismatched}, while identical ones are still in step at {strongest}."
    if after.open:
        return f"At strong coupling it helps: {identical}, while these are still in step at {strongest}."
    outcome = effect(before, after, UPPER)
    return f"At strong coupling it {outcome}: {identical}, and {mismatched}." + _still_moving(before, after)


def _fate(measured: Boundary, epsilon: float, edge: Edge) -> str:
    """Say what the nodes do just above an upper edge."""
    _, above = edge.sides
    stops = any(low < above < high for low, high in _resting(measured, epsilon))
    return "come to rest" if stops else "fall out of step"


def _rest(measured: Boundary, epsilon: float, who: str) -> str:
    if not (resting := _resting(measured, epsilon)):
        return ""
    sentence = f"{who} are at rest for {describe(resting, 'σ', 2)}, to within the scan's step"
    if resting[-1][1] == np.inf:
        sentence += f" and up to the strongest coupling scanned{_scan_end(measured, UPPER)}"
    if resting[0][0] == 0 and not epsilon:
        sentence += ". So a lone one does not oscillate, with these parameters and from this start"
    return f"{sentence}."


def _resting(measured: Boundary, epsilon: float) -> list[tuple[float, float]]:
    return measured.at_rest[measured.row(epsilon)] if measured.at_rest else []


def _in_step(measured: Boundary, epsilon: float) -> str:
    return measured.describe(epsilon).replace("*", "")


def _scan_end(measured: Boundary, side: int) -> str:
    return f", σ = {measured.scanned[side]:.3g}" if measured.scanned else ""


def _still_moving(before: Edge, after: Edge) -> str:
    moves = [
        f"the {name} threshold was still {'rising' if edge.drift > 0 else 'falling'} by {abs(edge.drift):.0%}"
        for name, edge in (("first", before), ("second", after))
        if edge.drift
    ]
    return f" As the runs were made four times longer, {' and '.join(moves)}." if moves else ""
