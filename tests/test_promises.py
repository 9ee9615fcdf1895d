"""What holds for every solver and algorithm. Any warning that a test does not expect fails it."""

import copy
import gc
import itertools
import pickle
import tracemalloc
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
import scipy.io

import matoptim
from matoptim import OptimizationWarning, fminbnd, optimoptions, optimset
from matoptim.options.table import BY_KEY

from .methods import METHODS, RANDOM_METHODS, evaluations, smooth
from .problems import Spy

every_method = pytest.mark.parametrize("method", METHODS, ids=lambda method: method.id)
also_random = pytest.mark.parametrize("method", METHODS + RANDOM_METHODS, ids=lambda method: method.id)
START = [0.0, 1.0]


def first(returned):
    return returned[0] if isinstance(returned, tuple) else returned


def used(method, **options):
    return {key: value for key, value in options.items() if BY_KEY[key].acts_in(method.solver, method.algorithm)}


def assert_truthful(method, fun, result):
    if result.exitflag in (-3, -4, -6) and method.solver == "fzero":
        assert np.isnan(result.x)
        return
    np.testing.assert_array_equal(method.value(result), first(fun(result.x)))
    if result.exitflag > 0:
        assert np.isfinite(result.x).all()
        assert np.isfinite(method.value(result)).all()
    if result.exitflag > 0 and method.solver == "fsolve":
        assert result.fval @ result.fval <= 1e-3


@every_method
@pytest.mark.parametrize("seed", range(3))
def test_counts_value_and_flag_are_true(method, seed):
    start, fun = np.random.default_rng(seed).uniform(-1, 0.8, 2), method.objective(smooth)
    spy, options = Spy(fun), {"Hessian": "on"} if method.gradient else {}
    with_hessian = lambda x: (*spy(x), 2 * smooth(x)[1].T @ smooth(x)[1])  # MATLAB does not count Hessian probes
    result = method.solve(with_hessian if method.gradient else spy, start, **options)
    assert result.exitflag > 0
    assert evaluations(result) == len(spy.points)
    assert_truthful(method, fun, result)
    if method.solver != "fminbnd":
        assert result.x == pytest.approx(1 if method.one_variable else [1, 2], abs=0.02)
    if result.exitflag == 1 and "firstorderopt" in dict(result.output):
        first_gradient = np.abs(2 * smooth(start)[0] @ smooth(start)[1]).max()
        assert result.output.firstorderopt < optimoptions(method.solver).OptimalityTolerance * (1 + first_gradient)


def scaled(factor):
    return lambda x: tuple(factor * part for part in smooth(x))


def undefined_beyond(value):
    return lambda x: smooth(x) if x[0] < 0.6 else (np.full(2, value), np.full((2, 2), value))


HOSTILE = {
    "constant": lambda x: (np.ones(2), np.zeros((2, 2))),
    "discontinuous": lambda x: (np.floor(3 * x) - 4.5, np.eye(2)),
    "kinked": lambda x: (np.sqrt(np.abs(x - 0.7)), np.diag(np.sign(x - 0.7) / 2 / np.sqrt(np.abs(x - 0.7)))),
    "vanishing": lambda x: (np.exp(-x), np.diag(-np.exp(-x))),
    "squares 1e150": scaled(1e75),
    "squares 1e-150": scaled(1e-75),
    "residuals 1e150": scaled(1e150),
    "residuals 1e-150": scaled(1e-150),
    "NaN region": undefined_beyond(np.nan),
    "Inf region": undefined_beyond(np.inf),
    "complex region": undefined_beyond(1 + 2j),
}


@also_random
@pytest.mark.parametrize("name", HOSTILE)
def test_hostile_objectives_end_truthfully(method, name):
    fun = method.objective(HOSTILE[name])
    result = method.solve(fun, START)
    assert_truthful(method, fun, result)


@pytest.mark.parametrize(
    "method", [m for m in METHODS if not m.solver.startswith(("lsq", "fsolve"))], ids=lambda m: m.id
)
@pytest.mark.parametrize(
    "limits", [{}, {"MaxIterations": np.inf, "MaxFunctionEvaluations": np.inf}], ids=["", "endless"]
)
def test_unbounded_objectives_end(method, limits):
    def falling(x):
        with np.errstate(all="ignore"):
            value = 5 - np.sum(x)
        return np.array([value, value - 1]) if method.takes_vector else (value, -np.ones(np.size(x)))

    result = method.solve(falling, START, **used(method, **limits))
    if method.one_variable:
        assert result.x == pytest.approx(5, abs=1e-3)  # the end of the interval, and the root
    else:
        assert result.exitflag <= 0 or np.max(method.value(result)) < -1e20


TOLERANCES = "OptimalityTolerance", "FunctionTolerance", "StepTolerance", "MeshTolerance", "ConstraintTolerance"
LIMITS = "MaxIterations", "MaxFunctionEvaluations"


@every_method
@pytest.mark.parametrize(("tolerance", "limit"), list(itertools.product([0, np.inf], [0, 300, np.inf])))
@pytest.mark.parametrize(
    "problem", [smooth, lambda x: (smooth(x)[0] ** 2 + 0.1, 2 * smooth(x)[0][:, None] * smooth(x)[1])]
)
def test_extreme_tolerances_and_limits_end_truthfully(method, tolerance, limit, problem):
    fun, options = method.objective(problem), dict.fromkeys(TOLERANCES, tolerance) | dict.fromkeys(LIMITS, limit)
    result = method.solve(fun, START, **used(method, **options))
    if tolerance == 0:
        assert_truthful(method, fun, result)
    if limit == 0 and tolerance == 0 and method.solver != "fzero":
        assert result.exitflag == 0
        assert result.output.iterations <= 1


@every_method
def test_an_objective_that_is_never_defined_is_an_error_or_a_failure(method):
    fun = method.objective(lambda x: (np.full(2, np.nan), np.full((2, 2), np.nan)))
    if method.solver in ("fminsearch", "fminbnd"):
        assert method.solve(fun, START, MaxIter=np.inf, MaxFunEvals=np.inf).exitflag == 0
    else:
        with pytest.raises(ValueError, match="undefined at the initial point"):
            method.solve(fun, START)


def read_only():
    start = np.array(START)
    start.flags.writeable = False
    return start


@every_method
def test_starts_as_people_bring_them_give_the_same_run(method, tmp_path):
    scipy.io.savemat(tmp_path / "start.mat", {"row": np.array([START]), "column": np.array([START]).T})
    loaded = scipy.io.loadmat(tmp_path / "start.mat")
    with warnings.catch_warnings(action="ignore", category=PendingDeprecationWarning):
        matrix = np.matrix(START)
    plain = method.solve(method.objective(smooth), np.array(START))
    integers, single = np.array([0, 1]), np.array(START, dtype=np.float32)
    for start in (
        (0, 1),
        range(2),
        integers,
        single,
        read_only(),
        matrix,
        loaded["row"],
        loaded["column"],
        pd.Series(START),
    ):
        result = method.solve(method.objective(smooth), start)
        assert np.array_equal(np.ravel(result.x), np.ravel(plain.x))
        assert evaluations(result) == evaluations(plain)
        assert np.shape(result.x) == (() if method.one_variable else np.shape(start))


@also_random
def test_functions_that_change_or_keep_their_arrays_do_no_harm(method):
    fun, kept, buffer = method.objective(smooth), [], np.zeros(2)

    def vandal(x, *_):
        returned = fun(x)
        kept.append(x)
        for earlier in kept[-3:] if np.ndim(x) else ():
            earlier[:] = np.nan
        if method.one_variable:
            return returned
        buffer[:] = returned if method.takes_vector else returned[1]
        return buffer if method.takes_vector else (returned[0], buffer)

    def meddler(*arguments):
        values = arguments[0] if method.solver in ("patternsearch", "particleswarm") else arguments[1]
        if method.solver == "ga":  # which warns of a change to the population
            values = {"bestx": values.bestx}
        for array in (arguments[0], *dict(values).values()):
            if isinstance(array, np.ndarray):
                array[...] = np.nan

    assert np.array_equal(method.solve(vandal, START, OutputFcn=meddler).x, method.solve(fun, START).x)


@every_method
def test_the_callers_start_and_options_are_unchanged(method, monkeypatch):
    start, options = np.array(START), optimset(Display="off", TolX=1e-7, GradObj=method.gradient)
    options.Algorithm = method.algorithm or None
    before, solver = copy.deepcopy(options), getattr(matoptim, method.solver)
    monkeypatch.setattr(matoptim, method.solver, lambda *arguments, **_: solver(*arguments, options=options))
    method.solve(method.objective(smooth), start)
    assert start.tolist() == START
    assert options == before


@every_method
def test_solvers_nest_and_run_in_threads(method):
    fun = method.objective(smooth)

    def nesting(x, *_):
        assert fminbnd(lambda t: (t - 0.5) ** 2, 0, 1).x == pytest.approx(0.5)
        return fun(x)

    plain = method.solve(fun, START)
    with ThreadPoolExecutor(3) as pool:
        for result in pool.map(lambda _: method.solve(nesting, START), range(3)):
            assert np.array_equal(result.x, plain.x)


@also_random
@pytest.mark.parametrize("error", [KeyboardInterrupt(), np.linalg.LinAlgError("mine"), ValueError("mine")], ids=repr)
def test_exceptions_pass_through_unchanged(method, error):
    fun, calls, state = method.objective(smooth), itertools.count(), np.geterr()

    def failing(x, *_):
        if next(calls) == 4:
            raise error
        return fun(x)

    with pytest.raises(type(error)) as caught:
        method.solve(failing, START)
    assert caught.value is error
    assert np.geterr() == state


@also_random
def test_the_users_function_keeps_the_users_numpy_error_state(method):
    with np.errstate(divide="raise"), pytest.raises(FloatingPointError):
        method.solve(lambda x, *_: np.ones(2) / 0, START)


@every_method
def test_output_functions_see_init_iter_done_and_can_stop(method):
    def run(stop_at):
        seen = []

        def watch(first, second, state):
            seen.append((state, (first if method.solver == "patternsearch" else second).iteration))
            return seen[-1] == ("iter", stop_at)

        return method.solve(method.objective(smooth), START, OutputFcn=watch), seen

    result, seen = run(None)
    assert (seen[0], seen[1], seen[-1][0]) == (("init", 0), ("iter", 0), "done")
    assert {state for state, _ in seen[1:-1]} == {"iter"}
    result, seen = run(1)
    assert (result.exitflag, result.output.iterations) == (-1, 1)


@also_random
def test_display_levels(method, capsys):
    def printed(level, **options):
        message = method.solve(method.objective(smooth), START, Display=level, **options).output.message
        return capsys.readouterr().out, message.splitlines()[0]

    assert printed("off")[0] == printed("none")[0] == printed("notify")[0] == ""
    final, status = printed("final")
    assert status in final
    assert "-count" not in final
    assert len(printed("iter")[0].splitlines()) > len(final.splitlines()) + 3
    assert "Tolerance:" in printed("final-detailed")[0]
    assert "Diagnostic" in printed("diagnose")[0]
    assert "stop" in printed("notify", OutputFcn=lambda *_: True)[0]


@also_random
def test_results_pickle(method):
    result = method.solve(method.objective(smooth), START)
    restored = pickle.loads(pickle.dumps(result))
    assert np.array_equal(restored.x, result.x)
    assert restored.output.message == result.output.message
    assert "exitflag: " in repr(restored)


@also_random
def test_an_option_that_the_method_does_not_use_is_named(method):
    with pytest.warns(OptimizationWarning, match="ignoring MaxNodes"):
        method.solve(method.objective(smooth), START, MaxNodes=5)


@pytest.mark.parametrize("method", [m for m in METHODS if not m.one_variable], ids=lambda m: m.id)
def test_memory_does_not_grow_with_the_iterations(method):
    def valley(x):  # winding, so that every method needs hundreds of steps
        values = np.array([30 * (x[1] - np.sin(3 * x[0])), 0.1 * (x[0] - 300)])
        return values, np.array([[-90 * np.cos(3 * x[0]), 30], [0.1, 0]])

    def watch(*_):
        gc.collect()  # empties the interpreter's free lists, which would count as growth
        sizes.append(tracemalloc.get_traced_memory()[0])

    sizes = []
    options = used(method, MaxIterations=120, MaxFunctionEvaluations=1e5, **dict.fromkeys(TOLERANCES[:4], 0))
    method.solve(method.objective(valley), START, **used(method, MaxIterations=2))  # imports
    gc.freeze()  # keeps each collection quick
    tracemalloc.start()
    try:
        method.solve(method.objective(valley), START, OutputFcn=watch, **options)
    finally:
        tracemalloc.stop()
        gc.unfreeze()
    assert len(sizes) > 60
    assert sizes[-3] - sizes[len(sizes) // 2] < 250 * len(sizes) // 2  # less than keeping each iteration would take
