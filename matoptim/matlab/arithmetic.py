"""MATLAB's operators on numpy arrays."""

import math
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from ..algorithms.common.linear_algebra import least_squares, scipy_linalg
from ..arrays import EPS, Vector
from .errors import MatlabError
from .subscripts import Block, padded, size_text


def aligned(first: Block, second: Block) -> tuple[Block, Block]:
    return padded(first, second.ndim), padded(second, first.ndim)


def narrowed(data: Block) -> Block:
    """A complex result without any imaginary part is real."""
    return data.real.copy() if data.dtype.kind == "c" and not data.imag.any() else data


def round_away(data: Block) -> Block:
    if data.dtype.kind == "c":
        return np.asarray(round_away(data.real) + 1j * round_away(data.imag))
    whole = np.trunc(data)
    return np.asarray(whole + np.sign(data) * (np.abs(data - whole) >= 0.5))


def converted(data: Block, dtype: Any) -> Block:
    """Integer types round and saturate."""
    if np.dtype(dtype).kind not in "iu":
        return data.astype(dtype)
    limits = np.iinfo(dtype)
    largest = limits.max if limits.bits < 64 else np.nextafter(float(limits.max), 0)
    return np.asarray(np.nan_to_num(round_away(data.real.astype(np.float64))).clip(limits.min, largest).astype(dtype))


def floating(data: Block) -> Block:
    return data if data.dtype.kind in "fc" else data.astype(np.float64)


def combine(operation: Callable[..., Block], first: Block, second: Block) -> Block:
    """An elementwise operation, in the narrower class of the two."""
    try:
        if first.dtype == second.dtype == np.float64 and first.ndim == second.ndim:
            return operation(first, second)
        result = narrowed(operation(*aligned(floating(first), floating(second))))
    except ValueError:
        raise MatlabError(
            f"Arrays have incompatible sizes for this operation: {size_text(first.shape)} and "
            f"{size_text(second.shape)}.",
            "MATLAB:sizeDimensionsMustMatch",
        ) from None
    narrow = [data.dtype for data in (first, second) if data.dtype.kind in "iu" or data.dtype == np.float32]
    return converted(result, narrow[0]) if narrow and result.dtype.kind == "f" else result


def raised(base: Block, exponent: Block) -> Block:
    """A negative base with a fractional exponent gives a complex number."""
    result: Block = np.power(base, exponent)
    if result.dtype.kind == "f" and np.isnan(result).any() and ((base < 0) & (exponent % 1 > 0)).any():
        return np.where(np.isnan(result), np.power(base.astype(complex), exponent), result)
    return result


def by_real_parts(compare: Callable[..., Block]) -> Callable[..., Block]:
    return lambda first, second: compare(first.real, second.real)


def matrix_product(first: Block, second: Block) -> Block:
    if first.size == 1 or second.size == 1:
        return combine(np.multiply, first, second)
    if first.ndim > 2 or second.ndim > 2 or first.shape[1] != len(second):
        raise MatlabError(
            f"Incorrect dimensions for matrix multiplication: {size_text(first.shape)} and {size_text(second.shape)}. "
            "For a product of elements, use .*",
            "MATLAB:innerdim",
        )
    return narrowed(floating(first) @ floating(second))


def left_quotient(matrix: Block, right: Block) -> Block:
    """A \\ b: by LU if square, and otherwise the basic least-squares solution."""
    if matrix.size == 1:
        return combine(np.divide, right, matrix)
    if len(matrix) != len(right):
        raise MatlabError(f"Matrix dimensions must agree: {size_text(matrix.shape)} and {size_text(right.shape)}.")
    matrix, right = floating(matrix), floating(right)
    if matrix.shape[0] == matrix.shape[1]:
        try:
            return narrowed(np.linalg.solve(matrix, right))
        except np.linalg.LinAlgError:
            print("Warning: Matrix is singular to working precision.", file=sys.stderr)
            return np.full(right.shape, math.inf)
    if np.iscomplexobj(matrix) or np.iscomplexobj(right):
        return narrowed(np.linalg.lstsq(matrix, right)[0])
    return np.array([least_squares(matrix, column) for column in right.T]).reshape(right.shape[1], matrix.shape[1]).T


def matrix_power(base: Block, exponent: Block) -> Block:
    if base.size == exponent.size == 1:
        return combine(raised, base, exponent)
    matrix = floating(exponent if base.size == 1 else base)
    if 1 not in (base.size, exponent.size) or matrix.ndim > 2 or matrix.shape[0] != matrix.shape[1]:
        raise MatlabError("^ needs a square matrix and a scalar. For powers of elements, use .^", "MATLAB:mpower")
    if base.size == 1:
        return narrowed(scipy_linalg().expm(np.emath.log(base.item()) * matrix))
    count = exponent.item()
    if count == int(count.real):
        return np.linalg.matrix_power(matrix, int(count.real)).copy()
    return narrowed(scipy_linalg().fractional_matrix_power(matrix, count))


def stepped(start: float, step: float, stop: float) -> Vector:
    """start:step:stop. It is filled from both ends, so that an end within rounding is met exactly."""
    if math.isnan(start + step) or math.isnan(stop):
        return np.full(1, math.nan)
    if step == 0 or (stop - start) * step < 0:
        return np.zeros(0)
    if start % 1 == 0 and step % 1 == 0:
        return start + step * np.arange(math.floor((stop - start) / step) + 1.0)
    tolerance = 2 * EPS * max(abs(start), abs(stop))
    count = round((stop - start) / step)
    if math.copysign(1, step) * (start + count * step - stop) > tolerance:
        count -= 1
    last = start + count * step
    last = stop if abs(last - stop) < tolerance else last
    steps = np.arange(count + 1.0)
    values = np.where(steps < count / 2, start + steps * step, last - (count - steps) * step)
    if count % 2 == 0:
        values[count // 2] = (start + last) / 2
    return values
