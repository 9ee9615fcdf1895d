"""Test problems of Hock and Schittkowski, Test Examples for Nonlinear Programming Codes (1981).

Written from their mathematical statements, with the standard starts. Variables count from 1, as in the book,
and the inequalities are the book's g(x) >= 0.
"""

from collections.abc import Callable, Sequence

import attrs
import numpy as np
from numpy import cos, exp, inf, log, pi, sin, sqrt


@attrs.frozen
class Problem:
    number: int
    start: Sequence[float]
    optimum: float
    f: Callable[..., float]
    g: Callable[..., Sequence[float]] = lambda *_: []
    h: Callable[..., Sequence[float]] = lambda *_: []
    lower: Sequence[float] | float = -inf
    upper: Sequence[float] | float = inf

    def objective(self, x: np.ndarray) -> float:
        return self.f(*x)

    def nonlcon(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return -np.array(self.g(*x), dtype=float), np.array(self.h(*x), dtype=float)

    @property
    def bounds(self) -> tuple[np.ndarray, np.ndarray]:
        return np.full(len(self.start), self.lower, dtype=float), np.full(len(self.start), self.upper, dtype=float)

    def is_solved_by(self, x: np.ndarray) -> bool:
        """Feasible to 1e-5, and within 1e-4 of the known optimum, absolutely or relatively."""
        (c, ceq), (lower, upper) = self.nonlcon(x), self.bounds
        violation = np.concatenate([c, np.abs(ceq), lower - x, x - upper]).max()
        return bool(violation <= 1e-5 and self.objective(x) - self.optimum <= 1e-4 * max(1, abs(self.optimum)))


def _banana(x1, x2):
    return 100 * (x2 - x1**2) ** 2 + (1 - x1) ** 2


def _f46(x1, x2, x3, x4, x5):
    return (x1 - x2) ** 2 + (x3 - 1) ** 2 + (x4 - 1) ** 4 + (x5 - 1) ** 6


def _f51(x1, x2, x3, x4, x5):
    return (x1 - x2) ** 2 + (x2 + x3 - 2) ** 2 + (x4 - 1) ** 2 + (x5 - 1) ** 2


def _h52(x1, x2, x3, x4, x5):
    return [x1 + 3 * x2, x3 + x4 - 2 * x5, x2 - x5]


def _h78(x1, x2, x3, x4, x5):
    return [x1**2 + x2**2 + x3**2 + x4**2 + x5**2 - 10, x2 * x3 - 5 * x4 * x5, x1**3 + x2**3 + 1]


def _g34(x1, x2, x3):
    return [x2 - exp(x1), x3 - exp(x2)]


def _box(x1, x2, x3):
    return -x1 * x2 * x3


R2, R3 = sqrt(2), sqrt(3)

# fmt: off
PROBLEMS = [
    Problem(1, [-2, 1], 0, _banana, lower=[-inf, -1.5]),
    Problem(2, [-2, 1], 0.0504261879, _banana, lower=[-inf, 1.5]),
    Problem(3, [10, 1], 0, lambda x1, x2: x2 + 1e-5 * (x2 - x1)**2, lower=[-inf, 0]),
    Problem(4, [1.125, 0.125], 8 / 3, lambda x1, x2: (x1 + 1)**3 / 3 + x2, lower=[1, 0]),
    Problem(5, [0, 0], -R3 / 2 - pi / 3, lambda x1, x2: sin(x1 + x2) + (x1 - x2)**2 - 1.5 * x1 + 2.5 * x2 + 1,
            lower=[-1.5, -3], upper=[4, 3]),
    Problem(6, [-1.2, 1], 0, lambda x1, x2: (1 - x1)**2, h=lambda x1, x2: [10 * (x2 - x1**2)]),
    Problem(7, [2, 2], -R3, lambda x1, x2: log(1 + x1**2) - x2, h=lambda x1, x2: [(1 + x1**2)**2 + x2**2 - 4]),
    Problem(8, [2, 1], -1, lambda x1, x2: -1.0, h=lambda x1, x2: [x1**2 + x2**2 - 25, x1 * x2 - 9]),
    Problem(9, [0, 0], -0.5, lambda x1, x2: sin(pi * x1 / 12) * cos(pi * x2 / 16),
            h=lambda x1, x2: [4 * x1 - 3 * x2]),
    Problem(10, [-10, 10], -1, lambda x1, x2: x1 - x2, lambda x1, x2: [-3 * x1**2 + 2 * x1 * x2 - x2**2 + 1]),
    Problem(11, [4.9, 0.1], -8.498464223, lambda x1, x2: (x1 - 5)**2 + x2**2 - 25, lambda x1, x2: [x2 - x1**2]),
    Problem(12, [0, 0], -30, lambda x1, x2: x1**2 / 2 + x2**2 - x1 * x2 - 7 * x1 - 7 * x2,
            lambda x1, x2: [25 - 4 * x1**2 - x2**2]),
    Problem(13, [-2, -2], 1, lambda x1, x2: (x1 - 2)**2 + x2**2, lambda x1, x2: [(1 - x1)**3 - x2], lower=0),
    Problem(14, [2, 2], 9 - 2.875 * sqrt(7), lambda x1, x2: (x1 - 2)**2 + (x2 - 1)**2,
            lambda x1, x2: [1 - x1**2 / 4 - x2**2], lambda x1, x2: [x1 - 2 * x2 + 1]),
    Problem(15, [-2, 1], 306.5, _banana, lambda x1, x2: [x1 * x2 - 1, x1 + x2**2], upper=[0.5, inf]),
    Problem(16, [-2, 1], 0.25, _banana, lambda x1, x2: [x1 + x2**2, x1**2 + x2],
            lower=[-0.5, -inf], upper=[0.5, 1]),
    Problem(17, [-2, 1], 1, _banana, lambda x1, x2: [x2**2 - x1, x1**2 - x2], lower=[-0.5, -inf], upper=[0.5, 1]),
    Problem(18, [2, 2], 5, lambda x1, x2: 0.01 * x1**2 + x2**2,
            lambda x1, x2: [x1 * x2 - 25, x1**2 + x2**2 - 25], lower=[2, 0], upper=50),
    Problem(19, [20.1, 5.84], -6961.81381, lambda x1, x2: (x1 - 10)**3 + (x2 - 20)**3,
            lambda x1, x2: [(x1 - 5)**2 + (x2 - 5)**2 - 100, 82.81 - (x2 - 5)**2 - (x1 - 6)**2],
            lower=[13, 0], upper=100),
    Problem(20, [-2, 1], 81.5 - 25 * R3, _banana, lambda x1, x2: [x1 + x2**2, x1**2 + x2, x1**2 + x2**2 - 1],
            lower=[-0.5, -inf], upper=[0.5, inf]),
    Problem(21, [-1, -1], -99.96, lambda x1, x2: 0.01 * x1**2 + x2**2 - 100, lambda x1, x2: [10 * x1 - x2 - 10],
            lower=[2, -50], upper=50),
    Problem(22, [2, 2], 1, lambda x1, x2: (x1 - 2)**2 + (x2 - 1)**2, lambda x1, x2: [2 - x1 - x2, x2 - x1**2]),
    Problem(23, [3, 1], 2, lambda x1, x2: x1**2 + x2**2,
            lambda x1, x2: [x1 + x2 - 1, x1**2 + x2**2 - 1, 9 * x1**2 + x2**2 - 9, x1**2 - x2, x2**2 - x1],
            lower=-50, upper=50),
    Problem(24, [1, 0.5], -1, lambda x1, x2: ((x1 - 3)**2 - 9) * x2**3 / (27 * R3),
            lambda x1, x2: [x1 / R3 - x2, x1 + R3 * x2, 6 - x1 - R3 * x2], lower=0),
    Problem(26, [-2.6, 2, 2], 0, lambda x1, x2, x3: (x1 - x2)**2 + (x2 - x3)**4,
            h=lambda x1, x2, x3: [(1 + x2**2) * x1 + x3**4 - 3]),
    Problem(27, [2, 2, 2], 0.04, lambda x1, x2, x3: 0.01 * (x1 - 1)**2 + (x2 - x1**2)**2,
            h=lambda x1, x2, x3: [x1 + x3**2 + 1]),
    Problem(28, [-4, 1, 1], 0, lambda x1, x2, x3: (x1 + x2)**2 + (x2 + x3)**2,
            h=lambda x1, x2, x3: [x1 + 2 * x2 + 3 * x3 - 1]),
    Problem(29, [1, 1, 1], -16 * R2, _box, lambda x1, x2, x3: [48 - x1**2 - 2 * x2**2 - 4 * x3**2]),
    Problem(30, [1, 1, 1], 1, lambda x1, x2, x3: x1**2 + x2**2 + x3**2, lambda x1, x2, x3: [x1**2 + x2**2 - 1],
            lower=[1, -10, -10], upper=10),
    Problem(31, [1, 1, 1], 6, lambda x1, x2, x3: 9 * x1**2 + x2**2 + 9 * x3**2, lambda x1, x2, x3: [x1 * x2 - 1],
            lower=[-10, 1, -10], upper=[10, 10, 1]),
    Problem(32, [0.1, 0.7, 0.2], 1, lambda x1, x2, x3: (x1 + 3 * x2 + x3)**2 + 4 * (x1 - x2)**2,
            lambda x1, x2, x3: [6 * x2 + 4 * x3 - x1**3 - 3], lambda x1, x2, x3: [1 - x1 - x2 - x3], lower=0),
    Problem(33, [0, 0, 3], R2 - 6, lambda x1, x2, x3: (x1 - 1) * (x1 - 2) * (x1 - 3) + x3,
            lambda x1, x2, x3: [x3**2 - x1**2 - x2**2, x1**2 + x2**2 + x3**2 - 4], lower=0, upper=[inf, inf, 5]),
    Problem(34, [0, 1.05, 2.9], -log(log(10)), lambda x1, x2, x3: -x1, _g34, lower=0, upper=[100, 100, 10]),
    Problem(35, [0.5, 0.5, 0.5], 1 / 9,
            lambda x1, x2, x3: 9 - 8 * x1 - 6 * x2 - 4 * x3 + 2 * x1**2 + 2 * x2**2 + x3**2 + 2 * x1 * (x2 + x3),
            lambda x1, x2, x3: [3 - x1 - x2 - 2 * x3], lower=0),
    Problem(36, [10, 10, 10], -3300, _box, lambda x1, x2, x3: [72 - x1 - 2 * x2 - 2 * x3],
            lower=0, upper=[20, 11, 42]),
    Problem(37, [10, 10, 10], -3456, _box, lambda x1, x2, x3: [72 - x1 - 2 * x2 - 2 * x3, x1 + 2 * x2 + 2 * x3],
            lower=0, upper=42),
    Problem(38, [-3, -1, -3, -1], 0,
            lambda x1, x2, x3, x4: _banana(x1, x2) + 90 * (x4 - x3**2)**2 + (1 - x3)**2
            + 10.1 * ((x2 - 1)**2 + (x4 - 1)**2) + 19.8 * (x2 - 1) * (x4 - 1), lower=-10, upper=10),
    Problem(39, [2, 2, 2, 2], -1, lambda x1, x2, x3, x4: -x1,
            h=lambda x1, x2, x3, x4: [x2 - x1**3 - x3**2, x1**2 - x2 - x4**2]),
    Problem(40, [0.8] * 4, -0.25, lambda x1, x2, x3, x4: -x1 * x2 * x3 * x4,
            h=lambda x1, x2, x3, x4: [x1**3 + x2**2 - 1, x1**2 * x4 - x3, x4**2 - x2]),
    Problem(41, [2, 2, 2, 2], 52 / 27, lambda x1, x2, x3, x4: 2 - x1 * x2 * x3,
            h=lambda x1, x2, x3, x4: [x1 + 2 * x2 + 2 * x3 - x4], lower=0, upper=[1, 1, 1, 2]),
    Problem(42, [1, 1, 1, 1], 28 - 10 * R2,
            lambda x1, x2, x3, x4: (x1 - 1)**2 + (x2 - 2)**2 + (x3 - 3)**2 + (x4 - 4)**2,
            h=lambda x1, x2, x3, x4: [x1 - 2, x3**2 + x4**2 - 2]),
    Problem(43, [0, 0, 0, 0], -44,
            lambda x1, x2, x3, x4: x1**2 + x2**2 + 2 * x3**2 + x4**2 - 5 * x1 - 5 * x2 - 21 * x3 + 7 * x4,
            lambda x1, x2, x3, x4: [8 - x1**2 - x2**2 - x3**2 - x4**2 - x1 + x2 - x3 + x4,
                                    10 - x1**2 - 2 * x2**2 - x3**2 - 2 * x4**2 + x1 + x4,
                                    5 - 2 * x1**2 - x2**2 - x3**2 - 2 * x1 + x2 + x4]),
    Problem(44, [0, 0, 0, 0], -15, lambda x1, x2, x3, x4: x1 - x2 - x3 - x1 * x3 + x1 * x4 + x2 * x3 - x2 * x4,
            lambda x1, x2, x3, x4: [8 - x1 - 2 * x2, 12 - 4 * x1 - x2, 12 - 3 * x1 - 4 * x2, 8 - 2 * x3 - x4,
                                    8 - x3 - 2 * x4, 5 - x3 - x4], lower=0),
    Problem(45, [2] * 5, 1, lambda *x: 2 - np.prod(x) / 120, lower=0, upper=[1, 2, 3, 4, 5]),
    Problem(46, [R2 / 2, 1.75, 0.5, 2, 2], 0, _f46,
            h=lambda x1, x2, x3, x4, x5: [x1**2 * x4 + sin(x4 - x5) - 1, x2 + x3**4 * x4**2 - 2]),
    Problem(47, [2, R2, -1, 2 - R2, 0.5], 0,
            lambda x1, x2, x3, x4, x5: (x1 - x2)**2 + (x2 - x3)**3 + (x3 - x4)**4 + (x4 - x5)**4,
            h=lambda x1, x2, x3, x4, x5: [x1 + x2**2 + x3**3 - 3, x2 - x3**2 + x4 - 1, x1 * x5 - 1]),
    Problem(48, [3, 5, -3, 2, -2], 0, lambda x1, x2, x3, x4, x5: (x1 - 1)**2 + (x2 - x3)**2 + (x4 - x5)**2,
            h=lambda x1, x2, x3, x4, x5: [x1 + x2 + x3 + x4 + x5 - 5, x3 - 2 * (x4 + x5) + 3]),
    Problem(49, [10, 7, 2, -3, 0.8], 0, _f46,
            h=lambda x1, x2, x3, x4, x5: [x1 + x2 + x3 + 4 * x4 - 7, x3 + 5 * x5 - 6]),
    Problem(50, [35, -31, 11, 5, -5], 0,
            lambda x1, x2, x3, x4, x5: (x1 - x2)**2 + (x2 - x3)**2 + (x3 - x4)**4 + (x4 - x5)**2,
            h=lambda *x: [x[i] + 2 * x[i + 1] + 3 * x[i + 2] - 6 for i in range(3)]),
    Problem(51, [2.5, 0.5, 2, -1, 0.5], 0, _f51, h=lambda *x: np.subtract(_h52(*x), [4, 0, 0])),
    Problem(52, [2] * 5, 1859 / 349, lambda x1, *others: _f51(4 * x1, *others), h=_h52),
    Problem(53, [2] * 5, 176 / 43, _f51, h=_h52, lower=-10, upper=10),
    Problem(60, [2, 2, 2], 0.03256820025, lambda x1, x2, x3: (x1 - 1)**2 + (x1 - x2)**2 + (x2 - x3)**4,
            h=lambda x1, x2, x3: [x1 * (1 + x2**2) + x3**4 - 4 - 3 * R2], lower=-10, upper=10),
    Problem(61, [0, 0, 0], -143.6461422,
            lambda x1, x2, x3: 4 * x1**2 + 2 * x2**2 + 2 * x3**2 - 33 * x1 + 16 * x2 - 24 * x3,
            h=lambda x1, x2, x3: [3 * x1 - 2 * x2**2 - 7, 4 * x1 - x3**2 - 11]),
    Problem(62, [0.7, 0.2, 0.1], -26272.51448,
            lambda x1, x2, x3: -32.174 * (255 * log((x1 + x2 + x3 + 0.03) / (0.09 * x1 + x2 + x3 + 0.03))
                                          + 280 * log((x2 + x3 + 0.03) / (0.07 * x2 + x3 + 0.03))
                                          + 290 * log((x3 + 0.03) / (0.13 * x3 + 0.03))),
            h=lambda x1, x2, x3: [x1 + x2 + x3 - 1], lower=0, upper=1),
    Problem(63, [2, 2, 2], 961.7151721, lambda x1, x2, x3: 1000 - x1**2 - 2 * x2**2 - x3**2 - x1 * (x2 + x3),
            h=lambda x1, x2, x3: [8 * x1 + 14 * x2 + 7 * x3 - 56, x1**2 + x2**2 + x3**2 - 25], lower=0),
    Problem(64, [1, 1, 1], 6299.842428,
            lambda x1, x2, x3: 5 * x1 + 50000 / x1 + 20 * x2 + 72000 / x2 + 10 * x3 + 144000 / x3,
            lambda x1, x2, x3: [1 - 4 / x1 - 32 / x2 - 120 / x3], lower=1e-5),
    Problem(65, [-5, 5, 0], 0.9535288567, lambda x1, x2, x3: (x1 - x2)**2 + (x1 + x2 - 10)**2 / 9 + (x3 - 5)**2,
            lambda x1, x2, x3: [48 - x1**2 - x2**2 - x3**2], lower=[-4.5, -4.5, -5], upper=[4.5, 4.5, 5]),
    Problem(66, [0, 1.05, 2.9], 0.5181632741, lambda x1, x2, x3: 0.2 * x3 - 0.8 * x1, _g34,
            lower=0, upper=[100, 100, 10]),
    Problem(71, [1, 5, 5, 1], 17.0140173, lambda x1, x2, x3, x4: x1 * x4 * (x1 + x2 + x3) + x3,
            lambda *x: [np.prod(x) - 25], lambda *x: [np.dot(x, x) - 40], lower=1, upper=5),
    Problem(74, [0, 0, 0, 0], 5126.4981, lambda x1, x2, x3, x4: 3 * x1 + 1e-6 * x1**3 + 2 * x2 + 2e-6 / 3 * x2**3,
            lambda x1, x2, x3, x4: [x4 - x3 + 0.55, x3 - x4 + 0.55],
            lambda x1, x2, x3, x4: [1000 * (sin(-x3 - 0.25) + sin(-x4 - 0.25)) + 894.8 - x1,
                                    1000 * (sin(x3 - 0.25) + sin(x3 - x4 - 0.25)) + 894.8 - x2,
                                    1000 * (sin(x4 - 0.25) + sin(x4 - x3 - 0.25)) + 1294.8],
            lower=[0, 0, -0.55, -0.55], upper=[1200, 1200, 0.55, 0.55]),
    Problem(76, [0.5] * 4, -4.681818181,
            lambda x1, x2, x3, x4: x1**2 + x2**2 / 2 + x3**2 + x4**2 / 2 - x1 * x3 + x3 * x4 - x1 - 3 * x2 + x3 - x4,
            lambda x1, x2, x3, x4: [5 - x1 - 2 * x2 - x3 - x4, 4 - 3 * x1 - x2 - 2 * x3 + x4, x2 + 4 * x3 - 1.5],
            lower=0),
    Problem(77, [2] * 5, 0.24150513, lambda *x: (x[0] - 1)**2 + _f46(*x),
            h=lambda x1, x2, x3, x4, x5: [x1**2 * x4 + sin(x4 - x5) - 2 * R2, x2 + x3**4 * x4**2 - 8 - R2]),
    Problem(78, [-2, 1.5, 2, -1, -1], -2.91970041, lambda *x: np.prod(x), h=_h78),
    Problem(79, [2] * 5, 0.0787768209,
            lambda x1, x2, x3, x4, x5: (x1 - 1)**2 + (x1 - x2)**2 + (x2 - x3)**2 + (x3 - x4)**4 + (x4 - x5)**4,
            h=lambda x1, x2, x3, x4, x5: [x1 + x2**2 + x3**3 - 2 - 3 * R2, x2 - x3**2 + x4 + 2 - 2 * R2,
                                          x1 * x5 - 2]),
    Problem(80, [-2, 2, 2, -1, -1], 0.0539498478, lambda *x: exp(np.prod(x)), h=_h78,
            lower=[-2.3, -2.3, -3.2, -3.2, -3.2], upper=[2.3, 2.3, 3.2, 3.2, 3.2]),
    Problem(100, [1, 2, 0, 4, 0, 1, 1], 680.6300573,
            lambda x1, x2, x3, x4, x5, x6, x7: (x1 - 10)**2 + 5 * (x2 - 12)**2 + x3**4 + 3 * (x4 - 11)**2
            + 10 * x5**6 + 7 * x6**2 + x7**4 - 4 * x6 * x7 - 10 * x6 - 8 * x7,
            lambda x1, x2, x3, x4, x5, x6, x7: [127 - 2 * x1**2 - 3 * x2**4 - x3 - 4 * x4**2 - 5 * x5,
                                                282 - 7 * x1 - 3 * x2 - 10 * x3**2 - x4 + x5,
                                                196 - 23 * x1 - x2**2 - 6 * x6**2 + 8 * x7,
                                                -4 * x1**2 - x2**2 + 3 * x1 * x2 - 2 * x3**2 - 5 * x6 + 11 * x7]),
    Problem(110, [9] * 10, -45.77846971,
            lambda *x: np.sum(log(np.subtract(x, 2))**2 + log(np.subtract(10, x))**2) - np.prod(x)**0.2,
            lower=2.001, upper=9.999),
]
# fmt: on
