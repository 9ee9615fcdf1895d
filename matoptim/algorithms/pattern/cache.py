"""The points that a pattern search has already evaluated."""

import numpy as np

from ...arrays import Vector


class PointCache:
    def __init__(self, size: int) -> None:
        self._points = np.empty((16, size))
        self._count = 0

    def is_new(self, x: Vector, tolerance: float, capacity: int) -> bool:
        """Whether no stored point is within the tolerance. A new point is stored."""
        if (np.abs(self._points[: self._count] - x) <= tolerance).all(axis=1).any():
            return False
        if self._count >= capacity:  # forget the older half
            kept = capacity // 2
            self._points[:kept] = self._points[self._count - kept : self._count].copy()
            self._count = kept
        if self._count == len(self._points):
            self._points = np.vstack([self._points, np.empty_like(self._points)])
        if capacity:
            self._points[self._count] = x
            self._count += 1
        return True
