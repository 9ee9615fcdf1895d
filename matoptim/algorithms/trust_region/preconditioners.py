"""Positive definite stand-ins for a symmetric matrix that are cheap to solve with."""

import numpy as np

from ...arrays import SQRT_EPS, AnyMatrix, Vector
from ..common.linear_algebra import LinearMap, cholesky_solver
from ..common.matrices import add_diagonal, column_norms

_SHIFTS = (0.0, 1e-6, 1e-4, 1e-3, 1e-2, 0.1, 1.0, 10.0)  # of the columns' norms, tried in turn


def diagonal_preconditioner(sizes: Vector) -> LinearMap:
    floored = sizes if sizes.min() >= SQRT_EPS else np.maximum(sizes, SQRT_EPS)
    return lambda residual: residual / floored


def _banded_solver(matrix: AnyMatrix, bandwidth: int, shift: Vector) -> LinearMap | None:
    from scipy.linalg import lapack

    band = np.zeros((bandwidth + 1, matrix.shape[0]), order="F")
    for offset in range(bandwidth + 1):
        band[bandwidth - offset, offset:] = matrix.diagonal(offset)
    band[bandwidth] += shift
    factor, failure = lapack.dpbtrf(band, overwrite_ab=True)
    return None if failure else lambda residual: lapack.dpbtrs(factor, residual)[0]


def matrix_preconditioner(matrix: AnyMatrix, bandwidth: float) -> LinearMap:
    """The Cholesky factor of a band of the matrix, shifted until it exists. Bandwidth 0 uses column norms."""
    norms = column_norms(matrix)
    for shift in _SHIFTS if bandwidth else ():
        diagonal = shift * np.maximum(norms, SQRT_EPS)
        if bandwidth < norms.size - 1:
            solve = _banded_solver(matrix, int(bandwidth), diagonal)
        else:
            solve = cholesky_solver(add_diagonal(matrix, diagonal))
        if solve:
            return solve
    return diagonal_preconditioner(norms)
