"""The points that a pattern search has already evaluated.

They are sorted by a weighted sum of their entries. Near points have near sums, so a look-up compares only a few.
"""

from bisect import bisect_left, bisect_right

import numpy as np

from ...arrays import EPS, Vector, max_abs


class PointCache:
    def __init__(self, size: int) -> None:
        # Unrelated weights give the points of a mesh different sums. They add up to 1.
        weights = 2 + np.sin(np.arange(1.0, size + 1) ** 2)
        self._weights = weights / weights.sum()
        self._sums: list[float] = []
        self._points: list[tuple[int, Vector]] = []  # in the same order, each with its turn
        self._turn = 0

    def is_new(self, x: Vector, tolerance: float, capacity: int) -> bool:
        """Whether no stored point is within the tolerance. A new point is stored."""
        total = float(self._weights.dot(x))
        reach = tolerance + 2 * x.size * EPS * (max_abs(x) + tolerance)  # with the rounding of two sums
        near = self._points[bisect_left(self._sums, total - reach) : bisect_right(self._sums, total + reach)]
        for _, point in near:
            if max_abs(point - x) <= tolerance:
                return False
        if len(self._sums) >= capacity:
            self._keep_newest(capacity // 2)
        if capacity:
            place = bisect_left(self._sums, total)
            self._sums.insert(place, total)
            self._points.insert(place, (self._turn, x.copy()))
            self._turn += 1
        return True

    def _keep_newest(self, count: int) -> None:
        kept = [place for place, (turn, _) in enumerate(self._points) if turn >= self._turn - count]
        self._sums = [self._sums[place] for place in kept]
        self._points = [self._points[place] for place in kept]
