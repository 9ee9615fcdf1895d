"""Hand calculations from course texts, to the digits that they show. These are not MATLAB runs."""

import numpy as np
import pytest

from matoptim import patternsearch
from matoptim import textbook as tb

from ..problems import QUIET

DIAGONAL, RIGHT = np.diag([2.0, 3, 5]), np.array([8, 9, 8])


def parabola(x):
    return 5 * (x - 4) ** 2 + 15


def quartic(x):
    return (x - 20) ** 4 / 500 - 2 * x


def ellipse(x):
    return x[0] ** 2 + 10 * x[1] ** 2


def three_variables(x):
    return x @ DIAGONAL @ x / 2 - RIGHT @ x


def shown(values, places):
    return np.round(values, places).tolist()


def rows(history, *names):
    return np.column_stack([history[name] for name in names])


def test_bisection():
    x, fval, history = tb.bisection(parabola, [0, 10], tolerance=0.001, slope_tolerance=0.01)
    assert rows(history, "a", "b")[1:5].tolist() == [[0, 5], [2.5, 5], [3.75, 5], [3.75, 4.375]]
    assert shown([history["iteration"][-1], *rows(history, "a", "b")[-1], x, fval], 4) == [
        10,
        3.9941,
        4.0039,
        3.999,
        15,
    ]


def test_golden_section():
    x, _, history = tb.golden_section(parabola, [0, 10], tolerance=0.1)
    assert shown(rows(history, "left", "right", "f_left", "f_right")[0], 2) == [3.82, 6.18, 15.16, 38.77]
    assert shown([history["iteration"][-1], *rows(history, "a", "b")[-1], x], 2) == [10, 3.95, 4.03, 3.99]
    by_hand = [
        [0, 15.28, 24.72, 40],
        [15.28, 24.72, 30.56, 40],
        [15.28, 21.12, 24.72, 30.56],
        [21.12, 24.72, 26.95, 30.56],
    ]
    # The text rounds the ratio to 0.618, which turns 21.1146 into 21.12.
    assert rows(tb.golden_section(quartic, [0, 40]).history, "a", "left", "right", "b")[:4] == pytest.approx(
        np.array(by_hand), abs=0.006
    )


def test_quadratic_fit():
    assert shown(tb.quadratic_fit(quartic, [0, 32, 40]).history["x"][:3], 2) == [20.92, 25, 24.68]


def test_newton_in_one_variable():
    history = tb.newton_1d(quartic, 30).history
    assert (shown(history["x"][1:3], 2), shown(history["slope"][:3], 3)) == ([27.5, 26.48], [6, 1.375, 0.178])


@pytest.mark.parametrize("search", ["exact", "quadratic"])
def test_one_line_search(search):
    fun = lambda x: x[0] ** 2 + 3 * x[0] * x[1] - 2 * x[1] ** 2
    x, _, history = tb.search_line(fun, [2, 0], [-4, -6], line_search=search)
    assert rows(history, "alpha", "f")[:3].tolist() == [[0, 4], [1, -32], [2, -36]]
    assert shown([history["alpha"][-1], *x], 6) == [1.625, -4.5, -9.75]


def test_regular_simplex():
    x, _, history = tb.regular_simplex(lambda x: (2 - x[0]) ** 2 + (3 - x[1]) ** 2, [1, 1], edge=2)
    assert (shown(history["f_new"][1], 3), shown(x, 4)) == (2.303, [2, 3])


@pytest.mark.parametrize("directions", ["2n", "n+1"])
def test_pattern_search(directions):
    for x, fval, *_ in (
        tb.pattern_search(three_variables, [0, 0, 0], directions=directions),
        patternsearch(three_variables, [0, 0, 0], options=QUIET),
    ):
        assert (shown(x, 1), shown(fval, 1)) == ([4, 3, 1.6], -35.9)


def test_steepest_descent():
    k = np.arange(20)[:, None]
    assert tb.steepest_descent(ellipse, [10, 1]).history.x[:20] == pytest.approx(
        (9 / 11) ** k * np.hstack([10 + 0 * k, (-1) ** k])
    )


def test_fletcher_reeves_and_newton():
    x, _, history = tb.fletcher_reeves(ellipse, [10, 1])
    assert shown([history["alpha"][0], history["beta"][1], history["alpha"][1]], 4) == [0.0909, 0.6694, 0.275]
    assert (history["iteration"][-1], shown(x, 6)) == (2, [0, 0])
    assert tb.newton(ellipse, [10, 1]).history["iteration"] == [0, 1]


def test_linear_conjugate_gradients():
    assert shown(tb.conjugate_gradients(DIAGONAL, RIGHT).history["norm_g"], 2) == [14.46, 5.24, 1.22, 0]


def test_sr1():
    history = tb.sr1(three_variables, [0, 0, 0]).history
    assert shown(rows(history, "alpha", "norm_g")[:3].T, 4) == [[0.3025, 0.3471, 0.4145], [14.4568, 5.2423, 1.2183]]


def test_bfgs():
    x, _, history = tb.bfgs(lambda x: 12 * x[0] ** 2 + 4 * x[1] ** 2 - 12 * x[0] * x[1] + 2 * x[0], [-1, -2])
    assert (shown(history["alpha"][0], 6), shown([history["alpha"][1], *x], 4)) == (0.048077, [0.4333, -0.3333, -0.5])
    assert shown(history["hessian"][1], 4) == [[22.9538, -12.5231], [-12.5231, 7.7385]]


def test_exterior_penalty():
    history = tb.exterior_penalty(ellipse, [0, 0], lambda x: ([], x[0] + x[1] - 4)).history
    assert (history["weight"][1:5], shown(history["x1"][1:5], 3)) == ([1, 10, 100, 1000], [1.905, 3.333, 3.604, 3.633])
    assert history["x2"] == pytest.approx(np.array(history["x1"]) / 10, abs=1e-6)


def test_order_and_rate_of_a_geometric_sequence():
    assert tb.convergence_order(0.3 ** np.arange(12), 0) == pytest.approx((1, 0.3))
    assert tb.convergence_order(0.3 ** np.arange(12)) == pytest.approx((1, 0.3))
