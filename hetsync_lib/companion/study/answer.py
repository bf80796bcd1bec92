"""Put measured edges into plain sentences: does this heterogeneity help?"""

import numpy as np

from ...answers.caveats import TOO_SHORT
from ...answers.effects import LOWER, UPPER, effect
from ...common.ranges import Boundary, Edge, with_error


def verdict(measured: Boundary, epsilon: float) -> list[str]:
    """Compare the range in step at ``epsilon`` with that of identical nodes."""
    if TOO_SHORT in measured.remarks:
        return [f"There is no measured answer. {TOO_SHORT}"]
    before, after = measured.outer_edges(0), measured.outer_edges(epsilon)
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


def _upper(before: Edge, after: Edge) -> str:
    if before.open:
        return f"At strong coupling it hurts: the nodes part above σ = {after}, and identical ones do not."
    if after.open:
        return f"At strong coupling it helps: identical nodes part above σ = {before}, and these do not."
    return (
        f"At strong coupling it {effect(before, after, UPPER)}: identical nodes part above σ = {before}, "
        f"and these above σ = {after}." + _still_moving(before, after)
    )


def _still_moving(before: Edge, after: Edge) -> str:
    moves = [
        f"the {name} by {edge.drift:+.0%}"
        for name, edge in (("first", before), ("second", after))
        if edge.drift
    ]
    if not moves:
        return ""
    return f" Runs four times as long had moved {' and '.join(moves)}, so longer ones may do so again."
