"""The networks and δ that the book's explorer offers, each with its theory worked out in advance."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..network import Network
from ..stability import Boundary, boundary
from ..study.case import Case
from ..study.parameters import parse_network
from ..system import System, random_mismatch
from ..theory.design import transitions
from .theory import QUICK_METHODS, quick_theory

#: How many networks are offered beside the chapter's, and how many δ on each.
OTHER_NETWORKS, PATTERNS = 2, 3
#: A larger network is offered only as the chapter has it, since its theory takes too long.
SMALL = 10
#: How far past a chapter's ranges of ε and σ, and past its duration, the reader can go.
EPSILON_REACH, REACH = 1.25, 10


def offers(case: Case, boundaries: Mapping[str, Boundary]) -> list[dict[str, Any]]:
    """Return each network with its patterns, the chapter's own coming first."""
    model, nodes = case.system.model, len(case.system.network)
    found = []
    for label, network in {f"This chapter's, {nodes} nodes": case.system.network, **_others(case)}.items():
        own = network is case.system.network
        deltas = {"This chapter's": case.system.delta} if len(network) == nodes else {}
        while len(deltas) < PATTERNS and len(network) <= SMALL:
            deltas[f"Random draw {len(deltas) + 1}"] = random_mismatch(len(network), len(deltas) + 1)
        systems = [System(model, network, delta, case.system.mismatch) for delta in deltas.values()]
        loose = {"epsilon_max": 1e-3, "resolution": 2, "seed": 0}
        framed = case if own else Case.build(case.name, systems[0], loose)
        patterns = [
            {
                "label": name,
                **_pattern(replace(case, system=system), boundaries if own and not index else None),
            }
            for index, (name, system) in enumerate(zip(deltas, systems, strict=True))
        ]
        found.append(
            {
                "label": label,
                "graph": graph_data(network),
                "bound": network.eigenvalue_bound,
                "sigma": [framed.sigma_min, framed.sigma_max],
                "sigmaLimit": REACH * framed.sigma_max,
                "patterns": patterns,
            }
        )
    return found


def graph_data(network: Network) -> dict[str, list[float]]:
    """Return the adjacency matrix by rows, as the integrator reads it."""
    matrix = network.adjacency
    return {
        "starts": matrix.indptr.tolist(),
        "neighbours": matrix.indices.tolist(),
        "weights": matrix.data.tolist(),
    }


def _others(case: Case) -> dict[str, Network]:
    """Pick small networks that have a transition, and spectra unlike each other's."""
    first = case.system.network
    size = len(first) if len(first) <= SMALL else 6
    found: dict[str, Network] = {}
    for name in (f"ring:{size}", f"complete:{size}", f"random:{size}", "ring:5", "complete:4"):
        network = parse_network(name)
        rivals = [other for other in (first, *found.values()) if len(other) == len(network)]
        new = not any(np.allclose(other.eigenvalues, network.eigenvalues) for other in rivals)
        if new and len(found) < OTHER_NETWORKS and transitions(case.system.model, network):
            found[f"{name.split(':')[0].title()}, {len(network)} nodes"] = network
    return found


def _pattern(case: Case, known: Mapping[str, Boundary] | None) -> dict[str, Any]:
    """Work out the theory over all the ε that the reader can reach, which keep every frequency positive.

    Only the chapter's own system has ``known`` boundaries.
    """
    low, high = case.system.epsilon_limits
    reach = float(f"{min(EPSILON_REACH * case.epsilon_max, 0.99 * min(-low, high)):.3g}")
    if known is not None:
        reach = case.epsilon_max if len(case.system.network) > SMALL else max(reach, case.epsilon_max)
        known = {m: _widened(case.system, b, reach) if m in QUICK_METHODS else b for m, b in known.items()}
    theory = quick_theory(replace(case, epsilon_max=reach), known or {})
    return {
        "delta": case.system.delta.tolist(),
        "epsilonLimit": reach,
        "sentences": theory.sentences,
        "contours": {method: list(_curves(found)) for method, found in theory.boundaries.items()},
    }


def _widened(system: System, inner: Boundary, reach: float) -> Boundary:
    if reach <= inner.epsilon.max():
        return inner
    beyond = np.linspace(inner.epsilon.max(), reach, 4)[1:]
    outer = boundary(system, np.concatenate([-beyond[::-1], beyond]), inner.method)
    rows = np.concatenate([outer.epsilon[:3], inner.epsilon, outer.epsilon[3:]])
    return Boundary(rows, outer.intervals[:3] + inner.intervals + outer.intervals[3:], inner.method)


def _curves(found: Boundary) -> Iterator[list[list[float] | None]]:
    """Yield each edge as points (σ, ε), with ``None`` in the rows where it is absent."""
    rows = [np.ravel(intervals) for intervals in found.intervals]
    for index in range(max(map(len, rows))):
        edge = [row[index] if index < len(row) else np.nan for row in rows]
        points = zip(edge, found.epsilon, strict=True)
        yield [[float(f"{s:.5g}"), float(f"{e:.5g}")] if 0 < s < np.inf else None for s, e in points]
