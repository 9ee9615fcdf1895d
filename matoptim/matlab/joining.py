"""Square brackets and braces."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .arithmetic import converted
from .errors import MatlabError
from .subscripts import Block, padded, size_text, trimmed
from .values import (
    REALS,
    Array,
    Cell,
    Chars,
    Several,
    Sparse,
    Strings,
    Structs,
    Value,
    as_array,
    nothing,
    objects,
    shape_of,
    strings_of,
)


def spread(*values: Value) -> list[Value]:
    """With each comma-separated list written out."""
    return [each for value in values for each in (value if type(value) is Several else (value,))]


def _common_type(blocks: list[Block]) -> Any:
    narrow = [block.dtype for block in blocks if block.dtype.kind in "iu" or block.dtype == np.float32]
    return narrow[0] if narrow else np.result_type(*blocks)


def concatenate(axis: int, values: Sequence[Value]) -> Value:
    for value in values:
        if hasattr(type(value), "_joined"):
            return value._joined(axis, [each for each in values if any(shape_of(each))])
    parts = [as_array(value) for value in spread(*values)]
    classes = set(map(type, parts))
    if Sparse in classes and axis < 2:
        import scipy.sparse

        matrices = [Sparse(p._matrix if isinstance(p, Sparse) else p._data)._matrix for p in parts if any(shape_of(p))]
        return Sparse((scipy.sparse.hstack if axis else scipy.sparse.vstack)(matrices))
    if Cell in classes:
        parts = [
            p if type(p) is Cell else Cell(objects([v]))
            for p, v in zip(parts, spread(*values), strict=True)
            if type(p) is Cell or p._data.size
        ]
    elif Strings in classes:
        parts = [Strings(strings_of(part)) for part in parts]
    blocks = [part._data for part in parts if any(part._data.shape)]
    if any(block.size for block in blocks):
        blocks = [block for block in blocks if block.size]
    model = next((part for kind in (Cell, Strings, Structs, Chars) for part in parts if type(part) is kind), nothing())
    if not blocks:
        return model._like(np.zeros((0, 0), dtype=model._data.dtype))
    dtype = _common_type(blocks)
    count = max(axis + 1, *(block.ndim for block in blocks))
    blocks = [padded(b if b.dtype == dtype else converted(b, dtype), count) for b in blocks]
    try:
        return model._like(trimmed(np.concatenate(blocks, axis)))
    except ValueError:
        sizes = ", ".join(size_text(block.shape) for block in blocks[:6])
        raise MatlabError(
            f"Dimensions of arrays being concatenated are not consistent: {sizes}.", "MATLAB:catenate"
        ) from None


def array(value: Value = ()) -> Value:
    """A list is a row and a list of lists a matrix, whose entries may be arrays themselves.

    Any other value is returned as something that takes subscripts.
    """
    if type(value) not in (list, tuple):
        if value is None:  # an argument that was left out
            return None
        if callable(value) and not isinstance(value, str):
            raise MatlabError("A function handle was given where an array is needed.")
        return value if hasattr(type(value), "__setitem__") and not isinstance(value, np.ndarray) else as_array(value)
    if value and type(value[0]) is list:
        if all(len(row) == len(value[0]) and REALS.issuperset(map(type, row)) for row in value):
            return Array(np.array(value, dtype=np.float64))
        return concatenate(0, [*map(array, value)])
    if value and REALS.issuperset(map(type, value)):
        return Array(np.array([value], dtype=np.float64))
    return concatenate(1, value)


def column(values: list[Value]) -> Value:
    """[a; b; c]"""
    if REALS.issuperset(map(type, values)):
        return Array(np.array(values, dtype=np.float64)[:, None])
    return concatenate(0, [array([value]) if type(value) is Several else value for value in values])


def cells(*rows: list[Value]) -> Value:
    """{a, b; c, d}"""
    if not rows:
        return Cell(np.empty((0, 0), dtype=object))
    return concatenate(0, [Cell(objects(spread(*row))) for row in rows])
