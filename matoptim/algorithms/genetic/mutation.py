"""A child from each parent."""

import math

import numpy as np

from ...arrays import Indices, Matrix
from ..stochastic.stream import Stream
from .population import Generation, Habitat

POWER = 10  # Deep, Singh, Kansal and Mohan (2009)
INTEGER_POWER = 4
LONG_SHARE = 0.6  # of the adaptive mutation's steps


def gaussian(
    parents: Indices, now: Generation, habitat: Habitat, scale: float = 1, shrink: float = 1, *, generations: float
) -> Matrix:
    """The spread falls to (1 - shrink) of its start over this many generations."""
    genes = now.population.genes[parents]
    spread = (scale - shrink * scale * (now.iteration + 1) / generations) * habitat.widths
    return habitat.repaired(genes + spread * habitat.stream.normal(genes.size).reshape(genes.shape))


def resampled(parents: Indices, now: Generation, habitat: Habitat, rate: float = 0.01) -> Matrix:
    """Each gene, with this chance, is drawn anew from the first range; a bit is flipped."""
    genes = now.population.genes[parents]
    is_hit = habitat.stream.by_rows(*genes.shape) < rate
    fresh = 1 - genes if habitat.is_binary else habitat.low + habitat.widths * habitat.stream.by_rows(*genes.shape)
    return habitat.repaired(np.where(is_hit, fresh, genes))


def power(parents: Indices, now: Generation, habitat: Habitat) -> Matrix:
    """Each gene moves a share of the way to one end of its range. Small shares are the likeliest."""
    genes = now.population.genes[parents]
    shares = habitat.stream.by_rows(*genes.shape) ** np.where(habitat.integer, INTEGER_POWER, POWER)
    low = np.minimum(habitat.low, genes)
    high = np.maximum(habitat.high, genes)
    ends = np.where(habitat.stream.by_rows(*genes.shape) < 0.5, low, high)
    return habitat.repaired(genes + shares * (ends - genes))


def _axes(count: int, size: int, stream: Stream) -> Matrix:
    directions = np.zeros((count, size))
    directions[np.arange(count), stream.below(size, count)] = np.where(stream.uniform(count) < 0.5, -1, 1)
    return directions


def along_axes(parents: Indices, now: Generation, habitat: Habitat) -> Matrix:
    genes = now.population.genes[parents]
    return habitat.repaired(genes + now.step * habitat.widths * _axes(len(genes), genes.shape[1], habitat.stream))


def adaptive(parents: Indices, now: Generation, habitat: Habitat) -> Matrix:
    """Feasible children, at the step that has lately worked or at a good share of the range.

    The rule is this package's own. Half of the children move along an axis, which suits separable
    objectives; the others in any direction, or along the difference of two good individuals, which follows a valley.
    """
    stream, everyone = habitat.stream, now.population.genes
    count, size = parents.size, habitat.low.size
    is_long = stream.by_rows(count, 1) < LONG_SHARE
    exponents = stream.by_rows(count, 1)
    lengths = np.where(is_long, 0.5 * 0.05**exponents, 4 * now.step / 16**exponents) * habitat.widths
    anywhere = stream.normal(count * size).reshape(count, size) / math.sqrt(size)
    good = np.argsort(now.scores, kind="stable")[: max(2, len(everyone) // 2)]
    difference = everyone[good[stream.below(good.size, count)]] - everyone[good[stream.below(good.size, count)]]
    stretch = 30 ** stream.by_rows(count, 1)
    moves = np.stack([lengths * _axes(count, size, stream), lengths * anywhere, stretch * difference])
    return habitat.repaired(everyone[parents] + moves[np.maximum(stream.below(4, count) - 1, 0), np.arange(count)])
