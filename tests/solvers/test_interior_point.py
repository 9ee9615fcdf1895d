"""fmincon's interior point on large and sparse problems."""

import tracemalloc

import numpy as np
import pytest
import scipy.sparse

from benchmarks import constrained_scale as disks
from matoptim import History, fmincon, lsqnonlin
from matoptim.algorithms.common import symmetric

from ..problems import broyden, quiet


def mixed_problem(size, form, **options):
    """Not convex, with every kind of constraint, a dense row and a fixed variable."""
    ones = np.ones(size)
    pairs = scipy.sparse.diags_array([1.0, -1.0], offsets=[0, 1], shape=(size - 1, size), format="csr")
    lb, ub = -0.2 * ones, np.where(np.arange(size) % 3, 2.0, np.inf)
    lb[7] = ub[7] = 0.25

    def fun(x):
        return np.sum(np.cos(3 * x) + (x - 1) ** 2 - x * np.linspace(0, 1, size)), (
            2 * (x - 1) - 3 * np.sin(3 * x) - np.linspace(0, 1, size)
        )

    def nonlcon(x):
        last = np.eye(size, 1, 1 - size)
        return disks.disks(x), x[-1] ** 3 - 0.125, form(disks.disks_jacobian(x).T), 3 * x[-1] ** 2 * last

    def hessian(x, lambda_):
        diagonal = 2 - 9 * np.cos(3 * x)
        diagonal[-1] += 6 * x[-1] * lambda_.eqnonlin[0]
        return form(disks.disks_hessian(lambda_.ineqnonlin, diagonal))

    history = History()
    options = disks.GRADIENTS | {"OutputFcn": history} | (options or {"HessianFcn": hessian})
    A, Aeq = form(pairs[::5]), form(scipy.sparse.csr_array(ones[None]))
    result = fmincon(fun, 0.1 * ones, A, 0.1 * ones[: A.shape[0]], Aeq, 0.6 * size, lb, ub, nonlcon, options)
    return result, history


@pytest.mark.parametrize("options", [{}, {"HessianApproximation": "lbfgs"}], ids=["HessianFcn", "lbfgs"])
def test_dense_and_sparse_linear_algebra_take_the_same_path(options, monkeypatch):
    factorized = []
    sparse_ldl = symmetric.sparse_ldl
    monkeypatch.setattr(symmetric, "sparse_ldl", lambda matrix: factorized.append(matrix) or sparse_ldl(matrix))
    sparse, sparse_path = mixed_problem(80, scipy.sparse.csr_array, **options)
    assert len(factorized) >= sparse.output.iterations
    factorized.clear()
    dense, dense_path = mixed_problem(80, lambda matrix: matrix.toarray(), **options)
    assert not factorized
    assert dense.exitflag == sparse.exitflag == 1
    assert options or dense.output.cgiterations > 0, "both kinds of step must be compared"
    assert dense_path["funccount"] == sparse_path["funccount"]
    assert dense_path["cgiterations"] == sparse_path["cgiterations"]
    assert dense_path.x == pytest.approx(sparse_path.x, abs=1e-6)


def products(x, lambda_, v):
    return disks.lagrangian_hessian(x, lambda_) @ v


@pytest.mark.parametrize(
    "options",
    [
        {"HessianFcn": disks.lagrangian_hessian},
        {"HessianFcn": disks.lagrangian_hessian, "ScaleProblem": True},
        {"HessianApproximation": "lbfgs"},
        {"HessianMultiplyFcn": products, "SubproblemAlgorithm": "cg", "TolFun": 1e-5},
    ],
    ids=lambda options: "-".join(options),
)
def test_a_large_problem_with_bounds_makes_no_square_matrix(options):
    size = 4000
    tracemalloc.start()
    try:
        bounds = {"lb": np.full(size, -1.0), "ub": np.full(size, 2.0)}
        result = fmincon(
            disks.objective, np.zeros(size), **bounds, nonlcon=disks.nonlcon, options=disks.GRADIENTS | options
        )
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert result.exitflag > 0
    disks.assert_solved(result.x)
    assert peak < 8 * size**2 / 5


def test_the_limited_memory_hessian_is_written_out_when_it_is_read():
    hessian = disks.with_lbfgs(300).hessian
    assert hessian.shape == (300, 300)
    assert np.linalg.eigvalsh(hessian)[0] > 0


def test_a_constrained_fit_takes_a_sparse_jacobian():
    total = scipy.sparse.csr_array(np.ones((1, 30)))
    result = lsqnonlin(broyden, -np.ones(30), Aeq=total, beq=-20, options=quiet(Jacobian="on"))
    assert (result.exitflag > 0, result.x.sum()) == (True, pytest.approx(-20, abs=1e-4))
