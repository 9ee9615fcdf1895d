"""Sizes, and rearranging arrays of any class."""

import math
from collections.abc import Callable

import numpy as np

from ..declare import Gives, Topic, is_blank, whole, wholes
from ..errors import MatlabError
from ..joining import concatenate
from ..subscripts import Block, extents, padded, size_text, trimmed
from ..values import Array, Value, as_array, shape_of
from .construction import sizes_of
from .reductions import along

topic = Topic("Size and shape")


def _count(value: Value) -> int:
    return math.prod(shape_of(value))


@topic("size", Gives.NUMERIC, alike=False)
def _size(value: Value, *dimensions: Value, nargout: int) -> Value:
    shape = shape_of(value)
    if dimensions:
        shape = tuple(shape[number - 1] if number <= len(shape) else 1 for number in wholes(*dimensions))
        if len(shape) == 1:
            return shape[0]
    return extents(shape, nargout) if nargout > 1 else Array(np.array([shape], dtype=np.float64))


for _name, _measure in {
    "numel": _count,
    "length": lambda value: max(shape_of(value)) if _count(value) else 0,
    "ndims": lambda value: len(shape_of(value)),
    "height": lambda value: shape_of(value)[0],
    "width": lambda value: shape_of(value)[1],
}.items():
    topic.add(_name, _measure, Gives.COUNT, alike=False)

_SHAPE_TESTS: dict[str, Callable[[tuple[int, ...]], bool]] = {
    "isempty": lambda shape: 0 in shape,
    "isscalar": lambda shape: shape == (1, 1),
    "isvector": lambda shape: len(shape) == 2 and 1 in shape,
    "isrow": lambda shape: len(shape) == 2 and shape[0] == 1,
    "iscolumn": lambda shape: len(shape) == 2 and shape[1] == 1,
    "ismatrix": lambda shape: len(shape) == 2,
}
for _name, _test in _SHAPE_TESTS.items():
    topic.add(_name, lambda value, test=_test: test(shape_of(value)), Gives.TRUTH, alike=False)


def rearranging(names: str) -> Callable[[Callable[..., Block]], None]:
    """Declares a function of a numpy array that keeps the class of its first argument."""

    def declare_it(function: Callable[..., Block]) -> None:
        def apply(value: Value, *rest: Value) -> Value:
            source = as_array(value)
            return source._like(trimmed(function(source._data, *rest)).copy())

        topic.add(names, apply, Gives.REARRANGED, alike=False)

    return declare_it


@rearranging("reshape")
def _reshape(data: Block, *sizes: Value) -> Block:
    shape = [size for each in sizes for size in ([-1] if is_blank(each) else wholes(each))]
    try:
        return data.reshape(shape, order="F")
    except ValueError:
        raise MatlabError(f"reshape cannot turn {data.size} elements into {size_text(shape)}.") from None


@rearranging("repmat")
def _repmat(data: Block, *sizes: Value) -> Block:
    counts = sizes_of(sizes)
    return np.tile(padded(data, len(counts)), counts + (1,) * (data.ndim - len(counts)))


@rearranging("repelem")
def _repelem(data: Block, *counts: Value) -> Block:
    axes = range(len(counts)) if len(counts) > 1 else [int(len(data) == 1)]
    for axis, count in zip(axes, counts, strict=True):
        data = np.repeat(padded(data, axis + 1), wholes(count), axis)
    return data


@rearranging("circshift")
def _circshift(data: Block, shift: Value, dimension: Value = None) -> Block:
    shifts = wholes(shift)
    return np.roll(data, shifts, along(data, dimension)[1] if len(shifts) == 1 else range(len(shifts)))


rearranging("permute")(lambda data, order: padded(data, len(wholes(order))).transpose([n - 1 for n in wholes(order)]))
rearranging("squeeze")(lambda data: data if data.ndim == 2 else padded(data.squeeze(), 2))
rearranging("fliplr")(np.fliplr)
rearranging("flipud")(np.flipud)
rearranging("flip flipdim")(lambda data, dimension=None: np.flip(*along(data, dimension)))
rearranging("rot90")(lambda data, turns=1: np.rot90(data, whole(turns)))
rearranging("triu")(lambda data, offset=0: np.triu(data, whole(offset)))
rearranging("tril")(lambda data, offset=0: np.tril(data, whole(offset)))
topic.add("cat", lambda dimension, *values: concatenate(whole(dimension) - 1, values), alike=False)
topic.add("horzcat", lambda *values: concatenate(1, values), alike=False)
topic.add("vertcat", lambda *values: concatenate(0, values), alike=False)


@topic.numeric("sub2ind")
def _sub2ind(shape: Block, *subscripts: Block) -> Block:
    places = tuple((each - 1).astype(int) for each in subscripts)
    return np.asarray(np.ravel_multi_index(places, extents(tuple(wholes(shape)), len(places)), order="F") + 1)


@topic.numeric("ind2sub")
def _ind2sub(shape: Block, indices: Block, *, nargout: int) -> tuple[Block, ...]:
    sizes = extents(tuple(wholes(shape)), max(nargout, 1))
    return tuple(each + 1 for each in np.unravel_index((indices - 1).astype(int), sizes, order="F"))


@rearranging("shiftdim")
def _shiftdim(data: Block, count: Value) -> Block:
    steps = whole(count)
    return (
        data.transpose(np.roll(np.arange(data.ndim), -steps))
        if steps >= 0
        else data.reshape((1,) * -steps + data.shape)
    )
