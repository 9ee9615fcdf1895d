"""What a newcomer tries first."""

import operator
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pytest

import matoptim as mo

from ..problems import QUIET, Spy, banana, disk, quiet

RESULTS = {"vector": mo.fminsearch(banana, [0, 0]), "scalar": mo.fminbnd(np.cos, 0, 6)}


@pytest.mark.parametrize("result", RESULTS.values(), ids=RESULTS)
@pytest.mark.parametrize(
    "slip",
    [
        *(lambda x, f=f: f(x, 2) for f in (operator.add, operator.pow, operator.truediv, operator.lt, operator.ge)),
        *(lambda x, f=f: f(2.0, x) for f in (operator.sub, operator.mul, operator.gt)),
        *(operator.neg, abs, float, round, np.asarray, np.linalg.norm, np.sin),
        lambda x: np.eye(2) @ x,
        lambda x: np.float64(2) * x,
        lambda x: np.array(x, dtype=float),
        lambda x: f"{x:.4f}",
        lambda x: "%f" % x,  # noqa: UP031
        lambda x: mo.fminsearch(banana, x),
    ],
)
def test_a_result_used_as_x_names_the_cure(result, slip):
    with pytest.raises(TypeError, match=r"nargout=1, or use result\.x"):
        slip(result)


def test_what_makes_sense_on_a_result_works():
    result = RESULTS["vector"]
    assert f"{result}" == str(result)
    assert result == pickle.loads(pickle.dumps(result))
    assert result not in (None, 1.0, "text")
    assert np.array(result, dtype=object).shape == (4,)
    assert np.array(mo.fminbnd(np.cos, 0, 6, nargout=2)) == pytest.approx([np.pi, -1], abs=1e-4)


def test_display_on_means_final(capsys):
    mo.fminsearch(banana, [0, 0], mo.optimset("Display", "on"))
    on = capsys.readouterr().out
    mo.fminsearch(banana, [0, 0], mo.optimset("Display", "final"))
    assert on == capsys.readouterr().out != ""


def test_the_version_is_a_release_number():
    assert [part.isdigit() for part in mo.__version__.split(".")] == [True] * 3


def test_optimplotfvalconstr_marks_the_infeasible_iterates():
    history = mo.History()
    mo.fmincon(banana, [2, 2], nonlcon=disk, options=quiet(PlotFcn="optimplotfvalconstr", OutputFcn=history))
    lines = {line.get_label() == "Infeasible": list(line.get_xdata()) for line in plt.gca().lines}
    assert lines[False] == history["iteration"]
    assert lines[True] == np.flatnonzero(np.array(history["constrviolation"]) > 1e-6).tolist() != []


@pytest.mark.parametrize("algorithm", ["trust-region-dogleg", "trust-region", "levenberg-marquardt"])
@pytest.mark.parametrize("supplied", [False, True])
def test_fsolve_finds_complex_roots(algorithm, supplied):
    def fun(x):
        values = np.array([x[0] ** 2 + 4, x[0] * x[1] - 2])
        return (values, np.array([[2 * x[0], 0], [x[1], x[0]]])) if supplied else values

    result = mo.fsolve(fun, [1 + 1j, 1], quiet(Algorithm=algorithm, Jacobian=supplied, CheckGradients=supplied))
    assert (result.exitflag > 0, result.x) == (True, pytest.approx([2j, -1j], abs=1e-5))
    assert result.fval.tolist() == np.ravel(fun(result.x)[0] if supplied else fun(result.x)).tolist()
    assert result.jacobian == pytest.approx(np.array([[4j, 0], [-1j, 2j]]), abs=1e-4)


def test_a_complex_unknown_costs_one_probe():
    spy = Spy(lambda z: z**2 + 1)
    x, fval, _, output = mo.fsolve(spy, 1 + 1j, QUIET)
    assert (x, type(x), type(fval)) == (pytest.approx(1j), complex, complex)
    assert output.funcCount == len(spy.points) <= 2 * (output.iterations + 1)


@pytest.mark.parametrize("start", [[1 + 1j, 1j], [1, 0]])
def test_a_complex_model_is_fitted(start):
    t, best = np.linspace(0, 1, 9), np.array([2 - 1j, -0.5 + 2j])
    model = lambda p, t: p[0] * np.exp(p[1] * t)
    assert mo.lsqcurvefit(model, start, t, model(best, t), options=QUIET).x == pytest.approx(best, abs=1e-5)
    result = mo.lsqnonlin(lambda p: model(p, t) - model(best, t), [1j, 1j], options=QUIET)
    assert (result.x, result.resnorm) == (pytest.approx(best, abs=1e-5), pytest.approx(0, abs=1e-9))


def test_a_complex_start_with_bounds_is_refused():
    with pytest.raises(ValueError, match="complex, and bounds and constraints need real variables"):
        mo.lsqnonlin(lambda z: z**2 + 1, 1j, 0, 1)
