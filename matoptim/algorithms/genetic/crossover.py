"""A child from each consecutive pair of parents."""

import numpy as np

from ...arrays import Indices, Matrix
from .population import Generation, Habitat

LAPLACE_SCALE = 0.15  # Deep, Singh, Kansal and Mohan (2009)
LAPLACE_INTEGER_SCALE = 0.35


def _pairs(parents: Indices, now: Generation) -> tuple[Matrix, Matrix]:
    genes = now.population.genes
    return genes[parents[0::2]], genes[parents[1::2]]


def scattered(parents: Indices, now: Generation, habitat: Habitat) -> Matrix:
    first, second = _pairs(parents, now)
    return habitat.repaired(np.where(habitat.stream.by_rows(*first.shape) > 0.5, first, second))


def single_point(parents: Indices, now: Generation, habitat: Habitat) -> Matrix:
    first, second = _pairs(parents, now)
    count, size = first.shape
    cuts = 1 + habitat.stream.below(size - 1, count)
    return habitat.repaired(np.where(np.arange(size) < cuts[:, None], first, second))


def two_point(parents: Indices, now: Generation, habitat: Habitat) -> Matrix:
    first, second = _pairs(parents, now)
    count, size = first.shape
    starts = habitat.stream.below(size, count)
    lengths = 1 + habitat.stream.below(size - 1, count)
    is_swapped = (np.arange(size) - starts[:, None]) % size < lengths[:, None]
    return habitat.repaired(np.where(is_swapped, second, first))


def intermediate(parents: Indices, now: Generation, habitat: Habitat, ratio: float = 1) -> Matrix:
    """With linear constraints the child stays on the line between its parents, which is feasible."""
    first, second = _pairs(parents, now)
    shares = habitat.stream.by_rows(len(first), 1 if habitat.region.has_rows else first.shape[1])
    return habitat.repaired(first + ratio * shares * (second - first))


def arithmetic(parents: Indices, now: Generation, habitat: Habitat) -> Matrix:
    first, second = _pairs(parents, now)
    return habitat.repaired(second + habitat.stream.by_rows(len(first), 1) * (first - second))


def heuristic(parents: Indices, now: Generation, habitat: Habitat, ratio: float = 1.2) -> Matrix:
    first, second = _pairs(parents, now)
    is_first_better = (now.scores[parents[0::2]] < now.scores[parents[1::2]])[:, None]
    better = np.where(is_first_better, first, second)
    worse = np.where(is_first_better, second, first)
    return habitat.repaired(worse + ratio * (better - worse))


def laplace(parents: Indices, now: Generation, habitat: Habitat) -> Matrix:
    first, second = _pairs(parents, now)
    scales = np.where(habitat.integer, LAPLACE_INTEGER_SCALE, LAPLACE_SCALE)
    sizes = -scales * np.log(1 - habitat.stream.by_rows(*first.shape))
    signs = np.sign(habitat.stream.by_rows(*first.shape) - 0.5)
    centres = np.where(habitat.stream.by_rows(*first.shape) > 0.5, first, second)
    return habitat.repaired(centres + signs * sizes * np.abs(first - second))
