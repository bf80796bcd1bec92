"""Seeded families of networks and mismatches, for claims that are made about every network."""

from collections.abc import Iterable, Iterator
from itertools import islice

import networkx as nx
from numpy.random import Generator, default_rng

from ...systems.network import Network
from ...systems.system import System, random_mismatch
from .cases import EXAMPLES


def _random_networks(generator: Generator, sizes: range, density: tuple[float, float]) -> Iterator[Network]:
    while True:
        graph = nx.gnp_random_graph(int(generator.choice(sizes)), generator.uniform(*density), generator)
        if nx.is_connected(graph):
            yield Network(graph)


def _with_mismatches(example: str, networks: Iterable[Network], generator: Generator) -> list[System]:
    """Put an example's model on each network, with a random δ."""
    model, mismatch = EXAMPLES[example].model(), EXAMPLES[example].mismatch
    return [
        System(model, network, random_mismatch(len(network), int(generator.integers(2**31))), mismatch)
        for network in networks
    ]


def random_systems(example: str, count: int, seed: int = 0) -> list[System]:
    """Return an example's model on connected random graphs of 4 to 10 nodes, with edge probabilities 0.3 to 0.7."""
    generator = default_rng(seed)
    networks = _random_networks(generator, range(4, 11), (0.3, 0.7))
    return _with_mismatches(example, islice(networks, count), generator)


def symmetric_systems(example: str, draws: int, seed: int = 0) -> dict[str, list[System]]:
    """Return an example's model on rings, stars and complete graphs of 4 to 10 nodes, with ``draws`` δ each."""
    generator = default_rng(seed)
    families = {"rings": nx.cycle_graph, "stars": nx.star_graph, "complete graphs": nx.complete_graph}
    return {
        name: _with_mismatches(example, [Network(build(range(n))) for n in range(4, 11)] * draws, generator)
        for name, build in families.items()
    }


def simulated_systems(example: str) -> dict[str, System]:
    """Return the few systems that are worth simulating: ten random graphs, a ring, a star and a complete graph."""
    drawn = {f"random graph {k}": system for k, system in enumerate(random_systems(example, 10, seed=1), 1)}
    shapes = {
        "ring of 8": nx.cycle_graph(8),
        "star of 6": nx.star_graph(5),
        "complete 6": nx.complete_graph(6),
    }
    symmetric = _with_mismatches(example, map(Network, shapes.values()), default_rng(1))
    return drawn | dict(zip(shapes, symmetric, strict=True))


def bernoulli_systems(count: int, seed: int = 0) -> list[System]:
    """Return Bernoulli maps on random nine-node graphs (edge probability 0.7) that can synchronize."""
    generator = default_rng(seed)
    networks = _random_networks(generator, range(9, 10), (0.7, 0.7))
    able = (network for network in networks if network.extremes[1] < 2.999 * network.extremes[0])
    return _with_mismatches("bernoulli", islice(able, count), generator)
