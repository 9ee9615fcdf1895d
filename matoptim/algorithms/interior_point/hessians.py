"""The forms that the Hessian of the Lagrangian can take, and the models that supply it at each point."""

import math
from collections import deque
from collections.abc import Callable
from typing import Protocol, TypeAlias

import attrs
import numpy as np

from ...arrays import AnyMatrix, Matrix, Vector
from ..constrained.bfgs import damped_terms, damped_update
from ..constrained.program import Duals, Iterate
from ..linear_algebra import LinearMap, lu_solver


@attrs.frozen
class LowRankHessian:
    """scale I + Σ sign u u', with a row of `vectors` for each u. No n-by-n matrix is formed."""

    scale: float
    vectors: Matrix
    signs: Vector

    @classmethod
    def identity(cls, size: int, scale: float = 1.0) -> "LowRankHessian":
        return cls(scale, np.zeros((0, size)), np.zeros(0))

    def __matmul__(self, v: Vector) -> Vector:
        product: Vector = self.scale * v + (self.signs * (self.vectors @ v)) @ self.vectors
        return product

    def __mul__(self, factor: float) -> "LowRankHessian":
        return LowRankHessian(factor * self.scale, math.sqrt(factor) * self.vectors, self.signs)

    def as_dense(self) -> Matrix:
        matrix: Matrix = (self.vectors.T * self.signs) @ self.vectors
        matrix[np.diag_indices_from(matrix)] += self.scale
        return matrix

    def updated_solver(self, solve: LinearMap, further_rows: int) -> LinearMap | None:
        """From a solver for a system that holds only `scale I`, one with the other terms too (Woodbury)."""
        if not self.signs.size:
            return solve
        vectors = np.pad(self.vectors, ((0, 0), (0, further_rows)))
        images = np.array([solve(vector) for vector in vectors])
        solve_small = lu_solver(np.diag(self.signs) + vectors @ images.T)
        if solve_small is None:
            return None

        def updated(right: Vector) -> Vector:
            plain = solve(right)
            solution: Vector = plain - solve_small(vectors @ plain) @ images
            return solution

        return updated


@attrs.frozen
class ProductHessian:
    """Known only by its products, which rules out direct steps."""

    times: LinearMap

    def __matmul__(self, v: Vector) -> Vector:
        return self.times(v)

    def __mul__(self, factor: float) -> "ProductHessian":
        return ProductHessian(lambda v: factor * self.times(v))


Hessian: TypeAlias = AnyMatrix | LowRankHessian | ProductHessian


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
