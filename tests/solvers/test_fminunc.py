import tracemalloc

import numpy as np
import pytest
import scipy.sparse

from matoptim import OptimizationWarning, fminunc

from ..problems import QUIET, Spy, banana, banana_derivatives, chain, quiet

TRUST = quiet(Algorithm="trust-region", GradObj="on")


@pytest.mark.parametrize("update", ["bfgs", "dfp", "steepdesc", "lbfgs", ("lbfgs", 2)], ids=str)
@pytest.mark.parametrize("size", [5, 100])
def test_every_update_finds_the_minimum(update, size):
    result = fminunc(chain, np.zeros(size), quiet(GradObj="on", HessianApproximation=update, TolX=1e-10))
    assert result.exitflag == 1
    assert result.x == pytest.approx(np.ones(size), abs=1e-4)


def test_difference_steps_follow_the_options():
    def steps(**options):
        spy = Spy(banana)
        fminunc(spy, [-4, 0], quiet(MaxIter=0, **options))
        return (np.array(spy.points[1:]) - [-4, 0]).sum(axis=1)

    root = np.sqrt(np.finfo(float).eps)
    assert steps() == pytest.approx([-4 * root, root])
    assert steps(TypicalX=[1, 10], FinDiffRelStep=[1e-3, 1e-2]) == pytest.approx([-4e-3, 0.1])
    assert steps(FinDiffRelStep=1e-3, DiffMinChange=2e-3, DiffMaxChange=3e-3) == pytest.approx([-3e-3, 2e-3])
    assert steps(FinDiffType="central", FinDiffRelStep=1e-3) == pytest.approx([4e-3, 1e-3, -4e-3, -1e-3])


def test_derivative_check_passes_a_right_gradient_and_names_a_wrong_entry():
    checked = quiet(GradObj="on", DerivativeCheck="on")
    assert fminunc(banana_derivatives, [-1.2, 1], checked) == fminunc(
        banana_derivatives, [-1.2, 1], quiet(GradObj="on")
    )
    assert fminunc(lambda x: (1e9 + x @ x, 2 * x), [1, 1], checked).exitflag > 0
    with pytest.raises(ValueError, match=r"entry \[1\] of the gradient"):
        fminunc(lambda x: (x @ x, [2 * x[0], 3 * x[1]]), [0, 0], checked)


@pytest.mark.parametrize("options", [quiet(GradObj="on"), TRUST])
def test_flags_for_an_optimal_start_and_an_unbounded_objective(options):
    at_start = fminunc(banana_derivatives, [1, 1], options)
    assert (at_start.exitflag, at_start.output.iterations) == (1, 0)
    assert at_start.output.message.startswith("Initial point is a local minimum.")
    unbounded = fminunc(lambda x: (-x @ x, -2 * x), [1, 1], options)
    assert (unbounded.exitflag, unbounded.fval < -1e20) == (-3, True)


@pytest.mark.parametrize("options", [quiet(GradObj="on"), TRUST])
@pytest.mark.parametrize("outside", [np.nan, np.inf, -np.inf, -5 + 1j])
def test_it_backs_away_from_undefined_values(options, outside):
    fun = lambda x: (x - 0.01 * np.log(x), 1 - 0.01 / x) if x > 0 else (outside, 1)
    assert fminunc(fun, 0.5, options).x == pytest.approx(0.01, abs=1e-4)


def test_a_huge_scale_does_not_stop_the_line_search():
    assert fminunc(lambda x: 1e160 * banana(x), [-1.2, 1], QUIET).x == pytest.approx([1, 1], abs=1e-3)


def test_the_trust_region_needs_a_gradient_and_says_how_to_give_it():
    with pytest.raises(ValueError, match=r"Return \(f, g\) from fun and set SpecifyObjectiveGradient"):
        fminunc(banana, [0, 0], {"Algorithm": "trust-region"})
    with pytest.warns(OptimizationWarning, match="needs a gradient"):
        assert fminunc(banana, [0, 0], quiet(LargeScale="on")).output.algorithm == "quasi-newton"
    assert fminunc(banana_derivatives, [0, 0], quiet(LargeScale="on", GradObj="on")).output.algorithm == "trust-region"


@pytest.mark.parametrize("sparse", [False, True])
@pytest.mark.parametrize("options", [{}, {"PrecondBandWidth": 1}, {"SubproblemAlgorithm": "factorization"}])
def test_every_preconditioner_gets_past_negative_curvature(sparse, options):
    def wells(x):
        value, gradient, hessian = chain(x + 1)
        hessian = hessian - 3 * scipy.sparse.eye_array(x.size)
        return value - 1.5 * x @ x, gradient - 3 * x, hessian if sparse else hessian.toarray()

    result = fminunc(wells, np.linspace(0.01, 0.02, 20), TRUST | {"Hessian": "on", "TolFun": 1e-10, **options})
    assert np.abs(result.grad).max() < 1e-4
    assert scipy.sparse.issparse(result.hessian) == sparse
    assert np.linalg.eigvalsh(scipy.sparse.csr_array(result.hessian).toarray())[0] > 0


def test_a_full_band_or_a_factorization_needs_no_more_than_one_cg_step():
    exact = TRUST | {"Hessian": "on"}
    banded = fminunc(chain, np.linspace(0, 3, 50), exact | {"PrecondBandWidth": 1}).output
    assert banded.cgiterations == banded.iterations
    assert (
        fminunc(chain, np.linspace(0, 3, 50), exact | {"SubproblemAlgorithm": "factorization"}).output.cgiterations == 0
    )


@pytest.mark.parametrize("size", [10, 3000])
def test_a_tridiagonal_pattern_costs_three_gradients(size):
    spy = Spy(chain)
    result = fminunc(spy, np.zeros(size), TRUST | {"HessPattern": chain(np.zeros(size))[2]})
    assert len(spy.points) == result.output.funcCount + 3 * result.output.iterations
    assert abs(result.hessian - chain(result.x)[2]).max() < 1e-6


def test_the_multiply_function_gets_the_third_value_and_the_extra_arguments():
    fun = lambda x, scale: (*chain(x)[:2], {"matrix": chain(x)[2] / scale})
    result = fminunc(fun, np.zeros(30), TRUST | {"HessMult": lambda info, v, scale: scale * info["matrix"] @ v}, 4)
    assert result.x == pytest.approx(np.ones(30), abs=1e-3)
    assert set(result.hessian) == {"matrix"}


@pytest.mark.parametrize("how", ["supplied", "pattern", "lbfgs"])
def test_a_sparse_problem_takes_memory_in_proportion_to_its_size(how):
    size = 20000
    options = {
        "supplied": TRUST | {"Hessian": "on"},
        "pattern": TRUST | {"HessPattern": chain(np.zeros(size))[2]},
        "lbfgs": quiet(GradObj="on", HessianApproximation="lbfgs"),
    }[how]
    tracemalloc.start()
    result = fminunc(chain, np.zeros(size), options)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.exitflag > 0
    assert peak < 200 * 8 * size


@pytest.mark.parametrize(("options", "cure"), [(QUIET, "lbfgs"), (TRUST, "HessPattern")])
def test_a_dense_method_refuses_a_million_variables_before_any_evaluation(options, cure):
    with pytest.raises(MemoryError, match=cure):
        fminunc(lambda x: 1 / 0, np.zeros(10**6), options)


@pytest.mark.parametrize(
    ("options", "own"),
    [
        (QUIET, {"lssteplength", "searchdirection", "directionalderivative"}),
        (TRUST, {"cgiterations", "positivedefinite", "ratio", "trustregionradius", "degenerate"}),
    ],
)
def test_optimvalues_has_matlabs_fields(options, own):
    seen = []
    result = fminunc(banana_derivatives, [0, 0], options | {"OutputFcn": lambda x, values, state: seen.append(values)})
    assert set(seen[-1]) == {"iteration", "funccount", "fval", "gradient", "firstorderopt", "stepsize"} | own
    assert (seen[-1].fval, seen[-1].stepsize) == (result.fval, result.output.stepsize)
