"""Look for the best pattern: by trying all placements if they are few, and else by an evolution strategy."""

import math
from collections.abc import Callable, Iterator
from itertools import islice, permutations

import numpy as np
from cmaes import CMA

from ...common.checks import FloatArray
from .spaces import Placements, Space

#: Scores the nodes' values in each row. It takes the arguments of :meth:`Contest.scores`.
Score = Callable[..., FloatArray]
#: At an effort of 1: the random patterns, the searches from the best of them, and the generations of each.
DRAWS, RESTARTS, GENERATIONS = 128, 3, 8
#: The patterns in a generation; the further generations of the best search; and the patterns that are kept.
POPULATION, POLISH, FINALISTS = 32, 24, 16
#: Up to this many nodes every placement is tried, this many at a time.
EXHAUSTIVE, BATCH = 7, 512


class Search:
    """Keeps only the best few patterns, so its memory does not grow with the ``effort``.

    Attributes:
        typical: A random pattern whose score is the median one.
    """

    def __init__(self, space: Space, score: Score, effort: float, seed: int, noisy: bool) -> None:
        self._space, self._score, self._effort = space, score, effort
        self._random, self._nodes = np.random.default_rng([seed, 6]), len(space.low)
        self._best, self._scores = np.empty((0, self._nodes)), np.empty(0)
        self._tries_all = isinstance(space, Placements) and self._nodes <= EXHAUSTIVE
        self._polish = self._scaled(POLISH // 3 if noisy else POLISH)  # noise soon hides what is left to gain
        self.typical = np.empty(0)

    @property
    def patterns(self) -> int:
        """About how many will be scored."""
        if self._tries_all:
            return DRAWS + math.factorial(self._nodes)
        generations = self._scaled(RESTARTS, 0.5) * self._scaled(GENERATIONS, 0.5) + self._polish
        return DRAWS + POPULATION * generations

    def winner(self, hints: FloatArray) -> FloatArray:
        """Return the best values. The ``hints`` are points from which the theory suggests starting."""
        points = np.vstack([self._random.normal(size=(DRAWS, self._nodes)), hints])
        scores = self._try(self._space.values(points))
        self.typical = self._space.values(points[[scores[:DRAWS].argsort(kind="stable")[DRAWS // 2]]])[0]
        if self._tries_all:
            self._try_all()
        else:
            self._evolve(points[scores.argsort(kind="stable")])
        # A short run flatters a slow escape, so the finalists run for longer, twice, and their worse score counts.
        again = np.maximum(*(self._score(self._best, 4, fine=True) for _ in range(2)))
        return self._best[again.argmin()]

    def _try(self, values: FloatArray, length: float = 1, cutoff: float = np.inf) -> FloatArray:
        scores = self._score(values, length, cutoff)
        pool, first = np.unique(np.vstack([values, self._best]), axis=0, return_index=True)
        known = np.append(scores, self._scores)[first]
        kept = known.argsort(kind="stable")[:FINALISTS]
        self._best, self._scores = pool[kept], known[kept]
        return scores

    def _try_all(self) -> None:
        assert isinstance(self._space, Placements)
        placements: Iterator[tuple[float, ...]] = iter(dict.fromkeys(permutations(self._space.parts)))
        while batch := list(islice(placements, BATCH)):
            self._try(np.array(batch), cutoff=1.02 * self._scores[-1])

    def _evolve(self, ranked: FloatArray) -> None:
        """Search briefly from each of the best points, and go on with the search that has come furthest."""
        leader, lead = None, np.inf
        for restart in range(self._scaled(RESTARTS, 0.5)):
            seed = int(self._random.integers(2**32))
            strategy = CMA(ranked[restart % len(ranked)].copy(), 0.5, seed=seed, population_size=POPULATION)
            reached = [self._generation(strategy) for _ in range(self._scaled(GENERATIONS, 0.5))][-1]
            if leader is None or reached < lead:
                leader, lead = strategy, reached
        for _ in range(self._polish):
            self._generation(leader)

    def _generation(self, strategy: CMA) -> float:
        """Take one step, and return the score that a quarter of the patterns beat."""
        points = np.array([strategy.ask() for _ in range(POPULATION)])
        scores = self._try(self._space.values(points))
        # The strategy needs only the order. Among equals the nearest wins, so that it does not wander off.
        order = np.lexsort([np.linalg.norm(points, axis=1), scores])
        strategy.tell([(points[at], rank) for rank, at in enumerate(order)])
        return float(scores[order[POPULATION // 4]])

    def _scaled(self, count: int, power: float = 1) -> int:
        return max(1, round(count * self._effort**power))
