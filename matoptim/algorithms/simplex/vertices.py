"""The vertices of a Nelder-Mead simplex, best first, and the arithmetic on them.

There are two stores with the same results to the last bit: for a few variables numpy's cost per call exceeds
the arithmetic, so lists of floats are faster. The mean is summed from the best vertex on, as in MATLAB's runs.
"""

from collections.abc import Iterable
from operator import add
from typing import Protocol, TypeAlias, cast

import numpy as np

from ...arrays import Matrix, Vector

ARRAYS_FROM = 7  # variables


Vertex: TypeAlias = Vector | list[float]


class Simplex(Protocol):
    @property
    def vertices(self) -> Matrix | list[list[float]]: ...

    def reflection(self) -> Vertex:
        """2m - w, with w the worst vertex and m the mean of the others."""

    def blend(self, of_mean: float, of_worst: float) -> Vertex:
        """Another combination of the same m and w."""

    def replace_worst(self, place: int, point: Vertex) -> None: ...


class ArraySimplex:
    def __init__(self, vertices: Matrix) -> None:
        self.vertices = vertices
        self._others, self._worst = vertices[:-1], vertices[-1]
        self._count = np.array(len(vertices) - 1.0)  # an array divides faster than a float

    def reflection(self) -> Vector:
        self._mean: Vector = np.add.reduce(self._others, 0) / self._count
        point: Vector = self._mean + self._mean - self._worst
        return point

    def blend(self, of_mean: float, of_worst: float) -> Vector:
        point: Vector = of_mean * self._mean + of_worst * self._worst
        return point

    def replace_worst(self, place: int, point: Vertex) -> None:
        self.vertices[place + 1 :] = self._others[place:]
        self.vertices[place] = point


class ListSimplex:
    def __init__(self, vertices: Matrix) -> None:
        self.vertices: list[list[float]] = vertices.tolist()

    def reflection(self) -> list[float]:
        vertices = self.vertices
        totals: Iterable[float] = vertices[0]
        for vertex in vertices[1:-1]:
            totals = map(add, totals, vertex)  # not sum(), which rounds differently from Python 3.12 on
        count = len(vertices) - 1
        self._pairs = []  # each entry of m, with that of w
        point = []
        for index, total in enumerate(totals):
            mean = total / count
            worst = vertices[-1][index]
            self._pairs.append((mean, worst))
            point.append(2.0 * mean - worst)
        return point

    def blend(self, of_mean: float, of_worst: float) -> list[float]:
        point = []
        for mean, worst in self._pairs:  # before Python 3.12 a comprehension costs a call
            point.append(of_mean * mean + of_worst * worst)
        return point

    def replace_worst(self, place: int, point: Vertex) -> None:
        self.vertices.pop()
        self.vertices.insert(place, cast("list[float]", point))


def simplex_of(vertices: Matrix) -> Simplex:
    return ArraySimplex(vertices) if vertices.shape[1] >= ARRAYS_FROM else ListSimplex(vertices)
