"""Seeded families of networks and mismatches, for claims that are made about every network."""

from collections.abc import Iterator

import networkx as nx
import numpy as np

from ...systems.models.model import Model
from ...systems.network import Network
from ...systems.system import System, random_mismatch
from .cases import EXAMPLES


def _random_networks(
    generator: np.random.Generator, sizes: range, density: tuple[float, float]
) -> Iterator[Network]:
    while True:
        graph = nx.gnp_random_graph(int(generator.choice(sizes)), generator.uniform(*density), generator)
        if nx.is_connected(graph):
            yield Network(graph)


def _with_mismatch(model: Model, network: Network, mismatch: str, generator: np.random.Generator) -> System:
    return System(model, network, random_mismatch(len(network), int(generator.integers(2**31))), mismatch)


def random_systems(example: str, count: int, seed: int = 0) -> list[System]:
    """Return an example's model on connected random graphs of 4 to 10 nodes, with edge probabilities 0.3 to 0.7."""
    chosen, generator = EXAMPLES[example], np.random.default_rng(seed)
    model = chosen.model()
    networks = _random_networks(generator, range(4, 11), (0.3, 0.7))
    return [_with_mismatch(model, next(networks), chosen.mismatch, generator) for _ in range(count)]


def symmetric_systems(example: str, draws: int, seed: int = 0) -> dict[str, list[System]]:
    """Return an example's model on rings, stars and complete graphs of 4 to 10 nodes, with ``draws`` δ each."""
    chosen, generator = EXAMPLES[example], np.random.default_rng(seed)
    model = chosen.model()
    families = {"rings": nx.cycle_graph, "stars": nx.star_graph, "complete graphs": nx.complete_graph}
    networks = {
        name: [Network(build(range(nodes))) for nodes in range(4, 11)] for name, build in families.items()
    }
    return {
        name: [_with_mismatch(model, network, chosen.mismatch, generator) for network in family * draws]
        for name, family in networks.items()
    }


def bernoulli_systems(count: int, seed: int = 0) -> list[System]:
    """Return Bernoulli maps on random nine-node graphs (edge probability 0.7) that can synchronize."""
    model, generator = EXAMPLES["bernoulli"].model(), np.random.default_rng(seed)
    able = (
        n
        for n in _random_networks(generator, range(9, 10), (0.7, 0.7))
        if n.extremes[1] < 2.999 * n.extremes[0]
    )
    return [_with_mismatch(model, next(able), "frequency", generator) for _ in range(count)]
