"""Least squares with x >= 0, by the active-set method of Lawson and Hanson (1974, chapter 23).

Every variable starts held at 0. An iteration frees the one whose multiplier w = C'(d - C x) is largest, and
moves towards the least-squares solution in the free variables, holding again any that reaches 0 on the way.
"""

import numpy as np

from ...arrays import EPS, Matrix, Vector, norm
from ..common.progress import Stop
from .problem import Answer

DEPENDENT = 100 * EPS  # of its length; a column with less outside the span of the free ones adds nothing


class _FreeColumns:
    """The free variables, with a thin QR factorization of their columns that is updated as they change."""

    def __init__(self, matrix: Matrix, target: Vector) -> None:
        self._matrix = matrix
        self._target = target
        self.indices: list[int] = []
        most = min(matrix.shape)
        self._q = np.zeros((matrix.shape[0], most), order="F")
        self._r = np.zeros((most, most), order="F")

    def add(self, index: int) -> bool:
        """By Gram-Schmidt, twice. False if the column depends on the others."""
        count = len(self.indices)
        basis = self._q[:, :count]
        rest = column = self._matrix[:, index]
        parts = np.zeros(count)
        for _ in range(2):
            along = rest @ basis
            rest = rest - basis @ along
            parts += along
        if count == len(self._r) or not norm(rest) > DEPENDENT * norm(column):
            return False
        self._q[:, count] = rest / norm(rest)
        self._r[: count + 1, count] = np.append(parts, norm(rest))
        self.indices.append(index)
        return True

    def remove(self, place: int) -> None:
        import scipy.linalg

        count = len(self.indices)
        del self.indices[place]
        if place < count - 1:
            q, r = self._q[:, :count], self._r[:count, :count]
            q, r = scipy.linalg.qr_delete(q, r, place, which="col", check_finite=False)
            self._q[:, : count - 1] = q[:, : count - 1]
            self._r[: count - 1, : count - 1] = r[: count - 1]

    def fitted(self) -> Vector:
        """The free variables' values in the least-squares solution."""
        from scipy.linalg import lapack

        count = len(self.indices)
        if not count:
            return np.zeros(0)
        values: Vector = lapack.dtrtrs(self._r[:, :count], self._target @ self._q[:, :count])[0]
        return values


def nonnegative_least_squares(matrix: Matrix, target: Vector, tolerances: Vector | float) -> Answer:
    """A multiplier up to its tolerance counts as zero."""
    x = np.zeros(matrix.shape[1])
    free = _FreeColumns(matrix, target)
    iterations = retreats = 0
    while retreats <= 3 * x.size:
        pulls = (target - matrix @ x) @ matrix
        pulls[free.indices] = 0
        aim = _free_one_more(free, np.where(pulls > tolerances, pulls, 0))
        if aim is None:
            return Answer(Stop.OPTIMAL, iterations, x)
        iterations += 1
        while (aim <= 0).any():
            _retreat(x, free, aim)
            aim = free.fitted()
            retreats += 1
        x[free.indices] = aim
    return Answer(Stop.ITERATION_LIMIT, iterations, x)


def _free_one_more(free: _FreeColumns, pulls: Vector) -> Vector | None:
    """The fit after freeing the variable that pulls hardest, and not through rounding. None if there is none."""
    while pulls.any():
        chosen = int(pulls.argmax())
        pulls[chosen] = 0
        if free.add(chosen):
            aim = free.fitted()
            if aim[-1] > 0:
                return aim
            free.remove(aim.size - 1)
    return None


def _retreat(x: Vector, free: _FreeColumns, aim: Vector) -> None:
    """Move x towards the aim until a variable reaches 0, and hold it there."""
    values = x[free.indices]
    shares = np.where(aim <= 0, values / (values - aim), np.inf)
    values += shares.min() * (aim - values)
    values[shares.argmin()] = 0
    x[free.indices] = np.maximum(values, 0)
    for place in np.flatnonzero(values <= 0)[::-1]:
        free.remove(int(place))
