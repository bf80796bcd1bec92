"""Helps or hurts: every system of the book, in stability and in closeness."""

from collections.abc import Iterator
from typing import NamedTuple

import networkx as nx

from ...answers.effects import effect
from ...answers.stability import find_boundary
from ...common.ranges import Boundary
from ...systems.models.catalog import lorenz
from ...systems.models.classics import stuart_landau
from ...systems.system import System, decompose_mismatch
from .cases import EXAMPLES
from .evidence import REACH, default_case

#: Our reading of each result. The moves beside them are computed.
REASONS = {
    ("chua_local", "lower"): "U < 0, and the coupling is strong against the drive.",
    ("chua_frequency", "lower"): "The same: an oscillating mode leans on better-damped ones.",
    ("bernoulli", "lower"): "The slope c₁ sets the stable edge. The drive and the wraps set the other.",
    ("bernoulli", "upper"): "The same.",
    ("optoelectronic", "lower"): "The mean adds stability only at a larger ε. The drive is strong.",
    ("optoelectronic", "upper"): "A repeated eigenvalue splits at first order.",
    ("rossler_x", "lower"): "U < 0, but so weak a coupling leaves a wide phase lag.",
    ("rossler_x", "upper"): "U = 0, as the critical mode does not oscillate.",
    ("rossler_y", "lower"): "As for coupling in x.",
    ("lorenz", "lower"): "U > 0, which only the unfrozen theory sees. Weakly coupled, they come to rest.",
    ("stuart_landau", "lower"): "Identical limit cycles need no coupling; different ones slip.",
}


class Row(NamedTuple):
    system: str
    edge: str
    stability: str
    closeness: str
    reason: str


def summary() -> list[Row]:
    """Compare each system at ±ε with identical nodes, at each of its edges."""
    rows: list[Row] = []
    for name, example in EXAMPLES.items():
        case = default_case(name)
        rows += _rows(name, example.title, case.system, REACH[name], "eigenvalue", case.projected)
    chaotic = System(lorenz(), nx.path_graph(5), decompose_mismatch(range(5)).delta)
    cycles = System(stuart_landau(3), nx.path_graph(2), [0.5**0.5, -(0.5**0.5)], "omega")
    rows += _rows("lorenz", "Lorenz", chaotic, 0.1, "lyapunov")
    rows += _rows("stuart_landau", "Stuart–Landau pair", cycles, 0.3, "lyapunov")
    return rows


def _rows(
    name: str, title: str, system: System, size: float, method: str, projected: bool = True
) -> Iterator[Row]:
    sizes = [-size, 0, size]
    stable = find_boundary(system, sizes, method, projected=projected)
    measured = find_boundary(system, sizes, "simulation")
    for side, edge in enumerate(("lower", "upper")):
        if (name, edge) in REASONS:
            label = f"{title}, ε\u00a0=\u00a0∓{size:g}"
            yield Row(label, edge, _cell(stable, side), _cell(measured, side), REASONS[name, edge])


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
    moves = ", ".join(f"{edge.sigma / before.sigma - 1:+.{digits}%}" for edge in after)
    return f"{effects} ({moves})"


def _both_signs(negative: str, positive: str) -> str:
    """Join the effects at −ε and +ε. The sign matters only if one helps and the other hurts."""
    if negative == positive:
        return negative
    clear = {negative, positive} & {"helps", "hurts"}
    if len(clear) == 2:
        return "depends on the sign"
    return f"{clear.pop()}, clearly for one sign only"
