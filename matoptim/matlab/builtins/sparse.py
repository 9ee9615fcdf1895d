"""Sparse matrices."""

import importlib
from typing import Any

import numpy as np

from ..declare import Gives, Topic, doubles, vector, whole, wholes
from ..subscripts import flat
from ..values import Array, Sparse, Value, numbers_in, shape_of, wrap
from .construction import sizes_of

topic = Topic("Sparse matrices")


def _scipy() -> Any:
    return importlib.import_module("scipy.sparse")


def _matrix(value: Value) -> Any:
    return value._matrix if type(value) is Sparse else _scipy().csr_array(doubles(value))


@topic("sparse", Gives.ARRAY)
def _sparse(*arguments: Value) -> Sparse:
    if len(arguments) < 3:
        return Sparse(_matrix(arguments[0]) if len(arguments) == 1 else _scipy().csr_array(sizes_of(arguments)))
    rows, columns, entries = np.broadcast_arrays(*map(vector, arguments[:3]))
    shape = sizes_of(arguments[3:5]) if arguments[3:] else None
    return Sparse(_scipy().coo_array((entries, (rows.astype(int) - 1, columns.astype(int) - 1)), shape=shape))


@topic("spdiags", Gives.ARRAY)
def _spdiags(diagonals: Value, offsets: Value, rows: Value, columns: Value) -> Sparse:
    shape, places = (whole(rows), whole(columns)), np.array(wholes(offsets))
    data = (
        np.broadcast_to(doubles(diagonals), (min(shape), places.size))
        if shape_of(diagonals)[0] == 1
        else doubles(diagonals)
    )
    if shape[0] >= shape[1]:
        return Sparse(_scipy().dia_array((data.T, places), shape=shape))
    return Sparse(_scipy().dia_array((data.T, -places), shape=shape[::-1]).T)


@topic("kron", Gives.ARRAY)
def _kron(first: Value, second: Value) -> Array:
    if Sparse in (type(first), type(second)):
        return Sparse(_scipy().kron(_matrix(first), _matrix(second)))
    return Array(np.kron(doubles(first), doubles(second)))


topic.add(
    "speye",
    lambda rows, columns=None: Sparse(_scipy().eye_array(*wholes(rows, rows if columns is None else columns)[:2])),
    Gives.ARRAY,
)
topic.add("spalloc", lambda rows, columns, _: Sparse(_scipy().csr_array((whole(rows), whole(columns)))), Gives.ARRAY)
topic.add("spones", lambda value: Sparse((_matrix(value) != 0).astype(float)), Gives.ARRAY)
topic.add("full", lambda value: wrap(numbers_in(value).copy()))
topic.add("issparse", lambda value: type(value) is Sparse, Gives.TRUTH)
topic.add(
    "nnz",
    lambda v: int(v._matrix.count_nonzero() if type(v) is Sparse else np.count_nonzero(numbers_in(v))),
    Gives.COUNT,
)
topic.add_numeric("nonzeros", lambda data: flat(data)[flat(data) != 0][:, None])
