"""fmincon, fminimax, fgoalattain and fseminf."""

import numpy as np
import pytest
import scipy.sparse

from benchmarks.hock_schittkowski import PROBLEMS
from matoptim import OptimizationWarning, fgoalattain, fmincon, fminimax, fseminf

from ..problems import QUIET, Spy, assert_kkt, banana, banana_derivatives, chain, disk, quiet, random_qp

general = pytest.mark.parametrize("algorithm", ["interior-point", "sqp", "active-set"])
REFLECTIVE = quiet(Algorithm="trust-region-reflective", GradObj="on", TolFun=1e-12, TolX=1e-12)
IN_DISK = [0.786415, 0.617698]


@general
@pytest.mark.parametrize("seed", range(12))
def test_multipliers_meet_the_kkt_conditions_on_random_convex_problems(algorithm, seed):
    H, f, *linear = random_qp(seed)
    fun, nonlcon = lambda x: (x @ H @ x / 2 + f @ x, H @ x + f), lambda x: (x @ x - f.size / 4, [], 2 * x, [])
    options = quiet(Algorithm=algorithm, GradObj="on", GradConstr="on", TolFun=1e-9, TolX=1e-12, MaxFunEvals=3000)
    result = fmincon(fun, np.full(f.size, 2), *linear, nonlcon, options)
    (curved,), x = result.lambda_.ineqnonlin, result.x
    assert result.exitflag > 0
    assert curved >= 0
    assert abs(curved * nonlcon(x)[0]) < 1e-4
    assert_kkt(x, result.grad + 2 * curved * x, result.lambda_, *linear, 1e-3)


@pytest.mark.parametrize("algorithm", ["interior-point", "sqp"])
def test_nine_in_ten_hock_schittkowski_problems_are_solved(algorithm):
    options = quiet(Algorithm=algorithm)
    solved = [
        p.is_solved_by(fmincon(p.objective, p.start, [], [], [], [], *p.bounds, p.nonlcon, options).x) for p in PROBLEMS
    ]
    assert np.mean(solved) >= 0.9


@general
@pytest.mark.parametrize("differences", ["forward", "central"])
def test_no_evaluation_leaves_the_bounds(algorithm, differences):
    spy, lb, ub = Spy(lambda x: np.sum((x - [2, -2, 0]) ** 2)), [0, 0, 1], [1, 1, 1 + 1e-8]
    result = fmincon(spy, [5, 0, 1], lb=lb, ub=ub, options=quiet(Algorithm=algorithm, FinDiffType=differences))
    assert ((np.array(spy.points) >= lb) & (np.array(spy.points) <= ub)).all()
    assert result.x == pytest.approx([1, 0, 1], abs=1e-5)
    assert result.grad == pytest.approx([-2, 4, 2], abs=1e-3)


@pytest.mark.parametrize("algorithm", ["interior-point", "sqp", "active-set", "trust-region-reflective"])
def test_a_variable_with_equal_bounds_is_fixed(algorithm):
    result = fmincon(
        banana_derivatives, [0, 0], lb=[2, -9], ub=[2, 9], options=quiet(Algorithm=algorithm, GradObj="on")
    )
    assert (result.x[0], result.x[1]) == (2, pytest.approx(4, abs=1e-5))
    assert result.lambda_.lower[0] - result.lambda_.upper[0] == pytest.approx(2, abs=1e-2)
    assert result.lambda_.eqlin.size == 0


@general
@pytest.mark.parametrize(
    "constraints",
    [
        {"lb": [1, 0], "ub": [0, 1]},
        {"A": [[1, 1], [-1, -1]], "b": [0, -1]},
        {"Aeq": [[1, 1], [1, 1]], "beq": [0, 1]},
        {"A": [0, 0], "b": -1},
        {"nonlcon": lambda x: (x @ x + 1, [])},
        {"nonlcon": lambda x: ([], x @ x - 1), "lb": [2, 2]},
    ],
    ids=lambda constraints: "-".join(constraints),
)
def test_infeasible_problems_end_with_minus_two(algorithm, constraints):
    result = fmincon(lambda x: x @ x, [3, 1], **constraints, options=quiet(Algorithm=algorithm))
    assert result.exitflag == -2
    assert "feasible" in result.output.message


@general
def test_redundant_and_lifted_constraints_do_no_harm(algorithm):
    A, Aeq = scipy.sparse.csr_array([[1, 0, 0], [1, 0, 0], [0, 1, 0]]), [[1, 1, 1], [2, 2, 2], [0, 0, 0]]
    result = fmincon(lambda x: x @ x, [3, 1, 0], A, [0, 0, np.inf], Aeq, [3, 6, 0], options=quiet(Algorithm=algorithm))
    assert (result.exitflag > 0, result.x) == (True, pytest.approx([0, 1.5, 1.5], abs=1e-4))


@general
def test_an_infeasible_first_subproblem_is_survived(algorithm):
    result = fmincon(
        lambda x: (x - 0.1) ** 2, 0.2, ub=2, nonlcon=lambda x: ([], x**2 - 1), options=quiet(Algorithm=algorithm)
    )
    assert result.x == pytest.approx(1, abs=1e-6)


@general
def test_an_unbounded_problem_ends_with_minus_three(algorithm):
    assert fmincon(lambda x: -x[0] - x[1], [1, 1], [1, -1], 0, options=quiet(Algorithm=algorithm)).exitflag == -3


def lagrangian_hessian(x, lambda_):
    return banana_derivatives(x)[2] + 2 * lambda_.ineqnonlin[0] * np.eye(2)


@pytest.mark.parametrize(
    "options",
    [
        {"HessianFcn": lagrangian_hessian},
        {"Hessian": "user-supplied", "HessFcn": lagrangian_hessian, "ScaleProblem": True},
        {"HessianMultiplyFcn": lambda x, lambda_, v: lagrangian_hessian(x, lambda_) @ v, "SubproblemAlgorithm": "cg"},
        {"HessianApproximation": "finite-difference"},
        {"HessianApproximation": ("lbfgs", 3)},
        {"SubproblemAlgorithm": "cg"},
        {"ScaleProblem": "obj-and-constr", "Algorithm": "sqp"},
    ],
    ids=lambda options: "-".join(options),
)
def test_every_source_of_curvature_reaches_the_minimum(options):
    options = quiet(GradObj="on", GradConstr="on", CheckGradients=True, TolFun=1e-8, **options)
    result = fmincon(banana_derivatives, [-1, 2], nonlcon=disk, options=options)
    assert result.x == pytest.approx(IN_DISK, abs=1e-4)
    assert result.lambda_.ineqnonlin == pytest.approx([0.1215], abs=1e-3)
    assert result.output.bestfeasible.fval == pytest.approx(banana(IN_DISK), abs=1e-5)


@pytest.mark.parametrize("seed", range(8))
def test_the_reflective_method_meets_the_kkt_conditions(seed):
    H, f, _, _, Aeq, beq, lb, ub = random_qp(seed)
    lb, ub = (lb, ub) if seed % 2 == 0 else (np.full(f.size, -np.inf), np.full(f.size, np.inf))
    spy = Spy(lambda x: (x @ H @ x / 2 + f @ x, H @ x + f))
    result = fmincon(spy, np.full(f.size, 3), [], [], Aeq, beq, lb, ub, [], REFLECTIVE)
    assert ((np.array(spy.points) >= lb) & (np.array(spy.points) <= ub)).all()
    assert_kkt(result.x, result.grad, result.lambda_, np.zeros((0, f.size)), np.zeros(0), Aeq, beq, lb, ub, 1e-4)


def test_the_reflective_method_keeps_a_large_bounded_problem_sparse():
    result = fmincon(chain, np.zeros(20000), ub=np.full(20000, 0.5), options=REFLECTIVE | {"Hessian": "on"})
    assert result.x == pytest.approx(np.full(20000, 0.5), abs=1e-6)


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"A": [1, 2, 3], "b": 1}, ValueError, r"A has shape \(1, 3\).*shape \(2,\)"),
        ({"Aeq": np.eye(2), "beq": 1}, ValueError, r"Aeq has shape \(2, 2\), but beq has shape \(1,\)"),
        ({"A": [1, np.nan], "b": 1}, ValueError, r"A\[1\] is NaN"),
        ({"lb": [0, np.nan]}, ValueError, r"lb\[1\] is NaN"),
        ({"nonlcon": lambda x: x}, TypeError, r"must return \(c, ceq\)"),
        ({"nonlcon": lambda x: [x[0], x[1]]}, TypeError, r"must return \(c, ceq\)"),
        ({"nonlcon": lambda x: (np.nan, [])}, ValueError, "nonlinear constraint is undefined"),
        ({"nonlcon": lambda x: (np.ones(1 + (x[0] != 0)), [])}, ValueError, "must not change"),
        ({"nonlcon": lambda x: (x, []), "options": {"GradConstr": "on"}}, TypeError, "gc, gceq"),
        ({"A": [1, 1], "b": 1, "options": REFLECTIVE}, ValueError, "bounds alone or linear equalities alone"),
        ({"options": {"Hessian": "on"}}, ValueError, r"H\(x, lambda_\)"),
    ],
)
def test_bad_constraints_are_named(arguments, error, words):
    with pytest.raises(error, match=words):
        fmincon(banana_derivatives, [0, 0], **arguments)


def test_a_list_of_numbers_and_arrays_is_concatenated():
    result = fmincon(lambda x: x @ x, [3, 3], nonlcon=lambda x: ([3 - x[0] - x[1], 1 - x], []), options=QUIET)
    assert result.lambda_.ineqnonlin == pytest.approx([3, 0, 0], abs=1e-3)


def test_a_short_bound_leaves_the_other_variables_free_with_a_warning():
    with pytest.warns(OptimizationWarning, match=r"lb has shape \(1,\).*shape \(2,\)"):
        assert fmincon(lambda x: np.sum((x + 1) ** 2), [1, 1], lb=0, options=QUIET).x == pytest.approx(
            [0, -1], abs=1e-4
        )


def test_active_set_lists_the_active_inequalities(capsys):
    fmincon(lambda x: x @ x, [3, 3], [0, -1], -2, lb=[1, 0], options={"Algorithm": "active-set"})
    assert capsys.readouterr().out.splitlines()[-1].split() == ["1", "1"]


@pytest.mark.parametrize("gradients", [False, True])
def test_minimax_by_absolute_value_is_the_chebyshev_fit(gradients):
    t = np.linspace(0, 1, 21)
    fun = lambda x: (x[0] + x[1] * t - t**2, np.vstack([np.ones(21), t]))
    x, fval, maxfval, exitflag, _ = fminimax(fun, [0, 0], options=quiet(MinAbsMax=21, GradObj=gradients))
    assert (x, maxfval, exitflag > 0) == (pytest.approx([-1 / 8, 1], abs=1e-6), np.abs(fval).max(), True)


def test_minimax_returns_the_multipliers_of_the_users_constraints():
    result = fminimax(lambda x: [x[0] ** 2, x[1] ** 2], [3, 1], nonlcon=lambda x: (2 - x[0] - x[1], []), options=QUIET)
    assert (result.x, result.lambda_.ineqnonlin) == (pytest.approx([1, 1], abs=1e-4), pytest.approx([1], abs=1e-3))


def test_goals_with_a_zero_weight_are_hard_and_equality_goals_two_sided():
    fun = lambda x: [x**2, (x - 3) ** 2]
    hard = fgoalattain(fun, 0, [1, 1], [0, 1], options=QUIET)
    assert (hard.x, hard.attainfactor) == pytest.approx((1, 3), abs=1e-5)
    assert fgoalattain(fun, 1, [4, 9], [1, 1], options=quiet(GoalsExactAchieve=1)).x == pytest.approx(2, abs=1e-5)
    with pytest.raises(ValueError, match=r"returns 2 values, but goal has shape \(3,\)"):
        fgoalattain(fun, 0, [1, 1, 1], [1, 1, 1])


def test_semi_infinite_constraints_hold_between_the_samples():
    def in_disk(x, S):
        S = np.array([[0.2, 0]]) if np.isnan(S[0, 0]) else S
        w = np.arange(0, 2, S[0, 0])
        return [], [], x[0] * np.cos(w) + x[1] * np.sin(w) - 1, S

    result = fseminf(lambda x: np.sum((x - [2, 1.5]) ** 2), [0, 0], 1, in_disk, options=quiet(TolFun=1e-8, TolX=1e-8))
    assert np.hypot(*result.x) == pytest.approx(1, abs=2e-4)  # the samples alone would allow 1.005
    assert result.x == pytest.approx([0.8, 0.6], abs=5e-3)


def test_semi_infinite_sampling_is_refined_until_a_narrow_peak_is_met():
    def under_peak(x, S):
        S = np.array([[0.25, 0]]) if np.isnan(S[0, 0]) else S
        w = np.arange(0, 1.001, S[0, 0])
        return [], [], np.exp(-(((w - 0.37) / 0.1) ** 2)) - x, S

    result = fseminf(lambda x: x, 3, 1, under_peak, options=QUIET)
    assert (result.exitflag > 0, result.x) == (True, pytest.approx(1, abs=1e-5))  # the first grid alone gives 0.26


def test_a_semi_infinite_constraint_on_a_rectangle():
    u, v = np.meshgrid(np.linspace(0, 1, 11), np.linspace(0, 1, 6))
    below = lambda x, S: (x - 9, [], 1 - (u - 0.33) ** 2 - (v - 0.5) ** 2 - x, [[0.1, 0.2]])
    result = fseminf(lambda x: x, 3, 1, below, options=QUIET)
    assert (result.x, result.lambda_.ineqnonlin.tolist()) == (pytest.approx(1, abs=1e-6), [0])
