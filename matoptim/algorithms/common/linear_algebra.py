"""Factorizations that several algorithms need, for dense and sparse matrices alike."""

import functools
import importlib
import types
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from ...arrays import EPS, AnyMatrix, Matrix, Vector, is_sparse, max_abs
from .matrices import as_csc, as_csr, column_norms, long_rows, scale_columns, triplets

LinearMap: TypeAlias = Callable[[Vector], Vector]

PIECE = 16  # entries of a long row
MOST_STRETCHED = 50  # long rows; with more, the factors are full anyway
PANEL_SIZE = 4  # columns that SuperLU works on at once; its own 20 costs time and memory on factors with little fill


@functools.cache
def scipy_linalg() -> types.ModuleType:
    """Imported on first use. An import statement would cost a microsecond at every call."""
    return importlib.import_module("scipy.linalg")


class SparseLDL(NamedTuple):
    solve: LinearMap
    pivots: Vector  # D, whose signs are those of the eigenvalues


def sparse_ldl(matrix: AnyMatrix) -> SparseLDL | None:
    """A symmetric matrix's LU without row pivoting, which is LDL'. None if a pivot vanishes."""
    import scipy.sparse.linalg

    columns = as_csc(matrix)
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
    lapack = scipy_linalg().lapack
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
    return as_csr(
        scipy.sparse.csr_array((np.concatenate([entries, -link, link]), places), shape=(size + new.size,) * 2)
    )


def _sparse_lu_solver(matrix: AnyMatrix) -> LinearMap | None:
    """A long row that became a pivot would fill every later row, so the few that there are get stretched."""
    import scipy.sparse.linalg

    size, long = matrix.shape[0], np.flatnonzero(long_rows(matrix))
    for row in long if long.size <= MOST_STRETCHED else ():
        matrix = _stretched(matrix, int(row))
    try:
        solve: LinearMap = scipy.sparse.linalg.splu(as_csc(matrix)).solve
    except RuntimeError:
        return None
    added = matrix.shape[0] - size
    return (lambda right: solve(np.append(right, np.zeros(added)))[:size]) if added else solve


def lu_solver(matrix: AnyMatrix) -> LinearMap | None:
    """A function that solves matrix @ x = b; None if the square matrix is exactly singular."""
    if is_sparse(matrix):
        return _sparse_lu_solver(matrix)
    lapack = scipy_linalg().lapack
    factors, pivots, failure = lapack.dgetrf(matrix)
    return None if failure else lambda b: lapack.dgetrs(factors, pivots, b)[0]


def solve_square(matrix: AnyMatrix, right: Vector) -> Vector | None:
    """For one right side."""
    if is_sparse(matrix):
        solve = lu_solver(matrix)
        return solve(right) if solve else None
    solution: Vector
    _, _, solution, info = scipy_linalg().lapack.dgesv(matrix, right)
    return solution if info == 0 else None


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
    lapack = scipy_linalg().lapack
    factors, order, reflectors, _, _ = lapack.dgeqp3(matrix, lwork=64 * (columns + 1))
    rank = _rank(factors, matrix.shape)
    if rank:
        rotated = lapack.dormqr("L", "T", factors[:, : reflectors.size], reflectors, target, 64)[0]
        solution[order[:rank] - 1] = lapack.dtrtrs(factors[:rank, :rank], rotated[:rank])[0]
    return solution


def _sparse_least_squares(matrix: AnyMatrix, target: Vector) -> Vector:
    """By the augmented system (Björck 1996, section 2.5.3), which stays sparse where J'J would not."""
    import scipy.sparse

    rows, columns = matrix.shape
    norms = column_norms(matrix)
    scales = 1 / np.where(norms > 0, norms, 1)
    scaled = scale_columns(matrix, scales)
    weight = 1e-4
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
