"""The models that supply the Hessian of the Lagrangian at each point."""

import math
from collections import deque
from collections.abc import Callable
from typing import Protocol

import attrs
import numpy as np

from ...arrays import Matrix, Vector
from ..constrained.bfgs import damped_terms, damped_update
from ..constrained.hessian_forms import Hessian, LowRankHessian
from ..constrained.program import Duals, Iterate


class HessianModel(Protocol):
    def at(self, point: Iterate, duals: Duals) -> Hessian: ...

    def update(self, s: Vector, y: Vector) -> None:
        """Learn from a step s, and the change y in the Lagrangian's gradient over it."""


class BFGSModel:
    """Damped BFGS, from the identity."""

    def __init__(self, size: int) -> None:
        self._matrix = np.eye(size)

    def at(self, point: Iterate, duals: Duals) -> Matrix:
        return self._matrix

    def update(self, s: Vector, y: Vector) -> None:
        curvature = s.dot(self._matrix @ s)
        if abs(s.dot(y)) < -curvature:  # along a flat direction only rounding is left: start afresh, as flat
            self._matrix = np.eye(s.size) * (-curvature / s.dot(s))
        self._matrix = damped_update(self._matrix, s, y)


class LimitedMemoryModel:
    """Damped BFGS over the last few steps alone, unrolled as in Nocedal and Wright, procedure 7.6."""

    def __init__(self, size: int, memory: int) -> None:
        self._pairs: deque[tuple[Vector, Vector]] = deque(maxlen=memory)
        self._hessian = LowRankHessian.identity(size)

    def at(self, point: Iterate, duals: Duals) -> LowRankHessian:
        return self._hessian

    def update(self, s: Vector, y: Vector) -> None:
        if not s.any():
            return
        self._pairs.append((s, y))
        curvature = float(s.dot(y) / s.dot(s))
        scale = curvature if 0 < curvature < math.inf else 1.0
        vectors = np.empty((2 * len(self._pairs), s.size))
        signs = np.tile([1.0, -1.0], len(self._pairs))
        hessian = LowRankHessian.identity(s.size, scale)
        for step, change in self._pairs:
            if terms := damped_terms(step, change, hessian @ step):
                rank = hessian.signs.size + 2
                vectors[rank - 2 : rank] = terms
                hessian = LowRankHessian(scale, vectors[:rank], signs[:rank])
        self._hessian = hessian


@attrs.frozen
class KnownModel:
    """A Hessian that the user supplies, or that comes from differences."""

    at: Callable[[Iterate, Duals], Hessian]

    def update(self, s: Vector, y: Vector) -> None:
        pass
