"""fminsearch, fminbnd and fzero."""

import math

import numpy as np
import pytest

from matoptim import fminbnd, fminsearch, fzero

from ..problems import QUIET, Spy, banana, quiet


def test_zero_entry_gets_the_small_simplex_step():
    spy = Spy(banana)
    fminsearch(spy, [0, 2], quiet(MaxIter=1))
    assert np.array(spy.points).tolist() == [[0, 2], [0.00025, 2], [0, 2.1]]


def test_an_objective_that_is_always_nan_shrinks_to_the_limit(capsys):
    output = fminsearch(lambda x: np.nan, [1, 1, 1], {"MaxFunEvals": 200}).output
    assert (output.iterations, output.funcCount) == (41, 204)
    assert "Exiting:" in capsys.readouterr().out


def test_the_simplex_finds_a_minimum_at_the_edge_of_the_domain():
    result = fminsearch(lambda x: x[0] + (x[1] - 1) ** 2 if x[0] >= 0 else np.nan, [1, 2])
    assert (result.exitflag, result.fval) == (1, pytest.approx(0, abs=1e-3))


def test_fminbnd_with_crossed_or_equal_bounds():
    crossed = fminbnd(abs, 2, 1, QUIET)
    assert (crossed.exitflag, crossed.x.size, crossed.output.funcCount) == (-2, 0, 0)
    point = fminbnd(abs, 2, 2)
    assert (point.x, point.exitflag, point.output.funcCount) == (2, 1, 1)


@pytest.mark.parametrize("centre", [0.5, 9.5])
def test_fminbnd_finds_where_the_function_is_defined(centre):
    result = fminbnd(lambda x: (x - centre) ** 2 if abs(x - centre) < 0.4 else math.nan, 0, 10)
    assert (result.exitflag, result.x) == (1, pytest.approx(centre, abs=1e-4))


@pytest.mark.parametrize(
    ("fun", "x0", "flag"),
    [
        (lambda x: x - 1, 1, 1),
        (lambda x: x - 1, [1, 5], 1),
        (math.cos, [2, 1], 1),
        (lambda x: x * x + 1, 1, -3),
        (lambda x: x - 0.5 if abs(x - 0.5) > 0.1 else math.nan, [0, 1], -3),
        (lambda x: x**0.5 + 1, 1, -4),
        (math.tan, [1, 2], -5),
        (lambda x: 1.0, 0, -6),
    ],
)
def test_fzero_flags(fun, x0, flag):
    x, fval, exitflag, _ = fzero(fun, x0, QUIET)
    assert exitflag == flag
    assert abs(fval) < 1e-15 if flag == 1 else x == pytest.approx(math.pi / 2) if flag == -5 else math.isnan(x)


@pytest.mark.parametrize(
    ("x0", "words"), [([2, 3], r"differ in sign.*fun\(2\) = 1"), ([0, 1, 2], "3 entries"), ([0, np.inf], "finite")]
)
def test_fzero_names_a_bad_interval(x0, words):
    with pytest.raises(ValueError, match=words):
        fzero(lambda x: x - 1, x0)


@pytest.mark.parametrize("seed", range(10))
def test_fzero_ends_at_a_sign_change_to_rounding(seed):
    polynomial = np.polynomial.Polynomial(np.random.default_rng(seed).normal(size=6))
    x = fzero(polynomial, 0.3, nargout=1)
    width = 4e-15 * max(1, abs(x))
    assert polynomial(x - width) * polynomial(x + width) <= 0
