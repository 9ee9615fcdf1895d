"""When the random searches give up, and how they rank an undefined value."""

import math
import time
from collections import deque

import attrs
import numpy as np

from ...arrays import Vector
from ..common.polyhedron import Polyhedron
from ..common.progress import AnyProgress, Limits, Stop


def nan_last(values: Vector) -> Vector:
    return np.where(np.isnan(values), math.inf, values)


@attrs.frozen
class Patience:
    limits: Limits
    stall_iterations: float
    tolerance: float  # on the change of the best value over that many iterations
    target: float = -math.inf
    deadline: float = math.inf  # on the monotonic clock
    stall_seconds: float = math.inf


class Record:
    """The latest best values, and when the best last fell."""

    def __init__(self) -> None:
        self._bests: deque[float] = deque()
        self.stalled = 0  # iterations
        self._improved_at = time.monotonic()

    def add(self, best: float, span: float) -> None:
        """Keep the values of this iteration and the `span` before it."""
        if self._bests and not best < self._bests[-1]:
            self.stalled += 1
        else:
            self.stalled = 0
            self._improved_at = time.monotonic()
        self._bests.append(best)
        while len(self._bests) > span + 1:
            self._bests.popleft()

    @property
    def fall(self) -> float:
        """From the oldest value that is kept to the newest."""
        oldest, newest = self._bests[0], self._bests[-1]
        return 0.0 if oldest == newest else abs(oldest - newest)

    @property
    def changes(self) -> Vector:
        return np.nan_to_num(np.abs(np.diff(np.array(self._bests))), nan=0.0, posinf=math.inf)

    def is_stalled_too_long(self, patience: Patience) -> bool:
        return time.monotonic() - self._improved_at > patience.stall_seconds


def why_give_up(now: AnyProgress, record: Record, patience: Patience) -> Stop | None:
    """Every test but the one on the change in the best value."""
    if stop := patience.limits.reached(now.iteration, now.evaluations):
        return stop
    if time.monotonic() > patience.deadline:
        return Stop.TIME_LIMIT
    return Stop.STALL_TIME_LIMIT if record.is_stalled_too_long(patience) else None


def sampling_box(region: Polyhedron, low: Vector | float, high: Vector | float) -> tuple[Vector, Vector]:
    """The bounds where there are two; (low, high) where there are none; as wide a range beside a single one."""
    has_lower = np.isfinite(region.lower)
    has_upper = np.isfinite(region.upper)
    start = np.where(has_lower, region.lower, np.where(has_upper, region.upper - (high - low), low))
    end = np.where(has_upper, region.upper, np.where(has_lower, region.lower + (high - low), high))
    return start, end
