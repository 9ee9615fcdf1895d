"""Factorizations that several algorithms need, for dense and sparse matrices alike."""

import copy
import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from ..arrays import EPS, AnyMatrix, Indices, Mask, Matrix, Vector, is_sparse, max_abs

LinearMap: TypeAlias = Callable[[Vector], Vector]

PIECE = 16  # entries of a long row
MOST_STRETCHED = 50  # long rows; with more, the factors are full anyway
PANEL_SIZE = 4  # columns that SuperLU works on at once; its own 20 costs time and memory on factors with little fill
TO_BOUNDARY = 0.995  # the share of a slack or multiplier that one step of an interior method may use up


def to_boundary(values: Vector, step: Vector, share: float = TO_BOUNDARY) -> float:
    """The longest length up to 1 that leaves each positive value 1 - share of itself."""
    return 1 / max(1.0, float((-step / values).max(initial=0)) / share)


def power_of_two(sizes: Vector) -> Vector:
    """The nearest powers of two, which scale without rounding; 1 for zero."""
    powers: Vector = np.exp2(np.round(np.log2(np.where(sizes > 0, sizes, 1))).clip(-1000, 1000))
    return powers


def as_csr(matrix: AnyMatrix) -> AnyMatrix:
    import scipy.sparse

    return matrix if type(matrix) is scipy.sparse.csr_array else scipy.sparse.csr_array(matrix)


def triplets(matrix: AnyMatrix) -> tuple[Indices, Indices, Vector]:
    """The row, the column and the value of each stored or nonzero entry."""
    if not is_sparse(matrix):
        rows, columns = np.nonzero(matrix)
        return rows, columns, matrix[rows, columns]
    matrix = matrix.tocsr()
    return np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr)), matrix.indices, matrix.data


def long_rows(matrix: AnyMatrix) -> Mask:
    """The rows of a sparse matrix that are so full that they would fill its factors."""
    counts: Indices = np.diff(matrix.tocsr().indptr)
    return counts > 10 * math.sqrt(matrix.shape[1])


def symmetric_part(matrix: AnyMatrix) -> AnyMatrix:
    if is_sparse(matrix):  # it is usually symmetric already, and seeing that costs a third of the sum
        rows, columns = matrix.tocsr(), matrix.tocsc()
        if all(np.array_equal(getattr(rows, part), getattr(columns, part)) for part in ("indptr", "indices", "data")):
            return rows
    return (matrix + matrix.T) / 2


def add_diagonal(matrix: AnyMatrix, diagonal: Vector | float) -> AnyMatrix:
    entries = np.broadcast_to(diagonal, matrix.shape[0])
    if not is_sparse(matrix):
        return matrix + np.diag(entries)
    import scipy.sparse

    return (matrix + scipy.sparse.diags_array(entries)).tocsr()


def scale_columns(matrix: AnyMatrix, scales: Vector) -> AnyMatrix:
    return matrix.multiply(scales[None, :]).tocsr() if is_sparse(matrix) else matrix * scales


def scale_rows(matrix: AnyMatrix, scales: Vector) -> AnyMatrix:
    return matrix.multiply(scales[:, None]).tocsr() if is_sparse(matrix) else scales[:, None] * matrix


def stack_rows(*blocks: AnyMatrix) -> AnyMatrix:
    """The blocks one above the other; sparse if any of them is."""
    if not any(map(is_sparse, blocks)):
        return np.concatenate(blocks)
    import scipy.sparse

    filled = [as_csr(block) for block in blocks if block.shape[0]]
    if len(filled) > 1:
        return scipy.sparse.vstack(filled, format="csr")
    return filled[0] if filled else as_csr(blocks[0])


def diagonal_like(matrix: AnyMatrix, entries: Vector) -> AnyMatrix:
    """A diagonal matrix, sparse if `matrix` is."""
    if not is_sparse(matrix):
        return np.diag(entries)
    import scipy.sparse

    return scipy.sparse.diags_array(entries, format="csr")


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
        norms = np.square(matrix).sum(axis=0)
    np.sqrt(norms, out=norms)
    if norms.max(initial=0) == np.inf and (largest := abs(matrix).max()) < np.inf:  # the squares overflowed
        return np.where(np.isinf(norms), largest * column_norms(matrix / largest), norms)
    return norms


class SparseLDL(NamedTuple):
    solve: LinearMap
    pivots: Vector  # D, whose signs are those of the eigenvalues


def sparse_ldl(matrix: AnyMatrix) -> SparseLDL | None:
    """A symmetric matrix's LU without row pivoting, which is LDL'. None if a pivot vanishes."""
    import scipy.sparse.linalg

    columns = matrix.tocsc()
    # Minimum degree gives the least fill, but one long column makes it take quadratic time.
    ordering = "COLAMD" if long_rows(columns.T).any() else "MMD_AT_PLUS_A"
    try:
        lu = scipy.sparse.linalg.splu(
            columns, ordering, diag_pivot_thresh=0, panel_size=PANEL_SIZE, options={"SymmetricMode": True}
        )
    except RuntimeError:
        return None
    return SparseLDL(lu.solve, lu.U.diagonal()) if np.array_equal(lu.perm_r, lu.perm_c) else None


def cholesky_solver(matrix: AnyMatrix) -> LinearMap | None:
    """A function that solves matrix @ x = b; None if the symmetric matrix is not positive definite."""
    if is_sparse(matrix):
        found = sparse_ldl(matrix)
        return found.solve if found and (found.pivots > 0).all() else None
    from scipy.linalg import lapack

    factor, failure = lapack.dpotrf(matrix)
    return None if failure else lambda b: lapack.dpotrs(factor, b)[0]


def _stretched(matrix: AnyMatrix, row: int) -> AnyMatrix:
    """The same equations, with one row cut into short pieces that new last unknowns link (Grcar 1990).

    The row keeps its first piece. Each new unknown is the sum of a later piece and of all after it.
    """
    import scipy.sparse

    rows, columns, entries = triplets(matrix)
    size, in_row = matrix.shape[0], np.flatnonzero(rows == row)
    pieces = np.arange(in_row.size) // PIECE
    rows[in_row] = np.where(pieces == 0, row, size + pieces - 1)
    new = size + np.arange(pieces[-1])
    link = np.full(new.size, max_abs(entries[in_row]))
    places = np.concatenate([rows, new, [row], new[:-1]]), np.concatenate([columns, new, new])
    return scipy.sparse.csr_array((np.concatenate([entries, -link, link]), places), shape=(size + new.size,) * 2)


def _sparse_lu_solver(matrix: AnyMatrix) -> LinearMap | None:
    """A long row that became a pivot would fill every later row, so the few that there are get stretched."""
    import scipy.sparse.linalg

    size, long = matrix.shape[0], np.flatnonzero(long_rows(matrix))
    for row in long if long.size <= MOST_STRETCHED else ():
        matrix = _stretched(matrix, int(row))
    try:
        solve: LinearMap = scipy.sparse.linalg.splu(matrix.tocsc()).solve
    except RuntimeError:
        return None
    added = matrix.shape[0] - size
    return (lambda right: solve(np.append(right, np.zeros(added)))[:size]) if added else solve


def lu_solver(matrix: AnyMatrix) -> LinearMap | None:
    """A function that solves matrix @ x = b; None if the square matrix is exactly singular."""
    if is_sparse(matrix):
        return _sparse_lu_solver(matrix)
    from scipy.linalg import lapack

    factors, pivots, failure = lapack.dgetrf(matrix)
    return None if failure else lambda b: lapack.dgetrs(factors, pivots, b)[0]


def _rank(triangle: Matrix, shape: tuple[int, ...]) -> int:
    pivots = np.abs(triangle.diagonal())
    return int(np.count_nonzero(pivots > max(shape) * EPS * pivots[0])) if pivots.size else 0


def least_squares(matrix: AnyMatrix, target: Vector) -> Vector:
    """A minimizer of ‖matrix @ x - target‖. As with MATLAB's backslash, dependent dense columns get zeros."""
    rows, columns = matrix.shape
    solution = np.zeros(columns)
    if is_sparse(matrix):
        return _sparse_least_squares(matrix, target)
    if not rows or not columns:
        return solution
    from scipy.linalg import lapack

    factors, order, reflectors, _, _ = lapack.dgeqp3(matrix, lwork=64 * (columns + 1))
    if rank := _rank(factors, matrix.shape):
        rotated = lapack.dormqr("L", "T", factors[:, : reflectors.size], reflectors, target, 64)[0]
        solution[order[:rank] - 1] = lapack.dtrtrs(factors[:rank, :rank], rotated[:rank])[0]
    return solution


def _sparse_least_squares(matrix: AnyMatrix, target: Vector) -> Vector:
    """By the augmented system (Björck 1996, section 2.5.3), which stays sparse where J'J would not."""
    import scipy.sparse

    rows, columns = matrix.shape
    norms = column_norms(matrix)
    scales = 1 / np.where(norms > 0, norms, 1)
    scaled, weight = scale_columns(matrix, scales), 1e-4
    corner = -EPS * scipy.sparse.eye_array(columns)  # makes dependent columns solvable
    solve = lu_solver(scipy.sparse.block_array([[weight * scipy.sparse.eye_array(rows), scaled], [scaled.T, corner]]))
    return scales * solve(np.concatenate([target, np.zeros(columns)]))[rows:] if solve else np.zeros(columns)


def row_and_null_space(matrix: Matrix, *, with_null_space: bool = True) -> tuple[Matrix, Matrix]:
    """Orthonormal bases, in columns, of the span of the rows and of the vectors orthogonal to them."""
    import scipy.linalg

    size = matrix.shape[1]
    if not matrix.shape[0]:
        return np.zeros((size, 0)), np.eye(size, size if with_null_space else 0)
    lengths = column_norms(matrix.T)
    unit = matrix.T / np.where(lengths > 0, lengths, 1)
    mode = "full" if with_null_space else "economic"
    basis, triangle, _ = scipy.linalg.qr(unit, mode=mode, pivoting=True, check_finite=False)
    rank = _rank(triangle, (100 * max(matrix.shape),))
    return basis[:, :rank], basis[:, rank:]
