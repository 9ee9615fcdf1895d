"""The user's numbers and arrays as float64, and the shape in which x goes back."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..algorithms.common.matrices import as_csr
from ..arrays import AnyMatrix, Data, Shaped, Vector, all_finite, is_empty, is_sparse
from ..notices import describe


def numeric_array(value: Data) -> Any:
    """A new real or complex array; None if `value` does not consist of numbers."""
    if is_sparse(value):
        value = value.toarray()
    try:
        array = np.array(value)
    except ValueError:
        return None  # ragged
    if array.dtype.kind == "O" and not any(item is None or isinstance(item, str) for item in array.flat):
        try:
            return array.astype(np.float64)  # fractions, huge integers, pandas' nullable columns
        except (TypeError, ValueError, OverflowError):
            return None
    if array.dtype.kind == "c":
        return array
    return array.astype(np.float64, copy=False) if array.dtype.kind in "fiub" else None


def real_array(value: Data, name: str, solver: str, *, infinite: bool = False) -> Vector:
    """An argument as a new float64 array of its own shape. NaN is refused, and Inf unless allowed."""
    array: Vector | None = numeric_array(value)
    if array is None:
        raise TypeError(f"{solver}: {name} must be a number or an array of numbers; it is {describe(value)}.")
    if array.dtype.kind == "c":
        if array.imag.any():
            raise ValueError(
                f"{solver}: {name} is complex, and must be real. Treat real and imaginary parts as two variables."
            )
        array = array.real.astype(np.float64)
    if all_finite(array):
        return array
    wrong = np.isnan(array) if infinite else ~np.isfinite(array)
    if wrong.any():
        index = np.argwhere(wrong)[0].tolist()
        entry = f"{name}{index if index else ''} is {array[tuple(index)]}".replace("is nan", "is NaN")
        cure = "Use inf or -inf for no limit." if infinite else "Replace or remove that entry."
        raise ValueError(f"{solver}: {name} must {'not be NaN' if infinite else 'be finite'}; {entry}. {cure}")
    return array


def real_vector(value: Data, name: str, solver: str, *, infinite: bool = False) -> Vector:
    """An argument as a flat vector, in column-major order; empty for []."""
    if is_empty(value):
        return np.zeros(0)
    return real_array(value, name, solver, infinite=infinite).ravel(order="F")


def real_number(value: Data, name: str, solver: str) -> float:
    if type(value) in (float, int) and math.isfinite(value):
        return float(value)
    array = real_array(value, name, solver)
    if array.size != 1:
        raise ValueError(f"{solver}: {name} must be a single number; it is {describe(value)}.")
    return float(array.item())


def real_numbers(value: Data, name: str, solver: str) -> list[float]:
    """A few numbers. The usual list of them needs no array."""
    entries = value if type(value) in (list, tuple) else (value,)
    numbers = [float(entry) for entry in entries if type(entry) in (float, int) and abs(entry) < 1e308]
    return numbers if len(numbers) == len(entries) else real_vector(value, name, solver).tolist()


def real_matrix(value: Data, name: str, solver: str) -> AnyMatrix:
    """An argument as a finite matrix. A flat sequence is one row, and a sparse matrix stays sparse."""
    if is_sparse(value):
        import scipy.sparse

        if value.dtype.kind == "c" or not all_finite(value.tocsr()):
            raise ValueError(f"{solver}: {name} must be real and finite; it holds NaN, Inf or complex entries.")
        rows = scipy.sparse.csr_array(value if value.ndim == 2 else value.reshape(1, -1), dtype=np.float64, copy=True)
        rows.sum_duplicates()  # SciPy allows an entry to be stored twice, and HiGHS does not
        return as_csr(rows)
    matrix = np.atleast_2d(real_array(value, name, solver))
    if matrix.ndim != 2:
        raise ValueError(f"{solver}: {name} must be a matrix; it is {describe(matrix)}.")
    return matrix


class Shape:
    """The shape of x0. `restore` turns a flat vector, or a list, into a new value of that shape."""

    __slots__ = ("dimensions", "restore", "size")
    restore: Callable[[Any], Shaped]

    def __init__(self, dimensions: tuple[int, ...]) -> None:
        self.dimensions = dimensions
        self.size = math.prod(dimensions)
        if len(dimensions) == 1:
            self.restore = np.array
        elif dimensions:
            self.restore = lambda x: np.reshape(x, dimensions, order="F").copy()
        else:
            self.restore = lambda x: float(x[0])


# For the algorithms in one dimension, which work on floats.
FLOAT = Shape(())
FLOAT.restore = float


def read_start(x0: Data, solver: str) -> tuple[Vector, Shape]:
    if is_empty(x0):
        raise ValueError(f"{solver}: x0 is empty. Give a starting value for each variable.")
    start = real_array(x0, "x0", solver)
    return start.ravel(order="F"), Shape(start.shape)


def per_variable(value: Any, name: str, size: int, solver: str) -> Vector | float:
    """The sizes in an option that is one number, or one for each variable."""
    if isinstance(value, float):
        return abs(value)
    sizes: Vector = np.abs(np.ravel(value, order="F"))
    if sizes.size not in (1, size):
        raise ValueError(f"{solver}: {name} has {sizes.size} entries, but x0 has {size}. Give one, or one each.")
    return sizes if sizes.size == size else float(sizes[0])
