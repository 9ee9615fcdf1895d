"""Symmetric indefinite systems [H + D, A'; A, -C], dense or sparse, with a check of their inertia."""

import math

import numpy as np

from ...arrays import AnyMatrix, Vector, dense, is_sparse
from .linear_algebra import LinearMap, sparse_ldl
from .matrices import as_csc, triplets

SMALLEST_SPARSE = 100  # rows; below this a dense factorization is quicker whatever the entries
DENSEST_SPARSE = 0.2  # the share of stored entries


def is_worth_keeping_sparse(hessian: AnyMatrix | None, rows: AnyMatrix) -> bool:
    """Judged by the entries that are stored: a dense array counts as full."""
    order = sum(rows.shape)
    stored = order + 2 * rows.size + (0 if hessian is None else hessian.size)
    return bool(order >= SMALLEST_SPARSE and stored <= DENSEST_SPARSE * math.pow(order, 2))


def saddle_matrix(hessian: AnyMatrix | None, rows: AnyMatrix, diagonal: Vector, *, sparse: bool) -> AnyMatrix:
    """[H, A'; A, 0] + diag(diagonal)."""
    size, order = rows.shape[1], diagonal.size
    if not sparse:
        matrix = np.diag(diagonal)
        if hessian is not None:
            matrix[:size, :size] += dense(hessian)
        matrix[size:, :size] = dense(rows)
        matrix[:size, size:] = matrix[size:, :size].T
        return matrix
    import scipy.sparse

    # From triplets, which takes a third of the time of block_array.
    places = np.arange(order)
    below, left, entries = triplets(rows)
    blocks = [(places, places, diagonal), (size + below, left, entries), (left, size + below, entries)]
    if hessian is not None:
        blocks.append(triplets(hessian))
    row_indices, column_indices, entries = map(np.concatenate, zip(*blocks, strict=True))
    return as_csc(scipy.sparse.csc_array((entries, (row_indices, column_indices)), shape=(order, order)))


def symmetric_solver(matrix: AnyMatrix, *, negative: int) -> LinearMap | None:
    """By LDL'; None unless the matrix is regular, with this many negative eigenvalues."""
    if is_sparse(matrix):
        found = sparse_ldl(matrix)
        return found.solve if found and np.count_nonzero(found.pivots < 0) == negative else None
    from scipy.linalg import lapack

    factors, pivots, failure = lapack.dsytrf(matrix, lwork=64 * len(matrix))
    # A 2-by-2 pivot block, which two negative indices mark, has one eigenvalue of each sign.
    in_blocks = np.count_nonzero(pivots < 0) // 2
    if failure or in_blocks + np.count_nonzero(factors.diagonal()[pivots > 0] < 0) != negative:
        return None
    return lambda right: lapack.dsytrs(factors, pivots, right[:, None])[0][:, 0]
