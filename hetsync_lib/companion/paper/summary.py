"""Helps or hurts: every system of the book, in stability and in closeness."""

import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import networkx as nx

from ...answers.effects import UPPER, effect
from ...answers.stability import find_boundary
from ...common.ranges import Boundary
from ...systems.models.catalog import lorenz
from ...systems.models.classics import stuart_landau
from ...systems.system import System, decompose_mismatch
from .cases import EXAMPLES
from .evidence import REACH, default_case

_SLOPE = "The slope c₁ decides which way the stable range moves. "
#: Our reading of each result. The moves beside them are computed.
REASONS = {
    ("chua_local", "lower"): "U < 0, and the coupling is strong enough to hold the nodes close as well.",
    (
        "chua_frequency",
        "lower",
    ): "The weakest mode oscillates, and mixes with modes that are damped more strongly.",
    ("bernoulli", "lower"): _SLOPE
    + "The error comes from the mismatch's forcing, and from jumps when one node wraps past 1 before its neighbours.",
    ("bernoulli", "upper"): "The reasons are the same as at the lower transition.",
    ("optoelectronic", "lower"): _SLOPE + "The forcing is strong, so the error grows quickly.",
    (
        "optoelectronic",
        "upper",
    ): "A repeated eigenvalue splits at first order, and one branch always loses stability.",
    ("rossler_x", "lower"): "The path through the mean outweighs the modes with U < 0, so stability falls. "
    "So weak a coupling also leaves a wide lag between the phases.",
    (
        "rossler_x",
        "upper",
    ): "U = 0, because the critical mode does not oscillate. The forcing causes the small loss in step.",
    ("rossler_y", "lower"): "The reasons are the same as for coupling in x.",
    (
        "lorenz",
        "lower",
    ): "U > 0, which only the unfrozen theory sees. At a weak coupling the nodes come to rest.",
    (
        "stuart_landau",
        "lower",
    ): "Identical limit cycles synchronize at any coupling, but different ones slip, or lag far behind each other.",
}
_SIDES = ("lower", "upper")


class Finding(NamedTuple):
    """One transition of one system, in boundaries with the rows −ε, 0 and +ε.

    ``stable`` holds the linear theories' boundaries, of which the last is the best.
    """

    system: str
    edge: str
    stable: list[Boundary]
    measured: Boundary
    reason: str

    def gains(self, found: Boundary) -> list[float]:
        """Return how far the edge moves outwards at −ε and at +ε, as a share of itself; NaN if there is none."""
        return _gains(found, _SIDES.index(self.edge))


class Row(NamedTuple):
    system: str
    edge: str
    stability: str
    closeness: str
    reason: str


@cache
def findings() -> list[Finding]:
    """Compare each system at ±ε with identical nodes, at each of its transitions."""
    found: list[Finding] = []
    for name, example in EXAMPLES.items():
        found += _findings(name, example.title, default_case(name).system, REACH[name], "eigenvalue")
    chaotic = System(lorenz(), nx.path_graph(5), decompose_mismatch(range(5)).delta)
    cycles = System(stuart_landau(3), nx.path_graph(2), [0.5**0.5, -(0.5**0.5)], "omega")
    found += _findings("lorenz", "Lorenz", chaotic, 0.1, "lyapunov")
    found += _findings("stuart_landau", "Stuart–Landau pair", cycles, 0.3, "lyapunov")
    return found


def summary() -> list[Row]:
    """Put the :func:`findings` into words. A positive percentage widens the range."""
    rows = []
    for system, edge, stable, measured, reason in findings():
        side = _SIDES.index(edge)
        rows.append(Row(system, edge, _cell(stable[-1], side), _cell(measured, side), reason))
    return rows


def _findings(name: str, title: str, system: System, size: float, method: str) -> Iterator[Finding]:
    sizes = [-size, 0, size]
    stable = [find_boundary(system, sizes, method)]
    if method == "eigenvalue":
        stable.append(find_boundary(system, sizes, method, projected=False))
    measured = find_boundary(system, sizes, "simulation")
    for edge in _SIDES:
        if (name, edge) in REASONS:
            yield Finding(f"{title}, ε\u00a0=\u00a0∓{size:g}", edge, stable, measured, REASONS[name, edge])


def _gains(found: Boundary, side: int) -> list[float]:
    negative, identical, positive = found.upper if side == UPPER else found.lower
    outwards = 1 if side == UPPER else -1
    if not 0 < identical < math.inf:
        return [math.nan, math.nan]
    return [outwards * (edge / identical - 1) for edge in (negative, positive)]


def _cell(found: Boundary, side: int) -> str:
    """Say what the mismatch does to one edge, given the rows −ε, 0 and +ε."""
    negative, identical, positive = (found.outer_edges(size) for size in found.epsilon)
    if negative is None or identical is None or positive is None:
        return "hurts: no range is left"
    before, after = identical[side], [negative[side], positive[side]]
    if before.open:
        return "no threshold" if after[1].open else f"hurts: needs σ > {after[1].sigma:.2g}"
    effects = _both_signs(*(effect(before, edge, side) for edge in after))
    if effects == "has no effect":
        return effects
    digits = 0 if found.stderr else 1
    moves = ", ".join(f"{gain:+.{digits}%}" for gain in _gains(found, side))
    return f"{effects} ({moves})"


def _both_signs(negative: str, positive: str) -> str:
    """Join the effects at −ε and +ε. The sign matters only if one helps and the other hurts."""
    if negative == positive:
        return negative
    clear = {negative, positive} & {"helps", "hurts"}
    if len(clear) == 2:
        return "depends on the sign"
    return f"{clear.pop()}, clearly for one sign only"
