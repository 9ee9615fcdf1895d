"""From scores to the expected number of children, and from that to the parents."""

import math

import numpy as np

from ...arrays import EPS, Indices, Vector
from ..stochastic.stream import Stream


def _summing_to(count: int, weights: Vector) -> Vector:
    total = weights.sum()
    return count * weights / total if 0 < total < math.inf else np.full(weights.size, count / weights.size)


def _advantage(scores: Vector) -> Vector:
    """How far each score is below the worst finite one."""
    is_finite = np.isfinite(scores)
    return np.where(is_finite, scores[is_finite].max(initial=-math.inf) - scores, 0)


def by_rank(scores: Vector, count: int) -> Vector:
    weights = np.empty(scores.size)
    weights[np.argsort(scores, kind="stable")] = 1 / np.sqrt(np.arange(1, scores.size + 1))
    return _summing_to(count, weights)


def in_proportion(scores: Vector, count: int) -> Vector:
    return _summing_to(count, _advantage(scores))


def top_share(scores: Vector, count: int, quantity: float = 0.4) -> Vector:
    """`quantity` is a share of the population, or from 1 on a number of individuals."""
    chosen = max(1, round(quantity * scores.size if quantity < 1 else quantity))
    weights = np.zeros(scores.size)
    weights[np.argsort(scores, kind="stable")[:chosen]] = 1
    return _summing_to(count, weights)


def shifted_linearly(scores: Vector, count: int, rate: float = 2) -> Vector:
    """The best gets `rate` times the mean, or as near to that as leaves none negative."""
    lead = _advantage(scores)
    lead = lead - lead.mean()
    if not lead.max() > 0:
        return _summing_to(count, np.ones(scores.size))
    slope = min((rate - 1) / lead.max(), -1 / lead.min())
    return _summing_to(count, np.maximum(1 + slope * lead, 0))


def _on_wheel(expectation: Vector, places: Vector) -> Indices:
    wheel = np.cumsum(expectation) / expectation.sum()
    return np.minimum(np.searchsorted(wheel, places, side="right"), expectation.size - 1)


def stochastic_universal(expectation: Vector, count: int, stream: Stream) -> Indices:
    """Baker (1987): evenly spaced pointers, from one draw."""
    return _on_wheel(expectation, (stream.one() + np.arange(count)) / count)


def roulette(expectation: Vector, count: int, stream: Stream) -> Indices:
    return _on_wheel(expectation, stream.uniform(count))


def remainder(expectation: Vector, count: int, stream: Stream) -> Indices:
    fractions, wholes = np.modf(expectation)
    certain = np.repeat(np.arange(expectation.size), wholes.astype(np.intp))[:count]
    return np.concatenate([certain, roulette(fractions + EPS, count - certain.size, stream)])


def at_random(expectation: Vector, count: int, stream: Stream) -> Indices:
    return stream.below(expectation.size, count)


def tournament(expectation: Vector, count: int, stream: Stream, size: float = 4) -> Indices:
    players = max(1, round(size))
    rounds = stream.below(expectation.size, count * players).reshape(players, count).T
    winners: Indices = rounds[np.arange(count), expectation[rounds].argmax(axis=1)]
    return winners
