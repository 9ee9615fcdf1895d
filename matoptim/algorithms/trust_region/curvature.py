"""The forms in which the trust-region method can be told the Hessian H of its model."""

from typing import Protocol

import attrs
import numpy as np

from ...arrays import AnyMatrix, Vector, is_sparse
from ..common.linear_algebra import LinearMap, cholesky_solver, least_squares
from ..common.matrices import add_diagonal, column_norms, diagonal_like, gram, scale_columns, stack_rows
from .pcg import Direction
from .plane import Plane
from .preconditioners import diagonal_preconditioner, matrix_preconditioner


class Curvature(Protocol):
    def times(self, v: Vector) -> Vector: ...

    def rescaled(self, scales: Vector, diagonal: Vector) -> "Curvature":
        """D H D + diag(diagonal), with D = diag(scales)."""

    def preconditioner(self, bandwidth: float) -> LinearMap: ...

    def factorized_direction(self, gradient: Vector) -> Direction | None:
        """The Newton step, or negative curvature, by a factorization; None if that gives neither."""


@attrs.frozen
class HessianMatrix:
    matrix: AnyMatrix

    def times(self, v: Vector) -> Vector:
        product: Vector = self.matrix @ v
        return product

    def rescaled(self, scales: Vector, diagonal: Vector) -> "HessianMatrix":
        return HessianMatrix(add_diagonal(scale_columns(scale_columns(self.matrix, scales).T, scales), diagonal))

    def preconditioner(self, bandwidth: float) -> LinearMap:
        return matrix_preconditioner(self.matrix, bandwidth)

    def factorized_direction(self, gradient: Vector) -> Direction | None:
        if solve := cholesky_solver(self.matrix):
            return Direction(solve(-gradient), True, 0, exact=True)
        if is_sparse(self.matrix):
            return None
        eigenvalues, eigenvectors = np.linalg.eigh(self.matrix)
        clearly_negative = eigenvalues[0] < -1e-10 * abs(eigenvalues[-1])
        return Direction(eigenvectors[:, 0], False, 0) if clearly_negative else None


@attrs.frozen
class HessianProduct:
    """H known only by its products, and perhaps by a matrix that resembles it."""

    times: LinearMap
    likeness: Curvature | None = None

    def rescaled(self, scales: Vector, diagonal: Vector) -> "HessianProduct":
        likeness = self.likeness and self.likeness.rescaled(scales, diagonal)
        return HessianProduct(lambda v: scales * self.times(scales * v) + diagonal * v, likeness)

    def preconditioner(self, bandwidth: float) -> LinearMap:
        return self.likeness.preconditioner(bandwidth) if self.likeness else lambda residual: residual

    def factorized_direction(self, gradient: Vector) -> None:
        return None


@attrs.frozen
class GaussNewton:
    """H = J'J, which is not formed: the step is a linear least-squares solution."""

    jacobian: AnyMatrix
    residual: Vector

    def times(self, v: Vector) -> Vector:
        product: Vector = self.jacobian.T @ (self.jacobian @ v)
        return product

    def rescaled(self, scales: Vector, diagonal: Vector) -> "GaussNewton":
        rows = scale_columns(self.jacobian, scales), diagonal_like(self.jacobian, np.sqrt(diagonal))
        return GaussNewton(stack_rows(*rows), np.concatenate([self.residual, np.zeros(scales.size)]))

    def preconditioner(self, bandwidth: float) -> LinearMap:
        if bandwidth:
            return matrix_preconditioner(gram(self.jacobian), bandwidth)
        return diagonal_preconditioner(column_norms(self.jacobian) ** 2)

    def factorized_direction(self, gradient: Vector) -> Direction:
        return Direction(least_squares(self.jacobian, -self.residual), True, 0, exact=True)


@attrs.frozen
class Projected:
    """H on the plane of linear equality constraints."""

    inner: Curvature
    plane: Plane

    def times(self, v: Vector) -> Vector:
        return self.plane.project(self.inner.times(v))

    def rescaled(self, scales: Vector, diagonal: Vector) -> Curvature:
        raise TypeError("The reflective method takes bounds or equalities, not both.")

    def preconditioner(self, bandwidth: float) -> LinearMap:
        solve = self.inner.preconditioner(bandwidth)
        return lambda residual: self.plane.project(solve(residual))

    def factorized_direction(self, gradient: Vector) -> None:
        return None
