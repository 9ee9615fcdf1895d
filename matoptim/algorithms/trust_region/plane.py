"""The points that meet linear equalities, in which the trust-region method can move."""

from typing import Protocol

import numpy as np

from ...arrays import AnyMatrix, Vector, dense, is_sparse
from ..common.linear_algebra import least_squares, row_and_null_space
from ..common.matrices import column_norms, scale_rows
from ..common.symmetric import SMALLEST_SPARSE, saddle_matrix, symmetric_solver

REGULARIZATION = 1e-12  # keeps dependent unit rows solvable; each further pass removes its effect
PASSES = 3


class Plane(Protocol):
    def project(self, v: Vector) -> Vector:
        """The part of v that runs along the plane."""

    def nearest(self, x: Vector) -> Vector: ...


class _DensePlane:
    def __init__(self, rows: AnyMatrix, targets: Vector) -> None:
        self._rows = dense(rows)
        self._targets = targets
        self._normals, _ = row_and_null_space(self._rows, with_null_space=False)

    def project(self, v: Vector) -> Vector:
        for _ in range(2):  # twice is enough (Kahan), even where that part is tiny
            v = v - self._normals @ (self._normals.T @ v)
        return v

    def nearest(self, x: Vector) -> Vector:
        return x + self._normals @ least_squares(self._rows @ self._normals, self._targets - self._rows @ x)


class _SparsePlane:
    """By the factors of [I, A'; A, 0]."""

    def __init__(self, rows: AnyMatrix, targets: Vector) -> None:
        lengths = column_norms(rows.T)
        scales = 1 / np.where(lengths > 0, lengths, 1)
        self._rows = scale_rows(rows, scales)
        self._targets = scales * targets
        diagonal = np.repeat([1.0, -REGULARIZATION], rows.shape[::-1])
        solve = symmetric_solver(saddle_matrix(None, self._rows, diagonal, sparse=True), negative=targets.size)
        assert solve is not None, "a quasi-definite matrix has such factors"
        self._solve = solve

    def project(self, v: Vector) -> Vector:
        return self._onto(v, 0 * self._targets)

    def nearest(self, x: Vector) -> Vector:
        return self._onto(x, self._targets)

    def _onto(self, x: Vector, targets: Vector) -> Vector:
        for _ in range(PASSES):
            x = x + self._solve(np.concatenate([np.zeros(x.size), targets - self._rows @ x]))[: x.size]
        return x


def plane_of(rows: AnyMatrix, targets: Vector) -> Plane:
    stays_sparse = is_sparse(rows) and rows.shape[1] >= SMALLEST_SPARSE
    return _SparsePlane(rows, targets) if stays_sparse else _DensePlane(rows, targets)
