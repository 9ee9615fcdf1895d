"""MATLAB's indexing on numpy arrays, with subscripts that count from 0.

One subscript counts by columns. Nothing wraps round, and a slice must lie within the array.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias, cast

import attrs
import numpy as np
from numpy.typing import NDArray

from .errors import MatlabError

Block: TypeAlias = NDArray[Any]  # with at least two dimensions

_PLAIN = frozenset((int, float, np.float64))


@attrs.frozen
class End:
    """The last index of a dimension, plus an offset."""

    offset: Any = 0

    def __add__(self, more: Any) -> "End":
        return End(self.offset + more)

    def __sub__(self, less: Any) -> "End":
        return End(self.offset - less)


def trimmed(data: Block) -> Block:
    """Two dimensions at least, and no trailing ones of length 1 beyond those."""
    if data.ndim < 2:
        return data.reshape(1, -1)
    while data.ndim > 2 and data.shape[-1] == 1:
        data = data[..., 0]
    return data


def padded(data: Block, count: int) -> Block:
    """With at least so many dimensions. MATLAB adds the missing ones at the end, and numpy at the start."""
    return data.reshape(data.shape + (1,) * (count - data.ndim))


def flat(data: Block) -> Block:
    return data.ravel(order="F")


def is_vector(data: Block) -> bool:
    return data.ndim == 2 and 1 in data.shape


def extents(shape: tuple[int, ...], count: int) -> tuple[int, ...]:
    """The shape as `count` subscripts see it: the last one runs through all remaining dimensions."""
    sizes = shape + (1,) * (count - len(shape))
    return (*sizes[: count - 1], math.prod(sizes[count - 1 :]))


def is_colon(key: Any) -> bool:
    return type(key) is slice and key.start is None and key.stop is None and key.step is None


def _number(bound: Any, extent: int) -> float:
    return float(extent - 1 + bound.offset if type(bound) is End else bound)


def positions(key: Any, extent: int) -> NDArray[np.intp]:
    """In the subscript's own shape."""
    if type(key) is slice:
        start = 0.0 if key.start is None else _number(key.start, extent)
        stop = extent if key.stop is None else math.floor(_number(key.stop, extent))
        if stop <= start:
            return np.zeros((1, 0), dtype=np.intp)
        if start < 0 or start % 1:
            raise MatlabError("Array indices must be positive integers or logical values.", "MATLAB:badsubscript")
        return np.arange(int(start), stop, key.step or 1)[None]
    given = trimmed(np.asarray(extent - 1 + key.offset if type(key) is End else key))
    if given.dtype == bool:
        found = np.flatnonzero(flat(given))
        if given.size <= 1 and given.shape[0] == given.shape[1]:
            return found.reshape(found.size, found.size)
        return found[None] if given.ndim == 2 and len(given) == 1 else found[:, None]
    indices = given.astype(np.intp)
    if indices.size and (indices.min() < 0 or (indices != given).any()):
        raise MatlabError("Array indices must be positive integers or logical values.", "MATLAB:badsubscript")
    return indices


def _reach(indices: NDArray[np.intp]) -> int:
    return int(indices.max()) + 1 if indices.size else 0


def _within(key: Any, extent: int) -> NDArray[np.intp]:
    indices = positions(key, extent)
    if _reach(indices) > extent:
        raise MatlabError(f"Index {_reach(indices)} exceeds the array's bound of {extent}.", "MATLAB:badsubscript")
    return indices


def _simple_slice(key: Any, extent: int) -> slice | None:
    """The commonest subscripts need no array of indices."""
    if type(key) is int:
        return slice(key, key + 1) if 0 <= key < extent else None
    return key if is_colon(key) else None


def element_place(shape: tuple[int, ...], key: Any) -> tuple[int, ...] | None:
    """numpy's index for the usual case, one element of a matrix that exists; otherwise None."""
    if len(shape) != 2:
        return None
    rows, columns = shape
    if type(key) is not tuple:
        if (type(key) is int or (isinstance(key, float) and key.is_integer())) and 0 <= key < rows * columns:
            column, row = divmod(int(key), rows)
            return row, column
    elif len(key) == 2 and type(key[0]) in _PLAIN and type(key[1]) in _PLAIN:
        row, column = key
        if 0 <= row < rows and 0 <= column < columns and not row % 1 and not column % 1:
            return int(row), int(column)
    return None


def read(data: Block, keys: tuple[Any, ...]) -> Block:
    if len(keys) == data.ndim:
        slices = tuple(map(_simple_slice, keys, data.shape))
        if None not in slices:
            return trimmed(data[cast(tuple[slice, ...], slices)].copy())
    if len(keys) == 1:
        if is_colon(keys[0]):
            return data.flatten(order="F")[:, None]
        indices = _within(keys[0], data.size)
        picked = flat(data)[indices]
        if is_vector(data) and data.size != 1 and is_vector(indices):
            return picked.reshape((1, -1) if len(data) == 1 else (-1, 1))
        return picked
    sizes = extents(data.shape, len(keys))
    each = [flat(_within(key, size)) for key, size in zip(keys, sizes, strict=True)]
    return trimmed(data.reshape(sizes, order="F")[np.ix_(*each)])


def _grown(data: Block, shape: tuple[int, ...], blank: Callable[[tuple[int, ...]], Block]) -> Block:
    larger = blank(shape)
    if data.size:
        data = padded(data, len(shape))
        larger[tuple(map(slice, data.shape))] = data
    return larger


def write(data: Block, keys: tuple[Any, ...], values: Block, blank: Callable[[tuple[int, ...]], Block]) -> Block:
    """The array after the assignment: itself, or a larger one whose new entries come from `blank`."""
    if len(keys) == 1:
        return _write_by_columns(data, keys[0], values, blank)
    if len(keys) == data.ndim and data.size:
        slices = cast(tuple[slice, ...], tuple(map(_simple_slice, keys, data.shape)))
        if None not in slices and values.shape in ((1, 1), data[slices].shape):
            data[slices] = values
            return data
    sizes = extents(data.shape, len(keys))
    each = [flat(positions(key, size)) for key, size in zip(keys, sizes, strict=True)]
    if not any(data.shape):
        _fit_colons(each, keys, values)
    counts = tuple(indices.size for indices in each)
    if values.size != 1 and [n for n in counts if n != 1] != [n for n in values.shape if n != 1]:
        if 0 in counts and not values.size:
            return data
        raise MatlabError(f"The left side is {size_text(counts)} and the right side is {size_text(values.shape)}.")
    needed = tuple(max(size, _reach(indices)) for size, indices in zip(sizes, each, strict=True))
    shape = data.shape
    if needed != sizes:
        if len(keys) < data.ndim:
            raise MatlabError("The array cannot grow along an ambiguous dimension.")
        data, shape = _grown(data, needed, blank), needed
    data = data.reshape(needed, order="F")
    data[np.ix_(*each)] = values.reshape(counts if values.size != 1 else (1,) * len(counts), order="F")
    return trimmed(data.reshape(shape, order="F"))


def _fit_colons(each: list[Any], keys: tuple[Any, ...], values: Block) -> None:
    """In an array without a size, each colon takes its length from the right side."""
    free = [place for place, key in enumerate(keys) if is_colon(key) or each[place].size != 1]
    lengths = list(values.shape) if len(free) == values.ndim else [n for n in values.shape if n != 1]
    for place, length in zip(free, lengths + [1] * len(free), strict=False):
        if is_colon(keys[place]):
            each[place] = np.arange(length)


def _write_by_columns(data: Block, key: Any, values: Block, blank: Callable[[tuple[int, ...]], Block]) -> Block:
    indices = flat(positions(key, data.size))
    if values.size not in (1, indices.size):
        raise MatlabError(f"The left side has {indices.size} elements and the right side has {values.size}.")
    reach = _reach(indices)
    if reach > data.size:
        if data.ndim > 2 or (len(data) > 1 and data.shape[1] != 1):
            raise MatlabError("A matrix cannot grow through a single subscript.")
        data = _grown(data, (reach, 1) if len(data) > 1 else (1, reach), blank)
    if indices.size:
        data[np.unravel_index(indices, data.shape, order="F")] = flat(values)
    return data


def delete(data: Block, keys: tuple[Any, ...]) -> Block:
    if len(keys) == 1:
        if is_colon(keys[0]):
            return np.empty((0, 0), dtype=data.dtype)
        indices = flat(_within(keys[0], data.size))
        if not indices.size:
            return data
        rest = np.delete(flat(data), indices)
        return rest[:, None] if data.ndim == 2 and data.shape[1] == 1 and len(data) != 1 else rest[None]
    sizes = extents(data.shape, len(keys))
    each = [np.unique(_within(key, size)) for key, size in zip(keys, sizes, strict=True)]
    partial = [axis for axis, indices in enumerate(each) if indices.size != sizes[axis]]
    if len(partial) > 1:
        if any(not indices.size for indices in each):
            return data
        raise MatlabError("A deletion can have only one subscript that is not a colon.")
    axis = partial[0] if partial else next((axis for axis, key in enumerate(keys) if not is_colon(key)), 0)
    return trimmed(np.delete(data.reshape(sizes, order="F"), each[axis], axis))


def size_text(shape: Sequence[int]) -> str:
    return "×".join(map(str, shape))
