"""The calling rules, and the errors for bad input."""

import os
import pickle
import subprocess
import sys
import types
from fractions import Fraction

import numpy as np
import pytest

import matoptim
from matoptim import fminbnd, fmincon, fminsearch, fminunc, linprog, lsqnonlin, optimset

from ..problems import QUIET, Spy, banana, banana_derivatives, quiet


def test_results_unpack_through_output_or_as_nargout_says():
    result = fminunc(banana, [-1.2, 1], QUIET)
    x, fval, exitflag, output = result
    assert (len(result), result[1], result[-1], result[1:3]) == (4, fval, output, (fval, exitflag))
    assert result.x is x
    assert type(exitflag) is int
    assert [len(fminunc(banana, [-1.2, 1], QUIET, nargout=count)) for count in (2, 6)] == [2, 6]
    assert np.array_equal(fminunc(banana, [-1.2, 1], QUIET, nargout=1), x)
    assert fminunc(banana, [-1.2, 1], QUIET, nargout=0) is None
    assert len(lsqnonlin(lambda x: x - 1, [0, 0], options=QUIET)) == 5


def test_output_has_matlabs_fields_in_order_and_prints_like_a_struct():
    output = fminunc(banana, [-1.2, 1], QUIET).output
    fields = ["iterations", "funcCount", "stepsize", "lssteplength", "firstorderopt", "algorithm", "message"]
    assert list(dict(output)) == fields
    assert output["funcCount"] == output.funcCount
    assert "     algorithm: 'quasi-newton'" in repr(output)
    assert pickle.loads(pickle.dumps(output)) == output


def test_the_difference_hessian_is_computed_only_when_asked_for():
    spy = Spy(banana)
    result = fminunc(spy, [-1.2, 1], QUIET)
    repr(result)
    assert len(spy.points) == result.output.funcCount
    with pytest.raises(AttributeError, match="before the result was pickled"):
        _ = pickle.loads(pickle.dumps(result)).hessian
    assert result.hessian == pytest.approx(banana_derivatives(result.x)[2], rel=1e-3)
    assert np.array_equal(pickle.loads(pickle.dumps(result)).hessian, result.hessian)
    assert len(spy.points) == result.output.funcCount + 5


@pytest.mark.parametrize("solver", [fminunc, fminsearch, fmincon])
def test_a_matrix_is_taken_in_column_order(solver):
    target = np.array([[1.0, 2, 3], [4, 5, 6]])
    shaped = solver(lambda X: np.sum(((X - target) ** 2).ravel("F")), target / 2, options=QUIET)
    flat = solver(lambda x: np.sum((x - target.ravel("F")) ** 2), target.ravel("F") / 2, options=QUIET)
    assert np.array_equal(shaped.x, flat.x.reshape(2, 3, order="F"))


def test_a_scalar_start_gives_floats():
    seen = set()
    x = fminunc(lambda x: seen.add(type(x)) or (x - 2) ** 2, 0, QUIET, nargout=1)
    assert seen == {type(x)} == {float}


@pytest.mark.parametrize(
    "wrap", [np.float32, np.atleast_1d, np.atleast_2d, complex, Fraction, lambda f: [f], lambda f: (f, "more")]
)
def test_the_value_may_be_anything_with_one_real_element(wrap):
    assert fminbnd(lambda x: wrap((x - 1) ** 2), 0, 3).x == pytest.approx(1, abs=1e-3)


def test_extra_arguments_reach_the_functions_that_take_them():
    seen = []
    options = optimset(OutputFcn=[lambda x, v, state, a, b: seen.append((a, b)), lambda x, v, state: False])
    assert fminsearch(lambda x, a, b: (x - a * b) ** 2, 1, options, 2, 3).x == pytest.approx(6, abs=1e-3)
    assert set(seen) == {(2, 3)}
    assert fminbnd(lambda x, a: (x - a) ** 2, 0, 5, [], 2).x == pytest.approx(2)


def test_a_list_of_functions_gives_value_and_gradient():
    pair = [banana, lambda x: banana_derivatives(x)[1]]
    assert fminunc(pair, [0, 0], quiet(GradObj="on")) == fminunc(banana_derivatives, [0, 0], quiet(GradObj="on"))


def test_a_problem_structure_is_a_dict_or_an_object():
    problem = {"objective": banana, "x0": [0, 0], "Aineq": [1, 1], "bineq": 1, "solver": "fmincon", "options": QUIET}
    expected = fmincon(banana, [0, 0], [1, 1], 1, options=QUIET)
    assert fmincon(problem) == fmincon(types.SimpleNamespace(**problem)) == fmincon(problem=problem) == expected
    assert linprog({"f": [1], "lb": [2], "options": QUIET}).fval == 2
    assert lsqnonlin({"objective": lambda x: x - 3, "x0": 0, "ub": 1, "options": QUIET}).x == pytest.approx(1)
    assert fminbnd({"objective": abs, "x1": 1, "x2": 2}, nargout=1) == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: fminunc(banana, []), ValueError, "x0 is empty"),
        (lambda: fminunc(banana, [1j, 0]), ValueError, "x0 is complex"),
        (lambda: fminsearch(banana, [0, np.nan]), ValueError, r"x0\[1\] is NaN"),
        (lambda: fminsearch(banana, "ab"), TypeError, "x0 must be a number or an array"),
        (lambda: fminsearch(banana, [[1, 2], [3]]), TypeError, "x0 must be a number or an array"),
        (lambda: fminsearch("x^2", 1), TypeError, "fun must be a callable"),
        (lambda: fminsearch(lambda x: None, 1), TypeError, "returned None. Is a return statement missing"),
        (lambda: fminsearch(lambda x: x, [1, 2]), ValueError, r"single number.*shape \(2,\)"),
        (lambda: fminsearch(lambda x: [1, 2], [1, 2]), ValueError, "single number"),
        (lambda: fminunc(banana, [0, 0], {"GradObj": "on"}), TypeError, r"must return \(f, g\); it returned a float"),
        (lambda: fminunc(lambda x: (1, [1, 2, 3]), [0, 0], {"GradObj": "on"}), ValueError, "2 elements.*it has 3"),
        (lambda: fminunc(lambda x: np.inf, 0), ValueError, "undefined at the initial point"),
        (lambda: fminunc(banana, [0, 0], {"TypicalX": [1, 2, 3]}), ValueError, "TypicalX has 3 entries"),
        (lambda: fminunc(banana, [0, 0], {"DiffMinChange": 1, "DiffMaxChange": 0.1}), ValueError, "exceeds"),
        (lambda: fminbnd(abs, 0, np.inf), ValueError, "x2 must be finite"),
        (lambda: fminbnd(abs, [0, 1], 2), ValueError, "x1 must be a single number"),
        (lambda: fminunc(banana, [0, 0], nargout=7), ValueError, "nargout must be a whole number from 0 to 6"),
        (lambda: fminunc(banana), TypeError, "give fun, x0, or one problem structure"),
        (lambda: fminunc({"objective": banana}), ValueError, "no field 'x0'"),
        (lambda: fminunc({"objective": banana, "x0": 0, "option": 1}), ValueError, "unknown field 'option'"),
        (lambda: fminunc({"objective": banana, "x0": 0, "solver": "fzero"}), ValueError, "solver field is 'fzero'"),
    ],
)
def test_bad_input_is_named(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_every_public_name_exists_and_is_documented():
    assert all(getattr(matoptim, name).__doc__ for name in matoptim.__all__)
    assert set(matoptim.__all__) <= set(dir(matoptim))


def test_importing_every_name_loads_neither_scipy_nor_matplotlib():
    program = "import sys; from matoptim import *; print({'scipy', 'matplotlib', 'joblib'} & set(sys.modules))"
    root = os.path.dirname(os.path.dirname(matoptim.__file__))
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, cwd=root).stdout.strip() == b"set()"
