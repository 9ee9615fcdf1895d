"""Operations that dense and sparse matrices spell differently."""

import copy
import math
from typing import cast

import numpy as np

from ...arrays import AnyMatrix, Indices, Mask, Matrix, SparseMatrix, Vector, is_sparse, max_abs


def power_of_two(sizes: Vector) -> Vector:
    """The nearest powers of two, which scale without rounding; 1 for zero."""
    powers: Vector = np.exp2(np.round(np.log2(np.where(sizes > 0, sizes, 1))).clip(-1000, 1000))
    return powers


def as_csr(matrix: AnyMatrix) -> SparseMatrix:
    import scipy.sparse

    return cast(SparseMatrix, matrix if type(matrix) is scipy.sparse.csr_array else scipy.sparse.csr_array(matrix))


def as_csc(matrix: AnyMatrix) -> SparseMatrix:
    return (matrix if is_sparse(matrix) else as_csr(matrix)).tocsc()


def magnitudes(matrix: AnyMatrix) -> AnyMatrix:
    return abs(matrix) if is_sparse(matrix) else np.abs(matrix)


def gram(matrix: AnyMatrix) -> AnyMatrix:
    """The products of the columns with each other."""
    if is_sparse(matrix):
        return matrix.T @ matrix
    return matrix.T @ matrix


def plus_transpose(matrix: AnyMatrix, sign: float = 1) -> AnyMatrix:
    if is_sparse(matrix):
        return matrix + matrix.T * sign
    return matrix + matrix.T * sign


def triplets(matrix: AnyMatrix) -> tuple[Indices, Indices, Vector]:
    """The row, the column and the value of each stored or nonzero entry."""
    if not is_sparse(matrix):
        rows, columns = np.nonzero(matrix)
        return rows, columns, matrix[rows, columns]
    matrix = matrix.tocsr()
    return np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr)), matrix.indices, matrix.data


def long_rows(matrix: AnyMatrix) -> Mask:
    """The rows of a sparse matrix that are so full that they would fill its factors."""
    counts: Indices = np.diff(as_csr(matrix).indptr)
    return counts > 10 * math.sqrt(matrix.shape[1])


def symmetric_part(matrix: AnyMatrix) -> AnyMatrix:
    if is_sparse(matrix):  # it is usually symmetric already, and seeing that costs a third of the sum
        rows, columns = matrix.tocsr(), matrix.tocsc()
        if all(np.array_equal(getattr(rows, part), getattr(columns, part)) for part in ("indptr", "indices", "data")):
            return rows
    return plus_transpose(matrix) / 2


def add_diagonal(matrix: AnyMatrix, diagonal: Vector | float) -> AnyMatrix:
    entries = np.broadcast_to(diagonal, matrix.shape[0])
    if not is_sparse(matrix):
        return cast(Matrix, matrix + np.diag(entries))
    import scipy.sparse

    return as_csr(matrix + scipy.sparse.diags_array(entries))


def scale_columns(matrix: AnyMatrix, scales: Vector) -> AnyMatrix:
    return matrix.multiply(scales[None, :]).tocsr() if is_sparse(matrix) else matrix * scales


def scale_rows(matrix: AnyMatrix, scales: Vector) -> AnyMatrix:
    return matrix.multiply(scales[:, None]).tocsr() if is_sparse(matrix) else scales[:, None] * matrix


def stack_rows(*blocks: AnyMatrix) -> AnyMatrix:
    """The blocks one above the other; sparse if any of them is."""
    if not any(map(is_sparse, blocks)):
        return np.concatenate(cast(tuple[Matrix, ...], blocks))
    import scipy.sparse

    filled = [as_csr(block) for block in blocks if block.shape[0]]
    if len(filled) > 1:
        return as_csr(scipy.sparse.vstack(filled, format="csr"))
    return filled[0] if filled else as_csr(blocks[0])


def diagonal_like(matrix: AnyMatrix, entries: Vector) -> AnyMatrix:
    """A diagonal matrix, sparse if `matrix` is."""
    if not is_sparse(matrix):
        return np.diag(entries)
    import scipy.sparse

    return as_csr(scipy.sparse.diags_array(entries, format="csr"))


def largest_entry(matrix: AnyMatrix) -> float:
    return float(magnitudes(matrix).max())


def squared_entries(matrix: AnyMatrix) -> AnyMatrix:
    if not is_sparse(matrix):
        return np.square(matrix)
    squares = copy.copy(matrix) if matrix.format in ("csr", "csc") else matrix.tocsr()
    squares.data = np.square(squares.data)
    return squares


def column_norms(matrix: AnyMatrix) -> Vector:
    if is_sparse(matrix):
        norms: Vector = squared_entries(matrix).T @ np.ones(matrix.shape[0])
    else:
        norms = np.add.reduce(np.square(matrix), 0)
    np.sqrt(norms, out=norms)
    if max_abs(norms) == math.inf and largest_entry(matrix) < math.inf:  # the squares overflowed
        largest = largest_entry(matrix)
        return np.where(np.isinf(norms), largest * column_norms(matrix / largest), norms)
    return norms
