"""Array types, and the few numerical helpers that every layer uses."""

import math
import sys
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Vector: TypeAlias = NDArray[np.float64]
Matrix: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]
AnyMatrix: TypeAlias = Any  # dense or scipy.sparse, which ships no types
Shaped: TypeAlias = Any  # a float or an array, as the user's start decides
Data: TypeAlias = Any  # what a user may pass for an array: a number, a sequence, an array, a pandas column

EPS = sys.float_info.epsilon
SQRT_EPS = math.sqrt(EPS)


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


def is_sparse(value: object) -> bool:
    """Whether this is a scipy.sparse matrix. None can exist before scipy.sparse is imported."""
    if not hasattr(value, "tocsr"):
        return False
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(value))


def dense(matrix: AnyMatrix) -> Matrix:
    return np.asarray(matrix.toarray() if is_sparse(matrix) else matrix, dtype=np.float64)


def all_finite(values: AnyMatrix) -> bool:
    if type(values) is not np.ndarray and is_sparse(values):
        values = values.data
    finite = np.isfinite(values)
    return bool(np.count_nonzero(finite) == finite.size)  # quicker than all() on short arrays


def is_empty(value: object) -> bool:
    """Whether an argument is MATLAB's []: None, or a sequence or array without elements."""
    if isinstance(value, (str, float, int)):
        return False
    if isinstance(value, (list, tuple, range)):
        return len(value) == 0 or (len(value) == 1 and is_empty(value[0]) and value[0] is not None)
    return value is None or 0 in getattr(value, "shape", ())
