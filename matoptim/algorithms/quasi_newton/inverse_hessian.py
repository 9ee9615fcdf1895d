"""Quasi-Newton estimates H of the inverse Hessian. s is a step, and y the change in the gradient over it."""

import math
from collections import deque
from collections.abc import Callable
from typing import Protocol

import numpy as np

from ...arrays import EPS, SQRT_EPS, Matrix, Vector, norm

IN_PLACE_FROM = 64  # from this many variables on, one triangle of H is updated in place
LBFGS_MEMORY = 10


class InverseHessian(Protocol):
    def times(self, v: Vector) -> Vector: ...

    def update(self, s: Vector, y: Vector) -> None: ...


def bfgs_update(inverse: Matrix, s: Vector, y: Vector) -> Matrix:
    """Fletcher (3.2.12). The order of the operations decides the path of long runs with finite differences."""
    sy = s.dot(y)
    hy = inverse.dot(y)
    column = s[:, None]
    weight = np.array(1 + y.dot(hy) / sy)  # as arrays, these two are quicker operands
    divisor = np.array(sy)
    cross = column.dot(hy[None])
    updated: Matrix = inverse + weight * column.dot(s[None]) / divisor - (cross + cross.T.copy()) / divisor
    return updated


def dfp_update(inverse: Matrix, s: Vector, y: Vector) -> Matrix:
    """Fletcher (3.2.11)."""
    hy = inverse.dot(y)
    updated: Matrix = inverse + s[:, None] * s / s.dot(y) - hy[:, None] * hy / y.dot(hy)
    return updated


def curvature_scale(s: Vector, y: Vector) -> float:
    """s'y / y'y, the size of the inverse Hessian along the step (Shanno and Phua 1978)."""
    squares = y.dot(y)
    return float(s.dot(y) / squares if 0 < squares < math.inf else s.dot(y) / norm(y) / norm(y))


def has_curvature(s: Vector, y: Vector, step_norm: float) -> bool:
    """Whether s'y is safely positive, so that an update keeps H positive definite."""
    return float(s.dot(y)) >= SQRT_EPS * max(EPS, step_norm * norm(y))


class Identity:
    """Steepest descent."""

    def times(self, v: Vector) -> Vector:
        return v

    def update(self, s: Vector, y: Vector) -> None:
        pass


class DenseInverse:
    def __init__(self, formula: Callable[[Matrix, Vector, Vector], Matrix]) -> None:
        self._formula = formula
        self._matrix: Matrix | None = None  # the identity, until the first update scales it

    def times(self, v: Vector) -> Vector:
        return v if self._matrix is None else self._matrix.dot(v)

    def update(self, s: Vector, y: Vector) -> None:
        if self._matrix is None:
            self._matrix = curvature_scale(s, y) * np.eye(s.size)
        self._matrix = self._formula(self._matrix, s, y)


class InPlaceInverse:
    """The same two updates as DenseInverse, by symmetric BLAS calls that make no n-by-n temporary."""

    def __init__(self, *, dfp: bool) -> None:
        from scipy.linalg import blas

        self._blas = blas
        self._dfp = dfp
        self._upper: Matrix | None = None

    def times(self, v: Vector) -> Vector:
        product: Vector = v if self._upper is None else self._blas.dsymv(1.0, self._upper, v)
        return product

    def update(self, s: Vector, y: Vector) -> None:
        if self._upper is None:
            self._upper = np.zeros((s.size, s.size), order="F")
            np.fill_diagonal(self._upper, curvature_scale(s, y))
        sy = s.dot(y)
        hy = self.times(y)
        if self._dfp:
            self._blas.dsyr(1 / sy, s, a=self._upper, overwrite_a=True)
            self._blas.dsyr(-1 / y.dot(hy), hy, a=self._upper, overwrite_a=True)
        else:
            self._blas.dsyr2(1 / sy, s, 0.5 * (1 + y.dot(hy) / sy) * s - hy, a=self._upper, overwrite_a=True)


class LimitedMemoryInverse:
    """L-BFGS, by the two-loop recursion (Nocedal and Wright, algorithm 7.4)."""

    def __init__(self, memory: int) -> None:
        self._pairs: deque[tuple[Vector, Vector, float]] = deque(maxlen=memory)
        self._scale = 1.0

    def times(self, v: Vector) -> Vector:
        v = v.copy()
        weights = []
        for s, y, sy in reversed(self._pairs):
            weights.append(s.dot(v) / sy)
            v -= weights[-1] * y
        v *= self._scale
        for s, y, sy in self._pairs:
            v += (weights.pop() - y.dot(v) / sy) * s
        return v

    def update(self, s: Vector, y: Vector) -> None:
        self._pairs.append((s, y, s.dot(y)))
        self._scale = curvature_scale(s, y)


def full_memory_inverse(size: int, *, dfp: bool) -> InverseHessian:
    return InPlaceInverse(dfp=dfp) if size >= IN_PLACE_FROM else DenseInverse(dfp_update if dfp else bfgs_update)
