"""Array types, and the few numerical helpers that every layer uses."""

import math
import sys
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from typing_extensions import TypeIs

Vector: TypeAlias = NDArray[np.float64]
Matrix: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]
Shaped: TypeAlias = Any  # a float or an array, as the user's start decides
Data: TypeAlias = Any  # what a user may pass for an array: a number, a sequence, an array, a pandas column


class SparseMatrix(Protocol):
    """As much of scipy.sparse as the package uses; it ships no types."""

    shape: tuple[int, ...]
    size: int
    ndim: int
    dtype: np.dtype[np.generic]
    format: str
    data: Vector
    indices: Indices
    indptr: Indices
    T: "SparseMatrix"

    def toarray(self) -> Matrix: ...
    def copy(self) -> "SparseMatrix": ...
    def reshape(self, *shape: int) -> "SparseMatrix": ...
    def tocsr(self) -> "SparseMatrix": ...
    def tocsc(self) -> "SparseMatrix": ...
    def diagonal(self, offset: int = 0, /) -> Vector: ...
    def dot(self, v: Vector, /) -> Vector: ...
    def max(self) -> float: ...
    def multiply(self, factors: Matrix, /) -> "SparseMatrix": ...
    def __getitem__(self, rows: slice | Indices | Mask, /) -> "SparseMatrix": ...
    def __abs__(self) -> "SparseMatrix": ...
    def __neg__(self) -> "SparseMatrix": ...
    def __add__(self, other: "SparseMatrix", /) -> "SparseMatrix": ...
    def __mul__(self, factor: float, /) -> "SparseMatrix": ...
    def __truediv__(self, divisor: float, /) -> "SparseMatrix": ...
    @overload
    def __matmul__(self, other: "SparseMatrix", /) -> "SparseMatrix": ...
    @overload
    def __matmul__(self, other: Vector, /) -> Vector: ...


AnyMatrix: TypeAlias = Matrix | SparseMatrix

EPS = sys.float_info.epsilon
SQRT_EPS = math.sqrt(EPS)
FEW = 16  # entries; up to here a loop in Python is quicker than two calls of numpy


def empty() -> Shaped:
    """MATLAB's [], for an output that has no value."""
    return np.zeros(0)


def max_abs(v: Vector) -> float:
    """The infinity norm: 0 for an empty vector, NaN if any entry is NaN."""
    if not v.size:
        return 0.0
    sizes = np.abs(v)
    return float(sizes[sizes.argmax()])  # a third of the time of max() on short vectors


def norm(v: Vector) -> float:
    """The 2-norm, without overflow or underflow in the squares."""
    squares = float(v.dot(v))
    if 1e-280 < squares < 1e280:
        return math.sqrt(squares)
    largest = max_abs(v)
    return largest * float(np.linalg.norm(v / largest)) if 0 < largest < math.inf else largest


def is_sparse(value: object) -> "TypeIs[SparseMatrix]":
    """Whether this is a scipy.sparse matrix. None can exist before scipy.sparse is imported."""
    if type(value) is np.ndarray or not hasattr(value, "tocsr"):
        return False
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(value))


def dense(matrix: AnyMatrix) -> Matrix:
    return np.asarray(matrix.toarray() if is_sparse(matrix) else matrix, dtype=np.float64)


def all_finite(values: AnyMatrix) -> bool:
    entries = values.data if is_sparse(values) else values
    if entries.size <= FEW and entries.dtype.kind == "f":
        return all(map(math.isfinite, entries.ravel().tolist()))
    return bool(np.isfinite(entries).all())


def is_empty(value: object) -> bool:
    """Whether an argument is MATLAB's []: None, or a sequence or array without elements."""
    if isinstance(value, (str, float, int)):
        return False
    if isinstance(value, (list, tuple, range)):
        return len(value) == 0 or (len(value) == 1 and is_empty(value[0]) and value[0] is not None)
    return value is None or 0 in getattr(value, "shape", ())
