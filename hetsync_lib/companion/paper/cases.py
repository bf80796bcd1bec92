"""The paper's examples: each a system and the grid on which a chapter sweeps it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import Any

import networkx as nx

from ...common.checks import one_of, whole
from ...systems.models import catalog
from ...systems.models.model import Model
from ...systems.system import System
from ..study.case import Case
from ..study.parameters import parse_delta, parse_network, unset


@dataclass(frozen=True)
class Example:
    """What defines one of the paper's examples. The δ are as printed; the networks are reconstructed."""

    notebook: str
    title: str
    model: Callable[[], Model]
    mismatch: str
    edges: list[tuple[int, int]]
    delta: tuple[float, ...]
    epsilon_max: float
    #: The paper draws Fig. 7 from the full matrix, and the others from the projected one.
    projected: bool = True


def _complete_without(nodes: int, missing: list[tuple[int, int]]) -> list[tuple[int, int]]:
    return [edge for edge in nx.complete_graph(range(1, nodes + 1)).edges if edge not in missing]


_SIX = (-0.067, -0.518, -0.358, 0.712, 0.294, -0.062)
_on_a_path_of_six = partial(Example, mismatch="frequency", edges=list(pairwise(range(1, 7))), delta=_SIX)
EXAMPLES = {
    "chua_local": Example(
        notebook="01_local_mismatches",
        title="Chua, mismatch in κ",
        model=catalog.chua,
        mismatch="kappa",
        edges=[(1, 3), (2, 3)],
        delta=(-0.6534, 0.7507, -0.0973),
        epsilon_max=4.0,
    ),
    "chua_frequency": _on_a_path_of_six(
        notebook="02_frequency_mismatches",
        title="Chua, frequency mismatch",
        model=partial(catalog.chua, kappa=-1 / 0.056),
        epsilon_max=0.3,
    ),
    "bernoulli": Example(
        notebook="03_bernoulli_maps",
        title="Bernoulli maps",
        model=catalog.bernoulli,
        mismatch="frequency",
        edges=_complete_without(9, list(pairwise(range(1, 10)))),
        delta=(0.1568, -0.0869, -0.6469, -0.4689, 0.0152, 0.1642, 0.3971, 0.1033, 0.3661),
        epsilon_max=0.3,
    ),
    "optoelectronic": Example(
        notebook="04_optoelectronic_maps",
        title="Opto-electronic maps",
        model=catalog.optoelectronic,
        mismatch="frequency",
        edges=_complete_without(5, [(1, 4)]),
        delta=(-0.5323, -0.5265, 0.1526, 0.5058, 0.4003),
        epsilon_max=0.4,
        projected=False,
    ),
    "rossler_x": _on_a_path_of_six(
        notebook="05_rossler_supplement",
        title="Rössler, coupled in x",
        model=catalog.rossler,
        epsilon_max=0.2,
    ),
    "rossler_y": _on_a_path_of_six(
        notebook="05_rossler_supplement",
        title="Rössler, coupled in y",
        model=partial(catalog.rossler, "y"),
        epsilon_max=0.2,
    ),
}


def paper_case(
    name: str,
    network: Any = None,
    delta: Any = None,
    sigma_min: Any = None,
    sigma_max: Any = None,
    epsilon_max: Any = None,
    resolution: Any = 80,
    duration: Any = None,
    seed: Any = 0,
    read_options: Any = None,
) -> Case:
    """Return one of the paper's examples, with a notebook's parameters applied.

    ``name`` is ``chua_local``, ``chua_frequency``, ``bernoulli``, ``optoelectronic``, ``rossler_x`` or
    ``rossler_y``. An unset ``network`` is the chapter's. An unset ``delta`` is the paper's if it has the
    right length, and a seeded draw otherwise.
    """
    given = dict(locals())
    one_of("case", given.pop("name"), EXAMPLES)
    example = EXAMPLES[name]
    if unset(epsilon_max):
        given["epsilon_max"] = example.epsilon_max
    if unset(network) or str(network) == "paper":
        network = example.edges
    graph = parse_network(network, read_options)
    if unset(delta) or str(delta) == "paper":
        delta = example.delta if len(graph) == len(example.delta) or delta == "paper" else "random"
    pattern = parse_delta(delta, graph, whole("seed", seed))
    case = Case.build(name, System(example.model(), graph, pattern, example.mismatch), given)
    return replace(case, projected=example.projected)
