"""Trial points by scatter search (Glover 1998), and the filters that pick starts among them (Ugray et al. 2007)."""

import itertools
import math
from collections.abc import Iterator

import attrs
import numpy as np

from ...arrays import Matrix, Vector, norm
from .stream import Stream

SAMPLE = 100  # stratified points in each round
ELITE = 5  # of the reference set; as many again are chosen for their distance from those
COMBINING_ROUNDS = 3


class ScatterSearch:
    """Iterating yields the points, and `tell` must follow each with its score."""

    def __init__(self, low: Vector, high: Vector, stream: Stream) -> None:
        self._low = low
        self._high = high
        self._stream = stream
        self._scored: list[tuple[float, Vector]] = []

    def tell(self, x: Vector, score: float) -> None:
        self._scored.append((score, x))

    def __iter__(self) -> Iterator[Vector]:
        yield (self._low + self._high) / 2
        while True:
            yield from self._stratified()
            for _ in range(COMBINING_ROUNDS):
                for first, second in itertools.combinations(self._reference_set(), 2):
                    shares = 2 * self._stream.uniform(first.size) - 0.5  # between the two, or half as far beyond
                    yield (first + shares * (second - first)).clip(self._low, self._high)

    def _stratified(self) -> Matrix:
        strata = np.column_stack([self._stream.permutation(SAMPLE) for _ in self._low])
        shares = (strata + self._stream.by_columns(*strata.shape)) / SAMPLE
        return self._low + (self._high - self._low) * shares

    def _reference_set(self) -> list[Vector]:
        self._scored = sorted(self._scored, key=lambda pair: pair[0])[: SAMPLE // 2]
        points = np.array([x for _, x in self._scored])
        chosen = list(points[:ELITE])
        for _ in range(ELITE):
            distances = np.min([np.linalg.norm(points - x, axis=1) for x in chosen], axis=0)
            chosen.append(points[distances.argmax()])
        return chosen


@attrs.define
class _Basin:
    centre: Vector
    radius: float
    waited: int = 0  # successive trial points inside it


@attrs.define
class StartFilter:
    """A start must lie outside every known basin, and score below a threshold. Both tests ease when they keep
    failing.
    """

    distance_factor: float
    radius_factor: float
    threshold_factor: float
    longest_wait: float
    threshold: float = math.inf
    _waited: int = 0
    _basins: list[_Basin] = attrs.field(factory=list)

    def add_basin(self, start: Vector, solution: Vector) -> None:
        """`solution` is the very same array for every start that led to it."""
        radius = norm(start - solution)
        for basin in self._basins:
            if basin.centre is solution:
                basin.radius = max(basin.radius, radius)
                return
        self._basins.append(_Basin(solution, radius))

    def admits(self, x: Vector, score: float) -> bool:
        is_outside = True
        for basin in self._basins:
            is_inside = norm(x - basin.centre) <= self.distance_factor * basin.radius
            is_outside &= not is_inside
            basin.waited = basin.waited + 1 if is_inside else 0
            if basin.waited >= self.longest_wait:
                basin.radius *= 1 - self.radius_factor
                basin.waited = 0
        is_low = score < self.threshold
        self._waited = 0 if is_low else self._waited + 1
        if self._waited >= self.longest_wait:
            self.threshold += self.threshold_factor * (1 + abs(self.threshold))
            self._waited = 0
        return is_outside and is_low
