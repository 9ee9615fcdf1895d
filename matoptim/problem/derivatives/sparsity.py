"""A sparsity pattern, with its columns grouped so that one probe differences a whole group.

Columns that share no row can be moved together (Curtis, Powell and Reid 1974).
"""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ...algorithms.common.matrices import as_csr
from ...arrays import AnyMatrix, Indices, SparseMatrix, Vector


def _greedy_colours(pattern: SparseMatrix) -> Indices:
    """Give each column in turn the lowest colour that none of its rows has met."""
    rows = pattern.indices.data
    starts = pattern.indptr.data
    met = [0] * pattern.shape[0]  # for each row, a bit for every colour
    colours = []
    for column in range(pattern.shape[1]):
        own = rows[starts[column] : starts[column + 1]]
        taken = 0
        for row in own:
            taken |= met[row]
        lowest_free = ~taken & (taken + 1)
        for row in own:
            met[row] |= lowest_free
        colours.append(lowest_free.bit_length() - 1)
    return np.array(colours, dtype=np.intp)


def _members(labels: Indices, count: int) -> list[Indices]:
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.cumsum(np.bincount(labels, minlength=count))[:-1])


class Sparsity:
    """`groups` holds the columns of each colour; `columns` the column of each stored entry."""

    def __init__(self, pattern: Any, *, symmetric: bool = False) -> None:
        import scipy.sparse

        nonzero = scipy.sparse.csc_array(pattern) != 0
        self._pattern = scipy.sparse.csc_array(nonzero + nonzero.T if symmetric else nonzero)
        colours = _greedy_colours(self._pattern)
        self.columns: Indices = np.repeat(np.arange(colours.size), np.diff(self._pattern.indptr))
        self.groups = _members(colours, colours.max() + 1)
        self._entries = _members(colours[self.columns], len(self.groups))

    def gather(self, per_group: Iterable[Vector]) -> Vector:
        """The stored entries, picked out of one vector for each group."""
        values = np.empty(self.columns.size)
        for entries, vector in zip(self._entries, per_group, strict=True):
            values[entries] = vector[self._pattern.indices[entries]]
        return values

    def matrix(self, values: Vector) -> AnyMatrix:
        pattern = self._pattern
        return as_csr(type(pattern)((values, pattern.indices, pattern.indptr), shape=pattern.shape))


def read_pattern(pattern: Any, name: str, shape: tuple[int, int], solver: str) -> Sparsity | None:
    if pattern is None:
        return None
    if pattern.shape != shape:
        raise ValueError(f"{solver}: {name} must have shape {shape}; it has shape {pattern.shape}.")
    return Sparsity(pattern, symmetric=name == "HessPattern")
