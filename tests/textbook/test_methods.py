"""The textbook methods on known solutions, their orders of convergence, and their failures."""

import math

import numpy as np
import pandas as pd
import pytest

from matoptim import OptimizationWarning
from matoptim import textbook as tb

from ..problems import banana, banana_derivatives

SEARCHES = ["exact", "golden", "quadratic", "armijo", "wolfe"]


def valley(x):
    return math.exp(x) - 2 * x


def ellipse(x):
    return x[0] ** 2 + 10 * x[1] ** 2


def distance(x):
    return (x[0] - 2) ** 2 + (x[1] - 1) ** 2


@pytest.mark.parametrize(
    ("method", "start"),
    [
        (tb.bisection, [0, 3]),
        (tb.golden_section, [3, 0]),
        (tb.equal_interval, [0, 3]),
        (tb.quadratic_fit, [0, 1, 3]),
        (tb.powell_quadratic, -8),
        (tb.newton_1d, 2),
        (tb.secant, [2, 1.5]),
        (tb.regular_simplex, 3),
        (tb.bfgs, 3),
    ],
)
def test_methods_in_one_variable(method, start):
    solution = method(valley, start)
    assert (solution.converged, solution.x) == (True, pytest.approx(math.log(2), abs=1e-5))
    assert solution.fval == valley(solution.x)
    assert len(pd.DataFrame(solution.history)) == len(str(solution).splitlines()) - 2


@pytest.mark.parametrize("method", [tb.steepest_descent, tb.fletcher_reeves, tb.newton, tb.sr1, tb.dfp, tb.bfgs])
@pytest.mark.parametrize("search", [*SEARCHES, lambda line: 0.5 if line.value(0.5) < line.value(0) else 0.1])
def test_every_descent_works_with_every_line_search(method, search):
    x, _, history = method(lambda x: valley(x[0]) + (x[1] - x[0]) ** 2, [2, -1], line_search=search)
    assert x == pytest.approx([math.log(2)] * 2, abs=1e-5)
    assert (np.diff(history["f"]) <= 1e-15).all()


@pytest.mark.parametrize("method", [tb.fletcher_reeves, tb.newton, tb.sr1, tb.dfp, tb.bfgs])
def test_the_banana(method):
    assert method(banana, [-1.9, 2], line_search="exact").x == pytest.approx([1, 1], abs=1e-4)


def test_inexact_searches_meet_their_conditions():
    fun, start, gradient = banana, np.array([-1.2, 1]), banana_derivatives([-1.2, 1])[1]
    for search, fraction in (("armijo", 1e-4), ("wolfe", 0.01)):
        x, fval, history = tb.search_line(fun, start, -gradient, line_search=search)
        assert fval <= fun(start) - fraction * history["alpha"][-1] * gradient @ gradient
    assert abs(banana_derivatives(x)[1] @ gradient) <= 0.9 * gradient @ gradient


def test_orders_of_convergence():
    exact = {"gradient": lambda x: math.exp(x) - 2, "tolerance": 1e-13}
    assert tb.convergence_order(
        tb.newton_1d(valley, 1.2, hessian=math.exp, **exact), math.log(2)
    ).order == pytest.approx(2, abs=0.1)
    assert tb.convergence_order(tb.secant(valley, [1.2, 1], **exact), math.log(2)).order == pytest.approx(
        1.618, abs=0.1
    )
    assert tb.convergence_order(tb.steepest_descent(ellipse, [10, 1]), [0, 0]) == pytest.approx((1, 9 / 11), abs=1e-3)
    assert tb.dfp(ellipse, [10, 1]).history["iteration"][-1] == 2
    on_line = tb.method_of_multipliers(ellipse, [0, 0], lambda x: ([], x[0] + x[1] - 4), weight=1, tolerance=1e-4)
    assert tb.convergence_order(on_line, [40 / 11, 4 / 11]) == pytest.approx((1, 10 / 21), abs=0.01)
    assert on_line.history["multiplier1"][-1] == pytest.approx(-80 / 11, abs=1e-3)
    assert (
        tb.convergence_order(
            tb.sqp(distance, [2, 2], lambda x: ([x[0] ** 2 - x[1], x[0] + x[1] - 2], []), tolerance=1e-12), [1, 1]
        ).order
        > 1.6
    )


INEQUALITY_METHODS = [tb.feasible_directions]
GENERAL_METHODS = [
    tb.exterior_penalty,
    tb.method_of_multipliers,
    tb.sequential_lp,
    tb.constrained_steepest_descent,
    tb.sqp,
]


@pytest.mark.parametrize("method", GENERAL_METHODS + INEQUALITY_METHODS)
@pytest.mark.parametrize(
    ("nonlcon", "expected"),
    [
        (lambda x: ([x[0] ** 2 - x[1], x[0] + x[1] - 2], []), [1, 1]),
        (lambda x: (x @ x - 1, []), np.array([2, 1]) / 5**0.5),
        (lambda x: (x @ x - 9, []), [2, 1]),
    ],
    ids=["vertex", "curved", "inactive"],
)
def test_constrained_methods(method, nonlcon, expected):
    solution = method(distance, [0, 0.5], nonlcon)
    assert (solution.converged, solution.x) == (
        True,
        pytest.approx(expected, abs=0.01 if method is tb.feasible_directions else 1e-3),
    )
    if method is tb.feasible_directions:
        assert max(solution.history["violation"]) == 0


@pytest.mark.parametrize("method", GENERAL_METHODS)
def test_equalities_from_an_infeasible_start(method):
    assert method(ellipse, [9, 9], lambda x: ([], x[0] + x[1] - 4)).x == pytest.approx([40 / 11, 4 / 11], abs=1e-3)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: tb.bisection(valley, [1, 3]), "bracket holds no minimum"),
        (lambda: tb.golden_section(valley, [1, 3]), "bracket holds no minimum"),
        (lambda: tb.equal_interval(valley, [-3, 0]), "bracket holds no minimum"),
        (lambda: tb.quadratic_fit(valley, [1, 2, 3]), "bracket holds no minimum"),
        (lambda: tb.newton(lambda x: (x[0] + x[1]) ** 2, [1, 1]), "Hessian is singular"),
        (lambda: tb.newton_1d(lambda x: x**3 + x, 0), "singular"),
        (lambda: tb.newton_1d(math.cos, 0.1), "maximum"),
        (lambda: tb.newton(lambda x: x[0] ** 2 - x[1] ** 2, [1, 1]), "no minimum"),
        (
            lambda: tb.newton_1d(
                lambda x: math.hypot(1, x),
                2,
                gradient=lambda x: x / math.hypot(1, x),
                hessian=lambda x: math.hypot(1, x) ** -3,
            ),
            "diverged|singular",
        ),
        (lambda: tb.steepest_descent(lambda x: -x @ x, [1, 1]), "diverged"),
        (lambda: tb.powell_quadratic(lambda x: -x, 0), "diverged"),
        (lambda: tb.steepest_descent(banana, [-1.9, 2], max_iterations=5), "max_iterations = 5"),
        (lambda: tb.feasible_directions(distance, [3, 3], lambda x: (x @ x - 1, [])), "start is infeasible"),
        (lambda: tb.exterior_penalty(distance, [3, 3], lambda x: (x @ x + 1, [])), "could not be satisfied"),
        (lambda: tb.conjugate_gradients(np.diag([1, -1]), [1, 1]), "not positive definite"),
        (lambda: tb.search_line(ellipse, [1, 1], [1, 1]), "does not lead downhill"),
    ],
)
def test_a_failure_returns_the_table_so_far_and_names_the_cause(call, cause):
    with pytest.warns(OptimizationWarning, match=cause):
        solution = call()
    assert not solution.converged
    assert solution.history.rows >= 1


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: tb.bfgs(banana, [0, 0], line_search="best"), "line_search must be 'exact'"),
        (lambda: tb.golden_section(valley, [1, 1]), "2 different numbers"),
        (lambda: tb.bfgs(banana, [0, 0], tolerance=-1), "tolerance must be"),
        (lambda: tb.convergence_order([1, 0.5]), "3 different errors"),
    ],
)
def test_bad_arguments_are_errors(call, words):
    with pytest.raises(ValueError, match=words):
        call()
