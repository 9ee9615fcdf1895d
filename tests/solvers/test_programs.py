"""linprog, intlinprog, bintprog, quadprog, lsqlin and lsqnonneg."""

import copy
import itertools

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse

from matoptim import OptimizationWarning, bintprog, intlinprog, linprog, lsqlin, lsqnonneg, quadprog

from ..problems import QUIET, assert_kkt, chain, quiet, random_qp

QP_METHODS = [quiet(), quiet(LinearSolver="sparse"), quiet(Algorithm="active-set")]
qp_methods = pytest.mark.parametrize("options", QP_METHODS, ids=["dense", "sparse", "active-set"])


@qp_methods
@pytest.mark.parametrize("singular", [False, True])
@pytest.mark.parametrize("seed", range(15))
def test_quadprog_meets_the_kkt_conditions(options, singular, seed):
    problem = H, f, *linear = random_qp(seed, 25 if seed > 11 else None, singular=singular)
    before = copy.deepcopy(problem)
    result = quadprog(*problem, options=options)
    assert result.exitflag == 1
    assert result.fval == pytest.approx(result.x @ H @ result.x / 2 + f @ result.x)
    assert_kkt(result.x, H @ result.x + f, result.lambda_, *linear, 1e-7)
    assert all(map(np.array_equal, problem, before))


@qp_methods
@pytest.mark.parametrize("scale", [1e-150, 1e-8, 1e8, 1e150])
def test_quadprog_is_indifferent_to_the_objectives_scale(options, scale):
    H, f, *linear = random_qp(3)
    options = options | ({"ObjectiveLimit": -np.inf} if "Algorithm" in options else {})
    assert quadprog(scale * H, scale * f, *linear, options=options).x == pytest.approx(
        quadprog(H, f, *linear, options=QUIET).x, abs=1e-6
    )


@qp_methods
@pytest.mark.parametrize(
    ("H", "constraints", "flag"),
    [
        (np.eye(2), {}, 1),
        (np.eye(2), {"lb": [1, 1], "ub": [1, 1]}, 1),
        (np.eye(2), {"Aeq": [[1, 1], [2, 2]], "beq": [1, 2]}, 1),
        (np.diag([1, -1]), {"Aeq": [0, 1], "beq": 1}, 1),
        (np.eye(2), {"Aeq": [[1, 1], [2, 2]], "beq": [1, 3]}, -2),
        (np.eye(2), {"A": [[1, 1], [-1, -1]], "b": [0, -1]}, -2),
        (np.eye(2), {"lb": [1, 1], "ub": [0, 2]}, -2),
        (np.diag([1, 0]), {}, -3),
        (np.diag([1, 0]), {"A": [1, -1], "b": 0}, -3),
        (np.diag([1, -1]), {"lb": [0, 0], "ub": [1, 1]}, -6),
    ],
)
def test_quadprog_flags(options, H, constraints, flag):
    result = quadprog(H, [1, -1], **constraints, options=options)
    assert (result.exitflag, result.x.size) == (flag, 2 if flag > 0 else 0)


@pytest.mark.parametrize("seed", range(5, 125, 8))
def test_quadprog_with_badly_scaled_variables_and_no_interior(seed):
    H, f, A, b, Aeq, beq, lb, ub = random_qp(seed, 8)
    A, b = np.vstack([A, -A[:1]]), np.append(b, -b[0])
    expected = quadprog(H, f, A, b, Aeq, beq, lb, ub, options=quiet(Algorithm="active-set"))
    units = 10 ** np.random.default_rng(seed).uniform(-3, 3, 8)
    result = quadprog(
        H * units * units[:, None], f * units, A * units, b, Aeq * units, beq, lb / units, ub / units, options=QUIET
    )
    assert result.exitflag == expected.exitflag
    assert result.fval == pytest.approx(expected.fval, rel=1e-6)


def test_quadprog_keeps_a_large_problem_with_a_dense_row_sparse():
    H, f = chain(np.zeros(5000))[2], np.sin(np.arange(5000))
    result = quadprog(H, f, np.ones(5000), 100, lb=np.zeros(5000), options=QUIET)
    assert (result.exitflag, result.output.linearsolver, result.x.sum()) == (1, "sparse", pytest.approx(100))


def test_the_reflective_quadprog_also_takes_an_indefinite_matrix():
    options, (H, f, *_, lb, ub) = quiet(Algorithm="trust-region-reflective"), random_qp(2)
    assert quadprog(H, f, lb=lb, ub=ub, options=options).x == pytest.approx(
        quadprog(H, f, lb=lb, ub=ub, options=QUIET).x, abs=1e-5
    )
    assert quadprog(np.diag([1, -1]), [0, 0], [], [], [], [], [-1, 0], [1, 2], [0.5, 0.5], options).x == pytest.approx(
        [0, 2], abs=1e-6
    )
    assert quadprog(np.eye(2), [0, 0], Aeq=[1, 1], beq=2, options=options).lambda_.eqlin == pytest.approx([-1])


def test_quadprog_warns_of_an_unsymmetric_matrix_and_an_unused_start():
    with pytest.warns(OptimizationWarning, match="not symmetric"):
        assert quadprog([[2, 2], [0, 2]], [-3, -3], options=QUIET).x == pytest.approx([1, 1])
    with pytest.warns(OptimizationWarning, match="ignoring x0"):
        quadprog(np.eye(2), [1, 1], x0=[0, 0], options=QUIET)


@qp_methods
def test_quadprog_prints_a_table(options, capsys):
    result = quadprog(*random_qp(1), options=options | {"Display": "iter"})
    assert f"{result.fval:.5e}"[:6] in capsys.readouterr().out


@pytest.mark.parametrize("algorithm", ["dual-simplex", "interior-point"])
@pytest.mark.parametrize("seed", range(6))
def test_linprog_meets_the_kkt_conditions(algorithm, seed):
    _, f, A, *others = random_qp(seed, singular=True)
    result = linprog(f, scipy.sparse.csr_array(A) if seed > 3 else A, *others, quiet(Algorithm=algorithm))
    assert result.exitflag == 1
    assert_kkt(result.x, f, result.lambda_, A, *others, 1e-7)


def test_linprog_variables_are_free_by_default():
    assert linprog([1], [-1], 5, options=QUIET).x == [-5]
    x, fval, exitflag, _, lambda_ = linprog([1, 1], [1, 1], 1, options=QUIET, nargout=5)
    assert (x.size, fval.size, exitflag, lambda_) == (0, 0, -3, None)
    assert linprog([1, 1], [1, 1], -1, lb=[0, 0], options=QUIET).exitflag == -2
    assert linprog([], [1, 1], -1, options=QUIET).exitflag == 1


@pytest.mark.parametrize("seed", range(5))
def test_binary_programs_match_enumeration(seed, capsys):
    random = np.random.default_rng(seed)
    f, A = -random.integers(1, 20, 8), random.integers(1, 20, (2, 8))
    best = min(f @ x for x in itertools.product([0, 1], repeat=8) if (A @ x <= 35).all())
    assert bintprog(f, A, [35, 35], options=QUIET).fval == best
    assert intlinprog(f, range(1, 9), A, [35, 35], [], [], np.zeros(8), np.ones(8)).fval == best
    assert "Optimal solution found." in capsys.readouterr().out


def test_intcon_counts_from_one():
    assert intlinprog([-1, -1], 2, ub=[1.5, 1.5], options=QUIET).x.tolist() == [1.5, 1]
    for intcon, words in (
        ([0, 1], "1-based"),
        ([3], "from 1 to 2"),
        ([1.5], "whole numbers"),
        ([True, False], "not a mask"),
    ):
        with pytest.raises(ValueError, match=words):
            intlinprog([1, 1], intcon)


def test_intlinprog_flags():
    assert intlinprog([1], 1, lb=0.2, ub=0.8, options=QUIET).exitflag == -2
    assert intlinprog([1, 1], 1, [1, 1], 1, options=QUIET).exitflag == -3


@pytest.mark.parametrize("algorithm", ["interior-point", "active-set"])
@pytest.mark.parametrize("seed", range(4))
def test_lsqlin_multipliers_belong_to_the_halved_objective(algorithm, seed):
    _, f, *linear = random_qp(seed)
    C, d = np.random.default_rng(seed).normal(size=(9, f.size)), np.arange(9.0)
    x, resnorm, residual, _, _, lambda_ = lsqlin(C, d, *linear, options=quiet(Algorithm=algorithm), nargout=6)
    assert (residual, resnorm) == (pytest.approx(C @ x - d), pytest.approx(residual @ residual))
    assert_kkt(x, C.T @ residual, lambda_, *linear, 1e-7)


def test_lsqlin_without_constraints_does_not_square_the_condition():
    C = np.vander(np.linspace(0, 1, 30), 12)
    assert lsqlin(C, C @ np.ones(12), options=QUIET).x == pytest.approx(np.ones(12), abs=1e-6)
    with pytest.raises(ValueError, match=r"C has shape \(30, 12\), but d has shape \(2,\)"):
        lsqlin(C, [1, 2])


@pytest.mark.parametrize("seed", range(10))
def test_lsqnonneg_agrees_with_scipy_and_signs_its_outputs_as_matlab(seed):
    random = np.random.default_rng(seed)
    C = random.normal(size=random.integers(2, 12, 2))
    d = random.normal(size=len(C))
    x, resnorm, residual, exitflag, _, lambda_ = lsqnonneg(C, d, nargout=6)
    assert (exitflag, resnorm) == (1, pytest.approx(scipy.optimize.nnls(C, d)[1] ** 2))
    assert residual == pytest.approx(d - C @ x)
    assert (x.min() >= 0, lambda_.max() < 1e-10, abs(lambda_ @ x) < 1e-10) == (True, True, True)
    assert not lsqnonneg(C, d, {"TolX": 1e9}).x.any()
