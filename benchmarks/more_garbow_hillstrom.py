"""The least-squares problems of Moré, Garbow and Hillstrom (ACM TOMS 7, 1981) that need no data table.

Written from their mathematical statements, with the standard starts.
"""

from collections.abc import Callable, Sequence

import attrs
import numpy as np
from numpy import arange, cos, exp, log, pi, sin, sqrt


@attrs.frozen
class Problem:
    name: str
    start: Sequence[float] | np.ndarray
    minima: Sequence[float]  # the sums of squares that the paper lists
    function: Callable[[np.ndarray], Sequence[float] | np.ndarray]

    def residuals(self, x: np.ndarray) -> np.ndarray:
        return np.asarray(self.function(x), dtype=float)

    def is_solved_by(self, x: np.ndarray) -> bool:
        """Within 1e-6, or a relative 1e-4, of a listed minimum."""
        squares = np.sum(self.residuals(x) ** 2)
        return any(abs(squares - minimum) <= max(1e-6, 1e-4 * minimum) for minimum in self.minima)


def _rosenbrock(x):
    return np.concatenate([10 * (x[1::2] - x[::2] ** 2), 1 - x[::2]])


def _powell_singular(x):
    a, b, c, d = x.reshape(-1, 4).T
    return np.concatenate([a + 10 * b, sqrt(5) * (c - d), (b - 2 * c) ** 2, sqrt(10) * (a - d) ** 2])


def _helical_valley(x):
    turn = np.arctan(x[1] / x[0]) / (2 * pi) + (0.5 if x[0] < 0 else 0)
    return [10 * (x[2] - 10 * turn), 10 * (np.hypot(x[0], x[1]) - 1), x[2]]


def _gulf(x):
    t = arange(1, 100) / 100
    return exp(-(np.abs(25 + (-50 * log(t)) ** (2 / 3) - x[1]) ** x[2]) / x[0]) - t


def _box(x):
    t = arange(1, 11) / 10
    return exp(-t * x[0]) - exp(-t * x[1]) - x[2] * (exp(-t) - exp(-10 * t))


def _wood(x):
    valleys = [10 * (x[1] - x[0] ** 2), 1 - x[0], sqrt(90) * (x[3] - x[2] ** 2), 1 - x[2]]
    return [*valleys, sqrt(10) * (x[1] + x[3] - 2), (x[1] - x[3]) / sqrt(10)]


def _brown_dennis(x):
    t = arange(1, 21) / 5
    return (x[0] + t * x[1] - exp(t)) ** 2 + (x[2] + x[3] * sin(t) - cos(t)) ** 2


def _biggs(x):
    t = arange(1, 14) / 10
    data = exp(-t) - 5 * exp(-10 * t) + 3 * exp(-4 * t)
    return x[2] * exp(-t * x[0]) - x[3] * exp(-t * x[1]) + x[5] * exp(-t * x[4]) - data


def _watson(x):
    t, polynomial = arange(1, 30) / 29, np.polynomial.Polynomial(x)
    return [*(polynomial.deriv()(t) - polynomial(t) ** 2 - 1), x[0], x[1] - x[0] ** 2 - 1]


def _penalty_two(x):
    i, weight, grown = arange(2, x.size + 1), sqrt(1e-5), exp(x / 10)
    pairs = weight * (grown[1:] + grown[:-1] - exp(i / 10) - exp((i - 1) / 10))
    return [x[0] - 0.2, *pairs, *(weight * (grown[1:] - exp(-0.1))), arange(x.size, 0, -1) @ x**2 - 1]


def _variably_dimensioned(x):
    total = arange(1, x.size + 1) @ (x - 1)
    return [*(x - 1), total, total**2]


_T = arange(1, 11) / 11


def _boundary_value(x):
    return np.convolve(x, [-1, 2, -1], "same") + (x + _T + 1) ** 3 / (2 * 11**2)


def _integral_equation(x):
    kernel = np.minimum.outer(_T, _T) * (1 - np.maximum.outer(_T, _T))
    return x + kernel @ (x + _T + 1) ** 3 / (2 * 11)


def _broyden_tridiagonal(x):
    padded = np.pad(x, 1)
    return (3 - 2 * x) * x - padded[:-2] - 2 * padded[2:] + 1


def _broyden_banded(x):
    band = np.tri(x.size, k=1) - np.tri(x.size, k=-6) - np.eye(x.size)
    return x * (2 + 5 * x**2) + 1 - band @ (x * (1 + x))


def _chebyquad(x):
    means = np.polynomial.chebyshev.chebvander(2 * x - 1, x.size).mean(axis=0)[1:]
    return means - [0 if degree % 2 else -1 / (degree**2 - 1) for degree in range(1, x.size + 1)]


_I = arange(1, 11)

# fmt: off
PROBLEMS = [
    Problem("Rosenbrock", [-1.2, 1], [0], _rosenbrock),
    Problem("Freudenstein and Roth", [0.5, -2], [0, 48.9842],
            lambda x: [x[0] - 13 + ((5 - x[1]) * x[1] - 2) * x[1], x[0] - 29 + ((x[1] + 1) * x[1] - 14) * x[1]]),
    Problem("Powell badly scaled", [0, 1], [0],
            lambda x: [1e4 * x[0] * x[1] - 1, exp(-x[0]) + exp(-x[1]) - 1.0001]),
    Problem("Brown badly scaled", [1, 1], [0], lambda x: [x[0] - 1e6, x[1] - 2e-6, x[0] * x[1] - 2]),
    Problem("Beale", [1, 1], [0], lambda x: [1.5, 2.25, 2.625] - x[0] * (1 - x[1] ** arange(1, 4))),
    Problem("Jennrich and Sampson", [0.3, 0.4], [124.362], lambda x: 2 + 2 * _I - exp(_I * x[0]) - exp(_I * x[1])),
    Problem("helical valley", [-1, 0, 0], [0], _helical_valley),
    Problem("Gulf", [5, 2.5, 0.15], [0], _gulf),
    Problem("Box three-dimensional", [0, 10, 20], [0], _box),
    Problem("Powell singular", [3, -1, 0, 1], [0], _powell_singular),
    Problem("Wood", [-3, -1, -3, -1], [0], _wood),
    Problem("Brown and Dennis", [25, 5, -5, -1], [85822.2], _brown_dennis),
    Problem("Biggs EXP6", [1, 2, 1, 1, 1, 1], [0, 5.65565e-3], _biggs),
    Problem("Watson", np.zeros(6), [2.28767e-3], _watson),
    Problem("extended Rosenbrock", [-1.2, 1] * 5, [0], _rosenbrock),
    Problem("extended Powell singular", [3, -1, 0, 1] * 3, [0], _powell_singular),
    Problem("penalty I", _I, [7.08765e-5], lambda x: [*(sqrt(1e-5) * (x - 1)), x @ x - 0.25]),
    Problem("penalty II", [0.5] * 10, [2.93660e-4], _penalty_two),
    Problem("variably dimensioned", 1 - _I / 10, [0], _variably_dimensioned),
    Problem("trigonometric", [0.1] * 10, [0], lambda x: 10 - cos(x).sum() + _I * (1 - cos(x)) - sin(x)),
    Problem("Brown almost-linear", [0.5] * 10, [0, 1], lambda x: [*(x[:-1] + x.sum() - 11), x.prod() - 1]),
    Problem("discrete boundary value", _T * (_T - 1), [0], _boundary_value),
    Problem("discrete integral equation", _T * (_T - 1), [0], _integral_equation),
    Problem("Broyden tridiagonal", [-1] * 10, [0], _broyden_tridiagonal),
    Problem("Broyden banded", [-1] * 10, [0], _broyden_banded),
    Problem("linear, full rank", [1] * 10, [10], lambda x: np.pad(x, (0, 10)) - x.sum() / 10 - 1),
    Problem("linear, rank 1", [1] * 10, [20 * 19 / 82], lambda x: arange(1, 21) * (_I @ x) - 1),
    Problem("linear, rank 1 with zeros", [1] * 10, [454 / 74],
            lambda x: np.append(arange(19), 0) * (_I[1:-1] @ x[1:-1]) - 1),
    Problem("Chebyquad", arange(1, 9) / 9, [3.51687e-3], _chebyquad),
]
# fmt: on
