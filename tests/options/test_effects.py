"""Every option changes what a solver does, or is warned about by name."""

import itertools

import numpy as np
import pytest
import scipy.sparse

import matoptim as mo
from matoptim.options.solvers import ALGORITHMS
from matoptim.options.table import BY_KEY, OPTIONS

from ..methods import METHODS, smooth
from ..problems import Spy, banana, banana_derivatives, banana_residuals, broyden, chain, disk, quiet, random_qp
from .test_global_effects import GLOBAL_EFFECTS

RANDOM = np.random.default_rng(0)
WEIGHTS, GAINS = RANDOM.integers(10, 99, (5, 30)), RANDOM.integers(10, 99, 30)
PACKING = -GAINS, WEIGHTS, WEIGHTS.sum(axis=1) // 2


def traced(solver, fun, *arguments, **fixed):
    """A run, as the list of the points that it evaluates."""

    def run(options):
        spy = Spy(fun)
        solver(spy, *arguments, options=quiet(**{**fixed, **options}))
        return [point.tolist() for point in spy.points]

    return run


def summed(solver, *arguments, **fixed):
    """A run, as its flag and its output."""

    def run(options):
        result = solver(*arguments, options=quiet(**{**fixed, **options}))
        return result.exitflag, np.ravel(result.x).tolist(), {**result.output, "time": None, "message": None}

    return run


UNCONSTRAINED = traced(mo.fminunc, banana_derivatives, [-1.2, 1])
NEWTON = traced(mo.fminunc, chain, np.linspace(-2, 3, 12), Algorithm="trust-region", GradObj="on")
IN_DISK = banana_derivatives, [-1.2, 1], [], [], [], [], [-1, -2], [2, 2], disk
BARRIER, HAN_POWELL = traced(mo.fmincon, *IN_DISK), traced(mo.fmincon, *IN_DISK, Algorithm="active-set")
BY_CG = traced(mo.fmincon, chain, np.linspace(-2, 3, 12), np.ones(12), 5, SubproblemAlgorithm="cg")
FIT = traced(mo.lsqnonlin, broyden, -np.ones(12))
DAMPED = traced(mo.lsqnonlin, banana_residuals, [-1.2, 1], Algorithm="levenberg-marquardt")
PAIR = lambda x: [x[0] - 1 + x[1] ** 2, -4 * x[0] + 10 * (x[1] - x[0] ** 2) ** 2]
BOWL = lambda x: (x[0] - 5.3) ** 2 + 3 * (x[1] + 20.7) ** 2 + x[0] * x[1]
POLL = traced(mo.patternsearch, BOWL, [4, -9], MaxIterations=500)
LP = *random_qp(3, 30)[1:6], -np.ones(30), np.ones(30)
INTEGER = summed(mo.intlinprog, PACKING[0], range(1, 31), *PACKING[1:], [], [], np.zeros(30), np.ones(30))

# The option's key: a run, and a value that must change it.
EFFECTS = {
    "Algorithm": (BARRIER, "sqp"),
    "LargeScale": (traced(mo.fminunc, banana_derivatives, [-1.2, 1], GradObj="on"), "on"),
    "OutputFcn": (UNCONSTRAINED, lambda *_: True),
    "PlotFcn": (UNCONSTRAINED, lambda *_: True),
    "PlotInterval": (traced(mo.patternsearch, BOWL, [4, -9], PlotFcn=lambda v, _: v.iteration == 3), 2),
    "MaxTime": (POLL, 0),
    "ConstraintTolerance": (traced(mo.fmincon, *IN_DISK, Algorithm="sqp", TolFun=0.1), 1),
    "ObjectiveLimit": (UNCONSTRAINED, 1),
    "SpecifyObjectiveGradient": (UNCONSTRAINED, True),
    "Jacobian": (FIT, "on"),
    "SpecifyConstraintGradient": (traced(mo.fmincon, *IN_DISK, GradObj="on"), True),
    "CheckGradients": (NEWTON, True),
    "HessianApproximation": (UNCONSTRAINED, "dfp"),
    "HessianFcn": (NEWTON, "objective"),
    "HessianMultiplyFcn": (NEWTON, lambda H, v: H @ v),
    "HessPattern": (NEWTON, chain(np.zeros(12))[2]),
    "JacobPattern": (FIT, broyden(np.zeros(12))[1]),
    "JacobianMultiplyFcn": (
        traced(
            mo.lsqnonlin,
            lambda x: (broyden(x)[0], [broyden(x)[1]]),
            -np.ones(12),
            Jacobian="on",
            JacobMult=lambda J, v, k: J[0].T @ (J[0] @ v if k == 0 else v),
        ),
        lambda J, v, k: J[0].T @ (2 * J[0] @ v if k == 0 else v),
    ),
    "SubproblemAlgorithm": (NEWTON, "factorization"),
    "PrecondBandWidth": (NEWTON, 1),
    "MaxPCGIter": (NEWTON, 1),
    "TolPCG": (NEWTON, 1e-8),
    "InitDamping": (DAMPED, 100),
    "ScaleProblem": (DAMPED, "jacobian"),
    "HonorBounds": (BARRIER, False),
    "InitBarrierParam": (BARRIER, 10),
    "InitTrustRegionRadius": (BY_CG, 0.01),
    "MaxProjCGIter": (BY_CG, 1),
    "TolProjCG": (BY_CG, 0.9),
    "TolProjCGAbs": (BY_CG, 0.1),
    "MaxSQPIter": (HAN_POWELL, 1),
    "RelLineSrchBnd": (HAN_POWELL, 0.01),
    "RelLineSrchBndDuration": (traced(mo.fmincon, *IN_DISK, Algorithm="active-set", RelLineSrchBnd=0.01), 5),
    "AbsoluteMaxObjectiveCount": (traced(mo.fminimax, PAIR, [2, 2]), 2),
    "EqualityGoalCount": (traced(mo.fgoalattain, PAIR, [2, 2], [1, 1], [1, 1]), 1),
    "MeritFunction": (traced(mo.fminimax, lambda x: [banana(x), x @ x], [-1.9, 2]), "singleobj"),
    "LinearSolver": (summed(mo.quadprog, *random_qp(0)), "sparse"),
    "Preprocess": (summed(mo.linprog, [1, 2], [[-1, 0], [0, -1]], [-1, -1]), "none"),
    "RelativeGapTolerance": (INTEGER, 0.5),
    "MaxNodes": (INTEGER, 0),
    "ObjectiveCutOff": (INTEGER, -1e6),
    "PollMethod": (POLL, "GPSPositiveBasisNp1"),
    "PollOrderAlgorithm": (POLL, "success"),
    "UseCompletePoll": (POLL, True),
    "SearchFcn": (POLL, "searchneldermead"),
    "UseCompleteSearch": (traced(mo.patternsearch, BOWL, [4, -9], SearchFcn="GPSPositiveBasis2N"), True),
    "UseVectorized": (traced(mo.patternsearch, lambda x: BOWL(x.T), [4, -9], UseCompletePoll=True), True),
    "InitialMeshSize": (POLL, 3),
    "MeshTolerance": (POLL, 0.1),
    "MeshExpansionFactor": (POLL, 3),
    "MeshContractionFactor": (POLL, 0.1),
    "MaxMeshSize": (POLL, 0.25),
    "ScaleMesh": (POLL, False),
    "AccelerateMesh": (POLL, True),
    "MeshRotate": (traced(mo.patternsearch, BOWL, [4, -9], PollMethod="GPSPositiveBasisNp1", MaxIter=500), False),
    "Cache": (POLL, "on"),
    "CacheSize": (traced(mo.patternsearch, BOWL, [4, -9], Cache="on"), 2),
    "CacheTol": (traced(mo.patternsearch, BOWL, [4, -9], Cache="on"), 0.1),
    "TolBind": (traced(mo.patternsearch, BOWL, [4, -9], [1, -1], 16.3), 5),
    "InitialPenalty": (traced(mo.patternsearch, BOWL, [0, 0], [], [], [], [], [], [], disk), 1000),
    "PenaltyFactor": (traced(mo.patternsearch, BOWL, [0, 0], [], [], [], [], [], [], disk, InitialPenalty=1), 2),
    "Seed": (traced(mo.patternsearch, BOWL, [4, -9], PollMethod="MADSPositiveBasis2N"), 1),
}
# Values that must change the run of every method that has the option.
SHARED = {
    "MaxIterations": 1,
    "MaxFunctionEvaluations": 4,
    "OptimalityTolerance": 0.9,
    "FunctionTolerance": 1e3,
    "StepTolerance": 9,
    "FiniteDifferenceType": "central",
    "FiniteDifferenceStepSize": 1e-5,
    "TypicalX": [7, 9],
    "DiffMinChange": 1e-4,
    "DiffMaxChange": 1e-9,
}
# What the other tests in this file, and test_parallel.py, cover. BarrierParamUpdate has one value,
# and every IntegerTolerance is met.
ELSEWHERE = {"IntegerTolerance", "Display", "Diagnostics", "FunValCheck", "UseParallel", "BarrierParamUpdate"}


def test_every_option_is_covered():
    assert {option.key for option in OPTIONS if option.defaults} == {*EFFECTS, *SHARED, *ELSEWHERE, *GLOBAL_EFFECTS}


@pytest.mark.parametrize("key", EFFECTS)
def test_the_option_changes_the_run(key):
    run, value = EFFECTS[key]
    assert run({key: value}) != run({})


def methods_with(*keys):
    pairs = [(m, key) for key in keys for m in METHODS if BY_KEY[key].acts_in(m.solver, m.algorithm)]
    return pytest.mark.parametrize(("method", "key"), pairs, ids=lambda each: getattr(each, "id", each))


def with_residual(x):
    """No root, so that tests on the change in the value have something to see."""
    values, jacobian = smooth(x)
    return values**2 + 0.1, 2 * values[:, None] * jacobian


@methods_with(*SHARED)
def test_a_shared_option_changes_the_run_of_each_method(method, key):
    def points(problem, **options):
        spy = Spy(method.objective(problem))
        flag = method.solve(spy, [0.1, 1], **options).exitflag
        return flag, [point.tolist() for point in spy.points]

    # These two stop only when both of their tolerances hold.
    other = "FunctionTolerance" if key == "StepTolerance" else "StepTolerance"
    fixed = {other: 0.01} if method.solver in ("fminsearch", "patternsearch") and key.endswith("Tolerance") else {}
    if method.solver == "patternsearch" and key == "FunctionTolerance":
        fixed = {"StepTolerance": 0.01, "FunctionTolerance": 0, "MeshExpansionFactor": 0.01, "InitialMeshSize": 0.5}
    if method.solver == "fminsearch" and key == "FunctionTolerance":
        fixed = {"StepTolerance": 1}
    values = [SHARED[key], 0] if key.endswith("Tolerance") else [SHARED[key]]
    runs = itertools.product((smooth, with_residual, banana_residuals), values)
    assert any(points(problem, **fixed | {key: value}) != points(problem, **fixed) for problem, value in runs)


@methods_with("FunValCheck")
@pytest.mark.parametrize(("value", "words"), [(np.nan, "NaN"), (2 + 1j, "a complex value")])
def test_funvalcheck_names_an_undefined_value(method, key, value, words):
    fun = method.objective(lambda x: (np.full(2, value), np.ones((2, 2))))
    with pytest.raises(ValueError, match=f"returned {words} at evaluation 1, and FunValCheck"):
        method.solve(fun, [0, 1], FunValCheck="on")


@methods_with("Diagnostics")
def test_diagnostics_describe_the_problem(method, key, capsys):
    method.solve(method.objective(smooth), [0, 1], Diagnostics="on", MaxIter=77)
    assert "MaxIterations: 77" in capsys.readouterr().out


@pytest.mark.parametrize("key", [option.key for option in OPTIONS if not option.defaults])
def test_an_unsupported_option_is_warned_about_by_name(key):
    with pytest.warns(mo.OptimizationWarning, match=f"ignoring {key}"):
        mo.fmincon(banana, [0, 0], options=quiet(MaxIter=1, **{key: 3}))


def test_an_option_that_another_option_makes_idle_is_named():
    with pytest.warns(mo.OptimizationWarning, match="TolPCG has no effect on a factorization"):
        FIT({"TolPCG": 0.5})
    with pytest.warns(mo.OptimizationWarning, match="DerivativeCheck, because no derivative"):
        UNCONSTRAINED({"DerivativeCheck": "on"})


def test_a_value_that_is_not_supported_is_refused():
    with pytest.raises(ValueError, match="BarrierParamUpdate"):
        mo.optimoptions("fmincon", BarrierParamUpdate="predictor-corrector")


def test_an_algorithm_of_an_older_release_is_named_with_its_successor():
    with pytest.warns(mo.OptimizationWarning, match="'sqp-legacy' is from an older release; 'sqp' runs"):
        assert mo.fmincon(banana, [0, 0], options=quiet(Algorithm="sqp-legacy")).output.algorithm == "sqp"


@pytest.mark.parametrize("algorithm", ALGORITHMS["linprog"])
def test_linprog_honours_its_limits(algorithm):
    assert mo.linprog(*LP, options=quiet(Algorithm=algorithm)).exitflag == 1
    assert mo.linprog(*LP, options=quiet(Algorithm=algorithm, MaxIter=1)).exitflag == 0
    assert mo.linprog(*LP, options=quiet(MaxTime=0)).exitflag == 0


@pytest.mark.parametrize("algorithm", ALGORITHMS["quadprog"])
def test_quadprog_honours_its_iteration_limit(algorithm):
    H, f, *_ = random_qp(0, 20)
    box = [], [], [], [], -np.ones(20) / 10, np.ones(20) / 10
    assert mo.quadprog(scipy.sparse.csr_array(H), f, *box, options=quiet(Algorithm=algorithm, MaxIter=1)).exitflag == 0
