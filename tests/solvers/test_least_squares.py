"""fsolve, lsqnonlin and lsqcurvefit."""

import numpy as np
import pandas as pd
import pytest
import scipy.optimize
import scipy.sparse

from benchmarks.more_garbow_hillstrom import PROBLEMS
from benchmarks.success import by_lsqnonlin_as_scipy
from matoptim import OptimizationWarning, fsolve, lsqcurvefit, lsqnonlin

from ..problems import QUIET, Spy, banana_residuals, broyden, disk, quiet

equation_methods = pytest.mark.parametrize("algorithm", ["trust-region-dogleg", "trust-region", "levenberg-marquardt"])
fit_methods = pytest.mark.parametrize("algorithm", ["trust-region-reflective", "levenberg-marquardt"])
T = np.linspace(0, 3, 12)
Y = 2 * np.exp(-0.5 * T)


def decay(x, t):
    return x[0] * np.exp(-x[1] * t)


@equation_methods
def test_matrix_unknowns_and_values_keep_their_shapes(algorithm):
    target = np.array([[7, 10], [15, 22]])
    x, fval, exitflag, _, jacobian = fsolve(lambda X: X @ X - target, np.eye(2), quiet(Algorithm=algorithm), nargout=5)
    assert (exitflag > 0, x @ x, fval.shape, jacobian.shape) == (True, pytest.approx(target, abs=1e-4), (2, 2), (4, 4))


@equation_methods
@pytest.mark.parametrize("fun", [lambda x: x**2 + 1, lambda x: 3 + 0 * x, lambda x: [x[0] + x[1], x[0] + x[1] - 1]])
def test_without_a_root_the_flag_is_not_positive(algorithm, fun):
    result = fsolve(fun, [1, 2], quiet(Algorithm=algorithm))
    assert result.exitflag <= 0


def test_a_tuple_of_numbers_is_the_equations():
    assert fsolve(lambda x: (x[0] - 1, x[1] - 2), [0, 0], QUIET).x == pytest.approx([1, 2])
    assert fsolve(lambda x: (x - 3, 1), 0, QUIET).fval == pytest.approx(0)


def test_a_system_that_is_not_square_goes_to_levenberg_marquardt():
    spy = Spy(lambda x: x @ x - 1)
    for solver in (fsolve, lsqnonlin):
        spy.points.clear()
        with pytest.warns(OptimizationWarning, match="non-square"):
            output = solver(spy, [1, 2], options=QUIET).output
        assert (output.algorithm, output.funcCount) == ("levenberg-marquardt", len(spy.points))


@equation_methods
@pytest.mark.parametrize("how", ["supplied", "pattern"])
def test_sparse_jacobians_stay_sparse(algorithm, how):
    start = -np.ones(5000)
    options = {"Jacobian": "on"} if how == "supplied" else {"JacobPattern": broyden(start)[1]}
    result = fsolve(broyden, start, quiet(Algorithm=algorithm, **options))
    assert (result.exitflag > 0, result.output.funcCount < 60) == (True, True)
    assert abs(result.jacobian - broyden(result.x)[1]).max() < 1e-6


def test_the_jacobian_multiply_function_sees_matlabs_flags():
    flags = set()

    def multiply(info, v, flag):
        flags.add(flag)
        J = info["J"]
        return J.T @ (J @ v) if flag == 0 else J @ v if flag > 0 else J.T @ v

    fun = lambda x: (broyden(x)[0], {"J": broyden(x)[1]})
    result = lsqnonlin(fun, -np.ones(200), np.full(200, -2), [], quiet(Jacobian="on", JacobMult=multiply))
    assert (result.resnorm < 1e-8, flags) == (True, {0, -1})


@fit_methods
@pytest.mark.parametrize("seed", range(8))
def test_bounded_fits_agree_with_scipy_and_stay_inside(algorithm, seed):
    random = np.random.default_rng(seed)
    C, d, lb, ub = random.normal(size=(8, 4)), 4 * random.normal(size=8), -random.random(4), random.random(4)
    spy = Spy(lambda x: C @ x - d)
    result = lsqnonlin(spy, random.normal(size=4), lb, ub, quiet(Algorithm=algorithm, TolFun=1e-12, TolX=1e-12))
    assert ((np.array(spy.points) >= lb) & (np.array(spy.points) <= ub)).all()
    assert result.x == pytest.approx(scipy.optimize.lsq_linear(C, d, (lb, ub), "bvls").x, abs=1e-5)
    assert result.lambda_.lower - result.lambda_.upper == pytest.approx(2 * C.T @ result.residual, abs=1e-4)


def test_inconsistent_bounds_return_the_start():
    x, resnorm, _, exitflag, _ = lsqnonlin(lambda x: 1 / 0, [1, 2], [1, 1], [0, 3], QUIET)
    assert (x.tolist(), resnorm.size, exitflag) == ([1, 2], 0, -2)


def test_other_constraints_go_through_the_interior_point():
    result = lsqnonlin(banana_residuals, [0, 0], [], [], [], [], [], [], disk, QUIET)
    assert (result.output.algorithm, result.x) == ("interior-point", pytest.approx([0.7864, 0.6177], abs=1e-4))
    assert result.jacobian == pytest.approx(banana_residuals(result.x)[1], abs=1e-5)
    assert lsqcurvefit(decay, [1, 1], T, Y, Aeq=[1, -1], beq=1, options=QUIET).x @ [1, -1] == pytest.approx(1)


def test_arguments_after_the_options_go_to_the_function():
    fun = lambda x, t, y: decay(x, t) - y
    assert lsqnonlin(fun, [1, 1], [], [], QUIET, T, Y).x == pytest.approx([2, 0.5], abs=1e-5)
    assert lsqnonlin(fun, [1, 1], [], [], [], T, Y).x == pytest.approx([2, 0.5], abs=1e-5)


def test_data_as_people_bring_it_gives_the_same_fit():
    table, plain = pd.DataFrame({"t": T, "y": Y}, index=range(5, 17)), lsqcurvefit(decay, [1, 1], T, Y, options=QUIET)
    for t, y in (
        (T.tolist(), tuple(Y)),
        (table.t, table.y.astype("Float64")),
        (T[:, None], Y[:, None]),
        (T[None], Y[None]),
    ):
        result = lsqcurvefit(decay, [1, 1], t, y, options=QUIET)
        assert (result.x.tolist(), result.residual.shape) == (plain.x.tolist(), np.shape(y))


@pytest.mark.parametrize(
    ("t", "y", "words"),
    [
        (T[:, None], Y[None], r"shape \(12, 1\), but ydata has shape \(1, 12\)"),
        (T, Y[:, None], r"shape \(12,\), but ydata has shape \(12, 1\)"),
        (T, np.where(T == 0, np.nan, Y), r"ydata\[0\] is NaN"),
        (np.where(T == 3, np.nan, T), Y, r"xdata\[11\] is NaN"),
    ],
)
def test_bad_data_is_named(t, y, words):
    with pytest.raises(ValueError, match=words):
        lsqcurvefit(decay, [1, 1], t, y)


def test_a_transposed_jacobian_is_named():
    with pytest.raises(ValueError, match=r"of shape \(3, 2\); it has shape \(2, 3\). Transpose it"):
        lsqnonlin(lambda x: (np.ones(3), np.ones((2, 3))), [0, 0], options={"Jacobian": "on"})


def test_with_scipys_tolerances_all_but_one_standard_problem_is_solved():
    with np.errstate(all="ignore"):
        assert sum(not problem.is_solved_by(by_lsqnonlin_as_scipy(problem)) for problem in PROBLEMS) <= 1
