"""The forms that the Hessian of the Lagrangian can take, beside a matrix."""

import math
from typing import TypeAlias

import attrs
import numpy as np

from ...arrays import AnyMatrix, Matrix, Vector
from ..common.linear_algebra import LinearMap, lu_solver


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
