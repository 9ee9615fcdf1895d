"""Least squares with x >= 0, by the active-set method of Lawson and Hanson (1974, chapter 23).

Every variable starts held at 0. An iteration frees the one whose multiplier w = C'(d - C x) is largest, and
moves towards the least-squares solution in the free variables, holding again any that reaches 0 on the way.
"""

import numpy as np

from ..arrays import Matrix, Vector
from .linear_algebra import least_squares
from .progress import Outcome, Progress, Stop


def nonnegative_least_squares(matrix: Matrix, target: Vector, tolerance: float) -> Outcome:
    """A multiplier up to `tolerance` counts as zero."""
    size = matrix.shape[1]
    x, free, useless = np.zeros(size), np.zeros(size, dtype=bool), np.zeros(size, dtype=bool)
    iterations = retreats = 0

    def fitted() -> Vector:
        solution = np.zeros(size)
        solution[free] = least_squares(matrix[:, free], target)
        return solution

    while True:
        residual = target - matrix @ x
        pull = np.where(free | useless, 0, residual @ matrix)
        if not pull.max() > tolerance or retreats > 3 * size:
            now = Progress(iterations, 0, x, float(residual.dot(residual)), residual=residual)
            return Stop.ITERATION_LIMIT if pull.max() > tolerance else Stop.OPTIMAL, now
        free[chosen := pull.argmax()] = True
        if (aim := fitted())[chosen] <= 0:  # its multiplier was rounding
            free[chosen], useless[chosen] = False, True
            continue
        iterations, useless[:] = iterations + 1, False
        while (blocked := np.flatnonzero(free & (aim <= 0))).size:
            shares = x[blocked] / (x[blocked] - aim[blocked])
            x, retreats = x + shares.min() * (aim - x), retreats + 1
            free[blocked[shares.argmin()]] = False
            free &= x > 0
            aim = fitted()
        x = aim
